"""The bits after packet 255. SUBSET-026 gives them no value, and a train does not read them."""

from bitarray import bitarray

from zbms_codec.bits import to_hex
from zbms_codec.provenance import Problem
from zbms_codec.user_bits import USER_BITS

_SIZES = tuple(USER_BITS.values())
_MOST_SHOWN_BITS = USER_BITS["long"]


def is_fill(bits: bitarray, end: int) -> bool:
    """Whether the bits from `end` on are all ones or all zeros.

    Hex and bytes come padded with up to 7 bits. These are not judged where it is certain that
    they are padding; elsewhere they may be zeros after a fill of ones.
    """
    stop = len(bits)
    if stop not in _SIZES and stop % 4 == 0:
        stop = next((size for size in (*_SIZES, end) if 0 <= stop - size < 8), 0)
        stop = stop or max(bits.find(1, end, right=True) + 1, len(bits) - 7)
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
