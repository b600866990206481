"""The horizontal axis of a run: time or distance, never falling, with its labels."""

from dataclasses import dataclass
from datetime import datetime, tzinfo
from math import ceil, floor, log10

import numpy as np

from zbms_jru.reporting.trace import Floats

_MOST_LABELS = 8
_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200)
_DAY_S = 86_400
_SHORTEST = 0.5  # seconds or metres: a record's time has steps of 0.05 s, its place of 0.1 m

Label = tuple[float, str]


@dataclass(frozen=True)
class Axis:
    """`x` has a value for each record. `clock_s` is None for distance, or if no time is known."""

    x: Floats
    title: str
    clock_s: Floats | None = None
    zone: tzinfo | None = None

    def clipped(self, low: float | None, high: float | None) -> tuple[float, float]:
        """The range to show: all of the run by default, and never nothing of it."""
        first, last = float(self.x[0]), float(self.x[-1])
        margin = max(last - first, 50 * _SHORTEST) / 100
        first, last = first - margin, last + margin
        if low is None or high is None or not low < high:
            return first, last
        width = min(max(high - low, _SHORTEST), last - first)
        low = min(max(low, first), last - width)
        return low, low + width

    def nearest(self, x: float) -> int:
        """The index of the record. Of several at one place, it is the first."""
        after = min(int(np.searchsorted(self.x, x)), len(self.x) - 1)
        before = max(after - 1, 0)
        best = before if x - self.x[before] < self.x[after] - x else after
        return int(np.searchsorted(self.x, self.x[best]))

    def labels(self, low: float, high: float) -> list[Label]:
        if self.clock_s is None:
            step = _round_step((high - low) / _MOST_LABELS)
            return [(x, f"{x:,.1f}".removesuffix(".0")) for x in _multiples(step, low, high)]
        least = (high - low) / _MOST_LABELS
        step = _round_step(least) if least < 1 else _time_step(least)
        # The axis runs on where the clock was set back, so each setting has its own labels.
        ahead = np.round(self.x - self.clock_s, 3)
        starts = np.flatnonzero(np.diff(ahead, prepend=np.nan))
        edges = [-np.inf, *self.x[starts[1:]].tolist(), np.inf]
        found: list[Label] = []
        for start, first, last in zip(starts, edges, edges[1:], strict=False):
            if last >= low and first <= high:
                shift = float(ahead[start])
                times = self._times(step, max(first, low) - shift, min(last, high) - shift)
                found += [(time + shift, text) for time, text in times]
        return found[: 2 * _MOST_LABELS]

    def _times(self, step: float, first: float, last: float) -> list[Label]:
        offset = datetime.fromtimestamp(first, self.zone).utcoffset()
        local = offset.total_seconds() if offset else 0
        form = "%m-%d" if step >= _DAY_S else "%H:%M" if step >= 60 else "%H:%M:%S.%f"
        digits = 8 if step >= 1 else 10
        return [
            (time - local, datetime.fromtimestamp(time - local, self.zone).strftime(form)[:digits])
            for time in _multiples(step, first + local, last + local)
        ]


def time_axis(clock_s: Floats, zone: tzinfo) -> Axis:
    """Seconds since 1970, as long as the clock is not set back."""
    if np.isnan(clock_s).all():
        return Axis(np.arange(len(clock_s), dtype=np.float64), "Records (the log has no time)")
    set_back = np.cumsum(np.maximum(-np.diff(clock_s, prepend=clock_s[0]), 0))
    return Axis(np.maximum.accumulate(clock_s + set_back), f"Time ({zone})", clock_s, zone)


def distance_axis(run_m: Floats) -> Axis:
    return Axis(run_m - run_m[0], "Distance run (m)")


def _round_step(least: float) -> float:
    power = 10.0 ** max(floor(log10(least)), -1)
    return next(power * each for each in (1, 2, 5, 10) if power * each >= least)


def _time_step(least: float) -> float:
    return next((each for each in _STEPS_S if each >= least), _DAY_S * ceil(least / _DAY_S))


def _multiples(step: float, low: float, high: float) -> list[float]:
    return [round(k * step, 3) for k in range(ceil(low / step), floor(high / step) + 1)]
