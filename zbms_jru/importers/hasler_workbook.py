"""Hasler's workbook export: a record a row, with lines `NAME (bits): meaning [code]` in its cells.

Users split, filter and sort these workbooks, so columns are found by their titles, and every
sheet that has the titles is read.
"""

import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise, zip_longest
from typing import NamedTuple

from zbms_codec.files.tables import MAX_LINES, column_key
from zbms_codec.files.workbooks import NumberedCells, read_sheets
from zbms_codec.wording import counted
from zbms_jru.containers import Content, limits
from zbms_jru.containers.sources import ZIP_ERRORS, ZIP_MAGIC
from zbms_jru.editions.model import TIME_NAMES
from zbms_jru.importers.batches import FILE_START, OTHER_DATA, SourceText
from zbms_jru.importers.interface import Export, Options
from zbms_jru.importers.printed.entries import (
    BLOCK,
    NOTHING,
    Entries,
    Entry,
    Line,
    LineCache,
    code_line,
    noted_line,
    odd_line,
)
from zbms_jru.importers.printed.export import read_entries
from zbms_jru.importers.printed.row_times import DATE, TIME_OF_DAY, time_lines
from zbms_jru.importers.printed.values import WHOLE_NUMBER, read_value, whole_number
from zbms_jru.importers.printed.vendors import vendor
from zbms_jru.importers.text_files import BLANKS

NAME = "hasler_workbook"

# A record's key is its row plus this for each sheet before its own, so that the row can be read.
SHEET_STEP = 10_000_000
CELLS_WITH_LINES = ("header", "data", "radio", "packets")
_NEEDED = ("date", "time", "data", "radio", "packets")
_TITLE_ROWS = 200  # how far down the titles are looked for
_SIGNATURE = re.compile(rb"M_MODE ?\(\d\) ?:|NID_MESSAGE ?\(8\) ?:")
_VALUE = re.compile(
    r"([^\W\d][\w.]*+)(?:\[\w*+\])*+\s*+(?:\(([0-9]{1,5})\))?\s*+:\s*+(.*+)", re.DOTALL
)
_HEADING = re.compile(r"PACKET(?: RBC)?\s*+:.*|[A-Z_ ]++(?:\(\d++\))?:", re.DOTALL)
_CODE = re.compile(rf"\[\s*({WHOLE_NUMBER.pattern}|0[xX][0-9a-fA-F]++)\s*\]")
_LINE_END = re.compile(r"(?:_x000[Dd]_|\r)+\n?")
_DATE_AND_TIME = frozenset(TIME_NAMES[:-1])


def recognises(content: Content, options: Options) -> bool:
    """By a line of a header anywhere in the workbook's XML: far quicker than to open it."""
    if not content.head.startswith(ZIP_MAGIC):
        return False
    try:
        with zipfile.ZipFile(content.file) as book:
            parts = [each for each in book.infolist() if each.filename.startswith("xl/")]
            limits.check_expansion(content.size, sum(p.file_size for p in parts), content.place)
            return any(_has_header_line(book, part) for part in parts)
    except (*ZIP_ERRORS, OSError, RuntimeError, zlib.error):
        return False


def _has_header_line(book: zipfile.ZipFile, part: zipfile.ZipInfo) -> bool:
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return False
    with book.open(part) as file:
        return any(map(_SIGNATURE.search, iter(lambda: file.read(limits.MIB), b"")))


def read(content: Content, options: Options) -> Export:
    export = Export(container=NAME)
    export.remarks.append("times are taken as UTC; the workbook does not state its zone")
    rows: list[_Row] = []
    others: list[SourceText] = []
    for index, (name, cells) in enumerate(read_workbook(content)):
        _split(_Sheet(name, index * SHEET_STEP, cells), rows, others)
    sheets = list(dict.fromkeys(row.sheet for row in rows))
    for sheet in sheets:
        missing = [vendor(NAME).columns[key][0] for key in _NEEDED if key not in sheet.columns]
        if missing:
            export.warnings.append(f"sheet {sheet.name} has no column {', '.join(missing)}")
    entries = _entries(_in_order(_without_copies(rows, others, export), export), others)
    has_packets = all("packets" in sheet.columns for sheet in sheets)
    return read_entries(export, entries, options, has_all_packets=has_packets)


def read_workbook(content: Content) -> list[tuple[str, list[NumberedCells]]]:
    content.file.seek(0)
    return read_sheets(
        content.file.read(content.size),
        content.place,
        max_rows=MAX_LINES,
        max_cells=limits.MAX_WORKBOOK_CELLS,
        max_bytes=limits.MAX_WORKBOOK_BYTES,
    )


@cache
def column_keys() -> dict[str, str]:
    """For the `column_key` of each known title, its key in the vendor's file."""
    return {column_key(title): key for key, each in vendor(NAME).columns.items() for title in each}


def read_line(text: str) -> Line:
    """One line of a cell."""
    text = text.strip(BLANKS)
    if not text or _HEADING.fullmatch(text):
        return NOTHING
    if not (found := _VALUE.match(text)):
        return odd_line(text)
    own, bits, value = vendor(NAME), int(found[2] or 0), found[3]
    name = own.variable_name(found[1])
    code = _CODE.match(value, max(value.rfind("["), 0))
    if code is None or (name == "X_TEXT" and bits > 8):
        return read_value(own, name, value, bits=bits)
    return read_value(own, name, code[1], meaning=value[: code.start()].strip(), bits=bits)


