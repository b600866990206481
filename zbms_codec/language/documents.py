"""A `Message` as plain data, in the two forms that `build` takes back.

`to_document` is for editing: values with units and labels, and nothing that can be worked out.
`to_record` is for programs: every field with its offset, width, raw code and meaning.
"""

from collections.abc import Iterable
from dataclasses import fields as dataclass_fields
from typing import Any

from bitarray import bitarray

from zbms_codec.bits import to_hex
from zbms_codec.language.builder import natural_length
from zbms_codec.language.catalogue import version_for
from zbms_codec.language.frame import END_PACKET
from zbms_codec.language.message import TELEGRAM_KINDS, Message, Packet
from zbms_codec.layout import Field, to_mapping
from zbms_codec.provenance import Problem
from zbms_codec.user_bits import USER_BITS

_PROBLEM_KEYS = [each.name for each in dataclass_fields(Problem)]
_LENGTH_NAMES = {size: name for name, size in USER_BITS.items()}


def to_document(message: Message) -> dict[str, Any]:
    """A decoded message as a mapping to edit and give to `encode`.

    Values have their units and labels, as "40 km/h". What `encode` works out is left out:
    L_PACKET, the counts of repeats, packet 255 and the usual fill. docs/telegrams.md has the keys.
    Without an edit, `encode` gives the same user bits back, those of a damaged message too.
    """
    document = _about(message)
    document["problems"] = [f"{problem.severity}: {problem}" for problem in message.problems]
    if message.kind not in TELEGRAM_KINDS:
        document["version"] = message.version
    if message.header_layout:
        document["header"] = to_mapping(message.header_layout, message.header)
        if message.complete:
            document["header"].pop("L_MESSAGE", None)
    packets = [packet for packet in message.packets if not packet.damaged]
    if message.complete and message.kind in TELEGRAM_KINDS:
        packets = [packet for packet in packets if packet.number != END_PACKET]
    document["packets"] = [_packet_mapping(packet) for packet in packets]
    return {key: value for key, value in (document | ending(message)).items() if value}


def _packet_mapping(packet: Packet) -> dict[str, Any]:
    values = to_mapping(packet.layout, packet)
    for name in ("NID_PACKET", "L_PACKET"):
        values.pop(name, None)
    return packet_title(packet.number, packet.name, packet.payload) | values


def packet_title(number: int, name: str, payload: str | None) -> dict[str, Any]:
    title = {"packet": number, "name": name}
    return title | {"payload": payload} if payload else title


def problem_records(problems: Iterable[Problem]) -> list[dict[str, Any]]:
    return [{key: getattr(each, key) for key in _PROBLEM_KEYS} for each in problems]


def to_record(message: Message) -> dict[str, Any]:
    """The object that `decode --format json` writes."""
    packets = [
        packet_title(packet.number, packet.name, packet.payload)
        | {"damaged": packet.damaged, "fields": _listed(packet)}
        for packet in message.packets
    ]
    return {
        **_about(message),
        "version": message.version,
        "ok": message.ok,
        "problems": problem_records(message.problems),
        "hex": message.hex,
        "nbits": len(message.bits),
        "header": _listed(message.header),
        "packets": packets,
        **ending(message),
    }


def _listed(fields: Iterable[Field]) -> list[dict[str, Any]]:
    return [
        {
            "variable": each.name,
            "bit_offset": each.bit_offset,
            "bits": each.bits,
            "iteration": list(each.iteration),
            "raw": None if each.opaque else each.raw,
            "meaning": each.meaning,
        }
        for each in fields
    ]


def _about(message: Message) -> dict[str, Any]:
    origin = message.origin
    return {
        "file": origin.file or None,
        "line": origin.line,
        "labels": dict(origin.labels),
        "detected": list(origin.detected),
        "kind": message.kind,
        "name": message.name,
    }


def ending(message: Message) -> dict[str, Any]:
    """What it takes, beside the fields, to get the same bits back."""
    keys: dict[str, Any] = {}
    bits, telegram = message.bits, message.kind in TELEGRAM_KINDS
    if message.kind is None:
        return keys
    own = message.header.raw("M_VERSION")
    if telegram and own is not None and message.version != version_for(own):
        keys["read_as"] = message.version
    if not message.complete:
        damaged = [packet.bit_offset for packet in message.packets if packet.damaged]
        no_header = bool(message.header) and not message.header_layout
        start = 0 if no_header else damaged[0] if damaged else message.end
        return keys | {"undecoded": {"bit_offset": start, **_opaque(bits[start:])}}
    return keys | length_and_fill(message.kind, bits, message.end)


def length_and_fill(kind: str, bits: bitarray, end: int) -> dict[str, Any]:
    """Those of the two keys that differ from what `build` works out for content up to `end`."""
    keys: dict[str, Any] = {}
    size, telegram = len(bits), kind in TELEGRAM_KINDS
    if size != natural_length(kind, end):
        keys["length"] = _LENGTH_NAMES.get(size, size) if telegram else size
    if bits.count(int(not telegram), end):
        fill = bits[end:]
        keys["fill"] = "ones" if fill.all() else _opaque(fill) if fill.any() else "zeros"
    return keys


def _opaque(bits: bitarray) -> dict[str, Any]:
    return {"bits": len(bits), "hex": to_hex(bits)}
