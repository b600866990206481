"""The rows under a site list's header, as values with their faults."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from zbms_codec.errors import InputError
from zbms_codec.files.numbers import decimal_mark
from zbms_codec.files.tables import Row
from zbms_codec.files.workbooks import is_unsaved_formula
from zbms_codec.railway.site_list.columns import Column
from zbms_codec.railway.site_list.header import REQUIRED, Header, column_letters
from zbms_codec.railway.tracks import Quantity
from zbms_codec.translation import _

MAX_VALUES = 32  # in one cell
MAX_BALISES = 8  # SUBSET-026 3.4.1.1
PROFILE_COLUMNS: dict[str, Quantity] = {"line_speed_kmh": "speed", "gradient_permille": "gradient"}

_WORDY = ("text", "word", "flag")
_NUMBER = re.compile(r"(?:km)?\W*\d", re.IGNORECASE)


@dataclass
class SiteRow:
    """One row: its values by what they belong to (balise, group, link, track), and its faults.

    A fault in an optional cell costs only that value; any other leaves the row not `usable`.
    `filled` are the columns whose cell is not empty, whether it could be read or not.
    """

    place: str
    values: dict[str, dict[str, Any]] = field(default_factory=lambda: defaultdict(dict))
    problems: list[InputError] = field(default_factory=list)
    filled: set[str] = field(default_factory=set)
    usable: bool = True
    describes_track: bool = False
    only_reference: bool = False

    def refuse(self, cause: str, *, usable: bool = False) -> None:
        self.problems.append(InputError(cause, self.place))
        self.usable &= usable


def holds_data(row: Row, header: Header) -> bool:
    """Not so: headings between sections, a row of units, and a total or note at the foot."""
    columns = header.columns.items()
    numeric = (_cell(row, at) for c, at in columns if c.kind not in _WORDY and c.name != "nid_c")
    if not any(_NUMBER.match(cell) or is_unsaved_formula(cell) for cell in numeric):
        return False
    # Such as `Total;12`: words where a number belongs, and nothing that places a balise.
    first = next(index for index, cell in enumerate(row.cells) if cell)
    worded = row.cell(first)[0].isalpha() and any(
        first in indexes and c.kind not in _WORDY for c, indexes in header.columns.items()
    )
    placing = ("n_pig", "position_m", "km_jump")
    return not worded or any(_cell(row, at) for c, at in columns if c.name in placing)


def read_rows(rows: list[Row], header: Header, place: str, *, workbook: bool) -> list[SiteRow]:
    """A `SiteRow` for each balise, and one for each row that describes the track."""
    mark = _mark(header, rows, workbook)
    read = [_read_row(row, header, f"{place}:{row.line}", mark) for row in rows]
    # If no group has a second position, the list may be giving only that of N_PIG 0.
    only_reference = "n_pig" not in header.names and all(
        len(row.values["balise"].get("position_m", ())) < 2 for row in read
    )
    for row in read:
        row.only_reference = only_reference
    return [each for row in read for each in _balise_rows(row, "n_pig" in header.names)]


def _read_row(row: Row, header: Header, place: str, mark: str | None) -> SiteRow:
    read = SiteRow(place)
    for column, indexes in header.columns.items():
        if not (cell := _cell(row, indexes)) or not column.parts(cell):
            continue
        read.filled.add(column.name)
        try:
            _refuse_formulas(row, indexes)
            values = _values(column, cell, mark)
        except ValueError as error:
            cause = _("{column}: {cause}", column=column.shown, cause=error.args[0])
            read.refuse(cause, usable=column.name not in (*REQUIRED, "line"))
            continue
        own = read.values[column.of]
        own[column.name] = values if column.many and not column.all_as else values[0]
        if column.all_as:
            own[column.all_as] = values
    if not read.filled & {"nid_bg", "n_pig"}:
        of_track = {c.name for c in header.columns if c.of == "track"}.union(PROFILE_COLUMNS)
        read.describes_track = bool(read.filled & of_track)
    return read


def _cell(row: Row, indexes: tuple[int, ...]) -> str:
    """The cells of a column, or of one column for each balise, as one cell."""
    if len(indexes) == 1:
        return row.cell(indexes[0])
    return "|".join(row.cell(index) for index in indexes).rstrip("|-–—")


def _refuse_formulas(row: Row, indexes: tuple[int, ...]) -> None:
    for index in indexes:
        if is_unsaved_formula(row.cell(index)):
            raise ValueError(
                _(
                    "cell {cell} is a formula without a saved value: "
                    "open the workbook in a spreadsheet program and save it",
                    cell=column_letters(index) + str(row.line),
                )
            )


@lru_cache(maxsize=4096)  # most cells of a list repeat
def _values(column: Column, cell: str, mark: str | None) -> tuple[Any, ...]:
    parts = column.parts(cell)
    if len(parts) > (most := MAX_BALISES if column.of == "balise" else MAX_VALUES):
        raise ValueError(_("more than the limit of {most} values", most=most))
    values = []
    for part in parts:
        try:
            values.append(column.read(part, mark))
        except ValueError as error:
            raise ValueError(_("{cell!r} {cause}", cell=part[:40], cause=error.args[0])) from None
    return tuple(values)


def _balise_rows(row: SiteRow, has_n_pig: bool) -> Iterator[SiteRow]:
    """A row that gives a whole group becomes one row for each of its balises."""
    balise = row.values["balise"]
    lists = {name: values for name, values in balise.items() if type(values) is tuple}
    size = len(lists.get("position_m", (None,)))
    if size > 1 and (row.describes_track or "n_pig" in row.filled):
        row.refuse(_("several positions are possible only in a row for a whole group"))
    for name, values in list(lists.items()):
        if len(values) not in (1, size):
            cause = _(
                "{column} has {count} values, {other} has {other_count}",
                column=name,
                count=len(lists.pop(name)),
                other="position_m",
                other_count=size,
            )
            row.refuse(cause, usable=True)
            del balise[name]
    whole_group = (size > 1 or not has_n_pig) and not row.describes_track
    for n_pig in range(size):
        own = balise | {name: values[n_pig % len(values)] for name, values in lists.items()}
        each = row if n_pig == 0 else SiteRow(row.place, usable=row.usable)
        each.values["balise"] = own | ({"n_pig": n_pig} if whole_group else {})
        yield each


def _mark(header: Header, rows: list[Row], workbook: bool) -> str | None:
    cells: dict[bool, set[str]] = {False: set(), True: set()}
    for column, indexes in header.columns.items():
        if column.kind in ("number", "position"):
            distinct = {_cell(row, indexes) for row in rows}
            cells[column.in_km].update(part for cell in distinct for part in column.parts(cell))
    mark = decimal_mark(cells[False], cells[True])
    # A workbook's number cells arrive with a point and no final zero; anything else was typed.
    typed = any("," in cell or ("." in cell and cell.endswith("0")) for cell in cells[False])
    return "." if mark is None and workbook and not typed else mark
