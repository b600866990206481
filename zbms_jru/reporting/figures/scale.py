"""The horizontal axis of a figure: where each record lies on it, its ticks, and room for labels."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, tzinfo
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator

from zbms_codec.translation import _
from zbms_jru.reporting.figures.canvas import PLOT_WIDTH
from zbms_jru.reporting.trace import Floats, Mask, Piece

_DAY_S = 86_400
_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200)
_MOST_TICKS = 10
_GAP_POINTS = 5
_REACH = 0.6  # of the distance run: the run keeps most of the width


@dataclass(frozen=True)
class Scale:
    """`x` places every record of the trace. Against time it counts from `origin_s`.

    `placed` is false for a record with no time of its own: it has a place, but no line meets it.
    """

    x: Floats
    placed: Mask
    low: float
    high: float
    origin_s: float | None = None

    @classmethod
    def of_distance(cls, piece: Piece, origin_m: float, ahead_m: Sequence[float] = ()) -> "Scale":
        """It counts from `origin_m`. It reaches on to those of `ahead_m` that are not far off."""
        x, end_m = piece.trace.run_m - origin_m, piece.trace.run_m[piece.stop - 1]
        near = [m - origin_m for m in ahead_m if 0 < m - end_m <= _REACH * piece.length_m]
        return cls(x, np.ones(len(x), bool), *_padded(np.append(x[piece.rows], near), 10))

    @classmethod
    def of_time(cls, piece: Piece) -> "Scale":
        trace = piece.trace
        origin_s = float(trace.clock_s[piece.start])
        x = trace.clock_s - origin_s
        return cls(x, ~np.isnan(trace.time_s), *_padded(x[piece.rows], 4), origin_s)

    def points(self, x: Any) -> Any:
        """How far from the left edge a place is drawn."""
        return (x - self.low) * self.points_per_unit

    @property
    def points_per_unit(self) -> float:
        return PLOT_WIDTH / (self.high - self.low)

    def boxes(
        self, axes: Axes, spans: Any, bottom: float, top: float, *, least: float = 0, **style: Any
    ) -> None:
        """Rectangles from x to x, at least `least` points wide. Heights are shares of the axes."""
        ends = np.sort(np.reshape(spans, (-1, 2)))
        left, right = ends[:, 0], np.maximum(ends[:, 1], ends[:, 0] + least / self.points_per_unit)
        corners = [
            [(a, bottom), (b, bottom), (b, top), (a, top)] for a, b in zip(left, right, strict=True)
        ]
        boxes = PolyCollection(corners, transform=axes.get_xaxis_transform(), **style)
        axes.add_collection(boxes, autolim=False)

    def ticks(self, zone: tzinfo) -> tuple[list[float], list[str], str]:
        """Their places, their texts, and the unit or the date and zone."""
        if self.origin_s is not None:
            return self._clock_ticks(self.origin_s, zone)
        size, unit = (1000, "km") if self.high - self.low >= 3000 else (1, "m")
        locator = MaxNLocator(_MOST_TICKS, steps=[1, 2, 5, 10])
        places = [x for x in locator.tick_values(self.low, self.high) if self.low <= x <= self.high]
        return places, [f"{x / size + 0:g}".replace("-", "−") for x in places], unit

    def _clock_ticks(self, origin_s: float, zone: tzinfo) -> tuple[list[float], list[str], str]:
        least = (self.high - self.low) / (_MOST_TICKS - 1)
        step = next((each for each in _STEPS_S if each >= least), _DAY_S * (least // _DAY_S + 1))
        first = datetime.fromtimestamp(origin_s, zone)
        ahead_s = first.replace(tzinfo=UTC).timestamp() - origin_s
        start = np.ceil((origin_s + self.low + ahead_s) / step) * step - ahead_s
        seconds = np.arange(start, origin_s + self.high, step).tolist()
        times = [datetime.fromtimestamp(each, zone) for each in seconds]
        form = "%H:%M:%S" if step < 60 else "%H:%M" if step < _DAY_S else "%Y-%m-%d"
        texts = []
        for before, time in zip([first, *times], times, strict=False):
            new_day = f"{time:%m-%d}" if time.date() != before.date() and step < _DAY_S else ""
            new_zone = time.tzname() if time.tzname() != before.tzname() else ""
            texts.append(f"{time:{form}}\n{new_day} {new_zone}".rstrip())
        unit = _("{zone}, from {date}", zone=first.tzname(), date=first.date())
        return [each - origin_s for each in seconds], texts, unit


@dataclass
class Shelves:
    """Rows of labels that must not overlap, filled first come, first served."""

    rows: int
    _taken: list[tuple[int, float, float]] = field(default_factory=list)

    def put(self, left: float, width: float) -> tuple[int, float] | None:
        """The row and the left end, moved to lie within the plot; None if there is no room."""
        left = min(max(left, 0), PLOT_WIDTH - width)
        right = left + width
        busy = {r for r, a, b in self._taken if a - _GAP_POINTS < right and left < b + _GAP_POINTS}
        row = next((row for row in range(self.rows) if row not in busy), None)
        if row is None:
            return None
        self._taken.append((row, left, right))
        return row, left


def _padded(x: Floats, least: float) -> tuple[float, float]:
    low, high = float(x.min()), float(x.max())
    pad = max(0.012 * (high - low), (least - (high - low)) / 2)
    return low - pad, high + pad
