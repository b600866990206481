"""The record that a ring buffer splits: it starts at the end of the file, and ends at its start."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from zbms_jru.containers import Stream, bare
from zbms_jru.editions.model import UNBROKEN_MS, UNKNOWN_IDENTITY
from zbms_jru.framing.gaps import written_size
from zbms_jru.framing.header_probe import UNKNOWN_TIME, HeaderProbe, Words
from zbms_jru.framing.index import Index
from zbms_jru.framing.order import Clock
from zbms_jru.framing.window import LONGEST_RECORD

_BYTES_TO_TIME = 8  # TTS ends in the eighth byte of every header


class Split(NamedTuple):
    """A record that starts at `offset`, reaches the end of the file, and goes on at `rest`.

    It is `exact` if its second part is all that stands before the first record, and `proven` if
    its time shows that its parts belong together.
    """

    offset: int
    rest: range
    raw: bytes
    exact: bool
    proven: bool

    @property
    def warning(self) -> str:
        if self.exact:
            return ""
        return (
            f"the record at byte {self.offset:,} was put together from the end of the file and the "
            f"bytes from {self.rest.start:,} on; that is right only if the file is complete"
        )


def find_split(stream: Stream, probe: HeaderProbe, index: Index, clock: Clock) -> Split | None:
    """Bytes behind the last record and bytes before the first, if they make one record."""
    first, _ = index.place(0)
    last, length = index.place(index.count - 1)
    if stream.container != bare.NAME or not first or last + length == stream.size:
        return None
    at = np.array([0])
    neighbours = (Words(stream.read(each, each + LONGEST_RECORD)) for each in (last, first))
    vehicles = [UNKNOWN_IDENTITY, *(probe.identities(words, at)[0] for words in neighbours)]
    for offset, rest, raw in _joins(stream, probe, first, last + length):
        words = Words(raw)
        fits = probe.fits(np.array([raw[0]]), np.array([len(raw)]))[0]
        named = fits and probe.identities(words, at)[0] in vehicles
        if named and probe.valid(words, at, "or_unknown")[0]:
            proven = _is_one_instant(int(probe.times(words, at)[0]), stream.size - offset, clock)
            exact = len(rest) == first
            if proven or exact:
                return Split(offset, rest, raw, exact, proven)
    return None


def _joins(
    stream: Stream, probe: HeaderProbe, first: int, end: int
) -> Iterator[tuple[int, range, bytes]]:
    """The ways to join bytes from `end` on with bytes before `first` to their stated length."""
    tail = stream.read(max(end, stream.size - LONGEST_RECORD), stream.size)
    head = stream.read(0, min(first, LONGEST_RECORD))
    # The second part starts the file. There may be damage beside either part.
    at_start = [
        (stream.size - kept, range(taken), tail[-kept:] + head[:taken])
        for kept in range(len(tail), 0, -1)
        if 0 < (taken := probe.stated_length(tail[-kept:][:3] + head[:2]) - kept) <= len(head)
    ]
    for offset, rest, raw in at_start:
        behind = head[len(rest) :]
        if not written_size(behind) or _same_date(probe, behind, raw):
            yield offset, rest, raw
    # Bytes that are neither fill nor the start of a cut record may be a file header.
    # The second part then lies behind them.
    if len(tail) == stream.size - end:
        before = stream.read(max(0, first - LONGEST_RECORD), first)
        for taken in range(len(before), 0, -1):
            if probe.stated_length(tail[:3] + before[-taken:][:2]) == len(tail) + taken:
                yield end, range(first - taken, first), tail + before[-taken:]
    yield from at_start


def _same_date(probe: HeaderProbe, one: bytes, other: bytes) -> bool:
    days = (probe.days(Words(each), np.array([0]))[0] for each in (one, other))
    return len(set(days)) == 1


def _is_one_instant(time: int, tail_bytes: int, clock: Clock) -> bool:
    """Whether the time, which one part holds, is close to that of the record beside the other.

    A download that is cut at both ends leaves the end of an old record and the start of a new one.
    These add up to the length of a general message in one case of about forty.
    """
    start, end = clock.ends
    beside_other = start if tail_bytes >= _BYTES_TO_TIME else end
    # In a dump of a few seconds every time is close to every other, unless it has a seam.
    telling = abs(end - start) > 2 * UNBROKEN_MS or bool(clock.wraps())
    return time != UNKNOWN_TIME and abs(time - beside_other) <= UNBROKEN_MS and telling
