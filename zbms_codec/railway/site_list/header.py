"""The header row of a site list: which columns it has, and which of them are not used."""

import re
from collections import defaultdict
from collections.abc import Iterator
from difflib import SequenceMatcher, get_close_matches
from functools import lru_cache
from typing import NamedTuple

from zbms_codec.errors import InputError
from zbms_codec.files.tables import Row
from zbms_codec.railway.site import Unused
from zbms_codec.railway.site_list.columns import NEARLY, Column, known_columns, spelling_key
from zbms_codec.translation import _

REQUIRED = ("nid_c", "nid_bg", "n_pig", "track", "position_m")

# With one row for each group, each balise can have its own columns: `km 1`, `Balise 2 Typ`.
_BALISE = "(?:balise|balisa|npig|pig|b)"
_NUMBERED = re.compile(rf"(?P<a>.+?){_BALISE}?(?P<m>[0-8])|{_BALISE}(?P<n>[0-8])(?P<b>.+)")
_MOST_NAMED = 200  # unused columns; finding the nearest heading of each takes a millisecond
_SHORTEST_WORD = 4  # shorter headings, such as km and art, are also parts of unrelated ones


class Header(NamedTuple):
    """`columns` has the indexes of each used column: several if each balise has its own."""

    columns: dict[Column, tuple[int, ...]]
    unused: list[Unused]

    @property
    def names(self) -> set[str]:
        return {column.name for column in self.columns}


def find_column(heading: str) -> tuple[Column, int | None] | None:
    """The column that a heading names, and the number of the balise if it has one."""
    known, key = known_columns(), spelling_key(heading[:200])
    if key in known:
        return known[key], None
    if found := _NUMBERED.fullmatch(key):
        column = known.get(found["a"] or found["b"])
        if column and column.of == "balise" and column.many:
            return column, int(found["m"] or found["n"])
    return None


def read_header(header: Row, rows: list[Row], place: str) -> Header:
    """Raises InputError if two columns give different values for a required one."""
    found = [find_column(heading) for heading in header.cells]
    by_row = any(each and each[0].name == "n_pig" for each in found)
    candidates: dict[str, dict[Column, dict[int | None, int]]] = defaultdict(dict)
    unknown, second = [], []
    for index, each in enumerate(found):
        if each is None or (by_row and each[1] is not None):
            unknown.append(index)
        elif candidates[each[0].name].setdefault(each[0], {}).setdefault(each[1], index) != index:
            second.append((index, each[0]))
    columns: dict[Column, tuple[int, ...]] = {}
    for headings in candidates.values():
        best = min(headings, key=lambda column: column.rank)
        numbered = sorted((n, index) for n, index in headings[best].items() if n is not None)
        columns[best] = tuple(index for _n, index in numbered) or (headings[best][None],)
        second += [
            (index, column)
            for column, indexes in headings.items()
            for index in indexes.values()
            if index not in columns[best]
        ]
    filled = {i for row in rows for i in range(len(row.cells)) if row.cells[i]}
    unknown = sorted({i for i in unknown if header.cell(i)} | filled - set(_headed(header)))
    unused = [_second(header, rows, i, column, columns, place) for i, column in second]
    unused += [_unknown(header.cell(i), i, place) for i in unknown[:_MOST_NAMED]]
    if (more := len(unknown) - _MOST_NAMED) > 0:
        unused.append(Unused(place, _("{count} more columns are not used", count=more)))
    return Header(columns, unused)


def column_letters(index: int) -> str:
    """As a spreadsheet names its columns: A to Z, then AA."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _headed(header: Row) -> Iterator[int]:
    return (index for index, heading in enumerate(header.cells) if heading)


def _second(
    header: Row,
    rows: list[Row],
    index: int,
    column: Column,
    columns: dict[Column, tuple[int, ...]],
    place: str,
) -> Unused:
    """A second heading for one column. Where a position is in both m and km, the metres count."""
    used, (first, *_others) = next(each for each in columns.items() if each[0].name == column.name)
    names = {"first": header.cell(first), "second": header.cell(index), "name": column.name}
    differs = used.in_km == column.in_km and any(r.cell(index) != r.cell(first) for r in rows)
    if differs and column.name in REQUIRED:
        raise InputError(
            "the columns {first!r} and {second!r} are both {name}".format(**names), place
        )
    text = _("the column {second!r} is not used, since {first!r} gives {name}", **names)
    return Unused(place, text, suspect=differs)


def _unknown(heading: str, index: int, place: str) -> Unused:
    if not heading:
        text = _("column {letters} has no heading and is not used", letters=column_letters(index))
        return Unused(place, text)
    column, close = _nearest(heading[:60])
    known = column.heading
    if known != column.shown:
        known += f" ({column.shown})"
    text = _(
        "the column {heading!r} is not used; the nearest known heading is {known}",
        heading=heading[:60],
        known=known,
    )
    return Unused(place, text, suspect=close)


@lru_cache(maxsize=_MOST_NAMED)
def _nearest(heading: str) -> tuple[Column, bool]:
    """The most similar heading, and whether it is so similar that it was probably meant."""
    known, key = known_columns(), spelling_key(heading)
    best = get_close_matches(key, known, n=1, cutoff=0)[0]
    if SequenceMatcher(None, best, key).ratio() >= NEARLY:
        return known[best], True
    for word in map(spelling_key, re.split(r"\W+", heading)):
        if len(word) >= _SHORTEST_WORD and word in known:
            return known[word], True
    # A heading without its unit, such as `Neigung`, is not used: the unit could be another.
    unit_less = (c for c in known.values() if spelling_key(c.heading.rpartition("_")[0]) == key)
    return next(((column, True) for column in unit_less if key), (known[best], False))
