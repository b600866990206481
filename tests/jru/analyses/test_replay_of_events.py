"""`brakes` and `linking` replay only some records. The national values must come out the same."""

import json
import random

import pytest

from tests.jru.analyses.logs import COUNTRY, Cases, Log, write_store
from tests.jru.analyses.test_profiles import NATIONAL_VALUES
from zbms_jru.analyses.session import Session

ABROAD = 80
VALUES = NATIONAL_VALUES | {"V_NVSTFF": 9}
RADIO_VALUES = VALUES | {"NID_C": COUNTRY, "V_NVLIMSUPERV": 1, "Q_NVKINT": 0}
RADIO_VALUES |= dict.fromkeys(("Q_NVGUIPERM", "Q_NVSBFBPERM", "Q_NVINHSMICPERM", "Q_NVLOCACC"), 0)
RADIO_VALUES |= dict.fromkeys(("A_NVMAXREDADH1", "A_NVMAXREDADH2", "A_NVMAXREDADH3"), 1)
RADIO_VALUES |= {"M_NVAVADH": 0, "M_NVEBCL": 9}
STATES = """
    SELECT nid_engine, stretch, last_value(state IGNORE NULLS) OVER w AS state
    FROM (SELECT DISTINCT nid_engine, stretch FROM _log) LEFT JOIN _carried_after USING (stretch)
    WINDOW w AS (PARTITION BY nid_engine ORDER BY stretch) ORDER BY stretch
"""


def start(log):
    log.ms += 3_600_000
    return log.power_up().set(mode="FS").set(kmh=72).wait(5)


def groups(log, *numbers, **header):
    for number in numbers:
        log.wait(10).group(number, **header)
    return log.wait(10)


def with_values(log):
    return start(log).group(9, VALUES, M_VERSION="1.0").wait(5)


def unreadable_message(log):
    return log.add("from_rbc", f"{254:08b}{10:010b}{0:062b}", NID_C=COUNTRY, NID_RBC=9)


def without_telegrams(log, number, **header):
    return log.wait(10).unrecorded(lambda: log.group(number, **header)).add()


def replayed(store, *, events_only):
    with Session(store) as session:
        brakes = session.only_view("brakes") if events_only else session.view("brakes")
        return session.rows(STATES, ["_log", "_carried_after"]), brakes.to_pylist()


# Expected: the countries whose values are known at the end, and whether these were received.
CASES = Cases()


@CASES.case([COUNTRY], True)
def values_outlast_stretches_in_their_country(log):
    with_values(log)
    for _ in range(3):
        groups(start(log), 1, 2, 3)


@CASES.case([ABROAD], False)
def a_border_brings_back_the_defaults(log):
    groups(groups(with_values(log), 1, 2, 3), 4, 5, 6, NID_C=ABROAD)


@CASES.case([], False)
def a_border_crossed_while_switched_off(log):
    groups(start(with_values(log)), 1, 2)
    groups(start(log), 1, 2)
    groups(start(log), 4, 5, NID_C=ABROAD)


@CASES.case([], False)
def an_unreadable_message_before_the_border_may_have_held_values(log):
    groups(unreadable_message(groups(with_values(log), 1, 2, 3)), 4, 5, 6, NID_C=ABROAD)


@CASES.case([COUNTRY], False)
def an_unlinked_group_of_another_country_deletes_the_values_too(log):
    groups(with_values(log), 1, 2).group(3, Q_LINK=0, accept=False, NID_C=ABROAD)
    groups(log, 4, 5)


@CASES.case([], False)
def a_visit_abroad_that_begins_and_ends_with_lost_telegrams(log):
    without_telegrams(groups(with_values(log), 1, 2), 4, NID_C=ABROAD)
    without_telegrams(groups(log, 5, 6, NID_C=ABROAD), 7, NID_C=ABROAD)


@CASES.case([COUNTRY], True)
def a_radio_error_is_about_the_message_just_before_it(log):
    groups(start(log).set(level="2"), 1).radio(24, RADIO_VALUES).radio(24)
    log.add("radio_error", NID_C=COUNTRY, NID_RBC=9, M_ERROR=3)


@pytest.fixture(scope="module")
def ends(tmp_path_factory):
    store = CASES.store(tmp_path_factory.mktemp("events"))
    found = [replayed(store, events_only=each)[0] for each in (True, False)]
    return [{engine: state for engine, _, state in states} for states in found]


@pytest.mark.parametrize("name", CASES.cases)
def test_national_values_at_the_end(ends, name):
    for states in ends:
        state = json.loads(states[CASES.logs[name].engine])
        assert [state["countries"], bool(state["packets"])] == CASES.expected[name]


def random_log(engine, rng):
    log, country = start(Log(engine)), COUNTRY
    for number in range(1, 25):
        country = COUNTRY + ABROAD - country if rng.random() < 0.08 else country
        rng.choice(
            [
                *[lambda: groups(log, number, NID_C=country)] * 8,  # noqa: B023
                *[lambda: start(log)] * 4,
                lambda: log.group(number, VALUES, M_VERSION="1.0", NID_C=country),  # noqa: B023
                lambda: groups(log, number, Q_LINK=0, accept=False, NID_C=country),  # noqa: B023
                lambda: without_telegrams(log, number, NID_C=country),  # noqa: B023
                lambda: log.unrecorded(lambda: log.wait(30)),
                lambda: unreadable_message(log),
                lambda: log.set(mode="SB").set(mode="SR"),
                lambda: log.monitoring(0, 4, 40).brake("service").wait(5).brake("service", 0),
            ]
        )().wait(5)
    return log


@pytest.mark.parametrize("seed", [11])
def test_random_logs_give_the_same_values_and_verdicts(tmp_path, seed):
    rng = random.Random(seed)
    store = write_store(tmp_path, [random_log(engine, rng) for engine in range(1, 13)])
    states, brakes = replayed(store, events_only=False)
    assert brakes and len({state for *_, state in states}) > 3
    assert replayed(store, events_only=True) == (states, brakes)
