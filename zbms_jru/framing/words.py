"""One bit field of the headers that might start at many byte offsets.

Headers start on whole bytes, so a field has the same shift at every offset. That makes this
several times faster than the columnar reader's buffer, which serves any bit position.
"""

import numpy as np

from zbms_jru.columnar.bits import Ints

_PADDING = 128  # more than any header


class Words:
    """The 32 bits from each byte on. A header that runs past the end reads zeros there."""

    def __init__(self, data: bytes) -> None:
        padded = data + bytes(_PADDING + 3)
        overlapping = np.ndarray((len(data) + _PADDING,), ">u4", padded, strides=(1,))
        self._words = overlapping.astype(np.uint32)

    def read(self, starts: Ints, place: int, width: int) -> Ints:
        """The field of `width` bits, at most 25, that lies `place` bits behind each start."""
        byte, bit = divmod(place, 8)
        words = self._words[byte:].take(starts)
        words >>= 32 - bit - width
        words &= (1 << width) - 1
        return words.astype(np.int64)
