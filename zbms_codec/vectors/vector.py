"""A test vector, and the draft that it is made from."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from bitarray import bitarray

from zbms_codec.bits import from_int, to_hex
from zbms_codec.language import Layouts
from zbms_codec.vectors.coverage_goals import Goal
from zbms_codec.vectors.filler import Cell, Part

ALWAYS = ("kind", "version", "hex", "nbits", "shaped_hex", "fields", "fault")


class Received(NamedTuple):
    """A telegram that the receiver must deliver: its user data, and the inversion bit as read."""

    hex: str
    inverted: bool = False


@dataclass(frozen=True, kw_only=True)
class Vector:
    """One input with its known answer. docs/test-vectors.md describes each attribute."""

    kind: str
    version: str
    hex: str
    nbits: int
    shaped_hex: str | None = None
    fields: tuple[tuple[str, int], ...]
    fault: str | None = None
    note: str | None = None
    unverified: str | None = None
    edition: str | None = None
    stream: str | None = None
    stream_nbits: int | None = None
    received: tuple[Received, ...] | None = None

    def as_dict(self) -> dict[str, Any]:
        """The JSON object. Keys after `fault` are there only if they apply."""
        values = {name: getattr(self, name) for name in KEYS}
        if self.received is not None:
            values["received"] = [each._asdict() for each in self.received]
        return {key: value for key, value in values.items() if value is not None or key in ALWAYS}


KEYS = tuple(each.name for each in fields(Vector))


class TooLong(Exception):
    """What was drawn does not fit; it is drawn again."""


@dataclass(slots=True)
class Draft:
    """Headers and packets, followed by `fill` bits up to `nbits`."""

    kind: str
    version: str
    parts: list[Part]
    nbits: int
    fill: int = 0
    fault: str | None = None
    note: str | None = None
    unverified: str | None = None
    edition: str | None = None
    layouts: Layouts | None = None

    def cells(self) -> Iterator[Cell]:
        return (cell for part in self.parts for cell in part.cells)

    def bits(self) -> bitarray:
        value = used = 0
        for cell in self.cells():
            value = value << cell.bits | cell.raw
            used += cell.bits
        return from_int(value, used) + bitarray([self.fill]) * (self.nbits - used)

    def reached(self) -> set[Goal]:
        values = {Goal("values", cell.name, cell.raw) for cell in self.cells() if cell.variable}
        return values.union(*(part.reached for part in self.parts))

    def vector(self, shaped: bitarray | None = None) -> Vector:
        return Vector(
            kind=self.kind,
            version=self.version,
            hex=to_hex(self.bits()),
            nbits=self.nbits,
            shaped_hex=None if shaped is None else to_hex(shaped),
            fields=tuple((cell.name, cell.raw) for cell in self.cells()),
            fault=self.fault,
            note=self.note,
            unverified=self.unverified,
            edition=self.edition,
        )
