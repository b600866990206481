"""From a document (docs/telegrams.md) to user bits. Lengths, packet 255 and fill are worked out."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from bitarray import bitarray

from zbms_codec.bits import from_int
from zbms_codec.errors import EncodeError
from zbms_codec.files.entries import Entry
from zbms_codec.language.catalogue import VERSION_CODES, VERSIONS, language, version_for
from zbms_codec.language.definitions import Language, PacketDef, locate
from zbms_codec.language.frame import END_PACKET, NUMBER_BITS
from zbms_codec.language.from_field_list import build_from_field_list
from zbms_codec.language.message import KINDS, RADIO_KINDS, TELEGRAM_KINDS, direction_of
from zbms_codec.language.payloads import Layouts
from zbms_codec.layout import Layout, build_from_mapping
from zbms_codec.layout.from_mapping import opaque_bits
from zbms_codec.layout.python_values import plain
from zbms_codec.layout.values import to_raw, written_raw
from zbms_codec.user_bits import USER_BITS
from zbms_codec.wording import spelling_hint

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
    """The user bits. Raises EncodeError, which names the path to the value that it refuses."""
    root = _root(document)
    for key, entry in root.pairs():
        if key.value not in (*_KEYS, *_IGNORED):
            raise entry.error(
                f"unknown key{spelling_hint(key.value, _KEYS)}; known: {', '.join(_KEYS)}"
            )
    if not any(root[key].value for key in ("header", "packets", "undecoded")):
        raise root.error("there is nothing to build: it has no `header` and no `packets`")
    header, kind = root["header"], _kind(root)
    undecoded = _undecoded(root["undecoded"])
    if undecoded is not None and root["undecoded"]["bit_offset"].value == 0:
        return undecoded
    spoken, known = _language(root, kind, layouts)
    layout, defaults = _header_layout(root, kind, spoken)
    bits = _fields(layout, header, defaults) if layout or header.value else bitarray()
    packets = _packet_entries(root)
    if not known and (packets or undecoded is None):
        cause = f"packets can be built only for versions {', '.join(VERSIONS)}"
        raise EncodeError(cause, "header.M_VERSION")
    nid_c = _code(header, "NID_C", spoken) if kind in TELEGRAM_KINDS else None
    last = None
    for entry in packets:
        if kind in TELEGRAM_KINDS and last == _END:
            raise entry.error("nothing can follow packet 255")
        last = _packet(entry, direction_of(kind), spoken, nid_c)
        bits += last
    if undecoded is not None:
        return bits + undecoded
    if kind in TELEGRAM_KINDS and last != _END:
        bits += _END
    if kind in RADIO_KINDS:
        _set_length(bits, layout, "L_MESSAGE", natural_length(kind, len(bits)) // 8, header, spoken)
    return _filled(bits, root, kind)


def natural_length(kind: str, content: int) -> int:
    """The length for this many bits of content: short if they fit, or whole bytes by radio."""
    if kind in TELEGRAM_KINDS:
        return USER_BITS["short" if content <= USER_BITS["short"] else "long"]
    return content + -content % 8 if kind in RADIO_KINDS else content


def header_defaults(kind: str, version: str) -> dict[str, int]:
    """The codes of a telegram's header that follow from its kind and version."""
    medium = TELEGRAM_KINDS.index(kind)
    return {"Q_UPDOWN": 1, "M_VERSION": VERSION_CODES[version], "Q_MEDIA": medium}


def kind_of(document: Mapping[str, Any]) -> str:
    """The `kind` that a document states, or else that its header shows."""
    return _kind(_root(document))


def _root(document: Any) -> Entry:
    root = Entry(plain(document), "", raises=EncodeError)
    if not isinstance(root.value, Mapping):
        raise root.error("a mapping with `header` and `packets` is expected")
    return root


def _kind(root: Entry) -> str:
    entry = root["kind"]
    if entry.value:
        return replace(entry, value=entry.text("a kind").replace("-", "_")).choice(KINDS)
    return "balise" if _given(root["header"].value, "NID_LOOP") is None else "loop"


def _undecoded(entry: Entry) -> bitarray | None:
    if not entry.mapping("bit_offset", "bits", "hex").given:
        return None
    return opaque_bits({key: entry[key].value for key in ("bits", "hex")}, entry.place)


def _given(values: Any, name: str) -> Any:
    """What a mapping or list of fields gives for a variable that decides the layout."""
    if isinstance(values, Mapping):
        return values.get(name)
    for entry in values if isinstance(values, list) else ():
        if isinstance(entry, Mapping) and entry.get("variable") == name:
            return entry.get("meaning") if entry.get("raw") is None else written_raw(entry["raw"])
    return None


def _code(fields: Entry, name: str, spoken: Language) -> int | None:
    try:
        given = _given(fields.value, name)
        return None if given is None else to_raw(spoken.variables[name], given)
    except EncodeError as error:
        raise EncodeError(error.cause, f"{fields.place}.{name}") from None


def _version(entry: Entry) -> str | None:
    return entry.choice(VERSIONS) if entry.given else None


def _language(root: Entry, kind: str, layouts: Layouts | None) -> tuple[Language, bool]:
    """The language to build by, and whether it is the message's own or only serves its header."""
    if kind not in TELEGRAM_KINDS:
        return language(root["version"].choice(VERSIONS), layouts), True
    version, newest = _version(root["version"]), language(VERSIONS[-1], layouts)
    code = _code(root["header"], "M_VERSION", newest)
    if code is None and version is None:
        raise EncodeError(f"missing; allowed: {', '.join(VERSIONS)}", "header.M_VERSION")
    own = _version(root["read_as"]) or (version if code is None else version_for(code))
    if version not in (None, own):
        raise root["version"].error("it differs from M_VERSION; correct or remove it")
    return (language(own, layouts), True) if own else (newest, False)


