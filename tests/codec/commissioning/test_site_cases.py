"""Small sites as engineers write them, each with the findings that the RhB rules give."""

from pathlib import Path

import pytest

from zbms_codec.commissioning import check, diff

DATA = Path(__file__).parents[2] / "data" / "commissioning"


def checked(folder, telegrams="design.yaml", site="site.csv"):
    return check(DATA / folder / telegrams, site=DATA / folder / site, profile="zbms")


@pytest.mark.parametrize(
    ("files", "causes"),
    [
        ("stop-equals-proceed same.yaml", "error G11"),
        ("stop-equals-proceed no_default.yaml", "error G12"),
        ("stop-equals-proceed no_packet_44.yaml", "error Z22"),
        ("ignored-column design.yaml fahrtrichtung.csv", "error Z02, warning Z05"),
        ("ignored-column design.yaml fahrrichtung.csv", "error Z02, warning Z05"),
        ("kilometre-jump", "error Z13"),
        ("kilometre-jump design.yaml with_jump_row.csv", ""),
        ("junction", ""),
        ("junction two_lines.yaml two_lines.csv", ""),
        ("two-crossings design.yaml both.csv", ""),
        ("two-crossings design.yaml first_only.csv", "error Z44"),
        ("trailable-points", ""),
        ("buffer-stop", "warning Z15, warning Z28"),
        ("normal-target", "warning Z15"),
        ("should-is-error", "warning Z34, warning Z36"),
        ("magnet-behind", ""),
        ("rhb-words", ""),
        ("one-cause", "error L10"),
    ],
)
def test_findings(files, causes):
    found = [
        f for f in checked(*files.split()).findings if f.severity != "info" and not f.caused_by
    ]
    assert ", ".join(f"{f.severity} {f.rule}" for f in found) == causes


def status(result, rule):
    return next(each.status for each in result.rules if each.rule.id == rule)


def test_a_link_is_decided_across_a_jump_and_left_open_across_an_unstated_junction():
    assert status(checked("kilometre-jump", site="with_jump_row.csv"), "Z13") == "passed"
    assert status(checked("junction"), "Z13") == "not checked"


def test_a_misplaced_group_is_one_finding_with_its_symptoms_beneath():
    result = checked("one-cause")
    cause, *symptoms = (f for f in result.findings if f.severity == "error")
    assert (cause.nid_bg, cause.measured, cause.allowed) == (11, "km 1.255", "km 1.300")
    assert "45 m below where its 4 links put it" in cause.message
    assert [(f.caused_by, f.measured) for f in symptoms] == [(cause.row, "300 m")] * 8
    assert "1 error, 0 warnings" in result.summary and "8 symptoms" in result.summary
    assert result.html().count('class="group error"') == 1


def test_a_design_is_no_read_back(tmp_path):
    design = DATA / "diff-with-itself" / "design.yaml"
    (other := tmp_path / "newer.yaml").write_bytes(design.read_bytes() + b"\n")
    for second, why in ((design, "the same file as the design"), (other, "is a design")):
        result = diff(design, second)
        assert result.verdict == "incomplete" and why in result.warnings[0]
        assert why in result.html()
