"""From variables and their raw values, in the order of sending, to bits.

The list is turned into the document that `language.build` takes. Stated lengths are checked:
a wrong L_PACKET often means that a line of the list was lost.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

from bitarray import bitarray

from zbms_codec import language
from zbms_codec.bits import from_hex, from_int, to_hex
from zbms_codec.errors import EncodeError, ZbmsError
from zbms_codec.inputs.interface import Found, fault
from zbms_codec.inputs.radio import kind_of_message
from zbms_codec.language.frame import END_PACKET
from zbms_codec.provenance import Problem
from zbms_codec.user_bits import USER_BITS

OPAQUE = ("OTHER_DATA", "UNKNOWN_DATA", "UNDECODED")  # these have bits, but no layout
FIRST_NAMES = ("Q_UPDOWN", "NID_MESSAGE")  # each begins a new telegram or message

_MOST_BITS = 2**13  # the longest radio message has 1023 bytes
_MOVEMENT_AUTHORITIES = (12, 15)  # in these packets, some tools call L_ENDSECTION L_SECTION too
_LENGTHS = ("L_PACKET", "L_MESSAGE")
_PATH = re.compile(r"(?:header|packets\[(\d+)\])(?:\[(\d+)\])?(?:\.(\w+))?")


class ListedField(NamedTuple):
    """`meaning` is used where there is no `raw`. `telegram` is the list's own number for it."""

    line: int | None
    name: str
    raw: int | None = None
    bits: int | None = None
    meaning: str | None = None
    telegram: str = ""


@dataclass(frozen=True)
class Settings:
    """What a list cannot say itself."""

    kind: str | None = None
    version: str | None = None
    layouts: "language.Layouts | None" = None


class _RefusedError(Exception):
    def __init__(self, field: ListedField, cause: str) -> None:
        self.field, self.cause = field, cause


class _Built(NamedTuple):
    bits: bitarray
    kind: str
    version: str | None
    problems: tuple[Problem, ...]


def build_all(fields: Iterable[ListedField], place: str, settings: Settings) -> Iterator[Found]:
    """An entry for each telegram or message of the list. One that is refused spoils no other."""
    for own in _telegrams(fields):
        try:
            bits, kind, version, problems = _build(own, settings)
        except _RefusedError as refused:
            yield fault(place, refused.field.line, refused.cause, code="refused")
            continue
        found = Found(place, own[0].line, {}, ("field list",), bits, problems=problems, kind=kind)
        yield found._replace(role="user" if _is_telegram(own) else "message", version=version)


def _telegrams(fields: Iterable[ListedField]) -> Iterator[list[ListedField]]:
    own: list[ListedField] = []
    for field in fields:
        if own and (field.name in FIRST_NAMES or field.telegram != own[0].telegram):
            yield own
            own = []
        own.append(field)
    if own:
        yield own


def _is_telegram(fields: list[ListedField]) -> bool:
    return fields[0].name not in ("NID_MESSAGE", "NID_PACKET")


def _build(fields: list[ListedField], settings: Settings) -> _Built:
    """Messages and packets carry no version. All that fit the list must give the same bits."""
    if len(fields) > _MOST_BITS or sum(field.bits or 0 for field in fields) > _MOST_BITS:
        raise _RefusedError(fields[0], f"this is longer than the limit of {_MOST_BITS:,} bits")
    kinds = [settings.kind] if settings.kind not in (None, "radio") else _kinds(fields)
    if _is_damaged(fields):
        return _Built(_packed(fields), str(kinds[0]), settings.version, ())
    unsettled = not (settings.version or _is_telegram(fields))
    versions = language.VERSIONS[::-1] if unsettled else (settings.version,)
    built, refusals = [], []
    for kind, version in product(kinds, versions):
        try:
            built.append(_build_as(fields, str(kind), version, settings.layouts))
        except _RefusedError as refused:
            refusals.append(refused)
    if not built:
        raise max(refusals, key=lambda refused: refused.field.line or 0)
    fewest = min(len(each.problems) for each in built)
    best, *others = (each for each in built if len(each.problems) == fewest)
    if other := next((each for each in others if each.bits != best.bits), None):
        cause = f"versions {best.version} and {other.version} give this list different bits"
        raise _RefusedError(fields[0], f"{cause}: give encode --system-version")
    # The list does not state the version. It only rules out the newest, or does not even do that.
    return best._replace(version=None) if unsettled and best.version == versions[0] else best


