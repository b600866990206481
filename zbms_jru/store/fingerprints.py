"""What it takes to compare the records of overlapping dumps, as one NumPy array for each dump."""

from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from zbms_codec.layout.columnar.bits import Ints
from zbms_jru.store.coverage import UNKNOWN, USUAL_MARGIN, Coverage, to_milliseconds
from zbms_jru.store.folder import Folder
from zbms_jru.store.manifest import Manifest
from zbms_jru.store.queries import literal, parquet_files, view_text
from zbms_jru.store.repeats import Repeats

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

RECORD = np.dtype(
    [
        # Those without a comment are columns of views/fingerprints.sql, which explains them.
        ("key", np.uint64),
        ("rest", np.uint64),
        ("body", np.uint64),
        ("time", np.int64),
        ("offset", np.int64),
        ("header", np.uint32),
        ("topic", np.uint32),
        ("ordinal", np.int32),
        ("slot", np.int64),  # the same for all versions of one record
        ("dump", np.int32),  # counted within the group of overlapping dumps
        ("place", np.int32),  # counted in file order, as `ordinal` is in true order
        ("length", np.int16),
        ("copies", np.int16),  # how many dumps hold this version
        ("rank", np.int8),
        ("follows", np.bool_),  # it directly follows the record before it in its dump
        ("followed", np.bool_),
        ("ends_in_fill", np.bool_),  # its last byte is 00 or FF
        ("before_gap", np.bool_),  # in the file, the bytes behind it are no record
        ("bridged", np.bool_),  # another download has filled the place before it, without a gap
    ],
    align=True,
)
Run = NDArray[Any]
STATUSES_IN_DOUBT = ("end_may_be_fill", "halves_unproven")

# Each query has a fixed cost, and its result is held in memory.
_DUMPS_AT_ONCE, _RECORDS_AT_ONCE = 1000, 500_000


class Rank(IntEnum):
    """Of several versions of a record, one of the highest rank counts."""

    IN_DOUBT = 0  # the framing could not prove that all its bytes are its own
    SIGNAL_TABLE = 1
    FLAGGED_EXPORT = 2
    EXPORT = 3
    FLAGGED_BYTES = 4
    BYTES = 5


def is_exported(run: Run) -> Any:
    return run["length"] == 0


def read_runs(
    connection: "DuckDBPyConnection",
    folder: Folder,
    manifests: Mapping[str, Manifest],
    groups: Sequence[Sequence[Coverage]],
    repeats: Repeats,
) -> Iterator[Run]:
    """The records of each entry of each group without the repeats, read many dumps to a query."""
    wanted = [each for group in groups for each in group]
    # Bodies are compared by their values only where an export, which has no bytes, takes part.
    with_export = [g for g in groups if any(manifests[each.sha256].is_export for each in g)]
    by_values = {each.sha256 for group in with_export for each in group}
    start = 0
    while start < len(wanted):
        totals = np.cumsum([each.records for each in wanted[start : start + _DUMPS_AT_ONCE]])
        batch = wanted[start : start + 1 + int(np.searchsorted(totals, _RECORDS_AT_ONCE))]
        names = list(dict.fromkeys(each.sha256 for each in batch))
        columns = _query(connection, folder, names, by_values, repeats)
        # Rows come in the order of the files, and each file opens with ordinal 0.
        edges = np.flatnonzero(columns["ordinal"] == 0)[1:]
        parts = {name: np.split(np.asarray(column), edges) for name, column in columns.items()}
        dumps = {
            name: _run({key: each[at] for key, each in parts.items()}, manifests[name])
            for at, name in enumerate(names)
        }
        for each in batch:
            run, engines = dumps[each.sha256]
            if each.sha256 in repeats:
                run = run[1:]
            elif len(vehicles := manifests[each.sha256].vehicles) > 1:
                run = run[_log_engines(engines, vehicles) == each.nid_engine]
            yield _with_usual_times(run, each)
        start += len(batch)


def _query(
    connection: "DuckDBPyConnection",
    folder: Folder,
    names: Sequence[str],
    by_values: set[str],
    repeats: Repeats,
) -> dict[str, Any]:
    def files(table: str) -> str:
        return parquet_files(folder.table(name, table) for name in names)

    def rest_of(name: str) -> str:
        """With the oldest record too. In a ring buffer it lies behind the newest, and so shows
        whether a gap follows that one.
        """
        first = repeats[name].records if name in repeats else 0
        source = parquet_files([folder.table(name, "records")])
        return f"FROM {source} WHERE ordinal = 0 OR ordinal >= {first}"

    records, header, body = files("records"), "0", "0"
    if not repeats.keys().isdisjoint(names):
        records = f"({' UNION ALL '.join(map(rest_of, names))})"
    if not by_values.isdisjoint(names):
        joined = view_text("body_values", records=records, fields=files("fields"))
        records, header, body = f"({joined})", "header_hash", "body_hash"
    in_doubt = ", ".join(map(literal, STATUSES_IN_DOUBT))
    query = view_text("fingerprints", files=records, header=header, body=body, in_doubt=in_doubt)
    return connection.execute(query).fetchnumpy()


def _run(columns: Mapping[str, Any], manifest: Manifest) -> tuple[Run, Ints]:
    """A whole dump, and the NID_ENGINE of each record."""
    run = np.zeros(len(columns["ordinal"]), RECORD)
    for name in columns.keys() & set(RECORD.names or ()):
        run[name] = columns[name]
    run["copies"] = 1
    rank = Rank.EXPORT if manifest.is_export else Rank.BYTES
    run["rank"] = np.where(columns["in_doubt"], Rank.IN_DOUBT, rank - columns["flagged"])
    if manifest.kind == "signal_table":
        run["rank"] = Rank.SIGNAL_TABLE
    in_file = np.argsort(columns["offset"], kind="stable")
    run["place"][in_file] = np.arange(len(run))
    offsets = columns["offset"][in_file]
    ends = offsets + columns["length"][in_file]
    between = offsets[1:] - ends[:-1]
    # The least distance between records is the wrapping that the container puts before each.
    gap = np.append(between > between.min(initial=manifest.extent), ends[-1] < manifest.extent)
    run["before_gap"][in_file] = gap & (not manifest.is_export)
    places = run["place"]
    direct = ~gap[np.minimum(places[:-1], places[1:])]
    run["follows"][1:] = run["followed"][:-1] = direct & (not manifest.is_export)
    return run, columns["engine"]


def _log_engines(engines: Ints, vehicles: Sequence[Coverage]) -> Ints:
    """A record that names none of `vehicles` belongs to the last one named, or to the first."""
    named = np.isin(engines, [each.nid_engine or 0 for each in vehicles])
    last = np.maximum.accumulate(np.where(named, np.arange(len(engines)), named.argmax()))
    found: Ints = engines[last]
    return found


def _with_usual_times(run: Run, coverage: Coverage) -> Run:
    """A clock that was reset gives the same times again and again, so they count as unknown."""
    if coverage.usual_from and coverage.usual_to:
        low = to_milliseconds(coverage.usual_from - USUAL_MARGIN)
        high = to_milliseconds(coverage.usual_to + USUAL_MARGIN)
        run["time"][(run["time"] < low) | (run["time"] > high)] = UNKNOWN
    return run