@dataclass(eq=False)
class _Sheet:
    """`columns` has the place of each column that was found, by its key in the vendor's file."""

    name: str
    first_key: int
    rows: list[NumberedCells]

    def __post_init__(self) -> None:
        known = column_keys()
        self.columns: dict[str, int] = {}
        self.title_row, self.titles = 0, list[str]()
        for at, (number, cells) in enumerate(self.rows[:_TITLE_ROWS]):
            if any(known.get(column_key(cell)) == "header" for cell in cells):
                self.title_row, self.titles = number, cells
                self._find_columns(known, self.rows[at + 1 : at + _TITLE_ROWS])
                break

    def _find_columns(self, known: dict[str, str], below: Sequence[NumberedCells]) -> None:
        for place, title in enumerate(self.titles):
            key = known.get(column_key(title))
            if key == "data" and any(
                DATE.match(c) for _, row in below for c in row[place : place + 1]
            ):
                key = "date"  # its title in Italian
            if key:
                self.columns.setdefault(key, place)
        for key, form in (("date", DATE), ("time", TIME_OF_DAY)):
            places = (at for _, row in below for at, cell in enumerate(row) if form.match(cell))
            if key not in self.columns and (found := next(places, None)) is not None:
                self.columns[key] = found


class _Row(NamedTuple):
    sheet: _Sheet
    number: int
    cells: list[str]

    def cell(self, key: str) -> str:
        place = self.sheet.columns.get(key, len(self.cells))
        return self.cells[place].strip() if place < len(self.cells) else ""

    def source(self, gap_reason: str | None = None) -> SourceText:
        """The row as text: each cell behind its title, or below it if it has several lines."""
        titles = self.sheet.titles if self.number > self.sheet.title_row else []
        text = "\n".join(
            (f"{title}:\n{cell}" if "\n" in cell else f"{title}: {cell}") if title else cell
            for title, cell in zip_longest(titles, self.cells, fillvalue="")
            if cell
        )
        key = self.sheet.first_key + self.number
        return SourceText(key, self.number, text, self.sheet.name, None, gap_reason)


def _split(sheet: _Sheet, rows: list[_Row], others: list[SourceText]) -> None:
    """Add the sheet's rows of records to `rows`, and all else that it holds to `others`."""
    for number, cells in sheet.rows:
        row = _Row(sheet, number, cells)
        if not any(map(str.strip, cells)):
            continue
        if sheet.columns and number > sheet.title_row and cells != sheet.titles:
            rows.append(row)
        else:
            others.append(row.source(OTHER_DATA if rows else FILE_START))


def _without_copies(rows: list[_Row], others: list[SourceText], export: Export) -> list[_Row]:
    """A row that was copied with its number, as to a sheet of its own, is the same record."""
    unique: dict[object, _Row] = {}
    for row in rows:
        key = tuple(map(row.cell, ("number", "date", "time", "header")))
        if unique.setdefault(key if key[0] else id(row), row) is not row:
            others.append(row.source(OTHER_DATA))
    if copies := len(rows) - len(unique):
        export.remarks.append(f"{counted(copies, 'row')} repeat others and count once")
    return list(unique.values())


def _in_order(rows: list[_Row], export: Export) -> list[_Row]:
    """By their numbers, if each has its own: the rows may have been sorted by another column."""
    numbered = [(whole_number(row.cell("number")), row) for row in rows]
    by_number = {number: row for number, row in numbered if number is not None}
    stray = [row for number, row in numbered if number is None]
    if len(by_number) + len(stray) < len(rows) or any(row.cell("header") for row in stray):
        return rows
    numbers = sorted(by_number)
    if skipped := sum(after - before - 1 for before, after in pairwise(numbers)):
        export.remarks.append(
            f"the rows' numbers skip {skipped:,}: if rows were deleted, the analyses lack them"
        )
    if list(by_number) in (numbers, numbers[::-1]):
        return rows
    export.remarks.append("the rows were put in the order of their numbers")
    return [*map(by_number.__getitem__, numbers), *stray]


def _entries(rows: list[_Row], others: list[SourceText]) -> Entries:
    known = LineCache(read_line)

    def lines(row: _Row, key: str) -> Iterator[Line]:
        text = row.cell(key)
        if "\r" in text or "_x000" in text:
            text = _LINE_END.sub("\n", text)
        return map(known.__getitem__, text.split("\n"))

    for row in rows:
        data, radio = list(lines(row, "data")), list(lines(row, "radio"))
        # Should DATA repeat the start of the radio message, that is read once.
        opening = next((line for line in radio if line[0].variable), None)
        if opening and opening[0].variable == "NID_MESSAGE" and opening in data:
            data = data[: data.index(opening)]
        body = [*data, *radio, *lines(row, "packets")]
        yield Entry(row.source(), [*_header(row, list(lines(row, "header"))), BLOCK, *body])
    yield from map(Entry, others)


def _header(row: _Row, lines: list[Line]) -> list[Line]:
    """The lines of HEADER, and from the row's own columns what those do not state.

    A time in the header is the recorder's, whereas the zone of the columns is not known.
    """
    codes = {name.variable: value for name, value in lines}
    time = time_lines(row.cell("date"), row.cell("time"), vendor(NAME).unknown)
    if all(isinstance(codes.get(name), int) for name in _DATE_AND_TIME):
        added = time[len(_DATE_AND_TIME) :]
    else:
        added, lines = time, [line for line in lines if line[0].variable not in _DATE_AND_TIME]
    for name, key in (("NID_MESSAGE", "message"), ("L_MESSAGE", "length")):
        if (number := whole_number(row.cell(key))) is None or number < 0:
            continue
        if name not in codes:
            added = [*added, code_line(name, number)]
        elif key == "message" and codes[name] != number:
            added = [*added, noted_line("MESSAGE ID differs from NID_MESSAGE in HEADER")]
    return [*added, *lines]
