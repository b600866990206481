"""Aspects that are named by an LEU's masks, and aspects that a user's layout can read."""

from dataclasses import replace

import pytest

from tests.codec.commissioning.build import STATION, at, balise, packet, write_leu, write_site
from zbms_codec import Origin
from zbms_codec.commissioning import check, diff
from zbms_codec.commissioning.aspects import aspect_kind

HALT, CLEAR = (balise(1, 1, packet(44, NID_XUSER=number)) for number in (510, 511))


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("HALT (Gleis 2)", "stop"),
        ("Halt erwarten", "caution"),
        ("Fahrt + Warnung", "proceed"),
        ("Fahrt / Halt", ""),
        ("LEU-Stoerung", "default"),
        ("arret", "stop"),
        ("Haltestelle", ""),
        ("10xx", ""),
    ],
)
def test_names(name, kind):
    assert aspect_kind(name) == kind


def test_check_names_an_aspect_by_its_mask(tmp_path):
    design = write_leu(tmp_path, CLEAR.bits, {"0XXX": HALT.bits, "10XX": CLEAR.bits})
    site = write_site(tmp_path, at(1, 0, 3, stop_aspects="0XXX"))
    (error,) = (f for f in check([balise(), design], site=site).findings if f.severity == "error")
    assert (error.rule, error.aspect, error.message[-6:]) == ("G11", "default", "'10XX'")


def test_diff_finds_telegrams_under_each_others_mask(tmp_path):
    design = write_leu(tmp_path, HALT.bits, {"0XXX": HALT.bits, "10XX": CLEAR.bits})
    labels = ({"mask": "10XX"}, {"mask": "0XXX"}, {"aspect": "default"})
    read = zip((HALT, CLEAR, HALT), labels, strict=True)
    entries = diff(design, [replace(t, origin=Origin(labels=each)) for t, each in read]).entries
    assert [(e.aspect, e.status) for e in entries] == [
        ("0XXX", "changed"),
        ("10XX", "changed"),
        ("default", "identical"),
    ]
    assert diff(design, [CLEAR, HALT]).verdict == "passed"
    assert diff([CLEAR, HALT], design).verdict == "incomplete"


def test_a_users_layout_shows_that_a_default_permits_more(tmp_path):
    document = """---
labels: {{aspect: {}}}
header: {{M_VERSION: '2.0', N_PIG: 0, N_TOTAL: 0, M_DUP: 0, M_MCOUNT: 1, NID_C: 1, NID_BG: 1, Q_LINK: 1}}
packets: [{{packet: 44, Q_DIR: 1, NID_XUSER: 500, Q_WARNING: 1, V_WARNING: {} km/h}}]
"""  # noqa: E501
    design = tmp_path / "design.yaml"
    design.write_text(document.format("warning", 40) + document.format("default", 60), "utf-8")
    findings = check(design, layouts=STATION.parent / "examples" / "layouts.yaml").findings
    (error,) = (f for f in findings if f.severity == "error")
    assert (error.rule, error.measured, error.allowed) == ("G13", "60 km/h", "at most 40 km/h")
