"""One mistake gives one finding, and two mistakes give two."""

from dataclasses import replace

import pytest

from tests.codec.commissioning.build import at, balise, hop, link, pair, write_site
from zbms_codec import Message, Origin, Problem
from zbms_codec.commissioning import check

PLACES = (0, 300, 700, 950, 1400, 1720)


def telegrams(**changed):
    """Each group announces its neighbours. `to_3` is another hop from 2 to 3."""
    groups = []
    for n, place in enumerate(PLACES):
        ahead = [
            link(changed.get(f"to_{n + 1}") or hop(n + 1, p - place)) for p in PLACES[n + 1 : n + 2]
        ]
        behind = [link(hop(n - 1, place - PLACES[n - 1], 0), q_dir=0)] if n else []
        groups += pair(n, *ahead, *behind)
    return groups


@pytest.fixture
def causes(tmp_path):
    def run(sent, moved=None, profile="etcs"):
        places = [place + (moved or {}).get(n, 0) for n, place in enumerate(PLACES)]
        site = write_site(tmp_path, [row for n, p in enumerate(places) for row in at(n, p, p + 3)])
        findings = check(sent, site=site, profile=profile).findings
        assert [f.row for f in findings] == list(range(1, len(findings) + 1))
        assert all(findings[f.caused_by - 1].caused_by is None for f in findings if f.caused_by)
        return [(f.rule, f.nid_bg) for f in findings if f.severity != "info" and not f.caused_by]

    return run


@pytest.mark.parametrize(
    "moved", [{2: 40}, {0: -25}, {5: 60}, {1: 30, 4: -45}, {1: 30, 3: 30}, {2: 500}], ids=str
)
def test_misplaced_groups(causes, moved):
    assert sorted(causes(telegrams(), moved)) == [("L10", n) for n in moved]


def test_a_length_error_between_two_groups_blames_neither(causes):
    assert causes(telegrams(), {3: 40, 4: 40, 5: 40}) == [("L03", 2)]


def test_another_mistake_is_not_hidden_by_a_misplaced_group(causes):
    found = causes(telegrams(to_2=hop(2, 400, 0), to_5=hop(5, 390)), {2: 40})
    assert sorted(found) == [("L03", 4), ("L04", 1), ("L10", 2)]


def test_a_profile_that_switches_the_symptoms_off_gets_no_cause(causes, tmp_path):
    (profile := tmp_path / "own.yaml").write_text(
        "extends: etcs\nrules: {L03: {enabled: false}}", "utf-8"
    )
    assert causes(telegrams(), {2: 40}, profile) == []


def test_a_wrong_n_total(causes):
    sent = telegrams()
    sent[5] = balise(2, 1, N_TOTAL=2)
    assert causes(sent, profile="zbms") == [("G02", 2)]


def test_an_unreadable_telegram_explains_the_missing_one_that_its_label_names(causes):
    sent = telegrams()
    sent[5] = Message(problems=(Problem("check_bits", "error", "wrong"),))
    assert causes(sent) == [("C01", None), ("G01", 2)]
    sent[5] = replace(sent[5], origin=Origin(labels={"NID_BG": "2"}))
    assert causes(sent) == [("C01", None)]
