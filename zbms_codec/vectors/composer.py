"""Puts headers and packets together: a telegram, a radio message or a bare packet."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from zbms_codec.language import VERSION_CODES, Layouts, MessageDef, PacketDef, language
from zbms_codec.language.builder import header_defaults
from zbms_codec.language.definitions import PAYLOAD_PACKET, TO_TRAIN
from zbms_codec.language.frame import END_PACKET
from zbms_codec.language.message import RADIO_KINDS, TELEGRAM_KINDS, direction_of
from zbms_codec.user_bits import USER_BITS
from zbms_codec.vectors import conformity
from zbms_codec.vectors.coverage_goals import LayoutGoals
from zbms_codec.vectors.filler import Filler, Part
from zbms_codec.vectors.vector import Draft, TooLong

_FIRST = (0, 200)  # SUBSET-026 8.4.2.3, 6.5.1.6.3
_INFILL_REFERENCE = 136
_LINKING = 5
# Packet 49 needs a mode profile for shunting in its direction (SUBSET-040 4.2.4.3).
_COMPANIONS = {49: (80, {"Q_DIR": 2, "M_MAMODE": 1, "N_ITER": 0})}
_LONGEST_RADIO_BITS = 8 * 1023  # L_MESSAGE


class Composer:
    """Drafts of one kind and system version. Most conform; `conformity` decides."""

    def __init__(self, kind: str, version: str, layouts: Layouts | None) -> None:
        self.kind, self.version, self.layouts = kind, version, layouts
        spoken, direction = language(version, layouts), direction_of(kind)
        self.definitions = {n: p for (way, n), p in spoken.packets.items() if way == direction}
        way = "to train" if direction == TO_TRAIN else "to track"
        self.packets = {
            n: LayoutGoals(
                "packets", f"packet {n} {way}", p.layout, conformity.repeat_limits(p, version)
            )
            for n, p in sorted(self.definitions.items())
        }
        # A layout that depends on the header's NID_C needs a telegram.
        self.payloads = {
            each: LayoutGoals(
                "packets",
                f"packet {PAYLOAD_PACKET} {way}, layout {number} ({each.name})",
                each.layout,
                fixed={"NID_XUSER": each.nid_xuser or 0},
            )
            for number, each in enumerate(self.definitions[PAYLOAD_PACKET].payloads, 1)
            if each.nid_c is None or kind in TELEGRAM_KINDS
        }
        self.messages: dict[int, MessageDef] = {}
        self.heads: dict[int | None, LayoutGoals] = {}
        if kind in TELEGRAM_KINDS:
            self.heads[None] = LayoutGoals("messages", f"{kind} header", spoken.headers[kind])
        elif kind in RADIO_KINDS:
            self.messages = {
                n: m for n, m in sorted(spoken.messages.items()) if m.direction == direction
            }
            for n, message in self.messages.items():
                self.heads[n] = LayoutGoals("messages", f"message {n}", message.layout)
        self._infill = conformity.infill_packets(version)
        self._not_infill = conformity.loop_packets()
        carriers: list[int | None] = [*self.messages] or [None]
        self.carried = {number: self._carried(number) for number in carriers}

    def draft(
        self,
        filler: Filler,
        message: int | None,
        needed: Sequence[int],
        more: Sequence[int] = (),
        length: str | None = None,
        payload: PacketDef | None = None,
    ) -> Draft:
        """With the `needed` packets, and those of `more` that fit. Raises TooLong.

        Without a `length`, a telegram has the shorter that holds it. A packet 44 follows
        `payload`, one of `payloads`, if that is given.
        """
        head = [] if message not in self.heads else [self._head(filler, message)]
        slots = self.messages[message].mandatory if message in self.messages else ()
        first = [filler.draw.choice([n for n in slot if n in needed] or slot) for slot in slots]
        ending = [self.packet(filler, END_PACKET)] if self.kind in TELEGRAM_KINDS else []
        room = USER_BITS[length or "long"] if ending else _LONGEST_RADIO_BITS
        parts = {number: self.packet(filler, number) for number in first}
        if payload:
            parts[PAYLOAD_PACKET] = self._payload(filler, payload)
            if payload.nid_c:
                head[0]["NID_C"] = filler.draw.choice(sorted(payload.nid_c))
        room -= _bits([*head, *parts.values(), *ending])
        for number in (*needed, *more):
            added = self._with_companions(filler, message, number, parts)
            if (size := _bits(added.values())) <= room or number in needed:
                parts, room = parts | added, room - size
        if room < 0:
            raise TooLong
        order = [*first, *sorted((n for n in parts if n not in first), key=self._rank)]
        return self.framed([*head, *(parts[number] for number in order), *ending], length)

    def packet(
        self,
        filler: Filler,
        number: int,
        fixed: dict[str, int] | None = None,
        opaque_bits: int | None = None,
    ) -> Part:
        part = filler.fill(self.packets[number], {"NID_PACKET": number, **(fixed or {})})
        filler.opaque(part, opaque_bits)
        part["L_PACKET"] = part.bits
        return part

    def _payload(self, filler: Filler, payload: PacketDef) -> Part:
        part = filler.fill(self.payloads[payload], {"NID_PACKET": PAYLOAD_PACKET})
        filler.opaque(part)
        if part.bits >= _LONGEST_RADIO_BITS:
            raise TooLong
        part.payload, part["L_PACKET"] = payload, part.bits
        return part

    def framed(self, parts: list[Part], length: str | None = None) -> Draft:
        """Fill and L_MESSAGE are worked out."""
        used = _bits(parts)
        if self.kind in TELEGRAM_KINDS:
            size = USER_BITS[length or ("short" if used <= USER_BITS["short"] else "long")]
            if self.kind == "balise":
                _settle_header(parts)
        else:
            size = used + -used % 8 if self.messages else used
            parts[0]["L_MESSAGE"] = size // 8
        if used > min(size, _LONGEST_RADIO_BITS):
            raise TooLong
        fill = int(self.kind in TELEGRAM_KINDS)
        return Draft(self.kind, self.version, parts, size, fill, layouts=self.layouts)

    def _head(self, filler: Filler, message: int | None) -> Part:
        if message is None:
            fixed = header_defaults(self.kind, self.version)
        else:
            fixed = {"NID_MESSAGE": message, "M_VERSION": VERSION_CODES[self.version]}
        return filler.fill(self.heads[message], fixed)

    def _carried(self, message: int | None) -> tuple[int, ...]:
        """The packets that a telegram, or that radio message, may hold."""
        if message is not None:
            definition = self.messages[message]
            return tuple(sorted({*definition.optional}.union(*definition.mandatory)))
        if self.kind not in TELEGRAM_KINDS:
            return tuple(self.packets)
        sent = [n for n in self.packets if self.kind in self.definitions[n].media]
        in_loop = (*self._infill, *self._not_infill, _INFILL_REFERENCE, END_PACKET)
        return tuple(n for n in sent if self.kind != "loop" or n in in_loop)

    def _with_companions(
        self, filler: Filler, message: int | None, number: int, present: dict[int, Part]
    ) -> dict[int, Part]:
        if number in present or (number == END_PACKET and self.kind in TELEGRAM_KINDS):
            return {}
        added = {number: self.packet(filler, number)}
        if self.heads and number in _COMPANIONS:
            other, fixed = _COMPANIONS[number]
            if other in self.carried[message] and other not in present:
                added[other] = self.packet(filler, other, fixed)
        is_infill = self.kind == "loop" and number not in (*self._not_infill, _INFILL_REFERENCE)
        if is_infill and _INFILL_REFERENCE not in present:
            added[_INFILL_REFERENCE] = self.packet(filler, _INFILL_REFERENCE, {"Q_DIR": 2})
        return added

    def _rank(self, number: int) -> tuple[bool, bool, bool]:
        """Infill comes last, after its packet 136."""
        infill = number in self._infill and number not in self._not_infill
        return number not in _FIRST, infill, number == _INFILL_REFERENCE


@lru_cache(maxsize=256)
def composer(kind: str, version: str, layouts: Layouts | None) -> Composer:
    return Composer(kind, version, layouts)


def _bits(parts: Iterable[Part]) -> int:
    return sum(part.bits for part in parts)


def _settle_header(parts: list[Part]) -> None:
    """Give the balise a place that a group can have. Values drawn one by one seldom agree."""
    header = parts[0]
    place, last = sorted((header["N_PIG"], header["N_TOTAL"]))
    header["N_PIG"], header["N_TOTAL"] = place, last
    if (header["M_DUP"], place) in ((1, last), (2, 0)):
        header["M_DUP"] = 0
    if last == 0 or any(part["NID_PACKET"] == _LINKING for part in parts[1:]):
        header["Q_LINK"] = 1
