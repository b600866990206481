"""All records of a stream, found window by window."""

from collections.abc import Iterator

import numpy as np

from zbms_jru.columnar.bits import Ints
from zbms_jru.containers import Stream
from zbms_jru.framing.chain import follow_chain
from zbms_jru.framing.resync import resynchronise
from zbms_jru.framing.shape import Shape
from zbms_jru.framing.window import Window


def scan(
    stream: Stream, shape: Shape, *, lenient: bool = False
) -> Iterator[tuple[Window, Ints, Ints]]:
    """Each window that has records, with their starts in it and their lengths."""
    position = stream.head
    while position < stream.size:
        window = Window(stream, position)
        position = window.origin + window.horizon - window.lead
        if not window.is_blank:
            starts, lengths = follow_chain(window, shape) or resynchronise(
                window, shape, lenient=lenient
            )
            if count := int(np.searchsorted(starts, window.horizon)):
                yield window, starts[:count], lengths[:count]
                end = window.origin + int(starts[count - 1] + lengths[count - 1])
                position = max(position, end)
        if window.is_last:
            return
