"""Reads or builds one layout in one message, field by field."""

from collections.abc import Mapping
from typing import NamedTuple, Protocol

from bitarray import bitarray

from zbms_codec.bits import from_int
from zbms_codec.layout.fields import Field, opaque_field
from zbms_codec.layout.model import Branch, Layout, Read, Repeat, Rest, Variable, repeats_by_count


class Source(Protocol):
    """Supplies the values of a layout, which are asked for in wire order."""

    def value(self, variable: Variable, last: Mapping[str, int]) -> int:
        """The raw code. `last` holds the code given last under each name."""

    def count(self, variable: Variable, repeat: Repeat, last: Mapping[str, int]) -> int:
        """The raw code of a variable that counts a repeat."""

    def enter(self, repeat: Repeat) -> None:
        """The next round of the repeat starts."""

    def leave(self) -> None:
        """That round is complete."""

    def rest(self, name: str) -> bitarray:
        """The opaque bits that end the layout."""


class Parsed(NamedTuple):
    """The fields in wire order, and the bit after them.

    `missing` is the variable at `end` that the bits did not reach. `embed` is the kind of message
    that starts at `end`. `rest` is the item that gave the last field, if that is opaque.
    """

    fields: tuple[Field, ...]
    end: int
    missing: Variable | None = None
    embed: str | None = None
    rest: Rest | None = None


def parse_fields(
    layout: Layout,
    bits: bitarray,
    start: int = 0,
    stop: int | None = None,
    *,
    rest_stop: int | None = None,
) -> Parsed:
    """Read `bits[start:stop]`. Opaque data runs to `rest_stop`, by default to `stop`."""
    reader = _Reader(bits, start, stop, rest_stop)
    reader.read(layout, ())
    for each in reader.unscaled:
        # Some recorder layouts put the scale after the distance.
        each.scale = reader.last.get(each.variable.scaled_by or "")
    return Parsed(tuple(reader.fields), reader.position, reader.missing, reader.embed, reader.rest)


class _Reader:
    def __init__(self, bits: bitarray, start: int, stop: int | None, rest_stop: int | None) -> None:
        window = bits[start:stop]
        self.bits, self.position, self.stop = bits, start, start + len(window)
        self.rest_stop = self.stop if rest_stop is None else min(rest_stop, self.stop)
        # The bits as one number, whose lowest bit stands just before `number_end`.
        data = bitarray(window, endian="big").tobytes()
        self.number, self.number_end = int.from_bytes(data), start + 8 * len(data)
        self.fields: list[Field] = []
        self.unscaled: list[Field] = []
        self.last: dict[str, int] = {}
        self.missing: Variable | None = None
        self.embed: str | None = None
        self.rest: Rest | None = None

    def read(self, layout: Layout, iteration: tuple[int, ...]) -> bool:
        """False if the bits end too early."""
        last = self.last
        for item in layout:
            if isinstance(item, Read):
                variable = item.variable
                if (end := self.position + variable.bits) > self.stop:
                    self.missing = variable
                    return False
                raw = self.number >> self.number_end - end & (1 << variable.bits) - 1
                last[variable.name] = raw
                self.fields.append(each := Field(variable, raw, self.position, iteration))
                self.position = end
                if variable.scaled_by:
                    each.scale = last.get(variable.scaled_by)
                    if each.scale is None:
                        self.unscaled.append(each)
            elif isinstance(item, Branch):
                if item.taken(last[item.on]) and not self.read(item.items, iteration):
                    return False
            elif isinstance(item, Repeat):
                for number in range(last[item.count] + item.plus):
                    if not self.read(item.items, (*iteration, number + 1)):
                        return False
            elif not isinstance(item, Rest):
                self.embed = item.kind
            elif self.position < self.rest_stop:
                data = self.bits[self.position : self.rest_stop]
                self.fields.append(opaque_field(item.name, data, self.position))
                self.position, self.rest = self.rest_stop, item
        return True


def build_fields(layout: Layout, source: Source) -> bitarray:
    """The bits of a layout, up to its `embed` if it has one."""
    last: dict[str, int] = {}
    number = size = 0
    rests: list[bitarray] = []

    def build(items: Layout) -> None:
        nonlocal number, size
        repeats = repeats_by_count(items)
        for item in items:
            if isinstance(item, Read):
                variable = item.variable
                if item in repeats:
                    raw = source.count(variable, repeats[item], last)
                else:
                    raw = source.value(variable, last)
                assert raw >> variable.bits == 0
                last[variable.name] = raw
                number, size = number << variable.bits | raw, size + variable.bits
            elif isinstance(item, Branch):
                if item.taken(last[item.on]):
                    build(item.items)
            elif isinstance(item, Repeat):
                for _ in range(last[item.count] + item.plus):
                    source.enter(item)
                    build(item.items)
                    source.leave()
            elif isinstance(item, Rest) and not rests:
                rests.append(source.rest(item.name))

    build(layout)
    return sum(rests, from_int(number, size))
