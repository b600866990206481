"""A record header as fixed bit positions, to test many byte offsets at once for being one."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal, NamedTuple, get_args

import numpy as np

from zbms_codec.layout import Branch, Layout, Read, Variable
from zbms_codec.layout.columnar.bits import Ints, Mask
from zbms_jru.editions import Edition
from zbms_jru.editions.model import DAY_MS, TIME_NAMES, means_unknown

YEAR_MS = 12 * 31 * DAY_MS
IDENTITY_BITS = 24  # NID_ENGINE
UNKNOWN_TIME = -1
_UNITS_MS = (YEAR_MS, 31 * DAY_MS, DAY_MS, 3_600_000, 60_000, 1000, 50)
_PRINTABLE = np.array([32 <= code < 127 for code in range(256)])
_PADDING = 128  # more bytes than any header has
_NO_TIME = -(2**50)  # further below zero than a century is long, in ms

# Which spare values a header may hold: none; all ones for "unknown"; or any outside its time.
Rigour = Literal["strict", "or_unknown", "time_only"]
# Allowing "unknown" makes a false header about three times as likely, so it is tried second.
STRICT_FIRST: tuple[Rigour, ...] = ("strict", "or_unknown")


class Words:
    """The 32 bits from each byte on. A header that runs past the end reads zeros there.

    Headers start on whole bytes, so a field has the same shift at every offset. That makes this
    several times faster than the columnar reader's buffer, which serves any bit position.
    """

    def __init__(self, data: bytes) -> None:
        padded = data + bytes(_PADDING + 3)
        overlapping = np.ndarray((len(data) + _PADDING,), ">u4", padded, strides=(1,))
        self._words = overlapping.astype(np.uint32)

    def read(self, starts: Ints, place: int, width: int) -> Ints:
        """The field of `width` bits, at most 25, that lies `place` bits behind each start."""
        byte, bit = divmod(place, 8)
        words = self._words[byte:].take(starts)
        words >>= 32 - bit - width
        words &= (1 << width) - 1
        return words.astype(np.int64)


class Check(NamedTuple):
    """The codes that a variable may hold, as a table."""

    name: str
    place: int
    bits: int
    allowed: Mask

    def passed(self, words: Words, starts: Ints) -> Mask:
        return self.allowed.take(words.read(starts, self.place, self.bits))


@dataclass(frozen=True)
class Form:
    """One way through the header's conditions. `places` gives each variable's first bit."""

    places: Mapping[str, int]
    bits: int
    conditions: tuple[Check, ...] = ()

    @property
    def identity_at(self) -> int:
        """Where the vehicle is named. Some Baseline 2 headers hold only the train number."""
        if "NID_ENGINE" in self.places:
            return self.places["NID_ENGINE"]
        return self.places["M_LEVEL"] - IDENTITY_BITS


class HeaderProbe:
    """The header of one edition. All `starts` are byte offsets into `words`."""

    def __init__(self, edition: Edition) -> None:
        self.edition = edition
        self._variables = edition.variables
        self.forms = tuple(self._forms(edition.header, Form({}, 0)))
        self.places = self.forms[0].places
        self.shortest = (min(edition.header_bits) + 7) // 8
        # YEAR 127, MONTH 15 and DAY 0, as `days` reads them.
        self.unknown_day = 0xFFFF << self._variables["DAY"].bits & 0xFFFF
        self.known = np.array([number in edition.messages for number in range(256)])

    def field(self, name: str, words: Words, starts: Ints) -> Ints:
        """A variable that every form has."""
        return self._read(lambda form: form.places[name], self._variables[name].bits, words, starts)

    def lengths(self, words: Words, starts: Ints) -> Ints:
        return self.field("L_MESSAGE", words, starts)

    def identities(self, words: Words, starts: Ints) -> Ints:
        return self._read(lambda form: form.identity_at, IDENTITY_BITS, words, starts)

    def days(self, words: Words, starts: Ints) -> Ints:
        """The bits of the date."""
        return words.read(starts, self.places["YEAR"], self.places["HOUR"] - self.places["YEAR"])

    def stated_length(self, header: bytes) -> int:
        """L_MESSAGE of a single header. It follows the 8 bits of NID_MESSAGE."""
        return int.from_bytes(header[1:3].ljust(2, b"\0")) >> 16 - self.edition.length_bits

    def times(self, words: Words, starts: Ints) -> Ints:
        """Milliseconds on a calendar of equal months: good for order and for rough distance."""
        total = np.zeros(len(starts), np.int64)
        for name, unit in zip(TIME_NAMES, _UNITS_MS, strict=True):
            total += _amounts(self._variables[name], unit).take(self.field(name, words, starts))
        return np.maximum(total, UNKNOWN_TIME)

    def fits(self, numbers: Ints, lengths: Ints) -> Mask:
        """Whether the edition has that message, and it can be that long."""
        least, most = self._length_ranges
        within: Mask = (least[numbers] <= lengths) & (lengths <= most[numbers])
        return within

    def has_fixed_length(self, numbers: Ints) -> Mask:
        """Whether the message's length varies by no more than the header's does."""
        least, most = self._length_ranges
        header = -(-(max(self.edition.header_bits) - min(self.edition.header_bits)) // 8)
        fixed: Mask = (most - least <= header)[numbers]
        return fixed

    def valid(self, words: Words, starts: Ints, rigour: Rigour = "strict") -> Mask:
        """Whether no variable holds a spare value, and M_VERSION names a version that exists."""
        result = np.zeros(len(starts), np.bool_)
        for checks in self._checks[rigour]:
            alive, offsets = np.arange(len(starts)), starts
            for check in checks:
                if not len(alive):
                    break
                passed = check.passed(words, offsets).nonzero()[0]
                alive, offsets = alive[passed], offsets[passed]
            result[alive] = True
        return result

    def names_driver(self, words: Words, starts: Ints) -> Mask:
        """Whether the driver's identity is plain text, padded with zeros at most."""
        name = next(name for name in self.places if name.startswith("DRIVER_ID"))
        variable = self._variables[name]
        if variable.kind != "latin1":
            return np.zeros(len(starts), np.bool_)
        each = starts[:, None] + np.arange(variable.bits // 8)
        text = self._read(lambda form: form.places[name], 8, words, each, starts)
        padding = np.logical_and.accumulate(text[:, ::-1] == 0, axis=1)[:, ::-1]
        plain: Mask = (_PRINTABLE[text] | padding).all(axis=1) & ~padding[:, 0]
        return plain

    @cached_property
    def _length_ranges(self) -> Ints:
        """No length lies in the range of an unknown message."""
        ranges = [self.edition.length_range(n) if self.known[n] else (1, 0) for n in range(256)]
        return np.array(ranges).T

    @cached_property
    def _checks(self) -> dict[Rigour, list[list[Check]]]:
        return {
            each: [self._of_form(form, each) for form in self.forms] for each in get_args(Rigour)
        }

    def _of_form(self, form: Form, rigour: Rigour) -> list[Check]:
        """The strictest checks come first, which leaves the least to read."""
        checks = [] if rigour == "time_only" else list(form.conditions)
        for name, place in form.places.items():
            variable = self._variables[name]
            allowed = _allowed(variable)
            if allowed is None or (rigour == "time_only" and name not in TIME_NAMES):
                continue
            if rigour == "or_unknown" and means_unknown(variable, len(allowed) - 1):
                allowed = np.append(allowed[:-1], True)
            checks.append(Check(name, place, variable.bits, allowed))
        if rigour == "or_unknown":
            # Erased flash would pass otherwise. The unknown DAY is 0, so no header has this date.
            bits = form.places["HOUR"] - form.places["YEAR"]
            not_erased = np.arange(1 << bits) != (1 << bits) - 1
            checks.append(Check("date", form.places["YEAR"], bits, not_erased))
        return sorted(checks, key=lambda check: check.allowed.mean())

    def _read(
        self,
        place: Callable[[Form], int],
        width: int,
        words: Words,
        offsets: Ints,
        starts: Ints | None = None,
    ) -> Ints:
        """Each row of `offsets` is read by the form of the header at `starts`, if they differ."""
        values = words.read(offsets, place(self.forms[0]), width)
        starts = offsets if starts is None else starts
        for form in self.forms[1:]:
            if place(form) != place(self.forms[0]):
                passed = [condition.passed(words, starts) for condition in form.conditions]
                rows = np.flatnonzero(np.logical_and.reduce(passed))
                values[rows] = words.read(offsets[rows], place(form), width)
        return values

    def _forms(self, layout: Layout, form: Form) -> Iterator[Form]:
        for index, item in enumerate(layout):
            if isinstance(item, Branch):
                bits = self._variables[item.on].bits
                table = np.array([item.taken(code) for code in range(1 << bits)])
                for allowed, items in ((~table, ()), (table, item.items)):
                    condition = Check(item.on, form.places[item.on], bits, allowed)
                    chosen = Form(form.places, form.bits, (*form.conditions, condition))
                    yield from self._forms(items + layout[index + 1 :], chosen)
                return
            assert isinstance(item, Read), "a header has only variables and conditions"
            places = {**form.places, item.variable.name: form.bits}
            form = Form(places, form.bits + item.variable.bits, form.conditions)
        yield form


probe_of = cache(HeaderProbe)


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
    """The milliseconds for each code. Any spare or unknown one makes the whole time negative.

    An unknown TTS is the exception: it leaves the time known to the second.
    """
    allowed = _allowed(variable)
    table = np.arange(1 << variable.bits, dtype=np.int64) * unit
    table[list(variable.values)] = 0 if variable.name == "TTS" else _NO_TIME
    return table if allowed is None else np.where(allowed, table, _NO_TIME)
