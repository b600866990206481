"""The fast way through a window: one vehicle's records, end to end, and nothing else.

Following lengths alone would be a Python loop, and would miss a record swallowed by one that was
cut short. So every place that holds the vehicle's identity is found at once, and the headers
there must form a single chain.
"""

import numpy as np

from zbms_jru.columnar.bits import Ints
from zbms_jru.framing.shape import IDENTITY_BITS, Shape
from zbms_jru.framing.window import Window

_ROUNDS = 4
_SAMPLE = 32


def follow_chain(window: Window, shape: Shape) -> tuple[Ints, Ints] | None:
    """Starts and lengths from `window.first` on, or None if the window needs a closer look."""
    starts = _places_of_identity(window, shape)
    lengths = shape.lengths(window.buffer, starts)
    dropped = [starts[:0]]
    for _ in range(_ROUNDS):
        follows = starts + lengths + window.lead
        if len(starts) < 2 or starts[0] != window.first:
            return None
        if np.array_equal(starts[1:], follows[:-1]):
            break
        # The identity also occurs in radio messages, and by chance. Nothing leads to those.
        reached = np.zeros(int(follows.max()) + 1, np.bool_)
        reached[follows] = reached[window.first] = True
        keep = reached[starts]
        dropped.append(starts[~keep])
        starts, lengths = starts[keep], lengths[keep]
    else:
        return None
    if not window.closes(starts[-1:] + lengths[-1:])[0] or lengths.min() < shape.shortest:
        return None
    sample = starts[:: 1 + len(starts) // _SAMPLE]
    sound = shape.sound(window.buffer, np.concatenate([sample, *dropped]))
    if sound[: len(sample)].mean() < 0.5 or sound[len(sample) :].any():
        return None
    return starts, lengths


def _places_of_identity(window: Window, shape: Shape) -> Ints:
    """Every offset at which a header would name the same vehicle as the first."""
    count = window.size - window.first - shape.shortest + 1
    if count <= 0:
        return np.zeros(0, np.int64)
    identity = int(shape.identities(window.buffer, np.array([window.first]))[0])
    found = np.zeros(count, np.bool_)
    for form in shape.forms:
        byte, bit = divmod(form.identity_at, 8)
        shift = 32 - IDENTITY_BITS - bit
        wanted, masks = (identity << shift).to_bytes(4), (0xFFFFFF << shift).to_bytes(4)
        held = window.bytes[window.first + byte :]
        match = np.ones(max(0, min(count, len(held) - 3)), np.bool_)
        for index, (value, mask) in enumerate(zip(wanted, masks, strict=True)):
            column = held[index : index + len(match)]
            match &= (column if mask == 0xFF else column & mask) == value
        found[: len(match)] |= match
    starts = np.flatnonzero(found) + window.first
    same: Ints = starts[shape.identities(window.buffer, starts) == identity]
    return same
