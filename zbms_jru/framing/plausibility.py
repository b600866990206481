"""Is it a dump at all? Programs and fonts hold tables that pass for a few records in a row.

Such look-alikes are nearly all messages of variable length, and a small part of their file.
"""

import numpy as np

from zbms_jru.columnar.bits import Ints
from zbms_jru.containers import Stream
from zbms_jru.framing.gaps import find_gaps, written_size
from zbms_jru.framing.index import Index
from zbms_jru.framing.shape import Shape
from zbms_jru.framing.window import Window

_ENOUGH = 3
_SHARE = 0.1
_SHORT_FILE_HEADER = 256


def is_convincing(window: Window, shape: Shape, starts: Ints, lengths: Ints) -> bool:
    """Whether enough of these records have the one length that their message allows."""
    numbers = shape.field("NID_MESSAGE", window.words, starts)
    exact = shape.fits(numbers, lengths) & shape.has_fixed_length(numbers)
    exact &= shape.sound(window.words, starts, time_only=True)
    return int(np.count_nonzero(exact)) >= max(_ENOUGH, _SHARE * len(starts))


def fills_stream(stream: Stream, shape: Shape, index: Index) -> bool:
    """Whether the records take up at least as much as all else that is written."""
    rest = blank = 0
    for gap in find_gaps(stream, shape, index, 0):
        written = 0 if gap.reason == "other_data" else written_size(gap.raw)
        rest, blank = rest + written, blank + len(gap.raw) - written
    return rest <= max(stream.size - blank - rest, _SHORT_FILE_HEADER)
