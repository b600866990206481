"""The two synthetic shifts against the truth of the writer that made them."""

import json
from datetime import datetime

import pytest

from tests.jru.dumps import DATA, LEVEL1, LEVEL2, shifted
from zbms_jru.analyses.session import Session
from zbms_jru.ingestion import ingest

TRUTHS = [json.loads(path.read_bytes()) for path in sorted(DATA.glob("synthetic_*.expected.json"))]
TOLERANCE = {"distance_m": {"rel": 0.01}, "speed_kmh": {"abs": 1}, "max_speed_kmh": {"abs": 1}}
VIEWS = ("trips", "brakes", "linking", "odometry", "violations")


def read(store, views=VIEWS, **selection):
    with Session(store, **selection) as session:
        return {view: session.view(view).to_pylist() for view in views}


def wanted(column, value):
    if column in TOLERANCE:
        return pytest.approx(value, **TOLERANCE[column])
    return datetime.fromisoformat(value) if column in ("time", "start", "end") else value


def assert_matches(rows, truth, view):
    expected = [{key: wanted(key, value) for key, value in row.items()} for row in truth[view]]
    own = [row for row in rows if row["nid_engine"] == truth["nid_engine"]]
    assert [{column: row[column] for column in expected[0]} for row in own] == expected


def store_of(folder, **dumps):
    for name, records in dumps.items():
        (folder / f"{name}.jru").write_bytes(b"".join(records))
    assert all(each.ok for each in ingest(sorted(folder.glob("*.jru")), folder / "store"))
    return folder / "store"


@pytest.fixture(scope="module")
def whole(shifts):
    return read(shifts, (*VIEWS, "odometry_trend"))


@pytest.mark.parametrize("truth", TRUTHS, ids=lambda truth: truth["edition"])
class TestAgainstTruth:
    @pytest.mark.parametrize("view", ["trips", "brakes", "linking"])
    def test_rows(self, whole, truth, view):
        assert_matches(whole[view], truth, view)

    def test_odometry(self, whole, truth):
        (row,) = (r for r in whole["odometry_trend"] if r["nid_engine"] == truth["nid_engine"])
        # The antenna's 4 m, left in, would add 0.44.
        assert row["error_pct"] == pytest.approx(truth["odometry_error_pct"], abs=0.05)
        assert row["finding"] == "ok"


def test_every_fault_is_recorded_and_would_be_inferred_without_its_record(whole, tmp_path):
    assert all(row["recorded"] for row in whole["linking"])
    kept = [[record for record in log if record[0] != 12] for log in (LEVEL1, LEVEL2)]
    inferred = read(store_of(tmp_path, a=kept[0], b=kept[1]), ["linking"])["linking"]
    assert not any(row["recorded"] for row in inferred)
    for row, recorded in zip(inferred, whole["linking"], strict=True):
        assert all(row[key] == recorded[key] for key in ("nid_bg", "kind", "reaction"))
        assert abs((row["time"] - recorded["time"]).total_seconds()) < 5


def test_dumps_cut_in_mid_brake_overlapping_and_newest_first(tmp_path):
    cut = next(i for i, record in enumerate(LEVEL1) if record[0] == 4) + 1
    parts = {"a": LEVEL1[:cut], "b": LEVEL1[cut:800], "c": LEVEL1[600:][::-1]}
    views = read(store_of(tmp_path, **parts))
    for view in ("trips", "brakes", "linking"):
        assert_matches(views[view], TRUTHS[0], view)


def test_missing_records_invent_nothing(tmp_path):
    """Every 40th record is overwritten, and 90 s of the first mission are gone."""
    telling = {3, 4, 12, 15, 23, 38}
    damaged = [
        b"\xff" * len(record) if i % 40 == 7 and record[0] not in telling else record
        for i, record in enumerate(LEVEL1)
        if not 60 <= i < 82
    ]
    views = read(store_of(tmp_path, a=damaged))
    assert_matches(views["brakes"], TRUTHS[0], "brakes")
    assert all(row["recorded"] for row in views["linking"])
    assert max(abs(row["error_pct"]) for row in views["odometry"]) < 0.3
    distances = [row["distance_m"] for row in TRUTHS[0]["trips"]]
    assert [row["distance_m"] for row in views["trips"]] == pytest.approx(distances, rel=0.01)
    assert views["trips"][0]["integrated_m"] > 1500 and views["trips"][0]["holes"] > 0


@pytest.mark.parametrize(
    "start, end",
    [("2026-03-12T22:59:38.650Z", "2026-03-12T23:53:01.700Z"), ("2026-03-12T23:29:15Z", None)],
)
def test_a_filter_gives_the_rows_of_the_whole(whole, tmp_path, start, end):
    store = store_of(tmp_path, a=LEVEL1, b=LEVEL2, c=shifted(LEVEL1, days=-3))
    first, last = datetime.fromisoformat(start), datetime.fromisoformat(end or "2100-01-01T00:00Z")
    for view, rows in read(store, engine=7011, start=start, end=end).items():
        inside = [row for row in whole[view] if first <= row.get("time", row.get("start")) < last]
        assert rows == [row for row in inside if row["nid_engine"] == 7011]
        assert rows
