"""The rows of a table under their headings, each with its time and its source text."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from itertools import pairwise, zip_longest

from zbms_codec.errors import InputError
from zbms_codec.files.tables import Row, Table, column_key, parse_csv, parse_workbook
from zbms_codec.files.text import decode_text
from zbms_codec.files.workbooks import is_workbook
from zbms_codec.wording import spelling_hint
from zbms_jru.importers import times
from zbms_jru.importers.batches import FILE_START, NOT_UNDERSTOOD, OTHER_DATA
from zbms_jru.importers.notes import Place
from zbms_jru.importers.signal_table.mapping import BRAKES, TableMapping, word
from zbms_jru.importers.times import CellError

HEADING_ROWS = 200  # how far down the headings are looked for, below titles and notes
_NOT_STATED = ("-", "–", "--", "---", "n/a", "#n/a", "#nv")
_WHOLE_NUMBERS = ("vehicle", "train_number", "mode", "level", "nid_c", "group", *BRAKES)
_WITH_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:[ '’.,][0-9]{3})+")
_WITH_ZEROS = re.compile(r"([0-9]+)(?:[.,]0+)?")


@dataclass(slots=True)
class TableRow:
    """`cells` has each mapped signal as the mapping translates it; empty if it is not stated.

    A row that gives no record has a `gap_reason`. `number` counts the rows through all sheets.
    """

    number: int
    place: Place
    text: str
    cells: dict[str, str] = field(default_factory=dict)
    events: list[str] = field(default_factory=list)
    time: datetime | None = None
    gap_reason: str | None = None
    faults: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Sheet:
    """`lines` is the text of a CSV file. A workbook has none, and a `name`."""

    table: Table
    name: str | None
    lines: Sequence[str] | None

    def pieces(self) -> Iterator[tuple[int, str, Row | None]]:
        """Every line that is not blank: its number, its text, and its cells unless a comment."""
        if self.lines is None:
            yield from ((row.line, "\t".join(row.cells), row) for row in self.table.rows)
            return
        rows, line = {row.line: row for row in self.table.rows}, 1
        while line <= len(self.lines):
            row = rows.get(line)
            span = 1 + sum(cell.count("\n") for cell in row.cells) if row else 1
            text = "\n".join(self.lines[line - 1 : line - 1 + span])
            if text.strip(" \t;,|"):
                yield line, text, row
            line += span


def sheets(data: bytes, place: str, encoding: str | None) -> list[Sheet]:
    if is_workbook(data):
        tables = parse_workbook(data, place)
        return [Sheet(table, table.place[len(place) + 1 : -1], None) for table in tables]
    text = decode_text(data, place, encoding)
    return [Sheet(parse_csv(text, place), None, text.split("\n"))]


def heading_row(sheet: Sheet, mapping: TableMapping) -> Row | None:
    """The row that has most of the mapping's headings, if it has the time or half of them."""
    wanted = {column_key(name) for name in mapping.columns}

    def found(row: Row) -> set[str]:
        return wanted & set(map(column_key, row.cells))

    row = max(sheet.table.rows[:HEADING_ROWS], key=lambda row: len(found(row)), default=None)
    has_time = row and column_key(mapping.signals["time"].column or "") in found(row)
    return row if row and (has_time or 2 * len(found(row)) >= len(wanted)) else None


def unused_headings(headings: Row, mapping: TableMapping) -> list[str]:
    known = {column_key(name) for name in (*mapping.columns, *mapping.ignored)}
    return [cell for cell in headings.cells if cell and column_key(cell) not in known]


def read_rows(sheet: Sheet, headings: Row | None, mapping: TableMapping) -> Iterator[TableRow]:
    """A sheet without `headings` is kept as text. The rows' `number` is left for the caller."""
    where = _columns(headings, mapping, sheet.table.place) if headings else {}
    begun = False
    for line, text, row in sheet.pieces():
        each = TableRow(0, Place(line, sheet.name), text)
        if not row or not headings or line <= headings.line or row.cells == headings.cells:
            each.gap_reason = OTHER_DATA if begun else FILE_START
        elif not begun and line == headings.line + 1 and not any(map(str.isdigit, text)):
            each.gap_reason = FILE_START  # a row of units
        else:
            begun = True
            if sheet.lines is None:
                pairs = zip_longest(headings.cells, row.cells, fillvalue="")
                each.text = "\n".join(f"{heading}: {cell}" for heading, cell in pairs if cell)
            _fill(each, row, where, mapping, len(headings.cells))
        yield each


