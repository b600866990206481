import pytest

from tests.jru.reporting.logs import EARLY, MANY, UNDATED, UNRELEASED
from zbms_jru.reporting import finding_text, formatting, patterns
from zbms_jru.reporting.findings import most_severe
from zbms_jru.reporting.rows import key_of
from zbms_jru.reporting.timeline import timeline
from zbms_jru.reporting.trace import Piece


def plain(text):
    return text.replace("\xa0", " ")


def test_a_cause_is_explained_by_its_sentence():
    assert finding_text.cause("overspeed") == "The on-board intervened for the ceiling speed."


def test_a_fault_and_the_brakes_it_brought_are_one_finding(findings):
    (finding,) = findings[EARLY]
    assert plain(finding_text.headline(finding)) == "Service, then emergency brake at 72 km/h"
    why = plain(finding_text.why(finding))
    assert why.startswith("Balise group 453/11 was read 200 m earlier than expected.")
    fault, service, emergency = map(plain, finding_text.account(finding))
    assert "put it 1,000 m after group 453/10" in fault and "It was read at 800 m" in fault
    assert service.startswith("The service brake was commanded at 08:00:40.150, at 72 km/h")
    assert "The train stopped in 180 m. The mean deceleration was 1.11 m/s²." in emergency


def test_what_the_log_does_not_show_is_said(findings):
    (finding,) = findings[UNRELEASED]
    assert finding_text.why(finding).startswith("The log holds no evidence of a cause.")
    assert finding_text.account(finding)[0].endswith("The log shows no release of the brake.")
    (undated,) = map(plain, finding_text.account(findings[UNDATED][0]))
    assert undated.startswith("The service brake was commanded at 72 km/h")
    assert undated.endswith("level 1. The brake was released at standstill.")


def test_a_cut_keeps_the_most_severe_and_one_of_each_kind(findings):
    many = findings[MANY]
    assert most_severe(many, 1) == [many[4]]
    assert most_severe(many, 2) == [many[0], many[4]]


def test_a_long_timeline_keeps_what_matters_and_counts_the_rest(subject, traces):
    records = subject.rows(f"FROM running WHERE nid_engine = {MANY} LIMIT 9")
    kinds = ["radio"] * 3 + ["brake"] + ["radio"] * 3 + ["mode", "radio"]
    rows = [
        row | {"event": kind, "text": text}
        for row, kind, text in zip(records, kinds, "abcdeeefg", strict=True)
    ]
    piece = Piece(traces[MANY], 0, 9)
    assert [len(e.repeats) for e in timeline(rows, piece, [], 9).events] == [0, 0, 0, 0, 2, 0, 0]
    short = timeline(rows, piece, [key_of(rows[3])], 3)
    assert [(e.row["text"], e.left_out_before) for e in short.events] == [
        ("c", 2),
        ("d", 0),
        ("f", 3),
    ]
    assert (short.left_out, short.left_out_after) == (6, 1)


def test_fleet_patterns_name_what_to_inspect():
    group = {"nid_c": 453, "vehicles": 4, "passages": 40, "suspect_engines": [7]}
    health = [
        group | {"nid_bg": 1, "verdict": "balise", "faults": 9, "vehicles_with_faults": 3},
        group | {"nid_bg": 2, "verdict": "antenna", "faults": 4, "vehicles_with_faults": 1},
    ]
    odometry = [
        {"nid_engine": 8, "finding": "wheel_diameter", "median_pct": -1.52, "pairs": 30},
        {"nid_engine": 9, "finding": "ok"},
    ]
    said = [
        plain(f"{r.lead} {r.text}")
        for r in patterns.remarks([], health, patterns.Odometry(odometry))
    ]
    assert len(said) == 3
    assert said[0].startswith("Inspect balise group 453/1. 3 of the 4 vehicles")
    assert said[1].startswith("Inspect the antenna of vehicle 7. It had faults at 453/2, which")
    assert said[2].startswith(
        "Check the wheel diameter set in vehicle 8. It measures 1.5 % too short"
    )


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(12.0, "12 s"), (10.04, "10 s"), (119.6, "2 min 0 s"), (3725, "1 h 2 min")],
)
def test_durations(seconds, text):
    assert formatting.duration(seconds) == text
