import csv
import json

import pytest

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


@pytest.mark.parametrize(
    ("language", "texts"),
    [
        ("de", ["Nicht bestanden", "Der Inhalt von Paket 44.", "höchstens 1360 m", "Sprachmodell"]),
        ("fr", ["Non conforme", "au plus 1360 m", "11 erreurs, 0 avertissement,"]),
        ("it", ["Verbale di verifica", "frenatura imposta", "Bit di verifica: "]),
    ],
)
def test_the_protocol_in_another_language(zbms, tmp_path, language, texts):
    title = ("--site-name", "</style>Muster", "--stage", "2b", "--document-version", "1.3")
    run(zbms, STATION / "faulty", "--report", tmp_path / "p.html", "--language", language, *title)
    page = (tmp_path / "p.html").read_text(encoding="utf-8")
    assert all(text in page for text in (*texts, "&lt;/style&gt;Muster<", ">2b<", ">1.3<"))
    assert page.count("</style>") == 1 and "is too long" not in page


def test_symptoms_name_the_row_of_their_cause(zbms):
    rows = [
        json.loads(line)
        for line in run(zbms, STATION / "faulty", "--format", "json").stdout.splitlines()
    ]
    symptom = next(row for row in rows if row["rule"] == "Z13")
    cause = rows[symptom["caused_by"] - 1]
    assert (cause["rule"], cause["nid_bg"], cause["km"], cause["caused_by"]) == (
        "L10",
        151,
        "12.855",
        None,
    )


def test_older_outputs_stay_if_no_telegram_was_read(zbms, tmp_path):
    older = [tmp_path / "p.html", tmp_path / "f.csv"]
    for path in older:
        path.write_text("older", encoding="utf-8")
    outputs = ("--report", older[0], "--out", older[1], "--format", "csv")
    for words in (("check", "gone.csv"), ("diff", STATION / "design.yaml", "gone.csv")):
        result = zbms(*words, *outputs)
        assert result.exit_code == 1 and "no such file" in result.stdout
        assert [path.read_text(encoding="utf-8") for path in older] == ["older", "older"]
