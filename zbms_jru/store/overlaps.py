"""Spans for dumps that overlap in time, or hold several vehicles: their records must be read."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from functools import reduce
from typing import TYPE_CHECKING

import numpy as np

from zbms_jru.store.alignment import RECORD, UNDATED, Run, join, merge
from zbms_jru.store.coverage import EPOCH, UNKNOWN
from zbms_jru.store.folder import Folder
from zbms_jru.store.manifest import Coverage
from zbms_jru.store.queries import parquet_files, view_text
from zbms_jru.store.spans import Span

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_RECORDS_AT_ONCE = 500_000


def merged_spans(
    connection: "DuckDBPyConnection", folder: Folder, groups: Sequence[Sequence[Coverage]]
) -> Iterator[list[Span]]:
    """For each group the spans of its records, each record once, in true order."""
    runs = _runs(connection, folder, [each for group in groups for each in group])
    for group in groups:
        spans: list[Span] = []
        merged = np.zeros(0, RECORD)
        # A run that shares nothing waits for one that links it: a clock step misleads the times.
        waiting: list[Run] = []
        for number, coverage in enumerate(group):
            run = next(runs)
            run["dump"] = number
            if not any(_reaches(each, coverage.usual_from) for each in waiting):
                merged, waiting = reduce(merge, waiting, merged), []
                settled = _settled(merged, coverage.usual_from)
                spans += _spans(merged[:settled], group)
                merged = merged[settled:]
            merged, waiting = _joined(merged, waiting, run) if number else (run, [])
        yield spans + _spans(reduce(merge, waiting, merged), group)


def _reaches(run: Run, time: datetime | None) -> bool:
    return time is not None and bool(run["time"].max() >= _milliseconds(time))


def _joined(merged: Run, waiting: list[Run], run: Run) -> tuple[Run, list[Run]]:
    """With `run` and all that it links, if it shares a record; and what then still waits."""
    if (joined := join(merged, run)) is None:
        return merged, [*waiting, run]
    apart: list[Run] = []
    for each in reversed(waiting):
        if (longer := join(joined, each)) is None:
            apart.insert(0, each)
        else:
            joined = longer
    return joined, apart


def _settled(merged: Run, next_from: datetime | None) -> int:
    """How many records no later dump can reach. Setting them aside keeps long chains linear."""
    if next_from is None:
        return 0
    reached = np.append(merged["time"] >= _milliseconds(next_from), True).argmax()
    return int(np.flatnonzero(merged["time"][:reached] != UNDATED).max(initial=0))


def _spans(run: Run, group: Sequence[Coverage]) -> list[Span]:
    """Cut wherever the next record is not the neighbour in the same file."""
    if not len(run):
        return []
    joined = (np.diff(run["dump"]) == 0) & (np.diff(run["ordinal"]) == 1)
    joined &= np.abs(np.diff(run["place"])) == 1
    firsts = np.append(0, np.flatnonzero(~joined) + 1)
    lasts = np.append(firsts[1:], len(run)) - 1
    ends = run["offset"][firsts], run["offset"][lasts]
    rows = [run["dump"][firsts], np.minimum(*ends), np.maximum(*ends), run["ordinal"][firsts]]
    table = np.column_stack([*rows, lasts - firsts + 1]).tolist()
    return [Span(group[dump].sha256, *rest) for dump, *rest in table]


def _runs(
    connection: "DuckDBPyConnection", folder: Folder, wanted: Sequence[Coverage]
) -> Iterator[Run]:
    """The records of each, read many dumps to a query."""
    start = 0
    while start < len(wanted):
        totals = np.cumsum([each.records for each in wanted[start : start + 1000]])
        batch = wanted[start : start + 1 + int(np.searchsorted(totals, _RECORDS_AT_ONCE))]
        names = list(dict.fromkeys(each.sha256 for each in batch))
        files = parquet_files([folder.table(name, "records") for name in names])
        columns = connection.execute(view_text("fingerprints", files=files)).fetchnumpy()
        # Rows come in the order of the files, and each file opens with ordinal 0.
        edges = np.flatnonzero(columns["ordinal"] == 0)[1:]
        engines = dict(zip(names, np.split(np.asarray(columns["engine"]), edges), strict=True))
        everything = np.zeros(len(columns["ordinal"]), RECORD)
        for name in ("key", "time", "number", "ordinal", "offset"):
            everything[name] = columns[name]
        dumps = dict(zip(names, np.split(everything, edges), strict=True))
        for records in dumps.values():
            records["place"][np.argsort(records["offset"], kind="stable")] = np.arange(len(records))
        for each in batch:
            engine = UNKNOWN if each.nid_engine is None else each.nid_engine
            yield _with_usual_times(dumps[each.sha256][engines[each.sha256] == engine], each)
        start += len(batch)


def _with_usual_times(run: Run, coverage: Coverage) -> Run:
    """A clock that was reset gives the same times again and again: they are no times at all."""
    if coverage.usual_from and coverage.usual_to:
        low, high = _milliseconds(coverage.usual_from), _milliseconds(coverage.usual_to)
        run["time"][(run["time"] < low) | (run["time"] > high)] = UNDATED
    return run


def _milliseconds(time: datetime) -> int:
    return (time - EPOCH) // timedelta(milliseconds=1)
