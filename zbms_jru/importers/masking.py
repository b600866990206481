"""The source text of an exported record without anything that could name its driver."""

from collections.abc import Callable

from zbms_codec.files.tables import column_key
from zbms_jru.importers import alstom_text, ansaldo_csv, hasler_workbook
from zbms_jru.importers.identities import WITHHELD
from zbms_jru.importers.printed.entries import MILLISECONDS, Form, Line
from zbms_jru.importers.printed.row_times import DATE, TIME_OF_DAY
from zbms_jru.importers.printed.values import DRIVER
from zbms_jru.importers.printed.vendors import vendor


def masked(container: str, text: str) -> str:
    """Keeps the lines of known variables and the structure. Every other value is withheld.

    The number of lines stays the same. The text of another `container` is returned as it is.
    """
    mask = _MASKS.get(container)
    return "\n".join(map(mask, text.split("\n"))) if mask else text


def _is_known(container: str, line: Line) -> bool:
    name = line[0]
    if name.form in (Form.BLOCK, Form.NOTHING):
        return True
    variables = vendor(container).variables
    is_part = any(each.parts for each in variables.get(name.variable.rstrip("12"), ()))
    known = is_part or name.variable in variables or name.variable == MILLISECONDS
    return known and name.variable != DRIVER and name.form is not Form.UNREADABLE


def _without_value(text: str, line: Line) -> str:
    """A line of no known form has no name to keep."""
    start = len(text) - len(text.lstrip())
    if line[0].form is not Form.ODD:
        start = min(at for mark in ":=" if (at := text.find(mark)) >= 0) + 1
        start += text[start : start + 1] == " "
    return text[:start] + WITHHELD


def _alstom(text: str) -> str:
    line = alstom_text.read_line(text)
    return text if _is_known(alstom_text.NAME, line) else _without_value(text, line)


def _hasler(text: str) -> str:
    """A row's text has `title: cell` for each cell of one line."""
    title, colon, cell = text.partition(": ")
    column = hasler_workbook.column_keys().get(column_key(title))
    if column and column not in hasler_workbook.CELLS_WITH_LINES:
        return text
    if column and hasler_workbook.read_line(cell)[0].form is not Form.ODD:
        return title + colon + _hasler(cell)
    line = hasler_workbook.read_line(text)
    if _is_known(hasler_workbook.NAME, line) or DATE.match(cell) or TIME_OF_DAY.match(cell):
        return text
    return _without_value(text, line)


def _ansaldo(text: str) -> str:
    if (delimiter := ansaldo_csv.delimiter_of(text)) is None:
        return text and WITHHELD
    cells = ansaldo_csv.cells_of(text, delimiter)
    for at, cell in enumerate(cells):
        if at in ansaldo_csv.UNKNOWN_CELLS:
            cells[at] = cell and WITHHELD
        elif at >= ansaldo_csv.BODY:
            line = ansaldo_csv.read_cell(cell)
            cells[at] = cell if _is_known(ansaldo_csv.NAME, line) else _without_value(cell, line)
    return delimiter.join(f'"{cell}"' if delimiter in cell else cell for cell in cells)


_MASKS: dict[str, Callable[[str], str]] = {
    alstom_text.NAME: _alstom,
    hasler_workbook.NAME: _hasler,
    ansaldo_csv.NAME: _ansaldo,
}