def _kinds(fields: list[ListedField]) -> list[str]:
    names = [field.name for field in fields]
    if names[0] == "NID_MESSAGE":
        return [kind_of_message(fields[0].raw or 0)]
    if names[0] == "NID_PACKET":
        return ["packet_to_train"] if "Q_DIR" in names else ["packet_to_track", "packet_to_train"]
    return ["loop" if "NID_LOOP" in names[:5] else "balise"]


def _is_damaged(fields: list[ListedField]) -> bool:
    """As `decode` lists such a telegram: with undecoded bits, or to its last bit with no end."""
    if fields[-1].name == "UNDECODED":
        return True
    size = sum(field.bits or 0 for field in fields) if all(field.bits for field in fields) else 0
    return size in USER_BITS.values() and _is_telegram(fields) and not _is_end(fields[-1])


def _is_end(field: ListedField) -> bool:
    return field.name == "NID_PACKET" and field.raw == END_PACKET


def _packed(fields: list[ListedField]) -> bitarray:
    """No layout fits a damaged telegram, but every field has its width."""
    bits = bitarray(endian="big")
    for field in fields:
        if field.raw is None and field.meaning is not None:
            bits += _opaque_bits(field)
        elif field.raw is not None and field.bits and 0 <= field.raw < 1 << field.bits:
            bits += from_int(field.raw, field.bits)
        else:
            cause = "each field of a damaged telegram needs its width, and a value that fits"
            raise _RefusedError(field, f"{field.name}: {cause}")
    return bits


def _opaque_bits(field: ListedField) -> bitarray:
    if field.bits is None:
        cause = "give its length in bits, or write it as 0x or 0b with all its digits"
        raise _RefusedError(field, f"{field.name}: {cause}")
    if field.raw is not None and 0 <= field.raw < 1 << field.bits:
        return from_int(field.raw, field.bits)
    digits = field.meaning or ""
    if (
        field.raw is None
        and re.fullmatch("[0-9A-Fa-f]*", digits)
        and 0 <= 4 * len(digits) - field.bits < 8
    ):
        return from_hex(digits, field.bits)
    raise _RefusedError(field, f"{field.name}: the value is not {field.bits} bits")


def _build_as(
    fields: list[ListedField], kind: str, version: str | None, layouts: "language.Layouts | None"
) -> _Built:
    blocks = _blocks(fields, kind)
    document = {
        "kind": kind,
        "read_as" if _is_telegram(fields) else "version": version,
        "header": [_entry(field) for field in blocks[0]],
        "packets": [_packet(block) for block in blocks[1:]],
    }
    try:
        bits = language.build(
            {key: value for key, value in document.items() if value}, layouts=layouts
        )
    except EncodeError as error:
        raise _located(error, blocks) from None
    message = language.parse(bits, kind=kind, version=version, layouts=layouts)
    problems = list(_compared([field for block in blocks for field in block], message))
    if _is_telegram(fields) and not _is_end(fields[-1]):
        text = "the list ends without packet 255, which was added; is the list complete?"
        problems.append(Problem("packet_255_added", "warning", text))
    return _Built(bits, kind, version, tuple(problems))


