"""Telegrams listed one to a row: plain lines, wrapped blocks, CSV files and sheets."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from zbms_codec.errors import InputError
from zbms_codec.files.tables import Row, Table, column_key, parse_csv
from zbms_codec.inputs import length_checks
from zbms_codec.inputs.interface import Found, Source, fault, skipped
from zbms_codec.inputs.named_values import Cell, from_cells, is_telegram_name
from zbms_codec.inputs.notation import Spelling, resembles, spell
from zbms_codec.inputs.prefixed_lines import Part, split_line
from zbms_codec.inputs.reading import ReadOptions
from zbms_codec.inputs.wrapped_lines import unwrap

_SHORTEST = 8  # characters; packet 255 behind a loop header, in base64
_SHORTEST_PACKET = 6  # hex digits of NID_PACKET, Q_DIR and L_PACKET
_FEWEST_BYTE_CELLS = 8  # a balise header and packet 255
_BYTE = re.compile(r"[{\[]?\s*(0[xX][0-9A-Fa-f]{1,2}|[0-9A-Fa-f]{2})\s*[}\]]?;?")
_REMARK = re.compile(r"(?:#|\s//).*")
_DIGITS = re.compile(r"[0-9A-Fa-f]+")
_TIME_OF_DAY = re.compile(r"(?<![\w:])\d\d?:\d\d:\d\d(?![\d:])")
_MILLISECONDS = re.compile(r"\d{3}\W")
_DRAWN = re.compile(r"[-=*~+: ]*")
_COUNTED = re.compile(r"[^#]*#\d++[^#]{16}")  # `read #12 A000...` has no remark
_NUMBERED = re.compile(r"^ *+#(?=\d++[ :])", re.MULTILINE)
_NUMBER = re.compile(r"[0-9]+")
_TIMESTAMP_LENGTH = len("2026-03-04 22:40:20.050")  # which is all hex digits and separators
_LONGEST_SERIAL = 24  # hex digits
_LONGEST_HASH = 64  # hex digits of SHA-256
_LONGEST_LABEL = 24  # in a telegram column, where no header says that it cannot be a label


class Line(NamedTuple):
    """A row, and the bits of those cells that are a whole telegram.

    `span` counts the lines that were joined. `beside` is other text in the telegram's own cell.
    `damaged` is the cell that was cut from a line of text, and is no whole telegram.
    """

    row: Row
    whole: dict[int, Spelling]
    span: int = 1
    beside: str = ""
    damaged: int | None = None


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
    """Lines that begin with `#1` are comments, unless the file has no other telegram."""
    is_empty = True
    for found in read_text(source.text, source.place, source.options):
        is_empty = False
        yield found
    if is_empty and _NUMBERED.search(source.text):
        yield from read_text(_NUMBERED.sub("", source.text), source.place, source.options)


def read_text(text: str, place: str, options: ReadOptions) -> Iterator[Found]:
    return read_table(parse_csv(text, place), options)


def read_table(table: Table, options: ReadOptions) -> Iterator[Found]:
    """Nothing for a table without any sign of a telegram. Below the titles, every row counts."""
    joined = list(unwrap(_tidy(table.rows), options))
    lines = [_examine(row, span, options) for row, span in joined]
    for index in range(next((i for i, line in enumerate(lines) if line.whole), 0)):
        if _is_title_with_number(lines[index]):
            lines[index] = Line(joined[index][0], {})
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


def _is_title_with_number(line: Line) -> bool:
    """Above the first telegram, short hex behind a word is a serial number or a date."""
    if line.damaged is None or _TIME_OF_DAY.search(line.row.cells[0]):
        return False
    return len(line.row.cells[line.damaged]) <= _LONGEST_SERIAL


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
    if line.beside:
        labels["prefix"] = line.beside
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
    if line.damaged is not None:
        return [line.damaged]
    damaged = [
        index
        for index, cell in enumerate(row.cells)
        if index not in line.whole
        and len(cell) > _LONGEST_LABEL
        and (index in layout.telegrams or len(cell) > _LONGEST_HASH or not line.whole)
        and resembles(cell)
        and not _TIME_OF_DAY.search(cell)
    ]
    longest = max(range(len(row.cells)), key=lambda index: len(row.cells[index]))
    return sorted([*line.whole, *damaged]) or [longest]


def _tidy(rows: list[Row]) -> list[Row]:
    """Without comments, drawn lines and remarks, and with what a comma cut apart joined again."""
    tidied = []
    for row in rows:
        cells = row.cells
        if cells[0].startswith(("// ", "```")) or _is_drawn_line(cells):
            continue
        if len(cells) > 1 and _is_one_time(cells[0], cells[1]):
            cells = [f"{cells[0]},{cells[1]}", *cells[2:]]
        if len(cells) > 1 and len(cells[0]) < 8 and all(map(_BYTE.fullmatch, cells)):
            cells = [" ".join(cells)]
        elif "#" in cells[-1] or " //" in cells[-1]:
            cells = [*cells[:-1], _without_remark(cells[-1], is_alone=len(cells) == 1)]
        tidied.append(row if cells is row.cells else Row(row.line, cells))
    return tidied


def _is_drawn_line(cells: list[str]) -> bool:
    return all(map(_DRAWN.fullmatch, cells)) and sum(map(len, cells)) > 3


def _is_one_time(seconds: str, fraction: str) -> bool:
    """As in `10:15:02,123 INFO`."""
    return bool(_MILLISECONDS.match(fraction) and _TIME_OF_DAY.fullmatch(seconds[-8:]))


def _without_remark(cell: str, *, is_alone: bool) -> str:
    """Beside other cells, `#` begins a remark only behind bits: it may be part of a label."""
    before = _REMARK.sub("", cell).strip()
    is_bits = resembles(before) and not _TIME_OF_DAY.search(before[-20:])
    return before if is_bits or (before and is_alone and not _COUNTED.match(cell)) else cell


def _examine(row: Row, span: int, options: ReadOptions) -> Line:
    """Find the cells that hold a telegram, alone or beside other text."""
    cells = row.cells
    if whole := _whole_cells(cells, options):
        return Line(row, whole, span)
    if len(cells) >= _FEWEST_BYTE_CELLS and all(map(_BYTE.fullmatch, cells[-_FEWEST_BYTE_CELLS:])):
        cells = [" ".join(cells)]  # a bus trace with a column for each byte
    if len(cells) == 1:
        parts = split_line(cells[0], options) if span == 1 else []
        return _from_parts(row.line, parts, options) if parts else Line(row, {}, span)
    for index, cell in enumerate(cells):
        parts = split_line(cell, options) if len(cell) > _SHORTEST else []
        if len(bits := [part for part in parts if part.is_bits]) == 1 and bits[0].spelling:
            row = Row(row.line, [*cells[:index], bits[0].text, *cells[index + 1 :]])
            beside = " ".join(part.text for part in parts if not part.is_bits)
            return Line(row, {index: bits[0].spelling}, beside=beside)
    return Line(row, {})


def _from_parts(number: int, parts: list[Part], options: ReadOptions) -> Line:
    """The text before a telegram is one cell. `--column` counts its words."""
    if options.get("column"):
        parts = [
            each
            for part in parts
            for each in ([part] if part.is_bits else map(Part, part.text.split()))
        ]
    whole = {index: part.spelling for index, part in enumerate(parts) if part.spelling}
    damaged = next((i for i, part in enumerate(parts) if part.is_bits and not whole), None)
    return Line(Row(number, [part.text for part in parts]), whole, damaged=damaged)


def _whole_cells(cells: list[str], options: ReadOptions) -> dict[int, Spelling]:
    shortest = _SHORTEST_PACKET if options.get("message") else _SHORTEST
    whole = {}
    for index, cell in enumerate(cells):
        spelling = spell(cell, options) if len(cell) >= shortest else None
        if spelling and length_checks.is_whole(spelling.bits, options):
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
    return (
        bool(line.whole)
        or line.damaged is not None
        or any(
            (index in filled and len(cell) >= fewest and _DIGITS.fullmatch(cell))
            or (len(cell) > _TIMESTAMP_LENGTH and resembles(cell))
            for index, cell in enumerate(line.row.cells)
        )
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
