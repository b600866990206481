import json
from datetime import datetime
from zoneinfo import ZoneInfo

from openpyxl import load_workbook

from zbms_cli.output.tables import write_table

COLUMNS = ["text", "number", "time"]
TIME = datetime(2026, 3, 4, 22, 40, 20, 50000)
ROWS = [("=1+1", -5, TIME), ("\x1b[2J", 2**63 + 1, TIME.replace(tzinfo=ZoneInfo("Europe/Zurich")))]


def test_csv(capsys):
    write_table(COLUMNS, [*ROWS, ("-2.5 m", None, None), ("-1+cmd", 0.5, None)], "csv")
    assert capsys.readouterr().out.splitlines() == [
        "text,number,time",
        "'=1+1,-5,2026-03-04T22:40:20.050Z",
        "\\x1b[2J,9223372036854775809,2026-03-04T22:40:20.050+01:00",
        "-2.5 m,,",
        "'-1+cmd,0.5,",
    ]


def test_json_keeps_columns_of_one_name(capsys):
    write_table(["a", "a", "raw"], [(1, float("nan"), b"\x01\xff")], "json")
    assert json.loads(capsys.readouterr().out) == {"a": 1, "a_1": None, "raw": "01FF"}


def test_table_aligns_and_cuts_nothing(capsys):
    write_table(["name", "n"], [("x" * 300, 5), ("é", 100)], "table")
    lines = capsys.readouterr().out.splitlines()
    assert lines[2:] == ["x" * 300 + "    5", "é" + " " * 301 + "100"]


def test_workbook_has_no_formula_and_loses_no_digit(tmp_path):
    write_table(COLUMNS, ROWS, "xlsx", tmp_path / "out.xlsx")
    sheet = load_workbook(tmp_path / "out.xlsx").active
    assert (sheet["A2"].value, sheet["A2"].data_type) == ("=1+1", "s")
    assert (sheet["B2"].value, sheet["B3"].value) == (-5, "9223372036854775809")
