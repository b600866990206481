"""Records that are built once and then stamped out, with other values in their fields.

Building a record from its layout is too slow for a fleet, which needs millions of them. Only
fields that leave the layout as it is may be stamped.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from bitarray import frozenbitarray

from zbms_codec.layout import Branch, Field, Layout, Read, Repeat
from zbms_jru.editions import Edition
from zbms_jru.record import build_record, parse_record

_WORKED_OUT = ("NID_PACKET", "L_PACKET", "L_MESSAGE")


@dataclass(frozen=True, slots=True)
class Template:
    """A record as one number. `shifts` say how far from its end the fields after the header lie."""

    value: int
    size: int
    header_shift: int
    shifts: Mapping[str, int]

    def stamp(self, codes: Mapping[str, int]) -> int:
        """The record with these codes in fields that were 0. Names that it lacks are ignored."""
        value, shifts = self.value, self.shifts
        for name, code in codes.items():
            if name in shifts:
                value |= code << shifts[name]
        return value


def fitted(
    layout: Layout, codes: Mapping[str, Any], outer: Mapping[str, int] | None = None
) -> dict[str, Any]:
    """What builds a layout from raw codes, which may be meant for several editions or versions.

    A variable without a code is 0. A repeat is a list of such mappings, or a text. `outer`
    holds the codes read before a repeat, on which a condition within it may depend.
    """
    values: dict[str, Any] = {}
    last = dict(outer or {})
    uses: Counter[str] = Counter()

    def fill(items: Layout) -> None:
        for item, following in zip(items, (*items[1:], None), strict=False):
            if isinstance(item, Branch) and item.taken(last[item.on]):
                fill(item.items)
            elif isinstance(item, Read) and (name := item.variable.name) not in _WORKED_OUT:
                uses[name] += 1
                key = name if uses[name] == 1 else f"{name}#{uses[name]}"
                if not isinstance(following, Repeat):
                    last[name] = codes.get(name, 0)
                    values[key] = f"raw {last[name]}"
                elif isinstance(rounds := codes.get(key, [codes] * following.plus), str):
                    values[key] = rounds
                else:
                    values[key] = [fitted(following.items, each, last) for each in rounds]

    fill(layout)
    return values


def shifts_of(fields: Iterable[Field], end: int) -> dict[str, int]:
    """For the first field of each name, the bits between it and `end`."""
    return {f.variable.name: end - f.bit_offset - f.bits for f in reversed(list(fields))}


@lru_cache(maxsize=1 << 15)
def template(
    edition: Edition,
    topic: str,
    embedded: frozenbitarray | None = None,
    version: str | None = None,
    **codes: int | str,
) -> Template:
    """`version` is that of an embedded radio message, whose fields can then be stamped too."""
    layout = next(each.layout for each in edition.messages.values() if each.topic == topic)
    header = fitted(edition.header, {}) | {"NID_MESSAGE": topic}
    raw = build_record(edition, header, fitted(layout, codes), embedded)
    end, shifts = len(raw) * 8, {}
    if embedded is None or version:
        record = parse_record(raw, edition, version=version)
        if record.embedded and record.embedded_offset:
            shifts = shifts_of(record.embedded.fields, end - record.embedded_offset)
        shifts |= shifts_of(record.body, end)
    return Template(int.from_bytes(raw), len(raw), end - min(edition.header_bits), shifts)
