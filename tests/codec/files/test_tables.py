import io
import zipfile

import pytest
from openpyxl import Workbook

from tests.codec.inputs.samples import LONG, SHORT, readings
from zbms_codec.errors import InputError
from zbms_codec.files import tables, workbooks
from zbms_codec.files.tables import parse_csv, parse_workbook


def workbook(**sheets):
    book = Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_titles_comments_and_blank_rows(delimiter):
    text = 'Site list\n\n# a "note\nNid bg@km\n@\n 7 @"1,5"@@\nNid bg@km\n8\n'
    header, rows = parse_csv(text.replace("@", delimiter), "f").below(["NID_BG"])
    assert header == (4, ["Nid bg", "km"])
    assert rows == [(6, ["7", "1,5"]), (8, ["8"])]


def test_sep_line():
    assert parse_csv("sep=:\na:b,c\n", "f").rows == [(2, ["a", "b,c"])]


def test_decimal_commas_are_no_delimiter():
    assert parse_csv("a;1,5\nb;2,5\n", "f").rows[1] == (2, ["b", "2,5"])


def test_a_column_of_row_numbers_is_no_comment():
    assert [row.cells[0] for row in parse_csv("#;a\n#1;b\n# c;d\n", "f").rows] == ["#", "#1"]


@pytest.mark.parametrize("error", ["#REF!", "#N/A", "#NV", "#DIV/0!", "#NAME?", "#BEZUG!"])
def test_a_spreadsheet_error_is_no_comment(error):
    assert parse_csv(f"{error};7\n", "f").rows == [(1, [error, "7"])]
    assert parse_workbook(workbook(A=[[error, 7]]), "f")[0].rows == [(1, [error, "7"])]


def test_a_cell_may_span_lines_but_a_stray_quote_swallows_nothing():
    rows = parse_csv('1;"a\nb"\n2;"c\n3;d\n', "f").rows
    assert rows == [(1, ["1", "a\nb"]), (3, ["2", "c"]), (4, ["3", "d"])]


def test_sheets_and_numbers():
    data = workbook(A=[["x"], [], [12.0, 0.1 + 0.2, None, 9.0020045e53]], B=[[], [" y "]])
    assert parse_workbook(data, "f") == [
        ("f[A]", [(1, ["x"]), (3, ["12", "0.3", "", "9.00200e+53"])]),
        ("f[B]", [(2, ["y"])]),
    ]


def test_telegrams_on_several_sheets():
    data = workbook(
        Cover=[["Project", "North"]],
        East=[["Balises"], ["Name", "Bits"], ["E1", LONG.shaped_hex], ["E2", 9.002e53]],
        West=[[SHORT.user_hex]],
    )
    first, rounded, last = readings(data)
    assert (str(first.origin), first.origin.labels) == ("[East]:3", {"Name": "E1"})
    assert (first.user_bits, last.user_bits) == (LONG.user, SHORT.user)
    assert "format it as text" in rounded.problems[0].message
    assert len(readings(data, column="bits")) == 2


@pytest.mark.parametrize(
    ("module", "limit"),
    [(workbooks, "MAX_UNPACKED_BYTES"), (tables, "MAX_CELLS"), (tables, "MAX_LINES")],
)
def test_workbook_limits(monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(InputError, match="more than the limit"):
        parse_workbook(workbook(A=[[1], [2], [3]]), "f")


def test_what_is_no_workbook():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("a.tgm", "")
    for data, cause in [
        (stream.getvalue(), "unpack it"),
        (workbook(A=[[1]])[:-99], "not a readable"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "save it as"),
    ]:
        with pytest.raises(InputError, match=cause):
            parse_workbook(data, "f")


def test_a_formula_without_a_saved_value_is_no_empty_cell():
    book, file = Workbook(), io.BytesIO()
    book.active.append(["a", "=11350-1", None, 5])
    book.save(file)
    ((row,),) = (table.rows for table in parse_workbook(file.getvalue(), "f"))
    assert row.cells == ["a", "=11350-1 (a formula without a saved value)", "", "5"]
    assert [workbooks.is_unsaved_formula(cell) for cell in row.cells] == [False, True, False, False]


def test_ragged_rows_are_not_split_at_their_decimal_commas():
    rows = parse_csv("a;b;c;d\n1;2,5\n3;4,5;x\n6,5;;;;\n7,5;;;;;8\n", "f").rows
    assert [row.cells for row in rows[1:3]] == [["1", "2,5"], ["3", "4,5", "x"]]
