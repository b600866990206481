"""The order in which records were written: the file's or its reverse, from the start or a seam.

Records are never sorted by time. Times can be unknown or equal, clocks are set, and a record may
reach the recorder up to 5 s late; the file's own order survives all of that.
"""

import heapq
from typing import NamedTuple

import numpy as np

from zbms_codec.layout.columnar.bits import Ints
from zbms_jru.editions.model import DAY_MS, LATE_MS, UNBROKEN_MS
from zbms_jru.framing.header_probe import UNKNOWN_TIME, YEAR_MS

_SHORT_PAUSE_MS = 60_000  # a restart of the on-board: possible in a dump with no other pause
_LONG_PAUSE_MS = 7 * DAY_MS  # a vehicle out of use; a longer step is likelier a clock being set
_JUMPS_KEPT = 64  # bounds the memory; a seam spans the whole dump, so it is among the largest
_STEPS_TO_BE_SURE = 3  # one late record and one setting of the clock explain two steps back


class Jump(NamedTuple):
    """Neighbouring known times, in the records numbered `left` and `right` in file order."""

    size: int
    later_time: int
    left: int
    right: int


class Clock:
    """What the times of a stream do, gathered in file order."""

    def __init__(self) -> None:
        self._count = 0
        self._first = self._last = UNKNOWN_TIME
        self._last_at = 0
        self._steps = {1: 0, -1: 0}
        self._pauses = {1: 0, -1: 0}
        self._jumps: dict[int, list[Jump]] = {1: [], -1: []}

    def add(self, times: Ints) -> None:
        known = np.flatnonzero(times != UNKNOWN_TIME)
        times, places, self._count = times[known], known + self._count, self._count + len(times)
        if not len(times):
            return
        if self._first == UNKNOWN_TIME:
            self._first = int(times[0])
        else:
            times, places = np.append(self._last, times), np.append(self._last_at, places)
        self._last, self._last_at = int(times[-1]), int(places[-1])
        for sign in (1, -1):
            steps = np.diff(times) * sign
            self._steps[sign] += int(np.count_nonzero(steps > 0))
            large = np.flatnonzero((steps > LATE_MS) & (steps < YEAR_MS))
            pauses = steps[large][steps[large] <= _LONG_PAUSE_MS]
            self._pauses[sign] = max(self._pauses[sign], int(pauses.max(initial=0)))
            jumps = [
                Jump(int(steps[at]), int(times[at : at + 2].max()), *places[at : at + 2].tolist())
                for at in large[np.argsort(steps[large])[-_JUMPS_KEPT:]].tolist()
            ]
            self._jumps[sign] = heapq.nlargest(_JUMPS_KEPT, self._jumps[sign] + jumps)

    @property
    def ends(self) -> tuple[int, int]:
        """The first and the last known time in the file."""
        return self._first, self._last

    @property
    def newest_first(self) -> bool:
        """Time mostly falls. A step or two back is a late record or a clock being set."""
        rises, falls = self._steps[1], self._steps[-1]
        return falls > rises and (falls >= _STEPS_TO_BE_SURE or (not rises and falls > 1))

    @property
    def pause(self) -> int:
        """From the end of the file to its start, as a ring buffer would have written them."""
        return (self._first - self._last) * self._sign

    @property
    def pause_is_usual(self) -> bool:
        """Up to twice the longest pause within the dump, which shows only a few of them."""
        return self.pause <= max(_SHORT_PAUSE_MS, 2 * self._pauses[self._sign])

    def jumps(self, *, back: bool) -> list[Jump]:
        """The largest steps, back or forward in the order of writing, that no lateness explains."""
        if back:
            return self._jumps[-self._sign]
        return [jump for jump in self._jumps[self._sign] if jump.size > UNBROKEN_MS]

    def wraps(self) -> list[Jump]:
        """The jumps back that may be a seam, the likeliest first.

        A seam leads from the newest record to the oldest, past the times at both ends of the file.
        """
        if not -LATE_MS <= self.pause <= _LONG_PAUSE_MS:
            return []
        least = max(self.pause, LATE_MS - self.pause)
        jumps = [jump for jump in self.jumps(back=True) if jump.size > least]
        return sorted(jumps, key=lambda jump: (jump.later_time, jump.size), reverse=True)

    @property
    def _sign(self) -> int:
        return -1 if self.newest_first else 1
