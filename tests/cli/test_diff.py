import json

from tests.codec.commissioning.build import STATION

DESIGN, FAULTY = STATION / "design.yaml", STATION / "faulty" / "readback.csv"


def test_identical(zbms):
    result = zbms("diff", "-", STATION / "readback.csv", stdin=zbms("encode", DESIGN).stdout)
    assert (result.exit_code, result.stdout) == (0, "")
    assert result.stderr.startswith("passed: 62 identical")


def test_differences_and_a_protocol(zbms, tmp_path):
    result = zbms(
        "diff", DESIGN, FAULTY, "--site", STATION / "site.csv", "--report", tmp_path / "p.html"
    )
    assert result.exit_code == 1
    assert "packet 65 V_TSR: 10 km/h -> 40 km/h" in result.stdout
    assert "4 changed, 2 missing, 0 unexpected, 1 unreadable" in result.stderr
    assert "Track 2" in (tmp_path / "p.html").read_text(encoding="utf-8")


def test_rows(zbms):
    rows = [
        json.loads(line)
        for line in zbms("diff", DESIGN, FAULTY, "--format", "json").stdout.splitlines()
    ]
    assert sum(row["status"] == "identical" for row in rows) == 56
    expected = {"nid_bg": 152, "aspect": "dark", "packet": 65, "design_raw": 2, "readback_raw": 8}
    assert next(row for row in rows if row["variable"] == "V_TSR").items() >= expected.items()


def test_standard_input_serves_one_side(zbms):
    assert zbms("diff", "-", "-").exit_code == 2
