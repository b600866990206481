"""From hex text, bytes or bits to a bit string of one of the format's lengths."""

from collections.abc import Iterable

from bitarray import bitarray

from zbms_codec.airgap.formats import LONG, SHORT
from zbms_codec.bits import from_bytes, from_hex
from zbms_codec.errors import EncodeError, InputError

Bits = str | bytes | bitarray

USER_LENGTHS = (SHORT.user_bits, LONG.user_bits)
SHAPED_LENGTHS = (SHORT.bits, LONG.bits)


def as_bits(data: Bits) -> bitarray:
    """A big-endian copy."""
    if isinstance(data, bitarray):
        return bitarray(data, "big")
    return from_hex(data) if isinstance(data, str) else from_bytes(data)


def exact(data: Bits, lengths: tuple[int, ...]) -> bitarray:
    """Hex and bytes may be padded on the right to a whole digit or byte; bits must be exact."""
    bits = as_bits(data)
    padding = 0 if isinstance(data, bitarray) else 7
    for length in lengths:
        if 0 <= len(bits) - length <= padding:
            del bits[length:]
            return bits
    what = "user data" if lengths == USER_LENGTHS else "a shaped telegram"
    raise InputError(f"{what} has {lengths[0]} or {lengths[1]} bits, not {len(bits)}")


def all_exact(many: Iterable[Bits], lengths: tuple[int, ...]) -> list[bitarray]:
    """As `exact`, naming the telegram that does not fit."""
    if isinstance(many, Bits):
        raise TypeError("expected several telegrams, not one")
    found = []
    for number, data in enumerate(many, 1):
        try:
            found.append(exact(data, lengths))
        except InputError as error:
            raise InputError(error.cause, f"telegram {number}") from None
    return found


def fill(bits: bitarray, *, long: bool = False) -> bitarray:
    """Add ones after the bits, up to a length that can be shaped.

    Args:
        bits: User data that ends with packet 255. It is not changed.
        long: Fill to 830 bits even if the bits fit into 210.

    Returns:
        210 bits if they hold the data, otherwise 830.

    Raises:
        EncodeError: There are more than 830 bits.
    """
    if len(bits) > LONG.user_bits:
        raise EncodeError(f"{len(bits)} bits do not fit the {LONG.user_bits} of a long telegram")
    length = LONG.user_bits if long or len(bits) > SHORT.user_bits else SHORT.user_bits
    return bits + ~bitarray(length - len(bits))
