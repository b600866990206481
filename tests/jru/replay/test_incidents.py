"""Logs of incidents that were once misread."""

from datetime import UTC, datetime
from pathlib import Path

import pytest

from zbms_jru import Store, ingest
from zbms_jru.analyses.session import Session

LOGS = Path(__file__).parents[2] / "data" / "investigation"
NAMES = (
    "overrun_under_brake.jru overrun_with_slide.jru conditional_stop.jru section_timer.jru "
    "on_sight_profile_speed.jru driver_sr_speed.jru values_further_on.jru trip_without_brake.hex "
    "no_service_brake_data_changed.jru overspeed_after_level_change.jru"
)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    store = tmp_path_factory.mktemp("incidents") / "store"
    ingest([LOGS / name for name in NAMES.split()], store)
    return store


@pytest.fixture(scope="module")
def rows(store):
    with Session(store) as session:

        def select(columns, view, engine, where="true"):
            query = f"SELECT {columns} FROM {view} WHERE nid_engine = {engine} AND {where}"
            return [tuple(row.values()) for row in session.sql(query).to_pylist()]

        yield select


def test_a_trip_under_the_brake_is_an_event_of_its_own(rows):
    time = datetime(2026, 3, 12, 6, 1, 59, 350_000, UTC)
    ((*trip, past_m),) = rows("time, speed_kmh, cause, past_eoa_m", "train_trips", 8049)
    assert trip == [time, 54, "passed_end_of_authority"] and past_m == pytest.approx(200, abs=15)
    assert rows("cause, trip_time, trip_speed_kmh", "brakes", 8049, "train_trip") == [
        ("braking_curve", time, 54)
    ]
    assert rows("time", "timeline", 8049, "text LIKE '%tripped%'") == [(time,)]


def test_a_slide_does_not_release_the_brake(rows):
    columns = "train_trip, gained_speed, round(stopping_distance_m), other_causes"
    assert rows(columns, "brakes", 8050, "brake = 'emergency'") == [
        (True, True, pytest.approx(637, abs=2), ["passed_end_of_authority"])
    ]
    assert rows("rule", "violations", 8050) == []


@pytest.mark.parametrize(
    ("engine", "shortened_by", "topic", "target_m"),
    [
        (8047, "conditional_emergency_stop", "from_rbc", 438),
        (8046, "section_timer", "balise_telegram", 187),
    ],
)
def test_a_withdrawn_authority_blames_no_driver(rows, engine, shortened_by, topic, target_m):
    columns = "shortened_by, known_in_time, replay, target_m"
    service, emergency = rows(columns, "brakes", engine)
    assert (
        service == (shortened_by, False, "cannot_tell", target_m) and emergency[:3] == service[:3]
    )
    cited = "(SELECT unnest(evidence, recursive := true) FROM brakes)"
    cited += " JOIN records USING (dump, byte_offset)"
    assert rows("DISTINCT topic", cited, engine, "what LIKE 'authority shortened%'") == [(topic,)]


@pytest.mark.parametrize("engine", [8054, 8056, 8052])
def test_driving_within_the_limit_in_force_is_no_violation(rows, engine):
    assert rows("rule", "violations", engine) == []
    assert rows("max(speed_kmh) > 35, bool_and(speed_kmh <= ceiling_kmh)", "replay", engine) == [
        (True, True)
    ]


def test_the_timeline_says_what_was_granted_and_entered(rows):
    ((entered,),) = rows("text", "timeline", 8056, "text LIKE '%SR speed%'")
    assert entered.startswith("Driver entered the SR speed and distance: 60 km/h for ")
    assert rows("text", "timeline", 8046, "event = 'authority'")[1:] == [
        (
            "Authority shortened: EOA 2,993 m ahead, SvL at the EOA, no release speed; signalled "
            "speed 160 km/h; line speed 160 km/h; section from 743 m ahead held for 25 s",
        ),
        (
            "Authority shortened by a section timer: EOA 187 m ahead, SvL at the EOA, national "
            "release speed",
        ),
    ]


def test_causes(rows):
    assert rows("cause", "brakes", 8028) == [("train_data_changed",)]
    assert rows("cause, other_causes", "brakes", 8030) == [("overspeed", [])]


def test_trip_mode_without_the_emergency_brake(rows):
    assert rows("subject, rule, severity, speed_kmh", "violations", 4711) == [
        ("on-board", "trip_without_brake", "error", 100)
    ]
    assert rows("cause, emergency_brake", "train_trips", 4711) == [("emergency_stop", False)]


def test_the_store_and_the_commands(store, zbms):
    assert list(Store(store).train_trips(engine=8049).speed_kmh) == [54]
    assert Store(store).replay(engine=8046).eoa_m.max() == 5993
    shown = zbms("brakes", "--store", store, "--engine", 8049).stdout
    assert "06:01:59.350Z" in shown and "passed_end_of_authority" in shown
    assert "5993" in zbms("replay", "--store", store, "--engine", 8046).stdout
