"""Batches of bit strings as NumPy arrays: a column per telegram, a row per word.

With the telegrams along the fast axis, every step of the coding is a few operations on whole rows.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from bitarray import bitarray
from numpy.typing import NDArray

from zbms_codec.bits import from_bytes

Words = NDArray[np.uint16]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


def to_columns(strings: Sequence[bitarray], width: int) -> Words:
    """Cut bit strings of one length into words of `width` bits."""
    octets = np.frombuffer(b"".join(map(bitarray.tobytes, strings)), np.uint8)
    return _regroup(octets.reshape(len(strings), -1).T, 8, width, len(strings[0]) // width)


def from_columns(words: Words, width: int) -> list[bitarray]:
    """Join each column's words into a bit string."""
    length = len(words) * width
    size = -(-length // 8)
    joined = from_bytes(_regroup(words, width, 8, size).astype(np.uint8).T.tobytes())
    return [joined[start : start + length] for start in range(0, len(joined), 8 * size)]


def _regroup(rows: NDArray[Any], old: int, new: int, count: int) -> Words:
    first, skip = np.divmod(np.arange(count) * new, old)
    span = -(-(old - 1 + new) // old)
    padded = np.zeros((len(rows) + span, rows.shape[1]), np.uint32)
    padded[: len(rows)] = rows
    window = padded[first]
    for step in range(1, span):
        window <<= old
        window |= padded[first + step]
    window >>= (span * old - new - skip).astype(np.uint32)[:, None]
    window &= (1 << new) - 1
    return window.astype(np.uint16)


def wrapped(rows: NDArray[Any], extra: int) -> NDArray[Any]:
    """The rows followed by their first `extra` again, as the telegram repeats on the air."""
    return np.concatenate([rows, rows[:extra]])


def batches(strings: Sequence[bitarray], length: int, size: int) -> Iterator[list[int]]:
    """The positions of the strings of one length, `size` at a time."""
    positions = [i for i, string in enumerate(strings) if len(string) == length]
    for start in range(0, len(positions), size):
        yield positions[start : start + size]
