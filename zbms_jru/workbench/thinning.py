"""Fewer points for a picture, with no peak, no hole in the log and no short event lost.

The range shown is cut into columns, about one for every two pixels. What happens within one column
cannot be told apart on the screen, but its extremes can.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from zbms_jru.reporting.trace import Floats, Mask

COLUMNS = 500


def thinned(x: Floats, y: Floats, low: float, high: float) -> tuple[Floats, Floats]:
    """Of each column the first, last, lowest and highest point, and the first that is NaN.

    `x` never falls. One point beyond each end is kept, so that the line runs to the edge.
    """
    start = max(int(np.searchsorted(x, low, "left")) - 1, 0)
    stop = int(np.searchsorted(x, high, "right")) + 1
    x, y = x[start:stop], y[start:stop]
    # A point between two of the same value adds nothing to the line.
    same = (y[1:] == y[:-1]) | (np.isnan(y[1:]) & np.isnan(y[:-1]))
    needed = np.ones(len(y), bool)
    needed[1:-1] = ~(same[:-1] & same[1:])
    x, y = x[needed], y[needed]
    if len(x) <= 2 * COLUMNS:
        return x, y
    column = _column(x, low, high)
    firsts = np.flatnonzero(np.diff(column, prepend=column[0] - 1))
    counts = np.diff(firsts, append=len(x))
    kept = [firsts, firsts + counts - 1, _first_in_column(np.isnan(y), column)]
    for extreme in (np.fmin, np.fmax):
        kept.append(_first_in_column(y == extreme.reduceat(y, firsts).repeat(counts), column))
    index = np.unique(np.concatenate(kept))
    return x[index], y[index]


def spans(starts: Floats, ends: Floats, low: float, high: float) -> list[list[float]]:
    """The spans in the range, each at least one column wide. Those that touch are joined."""
    shown = (ends >= low) & (starts <= high)
    if not shown.any():
        return []
    starts = starts[shown]
    ends = np.maximum.accumulate(np.maximum(ends[shown], starts + (high - low) / COLUMNS))
    opens = np.append(True, starts[1:] > ends[:-1])
    joined: list[list[float]] = np.column_stack(
        [starts[opens], ends[np.append(opens[1:], True)]]
    ).tolist()
    return joined


def one_per_column(x: Floats, low: float, high: float) -> NDArray[np.intp]:
    """The index of the first mark in each column of the range."""
    return _first_in_column((x >= low) & (x <= high), _column(x, low, high))


def _column(x: Floats, low: float, high: float) -> NDArray[Any]:
    return np.floor(np.clip((x - low) / (high - low) * COLUMNS, -1, COLUMNS + 1))


def _first_in_column(marked: Mask, column: NDArray[Any]) -> NDArray[np.intp]:
    index = np.flatnonzero(marked)
    firsts: Mask = np.diff(column[index], prepend=-2) != 0
    return index[firsts]
