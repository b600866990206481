"""The careful way through a window: which of the candidates are records.

A trusted header is a record unless another header lies within it, its first byte was erased, or
nothing follows it and its body gives cause for doubt. Any other header is a record only if a
chain of lengths leads through it exactly from one record to the next.
"""

import numpy as np

from zbms_jru.columnar.bits import Ints, Mask
from zbms_jru.framing.shape import Shape
from zbms_jru.framing.survey import BORROWED, ERASED, Candidates, survey
from zbms_jru.framing.suspects import Judge
from zbms_jru.framing.window import LONGEST_RECORD, Window


def resynchronise(window: Window, shape: Shape, *, lenient: bool) -> tuple[Ints, Ints]:
    """Starts and lengths of the records from `window.first` on."""
    found = survey(window, shape, lenient=lenient)
    ahead = (found.starts >= window.first) & (found.ends <= window.size)
    crowded = _swallowing(window, shape, found, found.trusted)
    real = found.trusted & ~_spurious(window, found, crowded)
    chosen = ahead & real & ~_swallowing(window, shape, found, real)
    suspects = np.flatnonzero(chosen & ~found.followed)
    chosen[suspects] = Judge(window, shape, found).intact(suspects)
    _settle_overlaps(window, found, chosen)
    _bridge_holes(window, shape, found, chosen, ahead)
    return found.starts[chosen], found.lengths[chosen]


def _spurious(window: Window, found: Candidates, crowded: Mask) -> Mask:
    """Headers that nothing leads to, and whose first byte is not their own.

    `crowded` are those with another header within their length, as one made of stray bytes has.
    """
    ordinary = found.trusted & found.preceded
    erased = np.isin(found.numbers, ERASED) & ~np.isin(found.numbers, found.numbers[ordinary])
    kinds = found.numbers * LONGEST_RECORD + found.lengths
    odd = ~np.isin(kinds, kinds[ordinary]) & (crowded | ~found.fits)
    stray = crowded & ~np.isin(found.days, found.days[found.trusted & ~crowded & found.followed])
    doubtful: Mask = ~found.preceded & (erased | stray | _borrowing(window, found, odd))
    return doubtful


def _borrowing(window: Window, found: Candidates, odd: Mask) -> Mask:
    """Headers that begin in the last bytes of another record, where those bytes belong to it.

    They do if the header is `odd`, or if the last of them more often ends a record here than
    stands at that place in a header. Otherwise it is the other record that was cut.
    """
    chained = found.trusted & found.followed & (found.ends <= window.size)
    endings = np.bincount(window.bytes[found.ends[chained] - 1], minlength=256)
    ends = found.ends[found.trusted] + window.lead
    result = np.zeros(len(odd), np.bool_)
    for place in range(BORROWED):
        held = window.bytes[found.starts + place]
        openings = np.bincount(held[found.trusted & found.preceded], minlength=256)
        result |= np.isin(found.starts + place + 1, ends) & (odd | (endings > openings)[held])
    return result


def _swallowing(window: Window, shape: Shape, found: Candidates, real: Mask) -> Mask:
    """Records that were cut short or made too long: the same vehicle's next header lies within."""
    headers = np.flatnonzero(real)
    headers = headers[np.argsort(found.identities[headers], kind="stable")]
    outer, inner = headers[:-1], headers[1:]
    within = found.identities[outer] == found.identities[inner]
    within &= found.starts[inner] < found.ends[outer] + window.lead
    # A supplier's own message may quote a record. Then no chain runs on from the quotation.
    messages = shape.edition.messages.values()
    proprietary = [each.number for each in messages if each.topic == "proprietary"]
    within &= ~(
        np.isin(found.numbers[outer], proprietary) & found.followed[outer] & ~found.followed[inner]
    )
    result = np.zeros(len(real), np.bool_)
    result[outer[within]] = True
    return result


def _settle_overlaps(window: Window, found: Candidates, chosen: Mask) -> None:
    """Of records that overlap keep the best supported, and of equals the later."""
    rivals = np.flatnonzero(chosen)
    starts, ends = found.starts[rivals], found.ends[rivals] + window.lead
    clash = np.zeros(len(rivals), np.bool_)
    clash[1:] = starts[1:] < np.maximum.accumulate(ends)[:-1]
    clash[:-1] |= starts[1:] < ends[:-1]
    successors = np.minimum(np.searchsorted(found.starts, ends), len(found.starts) - 1)
    same_next = found.followed[rivals] & (found.identities[successors] == found.identities[rivals])
    support = 4 * found.sound[rivals] + found.fits[rivals] + found.preceded[rivals] + same_next
    taken = np.zeros(window.size + window.lead, np.bool_)
    for at in sorted(np.flatnonzero(clash).tolist(), key=lambda at: (-support[at], -at)):
        if taken[starts[at] : ends[at]].any():
            chosen[rivals[at]] = False
        else:
            taken[starts[at] : ends[at]] = True


def _bridge_holes(
    window: Window, shape: Shape, found: Candidates, chosen: Mask, ahead: Mask
) -> None:
    """Add records with a spare value, another date or another vehicle, if they fill a hole."""
    # A stranger whose header ends in zeros is one of ours, partly erased.
    last = np.minimum(found.starts + shape.shortest, window.size)
    wiped = (window.bytes[last - 1] == 0) & (window.bytes[last - 2] == 0) & found.familiar.any()
    usable = np.flatnonzero(ahead & ~chosen & (found.familiar | ~wiped))
    index = dict(zip(found.starts[usable].tolist(), usable.tolist(), strict=True))
    follows, closes = found.ends + window.lead, window.closes(found.ends)
    opens = np.append(window.first, follows[chosen])
    stops = np.append(found.starts[chosen], window.size + window.lead)
    for hole in np.flatnonzero(opens < stops).tolist():
        position, path = int(opens[hole]), []
        while position < stops[hole] and position in index:
            path.append(index[position])
            position = int(follows[path[-1]])
        if path and (position == stops[hole] or (position < stops[hole] and closes[path[-1]])):
            chosen[path] = True
