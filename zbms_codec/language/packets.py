"""Reads one packet, and holds it to its L_PACKET."""

from bitarray import bitarray
from bitarray.util import ba2int

from zbms_codec.language.definitions import Language, PacketDef
from zbms_codec.language.frame import NUMBER_BITS
from zbms_codec.language.message import Packet
from zbms_codec.layout import Parsed, Rest, Variable, parse_fields
from zbms_codec.provenance import Problem, Severity


def cut_short(what: str, missing: Variable, bit_offset: int) -> Problem:
    return Problem("truncated", "error", f"the bits end in {what}, at {missing.shown}", bit_offset)


def read_packet(
    language: Language,
    direction: str,
    bits: bitarray,
    start: int,
    stop: int,
    problems: list[Problem],
    *,
    higher_y: bool = False,
    nid_c: int | None = None,
) -> tuple[Packet, int]:
    """The packet at `start`, and the bit after what was read of it.

    `higher_y` says that the telegram is newer than `language`. `nid_c` is that of its header.
    """
    number = ba2int(bits[start : start + NUMBER_BITS])
    definition = language.packets.get((direction, number))
    known = definition is not None
    if definition is None:
        definition = PacketDef(number, "Unknown packet", direction, language.unknown[direction])
    at = definition.length_at
    length = None
    if at and start + at.stop <= stop:
        length = ba2int(bits[start + at.start : start + at.stop])
    end = None if length is None else start + length
    parsed = parse_fields(definition.layout, bits, start, stop, rest_stop=end)
    fault = _length_fault(definition, parsed, start, stop, length)
    if not known:
        severity: Severity = "warning" if higher_y else "error"
        text = f"version {language.version} has no packet {number}"
        text += "" if fault else "; it is skipped by its length"
        problems.append(Problem("unknown_packet", severity, text, start, "SUBSET-026 3.17.3.11"))
    packet = Packet(parsed.fields, number, definition.name, None, bool(fault), definition.layout)
    if fault:
        problems.append(fault)
    elif definition.payloads:
        nid_xuser = packet.raw("NID_XUSER")
        if payload := definition.payload(nid_xuser, nid_c):
            packet = _with_payload(packet, payload, bits, parsed.end, problems)
        elif nid_c is None and definition.payloads_of(nid_xuser):
            text = (
                f"the layout for NID_XUSER {nid_xuser} depends on the NID_C of a telegram's "
                "header, and there is none; the data is shown raw"
            )
            problems.append(Problem("payload_mismatch", "warning", text, start))
    doubtful = definition.doubtful
    if not definition.verified and (not doubtful or any(map(packet.get, doubtful))):
        text = f"packet {number} has an unverified layout: {definition.note}"
        problems.append(Problem("unverified_layout", "warning", text, start))
    return packet, parsed.end


def _length_fault(
    definition: PacketDef, parsed: Parsed, start: int, stop: int, length: int | None
) -> Problem | None:
    what = f"packet {definition.number}"
    if parsed.missing:
        return cut_short(what, parsed.missing, parsed.end)
    if definition.length_at is None or length is None or length == parsed.end - start:
        return None
    if start + length > stop and isinstance(definition.layout[-1], Rest):
        text = f"{what}: L_PACKET is {length}, but only {stop - start} bits are left"
    else:
        text = f"{what}: L_PACKET is {length}, but its fields take {parsed.end - start} bits"
    offset = start + definition.length_at.start
    return Problem("wrong_l_packet", "error", text, offset, "SUBSET-026 7.3.3.2")


def _with_payload(
    packet: Packet, payload: PacketDef, bits: bitarray, end: int, problems: list[Problem]
) -> Packet:
    """The packet by the user's layout; or as it was, if that layout needs more bits than it has."""
    start = packet.bit_offset
    parsed = parse_fields(payload.layout, bits, start, end)
    if parsed.missing:
        text = (
            f"packet 44 ends at {parsed.missing.shown} of the layout {payload.name!r}; "
            "its data is shown raw"
        )
        problems.append(Problem("payload_mismatch", "warning", text, parsed.end))
        return packet
    if parsed.rest and parsed.rest.left_over:
        last = parsed.fields[-1]
        text = f"packet 44 has {last.bits} bits more than the layout {payload.name!r}"
        problems.append(Problem("payload_mismatch", "warning", text, last.bit_offset))
    if not payload.verified:
        text = f"the layout {payload.name!r} is unverified"
        problems.append(Problem("unverified_layout", "info", text, start))
    return Packet(parsed.fields, packet.number, packet.name, payload.name, False, payload.layout)
