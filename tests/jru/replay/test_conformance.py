"""Against logs whose brakes, trips and track picture an independent on-board decided."""

import json
from datetime import datetime

import pytest

from tests.jru.simulator.scenarios import split
from zbms_jru import ingest
from zbms_jru.analyses.session import Session

BRAKE_MESSAGES = (3, 4)
# In a record of edition 3.3.0: where the time of day, and the rest of the header, lie in bits.
CLOCK, STATE = (35, 22), (57, 251)
CAUSES = {
    "CSM": "overspeed",
    "TSM": "braking_curve",
    "RSM": "release_speed",
    "eoa_overrun": "passed_end_of_authority",
    "trip_order_v_main_0": "passed_end_of_authority",
    "emergency_stop": "emergency_stop",
    "runaway": "runaway_movement",
    "mode_not_acknowledged": "mode_not_acknowledged",
    "radio_timeout": "radio_loss",
}


@pytest.fixture(scope="module")
def truths(reference):
    paths = sorted((reference / "onboard").glob("*.truth.json"))
    assert len(paths) >= 35
    return [json.loads(path.read_text(encoding="utf-8")) for path in paths]


def views(reference, truths, folder, names, change=list):
    logs = ((reference / "onboard" / f"{truth['name']}.jru").read_bytes() for truth in truths)
    changed = sorted(
        (change(list(split(data, "3.3.0"))) for data in logs), key=lambda r: ticks(r[0])
    )
    (folder / "all.jru").write_bytes(b"".join(record for log in changed for record in log))
    ingest(folder / "all.jru", folder / "store", edition="3.3.0")
    with Session(folder / "store") as session:
        return {name: session.view(name).to_pylist() for name in names}


@pytest.fixture(scope="module")
def sound(reference, truths, tmp_path_factory):
    names = "brakes", "replay", "train_trips", "violations"
    return views(reference, truths, tmp_path_factory.mktemp("onboard"), names)


def of(rows, truth):
    return [row for row in rows if row["nid_engine"] == truth["nid_engine"]]


def is_cause(cause, *reasons):
    """The truth does not tell a linking error from another error of a balise group."""
    known = [CAUSES[reason] for reason in reasons if reason in CAUSES]
    return cause in (known[:1] or ("linking_error", "balise_error"))


def test_every_brake_has_the_right_cause_and_target(sound, truths):
    for truth in truths:
        rows = {(row["start"], row["brake"]): row for row in of(sound["brakes"], truth)}
        assert len(rows) == len(truth["brakes"])
        for brake in truth["brakes"]:
            row = rows[datetime.fromisoformat(brake["start"]), brake["kind"]]
            target = brake.get("target") or {}
            assert is_cause(row["cause"], brake.get("detail"), brake["reason"]), truth["name"]
            assert (row["target"], row["target_kmh"]) == (
                target.get("kind"),
                target.get("speed_kmh"),
            )
            assert row["target_m"] == pytest.approx(target.get("distance_m"), abs=3), truth["name"]
            assert row["replay"] in (("confirmed",) if target else ("confirmed", "cannot_tell"))
            cut = [
                each for each in truth["shortenings"] if target and each["time"] == brake["start"]
            ]
            assert (
                (row["shortened_by"] or "").endswith(cut[0]["reason"])
                if cut
                else not row["shortened_by"]
            )
            assert row["known_in_time"] is (not cut if target else None), truth["name"]


def test_every_trip_has_its_time_speed_and_cause(sound, truths):
    for truth in truths:
        for row, trip in zip(of(sound["train_trips"], truth), truth["trips"], strict=True):
            assert row["time"] == datetime.fromisoformat(trip["time"])
            assert row["speed_kmh"] == pytest.approx(trip["speed_kmh"], abs=0.55)
            assert is_cause(row["cause"], trip["reason"])


def samples(sound, truths):
    for truth in truths:
        rows = {row["time"]: row for row in of(sound["replay"], truth)}
        yield from ((rows[datetime.fromisoformat(each["time"])], each) for each in truth["samples"])


def test_the_samples_have_the_authority_and_the_ceiling(sound, truths):
    right = [
        row["ceiling_kmh"] == sample["v_mrsp_kmh"]
        and all(row[k] == pytest.approx(sample[k], abs=3) for k in ("eoa_m", "svl_m", "loa_m"))
        for row, sample in samples(sound, truths)
    ]
    assert sum(right) >= 0.98 * len(right)


def test_the_band_holds_the_speeds_of_the_on_board(sound, truths):
    widths = []
    for row, sample in samples(sound, truths):
        if sample["mode"] in ("FS", "OS") and not row["cannot_tell"]:
            for name, own in (("permitted", "v_perm_kmh"), ("intervention", "v_sbi_kmh")):
                low, high = row[f"{name}_low_kmh"], row[f"{name}_high_kmh"]
                assert low - 0.1 <= sample[own] <= high + 0.1, (row, sample)
                widths.append(high - low)
    assert len(widths) > 2000 and sorted(widths)[len(widths) * 9 // 10] < 10


def test_a_sound_on_board_is_not_reported(sound):
    assert [row for row in sound["violations"] if row["subject"] == "on-board"] == []


def bits(record, start, count):
    return int.from_bytes(record) >> len(record) * 8 - start - count & (1 << count) - 1


def with_bits(record, start, count, value):
    changed = (bits(record, start, count) ^ value) << len(record) * 8 - start - count
    return (int.from_bytes(record) ^ changed).to_bytes(len(record))


def ticks(record):
    clock = bits(record, *CLOCK)
    return ((clock >> 17) * 3600 + (clock >> 11 & 63) * 60 + (clock >> 5 & 63)) * 20 + (clock & 31)


def moved(records, seconds):
    """Each brake record gets another time, and the header of the last record before that."""
    others = [record for record in records if record[0] not in BRAKE_MESSAGES]
    for record in records:
        if record[0] in BRAKE_MESSAGES:
            time = ticks(record) + 20 * seconds
            before = [other for other in others if ticks(other) <= time][-1]
            clock = (
                time // 72_000 << 17 | time // 1200 % 60 << 11 | time // 20 % 60 << 5 | time % 20
            )
            record = with_bits(with_bits(record, *CLOCK, clock), *STATE, bits(before, *STATE))
        yield record


def test_removed_commands_are_found_out(reference, truths, tmp_path):
    def removed(records):
        return [record for record in records if record[0] not in BRAKE_MESSAGES]

    rows = views(reference, truths, tmp_path, ["violations"], removed)["violations"]
    for truth in truths:
        reported = [row for row in of(rows, truth) if row["subject"] == "on-board"]
        assert bool(reported) == bool(truth["brakes"]), truth["name"]


@pytest.mark.parametrize(("seconds", "outcome"), [(10, "late"), (-10, "early")])
def test_moved_commands_are_found_out(reference, truths, tmp_path, seconds, outcome):
    def change(records):
        return sorted(moved(records, seconds), key=ticks)

    braked = [truth for truth in truths if truth["brakes"]]
    rows = views(reference, braked, tmp_path, ["brakes"], change)["brakes"]
    for truth in braked:
        assert outcome in [row["replay"] for row in of(rows, truth)], truth["name"]
