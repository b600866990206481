"""The long and the short telegram format (SUBSET-036 4.3.1.2).

Left to right, which is the order of sending: shaped data, control bits b109..b107, scrambling
bits b106..b95, extra shaping bits b94..b85, check bits b84..b0.
"""

from collections.abc import Sized
from dataclasses import dataclass

from zbms_codec.user_bits import USER_BITS

BLOCK_BITS = 10
WORD_BITS = 11
SB_BITS = 12
ESB_BITS = 10
CHECK_BITS = 85
TAIL_BITS = 110  # all that follows the shaped data
CONTROL_BITS = 0b001


@dataclass(frozen=True, eq=False)
class Format:
    """Polynomials are over GF(2), held as integers whose bit i is the coefficient of x^i."""

    name: str
    user_bits: int
    bits: int
    extra_bits: int  # the receiver's r, 4.3.4.1
    off_synch_run: int  # most valid words in a row, two or more bits off, 4.3.2.5.3
    f: int  # 4.3.2.4
    g: int

    @property
    def blocks(self) -> int:
        return self.user_bits // BLOCK_BITS

    @property
    def words(self) -> int:
        return self.bits // WORD_BITS


def _polynomial(exponents: str) -> int:
    return sum(1 << int(exponent) for exponent in exponents.split())


LONG = Format(
    name="long",
    user_bits=USER_BITS["long"],
    bits=1023,
    extra_bits=77,
    off_synch_run=10,
    f=_polynomial("10 9 7 6 4 3 2 1 0"),
    g=_polynomial(
        "75 73 72 71 67 62 61 60 57 56 55 52 51 49 46 45 44 43 41 37 35 34 33 31 30 28 26 24 21 "
        "17 16 15 13 12 11 9 4 1 0"
    ),
)
SHORT = Format(
    name="short",
    user_bits=USER_BITS["short"],
    bits=341,
    extra_bits=121,
    off_synch_run=6,
    f=_polynomial("10 8 7 5 3 1 0"),
    g=_polynomial(
        "75 72 71 70 69 68 66 65 64 63 60 55 54 49 47 46 45 44 43 42 41 39 38 37 36 34 33 32 31 "
        "30 27 25 22 19 17 13 12 11 10 6 3 1 0"
    ),
)
FORMATS = (SHORT, LONG)


def format_of(bits: Sized) -> Format:
    """The format of user data, or of a telegram, that has one of the right lengths."""
    return SHORT if len(bits) <= SHORT.bits else LONG
