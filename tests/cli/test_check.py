import csv
import json

from tests.codec.commissioning.build import STATION


def run(zbms, folder, *more):
    return zbms(
        "check", folder / "readback.csv", "--site", folder / "site.csv", "--profile", "zbms", *more
    )


def test_clean_station(zbms):
    result = run(zbms, STATION)
    assert (result.exit_code, result.stdout) == (0, "")
    assert result.stderr.startswith("passed: 62 telegrams of 17 groups and 4 loops: 0 errors")


def test_findings_to_read_and_a_protocol(zbms, tmp_path):
    result = run(zbms, STATION / "faulty", "--report", tmp_path / "p.html")
    assert result.exit_code == 1
    assert "error   Z42 452/101 pig 0: restriction 1 is too long" in result.stdout
    assert "measured: 2000 m; allowed: at most 1360 m" in result.stdout
    assert "Balise check protocol" in (tmp_path / "p.html").read_text(encoding="utf-8")


def test_findings_as_rows(zbms):
    rows = list(
        csv.DictReader(run(zbms, STATION / "faulty", "--format", "csv").stdout.splitlines())
    )
    assert list(rows[0])[:6] == ["rule", "severity", "nid_c", "nid_bg", "message", "clause"]
    records = map(json.loads, run(zbms, STATION / "faulty", "--format", "json").stdout.splitlines())
    finding = next(each for each in records if each["rule"] == "Z03")
    assert finding.items() >= {"nid_c": 452, "nid_bg": 160, "measured": "2 m"}.items()


def test_standard_input_without_a_site_list(zbms):
    result = zbms("check", "-", stdin=(STATION / "readback.csv").read_bytes())
    assert result.exit_code == 0
    assert "not checked: needs a site list with the column position_m" in result.stdout
    assert result.stderr.startswith("incomplete")


def test_a_bad_input_does_not_stop_the_rest(zbms):
    result = zbms("check", "gone.csv", "gone.yaml", STATION / "readback.csv")
    assert result.exit_code == 1
    assert "C08 gone.csv: no such file" in result.stdout
    assert "C08 gone.yaml: no such file" in result.stdout
    assert "62 telegrams" in result.stderr


def test_unusable_site_list_and_profile(zbms):
    result = zbms("check", STATION / "readback.csv", "--site", STATION / "readback.csv")
    assert result.exit_code == 1 and "no header row" in result.stderr
    assert zbms("check", STATION / "readback.csv", "--profile", "sbb").exit_code == 2
