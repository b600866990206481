import csv

import pytest

from tests.codec.commissioning.build import STATION, at, pair, write_site
from zbms_codec import InputError
from zbms_codec.commissioning import check

SPACING = "- {rule: Z03, nid_c: 452, nid_bg: 1, measured: 7 m, allowed: 2.3 to 6 m"
SIGNED = f"{SPACING}, reason: <Bridge joint>, author: A. Example, date: 2026-03-12}}"


@pytest.fixture
def checked(tmp_path):
    def run(text, spacing=7, name="accepted.yaml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        site = write_site(tmp_path, at(1, 0, spacing))
        return check(pair(), site=site, profile="zbms", accepted=tmp_path / name)

    return run


def test_an_accepted_finding_is_shown_but_does_not_count(checked):
    result = checked(SIGNED)
    (finding,) = (f for f in result.findings if f.severity != "info")
    assert (finding.severity, finding.accepted_by, result.ok) == ("error", "A. Example", True)
    assert "0 errors" in result.summary and "1 accepted deviation" in result.summary
    assert result.inputs[-1].role == "accepted deviations"
    assert "Accepted by A. Example, 2026-03-12:</b> &lt;Bridge joint&gt;" in result.html()


@pytest.mark.parametrize(
    ("spacing", "rules", "why"), [(7.1, ["Z03", "S06"], "have changed"), (3, ["S06"], "no such")]
)
def test_it_lapses_when_the_values_change(checked, spacing, rules, why):
    found = [f for f in checked(SIGNED, spacing).findings if f.severity != "info"]
    assert [f.rule for f in found] == rules and not found[0].accepted_by
    assert why in found[-1].message


@pytest.mark.parametrize(
    ("text", "error"),
    [
        (f"{SPACING}, author: me}}", r"\[1\].reason: missing"),
        (f"{SPACING}, reason: x, author: ' '}}", "author: empty"),
        (f"{SPACING}, reson: x}}", "did you mean reason"),
        ("- {rule: Z03, reason: x, author: me}", "one group or loop"),
        (SIGNED.replace("Z03", "Z3"), "'Z3' is not understood"),
    ],
)
def test_refused(checked, text, error):
    with pytest.raises(InputError, match=error):
        checked(text)


def test_a_table_needs_its_columns(checked):
    with pytest.raises(InputError, match="required column missing: author"):
        checked("rule;nid_c;nid_bg;reason\nZ03;452;1;x", name="a.csv")


def test_the_rows_of_a_check_are_filled_in_and_given_back(zbms, tmp_path):
    words = [
        "check",
        STATION / "readback.csv",
        "--site",
        STATION / "faulty" / "site.csv",
        "--profile",
        "zbms",
    ]
    rows = list(csv.DictReader(zbms(*words, "--format", "csv").stdout.splitlines()))
    with (tmp_path / "a.csv").open("w", encoding="cp1252", newline="") as file:
        writer = csv.DictWriter(file, rows[0], delimiter=";")
        writer.writeheader()
        signed = {"accepted_by": "Müller", "accepted_reason": "Provisorium"}
        writer.writerows(row if row["caused_by"] else row | signed for row in rows)
    result = zbms(*words, "--accepted", tmp_path / "a.csv")
    assert result.exit_code == 0 and "accepted by Müller: Provisorium" in result.stdout
    assert "passed with deviations" in result.stderr and "5 accepted deviations" in result.stderr
