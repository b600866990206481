"""All records of a stream, found window by window.

In an undamaged window the records lie end to end. Following their lengths alone would be a Python
loop, and would miss a record that lies within the stated length of one that was cut short. So
every place that holds the vehicle's identity is found at once, and the headers there must form a
single chain. Any other window goes to `resync`.
"""

from collections.abc import Callable, Iterator

import numpy as np

from zbms_codec.layout.columnar.bits import Ints
from zbms_jru.containers import Stream
from zbms_jru.editions.model import UNKNOWN_IDENTITY
from zbms_jru.framing.header_probe import HeaderProbe
from zbms_jru.framing.resync import resynchronise
from zbms_jru.framing.window import Window, places_of, places_without_vehicle

# These two only bound the work: past either, the window goes to `resync`, which is slower.
_VEHICLES = 8  # one after the other in a window
_ROUNDS = 12  # each drops the first of any false headers that follow each other
# A chain of records has few headers with a spare value, and a chance chain has few without.
# So a small sample tells them apart, and the limit lies midway.
_SAMPLE, _VALID_SHARE = 32, 0.5

_Places = Callable[[Window, HeaderProbe, int], Ints]


def scan(
    stream: Stream, probe: HeaderProbe, *, lenient: bool = False
) -> Iterator[tuple[Window, Ints, Ints]]:
    """Each window that has records, with their starts in it and their lengths."""
    position = stream.head
    while position < stream.size:
        window = Window(stream, position)
        position = window.origin + window.horizon - window.lead
        if not window.is_blank:
            starts, lengths = (
                _follow_chain(window, probe, _vehicle_places)
                or _follow_chain(window, probe, _vehicle_or_unknown_places)
                or resynchronise(window, probe, lenient=lenient)
            )
            if count := int(np.searchsorted(starts, window.horizon)):
                yield window, starts[:count], lengths[:count]
                end = window.origin + int(starts[count - 1] + lengths[count - 1])
                position = max(position, end)
        if window.is_last:
            return


def _follow_chain(window: Window, probe: HeaderProbe, places: _Places) -> tuple[Ints, Ints] | None:
    """Starts and lengths from `window.first` on, or None if they are not a single chain."""
    position, parts = window.first, []
    # Dumps of several vehicles may have been joined into one file.
    for _ in range(_VEHICLES):
        if position >= window.size:
            break
        if not (part := _chain(window, probe, position, places(window, probe, position))):
            break
        parts.append(part)
        end = part[0][-1:] + part[1][-1:]
        if window.closes(end)[0]:
            starts, lengths = map(np.concatenate, zip(*parts, strict=True))
            return starts, lengths
        position = int(end[0]) + window.lead
    return None


def _vehicle_places(window: Window, probe: HeaderProbe, first: int) -> Ints:
    """Every offset at which a header would name the vehicle of the record at `first`."""
    return places_of(int(probe.identities(window.words, np.array([first]))[0]), window, probe)


def _vehicle_or_unknown_places(window: Window, probe: HeaderProbe, first: int) -> Ints:
    """The same for the first record that names a vehicle, and the headers that name none."""
    at = np.array([first])
    while probe.identities(window.words, at)[0] == UNKNOWN_IDENTITY:
        length = probe.lengths(window.words, at)
        if length[0] < probe.shortest or at[0] + length[0] + window.lead >= window.size:
            break
        at += length + window.lead
    named = _vehicle_places(window, probe, int(at[0]))
    unnamed = places_without_vehicle(probe.days(window.words, named), window, probe)
    # Without any such header, this would repeat the search that has just failed.
    return np.union1d(named, unnamed) if len(unnamed) else unnamed


def _chain(
    window: Window, probe: HeaderProbe, first: int, starts: Ints
) -> tuple[Ints, Ints] | None:
    """Those of `starts` that follow each other from `first` on, if no other is a record."""
    words = window.words
    starts = starts[starts >= window.first]
    lengths = probe.lengths(words, starts)
    keep = lengths >= probe.shortest
    # The identity also occurs in radio messages, and by chance. No record ends at those places.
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
    valid = probe.valid(words, np.concatenate([sample, others]), "or_unknown")
    others = others[valid[len(sample) :]]
    if valid[: len(sample)].mean() < _VALID_SHARE or _any_is_real(window, probe, others, starts):
        return None
    return starts, lengths


def _any_is_real(window: Window, probe: HeaderProbe, others: Ints, chain: Ints) -> bool:
    """Whether a valid header off the chain has its date, or a length that leads into it."""
    if not len(others):
        return False
    words = window.words
    lengths = probe.lengths(words, others)
    fits = probe.fits(probe.field("NID_MESSAGE", words, others), lengths)
    leads_in = fits & np.isin(others + lengths + window.lead, chain)
    return bool((leads_in | np.isin(probe.days(words, others), probe.days(words, chain))).any())
