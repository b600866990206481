"""Every offset of a damaged window at which a record may start, with the evidence for it.

The window itself teaches what is normal: a vehicle and a date are familiar if two headers that
follow each other by their lengths agree on both.
"""

from dataclasses import dataclass

import numpy as np

from zbms_jru.columnar.bits import Ints, Mask
from zbms_jru.framing.chain import places_of
from zbms_jru.framing.shape import Shape
from zbms_jru.framing.window import Window

ERASED = (0x00, 0xFF)
# What is left of a record that lost up to this many bytes of its start still looks like a
# header, one that begins in the last bytes of its neighbour.
BORROWED = 3
# Headers with spare values are looked for only for the most frequent vehicles.
_VEHICLES_SOUGHT = 16
_RUN_OF_STRANGERS = 5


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
    everywhere = np.arange(max(0, window.size - shape.shortest + 1))
    sound = shape.sound(window.words, everywhere, time_only=lenient)
    teachers = _teachers(window, shape, _headers(window, shape, np.flatnonzero(sound), sound))
    wanted = sound.copy()
    vehicles, counts = np.unique(teachers.identities, return_counts=True)
    for identity in vehicles[np.argsort(-counts)[:_VEHICLES_SOUGHT]].tolist():
        wanted[places_of(identity, window, shape)] = True
    found = _headers(window, shape, np.flatnonzero(wanted), sound)
    familiar = np.isin(found.identities, teachers.identities)
    known_day = np.isin(found.days, teachers.days)
    follows, good = found.ends + window.lead, found.sound & found.fits
    headers = found.starts[familiar & (found.sound | known_day) | good]
    followed = np.isin(follows, headers) | window.closes(found.ends)
    trusted = familiar & known_day & (found.sound | followed & found.fits)
    preceded = np.isin(found.starts, follows[trusted]) | (found.starts == window.first)
    leads_in = np.isin(follows, found.starts[trusted])
    trusted |= familiar & good & (preceded | leads_in)  # the only record of its day
    return Candidates(
        **vars(found), familiar=familiar, trusted=trusted, preceded=preceded, followed=followed
    )


def _headers(window: Window, shape: Shape, starts: Ints, sound: Mask) -> Headers:
    """`sound` has an entry for every offset."""
    words = window.words
    starts = starts[shape.lengths(words, starts) >= shape.shortest]
    lengths, numbers = shape.lengths(words, starts), shape.field("NID_MESSAGE", words, starts)
    identities, days = shape.identities(words, starts), shape.days(words, starts)
    fits = shape.fits(numbers, lengths)
    return Headers(starts, lengths, numbers, identities, days, sound[starts], fits)


def _teachers(window: Window, shape: Shape, sound: Headers) -> Headers:
    """Those of the sound headers that vouch for themselves."""
    follows = sound.ends + window.lead
    after = np.minimum(np.searchsorted(sound.starts, follows), len(follows) - 1)
    linked = sound.starts[after] == follows
    paired = linked & (sound.fits | sound.fits[after])
    paired &= (sound.identities[after] == sound.identities) & (sound.days[after] == sound.days)
    # Records that have nothing in common, as test vectors, need a longer run.
    run = np.arange(len(follows))[None]
    for _ in range(_RUN_OF_STRANGERS - 1):
        run = run[:, linked[run[-1]] & sound.fits[run[-1]] & sound.fits[after[run[-1]]]]
        run = np.vstack([run, after[run[-1]]])
    if run.shape[1] > 2 * paired.sum():
        paired[run] = True
    if paired.any():
        # Like records make like phantoms, which can pair up too, but enclose real ones.
        pairs = sound.only(paired)
        return pairs.only(pairs.ends == np.minimum.accumulate(pairs.ends[::-1])[::-1])
    # No two records in a row. Single ones need a driver's name, and an edge or a fellow.
    single = sound.only(sound.fits & (sound.ends <= window.size))
    single = single.only(shape.names_driver(window.words, single.starts))
    _, group, counts = np.unique(single.identities, return_inverse=True, return_counts=True)
    at_edge = (single.starts == window.first) & (window.origin == 0)
    at_edge |= window.closes(single.ends) & window.is_last
    return single.only(at_edge | (counts[group] > 1))
