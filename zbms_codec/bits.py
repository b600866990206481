"""Bit strings. Hex is left-aligned and padded with zeros to whole bytes."""

from bitarray import bitarray
from bitarray.util import hex2ba, int2ba

from zbms_codec.errors import InputError


def to_hex(bits: bitarray) -> str:
    return bits.tobytes().hex().upper()


def from_hex(text: str, nbits: int | None = None) -> bitarray:
    """The bits of plain hex digits, or the first `nbits` of them."""
    try:
        return _first(hex2ba(text, "big"), nbits)
    except InputError:
        raise
    except ValueError:
        raise InputError(f"not hex: {text[:40]!r}") from None


def from_bytes(data: bytes, nbits: int | None = None) -> bitarray:
    bits = bitarray(endian="big")
    bits.frombytes(data)
    return _first(bits, nbits)


def from_int(value: int, nbits: int) -> bitarray:
    return int2ba(value, nbits, "big") if nbits else bitarray(endian="big")


def _first(bits: bitarray, nbits: int | None) -> bitarray:
    if nbits is None:
        return bits
    if nbits > len(bits):
        raise InputError(f"{nbits} bits are needed, {len(bits)} are given")
    return bits[:nbits]
