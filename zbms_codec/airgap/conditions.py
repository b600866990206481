"""The four conditions on a telegram (SUBSET-036 4.3.2.5), tested on columns of words.

Each test returns an array with a column per telegram that is non-zero where the condition is
broken. Row i stands for the fault that begins in word i. All wrap around the telegram's end.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from zbms_codec.airgap.alphabet import VALID, WORD_MASK
from zbms_codec.airgap.columns import Flags, Words, wrapped
from zbms_codec.airgap.formats import LONG, SHORT, WORD_BITS, Format

NEAR_RUN = 2  # most valid words in a row, one bit off, 4.3.2.5.3
UNDER_SAMPLED_RUN = 30  # 4.3.2.5.5
_NEAR_OFFSETS = 1 << 1 | 1 << 10
_FAR_OFFSETS = WORD_MASK & ~_NEAR_OFFSETS & ~1


def alphabet(words: Words, fmt: Format) -> Flags:
    """4.3.2.5.2: every word is valid."""
    return ~VALID.take(words)


def off_synch(words: Words, fmt: Format) -> Words:
    """4.3.2.5.3: few valid words in a row off the word boundaries. Bit k: k bits late."""
    valid = _valid_offsets(words)
    near = runs(wrapped(valid, NEAR_RUN), NEAR_RUN + 1) & _NEAR_OFFSETS
    far = runs(wrapped(valid, fmt.off_synch_run), fmt.off_synch_run + 1) & _FAR_OFFSETS
    broken: Words = near | far
    return broken


def aperiodicity(words: Words, fmt: Format) -> Flags:
    """4.3.2.5.4: no two words of a long telegram come again, nearly, about 341 bits later."""
    broken = np.zeros(words.shape, np.bool_)
    if fmt is not LONG:
        return broken
    wide = wrapped(words, SHORT.words + 2).astype(np.uint32)
    pairs = wide[:-1] << WORD_BITS | wide[1:]
    before, later, after = (slice(SHORT.words + i, SHORT.words + i + fmt.words) for i in (-1, 0, 2))
    # The later pair with three more bits on either side.
    around = (wide[before] << 25) | (pairs[later] << 3) | (wide[after] >> (WORD_BITS - 3))
    for slip in range(-3, 4):
        difference = (around >> (3 + slip)) & ((1 << 2 * WORD_BITS) - 1) ^ pairs[: fmt.words]
        broken |= np.bitwise_count(difference) < (2 if slip else 3)
    return broken


def under_sampling(words: Words, fmt: Format) -> Words:
    """4.3.2.5.5: every 2nd, 4th, 8th or 16th bit does not read as a telegram. Bit k: factor 2^k."""
    broken = np.zeros_like(words)
    for k in range(1, 5):
        words = _every_second_bit(words)
        valid = wrapped(_valid_offsets(words), UNDER_SAMPLED_RUN)
        found = runs(valid, UNDER_SAMPLED_RUN + 1)
        if found.any():
            broken[found != 0] |= 1 << k
    return broken


def runs(rows: NDArray[Any], length: int) -> NDArray[Any]:
    """Row i is the AND of `length` rows from i on."""
    covered = 1
    while covered < length:
        step = min(covered, length - covered)
        rows = rows[:-step] & rows[step:]
        covered += step
    return rows


def _valid_offsets(words: Words) -> Words:
    """Bit k of row i: the 11 bits that begin k bits into word i are a valid word."""
    following = wrapped(words, 1)[1:]
    table = _window_table()
    valid: Words = table.take(words << 10 | following >> 1).astype(np.uint16)
    valid <<= 5
    valid |= table.take(words << 5 | following >> 6)
    return valid


@cache
def _window_table() -> NDArray[np.uint8]:
    """For any 16 bits, which of the six words in them are valid; bit 0 is the leftmost word."""
    table = np.zeros(1 << 16, np.uint8)
    for offset in range(6):
        table.reshape(1 << offset, len(VALID), -1)[:] |= VALID.view(np.uint8)[:, None] << offset
    return table


def _every_second_bit(words: Words) -> Words:
    """n is odd, so two turns of the telegram give each bit once, and two words give one."""
    halves = _halves_table().take(words)
    twice = np.concatenate([halves, halves])
    return (twice[::2] & 0b11111100000 | twice[1::2] & 0b11111).astype(np.uint16, copy=False)


@cache
def _halves_table() -> Words:
    """Each word rearranged: its 1st, 3rd, ... bit, then its 2nd, 4th, ..."""
    words = np.arange(len(VALID), dtype=np.uint16)
    table = np.zeros_like(words)
    for bit in (10, 8, 6, 4, 2, 0, 9, 7, 5, 3, 1):
        table <<= 1
        table |= words >> bit & 1
    return table
