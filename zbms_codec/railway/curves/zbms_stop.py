"""The ZBMS brake model (RhB 21187 v5.0, 7.6), to compare with a measured stop.

The rules give the form of the model but none of its values, so the user supplies them all.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from zbms_codec.errors import InputError
from zbms_codec.railway.curves.deceleration import GRAVITY
from zbms_codec.railway.curves.steps import KMH

NO_REPLAY = "a ZBMS intervention cannot be replayed"


class Stop(NamedTuple):
    """The speed and place at the brake command, and the measured distance to standstill."""

    speed_kmh: float
    start_m: float = 0.0
    distance_m: float | None = None


class StopComparison(NamedTuple):
    """One stop by the model. `margin_m` is positive if the measured stop was shorter."""

    speed_kmh: float
    gradient_permille: float
    model_m: float
    measured_m: float | None
    margin_m: float | None
    result: str | None
    note: str = NO_REPLAY


@dataclass(frozen=True, kw_only=True)
class ZbmsModel:
    """The train accelerates until traction is off, rolls, and then brakes at a constant rate.

    Attributes:
        deceleration: On level track, in m/s².
        t_traction_cut_off_s: The time for which the train still accelerates.
        t_rolling_s: The reaction time and the propagation time of the brake.
        acceleration: Until traction is off, in m/s².
        length_m: The length of the train.
        gradients: Start in metres and gradient in per mille, uphill positive, in rising order.
            Before the first start the track counts as level.
    """

    deceleration: float
    t_traction_cut_off_s: float
    t_rolling_s: float
    acceleration: float
    length_m: float
    gradients: Sequence[tuple[float, float]]

    def phases(self, speed_kmh: float, gradient: float) -> tuple[float, float, float, float]:
        """The highest speed in km/h, and the metres run under traction, rolling and braking."""
        deceleration = self.deceleration + GRAVITY * gradient / 1000  # 6.16.1
        if deceleration < 1e-6:
            raise InputError(f"the brakes cannot stop the train on {gradient:g} ‰", "track")
        speed = speed_kmh / KMH
        highest = speed + max(self.acceleration, 0) * self.t_traction_cut_off_s
        under_traction = (speed + highest) / 2 * self.t_traction_cut_off_s
        braking = highest**2 / (2 * deceleration)
        return highest * KMH, under_traction, highest * self.t_rolling_s, braking

    def compare(self, stop: Stop) -> StopComparison:
        """The model's stopping distance beside the measured one.

        Raises:
            InputError: The brakes cannot stop the train on a gradient within that distance.
        """
        # The worst gradient from the rear end to the stop counts (6.5.2). A worse gradient
        # makes the stop longer, which may bring a still worse one within reach.
        gradient, distance = math.inf, 0.0
        ends = [*(start for start, _ in self.gradients), math.inf]
        for (start, value), end in zip([(-math.inf, 0.0), *self.gradients], ends, strict=True):
            if start > stop.start_m + distance:
                break
            if end > stop.start_m - self.length_m and value < gradient:
                gradient, distance = value, sum(self.phases(stop.speed_kmh, value)[1:])
        model = round(distance, 2)
        if stop.distance_m is None:
            return StopComparison(stop.speed_kmh, gradient, model, None, None, None)
        margin = round(model - stop.distance_m, 2)
        result = "within the model" if margin >= 0 else "longer than the model"
        return StopComparison(stop.speed_kmh, gradient, model, stop.distance_m, margin, result)
