"""Merging a group of overlapping dumps: each record once, in the version that is best supported."""

from collections.abc import Iterator, Sequence
from datetime import datetime

import numpy as np

from zbms_codec.layout.columnar.bits import Ints, Mask
from zbms_jru.editions.model import UNBROKEN_MS
from zbms_jru.store.alignment import are_linked, merge
from zbms_jru.store.coverage import UNKNOWN, Coverage, to_milliseconds
from zbms_jru.store.fingerprints import RECORD, Rank, Run, is_exported
from zbms_jru.store.pairing import NONE, SECOND_MS, find_partners, is_in_doubt

# Some records that count, in true order; and some of them, each beside a version that may differ.
Part = tuple[Run, tuple[Run, Run]]


def merged_runs(group: Sequence[Coverage], runs: Iterator[Run]) -> Iterator[Part]:
    """The log of a group, part by part. One of `runs` is taken for each of its dumps."""
    log = _Log(group)
    # A run that shares nothing waits for one that links it: after a clock step, times mislead.
    waiting: list[Run] = []
    slots = 0
    for number, coverage in enumerate(group):
        run = next(runs)
        run["dump"], run["slot"] = number, np.arange(slots, slots + len(run))
        slots += len(run)
        if not number:
            log.records = run
            continue
        start = coverage.usual_from and coverage.usual_from.replace(microsecond=0)
        if not any(start and each["time"].max() >= to_milliseconds(start) for each in waiting):
            log.add_all(waiting)
            waiting = []
            yield log.take(_settled(log.records, start))
        if log.add_if_linked(run):
            waiting = [each for each in waiting[::-1] if not log.add_if_linked(each)][::-1]
        else:
            waiting.append(run)
    log.add_all(waiting)
    yield log.take(len(log.records))


def _settled(merged: Run, next_from: datetime | None) -> int:
    """How many records no later dump can reach. Setting them aside keeps long chains linear."""
    if next_from is None:
        return 0
    reached = np.append(merged["time"] >= to_milliseconds(next_from), True).argmax()
    return int(np.flatnonzero(merged["time"][:reached] != UNKNOWN).max(initial=0))


class _Log:
    """One version of each record so far, and beside them the versions that differ."""

    def __init__(self, group: Sequence[Coverage]) -> None:
        self.records: Run = np.zeros(0, RECORD)
        self._others: Run = np.zeros(0, RECORD)
        self._dump_ends = [to_milliseconds(each.usual_to) for each in group]

    def add_if_linked(self, run: Run) -> bool:
        partners = find_partners(self.records, run)
        if linked := are_linked(self.records, run, partners):
            self._add(run, partners)
        return linked

    def add_all(self, runs: Sequence[Run]) -> None:
        for run in runs:
            self._add(run, find_partners(self.records, run))

    def _add(self, run: Run, partners: Ints) -> None:
        old, right = self.records, np.flatnonzero(partners != NONE)
        left = partners[right]
        run["slot"][right] = old["slot"][left]
        old["bridged"][left[1:][_are_bridged(left, right, run)]] = True
        equal = old["key"][left] == run["key"][right]
        # Of equals the earlier dump supplies the record, in whatever order they were added.
        ahead = run["rank"][right] - old["rank"][left]
        better = (ahead > 0) | ((ahead == 0) & (run["dump"][right] < old["dump"][left]))
        old["copies"][left[equal]] += 1
        run["copies"][right[equal]] = old["copies"][left[equal]]
        others = np.concatenate([old[left[better & ~equal]], run[right[~better & ~equal]]])
        self._others = np.concatenate([self._others, others])
        old[left[better]] = run[right[better]]
        self.records = merge(old, run, partners)

    def take(self, count: int) -> Part:
        """Set aside the first `count` records."""
        records, self.records = self.records[:count], self.records[count:]
        due = np.isin(self._others["slot"], records["slot"])
        others, self._others = self._others[due], self._others[~due]
        if not len(others):
            return _without_covered_samples(records), (others, others)
        order = np.argsort(records["slot"])
        places = order[np.searchsorted(records["slot"], others["slot"], sorter=order)]
        self._choose_among_bytes(records, others, places)
        own = records[places]
        same_values = np.logical_and.reduce([own[n] == others[n] for n in ("header", "body")])
        agree = (own["key"] == others["key"]) | (is_exported(others) & same_values)
        # A record that is not whole gives way. A signal table rounds, and names no messages.
        gives_way = is_in_doubt(others) | (others["rank"] == Rank.SIGNAL_TABLE)
        differ = ~agree & ~gives_way
        return _without_covered_samples(records), (own[differ], others[differ])

    def _choose_among_bytes(self, records: Run, others: Run, places: Ints) -> None:
        """Where dumps disagree, swap the best supported version into `records`."""
        rivals: dict[int, list[int]] = {}
        for at in np.flatnonzero(~is_exported(others) & ~is_exported(records[places])).tolist():
            rivals.setdefault(int(places[at]), []).append(at)
        for place, indices in rivals.items():
            versions = np.concatenate([records[place : place + 1], others[indices]])
            if best := max(range(len(versions)), key=lambda at: self._support(versions, at)):
                records[place], others[indices[best - 1]] = versions[best], versions[0]

    def _support(self, versions: Run, at: int) -> tuple[int, ...]:
        """What speaks for one version, the strongest first. The last only breaks ties."""
        version = versions[at : at + 1]
        return (
            not is_in_doubt(version)[0],
            int(versions["copies"][versions["key"] == version["key"]].sum()),
            int(version["rank"][0]),
            not version["before_gap"][0],
            self._dump_ends[version["dump"][0]],
        )


def _are_bridged(left: Ints, right: Ints, run: Run) -> Mask:
    """For each shared record but the first: whether the run fills the place before it.

    The log has nothing between it and the shared record before. The run has records there, with no
    gap among them.
    """
    is_direct = run["follows"] & (np.abs(np.diff(run["place"], prepend=0)) == 1)
    breaks = np.cumsum(~is_direct)[right]
    bridged: Mask = (np.diff(left) == 1) & (np.diff(right) > 1) & (np.diff(breaks) == 0)
    return bridged


def _without_covered_samples(records: Run) -> Run:
    """Leave out the rows of a signal table where the recorder's own records are unbroken."""
    sampled = records["rank"] == Rank.SIGNAL_TABLE
    recorded = ~sampled & (records["time"] != UNKNOWN)
    if not (sampled.any() and recorded.any()):
        return records
    times = np.sort(records["time"][recorded])
    after = np.searchsorted(times, records["time"])
    before, behind = times.take(after - 1, mode="clip"), times.take(after, mode="clip")
    between = (before != behind) & (behind - before <= UNBROKEN_MS)
    nearest = np.minimum(np.abs(records["time"] - before), np.abs(records["time"] - behind))
    kept: Run = records[~(sampled & (between | (nearest < SECOND_MS)))]
    return kept