def _header_layout(root: Entry, kind: str, spoken: Language) -> tuple[Layout, dict[str, int]]:
    """The layout, and the codes of the variables that may be left out."""
    if kind in TELEGRAM_KINDS:
        return spoken.headers[kind], header_defaults(kind, spoken.version)
    if kind not in RADIO_KINDS:
        return (), {}
    number = _code(root["header"], "NID_MESSAGE", spoken)
    known = {n: m for n, m in spoken.messages.items() if m.direction == direction_of(kind)}
    if number in known:
        return known[number].layout, {"L_MESSAGE": 0}
    if root["undecoded"].given:
        return spoken.unknown["message"], {}
    raise EncodeError(f"allowed: {', '.join(map(str, sorted(known)))}", "header.NID_MESSAGE")


def _packet_entries(root: Entry) -> list[Entry]:
    """Without a damaged packet, whose bits are in `undecoded`."""
    entries = root["packets"].items(most=MAX_PACKETS) if root["packets"].value else []
    for entry in entries:
        if not isinstance(entry.value, Mapping):
            raise entry.refusal("a mapping with `packet: NUMBER` and the packet's variables")
    return [e for e in entries if not (e["damaged"].value is True and root["undecoded"].given)]


def _fields(layout: Layout, fields: Entry, defaults: Mapping[str, int]) -> bitarray:
    if isinstance(fields.value, list):
        return build_from_field_list(layout, fields.value, fields.place)
    return build_from_mapping(layout, fields.value, fields.place, defaults)


def _packet(entry: Entry, direction: str, spoken: Language, nid_c: int | None) -> bitarray:
    key = "NID_PACKET" if entry["NID_PACKET"].given and not entry["packet"].given else "packet"
    number = entry[key].whole(0, END_PACKET)
    values = {key: value for key, value in entry.value.items() if key not in _PACKET_KEYS}
    fields = replace(entry, value=values["fields"] if list(values) == ["fields"] else values)
    if definition := spoken.packets.get((direction, number)):
        layout = _packet_layout(definition, entry["payload"], fields, spoken, nid_c)
    elif entry["name"].value == "Unknown packet" or "UNKNOWN_DATA" in values:
        layout = spoken.unknown[direction]
    else:
        raise entry["packet"].error(f"version {spoken.version} has no packet {number}")
    bits = _fields(layout, fields, {"NID_PACKET": number, "L_PACKET": 0})
    if bits[:NUMBER_BITS] != from_int(number, NUMBER_BITS):
        raise entry["NID_PACKET"].error("it differs from `packet`")
    _set_length(bits, layout, "L_PACKET", len(bits), fields, spoken)
    return bits


def _packet_layout(
    definition: PacketDef, named: Entry, fields: Entry, spoken: Language, nid_c: int | None
) -> Layout:
    """A user's layout for packet 44 is taken if it is `named`, or if its variables are given."""
    payload = definition.payload(_code(fields, "NID_XUSER", spoken), nid_c)
    if payload is None:
        if named.value:
            raise named.error("give the layouts it was decoded with (--layouts)")
        return definition.layout
    envelope = {"Q_DIR", "L_PACKET", "NID_PACKET", "NID_XUSER", "NID_NTC", "OTHER_DATA"}
    if isinstance(fields.value, list):
        given = {str(each.get("variable")) for each in fields.value if isinstance(each, Mapping)}
    else:
        given = set(fields.value) if isinstance(fields.value, Mapping) else set()
    return payload.layout if named.value or given - envelope else definition.layout


def _set_length(
    bits: bitarray, layout: Layout, name: str, length: int, fields: Entry, spoken: Language
) -> None:
    """Write L_PACKET or L_MESSAGE.

    One that a mapping states must be right. One in a list of fields is replaced, since `decode`
    wrote it before any edit.
    """
    if (at := locate(layout, name)) is None:
        return
    width = at.stop - at.start
    if length >> width:
        raise fields.error(f"{name} would be {length}; allowed: up to {(1 << width) - 1}")
    stated = _code(fields, name, spoken) if isinstance(fields.value, Mapping) else None
    if stated not in (None, length):
        raise fields[name].error(f"it is {length}, not {stated}; leave it out")
    bits[at] = from_int(length, width)


def _filled(bits: bitarray, root: Entry, kind: str) -> bitarray:
    natural, length, fill = natural_length(kind, len(bits)), root["length"], root["fill"]
    if isinstance(length.value, str) and not length.value.isdigit():
        size = USER_BITS[length.choice(USER_BITS)]
    else:
        size = length.whole(1, MAX_BITS, natural)
    if (room := size - len(bits)) < 0:
        cause = f"the content takes {len(bits)} bits; allowed: up to {size}"
        if len(bits) <= natural:
            raise length.error(f"{cause}; remove `length` to have it worked out")
        raise root["packets"].error(cause)
    if not isinstance(fill.value, Mapping):
        word = fill.choice(("ones", "zeros"), "ones" if kind in TELEGRAM_KINDS else "zeros")
        return bits + bitarray([word == "ones"]) * room
    given = opaque_bits(fill.value, fill.place)
    if len(given) != room:
        raise fill.error(f"there is room for {room} bits, not {len(given)}; remove it")
    return bits + given
