"""Putting two runs of one vehicle's records into one order, once their shared records are known.

Each run keeps its own order. Time decides only what the shared records leave open.
"""

import numpy as np

from zbms_codec.layout.columnar.bits import Ints
from zbms_jru.editions.model import LATE_MS
from zbms_jru.store.coverage import UNKNOWN
from zbms_jru.store.fingerprints import Rank, Run
from zbms_jru.store.pairing import EQUAL_BY_CHANCE, NONE


def merge(old: Run, new: Run, partners: Ints) -> Run:
    """All of `old`, with the records that only `new` has put in their places."""
    if (partners == NONE).all():
        return _inserted(old, _unrelated(old, new), new)
    return _interleaved(old, new, partners)


def are_linked(old: Run, new: Run, partners: Ints) -> bool:
    """False if the runs share nothing, or share a few records and differ beyond them."""
    shared = np.flatnonzero(partners != NONE)
    if not len(shared):
        return False
    differ_before = shared[0] > 0 and partners[shared[0]] > 0
    differ_after = shared[-1] < len(new) - 1 and partners[shared[-1]] < len(old) - 1
    return len(shared) > EQUAL_BY_CHANCE or not (differ_before or differ_after)


def _interleaved(old: Run, new: Run, partners: Ints) -> Run:
    own = np.flatnonzero(partners == NONE)
    lows = np.maximum.accumulate(partners)[own] + 1
    ahead = np.where(partners == NONE, len(old), partners)
    highs = np.minimum.accumulate(ahead[::-1])[::-1][own]
    points = lows.copy()
    for low in np.unique(lows[highs > lows]).tolist():
        part = slice(*np.searchsorted(lows, [low, low + 1]))
        points[part] += _by_time(old[low : max(low, highs[part.start])], new[own[part]])
    return _inserted(old, np.maximum.accumulate(points), new[own])


def _inserted(old: Run, points: Ints, new: Run) -> Run:
    """As `np.insert`, which copies records many times faster if it does not know their fields."""
    whole = np.dtype((np.void, old.itemsize))
    return np.insert(old.view(whole), points, new.view(whole)).view(old.dtype)


def _unrelated(old: Run, new: Run) -> Ints:
    """Where `new` goes if the runs share no record.

    If both have the same messages in the same period, they are not of the same period: the clock
    was set between them. Otherwise they are exports of different messages, or fill a hole.
    A signal table shares no records with the recorder's log of its period, so it goes by time.
    """
    if any((run["rank"] == Rank.SIGNAL_TABLE).any() for run in (old, new)):
        return _by_time(old, new)
    dated = [run[run["time"] != UNKNOWN] for run in (old, new)]
    if all(map(len, dated)) and _one_after_other(*(run["time"] for run in dated)) is None:
        start, end = max(run["time"].min() for run in dated), min(r["time"].max() for r in dated)
        within = [run["topic"][(run["time"] >= start) & (run["time"] <= end)] for run in dated]
        nested = any(len(part) == len(run) for part, run in zip(within, dated, strict=True))
        if len(np.intersect1d(*within)) or not (nested or end - start > LATE_MS):
            return np.full(len(new), len(old) * (dated[1]["time"][0] >= dated[0]["time"][0]))
    return _by_time(old, new)


def _by_time(old: Run, new: Run) -> Ints:
    """For each new record, how many of `old` go before it."""
    times = [run["time"][run["time"] != UNKNOWN] for run in (old, new)]
    after = _one_after_other(*times) if all(map(len, times)) else True
    if all(map(len, times)) and times[0][0] == times[0][-1] == times[1][0] == times[1][-1]:
        after = bool(old["follows"][0]) or not new["follows"][0]  # one instant: go by the gaps
    if after is not None:
        return np.full(len(new), len(old) * after)
    clock = np.maximum.accumulate(np.maximum(new["time"], times[1][0]))
    return np.searchsorted(np.maximum.accumulate(old["time"]), clock, "right")


def _one_after_other(old: Ints, new: Ints) -> bool | None:
    """True if `new` goes on where `old` ends, False for the reverse, None if neither."""
    pauses = {True: int(new[0] - old[-1]), False: int(old[0] - new[-1])}
    possible = [after for after, pause in pauses.items() if pause >= 0]
    return min(possible, key=pauses.__getitem__, default=None)
