"""The construct struct of a layout. One struct both parses and builds.

Names repeat within a layout, so results do not go into construct's dictionaries. Each variable
reports to a `_Walk`, which keeps the fields in wire order and the value read last under each name.
That is also why all that was read before a fault survives it.
"""

import io
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Protocol

import construct as cs
from bitarray import bitarray

from zbms_codec.layout.fields import Field, opaque_field
from zbms_codec.layout.model import Branch, Item, Layout, Read, Repeat, Rest, Variable


class Source(Protocol):
    """Supplies the values of a layout, which are asked for in wire order."""

    def value(self, variable: Variable, last: Mapping[str, int]) -> int:
        """The raw code. `last` holds the code given last under each name."""

    def count(self, variable: Variable, repeat: Repeat, last: Mapping[str, int]) -> int:
        """The raw code of a variable that counts a repeat."""

    def enter(self) -> None:
        """The next round of the repeat starts."""

    def leave(self) -> None:
        """That round is complete."""

    def rest(self, name: str) -> bitarray:
        """The opaque bits that end the layout."""


@dataclass(frozen=True, slots=True)
class Parsed:
    """`missing` is the variable at `end` that the bits did not reach; `embed` starts at `end`."""

    fields: tuple[Field, ...]
    end: int
    missing: Variable | None = None
    embed: str | None = None


@dataclass(slots=True)
class _Walk:
    start: int = 0
    rest_bits: int = 0
    source: Any = None
    fields: list[Field] = field(default_factory=list)
    last: dict[str, int] = field(default_factory=dict)
    iteration: tuple[int, ...] = ()
    missing: Variable | None = None
    embed: str | None = None


class _Variable(cs.BitsInteger):  # type: ignore[misc]
    def __init__(self, variable: Variable, counts: Repeat | None) -> None:
        super().__init__(variable.bits)
        self.variable, self.counts, self.flagbuildnone = variable, counts, True

    def _parse(self, stream: io.BytesIO, context: Any, path: str) -> None:
        walk, variable, offset = context["_params"]["walk"], self.variable, stream.tell()
        try:
            raw = walk.last[variable.name] = super()._parse(stream, context, path)
        except cs.StreamError:
            stream.seek(offset)
            walk.missing = variable
            raise
        scale = walk.last.get(variable.scaled_by)
        walk.fields.append(Field(variable, raw, walk.start + offset, walk.iteration, scale))

    def _build(self, obj: None, stream: io.BytesIO, context: Any, path: str) -> None:
        walk = context["_params"]["walk"]
        if self.counts:
            raw = walk.source.count(self.variable, self.counts, walk.last)
        else:
            raw = walk.source.value(self.variable, walk.last)
        walk.last[self.variable.name] = super()._build(raw, stream, context, path)


class _Rounds(cs.Subconstruct):  # type: ignore[misc]
    def __init__(self, repeat: Repeat) -> None:
        super().__init__(_sequence(repeat.items))
        self.repeat = repeat

    def rounds(self, walk: _Walk) -> Iterator[None]:
        """The count is taken once, so that an inner N_ITER does not replace it."""
        outer = walk.iteration
        for number in range(walk.last[self.repeat.count] + self.repeat.plus):
            walk.iteration = (*outer, number + 1)
            yield
        walk.iteration = outer

    def _parse(self, stream: io.BytesIO, context: Any, path: str) -> None:
        for _ in self.rounds(context["_params"]["walk"]):
            self.subcon._parse(stream, context, path)

    def _build(self, obj: None, stream: io.BytesIO, context: Any, path: str) -> None:
        walk = context["_params"]["walk"]
        for _ in self.rounds(walk):
            walk.source.enter()
            self.subcon._build(None, stream, context, path)
            walk.source.leave()


class _Opaque(cs.Construct):  # type: ignore[misc]
    def __init__(self, rest: Rest) -> None:
        super().__init__()
        self.rest, self.flagbuildnone = rest, True

    def _parse(self, stream: io.BytesIO, context: Any, path: str) -> None:
        walk, offset = context["_params"]["walk"], stream.tell()
        if data := stream.read(max(0, walk.rest_bits - offset)):
            walk.fields.append(opaque_field(self.rest.name, _packed(data), walk.start + offset))

    def _build(self, obj: None, stream: io.BytesIO, context: Any, path: str) -> None:
        stream.write(context["_params"]["walk"].source.rest(self.rest.name).unpack())


def _construct(item: Item, following: Item | None) -> Any:
    if isinstance(item, Read):
        return _Variable(item.variable, following if isinstance(following, Repeat) else None)
    if isinstance(item, Branch):
        return cs.If(lambda ctx: item.taken(ctx._params.walk.last[item.on]), _sequence(item.items))
    if isinstance(item, Repeat):
        return _Rounds(item)
    if isinstance(item, Rest):
        return _Opaque(item)
    return cs.Computed(lambda ctx: setattr(ctx._params.walk, "embed", item.kind))


@lru_cache(maxsize=8192)
def _sequence(layout: Layout) -> Any:
    return cs.Sequence(*map(_construct, layout, (*layout[1:], None)))


def _packed(one_byte_a_bit: bytes) -> bitarray:
    bits = bitarray(endian="big")
    bits.pack(one_byte_a_bit)
    return bits


def parse_fields(
    layout: Layout,
    bits: bitarray,
    start: int = 0,
    stop: int | None = None,
    *,
    rest_stop: int | None = None,
) -> Parsed:
    """Read `bits[start:stop]`. Opaque data runs to `rest_stop`, by default to `stop`."""
    stream = io.BytesIO(bits[start:stop].unpack())
    walk = _Walk(start, len(bits) if rest_stop is None else rest_stop - start)
    try:
        _sequence(layout).parse_stream(stream, walk=walk)
    except cs.StreamError:
        assert walk.missing is not None
    for each in walk.fields:
        # Some recorder layouts put the scale after the distance.
        if each.scale is None and each.variable.scaled_by:
            each.scale = walk.last.get(each.variable.scaled_by)
    return Parsed(tuple(walk.fields), start + stream.tell(), walk.missing, walk.embed)


def build_fields(layout: Layout, source: Source) -> bitarray:
    """The bits of a layout, up to its `embed` if it has one."""
    return _packed(_sequence(layout).build(None, walk=_Walk(source=source)))
