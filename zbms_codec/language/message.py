"""A decoded telegram, radio message or run of packets."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from bitarray import bitarray

import zbms_codec.language.field_table as field_table
from zbms_codec.bits import to_hex
from zbms_codec.language.definitions import TO_TRACK, TO_TRAIN
from zbms_codec.language.summary import summary
from zbms_codec.layout import Field, Layout, opaque_field
from zbms_codec.provenance import Origin, Problem

if TYPE_CHECKING:
    import pandas as pd

TELEGRAM_KINDS = ("balise", "loop")
TELEGRAM_NAMES = {"balise": "Balise telegram", "loop": "Loop message"}
RADIO_KINDS = ("radio_to_train", "radio_to_track")
KINDS = (*TELEGRAM_KINDS, *RADIO_KINDS, "packet_to_train", "packet_to_track")


def direction_of(kind: str) -> str:
    return TO_TRACK if kind.endswith("to_track") else TO_TRAIN


@dataclass(frozen=True)
class Block:
    """Fields in wire order.

    A name may occur several times, and a look-up gives the first. It takes the name of any version,
    so V_LOA finds V_EMA.
    """

    fields: tuple[Field, ...] = ()

    def __iter__(self) -> Iterator[Field]:
        return iter(self.fields)

    def __len__(self) -> int:
        return len(self.fields)

    def all(self, name: str) -> list[Field]:
        """Every field of this name."""
        return [each for each in self.fields if name in each.variable.names]

    def get(self, name: str) -> Field | None:
        """The first field of this name; None if there is none."""
        for each in self.fields:
            if name in each.variable.names:
                return each
        return None

    def __getitem__(self, name: str) -> Field:
        if (found := self.get(name)) is None:
            raise KeyError(name)
        return found

    def raw(self, name: str) -> int | None:
        """The code; None if the variable is absent."""
        return found.raw if (found := self.get(name)) else None

    def value(self, name: str) -> int | float | None:
        """The amount in its unit; None if the variable is absent, special or spare."""
        return found.value if (found := self.get(name)) else None

    def blocks(self, first: str) -> list["Block"]:
        """The elements of a list, each from one `first` up to the next.

        `blocks("D_LINK")` gives every link of packet 5, the leading one and the repeated ones.
        """
        starts = [i for i, each in enumerate(self.fields) if first in each.variable.names]
        ends = [*starts[1:], len(self.fields)]
        return [Block(self.fields[start:end]) for start, end in zip(starts, ends, strict=False)]


@dataclass(frozen=True)
class Packet(Block):
    """The fields of one packet, from NID_PACKET on.

    Attributes:
        number: NID_PACKET.
        name: Its name in SUBSET-026, or "Unknown packet".
        payload: The name of the user's layout that read the data of a packet 44.
        damaged: It is cut short or contradicts its L_PACKET. Nothing after it is read.
    """

    number: int = 0
    name: str = ""
    payload: str | None = None
    damaged: bool = False
    layout: Layout = field(default=(), repr=False, compare=False)

    @property
    def bit_offset(self) -> int:
        """Where it starts in the user bits."""
        return self.fields[0].bit_offset


@dataclass(frozen=True)
class Message:
    """A decoded telegram, radio message or run of packets: all that could be read of it.

    Attributes:
        kind: "balise", "loop", "radio_to_train", "radio_to_track", "packet_to_train" or
            "packet_to_track". None if the input gave no bits to decode.
        version: The system version that it was read by. None if there is none, as for X = 0.
        name: The name of the radio message, or of the kind.
        bits: The user bits, with their fill.
        header: The fields before the first packet.
        packets: In wire order, packet 255 included.
        end: The bit after the last field.
        complete: Whether it was read to its end. If not, the rest is in `undecoded`.
        problems: What is wrong or in doubt, from the input form, the air gap and the language.
        origin: The file and line, and the labels that stood beside it.
    """

    kind: str | None = None
    version: str | None = None
    name: str = ""
    bits: bitarray = field(default_factory=bitarray, repr=False)
    header: Block = Block()
    packets: tuple[Packet, ...] = ()
    end: int = 0
    complete: bool = False
    problems: tuple[Problem, ...] = ()
    origin: Origin = field(default_factory=Origin)
    header_layout: Layout = field(default=(), repr=False, compare=False)

    @property
    def ok(self) -> bool:
        """No problem is an error."""
        return all(problem.severity != "error" for problem in self.problems)

    @property
    def hex(self) -> str:
        """The bits, padded on the right with zeros to whole bytes."""
        return to_hex(self.bits)

    @property
    def undecoded(self) -> Field | None:
        """The bits after the point at which decoding had to stop."""
        if self.complete or self.end >= len(self.bits):
            return None
        return opaque_field("UNDECODED", self.bits[self.end :], self.end)

    @property
    def fields(self) -> tuple[Field, ...]:
        """Every field in wire order, undecoded bits included and fill left out."""
        rest = self.undecoded
        in_packets = (each for packet in self.packets for each in packet)
        return (*self.header, *in_packets, *([rest] if rest else []))

    @property
    def summary(self) -> str:
        """One line, such as "Balise 1 of 2 in group 453/12, version 2.1, packet 65"."""
        header = {each.variable.name: each.raw for each in reversed(self.header.fields)}
        numbers = (packet.number for packet in self.packets)
        return summary(self.kind, self.name, self.version, header, numbers, complete=self.complete)

    def sections(self) -> list[tuple[str, tuple[Field, ...]]]:
        """The header, each packet and the undecoded bits, each with a heading for people."""
        found = [("Header", self.header.fields)] if self.header else []
        for each in self.packets:
            heading = field_table.packet_heading(each.number, each.name, each.payload, each.damaged)
            found.append((heading, each.fields))
        return [*found, ("Not decoded", (rest,))] if (rest := self.undecoded) else found

    def placed_fields(self) -> Iterator[tuple[int | None, int | None, Field]]:
        """Each of `fields`, after the number of its packet and that packet's place, from 1.

        The header has no packet and the place 0. Undecoded bits have neither.
        """
        yield from ((None, 0, each) for each in self.header)
        for place, packet in enumerate(self.packets, 1):
            yield from ((packet.number, place, each) for each in packet)
        if rest := self.undecoded:
            yield None, None, rest

    def to_frame(self) -> "pd.DataFrame":
        """The fields as a DataFrame, a row each, in wire order. It does not hold the `problems`.

        Returns:
            `bit_offset`, `bits`; `packet`, the NID_PACKET, empty outside packets; `name`; `raw`,
            empty for opaque data and for more than 64 bits; `meaning`; `value` in `unit`, NaN for
            a code that is no amount; `packet_index`, 0 for the header and from 1 for packets;
            `iteration` and `sub_iteration`, the round of a repeat and of one within it, or 0.
        """
        return field_table.to_frame([field_table.field_row(*each) for each in self.placed_fields()])

    def _repr_html_(self) -> str:
        """How Jupyter shows it."""
        title = self.summary + ("" if self.ok else " (NOT SOUND)")
        return field_table.to_html(title, self.origin, self.problems, self.sections())
