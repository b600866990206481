"""The bits after packet 255. SUBSET-026 gives them no value, and a train does not read them."""

from bitarray import bitarray

from zbms_codec.bits import to_hex
from zbms_codec.provenance import Problem
from zbms_codec.user_bits import USER_BITS

_SIZES = tuple(USER_BITS.values())
_MOST_SHOWN_BITS = USER_BITS["long"]


def is_fill(bits: bitarray, end: int) -> bool:
    """Whether the bits from `end` on are all ones or all zeros.

    Hex and bytes come padded to whole digits, with any bits. So unless the length is exactly that
    of user data, up to 7 last bits are not judged.
    """
    size = len(bits)
    stop = size if size in _SIZES or size % 4 else size - 7
    return stop <= end or bits.count(1, end, stop) in (0, stop - end)


def data_after_end(bits: bitarray, end: int) -> Problem:
    """The warning for bits that are not fill. They may be a second telegram, or lost packets."""
    tail = bits[end:]
    shown = to_hex(tail[:_MOST_SHOWN_BITS]) + "..." * (len(tail) > _MOST_SHOWN_BITS)
    text = (
        f"the {len(tail)} bits after packet 255 are not fill (all ones or all zeros), "
        f"and are not decoded: {shown}"
    )
    return Problem("data_after_packet_255", "warning", text, end, "SUBSET-026 8.4.2.1")
