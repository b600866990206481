"""Where a mission starts and ends, and how far it ran. The train runs 20 m/s unless set."""

from datetime import timedelta

import pytest

from tests.jru.analyses.logs import START, Cases, Log
from zbms_jru.analyses.session import Session
from zbms_jru.ingestion import ingest

cases = Cases()
case = cases.case


def begin(log):
    return log.power_up().wait(10).set(mode="SR").set(kmh=72)


def end(log, mode="SB"):
    return log.set(kmh=0).set(mode=mode)


@case(("start_of_mission", "stand_by", 85, 1500))
def whole(log):
    log.power_up().wait(10).add("train_running_number", NID_OPERATIONAL=0x04711FFF)
    log.set(mode="SR").set(kmh=72).wait(10).group(1, read=(0,)).set(mode="FS").wait(25)
    log.set(kmh=0).wait(10).set(kmh=72, level="2").wait(15).group(2, read=(0,)).wait(25)
    end(log).wait(10).set(kmh=0)


@case(("log_starts", "shunting", 40, 600))
def reversing_adds_distance(log):
    log.group(1, read=(0,)).wait(20).set(kmh=0).set(mode="RV", kmh=-36).wait(20)
    end(log, "SH")


@case(("log_starts", "stand_by", 30, 600))
def the_position_counts_where_the_speed_disagrees(log):
    log.group(1, read=(0,)).set(kmh=36)
    for _ in range(6):
        log.x += 50
        log.wait(5)
    end(log)


@case(("start_of_mission", "stand_by", 25, 400))
def a_train_trip_does_not_end_it(log):
    end(begin(log).wait(20).trip().set(kmh=0).wait(5).set(mode="PT").set(mode="SR"))


@case(("start_of_mission", "log_stops", 20, 400), ("start_of_mission", "stand_by", 10, 200))
def switched_off_in_trip_mode(log):
    begin(log).wait(20).trip().unrecorded(lambda: log.set(kmh=0).wait(60))
    end(begin(log).wait(10))


@case(("start_of_mission", "log_stops", 20, 400))
def the_log_resumes_much_later_in_stand_by(log):
    begin(log).wait(20).unrecorded(lambda: end(log.wait(300)).wait(300))


@case(("log_starts", "log_stops", 20, 400), ("log_starts", "log_stops", 20, 400))
def an_hour_of_silence(log):
    log.wait(20).unrecorded(lambda: log.wait(3600)).add().wait(15)


@case(("log_starts", "stand_by", 22, 440))
def a_late_record_starts_no_second_mission(log):
    log.group(1, read=(0,)).wait(21).driver(25).wait(1)
    late = log.records.pop()
    end(log).records.append(late)


@case()
def shunting_is_no_mission(log):
    end(log.power_up().set(mode="SH").set(kmh=18).wait(20))


@case(("start_of_mission", "stand_by", 10, 200))
def one_record_still_in_stand_by(log):
    begin(log).wait(1).mode = "SB"
    log.status().mode = "SR"
    end(log.wait(9))


@case(("start_of_mission", "stand_by", 20, 400))
def one_record_far_ahead(log):
    begin(log).group(1, read=(0,)).wait(9).x += 256
    log.add().x -= 256
    end(log.wait(11))


@case(("start_of_mission", "stand_by", 20, 400))
def one_record_without_a_time(log):
    begin(log).group(1, read=(0,)).wait(9).dated = False
    log.status().dated = True
    end(log.wait(11))


@pytest.fixture(scope="module")
def trips(tmp_path_factory):
    return cases.rows(cases.store(tmp_path_factory.mktemp("trips")), "trips")


@pytest.mark.parametrize("name", cases.cases)
def test_missions(trips, name):
    found = [(t["began"], t["ended"], t["duration_s"], t["distance_m"]) for t in trips[name]]
    assert found == cases.expected[name]


def test_the_other_columns(trips):
    (trip,) = trips["whole"]
    assert (trip["train_number"], trip["start_nid_bg"], trip["end_nid_bg"]) == ("04711", 1, 2)
    assert (trip["max_speed_kmh"], trip["stops"], trip["integrated_m"]) == (72, 2, 200)
    assert trip["mode_s"] == {"SR": 10, "FS": 75}
    assert trip["level_s"] == {"1": 45, "2": 40}
    assert trips["switched_off_in_trip_mode"][0]["end_mode"] == "TR"


@pytest.mark.parametrize("step", [1, -1])
def test_one_damaged_spot_is_one_hole(tmp_path, step):
    records = Log().group(1).wait(60).records
    dump = [*records[:9], b"\x93\x17" * 10, *records[9:]][::step]
    (tmp_path / "a.jru").write_bytes(b"".join(dump))
    ingest(tmp_path / "a.jru", tmp_path / "store", edition="4.0.0")
    with Session(tmp_path / "store") as session:
        holes = session.sql("SELECT record_no FROM running WHERE after_hole").to_pylist()
    assert holes == [{"record_no": 10}]


def test_a_mission_far_longer_than_the_period_is_read_whole(tmp_path):
    log = Log().group(1).set(kmh=0)
    for number in range(3):
        for _ in range(24):
            log.ms += 20 * 60_000
            log.add()
        (tmp_path / f"{number}.jru").write_bytes(b"".join(log.records))
        log.records.clear()
    ingest(sorted(tmp_path.glob("*.jru")), tmp_path / "store", edition="4.0.0")
    with Session(tmp_path / "store", end=START + timedelta(minutes=1)) as session:
        assert session.view("trips")["duration_s"].to_pylist() == [86_400.15]
    with Session(tmp_path / "store", start=START + timedelta(hours=23)) as session:
        assert session.view("trips").num_rows == 0
