"""Packets, headers, telegrams and radio messages as named constructs. See docs/structs.md.

They parse to a `Container` of raw codes, build from a mapping of them, and can stand in a
construct of your own. Each function takes:

    version: The system version, such as "2.1".
    bit_level: False gives a construct for bytes: it starts at a byte, and is padded with zeros to
        the next. True gives one for use inside `Bitwise`, at any bit and without padding.

Each raises `InputError` for a version, number or kind that does not exist. The constructs raise
construct's own errors, for example where L_PACKET disagrees with the fields.
"""

from functools import lru_cache
from typing import Any

import construct as cs

from zbms_codec.errors import InputError
from zbms_codec.language import (
    Language,
    LayoutsArgument,
    language,
    load_layouts,
    version_for,
)
from zbms_codec.language.builder import header_defaults
from zbms_codec.language.definitions import PAYLOAD_PACKET, TO_TRACK, TO_TRAIN, locate
from zbms_codec.language.frame import END_PACKET, NUMBER_BITS
from zbms_codec.language.message import TELEGRAM_KINDS
from zbms_codec.layout import Layout
from zbms_codec.layout.constructs import (
    START,
    Construct,
    Context,
    at_level,
    fields,
    fill_to,
    measured,
    used,
)
from zbms_codec.user_bits import USER_BITS

__all__ = ["any_packet", "header", "packet", "payload", "radio_message", "telegram"]

Version = str | float


def packet(
    number: int, *, version: Version, direction: str = TO_TRAIN, bit_level: bool = False
) -> Construct:
    """One packet. NID_PACKET, L_PACKET and the counts are worked out in building.

    `direction` is "track_to_train" or "train_to_track".
    """
    spoken = language(version)
    if (definition := spoken.packets.get((_direction(direction), number))) is None:
        way = direction.replace("_", " ")
        raise InputError(f"version {spoken.version} has no packet {number} from {way}")
    return at_level(_packet(definition.layout, _constant(number)), bit_level)


def payload(
    nid_xuser: int,
    *,
    layouts: LayoutsArgument,
    version: Version,
    nid_c: int | None = None,
    direction: str = TO_TRAIN,
    bit_level: bool = False,
) -> Construct:
    """The whole packet 44, with its data by one of the user's `layouts`.

    `nid_c` is that of the telegram's header. It is needed if the layout depends on it.
    """
    spoken = language(version, load_layouts(layouts))
    found = spoken.packets[_direction(direction), PAYLOAD_PACKET].payload(nid_xuser, nid_c)
    if found is None:
        country = "without nid_c" if nid_c is None else f"in NID_C {nid_c}"
        raise InputError(f"the layouts have none for NID_XUSER {nid_xuser} {country}")
    user = _constant(nid_xuser, spoken.variables["NID_XUSER"].bits)
    return at_level(_packet(found.layout, _constant(PAYLOAD_PACKET), NID_XUSER=user), bit_level)


def any_packet(
    *, version: Version, direction: str = TO_TRAIN, bit_level: bool = False
) -> Construct:
    """The packet that NID_PACKET names. One without a layout has its bits in UNKNOWN_DATA."""
    return at_level(_any_packet(language(version), _direction(direction)), bit_level)


def header(kind: str = "balise", *, version: Version, bit_level: bool = False) -> Construct:
    """The header of a "balise" or "loop" telegram.

    Q_UPDOWN, M_VERSION and Q_MEDIA may be left out in building.
    """
    return at_level(cs.Struct(*_header(language(version), kind)), bit_level)


def telegram(
    kind: str = "balise", *, version: Version, length: str | None = None, bit_level: bool = False
) -> Construct:
    """The user data of a telegram: the variables of `header`, and the list `packets`.

    Building adds packet 255. A telegram of another version or medium is refused. With a `length`,
    "short" or "long", `fill` has the bits up to 210 or 830; without, it ends with packet 255.
    """
    spoken = language(version)
    if length not in (None, *USER_BITS):
        raise InputError(f"no length {length!r}; known: {', '.join(USER_BITS)}")
    packets = cs.RepeatUntil(
        lambda last, so_far, this: last["NID_PACKET"] == END_PACKET, _any_packet(spoken, TO_TRAIN)
    )
    struct = cs.Struct(
        START / cs.Tell,
        *_header(spoken, kind),
        cs.Check(lambda this: version_for(this.M_VERSION) == spoken.version),
        cs.Check(TELEGRAM_KINDS.index(kind) == cs.this.Q_MEDIA),
        "packets" / cs.Default(cs.ExprAdapter(packets, cs.obj_, _ended), ()),
        *(fill_to(lambda this: USER_BITS[length], 1) if length else ()),
    )
    return at_level(struct, bit_level)


