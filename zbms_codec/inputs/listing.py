"""Telegrams listed a row each: plain lines, wrapped blocks, CSV and sheets alike."""

from collections.abc import Iterator

from zbms_codec.errors import InputError
from zbms_codec.files.tables import Table
from zbms_codec.inputs import cells, columns, records
from zbms_codec.inputs.cells import Line
from zbms_codec.inputs.columns import Columns
from zbms_codec.inputs.found import Found, fault, remark
from zbms_codec.inputs.model import ReadOptions
from zbms_codec.inputs.notation import resembles, spell
from zbms_codec.inputs.wrapping import unwrap

_LONGEST_LABEL = 24  # in a telegram column, where no header says that it cannot be a label


def from_table(table: Table, options: ReadOptions) -> Iterator[Found]:
    """Nothing for a table without a trace of a telegram. Below the titles, every row counts."""
    lines = [cells.examine(*joined, options) for joined in unwrap(cells.tidy(table.rows), options)]
    layout = columns.find_columns(lines, options.get("column"))
    start = layout.start if layout.names else _below_titles(lines, layout.start, options)
    heading = ""
    for index in range(start, len(lines)):
        line = lines[index]
        if line.row.cells == layout.names:
            continue
        if _is_heading(lines, index, options):
            heading = line.row.cells[0].rstrip(": ")
            continue
        if index == start > 0 and _is_heading(lines, index - 1, options):
            heading = lines[index - 1].row.cells[0].rstrip(": ")
        found = _from_line(table.place, line, layout, heading, options)
        if index == start > 0 and not (layout.names or heading):
            found = remark(found, f"below {start} title line{'s' * (start > 1)}")
        heading = ""
        yield found


def _below_titles(lines: list[Line], first: int, options: ReadOptions) -> int:
    """Hex that is too short for a telegram is a bad line, not a title."""
    texts = (line.row.cells[0] if len(line.row.cells) == 1 else "" for line in lines[:first])
    return next((i for i, text in enumerate(texts) if _is_digits(text, options)), first)


def _is_digits(text: str, options: ReadOptions) -> bool:
    is_date = len(text) == 10 and text.count("-") == 2
    return not is_date and spell(text, options) is not None


def _is_heading(lines: list[Line], index: int, options: ReadOptions) -> bool:
    """A name on a line of its own: above a wrapped telegram, or ending in a colon."""
    line = lines[index]
    if line.whole or len(line.row.cells) > 1 or index + 1 == len(lines):
        return False
    text = line.row.cells[0]
    if resembles(text) or _is_digits(text, options):
        return False
    return lines[index + 1].span > 1 or (text.endswith(":") and bool(lines[index + 1].whole))


def _from_line(
    place: str, line: Line, layout: Columns, heading: str, options: ReadOptions
) -> Found:
    row = line.row
    chosen = _telegram_cells(line, layout, bool(options.get("column")))
    labels = {"name": heading} if heading else {}
    for index, cell in enumerate(row.cells):
        if cell and index not in chosen and not (layout.names and index in line.whole):
            labels[layout.name(index)] = cell
    if not chosen:
        where = " or ".join(layout.name(index) for index in layout.telegrams)
        if len(row.cells) == 1 and not resembles(row.cells[0]):
            cause = f"skipped: nothing under {where}"  # a section title or a footer
            return fault(place, row.line, cause, labels, code="skipped", severity="warning")
        return fault(place, row.line, f"no telegram under {where}", labels)
    fields = [records.Cell(layout.name(i), row.cells[i], line.whole.get(i)) for i in chosen]
    try:
        found = records.from_cells(place, row.line, fields, labels, options)
    except InputError as error:
        lines = f" (in {line.span} wrapped lines)" if line.span > 1 else ""
        return fault(place, row.line, error.cause + lines, labels)
    return remark(found, f"wrapped over {line.span} lines") if line.span > 1 else found


def _telegram_cells(line: Line, layout: Columns, forced: bool) -> list[int]:
    row = line.row
    if layout.names or forced:
        return [index for index in layout.telegrams if row.cell(index)]
    damaged = [
        index
        for index, cell in enumerate(row.cells)
        if index not in line.whole
        and len(cell) > _LONGEST_LABEL
        and (index in layout.telegrams or len(cell) > 2 * _LONGEST_LABEL + 16 or not line.whole)
        and resembles(cell)
    ]
    longest = max(range(len(row.cells)), key=lambda index: len(row.cells[index]))
    return sorted([*line.whole, *damaged]) or [longest]
