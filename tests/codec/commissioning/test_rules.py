import csv
from dataclasses import replace
from pathlib import Path

import pytest

from tests.codec.commissioning import cases_etcs as etcs, cases_profiles as own
from tests.codec.commissioning.build import FAIL, PASS, WARN, at, hop, link, pair, write_site
from zbms_codec import Problem, encode
from zbms_codec.commissioning import check
from zbms_codec.commissioning.rules.outcomes import TESTS
from zbms_codec.railway.profiles import all_rules

CASES = [
    *etcs.TELEGRAM,
    *etcs.GROUP,
    *etcs.LINE,
    *etcs.ASPECTS,
    *own.PROFILES,
    *own.LAYOUT,
    *own.LINKING,
    *own.TARGETS,
    *own.LOOPS,
    *own.RESTRICTIONS,
    *own.DB,
]
CODING = {
    "check_bits": "C01",
    "control_bits": "C02",
    "alphabet": "C03",
    "off_synch": "C04",
    "aperiodicity": "C05",
    "under_sampling": "C06",
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.rule}-{case.status}")
def test_rule(case, tmp_path):
    case.verify(tmp_path)


def test_every_rule_has_a_test_a_passing_case_and_a_failing_case():
    assert set(TESTS) | {"S06"} == set(all_rules())  # which is about the findings of the others
    others = set(TESTS) - {*CODING.values(), "C07", "S06"}
    assert {case.rule for case in CASES if case.status == PASS} == others
    assert {case.rule for case in CASES if case.status in (FAIL, WARN)} == others


def coding(inputs):
    return {r.rule.id: r.status for r in check(inputs).rules if r.rule.id < "C08"}


def test_each_broken_coding_condition_fails_its_rule():
    path = Path(__file__).parents[2] / "data" / "shaping_faults.csv"
    with path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter=";"))
    seen = set()
    for row in rows:
        failed = {rule for rule, status in coding(row["shaped"]).items() if status == FAIL}
        assert CODING[row["broken_condition"]] in failed
        seen.add(row["broken_condition"])
    assert seen == set(CODING) - {"under_sampling"}


def test_under_sampling_fails_its_rule():
    problem = Problem("under_sampling", "error", "valid words at every second bit")
    assert coding(replace(pair()[0], problems=(problem,)))["C06"] == FAIL


def test_coding_passes_only_for_shaped_telegrams():
    shaped = encode(pair()[0])
    assert set(coding(shaped).values()) == {PASS}
    assert coding(~shaped)["C07"] == WARN
    assert set(coding(pair()).values()) == {"not checked"}


def test_one_wrong_distance_in_several_telegrams_is_one_finding(tmp_path):
    telegrams = pair(1, link(hop(2, 500), hop(3, 450))) + pair(2, link(hop(3, 450))) + pair(3)
    site = write_site(tmp_path, at(1, 0, 3) + at(2, 500, 503) + at(3, 900, 903))
    (finding,) = (f for f in check(telegrams, site=site).findings if f.rule == "L03")
    assert (finding.nid_bg, finding.measured) == (2, "450 m")
    assert finding.message.endswith("the same in 1 other telegram, of 452/1")


def test_a_guessed_code_page_is_named_where_it_touches_a_name(tmp_path):
    site, profile = tmp_path / "site.csv", tmp_path / "own.yaml"
    site.write_text("nid_c;nid_bg;n_pig;track;km\n452;1;0;Süd;1", encoding="cp1252")
    profile.write_text("title: Rhätische Bahn\nextends: etcs", encoding="cp1252")
    guessed = check(pair(), site=site, profile=profile)
    assert ["cp1252" in file.note for file in guessed.inputs] == [False, True, True]
    assert not any(file.note for file in check(pair(), site=site, encoding="cp1252").inputs)
