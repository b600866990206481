"""A record header as fixed bit positions, to test many byte offsets at once for being one."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from zbms_codec.layout import Branch, Layout, Read, Variable
from zbms_jru.columnar.bits import BitBuffer, Ints, Mask
from zbms_jru.editions import Edition

TIME_PARTS = ("YEAR", "MONTH", "DAY", "HOUR", "MINUTES", "SECONDS", "TTS")
IDENTITY_BITS = 24
UNKNOWN_TIME = -1
_PRINTABLE = np.array([32 <= code < 127 for code in range(256)])


@dataclass(frozen=True)
class Form:
    """One way through the header's conditions. `places` gives each variable's first bit."""

    places: Mapping[str, int]
    bits: int
    conditions: tuple[tuple[Branch, bool], ...] = ()

    @property
    def identity_at(self) -> int:
        """Where the vehicle is named. Some Baseline 2 headers hold only the train number."""
        if "NID_ENGINE" in self.places:
            return self.places["NID_ENGINE"]
        return self.places["M_LEVEL"] - IDENTITY_BITS


class Shape:
    """The header of one edition. All `starts` are byte offsets into `buffer`."""

    def __init__(self, edition: Edition) -> None:
        self.edition = edition
        self.forms = tuple(_forms(edition.header, Form({}, 0)))
        self.shortest = (min(edition.header_bits) + 7) // 8
        self._variables = edition.variables
        self._least, self._most = np.array([edition.length_range(n) for n in range(256)]).T
        self.known = np.array([number in edition.messages for number in range(256)])

    def field(self, name: str, buffer: BitBuffer, starts: Ints) -> Ints:
        """A variable that every form has."""
        places = [form.places[name] for form in self.forms]
        return self._read(places, self._variables[name].bits, buffer, starts)

    def lengths(self, buffer: BitBuffer, starts: Ints) -> Ints:
        return self.field("L_MESSAGE", buffer, starts)

    def identities(self, buffer: BitBuffer, starts: Ints) -> Ints:
        return self._read([form.identity_at for form in self.forms], IDENTITY_BITS, buffer, starts)

    def days(self, buffer: BitBuffer, starts: Ints) -> Ints:
        """The bits of the date."""
        places = self.forms[0].places
        return self._read([places["YEAR"]], places["HOUR"] - places["YEAR"], buffer, starts)

    def times(self, buffer: BitBuffer, starts: Ints) -> Ints:
        """Milliseconds on a calendar of equal months: good for order and for rough distance."""
        places = self.forms[0].places
        word = buffer.words(starts * 8 + places["YEAR"]).view(np.int64)
        total = np.zeros(len(starts), np.int64)
        for name, unit in zip(TIME_PARTS, _UNITS_MS, strict=True):
            variable = self._variables[name]
            shift = 64 - (places[name] - places["YEAR"]) - variable.bits
            total += _amounts(variable, unit).take(word >> shift & (1 << variable.bits) - 1)
        return np.maximum(total, UNKNOWN_TIME)

    def fits(self, numbers: Ints, lengths: Ints) -> Mask:
        """Whether the edition has that message, and it can be that long."""
        within: Mask = (self._least[numbers] <= lengths) & (lengths <= self._most[numbers])
        within &= self.known[numbers]
        return within

    def sound(self, buffer: BitBuffer, starts: Ints, *, time_only: bool = False) -> Mask:
        """Whether no variable holds a spare value, and M_VERSION names a version that exists."""
        result = np.zeros(len(starts), np.bool_)
        for form in self.forms:
            alive = np.flatnonzero(self._has_form(form, buffer, starts))
            # The last variables sort out the most, which leaves less to read.
            for name in TIME_PARTS if time_only else reversed(list(form.places)):
                variable = self._variables[name]
                if len(alive) and (allowed := _allowed(variable)) is not None:
                    codes = self._read([form.places[name]], variable.bits, buffer, starts[alive])
                    alive = alive[allowed[codes]]
            result[alive] = True
        return result

    def names_driver(self, buffer: BitBuffer, starts: Ints) -> Mask:
        """Whether the driver's identity is plain text, padded with zeros at most."""
        name = next(name for name in self.forms[0].places if name.startswith("DRIVER_ID"))
        variable = self._variables[name]
        if variable.kind != "latin1" or not len(starts):
            return np.zeros(len(starts), np.bool_)
        first = starts * 8 + self._place([form.places[name] for form in self.forms], buffer, starts)
        text = buffer.read(first[:, None] + np.arange(0, variable.bits, 8), 8).view(np.int64)
        padding = np.logical_and.accumulate(text[:, ::-1] == 0, axis=1)[:, ::-1]
        plain: Mask = (_PRINTABLE[text] | padding).all(axis=1) & ~padding[:, 0]
        return plain

    def _has_form(self, form: Form, buffer: BitBuffer, starts: Ints) -> Mask:
        result = np.ones(len(starts), np.bool_)
        for branch, taken in form.conditions:
            bits = self._variables[branch.on].bits
            table = np.array([branch.taken(code) == taken for code in range(1 << bits)])
            result &= table[self._read([form.places[branch.on]], bits, buffer, starts)]
        return result

    def _place(self, places: list[int], buffer: BitBuffer, starts: Ints) -> Ints | int:
        """Of one place for each form, the one that applies at each start."""
        if len(set(places)) == 1:
            return places[0]
        chosen = np.full(len(starts), places[0])
        for form, place in zip(self.forms[1:], places[1:], strict=True):
            chosen[self._has_form(form, buffer, starts)] = place
        return chosen

    def _read(self, places: list[int], width: int, buffer: BitBuffer, starts: Ints) -> Ints:
        return buffer.read(starts * 8 + self._place(places, buffer, starts), width).view(np.int64)


shape_of = cache(Shape)

DAY_MS = 86_400_000
YEAR_MS = 12 * 31 * DAY_MS
_UNITS_MS = (YEAR_MS, 31 * DAY_MS, DAY_MS, 3_600_000, 60_000, 1000, 50)


def _forms(layout: Layout, form: Form) -> Iterator[Form]:
    for index, item in enumerate(layout):
        if isinstance(item, Branch):
            for taken in (False, True):
                chosen = Form(form.places, form.bits, (*form.conditions, (item, taken)))
                yield from _forms((item.items if taken else ()) + layout[index + 1 :], chosen)
            return
        assert isinstance(item, Read), "a header has only variables and conditions"
        places = {**form.places, item.variable.name: form.bits}
        form = Form(places, form.bits + item.variable.bits, form.conditions)
    yield form


@cache
def _allowed(variable: Variable) -> Mask | None:
    """A table over the codes, or None if every code is allowed."""
    if not variable.spare or variable.bits > 16:
        return None
    table = np.full(1 << variable.bits, variable.kind != "version")
    table[list(variable.values)] = True
    for low, high in variable.spare:
        table[low : high + 1] = False
    return table


@cache
def _amounts(variable: Variable, unit: int) -> Ints:
    """An unknown or spare part is so far below zero that the whole time is."""
    allowed = _allowed(variable)
    table = np.arange(1 << variable.bits, dtype=np.int64) * unit
    table[list(variable.values)] = -(2**50)
    return table if allowed is None else np.where(allowed, table, -(2**50))
