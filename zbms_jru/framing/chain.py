"""The fast way through a window: records end to end, and nothing else.

Following lengths alone would be a Python loop, and would miss a record swallowed by one that was
cut short. So every place that holds the vehicle's identity is found at once, and the headers
there must form a single chain.
"""

import numpy as np

from zbms_jru.columnar.bits import Ints
from zbms_jru.framing.shape import IDENTITY_BITS, Shape
from zbms_jru.framing.window import Window

_VEHICLES = 8
_ROUNDS = 12
_SAMPLE = 32


def follow_chain(window: Window, shape: Shape) -> tuple[Ints, Ints] | None:
    """Starts and lengths from `window.first` on, or None if the window needs a closer look."""
    position, parts = window.first, []
    # Dumps of several vehicles may have been joined into one file.
    for _ in range(_VEHICLES):
        if position >= window.size or not (part := _one_vehicle(window, shape, position)):
            break
        parts.append(part)
        end = part[0][-1:] + part[1][-1:]
        if window.closes(end)[0]:
            starts, lengths = map(np.concatenate, zip(*parts, strict=True))
            return starts, lengths
        position = int(end[0]) + window.lead
    return None


def _one_vehicle(window: Window, shape: Shape, first: int) -> tuple[Ints, Ints] | None:
    words = window.words
    starts = places_of(int(shape.identities(words, np.array([first]))[0]), window, shape)
    starts = starts[starts >= window.first]
    lengths = shape.lengths(words, starts)
    keep = lengths >= shape.shortest
    # The identity also occurs in radio messages, and by chance. Nothing leads to those places.
    dropped = []
    for _ in range(_ROUNDS):
        dropped.append(starts[~keep])
        starts, lengths = starts[keep], lengths[keep]
        if len(starts) < 2:
            return None
        follows = starts + lengths + window.lead
        if starts[0] == first and np.array_equal(starts[1:], follows[:-1]):
            break
        reached = np.zeros(max(first, int(follows.max())) + 1, np.bool_)
        reached[follows] = reached[first] = True
        keep = reached[starts]
    else:
        return None
    sample, others = starts[:: 1 + len(starts) // _SAMPLE], np.concatenate(dropped)
    sound = shape.sound(words, np.concatenate([sample, others]))
    others = others[sound[len(sample) :]]
    if sound[: len(sample)].mean() < 0.5 or _any_is_real(window, shape, others, starts):
        return None
    return starts, lengths


def _any_is_real(window: Window, shape: Shape, others: Ints, chain: Ints) -> bool:
    """Whether a sound header off the chain has its date, or a length that leads into it."""
    if not len(others):
        return False
    words = window.words
    lengths = shape.lengths(words, others)
    fits = shape.fits(shape.field("NID_MESSAGE", words, others), lengths)
    leads_in = fits & np.isin(others + lengths + window.lead, chain)
    return bool((leads_in | np.isin(shape.days(words, others), shape.days(words, chain))).any())


def places_of(identity: int, window: Window, shape: Shape) -> Ints:
    """Every offset at which a header would name this vehicle."""
    found = np.zeros(max(0, window.size - shape.shortest + 1), np.bool_)
    for form in shape.forms:
        byte, bit = divmod(form.identity_at, 8)
        shift = 32 - IDENTITY_BITS - bit
        wanted, masks = (identity << shift).to_bytes(4), (0xFFFFFF << shift).to_bytes(4)
        held = window.bytes[byte:]
        match = np.ones(max(0, min(len(found), len(held) - 3)), np.bool_)
        for index, (value, mask) in enumerate(zip(wanted, masks, strict=True)):
            if mask:
                column = held[index : index + len(match)]
                match &= (column if mask == 0xFF else column & mask) == value
        found[: len(match)] |= match
    starts = np.flatnonzero(found)
    same: Ints = starts[shape.identities(window.words, starts) == identity]
    return same
