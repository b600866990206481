"""Merging two runs of one vehicle's records, as two downloads of one recorder give them.

Equal bytes with a known time are the same record, as often as both runs have it. Equal bytes
without a time recur at every start-up, so those count as the same only between shared records.
Each run keeps its own order. Time decides only what the shared records leave open.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from zbms_codec.layout.columnar.bits import Codes, Ints

UNDATED = -1
# `key` is a hash of the record's bytes; `place` counts in file order and `ordinal` in true order.
RECORD = np.dtype(
    [
        ("key", np.uint64),
        *((name, np.int64) for name in ("time", "number", "dump", "ordinal", "place", "offset")),
    ]
)
Run = NDArray[Any]

_NONE = -1
_LATE_MS = 5_000  # a record may reach the recorder this late
_DISTINCT_WITHOUT_TIME = 3
_EQUAL_BY_CHANCE = 16
_ODD = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xC2B2AE3D27D4EB4F)


def merge(old: Run, new: Run) -> Run:
    """All of `old`, with the records that only `new` has put in their places."""
    partners = _partners(old, new)
    if (partners == _NONE).all():
        return np.insert(old, _unrelated(old, new), new)
    return _woven(old, new, partners)


def join(old: Run, new: Run) -> Run | None:
    """As `merge`, but None if the runs share nothing, or a few records and then part ways."""
    partners = _partners(old, new)
    shared = np.flatnonzero(partners != _NONE)
    if not len(shared):
        return None
    differ_before = shared[0] > 0 and partners[shared[0]] > 0
    differ_after = shared[-1] < len(new) - 1 and partners[shared[-1]] < len(old) - 1
    if len(shared) <= _EQUAL_BY_CHANCE and (differ_before or differ_after):
        return None
    return _woven(old, new, partners)


def _woven(old: Run, new: Run, partners: Ints) -> Run:
    own = np.flatnonzero(partners == _NONE)
    lows = np.maximum.accumulate(partners)[own] + 1
    ahead = np.where(partners == _NONE, len(old), partners)
    highs = np.minimum.accumulate(ahead[::-1])[::-1][own]
    points = lows.copy()
    for low in np.unique(lows[highs > lows]).tolist():
        part = slice(*np.searchsorted(lows, [low, low + 1]))
        points[part] += _by_time(old[low : max(low, highs[part.start])], new[own[part]])
    return np.insert(old, np.maximum.accumulate(points), new[own])


def _partners(old: Run, new: Run) -> Ints:
    """For each new record the index of the same one in `old`, or _NONE."""
    partners = np.full(len(new), _NONE)
    undated_old, undated_new = (np.flatnonzero(run["time"] == UNDATED) for run in (old, new))
    dated_old, dated_new = (np.flatnonzero(run["time"] != UNDATED) for run in (old, new))
    left, right = _pairs_in_order(old["key"][dated_old], new["key"][dated_new])
    partners[dated_new[right]] = dated_old[left]
    if not len(left):
        return _partners_without_time(old, new, undated_old, undated_new)
    keys = [
        run["key"][undated] + np.searchsorted(np.sort(shared), undated).astype(np.uint64) * _ODD[0]
        for run, undated, shared in (
            (old, undated_old, dated_old[left]),
            (new, undated_new, dated_new[right]),
        )
    ]
    left, right = _pairs(*keys)
    partners[undated_new[right]] = undated_old[left]
    return partners


def _partners_without_time(old: Run, new: Run, undated_old: Ints, undated_new: Ints) -> Ints:
    """With no time to go by, the runs must agree on all of their overlap, and it must vary."""
    partners = np.full(len(new), _NONE)
    left, right = _pairs(old["key"][undated_old], new["key"][undated_new])
    shifts, counts = np.unique(undated_old[left] - undated_new[right], return_counts=True)
    for shift in shifts[np.argsort(-counts)[:8]].tolist():
        overlap = np.arange(max(0, -shift), min(len(new), len(old) - shift))
        keys = new["key"][overlap]
        varied = len(np.unique(keys)) >= _DISTINCT_WITHOUT_TIME
        if varied and np.array_equal(keys, old["key"][overlap + shift]):
            partners[overlap] = overlap + shift
            break
    return partners


def _pairs_in_order(old: Codes, new: Codes) -> tuple[Ints, Ints]:
    """Without the few pairs that cross the longest shared stretch.

    A clock that was set back can write the same bytes again. Many such pairs mean instead that
    the order within one of the dumps is mistaken, and those are kept.
    """
    left, right = _pairs(old, new)
    partners = np.full(len(new), _NONE)
    partners[right] = left
    right = np.flatnonzero(partners != _NONE)
    left = partners[right]
    steps = np.diff(left)
    if not (steps < 0).any():
        return left, right
    edges = np.r_[0, np.flatnonzero((steps != 1) | (np.diff(right) != 1)) + 1, len(left)]
    longest = int(np.diff(edges).argmax())
    old_at, new_at = left[edges[longest]], right[edges[longest]]
    crossing = np.count_nonzero((left < old_at) != (right < new_at))
    if crossing > _EQUAL_BY_CHANCE or crossing >= np.diff(edges)[longest]:
        return left, right
    before = _pairs(old[:old_at][::-1], new[:new_at][::-1])
    after = _pairs(old[old_at:], new[new_at:])
    return (
        np.append(old_at - 1 - before[0], old_at + after[0]),
        np.append(new_at - 1 - before[1], new_at + after[1]),
    )


def _pairs(left: Codes, right: Codes) -> tuple[Ints, Ints]:
    """Indices of equal keys: the first of a kind with the first, the second with the second."""
    _, in_left, in_right = np.intersect1d(_numbered(left), _numbered(right), return_indices=True)
    return in_left, in_right


def _numbered(keys: Codes) -> Codes:
    order = np.argsort(keys, kind="stable")
    ranked = keys[order]
    repeats = np.empty(len(keys), np.uint64)
    repeats[order] = np.arange(len(keys)) - np.searchsorted(ranked, ranked)
    return keys + repeats * _ODD[1]


def _unrelated(old: Run, new: Run) -> Ints:
    """Where `new` goes if the runs share no record.

    If both have the same messages in the same period, they are not of the same period: the clock
    was set between them. Otherwise they are exports of different messages, or fill a hole.
    """
    dated = [run[run["time"] != UNDATED] for run in (old, new)]
    if all(map(len, dated)) and _one_after_other(*(run["time"] for run in dated)) is None:
        start, end = max(run["time"].min() for run in dated), min(r["time"].max() for r in dated)
        within = [run["number"][(run["time"] >= start) & (run["time"] <= end)] for run in dated]
        nested = any(len(part) == len(run) for part, run in zip(within, dated, strict=True))
        if len(np.intersect1d(*within)) or not (nested or end - start > _LATE_MS):
            return np.full(len(new), len(old) * (dated[1]["time"][0] >= dated[0]["time"][0]))
    return _by_time(old, new)


def _by_time(old: Run, new: Run) -> Ints:
    """For each new record, how many of `old` go before it."""
    times = [run["time"][run["time"] != UNDATED] for run in (old, new)]
    after = _one_after_other(*times) if all(map(len, times)) else True
    if after is not None:
        return np.full(len(new), len(old) * after)
    clock = np.maximum.accumulate(np.maximum(new["time"], times[1][0]))
    return np.searchsorted(np.maximum.accumulate(old["time"]), clock, "right")


def _one_after_other(old: Ints, new: Ints) -> bool | None:
    """True if `new` goes on where `old` ends, False for the reverse, None if neither."""
    pauses = {True: int(new[0] - old[-1]), False: int(old[0] - new[-1])}
    possible = [after for after, pause in pauses.items() if pause >= 0]
    return min(possible, key=pauses.__getitem__, default=None)
