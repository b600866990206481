"""Simulate, ingest, and hold the views against the truth. The two sides share only the layouts."""

from datetime import datetime

import pytest

from tests.jru.simulator.scenarios import SCENARIOS, every_fault, recordable, scenario, split
from zbms_jru.analyses.session import Session
from zbms_jru.editions import EDITIONS
from zbms_jru.ingestion import ingest
from zbms_jru.simulator import simulate
from zbms_jru.store import connect

EXACT = {
    "trips": ("start", "end", "max_speed_kmh"),
    "brakes": ("start", "end", "brake", "cause", "train_trip", "speed_kmh"),
    "linking": ("time", "nid_c", "nid_bg", "kind", "reaction"),
}
DAMAGE = ["noise", "erased", "zeroed", "cut_record", "wrong_length", "cut_start", "cut_end"]


def views(folder, edition=None, names=tuple(EXACT)):
    results = ingest(folder / "dumps", folder / "store", edition=edition)
    assert [each.status for each in results] == ["ingested"] * len(results)
    with Session(folder / "store") as session:
        return {name: session.view(name).to_pylist() for name in names}


def exact(rows, names):
    def plain(value):
        if isinstance(value, datetime):
            return value.isoformat(timespec="milliseconds").replace("+00:00", "Z")
        return value

    return sorted((tuple(plain(row[name]) for name in names) for row in rows), key=str)


def assert_agree(found, dumps, *, distance=0.01):
    truth = {view: [row for dump in dumps for row in dump.truth[view]] for view in EXACT}
    for view, names in EXACT.items():
        assert exact(found[view], names) == exact(truth[view], names), view
    measured, planted = (exact(each["trips"], ("start", "distance_m")) for each in (found, truth))
    assert [m for _, m in measured] == pytest.approx([m for _, m in planted], rel=distance, abs=8)


@pytest.mark.parametrize("edition", EDITIONS)
def test_every_fault_that_an_edition_records_is_found(edition, tmp_path):
    """Each is a run of its own. A clean run up and one down stand between them."""
    dumps, level_1 = [], [f for f in every_fault() if recordable(f, edition, 1)]
    for level in (1, 2):
        faults = [f for f in every_fault() if recordable(f, edition, level)]
        if level == 2 and edition not in ("4.0.0", "2.3.0"):
            faults = [f for f in faults if f not in level_1 or f.get("group") == 3]
        runs = [{}, *({"faults": fault} for fault in faults), {"from_m": 3200}]
        start = f"2026-03-{level * 10}T22:00:00Z"
        plan = scenario(level=level, runs=runs, start=start, train={"nid_engine": level})
        dumps += simulate(plan, tmp_path, edition=edition)
    # Baseline 2 records speeds in steps of 5 km/h, and distances partly rest on them.
    found = views(tmp_path, edition, (*EXACT, "violations"))
    assert_agree(found, dumps, distance=0.01 if edition > "3" else 0.02)
    assert [row for row in found["brakes"] if row["replay"] in ("early", "late")] == []
    assert [row for row in found["violations"] if row["subject"] == "on-board"] == []


def test_clean_runs_give_no_rows_but_show_the_odometer_error(tmp_path):
    groups = [
        {"nid_bg": 1, "position_m": 100, "count": 3, "spacing_m": 900},
        {"nid_bg": 4, "position_m": 2400, "balises": 1},
        {"nid_bg": 5, "position_m": 2900, "linked": False},
        {"nid_bg": 6, "position_m": 3600, "balises": 4, "nominal": "down", "nid_c": 454},
    ]
    planted = {}
    for level in (1, 2):
        train = {"nid_engine": level, "odometry_error_pct": -1.5, "odometry_drift_pct": 1.4}
        runs = [{"stops_m": 1500}, {"from_m": 3700}]
        plan = scenario(level=level, line={"groups": groups}, train=train, runs=runs, days=3)
        for day, dump in enumerate(simulate(plan, tmp_path), 12):
            assert (dump.truth["brakes"], dump.truth["linking"]) == ([], [])
            planted[level, day] = dump.truth["odometry_error_pct"]
    assert [planted[1, day] for day in (12, 13, 14)] == [-1.5, -0.1, 1.3]
    found = views(tmp_path, names=("brakes", "linking", "odometry"))
    assert (found["brakes"], found["linking"]) == ([], [])
    assert len(found["odometry"]) == 2 * 3 * 2 * 4
    for row in found["odometry"]:
        expected = row["announced_m"] * (1 + planted[row["nid_engine"], row["time"].day] / 100)
        assert row["measured_m"] == pytest.approx(expected, abs=2)  # whole metres, steps of 50 ms


def test_the_misplaced_group_of_the_station_trips_the_demo_trains(tmp_path):
    dumps = simulate(SCENARIOS / "demo.yaml", tmp_path)
    found = views(tmp_path)
    assert_agree(found, dumps)
    assert exact(found["brakes"], ("nid_engine", "cause")) == [
        (3501, "linking_error"),
        (3501, "overspeed"),
        (3502, "passed_end_of_authority"),
        (3503, "linking_error"),
    ]
    assert {row["nid_bg"] for row in found["linking"]} == {151}


def test_damage_leaves_the_findings_as_they_were(tmp_path):
    dumps = simulate(SCENARIOS / "level2.yaml", tmp_path)
    assert_agree(views(tmp_path), dumps)


@pytest.mark.parametrize("edition", EDITIONS)
def test_damage_loses_no_intact_record_and_invents_none(edition, tmp_path):
    expected = {}
    for seed, order in enumerate(([], ["seam"], ["newest_first"])):
        plan = scenario(level=2, run={"repeat": 2}, seed=seed, start=f"2026-03-1{seed}T06:00:00Z")
        (sound,) = simulate(plan, tmp_path / "sound", edition=edition)
        (dump,) = simulate(plan | {"damage": DAMAGE + order}, tmp_path, edition=edition)
        data = dump.path.read_bytes()
        intact = [raw for raw in split(sound.path.read_bytes(), edition) if raw in data]
        assert len(intact) == dump.truth["records"] == sound.truth["records"] - 4
        expected[dump.path.name] = intact
    ingest(tmp_path / "dumps", tmp_path / "store", edition=edition)
    query = (
        "SELECT name, list(raw ORDER BY seq) FROM records JOIN dumps ON dump = sha256 GROUP BY 1"
    )
    with connect(tmp_path / "store") as connection:
        assert dict(connection.execute(query).fetchall()) == expected
