"""A deceleration curve: a chain of parabolas through one point (3.13.8.1)."""

import math
from bisect import bisect_left, bisect_right

import numpy as np
from numpy.typing import ArrayLike

from zbms_codec.railway.curves.deceleration import Deceleration
from zbms_codec.railway.curves.steps import KMH, Floats, floats

# Curves are built up to this speed: 600 km/h, the highest in ETCS, and room for every allowance.
_TOP_KMH = 2000.0
# With speeds in km/h, the square of the speed changes by this much per metre and per m/s².
_SQUARE_PER_M = 2 * KMH**2


class Curve:
    """An EBD, SBD or GUI curve. The square of the speed is linear between two of its points.

    The standard does not say what holds where the deceleration is 0 or less. The curve ends at
    such a place, and every value that would depend on it is NaN.

    Attributes:
        foot_kmh: The speed at which the curve ends.
        undefined_at_m: Where the deceleration is not above 0, or None if that is nowhere.
    """

    def __init__(
        self, deceleration: Deceleration, place_m: float, speed_kmh: float, foot_kmh: float
    ) -> None:
        """The curve that has `speed_kmh` at `place_m`, and runs on down to `foot_kmh`."""
        rear = _follow(deceleration, place_m, speed_kmh, _TOP_KMH)
        ahead = _follow(deceleration, place_m, speed_kmh, foot_kmh)
        self.foot_kmh = foot_kmh
        self._has_foot = ahead[-1][1] <= foot_kmh**2
        self.undefined_at_m: float | None = None
        if rear[-1][1] < _TOP_KMH**2:
            self.undefined_at_m = rear[-1][0]
        if not self._has_foot:
            self.undefined_at_m = ahead[-1][0]
        self._places, self._squares = floats(rear[::-1] + ahead[1:]).T.copy()

    def place_m(self, speed_kmh: ArrayLike) -> Floats:
        """Where the curve has each speed. Below the foot's speed, the place of the foot."""
        square = np.maximum(speed_kmh, self.foot_kmh) ** 2
        return floats(np.interp(square, self._squares[::-1], self._places[::-1], np.nan, np.nan))

    def speed_kmh(self, place_m: ArrayLike) -> Floats:
        """The speed of the curve at each place. Beyond the foot, the speed of the foot."""
        beyond = self.foot_kmh**2 if self._has_foot else np.nan
        rear = _TOP_KMH**2 if self._squares[0] >= _TOP_KMH**2 else np.nan
        square = np.interp(floats(place_m), self._places, self._squares, rear, beyond)
        return floats(np.sqrt(square))


def _follow(
    deceleration: Deceleration, place: float, from_kmh: float, to_kmh: float
) -> list[tuple[float, float]]:
    """Place and squared speed at each change of deceleration: backwards if the speed rises."""
    square, goal = from_kmh**2, to_kmh**2
    points = [(place, square)]
    if square == goal or math.isnan(place):
        return points
    starts = [*deceleration.starts_m.tolist(), math.inf]
    steps = [*(deceleration.lower_ends_kmh**2).tolist(), math.inf]
    backwards = goal > square
    while square != goal:
        if backwards:
            row, column = bisect_left(starts, place) - 1, bisect_right(steps, square) - 1
            bound, next_square = starts[row], min(steps[column + 1], goal)
        else:
            row, column = bisect_right(starts, place) - 1, bisect_left(steps, square) - 1
            bound, next_square = starts[row + 1], max(steps[column], goal)
        slope = _SQUARE_PER_M * deceleration.total.item(row, column)
        if not slope > 1e-9:  # a rounding error must not pass for a deceleration
            break
        reached = place + (square - next_square) / slope
        if reached < bound if backwards else reached > bound:
            at_bound = square + (place - bound) * slope
            place, square = bound, (min if backwards else max)(at_bound, next_square)
        else:
            place, square = reached, next_square
        points.append((place, square))
    return points
