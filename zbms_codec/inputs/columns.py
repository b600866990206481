"""Which row of a table is its header, and which columns hold telegrams."""

import re
from functools import lru_cache
from typing import NamedTuple

from zbms_codec.errors import InputError
from zbms_codec.files.tables import Row, column_key
from zbms_codec.inputs.cells import Line
from zbms_codec.inputs.found import Role
from zbms_codec.inputs.notation import resembles

_ROLES: dict[str, Role | None] = {
    **dict.fromkeys(("shaped", "shapedhex", "shapeddata", "shapedtelegram"), "shaped"),
    **dict.fromkeys(("deshaped", "unshaped", "userdata", "userbits", "userhex"), "user"),
    **dict.fromkeys(("telegram", "telegramm", "télégramme", "telegramma", "hex", "base64"), None),
}
_DIGITS = re.compile(r"[0-9A-Fa-f]+")
_NUMBER = re.compile(r"[0-9]+")
_TIME = len("2026-03-04 22:40:20.050")  # which is all hex digits and separators


class Columns(NamedTuple):
    """`start` is the first line below the titles. Without a header, `names` is empty."""

    names: list[str]
    telegrams: list[int]
    start: int

    def name(self, index: int) -> str:
        name = self.names[index] if index < len(self.names) else ""
        return name if name and self.names.index(name) == index else f"column {index + 1}"


def is_telegram_name(name: str) -> bool:
    return column_key(name) in _ROLES


@lru_cache(maxsize=256)
def role_of(name: str) -> Role | None:
    return _ROLES.get(column_key(name))


def find_columns(lines: list[Line], wanted: str | None) -> Columns:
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
    known = {column_key(wanted)} if wanted and not wanted.isdecimal() else _ROLES.keys()

    def likeness(index: int) -> tuple[bool, bool, bool, int]:
        cells = rows[index].cells
        return (
            bool(filled) and len(cells) > 1 and all(map(rows[index].cell, filled)),
            any(column_key(cell) in known for cell in cells),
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
