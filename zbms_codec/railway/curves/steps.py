"""Step functions of speed or length, as train data and national values give them."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
# Pairs of lower end and value, in rising order. The first lower end is 0.
Steps: TypeAlias = Sequence[tuple[float, float]]

KMH = 3.6  # km/h in one m/s


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def step_index(lower_ends: ArrayLike, at: ArrayLike) -> NDArray[np.intp]:
    """The step that holds `at`. A boundary belongs to the step below it (3.13.2.2.3.1.3)."""
    return np.asarray(np.searchsorted(floats(lower_ends)[1:], floats(at), side="left"))


def step_value(steps: Steps, at: ArrayLike) -> Floats:
    """The value of a step function at each speed or length."""
    lower_ends, values = floats(steps).T
    return floats(values[step_index(lower_ends, at)])


def value_above(steps: Steps, lower_ends: Floats) -> Floats:
    """The value that holds just above each of `lower_ends`."""
    return step_value(steps, np.nextafter(lower_ends, np.inf))


def all_lower_ends(functions: Iterable[Steps]) -> Floats:
    """Every place at which one of the step functions changes."""
    return floats(sorted({0.0, *(end for steps in functions for end, _ in steps)}))
