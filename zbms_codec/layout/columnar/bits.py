"""Bits at many unaligned positions at once."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Codes = NDArray[np.uint64]
Mask = NDArray[np.bool_]
Bytes = NDArray[np.uint8]

WORD = 64


class BitBuffer:
    """A copy of some bytes as 64-bit words. Whatever lies past the end reads as zeros."""

    def __init__(self, data: Any) -> None:
        source = np.frombuffer(data, np.uint8)
        self._words = np.zeros(len(source) // 8 + 3, np.uint64)
        self._words.view(np.uint8)[: len(source)] = source
        if np.little_endian:
            self._words.byteswap(inplace=True)

    def words(self, positions: Ints) -> Codes:
        """The 64 bits from each position on, in an array of the same shape."""
        index, shift = positions >> 6, (positions & 63).view(np.uint64)
        high, low = self._words.take(index, mode="clip"), self._words[1:].take(index, mode="clip")
        high <<= shift
        low >>= np.subtract(WORD, shift, out=shift)  # NumPy defines a shift by 64 as giving 0
        high |= low
        return high

    def read(self, positions: NDArray[np.integer[Any]], width: int) -> Codes:
        """The unsigned numbers of `width` bits, at most 64, that start at these bit positions."""
        return self.words(positions.astype(np.int64, copy=False)) >> np.uint64(WORD - width)

    def ones(self, starts: Ints, stops: Ints) -> Ints:
        """How many bits are set from each start up to its stop."""
        counts = np.bitwise_count(self._words)
        before_word = counts.cumsum(dtype=np.int64) - counts
        edges = np.stack([starts, stops])
        in_word = self._words[edges >> 6] >> (WORD - (edges & 63)).view(np.uint64)
        before = before_word[edges >> 6] + np.bitwise_count(in_word)
        found: Ints = before[1] - before[0]
        return found

    def strings(self, positions: Ints, widths: Ints) -> Bytes:
        """Bit strings of any width, each padded with zeros to whole bytes, end to end."""
        counts = (widths + WORD - 1) // WORD
        owner, number = spread(counts)
        left = np.minimum(widths[owner] - number * WORD, WORD)
        unused = (WORD - left).view(np.uint64)
        words = self.words(positions[owner] + number * WORD) >> unused << unused
        octets: Bytes = words.astype(">u8").view(np.uint8)
        return octets.compress((np.arange(0, WORD, 8) < left[:, None]).ravel())


def spread(counts: Ints) -> tuple[Ints, Ints]:
    """For counts [2, 0, 3]: the owners [0, 0, 2, 2, 2] and their numbers [0, 1, 0, 1, 2]."""
    owner = np.arange(len(counts)).repeat(counts)
    return owner, np.arange(len(owner)) - (counts.cumsum() - counts)[owner]


def groups(keys: NDArray[np.integer[Any]]) -> list[tuple[int, Ints]]:
    """Each key that occurs, with the places where it does, both in rising order. Keys are >= 0."""
    if not len(keys):
        return []
    narrow = keys.astype(np.min_scalar_type(keys.max()), copy=False)
    order = narrow.argsort(kind="stable")  # a radix sort up to 16 bits
    ranked = narrow[order]
    edges = [0, *((ranked[1:] != ranked[:-1]).nonzero()[0] + 1).tolist(), len(keys)]
    return [(int(ranked[a]), order[a:b]) for a, b in pairwise(edges)]
