"""Every offset of a damaged window at which a record may start, with the evidence for it.

The window itself teaches what is normal: a vehicle and a date are familiar if two headers that
follow each other by their lengths agree on both.
"""

from dataclasses import dataclass

import numpy as np

from zbms_jru.columnar.bits import Ints, Mask
from zbms_jru.framing.shape import Shape
from zbms_jru.framing.window import Window

ERASED = (0x00, 0xFF)


@dataclass(frozen=True)
class Headers:
    """What would stand in a header at each of `starts`, which rise."""

    starts: Ints
    lengths: Ints
    numbers: Ints
    identities: Ints
    days: Ints
    sound: Mask  # no spare value
    fits: Mask  # a known message, of a length it can have

    @property
    def ends(self) -> Ints:
        return self.starts + self.lengths

    def only(self, which: Mask) -> "Headers":
        return Headers(**{name: column[which] for name, column in vars(self).items()})


@dataclass(frozen=True)
class Candidates(Headers):
    """A candidate may run past the end of the stream."""

    familiar: Mask  # by its vehicle
    trusted: Mask  # a header beyond reasonable doubt, whatever became of its body
    preceded: Mask  # a trusted record ends where this one starts
    followed: Mask  # a header or the end of the stream lies where this one ends


def survey(window: Window, shape: Shape, *, lenient: bool) -> Candidates:
    """With `lenient` only the time must be sound: the user insists on a doubtful edition."""
    found = _everywhere(window, shape, lenient)
    teachers = _teachers(window, shape, found.only(found.sound))
    found = found.only(found.sound | np.isin(found.identities, teachers.identities))
    familiar = np.isin(found.identities, teachers.identities)
    known_day = np.isin(found.days, teachers.days)
    follows, good = found.ends + window.lead, found.sound & found.fits
    headers = found.starts[familiar & (found.sound | known_day) | good]
    followed = np.isin(follows, headers) | window.closes(found.ends)
    trusted = familiar & known_day & (found.sound | followed & found.fits)
    preceded = np.isin(found.starts, follows[trusted]) | (found.starts == window.first)
    trusted |= familiar & good & preceded  # the only record of its day
    return Candidates(
        **vars(found), familiar=familiar, trusted=trusted, preceded=preceded, followed=followed
    )


def _everywhere(window: Window, shape: Shape, lenient: bool) -> Headers:
    buffer = window.buffer
    lengths = shape.lengths(buffer, np.arange(max(0, window.size - shape.shortest + 1)))
    starts = np.flatnonzero(lengths >= shape.shortest)
    lengths, numbers = lengths[starts], window.bytes[starts].astype(np.int64)
    identities, days = shape.identities(buffer, starts), shape.days(buffer, starts)
    sound = shape.sound(buffer, starts, time_only=lenient)
    return Headers(starts, lengths, numbers, identities, days, sound, shape.fits(numbers, lengths))


def _teachers(window: Window, shape: Shape, sound: Headers) -> Headers:
    """Those of the sound headers that vouch for themselves."""
    follows = sound.ends + window.lead
    after = np.minimum(np.searchsorted(sound.starts, follows), len(follows) - 1)
    paired = (sound.starts[after] == follows) & (sound.fits | sound.fits[after])
    paired &= (sound.identities[after] == sound.identities) & (sound.days[after] == sound.days)
    if paired.any():
        # Like records make like phantoms, which can pair up too, but enclose real ones.
        pairs = sound.only(paired)
        return pairs.only(pairs.ends == np.minimum.accumulate(pairs.ends[::-1])[::-1])
    # No two records in a row. Single ones need a driver's name, and an edge or a fellow.
    single = sound.only(sound.fits & (sound.ends <= window.size))
    single = single.only(shape.names_driver(window.buffer, single.starts))
    _, group, counts = np.unique(single.identities, return_inverse=True, return_counts=True)
    at_edge = (single.starts == window.first) & (window.origin == 0)
    at_edge |= window.closes(single.ends) & window.is_last
    return single.only(at_edge | (counts[group] > 1))
