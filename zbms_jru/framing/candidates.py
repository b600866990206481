"""Every offset of a damaged window at which a record may start, with the evidence for it.

What is normal is taken from the window itself: a vehicle and a date are known if two headers that
follow each other by their lengths agree on both.
"""

from dataclasses import dataclass

import numpy as np

from zbms_codec.layout.columnar.bits import Ints, Mask
from zbms_jru.framing.header_probe import STRICT_FIRST, HeaderProbe, Rigour
from zbms_jru.framing.window import Window, places_of, places_without_vehicle

# NID_MESSAGE and L_MESSAGE reach into the third byte, and may hold any value. So a record that lost
# up to three bytes of its start still reads as a header, which begins in the record before it.
BYTES_BEFORE_TIME = 3
# Headers with spare values are sought only for the most frequent vehicles: each takes one pass.
_VEHICLES_SOUGHT = 16
# Two headers of one vehicle and date agree in 40 bits. Headers with nothing in common have only
# their lengths and allowed values as evidence, so more of them must follow each other.
_UNRELATED_IN_A_ROW = 5


@dataclass(frozen=True)
class Headers:
    """What would stand in a header at each of `starts`, which rise."""

    starts: Ints
    lengths: Ints
    numbers: Ints
    identities: Ints
    days: Ints
    valid: Mask  # no spare value
    fits: Mask  # a known message, of a length it can have

    @property
    def ends(self) -> Ints:
        return self.starts + self.lengths

    def only(self, which: Mask) -> "Headers":
        return Headers(**{name: column[which] for name, column in vars(self).items()})


@dataclass(frozen=True)
class Candidates(Headers):
    """A candidate may run past the end of the stream."""

    known_vehicle: Mask  # two headers in a row name this vehicle, or it is unknown
    trusted: Mask  # certainly a header, though its body may be damaged
    preceded: Mask  # a trusted record ends where this one starts
    followed: Mask  # a header or the end of the stream lies where this one ends


def find_candidates(window: Window, probe: HeaderProbe, *, lenient: bool) -> Candidates:
    """With `lenient` only the time must be valid: the user insists on a doubtful edition."""
    words, everywhere = window.words, np.arange(max(0, window.size - probe.shortest + 1))
    rigours: tuple[Rigour, ...] = ("time_only",) if lenient else STRICT_FIRST
    for rigour in rigours:
        valid = probe.valid(words, everywhere, rigour)
        confirmed = _confirmed(window, probe, _headers(window, probe, np.flatnonzero(valid), valid))
        if len(confirmed.starts):
            break
    vehicles, counts = np.unique(confirmed.identities, return_counts=True)
    sought = vehicles[np.argsort(-counts)[:_VEHICLES_SOUGHT]].tolist()
    unnamed = places_without_vehicle(confirmed.days, window, probe)
    places = np.concatenate([unnamed, *(places_of(each, window, probe) for each in sought)])
    valid[places] |= probe.valid(words, places, "or_unknown")
    wanted = valid.copy()
    wanted[places] = True
    found = _headers(window, probe, np.flatnonzero(wanted), valid)
    known_vehicle = np.isin(found.identities, confirmed.identities) | np.isin(found.starts, unnamed)
    known_day = np.isin(found.days, confirmed.days)
    follows, good = found.ends + window.lead, found.valid & found.fits
    headers = found.starts[known_vehicle & (found.valid | known_day) | good]
    followed = np.isin(follows, headers) | window.closes(found.ends)
    trusted = known_vehicle & known_day & (found.valid | followed & found.fits)
    preceded = np.isin(found.starts, follows[trusted]) | (found.starts == window.first)
    leads_in = np.isin(follows, found.starts[trusted])
    trusted |= known_vehicle & good & (preceded | leads_in)  # the only record of its day
    return Candidates(
        **vars(found),
        known_vehicle=known_vehicle,
        trusted=trusted,
        preceded=preceded,
        followed=followed,
    )


def _headers(window: Window, probe: HeaderProbe, starts: Ints, valid: Mask) -> Headers:
    """`valid` has an entry for every offset."""
    words = window.words
    starts = starts[probe.lengths(words, starts) >= probe.shortest]
    lengths, numbers = probe.lengths(words, starts), probe.field("NID_MESSAGE", words, starts)
    identities, days = probe.identities(words, starts), probe.days(words, starts)
    fits = probe.fits(numbers, lengths)
    return Headers(starts, lengths, numbers, identities, days, valid[starts], fits)


def _confirmed(window: Window, probe: HeaderProbe, valid: Headers) -> Headers:
    """Those valid headers that a neighbouring header confirms."""
    follows = valid.ends + window.lead
    after = np.minimum(np.searchsorted(valid.starts, follows), len(follows) - 1)
    linked = valid.starts[after] == follows
    paired = linked & (valid.fits | valid.fits[after])
    paired &= (valid.identities[after] == valid.identities) & (valid.days[after] == valid.days)
    # Test vectors share neither vehicle nor date. Their runs count only if they outnumber the
    # records in pairs (two to a pair); otherwise they are chance patterns among those records.
    run = np.arange(len(follows))[None]
    for _ in range(_UNRELATED_IN_A_ROW - 1):
        run = run[:, linked[run[-1]] & valid.fits[run[-1]] & valid.fits[after[run[-1]]]]
        run = np.vstack([run, after[run[-1]]])
    if run.shape[1] > 2 * paired.sum():
        paired[run] = True
    if paired.any():
        # Records of one length repeat their bits at that distance, so false headers within them
        # can pair up too. The stated length of a false one encloses a real record.
        pairs = valid.only(paired)
        return pairs.only(pairs.ends == np.minimum.accumulate(pairs.ends[::-1])[::-1])
    # No two records follow each other. A single header then counts if its DRIVER_ID is text, and
    # it starts or ends the stream, or another single header names the same vehicle.
    single = valid.only(valid.fits & (valid.ends <= window.size))
    single = single.only(probe.names_driver(window.words, single.starts))
    _, group, counts = np.unique(single.identities, return_inverse=True, return_counts=True)
    at_edge = (single.starts == window.first) & (window.origin == 0)
    at_edge |= window.closes(single.ends) & window.is_last
    return single.only(at_edge | (counts[group] > 1))
