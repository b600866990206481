"""The synthetic station, and the protocols written for it."""

import hashlib
import re
from xml.etree import ElementTree

import pytest

from tests.codec.commissioning.build import STATION, at, balise, pair, tsr, write_site
from zbms_codec import InputError, decode_all, encode
from zbms_codec.commissioning import check, diff
from zbms_codec.commissioning.checking import telegram_findings
from zbms_codec.encoding import build_file


def checked(folder):
    return check(folder / "readback.csv", site=folder / "site.csv", profile="zbms")


def diagrams(page):
    return [
        ElementTree.fromstring(svg)
        for svg in re.findall(r'<svg class="diagram".*?</svg>', page, re.S)
    ]


def test_the_station_is_clean_with_every_rule_checked():
    result = checked(STATION)
    assert (result.findings, result.verdict) == ((), "passed")


def test_the_read_back_is_the_design_in_another_shaping():
    design, readback = STATION / "design.yaml", STATION / "readback.csv"
    assert diff(design, readback).summary.startswith("58 identical, 0 changed, 0 missing")
    assert encode(next(build_file(design))).tobytes().hex().upper() not in readback.read_text(
        "utf-8"
    )


def test_the_planted_mistakes_are_found_by_the_rules_that_the_readme_names():
    table = re.findall(
        r"\.csv +(\d{3}) .*  +([A-Z]\d\d.*)", (STATION / "README.txt").read_text("utf-8")
    )
    planted = {(rule, int(group)) for group, rules in table for rule in rules.split(", ")}
    found = {(f.rule, f.nid_bg) for f in checked(STATION / "faulty").findings}
    assert len(table) == 11
    assert {rule for rule, _ in found} == {rule for rule, _ in planted}
    # An unreadable telegram has no identity; a lost revocation shows where its restriction is set.
    assert planted - found == {("C01", 141), ("Z42", 102)}


def test_without_a_site_list_the_verdict_is_incomplete():
    result = check(STATION / "readback.csv", profile="zbms")
    assert (result.ok, result.verdict) == (True, "incomplete")
    (finding,) = (f for f in result.findings if f.rule == "Z28")
    assert finding.severity == "info"
    assert "signal_m, target_m, danger_point_m" in finding.message


def test_no_telegrams_is_no_pass():
    with pytest.raises(InputError, match="no telegrams"):
        check([])


def test_one_telegram_alone():
    assert not any(map(telegram_findings, decode_all(STATION / "readback.csv")))
    assert [f.rule for f in telegram_findings(balise(1, 0, tsr(), tsr()))] == ["G06"]


def test_check_protocol():
    page = checked(STATION / "faulty").html()
    for name in ("readback.csv", "site.csv"):
        assert hashlib.sha256((STATION / "faulty" / name).read_bytes()).hexdigest() in page
    for text in ("<strong>Failed", "at most 1360 m", "Rules not run", "Author", "Checker"):
        assert text in page
    kinds = [each.get("class", "") for svg in diagrams(page) for each in svg.iter()]
    assert sum(kind.startswith("group") for kind in kinds) == 15
    assert (kinds.count("loop"), kinds.count("crossing")) == (4, 1)
    assert kinds.count("link") >= 26 and kinds.count("restriction") >= 4


def test_diff_protocol_has_a_diagram_even_without_a_site_list():
    page = diff(STATION / "design.yaml", STATION / "faulty" / "readback.csv").html()
    assert "packet 65 V_TSR" in page and "Checker" in page
    marked = [g for svg in diagrams(page) for g in svg.iter("g") if g.get("class") == "group error"]
    assert len(marked) == 6


def test_text_from_the_inputs_stays_text(tmp_path):
    site = write_site(tmp_path, at(1, 0, 3, track="<i>1", name="<b>&"))
    telegrams = [*pair(), balise(1, 2, aspect="<script>")]
    for page in (check(telegrams, site=site).html(), diff(telegrams, pair(), site=site).html()):
        assert "<script>" not in page and "&lt;script&gt;" in page
        texts = [each.text for each in diagrams(page)[0].iter("text")]
        assert "Track <i>1" in texts and "<b>&" in texts