def _blocks(fields: list[ListedField], kind: str) -> list[list[ListedField]]:
    """The header and each packet, with the lengths put in that the list leaves out."""
    blocks: list[list[ListedField]] = [[]]
    for field in fields:
        if field.name == "NID_PACKET":
            blocks.append([])
        if field.name in OPAQUE and blocks[-1] and blocks[-1][-1].name == field.name:
            bits = _opaque_bits(blocks[-1][-1]) + _opaque_bits(field)  # listed byte by byte
            field = blocks[-1].pop()._replace(raw=None, bits=len(bits), meaning=to_hex(bits))
        blocks[-1].append(field)
    for block in filter(None, blocks):
        names = [field.name for field in block]
        is_authority = names[0] == "NID_PACKET" and block[0].raw in _MOVEMENT_AUTHORITIES
        if is_authority and "L_SECTION" in names and "L_ENDSECTION" not in names:
            last = len(names) - 1 - names[::-1].index("L_SECTION")
            block[last] = block[last]._replace(name="L_ENDSECTION")
        if names[0] == "NID_MESSAGE" and "L_MESSAGE" not in names:
            block.insert(1, ListedField(block[0].line, "L_MESSAGE"))
        elif names[0] == "NID_PACKET" and "L_PACKET" not in names and block[0].raw != END_PACKET:
            at = 1 if kind.endswith("to_track") else 2 if names[1:2] == ["Q_DIR"] else None
            if at:
                block.insert(at, ListedField(block[0].line, "L_PACKET"))
    return blocks


def _packet(block: list[ListedField]) -> dict[str, Any]:
    unknown = {"name": "Unknown packet"} if block[-1].name == "UNKNOWN_DATA" else {}
    return {"packet": block[0].raw, **unknown, "fields": [_entry(field) for field in block]}


def _entry(field: ListedField) -> dict[str, Any]:
    if field.name in OPAQUE:
        bits = _opaque_bits(field)
        return {"variable": field.name, "bits": len(bits), "meaning": to_hex(bits)}
    if field.name in _LENGTHS:
        return {"variable": field.name, "raw": 0}
    if field.raw is None and not field.meaning:
        raise _RefusedError(field, f"{field.name} has no value")
    if field.raw is None:
        return {"variable": field.name, "bits": field.bits, "meaning": field.meaning}
    return {"variable": field.name, "raw": field.raw}


def _located(error: ZbmsError, blocks: list[list[ListedField]]) -> _RefusedError:
    """The builder names a path in the document. The user needs the line of the list."""
    path = _PATH.match(error.place)
    if not path or not (block := blocks[int(path[1] or 0)]):
        return _RefusedError(next(filter(None, blocks))[0], error.cause)
    if not path[2]:
        return _RefusedError(next((f for f in block if f.name == path[3]), block[0]), error.cause)
    if int(path[2]) > len(block):
        return _RefusedError(block[-1], f"after {block[-1].name}: {error.cause}")
    field = block[int(path[2]) - 1]
    return _RefusedError(field, f"{'' if path[3] else 'at '}{field.name}: {error.cause}")


def _compared(fields: list[ListedField], message: "language.Message") -> Iterator[Problem]:
    """What the list says beside the raw values must hold too."""
    built = (each for each in message.fields if not each.opaque)
    coded = (each for each in fields if each.name not in OPAQUE)
    for listed, field in zip(coded, built, strict=False):
        if listed.name not in field.variable.names:
            break
        if listed.name in _LENGTHS and listed.raw not in (None, field.raw):
            cause = (
                f"{listed.name} is {listed.raw}, but the fields give {field.raw}; "
                "a field may be missing. Without a value, it is worked out"
            )
            raise _RefusedError(listed, cause)
        if listed.bits not in (None, field.bits):
            raise _RefusedError(listed, f"{listed.name} has {field.bits} bits, not {listed.bits}")
        is_checked = (
            listed.raw is not None
            and listed.name not in _LENGTHS
            and field.variable.kind != "latin1"
        )
        if is_checked and listed.meaning and listed.meaning.split() != field.meaning.split():
            text = f"{listed.name} is built from raw {field.raw}, which means {field.meaning!r}"
            yield Problem(
                "stale_meaning", "warning", f"{text}, not {listed.meaning!r}", field.bit_offset
            )
