"""Telegrams listed one to a row: plain lines, wrapped blocks, CSV files and sheets."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from zbms_codec.errors import InputError
from zbms_codec.files.tables import Row, Table, column_key, parse_csv
from zbms_codec.inputs import length_checks
from zbms_codec.inputs.formats.interface import Found, Source, fault, skipped
from zbms_codec.inputs.named_values import Cell, from_cells, is_telegram_name
from zbms_codec.inputs.notation import Spelling, resembles, spell
from zbms_codec.inputs.reading import ReadOptions
from zbms_codec.inputs.wrapped_lines import unwrap

_SHORTEST = 8  # characters; packet 255 behind a loop header, in base64
_MOST_WORDS = 8
_BYTE = re.compile(r"[{\[]?\s*(0[xX][0-9A-Fa-f]{1,2}|[0-9A-Fa-f]{2})\s*[}\]]?;?")
_REMARK = re.compile(r"(?:#|\s//).*")
_DIGITS = re.compile(r"[0-9A-Fa-f]+")
_NUMBER = re.compile(r"[0-9]+")
_TIME = len("2026-03-04 22:40:20.050")  # which is all hex digits and separators
_LONGEST_LABEL = 24  # in a telegram column, where no header says that it cannot be a label


class Line(NamedTuple):
    """A row, the bits of those cells that are a whole telegram, and the lines it took."""

    row: Row
    whole: dict[int, Spelling]
    span: int = 1


class Columns(NamedTuple):
    """`start` is the first line below the titles. Without a header, `names` is empty."""

    names: list[str]
    telegrams: list[int]
    start: int

    def name(self, index: int) -> str:
        name = self.names[index] if index < len(self.names) else ""
        return name if name and self.names.index(name) == index else f"column {index + 1}"


def recognises(source: Source) -> bool:
    return True


def read(source: Source) -> Iterator[Found]:
    return read_text(source.text, source.place, source.options)


def read_text(text: str, place: str, options: ReadOptions) -> Iterator[Found]:
    return read_table(parse_csv(text, place), options)


def read_table(table: Table, options: ReadOptions) -> Iterator[Found]:
    """Nothing for a table without a trace of a telegram. Below the titles, every row counts."""
    lines = [examine(*joined, options) for joined in unwrap(_tidy(table.rows), options)]
    layout = _find_columns(lines, options.get("column"))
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
            found = found.noting(f"below {start} title line{'s' * (start > 1)}")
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
            return skipped(place, row.line, f"nothing under {where}", labels)  # a title or footer
        return fault(place, row.line, f"no telegram under {where}", labels)
    fields = [Cell(layout.name(i), row.cells[i], line.whole.get(i)) for i in chosen]
    try:
        found = from_cells(place, row.line, fields, labels, options)
    except InputError as error:
        lines = f" (in {line.span} wrapped lines)" if line.span > 1 else ""
        return fault(place, row.line, error.cause + lines, labels)
    return found.noting(f"wrapped over {line.span} lines") if line.span > 1 else found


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


def _tidy(rows: list[Row]) -> list[Row]:
    """Without remarks after the bits, and with a list of bytes as one cell."""
    tidied = []
    for row in rows:
        cells = row.cells
        if cells[0].startswith(("// ", "```")):  # a comment, or the fence around pasted text
            continue
        if len(cells) > 1 and len(cells[0]) < 8 and all(map(_BYTE.fullmatch, cells)):
            row = Row(row.line, [" ".join(cells)])
        elif "#" in cells[-1] or " //" in cells[-1]:
            before = _REMARK.sub("", cells[-1]).strip()
            if resembles(before) or (before and len(cells) == 1):
                row = Row(row.line, [*cells[:-1], before])
        tidied.append(row)
    return tidied


def examine(row: Row, span: int, options: ReadOptions) -> Line:
    """Find the cells that hold a telegram. `name: bits` and `name bits` are two cells."""
    whole = _whole_cells(row.cells, options)
    if not whole and len(row.cells) == 1 and not spell(row.cells[0], options):
        text = row.cells[0]
        splits = [text.replace(" = ", " ").split(), text.split(maxsplit=1)]
        splits += [[part.strip() for part in text.split(sign, 1)] for sign in (": ", "=", ":")]
        for cells in splits:
            if 1 < len(cells) <= _MOST_WORDS and (found := _whole_cells(cells, options)):
                return Line(Row(row.line, [cell.rstrip(":") for cell in cells]), found)
    return Line(row, whole, span)


def _whole_cells(cells: list[str], options: ReadOptions) -> dict[int, Spelling]:
    message = options.get("message", False)
    whole = {}
    for index, cell in enumerate(cells):
        if len(cell) >= _SHORTEST - 2 * message and (spelling := spell(cell, options)):
            bits = spelling.bits
            stream = options.get("stream") and len(bits) >= length_checks.MIN_STREAM_BITS
            if stream or length_checks.is_whole(bits, message=message):
                whole[index] = spelling
    return whole


def _find_columns(lines: list[Line], wanted: str | None) -> Columns:
    """Columns are known by what they hold; names decide only where that is all damaged."""
    filled = {index for line in lines for index in line.whole}
    first = next((i for i, line in enumerate(lines) if _holds_bits(line, filled)), len(lines))
    while 0 < first < len(lines) and _is_sibling(lines[first - 1].row, lines[first].row):
        first -= 1
    at = _find_header([line.row for line in lines[:first]], filled, wanted)
    names = [] if at is None else lines[at].row.cells
    start = first if at is None else at + 1
    if wanted:
        return Columns(names, [_index(names, wanted)], start)
    named = {index for index, name in enumerate(names) if is_telegram_name(name)}
    damaged = {i for i in named - filled if any(resembles(x.row.cell(i)) for x in lines[start:])}
    return Columns(names, sorted(filled | damaged or named), start)


def _holds_bits(line: Line, filled: set[int]) -> bool:
    """Or is meant to: a damaged first telegram must not pass for a title."""
    fewest = 6 if len(line.row.cells) > 1 else 10  # alone on its line, 20260304 may be a date
    return bool(line.whole) or any(
        (index in filled and len(cell) >= fewest and _DIGITS.fullmatch(cell))
        or (len(cell) > _TIME and resembles(cell))
        for index, cell in enumerate(line.row.cells)
    )


def _is_sibling(row: Row, below: Row) -> bool:
    """`BG1` above `BG2` is a row whose telegram is bad or missing, not a title or header."""
    if len(below.cells) < 2 or not _NUMBER.search(name := below.cells[0]):
        return False
    own = row.cells[0] if len(row.cells) > 1 else row.cells[0].partition(": ")[0]
    return _NUMBER.sub("0", own) == _NUMBER.sub("0", name)


def _find_header(rows: list[Row], filled: set[int], wanted: str | None) -> int | None:
    """Of the rows above the first telegram, the one most like a header."""

    def is_known(cell: str) -> bool:
        if wanted and not wanted.isdecimal():
            return column_key(cell) == column_key(wanted)
        return is_telegram_name(cell)

    def likeness(index: int) -> tuple[bool, bool, bool, int]:
        cells = rows[index].cells
        return (
            bool(filled) and len(cells) > 1 and all(map(rows[index].cell, filled)),
            any(map(is_known, cells)),
            not any(character.isdigit() for cell in cells for character in cell),
            index,
        )

    covers, named, _, index = max(map(likeness, range(len(rows))), default=(False,) * 4)
    return index if covers or named else None


def _index(names: list[str], wanted: str) -> int:
    keys = [column_key(name) for name in names]
    if column_key(wanted) in keys:
        return keys.index(column_key(wanted))
    if wanted.isdecimal() and len(wanted) < 6 and int(wanted) > 0:
        return int(wanted) - 1
    has = f"the columns are {', '.join(filter(None, names))}" if names else "no header names it"
    raise InputError(f"no column {wanted!r}: {has}")
