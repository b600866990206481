"""From a document (docs/telegrams.md) to user bits. Lengths, packet 255 and fill are worked out."""

import re
from collections.abc import Mapping
from typing import Any

from bitarray import bitarray

from zbms_codec.bits import from_int
from zbms_codec.errors import EncodeError, ZbmsError
from zbms_codec.language.catalogue import VERSION_CODES, VERSIONS, language, version_for
from zbms_codec.language.definitions import Language, PacketDef, locate
from zbms_codec.language.frame import END_PACKET, NUMBER_BITS
from zbms_codec.language.from_field_list import FieldListSource
from zbms_codec.language.message import RADIO_KINDS, TELEGRAM_KINDS, direction_of
from zbms_codec.language.parser import known_kind
from zbms_codec.language.payloads import Layouts
from zbms_codec.layout import Layout, MappingSource, build_fields
from zbms_codec.layout.from_mapping import opaque_bits
from zbms_codec.layout.values import to_raw
from zbms_codec.user_bits import USER_BITS

LENGTHS = USER_BITS  # its earlier name
MAX_BITS = 1 << 16
MAX_PACKETS = 1000

_KEYS = ("kind", "version", "read_as", "header", "packets", "length", "fill", "undecoded")
_IGNORED = (
    "telegram",
    "file",
    "line",
    "labels",
    "detected",
    "name",
    "ok",
    "problems",
    "hex",
    "nbits",
)
_END = from_int(END_PACKET, NUMBER_BITS)
_PACKET_KEYS = ("packet", "name", "payload", "damaged")


def build(document: Mapping[str, Any], *, layouts: Layouts | None = None) -> bitarray:
    if not isinstance(document, Mapping):
        raise EncodeError("a mapping with `header` and `packets` is expected")
    for key in document:
        if key not in _KEYS and key not in _IGNORED:
            raise EncodeError(f"unknown key; known: {', '.join(_KEYS)}", str(key))
    if not any(document.get(key) for key in ("header", "packets", "undecoded")):
        raise EncodeError("there is nothing to build: it has no `header` and no `packets`")
    header = document.get("header")
    kind = kind_of(document)
    undecoded = _undecoded(document)
    if undecoded is not None and document["undecoded"].get("bit_offset") == 0:
        return undecoded
    spoken, known = _language(document, kind, layouts)
    layout, defaults = _header_layout(document, kind, spoken)
    bits = _fields(layout, header, "header", defaults) if layout or header else bitarray()
    packets = _packet_entries(document)
    if not known and (packets or undecoded is None):
        cause = f"packets can be built only for versions {', '.join(VERSIONS)}"
        raise EncodeError(cause, "header.M_VERSION")
    last = None
    for index, entry in enumerate(packets, 1):
        if kind in TELEGRAM_KINDS and last == _END:
            raise EncodeError("nothing can follow packet 255", f"packets[{index}]")
        last = _packet(entry, direction_of(kind), spoken, f"packets[{index}]")
        bits += last
    if undecoded is not None:
        return bits + undecoded
    if kind in TELEGRAM_KINDS and last != _END:
        bits += _END
    if kind in RADIO_KINDS:
        length = natural_length(kind, len(bits)) // 8
        _set_length(bits, layout, "L_MESSAGE", length, header, spoken, "header")
    return _filled(bits, document, kind)


def natural_length(kind: str, content: int) -> int:
    """The length for this many bits of content: short if they fit, or whole bytes by radio."""
    if kind in TELEGRAM_KINDS:
        return USER_BITS["short" if content <= USER_BITS["short"] else "long"]
    return content + -content % 8 if kind in RADIO_KINDS else content


def kind_of(document: Mapping[str, Any]) -> str:
    loop = _given(document.get("header"), "NID_LOOP") is not None
    try:
        return known_kind(str(document.get("kind") or ("loop" if loop else "balise")))
    except ZbmsError as error:
        raise EncodeError(error.cause, "kind") from None


