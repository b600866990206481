"""Clock steps, headers with unknown values, and tables of signals. The train runs 20 m/s."""

from datetime import timedelta
from pathlib import Path

import pytest

import zbms_fixtures
from tests.jru.analyses.logs import Cases, link, linking
from tests.jru.dumps import LEVEL1, at_time, of_engine, shifted, store_of
from zbms_jru import Store, ingest
from zbms_jru.analyses.log import pieces
from zbms_jru.analyses.log.table import log_table

cases = Cases()
FIXTURES = Path(zbms_fixtures.__file__).parent


def step(log, seconds):
    log.start += timedelta(seconds=seconds)
    return log


def between_groups(log, seconds):
    log.group(1, linking(link(500, 2))).wait(11).status().wait(0.5)
    step(log, seconds).status().wait(0.5).status().to(500).group(2).wait(10)


def at_a_group(log, seconds):
    log.group(1, linking(link(500, 2))).to(500).group(2).wait(0.2)
    step(log, seconds).status().wait(10)


def backwards(log, seconds):
    log.group(1).wait(20).set(kmh=-72).wait(6).status().wait(0.5)
    step(log, seconds).status().wait(0.5).status().wait(8)


def no_position(log, seconds):
    step(log.wait(10), seconds).wait(20)


STEPS = (0, -600, -20, -4, -2, 2, 9, 60, 1200)
RUNS = (between_groups, at_a_group, backwards, no_position)
for run in RUNS:
    for seconds in STEPS:
        cases.add(f"{run.__name__} {seconds}", None, lambda log, r=run, s=seconds: r(log, s))


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return cases.store(tmp_path_factory.mktemp("imperfect"))


@pytest.fixture(scope="module")
def trips(store):
    return cases.rows(store, "trips")


@pytest.mark.parametrize("run", RUNS[:3])
def test_a_clock_step_adds_no_distance(trips, run):
    metres = {s: trips[f"{run.__name__} {s}"][0]["distance_m"] for s in STEPS}
    assert metres == pytest.approx(dict.fromkeys(STEPS, metres[0]), abs=5)


@pytest.mark.parametrize("seconds", [-600, -20, 60, 1200])
def test_a_clock_step_without_a_position_is_a_hole_and_adds_no_distance(trips, seconds):
    (trip,) = trips[f"no_position {seconds}"]
    assert (trip["distance_m"], trip["holes"]) == (700 if seconds > 0 else 600, 1)


def test_a_clock_step_makes_no_fault(store):
    assert not any(cases.rows(store, "linking").values())


def test_the_position_proves_a_step_forward(trips):
    (plain,), (stepped,) = trips["between_groups 0"], trips["between_groups 1200"]
    assert (stepped["duration_s"], stepped["holes"]) == (plain["duration_s"], 0)


TABLE = """time;speed;odometer;group
{rows}
"""
MAPPING = "time: time\nzone: UTC\nspeed: speed\ndistance: {column: odometer, unit: m}\n"
SITE = """nid_c,nid_bg,n_pig,track,position_m,link_to,link_reaction,accuracy_m
452,1,0,1,100,2,none,5
452,1,1,1,103,,,
452,2,0,1,600,3,none,5
452,2,1,1,603,,,
452,3,0,1,1100,4,none,5
452,3,1,1,1103,,,
452,4,0,1,1600,,,5
"""


def test_a_table_of_samples_without_modes(zbms, tmp_path):
    """A sample every 40 m, and a speed that is too low. Group 3 lies 120 m early."""
    places = {1: 90, 2: 605, 3: 985, 4: 1470}
    rows = [
        f"2026-05-04 08:{metres // 1200:02}:{metres // 20 % 60:02};60;{5000 + metres};"
        + str(max((bg for bg, at in places.items() if at <= metres), default=""))
        for metres in range(0, 1800, 40)
    ]
    files = {"run.csv": TABLE.format(rows="\n".join(rows)), "site.csv": SITE}
    files["mapping.yaml"] = MAPPING + "rows: samples\ngroup: group\nnid_c: 452\n"
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    ingest(tmp_path / "run.csv", tmp_path / "store", mapping=tmp_path / "mapping.yaml")
    store, context = Store(tmp_path / "store"), {"site": tmp_path / "site.csv", "profile": "zbms"}
    assert store.trips()[["distance_m", "integrated_m"]].to_numpy().tolist() == [[1760, 0]]
    assert store.linking(**context)[["nid_bg", "kind"]].to_numpy().tolist() == [[3, "early"]]
    assert store.odometry(**context).empty
    assert "gives no mode" in zbms("trips", "--store", store.directory).stderr


def test_the_bundled_table(tmp_path):
    folder = FIXTURES / "signal_table"
    ingest(folder / "fahrdaten.csv", tmp_path / "store", mapping=folder / "mapping.yaml")
    store = Store(tmp_path / "store")
    assert store.trips().distance_m[0] == pytest.approx(1250336.8 - 1248213.4)
    assert 'Event: "Zugdaten bestätigt"' in store.timeline().text.tolist()
    faults = store.linking(site=FIXTURES / "station" / "site.csv", profile="zbms")
    assert (faults.nid_bg[0], faults.kind[0], faults.recorded[0]) == (151, "early", True)


def test_a_log_is_the_same_when_it_is_worked_out_in_pieces(tmp_path, monkeypatch):
    day = [*LEVEL1[:60], *LEVEL1[90:120], *shifted(LEVEL1[120:150], minutes=-1)]
    days = [record for number in range(4) for record in shifted(day, days=number)]
    days[240] = at_time(days[240], None)
    store = Store(store_of(tmp_path, days, of_engine(day, 5), of_engine(day, 2**24 - 1)))
    whole, sizes = store.sql("FROM _log"), []
    assert whole.nid_engine.isna().tolist() == [False] * 600 + [True] * 120

    def noted(*arguments):
        sizes.append(len(table := log_table(*arguments)))
        return table

    monkeypatch.setattr(pieces, "WHOLE_RECORDS", 100)
    monkeypatch.setattr(pieces, "PIECE_RECORDS", 100)
    monkeypatch.setattr(pieces, "log_table", noted)
    assert store.sql("FROM _log").equals(whole)
    assert sizes == [120, 120, 240, 120, 120]


SHIFT, NOISE, ERASED = LEVEL1[:900], b"\x99\x01\x77" * 30, b"\xff" * 512
DAMAGED = [*SHIFT[:300], NOISE, *SHIFT[303:500]]
# The downloads, and the records before which others may be missing, counted from 1.
OVERLAPS = {
    "damage where an earlier download is whole": ([SHIFT[:500], DAMAGED[200:] + SHIFT[500:]], []),
    "a ring's erased block": ([SHIFT[:500], [*SHIFT[700:], ERASED, *SHIFT[200:700]]], []),
    "a later download has all that was lost": ([DAMAGED, SHIFT[200:]], []),
    "a later download has some of it": ([DAMAGED, SHIFT[301:]], [303]),
    "both have the damage": ([DAMAGED, DAMAGED[200:] + SHIFT[500:]], [301]),
}


@pytest.mark.parametrize("case", OVERLAPS)
def test_damage_is_a_hole_unless_another_download_makes_up_for_it(tmp_path, case):
    dumps, holes = OVERLAPS[case]
    store = Store(store_of(tmp_path, *dumps, edition="3.3.0"))
    assert store.sql("SELECT record_seq FROM _log WHERE after_hole").record_seq.tolist() == holes
