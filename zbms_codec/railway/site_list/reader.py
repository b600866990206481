"""Read a site list from CSV or xlsx: one row for each balise, title rows and all."""

import hashlib
import os
import re
from collections.abc import Iterator
from typing import Any

from zbms_codec.errors import InputError
from zbms_codec.files.tables import Row, Table, parse_csv, parse_workbook
from zbms_codec.files.text import decode_text, guessed_encoding, place_of, read_bytes
from zbms_codec.files.workbooks import is_workbook
from zbms_codec.railway.site import Site
from zbms_codec.railway.site_list.assembly import Entry, assemble
from zbms_codec.railway.site_list.columns import Column, find_column
from zbms_codec.railway.site_list.numbers import decimal_mark

MAX_BYTES = 32 * 2**20
MAX_ROWS = 100_000
MAX_VALUES = 32  # in one cell

_REQUIRED = ("nid_c", "nid_bg", "n_pig", "track", "position_m")
_SHOWN_PROBLEMS = 20
_WORDY = ("text", "word", "flag")
_NUMBER = re.compile(r"\W*\d")


def read_site(
    path: str | os.PathLike[str], *, encoding: str | None = None, strict: bool = True
) -> Site:
    """Read a site list. Every sheet of a workbook that has a column nid_bg is part of it.

    A row that cannot be read raises InputError. With `strict=False` the error is kept in
    `Site.problems` instead, and the value is left out; if it is a required one, its whole group.
    """
    data, place = read_bytes(path, limit=MAX_BYTES), place_of(path)
    workbook = is_workbook(data)
    if workbook:
        tables = parse_workbook(data, place)
    else:
        tables = [parse_csv(decode_text(data, place, encoding), place)]
    if sum(len(table.rows) for table in tables) > MAX_ROWS:
        raise InputError(f"more than the limit of {MAX_ROWS:,} rows", place)
    entries: list[Entry] = []
    common: set[str] | None = None
    for table in tables:
        if found := table.below(["nid_bg"]):
            columns = _columns(table, found[0])
            entries += _entries(table, columns, found[1], workbook)
            # An empty cell can mean "there is none" only where every sheet has the column.
            names = {column.name for column in columns.values()}
            common = names if common is None else common & names
    if common is None:
        needed = ", ".join(_REQUIRED)
        raise InputError(f"no header row: a site list has the columns {needed} (or km)", place)
    if not entries:
        raise InputError("no balises under the header row", place)
    groups, refused = assemble(entries)
    problems = [problem for entry in entries for problem in entry.problems]
    words = "".join(f"{group.name}{group.track}" for group in groups.values())
    guess = None if workbook or words.isascii() else guessed_encoding(data, encoding)
    if problems and (strict or not groups):
        raise _summary(problems)
    return Site(
        groups=groups,
        columns=frozenset(common),
        file=place,
        sha256=hashlib.sha256(data).hexdigest(),
        problems=tuple(problems),
        refused=refused,
        note=f"names taken as {guess} (--encoding settles it)" if guess else "",
    )


def _columns(table: Table, header: Row) -> dict[int, Column]:
    """Known columns by index. Where a position stands in both m and km, the metres count."""
    place = f"{table.place}:{header.line}"
    found: dict[tuple[str, bool], tuple[int, Column]] = {}
    for index, heading in enumerate(header.cells):
        column = find_column(heading)
        if column and found.setdefault((column.name, column.in_km), (index, column))[0] != index:
            first = header.cells[found[column.name, column.in_km][0]]
            raise InputError(f"the columns {first!r} and {heading!r} are both {column.name}", place)
    columns = dict(
        entry for (name, in_km), entry in found.items() if not (in_km and (name, False) in found)
    )
    names = {column.name for column in columns.values()}
    if missing := [name for name in _REQUIRED if name not in names]:
        listed = ", ".join(missing).replace("position_m", "position_m (or km)")
        raise InputError(f"required column missing: {listed}", place)
    return columns


def _entries(
    table: Table, columns: dict[int, Column], rows: list[Row], workbook: bool
) -> Iterator[Entry]:
    # Rows without a number are headings between sections, a row of units, or a note at the foot.
    numeric = [i for i, c in columns.items() if c.kind not in _WORDY and c.name != "nid_c"]
    rows = [row for row in rows if any(_NUMBER.match(row.cell(index)) for index in numeric)]
    rows = [row for row in rows if not _is_footer(row, columns)]
    mark = _mark(columns, rows, workbook)
    for row in rows:
        entry = Entry(f"{table.place}:{row.line}")
        for number, column in columns.items():
            try:
                if values := _values(column, row.cell(number), mark):
                    entry.values[column.of][column.name] = values if column.many else values[0]
            except ValueError as error:
                name = column.name.removesuffix("_m") + "_km" if column.in_km else column.name
                entry.refuse(f"{name}: {error}", usable=column.name not in _REQUIRED)
        yield entry


def _is_footer(row: Row, columns: dict[int, Column]) -> bool:
    """Such as `Total;12`: words where a number belongs, and nothing that places a balise."""
    placing = (i for i, column in columns.items() if column.name in ("n_pig", "position_m"))
    first = next(index for index, cell in enumerate(row.cells) if cell)
    worded = first in columns and columns[first].kind not in _WORDY and row.cell(first)[0].isalpha()
    return worded and not any(map(row.cell, placing))


def _values(column: Column, cell: str, mark: str | None) -> tuple[Any, ...]:
    if len(parts := column.parts(cell)) > MAX_VALUES:
        raise ValueError(f"more than the limit of {MAX_VALUES} values")
    values = []
    for part in parts:
        try:
            values.append(column.read(part, mark))
        except ValueError as error:
            raise ValueError(f"{part[:40]!r} {error}") from None
    return tuple(values)


def _mark(columns: dict[int, Column], rows: list[Row], workbook: bool) -> str | None:
    cells: dict[bool, set[str]] = {False: set(), True: set()}
    for number, column in columns.items():
        if column.kind in ("number", "position"):
            cells[column.in_km].update(p for row in rows for p in column.parts(row.cell(number)))
    mark = decimal_mark(cells[False], cells[True])
    # A workbook's number cells arrive with a point and no final zero; anything else was typed.
    typed = any("," in cell or ("." in cell and cell.endswith("0")) for cell in cells[False])
    return "." if mark is None and workbook and not typed else mark


def _summary(problems: list[InputError]) -> InputError:
    lines = [problems[0].cause, *map(str, problems[1:_SHOWN_PROBLEMS])]
    if len(problems) > _SHOWN_PROBLEMS:
        lines.append(f"and {len(problems) - _SHOWN_PROBLEMS} more")
    return InputError("\n".join(lines), problems[0].place)