def _undecoded(document: Mapping[str, Any]) -> bitarray | None:
    if (given := document.get("undecoded")) is None:
        return None
    if isinstance(given, Mapping):
        given = {key: value for key, value in given.items() if key != "bit_offset"}
    return opaque_bits(given, "undecoded")


def _given(values: Any, name: str) -> Any:
    """What a mapping or list of fields gives for a variable that decides the layout."""
    if isinstance(values, Mapping):
        return values.get(name)
    for entry in values if isinstance(values, list) else ():
        if isinstance(entry, Mapping) and entry.get("variable") == name:
            return entry.get("meaning") if entry.get("raw") is None else f"raw {entry['raw']}"
    return None


def _code(values: Any, name: str, spoken: Language, place: str) -> int | None:
    try:
        given = _given(values, name)
        return None if given is None else to_raw(spoken.variables[name], given)
    except EncodeError as error:
        raise EncodeError(error.cause, f"{place}.{name}") from None


def _version(document: Mapping[str, Any], key: str) -> str | None:
    if document.get(key) is not None and str(document[key]) not in VERSIONS:
        raise EncodeError(f"allowed: {', '.join(VERSIONS)}", key)
    return None if document.get(key) is None else str(document[key])


def _language(
    document: Mapping[str, Any], kind: str, layouts: Layouts | None
) -> tuple[Language, bool]:
    """The language to build by, and whether it is the message's own or only serves its header."""
    version, newest = _version(document, "version"), language(VERSIONS[-1], layouts)
    if kind not in TELEGRAM_KINDS:
        if version is None:
            raise EncodeError(f"missing; allowed: {', '.join(VERSIONS)}", "version")
        return language(version, layouts), True
    code = _code(document.get("header"), "M_VERSION", newest, "header")
    if code is None and version is None:
        raise EncodeError(f"missing; allowed: {', '.join(VERSIONS)}", "header.M_VERSION")
    own = _version(document, "read_as") or (version if code is None else version_for(code))
    if version not in (None, own):
        raise EncodeError("it differs from M_VERSION; correct or remove it", "version")
    return (language(own, layouts), True) if own else (newest, False)


def _header_layout(
    document: Mapping[str, Any], kind: str, spoken: Language
) -> tuple[Layout, dict[str, int]]:
    if kind in TELEGRAM_KINDS:
        version, medium = VERSION_CODES[spoken.version], TELEGRAM_KINDS.index(kind)
        return spoken.headers[kind], {"Q_UPDOWN": 1, "M_VERSION": version, "Q_MEDIA": medium}
    if kind not in RADIO_KINDS:
        return (), {}
    number = _code(document.get("header"), "NID_MESSAGE", spoken, "header")
    known = {n: m for n, m in spoken.messages.items() if m.direction == direction_of(kind)}
    if number in known:
        return known[number].layout, {"L_MESSAGE": 0}
    if "undecoded" in document:
        return spoken.unknown["message"], {}
    raise EncodeError(f"allowed: {', '.join(map(str, sorted(known)))}", "header.NID_MESSAGE")


