"""Deceleration by place and speed: the brakes with gradient and adhesion (3.13.4 to 3.13.6)."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zbms_codec.railway.curves.brakes import Brakes, adhesion_cap, brakes_of
from zbms_codec.railway.curves.data import NationalValues, Track, Train
from zbms_codec.railway.curves.steps import (
    Floats,
    Steps,
    all_lower_ends,
    floats,
    step_index,
    value_above,
)

GRAVITY = 9.81  # 3.13.4.3.2
ROTATING_MASS_MAX_PCT, ROTATING_MASS_MIN_PCT = 15, 2  # A.3.1


@dataclass(frozen=True, eq=False)
class Deceleration:
    """A table in m/s², with a row for each section of track and a column for each speed step."""

    starts_m: Floats  # the first is -inf
    lower_ends_kmh: Floats
    brake: Floats  # without the gradient
    total: Floats

    def at(self, speed_kmh: ArrayLike, place_m: ArrayLike) -> Floats:
        """The deceleration at each speed and place, with the gradient."""
        return floats(self.total[self._row(place_m), step_index(self.lower_ends_kmh, speed_kmh)])

    def extremes(
        self, from_m: Floats, to_m: float, low_kmh: float, high_kmh: Floats
    ) -> tuple[Floats, Floats]:
        """The lowest `brake` and the highest `total` within these places and speeds."""
        last, first = int(self._row(to_m)), int(step_index(self.lower_ends_kmh, low_kmh))
        rows = np.maximum(last - self._row(from_m), 0)
        columns = np.maximum(step_index(self.lower_ends_kmh, high_kmh) - first, 0)

        def extreme(pick: np.ufunc, table: Floats) -> Floats:
            so_far = pick.accumulate(pick.accumulate(table[last::-1, first:], axis=0), axis=1)
            return floats(so_far[rows, columns])

        return extreme(np.minimum, self.brake), extreme(np.maximum, self.total)

    def _row(self, place_m: ArrayLike) -> NDArray[np.intp]:
        return step_index(self.starts_m, place_m)


class Decelerations:
    """A_safe, A_expected and A_normal_service of one train on one track."""

    def __init__(
        self, train: Train, brakes: Brakes, national: NationalValues, track: Track, fill: float
    ) -> None:
        """`fill` is the gradient to take where the track has no profile."""
        self._train, self._national = train, national
        length = train.length_m
        starts = floats([-math.inf, *(start for start, _ in track.gradients)])
        gradients = floats([fill, *(fill if g is None else g for _, g in track.gradients)])
        # A gradient or a slippery area acts until the rear of the train has left it.
        ends = np.append(starts[1:] + length, math.inf)
        slippery = floats([(start, end + length) for start, end in track.slippery]).reshape(-1, 2)
        changes = floats([start for start, _ in track.brake_changes])
        bounds = np.unique(np.concatenate((starts, ends, slippery.ravel(), changes)))
        self._starts = bounds[:-1]

        self._gradient = np.full(len(self._starts), math.inf)
        rows = np.searchsorted(bounds, (starts, ends)).T.tolist()
        for (first, after), gradient in zip(rows, gradients.tolist(), strict=True):
            section = self._gradient[first:after]
            np.minimum(section, gradient, out=section)  # 3.13.4.2.1
        self._slippery = np.zeros(len(self._starts), dtype=bool)
        for first, after in np.searchsorted(bounds, slippery):
            self._slippery[first:after] = True  # 3.13.5.3
        self._trains = [train, *(changed for _, changed in track.brake_changes)]
        self._brakes = [brakes, *(brakes_of(changed, national) for changed in self._trains[1:])]
        self._train_of_row = np.searchsorted(changes, self._starts, side="right")

    @cached_property
    def safe(self) -> Deceleration:
        """3.13.6.2.1"""
        ends, brake = self._table([brakes.safe for brakes in self._brakes])
        if self._slippery.any():
            caps = floats([adhesion_cap(train, self._national) for train in self._trains])
            cap = np.where(self._slippery, caps[self._train_of_row], math.inf)
            brake = np.minimum(brake, cap[:, None])
        return Deceleration(self._starts, ends, brake, brake + self._by_gradient)

    @cached_property
    def expected(self) -> Deceleration:
        """3.13.6.3.1"""
        ends, brake = self._table([brakes.service for brakes in self._brakes])
        return Deceleration(self._starts, ends, brake, brake + self._by_gradient)

    @cached_property
    def normal(self) -> Deceleration | None:
        """3.13.6.4. None if the train data have no normal service model."""
        train = self._train
        if train.a_normal_service is None:
            return None
        models = [each.a_normal_service or train.a_normal_service for each in self._trains]
        ends, brake = self._table(models, train.kn_plus, train.kn_minus)
        gradient = self._gradient[:, None]
        kn = np.where(
            gradient > 0, value_above(train.kn_plus, ends), value_above(train.kn_minus, ends)
        )
        total = brake + self._by_gradient - kn * gradient / 1000
        return Deceleration(self._starts, ends, brake, total)

    @cached_property
    def _by_gradient(self) -> Floats:
        """A_gradient as a column (3.13.4.3.2)."""
        known = self._train.rotating_mass_pct
        unknown = np.where(self._gradient > 0, ROTATING_MASS_MAX_PCT, ROTATING_MASS_MIN_PCT)
        mass = unknown if known is None else known
        return floats(GRAVITY * self._gradient / (1000 + 10 * mass))[:, None]

    def _table(self, models: list[Steps], *others: Steps) -> tuple[Floats, Floats]:
        ends = all_lower_ends((*models, *others))
        return ends, floats([value_above(model, ends) for model in models])[self._train_of_row]
