"""The synthetic station, and the protocols written for it."""

import hashlib
import re
from xml.etree import ElementTree

import pytest

from tests.codec.commissioning.build import STATION, at, balise, pair, tsr, write_site
from zbms_codec import InputError, decode_all, encode
from zbms_codec.commissioning import check, diff, read_site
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
    assert diff(design, readback).summary.startswith("62 identical, 0 changed, 0 missing")
    assert encode(next(build_file(design))).tobytes().hex().upper() not in readback.read_text(
        "utf-8"
    )


def test_each_planted_mistake_gives_the_one_finding_that_the_readme_names():
    readme = (STATION / "README.txt").read_text("utf-8")
    planted = re.findall(r"\.csv +(\d{3}) .*?  +([A-Z]\d\d)(?: +(.*))?", readme)
    findings = checked(STATION / "faulty").findings
    found = [
        (
            str(cause.nid_bg or 141),
            cause.rule,
            ", ".join(dict.fromkeys(f.rule for f in findings if f.caused_by == cause.row)),
        )
        for cause in findings  # the unreadable telegram of 141 has no identity
        if cause.caused_by is None
    ]
    assert len(planted) == 11 and sorted(found) == sorted(planted)


def test_the_station_has_a_branch_line_and_a_kilometre_jump():
    site = read_site(STATION / "site.csv")
    last = site.groups[452, 160]
    assert (site.lines, str(last.kilometre())) == (("Stammlinie", "Zweiglinie"), "13.950")
    assert [link.surveyed_m for link in last.links] == [390, 300]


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
    for text in ("<strong>Failed", "at most 1360 m", "Not checked", "Author", "Checker"):
        assert text in page
    kinds = [each.get("class", "") for svg in diagrams(page) for each in svg.iter()]
    assert sum(kind.startswith("group") for kind in kinds) == 17
    assert (kinds.count("group error"), kinds.count("junction")) == (9, 3)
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


@pytest.mark.parametrize(
    ("pattern", "replacement", "cause"),
    [
        (r"452;121;.*\n", "", ("S03", 121)),
        (r"452;101;.*\n", "", ("S03", 101)),
        (r"11'350", "11'35O", ("S01", None)),
        (r".*13,700 = 13,750.*\n", "", ("L03", 152)),
    ],
)
def test_a_missing_or_unreadable_row_is_one_finding(tmp_path, pattern, replacement, cause):
    text = re.sub(pattern, replacement, (STATION / "site.csv").read_text("utf-8"))
    (tmp_path / "site.csv").write_text(text, encoding="utf-8")
    findings = check(STATION / "readback.csv", site=tmp_path / "site.csv", profile="zbms").findings
    faults = [f for f in findings if f.severity != "info"]
    assert [(f.rule, f.nid_bg) for f in faults if not f.caused_by] == [cause] and len(faults) > 1
