"""A stretch of a stream, with some bytes on either side to judge it by."""

from functools import cached_property

import numpy as np

from zbms_jru.columnar.bits import Ints, Mask
from zbms_jru.containers import Stream
from zbms_jru.framing.words import Words

WINDOW_BYTES = 2**18
LONGEST_RECORD = 2**11
_BEHIND = 2**14
_AHEAD = 2**14


def is_blank(data: bytes) -> bool:
    """One byte value throughout, as in erased flash."""
    return data == data[:1] * len(data)


class Window:
    """Offsets count from `origin`. Records that start from `first` to `horizon` are decided here.

    `first` is where the next record starts if nothing is amiss.
    """

    def __init__(self, stream: Stream, position: int) -> None:
        self.lead = stream.lead
        self.origin = max(0, position - _BEHIND)
        self.data = stream.read(self.origin, position + WINDOW_BYTES + _AHEAD)
        self.size = len(self.data)
        self.bytes = np.frombuffer(self.data, np.uint8)
        self.is_last = self.size < position + WINDOW_BYTES + _AHEAD - self.origin
        self.first = position + self.lead - self.origin
        self.horizon = self.size if self.is_last else self.first + WINDOW_BYTES

    @cached_property
    def words(self) -> Words:
        return Words(self.data)

    @property
    def is_blank(self) -> bool:
        return is_blank(self.data[self.first :])

    def closes(self, ends: Ints) -> Mask:
        """Whether a record ends with the stream, or so far out that its successor is unseen."""
        if self.is_last:
            at_end: Mask = ends == self.size
            return at_end
        return ends >= self.size - 2 * LONGEST_RECORD