def _packet_entries(document: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    """Without a damaged packet, whose bits are in `undecoded`."""
    entries = document.get("packets") or []
    if not isinstance(entries, list) or not all(isinstance(e, Mapping) for e in entries):
        raise EncodeError("a list of mappings, each with `packet: NUMBER`, is expected", "packets")
    if len(entries) > MAX_PACKETS:
        raise EncodeError(f"more than {MAX_PACKETS} packets", "packets")
    return [e for e in entries if not (e.get("damaged") is True and document.get("undecoded"))]


def _fields(layout: Layout, values: Any, place: str, defaults: Mapping[str, int]) -> bitarray:
    source: FieldListSource | MappingSource
    if isinstance(values, list):
        source = FieldListSource(values, place)
    else:
        source = MappingSource(values, place, defaults=defaults)
    bits = build_fields(layout, source)
    source.finish()
    return bits


def _packet(entry: Mapping[str, Any], direction: str, spoken: Language, place: str) -> bitarray:
    number = entry.get("packet", entry.get("NID_PACKET"))
    if isinstance(number, str) and re.fullmatch(r"[0-9]{1,3}", number):
        number = int(number)
    if type(number) is not int or not 0 <= number < 1 << NUMBER_BITS:
        raise EncodeError("missing or not a number; allowed: 0 to 255", f"{place}.packet")
    values = {key: value for key, value in entry.items() if key not in _PACKET_KEYS}
    given = values["fields"] if list(values) == ["fields"] else values
    layout = _packet_layout(entry, given, spoken.packets.get((direction, number)), spoken, place)
    if layout is None:
        if entry.get("name") != "Unknown packet" and "UNKNOWN_DATA" not in values:
            raise EncodeError(f"version {spoken.version} has no packet {number}", f"{place}.packet")
        layout = spoken.unknown[direction]
    bits = _fields(layout, given, place, {"NID_PACKET": number, "L_PACKET": 0})
    if bits[:NUMBER_BITS] != from_int(number, NUMBER_BITS):
        raise EncodeError("it differs from `packet`", f"{place}.NID_PACKET")
    _set_length(bits, layout, "L_PACKET", len(bits), given, spoken, place)
    return bits


def _packet_layout(
    entry: Mapping[str, Any], given: Any, definition: PacketDef | None, spoken: Language, place: str
) -> Layout | None:
    if definition is None:
        return None
    nid_xuser = _code(given, "NID_XUSER", spoken, place)
    payload = None if nid_xuser is None else definition.payloads.get(nid_xuser)
    if entry.get("payload") and payload is None:
        raise EncodeError("give the layouts it was decoded with (--layouts)", f"{place}.payload")
    envelope = {"Q_DIR", "L_PACKET", "NID_PACKET", "NID_XUSER", "NID_NTC", "OTHER_DATA"}
    laid_out = entry.get("payload") or (isinstance(given, Mapping) and not set(given) <= envelope)
    return payload.layout if payload and laid_out else definition.layout


def _set_length(
    bits: bitarray, layout: Layout, name: str, length: int, given: Any, spoken: Language, place: str
) -> None:
    """Write L_PACKET or L_MESSAGE. One stated in a mapping must be right; a listed one is stale."""
    if (at := locate(layout, name)) is None:
        return
    width = at.stop - at.start
    if length >> width:
        raise EncodeError(f"{name} would be {length}; allowed: up to {(1 << width) - 1}", place)
    stated = _code(given, name, spoken, place) if isinstance(given, Mapping) else None
    if stated not in (None, length):
        raise EncodeError(f"it is {length}, not {stated}; leave it out", f"{place}.{name}")
    bits[at] = from_int(length, width)


def _filled(bits: bitarray, document: Mapping[str, Any], kind: str) -> bitarray:
    natural = natural_length(kind, len(bits))
    length = document.get("length")
    size = natural if length is None else USER_BITS.get(str(length), length)
    if type(size) is not int or not 0 < size <= MAX_BITS:
        raise EncodeError(f"allowed: short, long, or up to {MAX_BITS} bits", "length")
    if (room := size - len(bits)) < 0:
        cause = f"the content takes {len(bits)} bits; allowed: up to {size}"
        if len(bits) <= natural:
            raise EncodeError(f"{cause}; remove `length` to have it worked out", "length")
        raise EncodeError(cause, "packets")
    fill = document.get("fill", "ones" if kind in TELEGRAM_KINDS else "zeros")
    if fill in ("ones", "zeros"):
        return bits + bitarray([fill == "ones"]) * room
    if not isinstance(fill, Mapping):
        raise EncodeError("allowed: ones, zeros, or {bits, hex}", "fill")
    given = opaque_bits(fill, "fill")
    if len(given) != room:
        raise EncodeError(f"there is room for {room} bits, not {len(given)}; remove it", "fill")
    return bits + given
