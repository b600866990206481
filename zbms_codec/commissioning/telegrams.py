"""A decoded message as the rules see it: identity, aspect, and what each packet applies to."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from bitarray import frozenbitarray

from zbms_codec.files.tables import column_key
from zbms_codec.language.message import TELEGRAM_KINDS, Block, Message, Packet
from zbms_codec.railway.site import Key

NOMINAL, REVERSE = 1, 0  # Q_DIR, Q_LINKORIENTATION
WAYS = {NOMINAL: "nominal", REVERSE: "reverse"}

_DIRECTIONS: dict[int | None, tuple[int, ...]] = {0: (REVERSE,), 1: (NOMINAL,), 3: ()}
_IDENTITY = ("NID_C", "NID_BG", "N_PIG", "NID_LOOP")
_ASPECT_LABELS = ("aspect", "begriff", "signalbegriff", "fahrbegriff")
_DEFAULT_ASPECTS = ("default", "fault", "störung", "stoerung")


@dataclass(frozen=True, slots=True, eq=False)
class Part:
    """A packet and the directions it applies to. `infill` is the group that a packet 136 named.

    A packet for both directions that is infill for one of them is two parts.
    """

    packet: Packet
    directions: tuple[int, ...]
    infill: Key | None

    @property
    def number(self) -> int:
        return self.packet.number

    def raw(self, name: str) -> int:
        return self.packet[name].raw

    def value(self, name: str) -> float | None:
        return self.packet.value(name)

    def rows(self, first: str) -> list[Block]:
        return self.packet.blocks(first)


def amount(block: Block, name: str) -> float:
    """A quantity; 0 if it is absent. Not for variables with special values."""
    return block.value(name) or 0


def named_group(block: Block, country: int) -> Key:
    """The group that a block names; without NID_C it is in `country`, as Q_NEWCOUNTRY 0 says."""
    nid_c = block.raw("NID_C")
    return country if nid_c is None else nid_c, block["NID_BG"].raw


class Telegram:
    """`kind` is balise or loop only if the header was read whole; `key` then identifies it."""

    def __init__(self, message: Message) -> None:
        self.message = message
        self.header = {field.variable.name: field.raw for field in message.header}
        whole = message.kind in TELEGRAM_KINDS and bool(message.header_layout)
        self.kind = message.kind if whole else None
        number = self.header.get("NID_BG", self.header.get("NID_LOOP", -1))
        self.key: Key = (self.header.get("NID_C", -1), number)
        self.n_pig = self.header.get("N_PIG", 0)
        self._labels = labels = {column_key(n): text for n, text in message.origin.labels.items()}
        aspect = next((labels[name] for name in _ASPECT_LABELS if name in labels), "")
        self.aspect = " ".join(aspect.lower().split())

    @property
    def place(self) -> str:
        """The file and line; empty for a literal."""
        origin = self.message.origin
        return str(origin) if origin.file else f"line {origin.line}" if origin.line else ""

    @property
    def hint(self) -> str:
        """For a telegram without an identity: what stood beside it in its file."""
        labels = ", ".join(filter(None, self.message.origin.labels.values()))
        return f" (labelled {labels[:80]})" if labels and not self.kind else ""

    @property
    def mislabelled(self) -> list[str]:
        """Where a column such as nid_bg beside it contradicts its header: loaded elsewhere?"""
        stated = {n: self._labels.get(column_key(n), "") for n in _IDENTITY if n in self.header}
        return [
            f"listed under {name} {text}, but its header has {self.header[name]}"
            for name, text in stated.items()
            if text.isdecimal() and len(text) < 9 and int(text) != self.header[name]
        ]

    @cached_property
    def content(self) -> frozenbitarray:
        """The user data without the fill after packet 255."""
        message = self.message
        return frozenbitarray(message.bits[: message.end] if message.complete else message.bits)

    @cached_property
    def packets(self) -> list[Part]:
        """Every packet that was read whole, except 255."""
        parts = []
        infill: dict[int, Key | None] = {NOMINAL: None, REVERSE: None}
        for packet in self.message.packets:
            if packet.damaged or packet.number == 255:
                continue
            directions = _DIRECTIONS.get(packet.raw("Q_DIR"), (NOMINAL, REVERSE))
            if len({infill[direction] for direction in directions}) > 1:
                parts += [Part(packet, (each,), infill[each]) for each in directions]
            else:
                parts.append(
                    Part(packet, directions, infill[directions[0]] if directions else None)
                )
            if packet.number == 136 and packet.get("NID_BG"):
                infill |= dict.fromkeys(directions, named_group(packet, self.key[0]))
        return parts

    @cached_property
    def _unknown(self) -> set[int | None]:
        return {p.bit_offset for p in self.message.problems if p.code == "unknown_packet"}

    def sound(self, number: int) -> Iterator[Part]:
        """The packets of one number that mean something: known, and without a spare value."""
        for part in self.packets:
            known = part.number == number and part.packet.bit_offset not in self._unknown
            if known and not any(field.spare for field in part.packet):
                yield part

    def has(self, number: int) -> bool:
        return any(part.number == number for part in self.packets)

    @property
    def major_version(self) -> int:
        """X of the system version that it was read by; 0 if there is none."""
        return int((self.message.version or "0")[0])

    @property
    def is_default(self) -> bool:
        """Whether it is sent when the signal's own telegram fails."""
        return self.aspect in _DEFAULT_ASPECTS or self.has(254)
