"""The public class, the plain views and the timeline."""

from dataclasses import replace
from datetime import date, datetime

import pandas as pd
import pytest

from tests.jru.analyses.logs import Log, link, linking, write_store
from zbms_codec.errors import InputError
from zbms_jru.analyses import Store
from zbms_jru.analyses.selection import period, time_zone
from zbms_jru.analyses.session import Session
from zbms_jru.analyses.sql_files import sql_files, views


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    log = Log().power_up().wait(5).driver(19).set(mode="SR").set(kmh=72).group(1)
    log.radio(24, linking(link(100, 2))).set(mode="FS").text("Störung Stopp-Balise").wait(1)
    log.text("Störung Stopp-Balise", "stop").add("fixed_text_start", Q_TEXT=0).to(120).error(2, 0)
    log.brake("service").status(1).slow(36).brake("service", 0).status().driver(33)
    older = Log(2, "2.3.0").driver(33).add("target_distance", Q_SCALE=2, D_LOA=50)
    older.add("target_speed", V_LOA=8)
    with Session(write_store(tmp_path_factory.mktemp("plain"), [log, older])) as opened:
        yield opened


def rows(session, query):
    return [tuple(row.values()) for row in session.sql(query).to_pylist()]


def test_the_timeline(session):
    assert [
        text for (text,) in rows(session, "SELECT text FROM timeline WHERE nid_engine = 1")
    ] == [
        "On-board powered up",
        "Mode SB (Stand By)",
        "Level 1",
        "Cold movement: M_COLD_MVT did not move",
        "Driver pressed start",
        "Mode SB to SR (Staff Responsible)",
        "Mission starts",
        "Train moves",
        "Passed group 453/1, nominal",
        "From RBC: General message (message 24); packets 5",
        "Mode SR to FS (Full Supervision)",
        'Text shown: "Störung Stopp-Balise"',
        'Text removed: "Störung Stopp-Balise"',
        "Text shown: fixed text 0",
        "Group 453/2: missing (M_ERROR 0), expected at 100 m, reaction service brake",
        "Service brake commanded, cause linking error",
        "Status shown: Balise read error",
        "Train stands",
        "Service brake released",
        "Driver chose non-slippery rail",
        "Log stops",
    ]


@pytest.mark.parametrize(
    "query, expected",
    [
        (
            "SELECT nid_bg, n_pig, version, packets FROM telegrams",
            [(1, 0, "2.0", []), (1, 1, "2.0", [])],
        ),
        (
            "SELECT direction, message, unit, packets FROM radio_messages",
            [("from_rbc", 24, 9, [5])],
        ),
        (
            "SELECT action FROM driver_actions WHERE code = 33",
            [("chose non-slippery rail",), ("chose level 0",)],
        ),
        (
            'SELECT meaning, epoch("end" - time) FROM texts',
            [("stop balise fault", 1), ("unprotected level crossing", None)],
        ),
        ('SELECT message_de, epoch("end" - time) FROM system_status', [("Balisenlesefehler", 2)]),
        ("SELECT de FROM modes WHERE mode = 'SH'", [("Rangieren",)]),
        ("SELECT target_m, target_kmh FROM supervision", [(500, None), (500, 40)]),
        ("SELECT nid_bg, direction, accepted FROM passages", [(1, "nominal", True)]),
        ("SELECT max(run_m) FROM running WHERE nid_engine = 1", [(140,)]),
    ],
)
def test_plain_views(session, query, expected):
    assert rows(session, query) == expected


def test_every_view_is_listed_and_only_records_names_the_driver(shifts):
    with Session(shifts) as session:
        listed = {row[2]: row[3] for row in rows(session, "SHOW ALL TABLES")}
        assert listed.keys() >= {*views(), "dumps", "records", "fields", "gaps", "codes"}
        assert [view for view in listed if "driver_id" in listed[view]] == ["records"]
        assert rows(session, "SELECT count(*) FROM trips") == [(22,)]


def test_frames(shifts):
    brakes = Store(shifts).brakes(engine=7011, start=date(2026, 3, 13), tz="Europe/Zurich")
    assert str(brakes.start[0]) == "2026-03-13 00:19:00.500000+01:00"
    assert brakes.nid_bg.tolist()[-2:] == [10919, pd.NA]
    assert brakes.evidence[1][0]["what"] == "intervention in CSM"
    events = Store(shifts).timeline(around="2026-03-12T23:29:15Z", window_s=0)
    assert events.event.tolist() == ["supervision", "brake"]
    total = Store(shifts).sql("SELECT sum(records) AS a, 1.5 AS a FROM dumps", engine=7012)
    assert (total.columns.tolist(), total.to_numpy().tolist()) == (["a", "a"], [[2310, 1.5]])


def test_the_log_does_not_depend_on_the_order_in_which_its_records_are_read(shifts, monkeypatch):
    expected = Store(shifts).sql("FROM _log")
    file = sql_files()["_headers"]
    text = f"{file.text} ORDER BY hash(byte_offset)"
    monkeypatch.setitem(sql_files(), file.name, replace(file, text=text))
    assert len(expected) > 2310 and Store(shifts).sql("FROM _log").equals(expected)


def test_an_empty_store(tmp_path):
    assert Store(tmp_path).trips(start="2026-01-01").shape[0] == 0


def test_wrong_options(shifts):
    with pytest.raises(TypeError, match="'form'"):
        Store(shifts).trips(form="2026-01-01")
    with pytest.raises(TypeError, match="'engine'"):
        Store(shifts).balise_health(engine=7011)
    with pytest.raises(TypeError, match="integer"):
        Store(shifts).trips(engine="7011")
    with pytest.raises(InputError, match="profiles"):
        Store(shifts).trips(profile="sbb")


def test_times_are_read_in_the_zone_unless_they_have_one():
    given = {"start": "2026-07-01 12:00", "end": "2026-07-01T12:00Z", "tz": "Europe/Zurich"}
    assert period(given) == (datetime(2026, 7, 1, 10), datetime(2026, 7, 1, 12))


@pytest.mark.parametrize(
    "start, cause",
    [
        ("2026-10-25 02:30", "skip or repeat"),
        ("2026-03-29 02:30", "skip or repeat"),
        ("12.03.2026", "not a time"),
        ("0001-01-01", "year"),
        ("2027-01-01", "ends before"),
    ],
)
def test_times_that_are_refused(start, cause):
    with pytest.raises(InputError, match=cause):
        period({"start": start, "end": "2026-12-01", "tz": "Europe/Zurich"})


@pytest.mark.parametrize("name", ["Zurich", "Europe", "../x", ""])
def test_zones_that_are_refused(name):
    with pytest.raises(InputError, match="not a time zone"):
        time_zone(name)