def _columns(headings: Row, mapping: TableMapping, place: str) -> dict[str, int]:
    line, where = f"line {headings.line}", {}
    for name in mapping.columns:
        exact = [k for k, cell in enumerate(headings.cells) if cell == name]
        alike = [k for k, cell in enumerate(headings.cells) if column_key(cell) == column_key(name)]
        found = exact or alike
        if len(found) > 1:
            raise InputError(f"{line}: {len(found)} columns have the heading {name!r}", place)
        if not found:
            hint = spelling_hint(name, headings.cells)
            raise InputError(f"{line}: no column {name!r}{hint}, which {mapping.file} names", place)
        where[name] = found[0]
    return where


def _fill(
    each: TableRow, row: Row, where: Mapping[str, int], mapping: TableMapping, width: int
) -> None:
    for name, signal in mapping.signals.items():
        cell = row.cell(where[signal.column]) if signal.column else signal.value
        if name in _WHOLE_NUMBERS and not (cell.isascii() and cell.isalnum()):
            cell = _whole_number(cell, thousands=name in ("vehicle", "train_number"))
        if signal.values:
            cell = signal.values.get(word(cell), cell)
        each.cells[name] = "" if len(cell) < 5 and cell.lower() in _NOT_STATED else cell
    each.events = [text for name in mapping.event_columns if (text := row.cell(where[name]))]
    try:
        if len(row.cells) > width:
            raise CellError("more cells than headings, so the columns cannot be told apart")
        each.time = _time(each.cells, mapping)
    except CellError as error:
        each.gap_reason = NOT_UNDERSTOOD
        each.faults.append(str(error))


@lru_cache(maxsize=1024)
def _whole_number(cell: str, *, thousands: bool) -> str:
    """A number that a spreadsheet has formatted, such as 3504.0 or 3'504, as plain digits."""
    text = unicodedata.normalize("NFKC", cell)
    if thousands and _WITH_THOUSANDS.fullmatch(text):
        return "".join(filter(str.isdigit, text))
    whole = _WITH_ZEROS.fullmatch(text)
    return whole[1] if whole else cell


def _time(cells: Mapping[str, str], mapping: TableMapping) -> datetime:
    day, zone = mapping.signals.get("date"), mapping.signals.get("zone")
    if not cells["time"]:
        raise CellError("a row without a time")
    moment = times.local_time(
        cells.get("date", ""),
        cells["time"],
        day.format if day else None,
        mapping.signals["time"].format,
    )
    if moment.tzinfo is None:
        if not zone or not cells["zone"]:
            raise CellError("a time without a zone; give `zone`, such as Europe/Zurich or UTC")
        moment = moment.replace(tzinfo=times.zone_of(cells["zone"], by_rules=not zone.column))
        times.check_exists(moment)
    return moment


def put_in_order(rows: list[TableRow], mapping: TableMapping) -> tuple[bool, bool]:
    """Turn `rows` oldest first, and their times into UTC.

    Gives whether the table was newest first, and whether a time at the end of summer time was
    a guess.
    """
    dated = [row for row in rows if row.time]
    day = mapping.signals.get("date")
    if day and not day.column:
        _set_times(dated, times.past_midnight(_times(dated)))
    steps = [(b > a) - (b < a) for a, b in pairwise(_times(dated))]
    if newest_first := sum(steps) < 0:
        rows.reverse()
        dated.reverse()
    by_vehicle: dict[str, list[TableRow]] = defaultdict(list)
    # Rows before the first that names a vehicle are its own only if the table has no other.
    named = {row.cells.get("vehicle", "") for row in dated} - {""}
    vehicle = named.pop() if len(named) == 1 else ""
    for row in dated:
        vehicle = row.cells.get("vehicle") or vehicle
        row.cells["vehicle"] = vehicle
        by_vehicle[vehicle].append(row)
    guessed = False
    for own in by_vehicle.values():
        moments, doubt = times.in_utc(_times(own))
        _set_times(own, moments)
        guessed |= doubt
    return newest_first, guessed


def _times(rows: list[TableRow]) -> list[datetime]:
    return [row.time for row in rows if row.time]


def _set_times(rows: list[TableRow], moments: list[datetime]) -> None:
    for row, moment in zip(rows, moments, strict=True):
        row.time = moment
