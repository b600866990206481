"""The log itself, read record by record, against figures worked out from the scenario."""

import hashlib
import json
from itertools import pairwise
from pathlib import Path

import pytest

from tests.jru.simulator.scenarios import SCENARIOS, code, every_fault, records, scenario, split
from zbms_codec.commissioning import check
from zbms_jru.editions import EDITIONS
from zbms_jru.simulator import simulate

ROOT = Path(__file__).parents[3]
STATION = ROOT / "fixtures" / "station"


@pytest.fixture
def one(tmp_path):
    return lambda *faults, **options: simulate(scenario(*faults, **options), tmp_path)[0]


def of_topic(dump, topic):
    return [record for record in records(dump) if record.topic == topic]


def told(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def test_the_truth_has_the_shape_of_the_reference_files(tmp_path):
    (dump,) = simulate(SCENARIOS / "level1.yaml", tmp_path)
    reference = json.loads((ROOT / "tests/data/synthetic_330_level1.expected.json").read_bytes())
    assert json.loads(dump.truth_path.read_bytes()) == dump.truth
    assert list(dump.truth) == list(reference)
    for table in ("trips", "brakes", "linking"):
        assert list(dump.truth[table][0]) == list(reference[table][0])


def test_the_same_seed_gives_the_same_bytes_everywhere(tmp_path):
    digests = []
    for seed in (2, 3):
        (dump,) = simulate(SCENARIOS / "level2.yaml", tmp_path, seed=seed)
        digests.append(hashlib.sha256(dump.path.read_bytes()).hexdigest())
    assert digests[0][:16] == "4eec7d19349dde54" != digests[1][:16]


def test_a_dump_does_not_depend_on_the_rest_of_the_fleet(tmp_path):
    fault = {"brake": "overspeed", "at_m": 900, "chance": 0.5}
    alone = simulate(scenario(fault, run={"repeat": 4}), tmp_path / "alone")
    plan = scenario(fault, run={"repeat": 4}, train={"nid_engine": 6, "count": 2}, days=2)
    fleet = simulate(plan, tmp_path)
    names = ["6_2026-03-12.jru", "6_2026-03-13.jru", "7_2026-03-12.jru", "7_2026-03-13.jru"]
    assert [dump.path.name for dump in fleet] == names
    assert fleet[2].path.read_bytes() == alone[0].path.read_bytes()
    assert 0 < sum(len(dump.truth["brakes"]) for dump in fleet) < 16
    raws = [raw for dump in fleet for raw in split(dump.path.read_bytes(), "3.3.0")]
    assert len(set(raws)) == len(raws) == sum(dump.truth["records"] for dump in fleet)


@pytest.mark.parametrize("edition", EDITIONS)
def test_every_record_is_sound(edition, tmp_path):
    plan = scenario({"brake": "text_not_acknowledged", "at_m": 800}, level=2, run={"to_m": 1400})
    for record in records(simulate(plan, tmp_path, edition=edition)[0]):
        fields = (
            *record.header,
            *record.body,
            *(record.embedded.fields if record.embedded else ()),
        )
        assert (record.status, [each for each in fields if each.spare]) == ("ok", [])


def test_a_radio_authority_names_the_other_country(tmp_path):
    """2.2.9 records no NID_C of the RBC, so the only one in the record is that of packet 5."""
    groups = [{"nid_bg": 1, "position_m": 100}, {"nid_bg": 2, "position_m": 400, "nid_c": 454}]
    (dump,) = simulate(scenario(level=2, line={"groups": groups}), tmp_path, edition="2.2.9")
    (linking,) = [
        p for r in of_topic(dump, "from_rbc") for p in r.embedded.packets if p.number == 5
    ]
    assert [linking.value("D_LINK"), linking.raw("NID_C"), linking.raw("NID_BG")] == [300, 454, 2]


def test_the_telegrams_of_a_written_line_pass_the_checks(one):
    result = check([record.embedded for record in of_topic(one(), "balise_telegram")])
    assert [each for each in result.findings if each.severity == "error"] == []


def test_positions_are_the_front_end_as_the_odometer_sees_it(one):
    dump = one(train={"antenna_m": 10, "odometry_error_pct": 1}, run={"from_m": 3200})
    first, second = of_topic(dump, "balise_telegram")[4:6]
    assert [each.embedded.header.raw("N_PIG") for each in (first, second)] == [1, 0]
    # From group 5 to group 4: 597 and 600 m, read 1 % long, with the front end 10 m further on.
    assert [code(each, "D_LRBG") for each in (first, second)] == [613, 616]
    assert code(second, "NID_LRBG") == 453 * 2**14 + 5
    assert (code(second, "Q_DIRLRBG"), code(second, "Q_DLRBG")) == (0, 0)
    assert code(second, "L_DOUBTOVER") == 18  # 5 m and 2 % of 606 m, rounded up
    assert dump.truth["trips"][0]["distance_m"] == pytest.approx(3150 * 1.01, abs=1)


def test_general_messages_come_every_five_seconds(one):
    ticks = [
        (code(each, "MINUTES") * 60 + code(each, "SECONDS")) * 20 + code(each, "TTS")
        for each in of_topic(one(), "general")
    ]
    assert max(second - first for first, second in pairwise(ticks)) == 100


def test_a_missing_group_is_reported_just_after_its_window(one):
    dump = one({"linking": "missing", "group": 3})
    (error,) = of_topic(dump, "balise_error")
    assert (code(error, "NID_ERRORBG"), code(error, "M_ERROR")) == (3, 0)
    assert code(error, "D_LRBG") == round((600 + 5 + 5) / 0.98 + 1.3 + 4)
    on, off = of_topic(dump, "service_brake")
    assert code(off, "D_LRBG") - code(on, "D_LRBG") == pytest.approx((78 / 3.6) ** 2 / 1.6, abs=1)


def test_a_group_within_its_window_is_no_fault(one):
    within = {"linking": "late", "group": 3, "by_m": 20, "chance": 0.999}
    assert one(within).truth["linking"] == []
    assert told(one(within | {"by_m": 25}).truth["linking"], "nid_bg", "kind") == [(3, "late")]


def test_an_odometer_beyond_its_confidence_interval_finds_groups_early(one):
    truth = one(train={"odometry_error_pct": -6}).truth
    assert told(truth["linking"][:1], "nid_bg", "kind") == [(2, "early")]


def test_two_missing_groups_in_a_row_brake_whatever_is_announced(one):
    groups = {"nid_bg": 1, "position_m": 100, "count": 6, "spacing_m": 600, "reaction": "none"}
    dump = one(*({"linking": "missing", "group": n} for n in (3, 4)), line={"groups": groups})
    assert told(dump.truth["linking"], "nid_bg", "reaction") == [(3, "none"), (4, "service_brake")]
    assert [code(each, "M_ERROR") for each in of_topic(dump, "balise_error")] == [0, 0, 7]


def test_a_service_brake_that_fails_becomes_an_emergency_brake(one):
    truth = one({"brake": "overspeed", "at_m": 900, "reaction": "emergency_brake"}).truth
    assert told(truth["brakes"], "brake", "speed_kmh") == [("service", 86), ("emergency", 88)]


def test_a_trip_is_logged_in_order(one):
    dump = one({"brake": "passed_end_of_authority", "at_m": 900})
    found = [each for each in records(dump) if each.topic not in ("general", "speed_monitoring")]
    order, _, brake, status, acknowledgement, release, *_ = found[-8:]
    assert order.embedded.packets[0].raw("V_MAIN") == 0
    assert (brake.topic, code(brake, "M_BRAKE_COMMAND_STATE")) == ("emergency_brake", 1)
    assert (code(status, "SYSTEM_STATUS_MESSAGE"), code(status, "M_MODE")) == (1 << 11, 7)
    assert code(acknowledgement, "M_DRIVERACTIONS") == 2
    assert (code(release, "M_BRAKE_COMMAND_STATE"), code(release, "M_MODE")) == (0, 8)


def test_each_planted_cause_and_kind_is_in_the_truth(tmp_path):
    faults = list(every_fault())
    runs = [{"faults": fault, "days": day} for day, fault in enumerate(faults, 1)]
    plan = scenario(level=2, runs=runs, days=len(faults), edition="4.0.0")
    for fault, dump in zip(faults, simulate(plan, tmp_path), strict=True):
        if "brake" in fault:
            assert dump.truth["brakes"][-1]["cause"] == (
                "braking_curve" if fault["brake"] == "authority_withdrawn" else fault["brake"]
            )
        else:
            kind = fault["linking"].replace("unreadable", "incomplete")
            assert told(dump.truth["linking"], "nid_bg", "kind") == [(fault.get("group"), kind)]


@pytest.mark.parametrize("telegrams", ["design.yaml", "readback.csv"])
def test_the_sound_station_brakes_no_train(telegrams, tmp_path):
    loop = {"tracks": [1, 2], "without": [121, 131], "aspects": {111: "track 2", 141: "track 2"}}
    plan = scenario(runs=[{}, {"from_m": 14000}, loop, loop | {"from_m": 14000}])
    plan["line"] = {"site": str(STATION / "site.csv"), "telegrams": str(STATION / telegrams)}
    (dump,) = simulate(plan, tmp_path)
    assert (dump.truth["brakes"], dump.truth["linking"], len(dump.truth["trips"])) == ([], [], 4)


def test_the_truth_says_where_the_damage_lies(one):
    dump = one(damage=[{"kind": "erased", "count": 2, "bytes": 70}, "cut_end"])
    data, damage = dump.path.read_bytes(), dump.truth["damage"]
    parts = [data[row["byte_offset"] :][: row["bytes"]] for row in damage]
    assert [row["kind"] for row in damage] == ["erased", "erased", "cut_end"]
    assert parts[:2] == [b"\xff" * 70] * 2
    assert data.endswith(parts[2]) and parts[2].startswith(b"\x01\x04") and len(parts[2]) < 39
