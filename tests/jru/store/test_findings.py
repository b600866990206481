"""Damaged and odd logs give the findings of the whole log."""

from datetime import UTC, datetime

import pytest

from benchmarks.damaged_dumps import FAULTS, campaign
from tests.jru.dumps import DATA, LEVEL1_FILE
from zbms_jru import ingest
from zbms_jru.analyses.session import Session

CASES = DATA / "reliability"
BRAKE = ("emergency", datetime(2026, 3, 2, 22, 44, 37, 300_000, UTC), 78, "linking_error")


def values(store, *queries):
    with Session(store) as session:
        return [[tuple(row.values()) for row in session.sql(each).to_pylist()] for each in queries]


@pytest.mark.parametrize("names", [["ring"], ["monday", "partial", "whole"]], ids=str)
def test_one_brake_and_one_missing_group(tmp_path, names):
    ingest([CASES / f"{name}.jru" for name in names], tmp_path)
    assert values(
        tmp_path,
        "SELECT count(*) FROM records",
        "SELECT brake, start, speed_kmh, cause FROM brakes",
        "SELECT nid_bg, recorded FROM linking",
    ) == [[(94,)], [BRAKE], [(4285, True)]]


def test_a_half_copied_file_alone_names_no_group_that_does_not_exist(tmp_path):
    (result,) = ingest(CASES / "partial.jru", tmp_path)
    assert result.flagged == 1
    assert values(tmp_path, "SELECT nid_bg, recorded FROM linking") == [[(4285, False)]]


def test_records_with_unknown_headers_change_no_finding(tmp_path, reference):
    ingest(LEVEL1_FILE, tmp_path / "plain")
    (result,) = ingest(reference / "exports/synthetic_unknown_header.jru", tmp_path / "odd")
    assert (result.records, result.flagged, result.gaps, result.warnings) == (1243, 0, 0, ())
    queries = (
        'SELECT nid_engine, start, "end", distance_m, stops, holes FROM trips',
        "SELECT nid_engine, start, brake, cause, duration_s FROM brakes",
        "SELECT nid_engine, time, nid_bg, kind, reaction, expected_m FROM linking",
    )
    assert values(tmp_path / "odd", *queries) == values(tmp_path / "plain", *queries)


def test_a_sample_of_the_campaign_of_damaged_dumps():
    results = list(campaign(20))
    assert sum(counts["intact records"] for _, counts in results) > 1000
    assert [case.story for case, counts in results if any(map(counts.get, FAULTS))] == []
