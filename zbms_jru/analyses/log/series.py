"""Columns with one value for each record, read down the log.

An unknown number is NaN, so every comparison with it is false, except `!=`: use `differ`.
"""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from zbms_codec.layout.columnar.bits import Ints, Mask

Floats = NDArray[np.floating[Any]]
Column = TypeVar("Column", Floats, Mask)


def before(values: Column) -> Column:
    """The value of the record before. For the first record it is unknown, or false."""
    shifted = np.empty_like(values)
    shifted[:1], shifted[1:] = _absent(values), values[:-1]
    return shifted


def after(values: Column) -> Column:
    """The value of the next record. For the last record it is unknown, or false."""
    shifted = np.empty_like(values)
    shifted[-1:], shifted[:-1] = _absent(values), values[1:]
    return shifted


def known(values: Floats) -> Mask:
    return ~np.isnan(values)


def differ(one: Floats, other: Floats) -> Mask:
    """Whether both are known, and not equal."""
    return (one < other) | (one > other)


def same(one: Floats, other: Floats) -> Mask:
    """Whether both are equal, or both unknown."""
    alike: Mask = (one == other) | (np.isnan(one) & np.isnan(other))
    return alike


def only(where: Mask, values: Floats) -> Floats:
    """The values, unknown where the condition does not hold."""
    return np.where(where, values, np.nan)


def or_else(values: Floats, fallback: Floats | float) -> Floats:
    return np.where(np.isnan(values), fallback, values)


def last_where(condition: Mask) -> Ints:
    """The index of the last record so far for which it holds, or else of the first record."""
    indices = np.where(condition, np.arange(len(condition)), 0)
    return np.maximum.accumulate(indices, out=indices)


def last_known(values: Floats, since: Mask) -> Floats:
    """The last value that was known, looking back no further than a record marked in `since`."""
    return values[last_where(since | known(values))]


def rounded(values: Floats) -> Ints:
    """Halves go away from zero, so that both directions of travel give the same distance."""
    return (values + np.copysign(0.5, values)).astype(np.int64)


def _absent(values: NDArray[Any]) -> float:
    return False if values.dtype == np.bool_ else np.nan
