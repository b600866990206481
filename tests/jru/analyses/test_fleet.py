"""Odometry, balise health and content changes over several vehicles."""

from datetime import UTC, timedelta

import pytest

from tests.jru.analyses.logs import BOTH, NONE, START, Log, link, linking, write_store
from zbms_jru.analyses.session import Session

GROUPS = range(1, 9)
GOOD, WHEEL, SLIP, ANTENNA, WEARING = 1, 2, 3, 4, 5
DEFAULT = {"packet": 254, "Q_DIR": BOTH}


def run(engine, day, metres=400, missed=(), slip_at=None, default_at=None):
    """Eight groups announced 400 m apart. Every vehicle misses 4 on days 2 and 3."""
    log = Log(engine, start=START + timedelta(days=day)).wait(5)
    last = 1
    for number in GROUPS:
        if number > 1:
            log.to(metres * (number - last) + 20 * (number == slip_at))
        if number in missed or (number == 4 and day in (2, 3)):
            continue
        ahead = [link(400, each, NONE, accuracy=20) for each in GROUPS if each > number]
        packets = [linking(*ahead)] if ahead else []
        log.group(number, *packets, *[DEFAULT] * (number == default_at))
        last = number
    return log.wait(5)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    logs = [
        run(GOOD, 1, default_at=8),
        run(WHEEL, 2, metres=408),
        run(SLIP, 3, slip_at=7, missed=[2]),
        run(ANTENNA, 4, missed=[3, 5, 7], default_at=8),
        run(WEARING, 10),
        run(WEARING, 40, metres=404),
    ]
    return write_store(tmp_path_factory.mktemp("fleet"), logs)


@pytest.fixture(scope="module")
def session(store):
    with Session(store) as opened:
        yield opened


def by(session, view, key):
    return {row[key]: row for row in session.view(view).to_pylist()}


def test_pairs_of_a_wrong_wheel(session):
    pairs = [row for row in session.view("odometry").to_pylist() if row["nid_engine"] == WHEEL]
    assert [(row["from_nid_bg"], row["nid_bg"], row["announced_m"]) for row in pairs[1:4]] == [
        (2, 3, 400),
        (3, 5, 800),
        (5, 6, 400),
    ]
    assert [row["error_pct"] for row in pairs] == pytest.approx([2] * 6, abs=0.01)


def test_the_trend_tells_a_wheel_from_slip(session):
    trend = by(session, "odometry_trend", "nid_engine")
    assert {engine: row["finding"] for engine, row in trend.items()} == {
        GOOD: "ok",
        WHEEL: "wheel_diameter",
        SLIP: "slip",
        ANTENNA: "too_few_pairs",
        WEARING: "drifting",
    }
    assert (trend[SLIP]["slips"], trend[SLIP]["worst_pct"]) == (1, 5)
    assert trend[WEARING]["drift_pct_per_30d"] == pytest.approx(1, abs=0.01)
    assert trend[GOOD]["drift_pct_per_30d"] is None


def test_a_bad_balise_and_a_bad_antenna(session):
    health = by(session, "balise_health", "nid_bg")
    assert [(bg, row["faults"], row["verdict"]) for bg, row in health.items()][:6] == [
        (4, 2, "balise"),
        (2, 1, "undecided"),
        (3, 1, "antenna"),
        (5, 1, "antenna"),
        (7, 1, "antenna"),
        (1, 0, "ok"),
    ]
    assert (health[4]["passages"], health[4]["fault_rate"], health[4]["vehicles"]) == (6, 0.3333, 5)
    assert (health[5]["suspect_engines"], health[4]["kinds"]) == ([ANTENNA], ["missing"])
    assert (health[8]["content_changes"], health[1]["content_changes"]) == (3, 0)


def test_the_trend_by_week_and_a_dead_duplicate(tmp_path):
    """Three runs a week. Group 3 fails from week 2, and 5 is repaired then; 9 loses a balise."""
    logs = []
    for week in range(4):
        for engine in (1, 2, 3):
            log = run(engine, 7 * week + 4, missed=[3 if week >= 2 else 5])
            logs.append(log.group(9, read=(0, 1)[: 2 - (week == 3)], duplicates=(1, 2)).wait(10))
    with Session(write_store(tmp_path, logs)) as session:
        trend, health = (
            by(session, "balise_trend", "nid_bg"),
            by(session, "balise_health", "nid_bg"),
        )
        weeks = [row for row in session.view("balise_weeks").to_pylist() if row["nid_bg"] == 3]
    findings = [(bg, row["finding"]) for bg, row in trend.items()]
    assert findings[:3] + findings[-1:] == [
        (3, "worse"),
        (9, "worse"),
        (1, "steady"),
        (5, "better"),
    ]
    # Cochran-Armitage by its formula: 6 / sqrt(0.5 * 0.5 * 15).
    assert (trend[3]["score"], trend[3]["rate_per_week"]) == (3.1, 0.4)
    assert trend[3]["weekly_rates"] == [0, 0, 1, 1]
    assert [(str(row["week"]), row["faults"]) for row in weeks[1:3]] == [
        ("2026-05-11", 0),
        ("2026-05-18", 3),
    ]
    dead = health[9]
    assert (dead["verdict"], dead["faults"]) == ("duplicate_unread", 0)
    assert (dead["unread_duplicates"], dead["unread_n_pig"]) == (3, [1])


def test_content_changes(session):
    changes = session.view("balise_changes").to_pylist()
    assert [
        (c["nid_bg"], c["n_pig"], c["nid_engine"], c["packets"], c["new"]) for c in changes
    ] == [
        (8, 0, WHEEL, [], True),
        (8, 0, ANTENNA, [254], False),
        (8, 0, WEARING, [], False),
    ]
    assert changes[0]["previous_time"].date() == (START + timedelta(days=1)).date()


def test_the_period_limits_what_is_counted(store):
    with Session(store, start=START.replace(tzinfo=UTC) + timedelta(days=3)) as session:
        row = by(session, "balise_health", "nid_bg")[4]
    assert (row["passages"], row["faults"], row["verdict"]) == (4, 1, "undecided")
