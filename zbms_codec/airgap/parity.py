"""Check bits (SUBSET-036 4.3.2.4) and the rotation they reveal (annex A1.2.1).

A sound telegram leaves the remainder g when divided by f g. Begun k bits late, it leaves
x^k g mod f g, so one remainder gives both parity and rotation. Inversion does not change it.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from zbms_codec.airgap.alphabet import WORD_MASK
from zbms_codec.airgap.columns import Words
from zbms_codec.airgap.formats import CHECK_BITS, WORD_BITS, Format

CHECK_WORDS = 8  # the last eight words hold the 85 check bits
_LOW_BITS = 6  # a word is looked up in two parts, which keeps the table small
_LANE_WORDS = 4  # a remainder is held as eight 16-bit words in two 64-bit lanes


def syndrome(words: Words, fmt: Format) -> Words:
    """What must be added to the last eight words to make the check bits right.

    `words` may stop short of the telegram's end; the rest counts as zero.
    """
    table = _remainder_table(fmt)
    start = (np.arange(len(words), dtype=np.uint16) << (_LOW_BITS + 1))[:, None]
    parts = table.take(start + (words & ((1 << _LOW_BITS) - 1)), axis=0)
    parts ^= table.take(start + (1 << _LOW_BITS) + (words >> _LOW_BITS), axis=0)
    remainder: Words = np.bitwise_xor.reduce(parts, axis=0).view(np.uint16)
    return (remainder ^ _as_words([fmt.g])).T


def rotations(syndromes: Words, fmt: Format) -> list[int | None]:
    """For each syndrome, how many bits after b(n-1) the read began; None if parity fails."""
    known = _rotation_table(fmt)
    return [known.get(column.tobytes()) for column in syndromes.T]


@cache
def _rotation_table(fmt: Format) -> dict[bytes, int]:
    syndromes = _as_words([remainder ^ fmt.g for remainder in _shifts(fmt.g, fmt)])
    return {row.tobytes(): rotation for rotation, row in enumerate(syndromes)}


@cache
def _remainder_table(fmt: Format) -> NDArray[np.uint64]:
    """The remainder of every value of every half word, by word, half and value."""
    single = np.zeros((fmt.words, 2 * _LOW_BITS, CHECK_WORDS), np.uint16)
    single[:, :WORD_BITS] = _as_words(_shifts(1, fmt)).reshape(fmt.words, WORD_BITS, -1)[::-1]
    halves = single.view(np.uint64).reshape(2 * fmt.words, _LOW_BITS, -1)
    table = np.zeros_like(halves[:, :1])
    for bit in range(_LOW_BITS):
        table = np.concatenate([table, table ^ halves[:, bit : bit + 1]], axis=1)
    return table.reshape(-1, CHECK_WORDS // _LANE_WORDS)


def _shifts(polynomial: int, fmt: Format) -> list[int]:
    """polynomial * x^k mod f g, for k from 0 to n - 1."""
    modulus = 0
    for exponent in range(fmt.f.bit_length()):
        modulus ^= (fmt.f >> exponent & 1) * fmt.g << exponent
    found = []
    for _ in range(fmt.bits):
        found.append(polynomial)
        polynomial <<= 1
        if polynomial >> CHECK_BITS:
            polynomial ^= modulus
    return found


def _as_words(remainders: list[int]) -> Words:
    """A row of eight words for each remainder."""
    lanes = np.array([divmod(r, 1 << _LANE_WORDS * WORD_BITS) for r in remainders], np.int64)
    words = lanes[:, :, None] >> WORD_BITS * np.arange(_LANE_WORDS)[::-1] & WORD_MASK
    return words.reshape(-1, CHECK_WORDS).astype(np.uint16)
