"""A decoded message as the rules see it: identity, aspect, and what each packet applies to."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

from bitarray import frozenbitarray

from zbms_codec.commissioning.aspects import aspect_kind, aspect_name
from zbms_codec.files.tables import column_key
from zbms_codec.language.message import TELEGRAM_KINDS, Block, Message, Packet
from zbms_codec.provenance import Origin
from zbms_codec.railway.groups import Key
from zbms_codec.translation import _

NOMINAL, REVERSE = 1, 0  # Q_DIR, Q_LINKORIENTATION
WAYS = {NOMINAL: _("nominal"), REVERSE: _("reverse")}

_DIRECTIONS: dict[int | None, tuple[int, ...]] = {0: (REVERSE,), 1: (NOMINAL,), 3: ()}
_IDENTITY = ("NID_C", "NID_BG", "N_PIG", "NID_LOOP")
# An LEU's design names an aspect only by the mask of its inputs.
_ASPECT_LABELS = ("aspect", "begriff", "signalbegriff", "fahrbegriff", "image", "immagine", "mask")
_key = lru_cache(maxsize=1024)(column_key)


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


class Labels:
    """What stood beside a telegram in its file. `by_key` has the labels by their `column_key`."""

    def __init__(self, origin: Origin) -> None:
        self._origin = origin
        self.by_key = {_key(name): text for name, text in origin.labels.items()}
        aspect = next(filter(None, map(self.by_key.get, _ASPECT_LABELS)), "")
        self.aspect = aspect_name(aspect)

    @property
    def place(self) -> str:
        """The file and line; empty for a literal."""
        origin = self._origin
        if origin.file:
            return str(origin)
        return _("line {number}", number=origin.line) if origin.line else ""

    @property
    def hint(self) -> str:
        """All labels, to end a message about a telegram that has no identity."""
        labels = ", ".join(filter(None, self.by_key.values()))
        return _(" (labelled {labels})", labels=labels[:80]) if labels else ""

    def contradictions(self, header: Mapping[str, int]) -> tuple[str, ...]:
        """Where a column such as nid_bg contradicts the header, as after loading a wrong balise."""
        stated = {name: self.by_key.get(_key(name), "") for name in _IDENTITY if name in header}
        return tuple(
            _(
                "listed under {name} {listed}, but its header has {sent}",
                name=name,
                listed=text,
                sent=header[name],
            )
            for name, text in stated.items()
            if text.isdecimal() and len(text) < 9 and int(text) != header[name]
        )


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
        self.labels = Labels(message.origin)
        self.aspect = self.labels.aspect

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
    def _by_number(self) -> dict[int, list[Part]]:
        by_number: dict[int, list[Part]] = {}
        for part in self.packets:
            by_number.setdefault(part.number, []).append(part)
        return by_number

    def sound(self, number: int) -> list[Part]:
        """The packets of one number that mean something: known, and without a spare value."""
        if not (parts := self._by_number.get(number)):
            return []
        unknown = {p.bit_offset for p in self.message.problems if p.code == "unknown_packet"}
        known = (part for part in parts if part.packet.bit_offset not in unknown)
        return [part for part in known if not any(field.spare for field in part.packet)]

    def has(self, number: int) -> bool:
        return number in self._by_number

    @property
    def major_version(self) -> int:
        """X of the system version that it was read by; 0 if there is none."""
        return int((self.message.version or "0")[0])

    @property
    def is_default(self) -> bool:
        """Whether it is sent when the signal's own telegram fails."""
        return aspect_kind(self.aspect) == "default" or self.has(254)
