"""Packs the printed codes of a record into bits by the layouts of an edition.

Laying values against a layout is slow, and most records of a log are laid out alike. So the result
is kept as a plan, and used for every record with the same names and the same steering codes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from operator import itemgetter, lshift, rshift
from typing import Any, NamedTuple

from zbms_codec.language import VERSIONS, language
from zbms_codec.layout import Branch, Layout, Repeat, walk
from zbms_jru.editions import Edition
from zbms_jru.importers.printed.body import Body
from zbms_jru.importers.printed.entries import Form, Line, Name
from zbms_jru.importers.printed.header import Header, split
from zbms_jru.importers.printed.matching import Draft, Finding, MismatchError, Printed
from zbms_jru.importers.printed.vendors import Vendor

# Beside those that a condition or a loop reads, these decide the layout or are checked against it.
_STEERING = frozenset({"NID_MESSAGE", "L_MESSAGE", "NID_PACKET", "L_PACKET", "M_VERSION"})
_MOST_PLANNED_LINES = 2**20  # about 100 MB
_MOST_LINES = 2**15  # a record has under 2**14 bits, and a value has at least one
_ENGINE_BITS, _OPERATIONAL_BITS = 24, 32


class Outcome(NamedTuple):
    """What the bits of a record do not show. Places count in bits from its start.

    The export states nothing from `end` on, nor in the `unstated` ranges of the body, nor for the
    header's variables in `unstated_header`. `is_own` marks a record that only the vendor has.
    """

    end: int
    unstated: tuple[tuple[int, int], ...]
    unstated_header: frozenset[str]
    is_own: bool
    understood: bool
    verified: bool


@dataclass(frozen=True, slots=True)
class Plan:
    """How to pack a record. An entry that is no record has findings and no `outcome`.

    `direct` has the line of each of `header.DIRECT`, or -1.
    """

    findings: tuple[Finding, ...]
    outcome: Outcome | None = None
    direct: tuple[int, ...] = ()
    lines: tuple[int, ...] = ()
    widths: tuple[int, ...] = ()
    shifts: tuple[int, ...] = ()
    fixed: int = 0
    size: int = 0

    def pack(self, values: Sequence[Any]) -> bytes | None:
        """None if a code is too large for its variable."""
        codes = list(map(values.__getitem__, self.lines))
        if any(map(rshift, codes, self.widths)):
            return None
        bits: int = sum(map(lshift, codes, self.shifts), self.fixed)
        return bits.to_bytes(self.size)


class Rebuilder:
    """`omits_255` is set if this file does not print the packet that ends a telegram."""

    def __init__(self, vendor: Vendor, edition: Edition, *, omits_255: bool) -> None:
        self.edition, self._vendor, self._omits_255 = edition, vendor, omits_255
        self._plans: dict[tuple[Name, ...], tuple[Any, dict[Any, Plan]]] = {}
        self._planned_lines = 0

    def rebuild(self, lines: Sequence[Line]) -> tuple[Plan, bytes, tuple[Any, ...]]:
        """The plan, the bits, and the values of the lines with a None behind them."""
        names, values = zip(*lines, strict=True)
        values += (None,)
        steering, plans = self._plans.get(names) or self._new_plans(names)
        key = steering(values)
        if (plan := plans.get(key)) and (bits := plan.pack(values)) is not None:
            return plan, bits, values
        plan, reusable = self._plan(Printed(self._vendor, names, values))
        if reusable:
            plans[key] = plan
        self._planned_lines += len(names)
        if self._planned_lines > _MOST_PLANNED_LINES:
            self._plans, self._planned_lines = {}, 0
        return plan, plan.pack(values) or b"", values

    def _new_plans(self, names: tuple[Name, ...]) -> tuple[Any, dict[Any, Plan]]:
        steering = _steering_names(self._vendor, self.edition)
        lines = [index for index, name in enumerate(names) if name.variable in steering]
        return self._plans.setdefault(names, (itemgetter(-1, *lines), {}))

    def _plan(self, printed: Printed) -> tuple[Plan, bool]:
        draft = Draft()
        for index, name in enumerate(printed.names):
            if name.form is Form.ODD:
                draft.note(index, name.variable)
        if len(printed.names) > _MOST_LINES:
            return Plan((Finding(0, "an entry with more lines than any record has"),)), False
        header_lines, body_lines = split(printed)
        try:
            header = Header(printed, header_lines, self.edition, draft)
        except MismatchError as error:
            return Plan((*draft.findings, error.finding)), False
        draft.unstated.clear()
        body = Body(printed, body_lines, self.edition, omits_255=self._omits_255)
        if (number := header.codes["NID_MESSAGE"]) is None:
            whole = body.keep_as_text("a message of the vendor's own", draft)
        else:
            whole = body.read(number, draft)
            if whole.length > 8 << self.edition.length_bits:
                whole = draft
                whole.note(0, f"message {number} is longer than any record")
                whole.understood = whole.reusable = False
            elif whole.understood:
                self._check_length(header, whole, exact=body.end_is_known)
        return _finished(header, whole), whole.reusable

    def _check_length(self, header: Header, draft: Draft, *, exact: bool) -> None:
        """The codes were found by name, so a length that differs does not make them wrong."""
        if (stated := header.codes["L_MESSAGE"]) is None:
            return
        lengths = {(draft.length + 7) // 8}
        if "NID_ENGINE" in header.unstated and header.direct["NID_OPERATIONAL"] is not None:
            lengths.add((draft.length + _OPERATIONAL_BITS - _ENGINE_BITS + 7) // 8)
        if stated in lengths or (
            stated > min(lengths) and (self._vendor.may_be_longer or not exact)
        ):
            return
        difference = f"{abs(stated - min(lengths))} {'more' if stated > min(lengths) else 'less'}"
        draft.note(
            header.first,
            f"L_MESSAGE of message {header.codes['NID_MESSAGE']} is {difference} than its "
            f"values take in edition {self.edition.name}",
        )
        draft.verified = False


def _finished(header: Header, draft: Draft) -> Plan:
    size = (draft.length + 7) // 8
    return Plan(
        findings=tuple(sorted(draft.findings)),
        outcome=Outcome(
            draft.length,
            tuple(draft.unstated),
            frozenset(header.unstated),
            header.is_own,
            draft.understood,
            draft.verified,
        ),
        direct=tuple(-1 if line is None else line for line in header.direct.values()),
        lines=tuple(line for line, _, _ in draft.slots),
        widths=tuple(bits for _, _, bits in draft.slots),
        shifts=tuple(8 * size - place - bits for _, place, bits in draft.slots),
        fixed=sum(code << 8 * size - place - bits for code, place, bits in draft.fixed),
        size=size,
    )


@cache
def _steering_names(vendor: Vendor, edition: Edition) -> frozenset[str]:
    names = set(_STEERING)
    for layout in _layouts(edition):
        for item in walk(layout):
            if isinstance(item, Branch | Repeat):
                names.add(item.on if isinstance(item, Branch) else item.count)
    names |= {alias for name in names for alias in vendor.aliases.get(name, ())}
    return frozenset(
        alias for name in names for each in vendor.variables.get(name, ()) for alias in each.names
    ).union(names)


def _layouts(edition: Edition) -> Iterator[Layout]:
    yield edition.header
    for message in edition.messages.values():
        yield from (message.layout, *message.alternatives)
    for spoken in map(language, VERSIONS):
        yield from (each.layout for each in spoken.packets.values())
        yield from (each.layout for each in spoken.messages.values())
