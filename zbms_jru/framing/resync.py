"""Which of the candidates in a damaged window are records.

A trusted header is a record unless another header lies within it, its first byte was erased, or
nothing follows it and its body gives cause for doubt. Any other header is a record only if a
chain of lengths leads through it exactly from one record to the next.
"""

import numpy as np

from zbms_codec.layout.columnar.bits import Ints, Mask
from zbms_jru.framing.candidates import BYTES_BEFORE_TIME, Candidates, find_candidates
from zbms_jru.framing.damage_checks import DamageChecks
from zbms_jru.framing.header_probe import HeaderProbe
from zbms_jru.framing.window import FILL_BYTES, LONGEST_RECORD, Window


def resynchronise(window: Window, probe: HeaderProbe, *, lenient: bool) -> tuple[Ints, Ints]:
    """Starts and lengths of the records from `window.first` on."""
    found = find_candidates(window, probe, lenient=lenient)
    ahead = (found.starts >= window.first) & (found.ends <= window.size)
    holds_header = _holding_a_header(window, probe, found, found.trusted)
    real = found.trusted & ~_false_headers(window, found, holds_header)
    chosen = ahead & real & ~_holding_a_header(window, probe, found, real)
    unfollowed = np.flatnonzero(chosen & ~found.followed)
    chosen[unfollowed] = DamageChecks(window, probe, found).intact(unfollowed)
    _settle_overlaps(window, found, chosen)
    _fill_holes(window, probe, found, chosen, ahead)
    return found.starts[chosen], found.lengths[chosen]


def _false_headers(window: Window, found: Candidates, holds_header: Mask) -> Mask:
    """Headers at which no record ends, and whose first byte is not their own.

    `holds_header` marks those with another header within their length, as is usual for a false one.
    """
    ordinary = found.trusted & found.preceded
    erased = np.isin(found.numbers, FILL_BYTES) & ~np.isin(found.numbers, found.numbers[ordinary])
    kinds = found.numbers * LONGEST_RECORD + found.lengths
    odd = ~np.isin(kinds, kinds[ordinary]) & (holds_header | ~found.fits)
    stray = holds_header & ~np.isin(
        found.days, found.days[found.trusted & ~holds_header & found.followed]
    )
    doubtful: Mask = ~found.preceded & (erased | stray | _starting_in_a_record(window, found, odd))
    return doubtful


def _starting_in_a_record(window: Window, found: Candidates, odd: Mask) -> Mask:
    """Headers that begin in the last bytes of another record, where those bytes belong to it.

    They do if the header is `odd`, or if the last of them more often ends a record here than
    stands at that place in a header. Otherwise it is the other record that was cut.
    """
    chained = found.trusted & found.followed & (found.ends <= window.size)
    endings = np.bincount(window.bytes[found.ends[chained] - 1], minlength=256)
    ends = found.ends[found.trusted] + window.lead
    result = np.zeros(len(odd), np.bool_)
    for place in range(BYTES_BEFORE_TIME):
        held = window.bytes[found.starts + place]
        openings = np.bincount(held[found.trusted & found.preceded], minlength=256)
        result |= np.isin(found.starts + place + 1, ends) & (odd | (endings > openings)[held])
    return result


def _holding_a_header(window: Window, probe: HeaderProbe, found: Candidates, real: Mask) -> Mask:
    """Records that were cut short or made too long: the same vehicle's next header lies within."""
    headers = np.flatnonzero(real)
    headers = headers[np.argsort(found.identities[headers], kind="stable")]
    outer, inner = headers[:-1], headers[1:]
    within = found.identities[outer] == found.identities[inner]
    within &= found.starts[inner] < found.ends[outer] + window.lead
    # A supplier's own message may quote a record. Then no chain runs on from the quotation.
    messages = probe.edition.messages.values()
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
    # A header with no spare value passes a test of every variable. That outweighs the three
    # other signs together, each of which a false header can show by chance.
    signs = [found.fits[rivals], found.preceded[rivals], same_next]
    support = (len(signs) + 1) * found.valid[rivals] + np.sum(signs, axis=0)
    taken = np.zeros(window.size + window.lead, np.bool_)
    for at in sorted(np.flatnonzero(clash).tolist(), key=lambda at: (-support[at], -at)):
        if taken[starts[at] : ends[at]].any():
            chosen[rivals[at]] = False
        else:
            taken[starts[at] : ends[at]] = True


def _fill_holes(
    window: Window, probe: HeaderProbe, found: Candidates, chosen: Mask, ahead: Mask
) -> None:
    """Add records with a spare value, another date or another vehicle, if they fill a hole."""
    # NID_ENGINE is near the end of the header. If that end is zeros and the vehicle is not known,
    # this is a known vehicle's header that was partly overwritten.
    last = np.minimum(found.starts + probe.shortest, window.size)
    wiped = (
        (window.bytes[last - 1] == 0) & (window.bytes[last - 2] == 0) & found.known_vehicle.any()
    )
    usable = np.flatnonzero(ahead & ~chosen & (found.known_vehicle | ~wiped))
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
