"""Every offset of a damaged window at which a record may start, with the evidence for it.

The window itself teaches what is normal: a vehicle and a date are familiar if two headers that
follow each other by their lengths agree on the vehicle.
"""

from dataclasses import dataclass

import numpy as np

from zbms_jru.columnar.bits import Ints, Mask
from zbms_jru.framing.shape import Shape
from zbms_jru.framing.window import Window

ERASED = (0x00, 0xFF)


@dataclass(frozen=True)
class Candidates:
    """In rising order of `starts`. A candidate may run past the end of the stream."""

    starts: Ints
    lengths: Ints
    numbers: Ints
    identities: Ints
    sound: Mask  # no spare value in the header
    fits: Mask  # a known message, of a length it can have
    familiar: Mask  # by its vehicle
    trusted: Mask  # a header beyond reasonable doubt, whatever became of its body
    preceded: Mask  # a trusted record ends where this one starts
    followed: Mask  # a header or the end of the stream lies where this one ends

    @property
    def ends(self) -> Ints:
        return self.starts + self.lengths


def survey(window: Window, shape: Shape, *, lenient: bool) -> Candidates:
    """With `lenient` only the time must be sound: the user insists on a doubtful edition."""
    buffer = window.buffer
    everywhere = np.arange(max(0, window.size - shape.shortest + 1))
    lengths = shape.lengths(buffer, everywhere)
    starts = np.flatnonzero(lengths >= shape.shortest)
    lengths, numbers = lengths[starts], window.bytes[starts].astype(np.int64)
    identities, days = shape.identities(buffer, starts), shape.days(buffer, starts)
    sound = shape.sound(buffer, starts, time_only=lenient)
    fits = shape.fits(numbers, lengths)

    teachers = _teachers(window, shape, starts, lengths, identities, sound, fits)
    familiar = np.isin(identities, identities[teachers])
    known_day = np.isin(days, days[teachers])

    keep = sound | familiar
    starts, lengths, numbers, identities = (a[keep] for a in (starts, lengths, numbers, identities))
    sound, fits, familiar, known_day = (a[keep] for a in (sound, fits, familiar, known_day))
    follows = starts + lengths + window.lead
    headers = familiar & (sound | known_day) | sound & fits
    followed = np.isin(follows, starts[headers]) | window.closes(starts + lengths)
    trusted = familiar & known_day & (sound | followed & fits)
    preceded = np.isin(starts, follows[trusted]) | (starts == window.first)
    return Candidates(
        starts, lengths, numbers, identities, sound, fits, familiar, trusted, preceded, followed
    )


def _teachers(
    window: Window,
    shape: Shape,
    starts: Ints,
    lengths: Ints,
    identities: Ints,
    sound: Mask,
    fits: Mask,
) -> Ints:
    """The indices of headers that vouch for themselves."""
    good = np.flatnonzero(sound)
    follows = starts[good] + lengths[good] + window.lead
    successors = good[np.minimum(np.searchsorted(starts[good], follows), len(good) - 1)]
    paired = (starts[successors] == follows) & (identities[successors] == identities[good])
    paired &= fits[good] | fits[successors]
    if paired.any():
        return np.union1d(good[paired], successors[paired])
    # No two records in a row. Single ones need a driver's name, and an edge or a fellow.
    good = np.flatnonzero(sound & fits & (starts + lengths <= window.size))
    good = good[shape.names_driver(window.buffer, starts[good])]
    _, group, counts = np.unique(identities[good], return_inverse=True, return_counts=True)
    at_edge = (starts[good] == window.first) & (window.origin == 0)
    at_edge |= window.closes(starts[good] + lengths[good]) & window.is_last
    alone: Ints = good[at_edge | (counts[group] > 1)]
    return alone
