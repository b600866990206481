"""Choosing a train, the values that come from a notebook, and what a query says of itself."""

from datetime import UTC, timedelta, timezone
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from tests.jru.analyses.logs import START, Log, write_store
from zbms_codec.errors import InputError
from zbms_jru import Store, ingest
from zbms_jru.analyses.selection import checked, period, zone_name
from zbms_jru.analyses.session import Session

LOCAL = "time AT TIME ZONE 'UTC' AT TIME ZONE 'Europe/Zurich'"


def numbered(log, number):
    return log.add("train_running_number", NID_OPERATIONAL=int(number.ljust(8, "F"), 16))


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    """Vehicle 1 becomes train 2207 on the way. Vehicle 2 is train 02207 the next day."""
    first = numbered(Log(1).power_up(), "1101").wait(5).set(mode="SR").set(kmh=18).wait(5)
    first.driver(19).wait(5).set(kmh=0)
    numbered(first.wait(5), "2207").wait(5).driver(14).wait(5).set(mode="SB").wait(5).driver(25)
    second = numbered(Log(2, start=START + timedelta(days=1)).power_up(), "02207")
    second.set(mode="SR").wait(5).driver(33).wait(5)
    return write_store(tmp_path_factory.mktemp("selection"), [first, second])


@pytest.mark.parametrize(
    "selection, actions, trips, records",
    [
        ({"train": 2207}, [14, 33], [1, 2], [14, 33]),
        ({"train": "1101", "cache": True}, [19], [1], [19]),
        ({"train": 2207, "engine": 1, "end": "2026-05-04T08:00:21"}, [], [1], [14]),
        ({"train": 7}, [], [], []),
    ],
)
def test_a_train_is_chosen_by_its_number(store, selection, actions, trips, records):
    with Session(store, **selection) as session:
        assert session.view("trips")["nid_engine"].to_pylist() == trips
        raw = session.sql("SELECT raw FROM fields WHERE variable = 'M_DRIVERACTIONS' ORDER BY raw")
        assert raw["raw"].to_pylist() == records
        assert session.view("driver_actions")["code"].to_pylist() == actions


def test_the_table_of_trips_shows_a_changed_number(zbms, store):
    assert "2207" in zbms("trips", "--store", store, "--train", "1101").stdout
    assert "not a train number" in zbms("trips", "--store", store, "--train", "1'1").stderr


def test_values_from_a_notebook(store):
    trips = Store(store).trips(
        engine=np.float64(2), start=np.datetime64("2026-05-05T10:00"), tz=ZoneInfo("Europe/Zurich")
    )
    assert str(trips.start[0]) == "2026-05-05 10:00:00+02:00"
    assert period({"end": pd.Timestamp("2026-05-04 10:00+02:00")}) == (None, START)
    assert checked({"train": np.int64(7), "engine": np.uint8(1)}) == {"train": "7", "engine": 1}
    assert [zone_name(each) for each in (UTC, timezone(timedelta(hours=-3)))] == ["UTC", "-03:00"]


@pytest.mark.parametrize(
    "selection",
    [
        *({"engine": each} for each in (pd.NA, np.nan, 1.5, pd.Series([1, 2]))),
        *({"start": each} for each in (pd.NaT, np.datetime64("NaT"), 2026, b"2026")),
        {"tz": 1},
        {"train": pd.NA},
    ],
)
def test_values_that_are_refused(selection):
    with pytest.raises(InputError):
        period(checked(selection))


@pytest.mark.parametrize(
    "query, expected",
    [
        (
            f"SELECT time, {LOCAL} FROM records ORDER BY 1",
            "+02:00,2026-05-04T10:00:00.000",
        ),
        (f"SELECT min(t) FROM (SELECT {LOCAL} AS t FROM records)", "2026-05-04T10:00:00.000"),
        ("SELECT min(time) AT TIME ZONE 'UTC' FROM records", "2026-05-04T10:00:00.000+02:00"),
    ],
)
def test_a_time_converted_in_the_query_is_not_converted_again(zbms, store, query, expected):
    result = zbms("sql", "--store", store, "--tz", "Europe/Zurich", "--format", "csv", query)
    assert result.stdout.splitlines()[1].endswith(expected)


def test_the_advice_on_memory_can_be_followed(zbms, store):
    query = "SELECT list(i) FROM range(50000000) t(i)"
    error = zbms("sql", "--store", store, "--memory", "30MB", "--threads", "1", query).stderr
    assert "out of memory" in error and "--memory" in error and "SET" not in error
    assert "--memory" in zbms("sql", "--store", store, "SET memory_limit = '1GB'").stderr


def test_downloads_that_disagree_are_named(zbms, tmp_path):
    for name, code in (("a.jru", 19), ("b.jru", 14)):
        log = Log().wait(60).driver(code).wait(60)
        Path(tmp_path, name).write_bytes(b"".join(log.records))
    ingest(sorted(tmp_path.glob("*.jru")), store := tmp_path / "store", edition="4.0.0")
    cached = ["--cache", tmp_path]
    for words in (["trips"], ["sql", "FROM records"], ["sql", "FROM trips", *cached]):
        assert "a.jru and b.jru disagree: 1" in zbms(*words, "--store", store).stderr
