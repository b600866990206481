"""What a brake row says beside its cause."""

from datetime import UTC, timedelta

import pytest

from tests.jru.analyses.logs import Cases, link, linking

cases = Cases()


@cases.case()
def tripped(log):
    log.group(7).monitoring(0, 0, permitted=90).to(296).trip().status(12)
    log.slow(4).wait(6).driver(2).set(mode="PT").brake("emergency", 0)


@cases.case()
def released_moving(log):
    log.group(7).monitoring(0, 4, permitted=60).brake("service")
    log.wait(5).set(kmh=54).brake("service", 0).slow(6)


@cases.case()
def escalated(log):
    log.error(9, 2).brake("service").wait(8).brake("emergency").slow(6)
    log.brake("emergency", 0).brake("service", 0)


@cases.case()
def one_after_the_other(log):
    log.error(9, 2).brake("service").wait(2).brake("service", 0).wait(8).brake("emergency")


@cases.case()
def overlapping(log):
    log.monitoring(0, 4).brake("service").wait(8).status(3).wait(8).brake("service", 0).status(3, 6)


@cases.case()
def tripped_while_braking(log):
    log.monitoring(1, 4).brake("emergency").wait(8).set(mode="TR").status(12).slow(6)


@cases.case()
def never_released(log):
    log.brake("emergency").slow(6).wait(30).power_up().brake("emergency", 0)


@cases.case()
def repeated(log):
    log.brake("service").wait(5).brake("service").wait(5).brake("service", 0).brake("service", 0)


@cases.case()
def release_lost(log):
    log.brake("service").wait(5).unrecorded(lambda: log.wait(60))
    log.brake("service").status(3).wait(5).brake("service", 0)


@cases.case()
def undated(log):
    log.wait(10).status(3)
    log.dated = False
    log.wait(20).brake("service").wait(20).brake("service", 0).wait(20).brake("service").status(
        3, 6
    )


@cases.case()
def release_lost_with_no_hole(log):
    log.brake("service").slow(12).wait(20).set(kmh=36).wait(10)
    log.status(3).brake("service").slow(12).brake("service", 0)


@cases.case()
def release_lost_while_running(log):
    log.brake("service").wait(30).set(kmh=80).wait(60).slow(8)


@cases.case()
def limit_changed_in_a_hole(log):
    log.set(kmh=36).monitoring(0, 0, permitted=40).unrecorded(lambda: log.wait(60).set(kmh=72))
    log.wait(10).brake("emergency")


@cases.case()
def tripped_for_another_reason(log):
    log.group(1, linking(link(100, 2))).to(120).error(2, 0).brake("service")
    log.wait(1.5).trip().wait(3).status(12).slow(12).driver(2)


@cases.case()
def stray_times(log):
    log.wait(5).brake("emergency").misdated(-600, lambda: log.status(17)).wait(5)
    log.misdated(86_400, log.add).wait(5).brake("emergency", 0)


@pytest.fixture(scope="module")
def brakes(tmp_path_factory):
    return cases.rows(cases.store(tmp_path_factory.mktemp("brakes")), "brakes")


def picked(rows, *columns):
    return [tuple(row[column] for column in columns) for row in rows]


def test_a_trip_in_full(brakes):
    (row,) = brakes["tripped"]
    start = cases.logs["tripped"].start.replace(tzinfo=UTC) + timedelta(seconds=14.8)
    assert (row["start"], row["duration_s"]) == (start, 24)
    assert row["end"] == row["acknowledged"] == start + timedelta(seconds=24)
    assert picked([row], "speed_kmh", "permitted_kmh", "mode", "train_trip") == [
        (72, 90, "FS", True)
    ]
    assert picked([row], "nid_c", "nid_bg", "d_lrbg_m") == [(453, 7, 300)]
    # From 20 m/s at 4 km/h a second: 18 s and 180 m.
    assert picked([row], "stopping_distance_m", "deceleration_ms2") == [(180, 1.11)]


def test_evidence_is_the_record_at_that_byte(brakes):
    (row,) = brakes["tripped"]
    dump = b"".join(cases.logs["tripped"].records)
    assert dump[row["byte_offset"]] == 3
    assert [dump[each["byte_offset"]] for each in row["evidence"]] == [23]
    assert row["verified"] is False  # the width of message 23 is in doubt


def test_a_release_before_the_stop_gives_no_stopping_distance(brakes):
    columns = ("end_speed_kmh", "stopping_distance_m", "deceleration_ms2", "acknowledged")
    assert picked(brakes["released_moving"], *columns) == [(54, None, 0.88, None)]


def test_a_service_brake_that_becomes_an_emergency_brake(brakes):
    assert picked(brakes["escalated"], "brake", "cause", "escalated", "train_trip") == [
        ("service", "balise_error", False, False),
        ("emergency", "balise_error", True, False),
    ]
    assert brakes["escalated"][0]["evidence"] == brakes["escalated"][1]["evidence"]
    assert picked(brakes["one_after_the_other"], "cause", "escalated")[1] == ("unknown", False)


def test_overlapping_causes(brakes):
    assert picked(brakes["overlapping"], "cause", "other_causes") == [("overspeed", ["radio_loss"])]
    assert picked(brakes["tripped_while_braking"], "cause", "other_causes", "train_trip") == [
        ("braking_curve", ["passed_end_of_authority"], True)
    ]


def test_a_command_never_released(brakes):
    columns = ("released", "end", "duration_s", "stopping_distance_m")
    (row,) = brakes["never_released"]
    assert picked([row], *columns) == [(False, None, None, 120)]
    assert row["held_until"] - row["start"] == timedelta(seconds=40)


def test_a_train_that_gains_speed_is_no_longer_braked(brakes):
    rows = picked(brakes["release_lost_with_no_hole"], "released", "duration_s", "cause")
    assert rows == [(False, None, "unknown"), (True, 3, "radio_loss")]
    assert picked(brakes["release_lost_while_running"], "stopping_distance_m") == [(None,)]


def test_a_permitted_speed_from_before_a_hole_is_no_evidence(brakes):
    assert picked(brakes["limit_changed_in_a_hole"], "cause", "permitted_kmh") == [
        ("unknown", None)
    ]


def test_a_trip_does_not_take_the_cause_of_the_service_brake_before_it(brakes):
    service, emergency = brakes["tripped_for_another_reason"]
    assert (service["cause"], emergency["cause"]) == ("linking_error", "passed_end_of_authority")
    assert emergency["acknowledged"] and not service["acknowledged"]


def test_a_lone_wrong_time_is_no_evidence_and_breaks_nothing(brakes):
    assert picked(brakes["stray_times"], "cause", "duration_s") == [("unknown", 10)]


def test_a_repeated_record_is_no_new_command(brakes):
    assert picked(brakes["repeated"], "duration_s") == [(10,)]


def test_a_release_lost_in_a_hole_does_not_join_two_commands(brakes):
    rows = picked(brakes["release_lost"], "duration_s", "cause", "other_causes")
    assert rows == [(None, "unknown", []), (5, "radio_loss", [])]


def test_evidence_ages_while_the_time_is_unknown(brakes):
    assert picked(brakes["undated"], "duration_s", "deceleration_ms2")[0] == (None, None)
    assert picked(brakes["undated"], "start", "cause", "released") == [
        (None, "unknown", True),
        (None, "runaway_movement", False),
    ]
