"""Recorder records (SUBSET-027) as named constructs. See docs/structs.md.

They work like those of `zbms_codec.structs`, and take the same `bit_level`.
"""

import construct as cs

from zbms_codec.errors import InputError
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
from zbms_jru import editions
from zbms_jru.editions import Edition
from zbms_jru.record import message_type

__all__ = ["record", "record_header"]


def record_header(*, edition: str | Edition, bit_level: bool = False) -> Construct:
    """The header that all records of an edition have. Its L_MESSAGE is a plain variable.

    Raises:
        InputError: There is no such edition.
    """
    return at_level(cs.Struct(*fields(editions.edition(edition).header)), bit_level)


def record(message: int | str, *, edition: str | Edition, bit_level: bool = False) -> Construct:
    """A whole record: the variables of its header, those of the message under `body`, and `fill`.

    NID_MESSAGE, L_MESSAGE and the counts are worked out in building. A telegram or radio message
    in the record is the `bitarray` `body.embedded`, which runs to the end of the record.

    Args:
        message: NID_MESSAGE in this edition, or the message's topic.
        edition: The edition of SUBSET-027, one of `EDITIONS`.
        bit_level: For use inside `Bitwise`.

    Raises:
        InputError: There is no such edition, or it has no such message.
    """
    chosen = editions.edition(edition)
    if (found := message_type(chosen, message)) is None:
        raise InputError(f"edition {chosen.name} has no message {message!r}")
    number = cs.Const(found.number, cs.BitsInteger(chosen.variables["NID_MESSAGE"].bits))
    body = cs.Struct(*fields(found.layout, left=lambda this: _size(this._) - used(this._)))

    def members(length: Construct) -> list[Construct]:
        special = {"NID_MESSAGE": number, "L_MESSAGE": length}
        return [*fields(chosen.header, special=special), "body" / body]

    struct = cs.Struct(
        START / cs.Tell,
        *measured(members, chosen.length_bits, unit=8),
        *fill_to(_size, 1),
        cs.Check(lambda this: len(this.fill) < 8),  # a body ends in the last byte of its record
    )
    return at_level(struct, bit_level)


def _size(this: Context) -> int:
    return int(8 * this.L_MESSAGE)
