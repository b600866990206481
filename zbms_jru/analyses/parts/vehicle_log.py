"""One vehicle's dumps in the order of its log, and the parts that they divide the log into.

There is one part for each dump, and both have the same `place` in that order. A part begins with
the first stretch whose first record that dump supplies, and ends where a later part begins. So a
part holds whole stretches, or none. Its last stretch may go on in later dumps, and other downloads
may fill its gaps: to work a part out, these dumps must be opened with it.
"""

import hashlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from itertools import accumulate, groupby
from typing import NamedTuple

from zbms_jru.analyses.terms import thresholds
from zbms_jru.store import Catalogue, Coverage
from zbms_jru.store.repeats import Repeats, find_repeats, without_repeats

_UNDATED = datetime(9000, 1, 1)  # a dump without any time comes last in the log


class Extent(NamedTuple):
    """How far a part's stretches go: their last time, and how many dumps past the part's own."""

    last_time: datetime | None = None
    dumps_on: int = 0


class VehicleLog:
    """`dumps` are those of one vehicle, in the order of the catalogue.

    A download that repeats the one before it is taken to begin where its `repeats` end.
    """

    def __init__(self, dumps: Sequence[Coverage], repeats: Repeats) -> None:
        self.dumps = dumps = without_repeats(dumps, repeats)
        self.repeats = repeats
        self.engine = dumps[0].nid_engine
        self._break = timedelta(seconds=thresholds()["break_s"])
        self._starts = [each.usual_from or _UNDATED for each in dumps]
        # The latest time that any dump so far holds.
        self._ends = list(accumulate((each.usual_to or _UNDATED for each in dumps), max))
        self._odd_counts = [0, *accumulate(map(_has_odd_times, dumps))]

    def first_needed(self, part: int) -> int:
        """The first dump that may share a stretch or a record with the dump of this part."""
        first = self._first_near(part)
        earlier = self._first_near(max(first - 1, 0))
        return earlier if self._has_odd_times(earlier, self._last_near(self._ends[part])) else first

    def last_needed(self, part: int, extent: Extent | None = None) -> int:
        """The last dump that may continue the part's stretches, or fill a gap in them."""
        last_time, dumps_on = extent or Extent()
        final = len(self.dumps) - 1
        reached = min(part + dumps_on, final)
        end = max(self._ends[part], min(last_time or datetime.min, self._ends[reached]))
        last = max(reached, self._last_near(end))
        later = self._last_near(self._ends[min(last + 1, final)])
        return later if self._has_odd_times(self._first_near(part), later) else last

    def last_begun(self, place: int, end: datetime | None) -> int:
        """The last dump that begins before the dumps up to `place` end, and before `end`."""
        return bisect_right(self._starts, min(self._ends[place], end or datetime.max)) - 1

    def joins_earlier(self, part: int) -> bool:
        """Whether a stretch of an earlier part may go on in the dump of this one."""
        return self.first_needed(part) < part

    def key(self, part: int, extent: Extent) -> str:
        """Changes whenever a dump that the part rests on is added, removed or stored again."""
        first, last = self.first_needed(part), self.last_needed(part, extent)
        names = [each.sha256 + each.revision for each in self.dumps[first : last + 1]]
        return hashlib.sha256(f"{self.engine} {part - first} {names}".encode()).hexdigest()[:32]

    def new_records(self, part: int) -> int:
        """About how many of the dump's records no earlier dump has, by their share of its time."""
        dump = self.dumps[part]
        if dump.sha256 in self.repeats:
            return dump.records
        if not (part and dump.usual_from and dump.usual_to and dump.usual_to > dump.usual_from):
            return dump.records
        share = (dump.usual_to - self._ends[part - 1]) / (dump.usual_to - dump.usual_from)
        return round(dump.records * min(max(share, 0), 1))

    def month(self, part: int) -> str:
        start = self.dumps[part].usual_from
        return f"{start.year:04}-{start.month:02}" if start else "undated"

    def _first_near(self, place: int) -> int:
        return bisect_left(self._ends, self._starts[place] - self._break)

    def _last_near(self, end: datetime) -> int:
        return bisect_right(self._starts, end + self._break) - 1

    def _has_odd_times(self, first: int, last: int) -> bool:
        """If one of these dumps has, its log may join that of a dump which is not near in time."""
        return self._odd_counts[last + 1] > self._odd_counts[first]


class Span(NamedTuple):
    """Consecutive parts of one vehicle's log."""

    log: VehicleLog
    parts: range

    @property
    def records(self) -> int:
        return sum(map(self.log.new_records, self.parts))


class Window(NamedTuple):
    """The dumps of a vehicle that bear on a period: `first` to `last`, both included."""

    log: VehicleLog
    first: int
    last: int

    def span(self, earlier: int) -> Span:
        """Their parts. If an earlier part may reach into them, `earlier` parts more."""
        first = max(0, self.first - earlier) if self.log.joins_earlier(self.first) else self.first
        return Span(self.log, range(first, self.last + 1))

    def is_covered(self, span: Span, filled: Iterable[int]) -> bool:
        """Whether no stretch of a part before the span reaches into these dumps.

        `filled` are the parts of the span that hold a stretch.
        """
        return not self.log.joins_earlier(span.parts[0]) or any(p < self.first for p in filled)


def vehicle_logs(catalogue: Catalogue, engine: int | None) -> list[VehicleLog]:
    """The log of this vehicle, or of each."""
    vehicles = groupby(catalogue.coverage(engine), lambda each: each.nid_engine)
    logs = (list(own) for _, own in vehicles)
    return [VehicleLog(dumps, find_repeats(catalogue.folder, dumps)) for dumps in logs]


def window(log: VehicleLog, start: datetime | None, end: datetime | None) -> Window | None:
    """None if no dump has a record in the period. Without a period, all dumps count."""
    if not (start or end):
        return Window(log, 0, len(log.dumps) - 1)
    touched = [
        place
        for place, each in enumerate(log.dumps)
        if each.earliest and each.latest
        if each.latest >= (start or datetime.min) and each.earliest <= (end or datetime.max)
    ]
    if not touched:
        return None
    # A later dump that only fills an earlier gap can own the stretches after it.
    return Window(log, touched[0], max(touched[-1], log.last_begun(touched[-1], end)))


def _has_odd_times(dump: Coverage) -> bool:
    """Whether its end has no time, or some of its times are from a clock that was reset."""
    return dump.undated_end or (dump.earliest, dump.latest) != (dump.usual_from, dump.usual_to)
