"""Logs that were once read wrongly, and those whose faults an independent on-board decided."""

import json
from pathlib import Path

import pytest

from zbms_jru import ingest
from zbms_jru.analyses.session import Session

LOGS = Path(__file__).parents[2] / "data" / "investigation"
NAMES = (
    "clock_back_while_braking number_changes no_hundredths fault_in_sr cross_talk cyclic_stamps "
    "scale_10m"
)
EVENTS = (
    'SELECT nid_engine, start, "end", train_number, stops, holes, mode_s FROM trips',
    "SELECT start, brake, cause, train_trip, mode FROM brakes",
    "SELECT time, nid_bg, kind, reaction, recorded FROM linking",
    "SELECT time, nid_bg FROM odometry",
)


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    store = tmp_path_factory.mktemp("known") / "store"
    ingest([LOGS / f"{name}.jru" for name in NAMES.split()], store)
    with Session(store) as opened:
        yield opened


@pytest.mark.parametrize(
    "engine, query, expected",
    [
        (8073, "SELECT abs(distance_m - 2404) < 3, holes FROM trips", [(True, 0)]),
        (8073, "SELECT abs(min(stopping_distance_m) - 642) < 3 FROM brakes", [(True,)]),
        (8058, "SELECT train_number, train_numbers FROM trips", [("1101", ["1101", "2207"])]),
        (8043, "SELECT abs(distance_m - 3551) < 15 FROM trips", [(True,)]),
        (8043, "SELECT start::VARCHAR FROM brakes", [("2026-03-12 06:02:29",)]),
        (8043, "SELECT kind FROM linking", []),
        (8061, "SELECT kind, reaction FROM linking", [("incomplete", "service_brake")]),
        (8059, "SELECT kind FROM linking", []),
        (8062, "SELECT kind FROM linking", []),
        (8062, "SELECT count(*) = count(DISTINCT nid_bg) FROM passages", [(True,)]),
        (8006, "SELECT finding FROM odometry_trend", [("too_coarse",)]),
    ],
)
def test_logs_that_were_read_wrongly(session, engine, query, expected):
    rows = session.sql(f"{query} WHERE nid_engine = {engine}").to_pylist()
    assert [tuple(row.values()) for row in rows] == expected


@pytest.mark.parametrize("name", ["engine", "header"])
def test_records_with_unknown_headers_change_no_event(reference, tmp_path, name):
    results = []
    for dump in ("recorder/synthetic_330_level1.jru", f"exports/synthetic_unknown_{name}.jru"):
        ingest(reference / dump, store := tmp_path / str(len(results)))
        with Session(store) as session:
            results.append([session.sql(query).to_pylist() for query in EVENTS])
    assert results[0] == results[1] and all(results[0])


def test_the_faults_of_an_independent_on_board(reference, tmp_path):
    folder = reference / "onboard"
    ingest(sorted(folder.glob("*.jru")), tmp_path / "store")
    expected = []
    for path in folder.glob("*.truth.json"):
        truth = json.loads(path.read_text(encoding="utf-8"))
        for error in truth["balise_errors"]:
            kind = error["found"]
            if kind == "not_found_in_window":
                kind = "missing" if error["on_track"] == "absent" else "late"
            reaction = error["reaction"].replace("sb", "service_brake")
            expected.append((truth["nid_engine"], error["nid_bg"], kind, reaction, True))
    with Session(tmp_path / "store") as session:
        found = session.sql("SELECT nid_engine, nid_bg, kind, reaction, recorded FROM linking")
        dead = session.sql("SELECT nid_bg FROM balise_health WHERE unread_duplicates > 0")
    assert [tuple(row.values()) for row in found.to_pylist()] == sorted(expected)
    assert len(expected) == 11 and len(dead) == 1