def radio_message(number: int, *, version: Version, bit_level: bool = False) -> Construct:
    """One radio message: its variables, the list `packets`, and `fill` up to a whole byte.

    NID_MESSAGE and L_MESSAGE are worked out in building. Which packets it holds is not checked.
    """
    spoken = language(version)
    if (definition := spoken.messages.get(number)) is None:
        raise InputError(f"version {spoken.version} has no message {number}")

    def size(this: Context) -> int:
        return int(8 * this.L_MESSAGE)

    def complete(so_far: Any, this: Context) -> bool:
        if this._building:
            return len(so_far) == len(this.get("packets") or ())
        return size(this) - used(this) < NUMBER_BITS

    packets = cs.IfThenElse(
        lambda this: complete((), this),
        cs.Computed(lambda this: cs.ListContainer()),
        cs.RepeatUntil(
            lambda last, so_far, this: complete(so_far, this),
            _any_packet(spoken, definition.direction),
        ),
    )

    def members(length: Construct) -> list[Construct]:
        special = {"NID_MESSAGE": _constant(number), "L_MESSAGE": length}
        return [*fields(definition.layout, special=special), "packets" / cs.Default(packets, ())]

    content = measured(members, spoken.variables["L_MESSAGE"].bits, unit=8)
    return at_level(cs.Struct(START / cs.Tell, *content, *fill_to(size, 0)), bit_level)


def _direction(direction: str) -> str:
    if direction not in (TO_TRAIN, TO_TRACK):
        raise InputError(f"no direction {direction!r}; known: {TO_TRAIN}, {TO_TRACK}")
    return direction


def _constant(code: int, bits: int = NUMBER_BITS) -> Construct:
    return cs.Const(int(code), cs.BitsInteger(bits))


def _header(spoken: Language, kind: str) -> list[Construct]:
    if kind not in TELEGRAM_KINDS:
        raise InputError(f"no kind {kind!r} of telegram; known: {', '.join(TELEGRAM_KINDS)}")
    special = {
        name: cs.Default(cs.BitsInteger(spoken.variables[name].bits), code)
        for name, code in header_defaults(kind, spoken.version).items()
    }
    return fields(spoken.headers[kind], special=special)


def _packet(
    layout: Layout, number: Construct, read_before: int = 0, **special: Construct
) -> Construct:
    """`read_before` is the number of its bits that lie before the Struct, in one around it."""
    special["NID_PACKET"] = number
    if (at := locate(layout, "L_PACKET")) is None:
        return cs.Struct(*fields(layout, special=special))

    def left(this: Context) -> int:
        return int(this.L_PACKET - read_before - used(this))

    def members(length: Construct) -> list[Construct]:
        return fields(layout, special=special | {"L_PACKET": length}, left=left)

    return cs.Struct(
        START / cs.Tell,
        *measured(members, at.stop - at.start, before=read_before),
        cs.Check(lambda this: this._building or left(this) == 0),
    )


@lru_cache(maxsize=64)
def _any_packet(spoken: Language, direction: str) -> Construct:
    """A stream of bits cannot go back, so NID_PACKET is read first and then copied in."""

    def after_number(layout: Layout) -> Construct:
        return _packet(layout, cs.Computed(cs.this._.NID_PACKET), NUMBER_BITS)

    known = {
        number: after_number(definition.layout)
        for (way, number), definition in spoken.packets.items()
        if way == direction
    }
    return cs.FocusedSeq(
        "packet",
        "NID_PACKET" / cs.Rebuild(cs.BitsInteger(NUMBER_BITS), cs.this.packet.NID_PACKET),
        "packet" / cs.Switch(cs.this.NID_PACKET, known, after_number(spoken.unknown[direction])),
    )


def _ended(packets: Any, this: Context) -> list[Any]:
    """The packets, with packet 255 as the last."""
    numbers = [each["NID_PACKET"] for each in packets]
    if END_PACKET in numbers[:-1]:
        raise cs.ValidationError("nothing can follow packet 255")
    return list(packets) if END_PACKET in numbers else [*packets, {"NID_PACKET": END_PACKET}]
