"""Conforming drafts, changed so that each breaks exactly one rule of the language."""

from collections.abc import Callable
from dataclasses import replace

from zbms_codec.language import VERSIONS, language
from zbms_codec.language.definitions import PAYLOAD_PACKET
from zbms_codec.language.frame import NUMBER_BITS
from zbms_codec.language.message import TELEGRAM_KINDS, direction_of
from zbms_codec.vectors.codes import spare_code
from zbms_codec.vectors.composer import composer
from zbms_codec.vectors.conformity import conforms
from zbms_codec.vectors.coverage_goals import LayoutGoals
from zbms_codec.vectors.faults import GROUP_FAULT
from zbms_codec.vectors.filler import Filler
from zbms_codec.vectors.rng import Draw
from zbms_codec.vectors.vector import Draft

_PLAIN_COUNTS = range(253)  # M_MCOUNT codes with no meaning of their own
_DEFAULT_TELEGRAM = 254  # a packet; such a telegram's counter may differ on purpose


def spoilt(draft: Draft, fault: str, draw: Draw) -> Draft | None:
    """None if this draft cannot have the fault. The draft itself is changed."""
    if (result := _SPOILERS[fault](draft, draw)) is None or not conforms(result, but=fault):
        return None
    result.fault = fault
    return result


def inconsistent_group(first: Draft, draw: Draw) -> list[Draft] | None:
    """Both balises of a group. Each conforms, but M_MCOUNT differs (SUBSET-026 3.16.2.4.7)."""
    if any(part["NID_PACKET"] == _DEFAULT_TELEGRAM for part in first.parts[1:]):
        return None
    own = composer(first.kind, first.version, first.layouts)
    second = own.draft(Filler(draw), None, ())
    second.nbits = first.nbits
    counts = draw.sample(_PLAIN_COUNTS, 2)
    for place, (draft, count) in enumerate(zip((first, second), counts, strict=True)):
        header = draft.parts[0]
        for name in ("NID_C", "NID_BG", "Q_LINK"):
            header[name] = first.parts[0][name]
        header["N_PIG"], header["N_TOTAL"], header["M_DUP"], header["M_MCOUNT"] = place, 1, 0, count
        draft.fault = GROUP_FAULT
        other = "next" if draft is first else "previous"
        draft.note = f"M_MCOUNT differs from that of the {other} vector, the group's other balise"
    return [first, second] if conforms(first) else None


def _wrong_l_packet(draft: Draft, draw: Draw) -> Draft | None:
    """Not a packet with opaque data, whose only measure is its L_PACKET."""
    parts = [part for part in draft.parts if part.find("L_PACKET") and not part.ending]
    if not parts:
        return None
    part = draw.choice(parts)
    part["L_PACKET"] = wrong = part.bits + draw.choice((-8, -2, -1, 1, 2, 8))
    note = f"L_PACKET of packet {part['NID_PACKET']} is {wrong}, not {part.bits}"
    return replace(draft, note=note)


def _spare_value(draft: Draft, draw: Draw) -> Draft | None:
    free = [(c, c.variable) for c in draft.cells() if c.free and c.variable and c.variable.spare]
    if not free:
        return None
    cell, variable = draw.choice(free)
    if (code := spare_code(variable, draw)) is None:
        return None
    cell.raw = code
    return replace(draft, note=f"{cell.name} has the spare value {code}")


def _no_packet_255(draft: Draft, draw: Draw) -> Draft | None:
    """Fill of ones would read as packet 255, so a packet 44 takes the room to the last bit."""
    own, parts = composer(draft.kind, draft.version, draft.layouts), draft.parts[:-1]
    filler = Filler(draw)
    last = own.packet(filler, PAYLOAD_PACKET, opaque_bits=0)
    room = draft.nbits - sum(part.bits for part in (*parts, last))
    if room < 0:
        return None
    filler.opaque(last, room)
    last["L_PACKET"] = last.bits
    return replace(draft, parts=[*parts, last], note="the packets run to the last user bit")


def _unknown_packet(draft: Draft, draw: Draw) -> Draft | None:
    """A number that no system version uses, with a right L_PACKET."""
    own, direction = composer(draft.kind, draft.version, draft.layouts), direction_of(draft.kind)
    number = draw.bits(NUMBER_BITS)
    if any((direction, number) in language(version).packets for version in VERSIONS):
        return None
    filler, layout = Filler(draw), language(draft.version).unknown[direction]
    part = filler.fill(LayoutGoals("packets", "unknown", layout), {"NID_PACKET": number})
    filler.opaque(part)
    part["L_PACKET"] = part.bits
    at = len(draft.parts) - (draft.kind in TELEGRAM_KINDS)
    longer = own.framed([*draft.parts[:at], part, *draft.parts[at:]])
    if draft.kind in TELEGRAM_KINDS and longer.nbits != draft.nbits:
        return None
    return replace(longer, note=f"no system version has a packet {number}")


_SPOILERS: dict[str, Callable[[Draft, Draw], Draft | None]] = {
    "wrong_l_packet": _wrong_l_packet,
    "spare_value": _spare_value,
    "no_packet_255": _no_packet_255,
    "unknown_packet": _unknown_packet,
}
