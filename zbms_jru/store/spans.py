"""The small table that makes overlapping downloads count once and gives `seq`.

Dumps are stored independently, so what they share is worked out when the store is opened. A span
is a stretch of one dump that counts. A dump that overlaps no other is one span, known from its
manifest alone. For the others, `overlaps` reads the records.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from zbms_jru.store.conflicts import Versions
from zbms_jru.store.coverage import Coverage, overlap_groups
from zbms_jru.store.fingerprints import Run, read_runs
from zbms_jru.store.folder import Folder
from zbms_jru.store.manifest import Manifest
from zbms_jru.store.overlaps import merged_runs
from zbms_jru.store.queries import parquet_files, view_text
from zbms_jru.store.repeats import Repeats, without_repeats

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection


class Span(NamedTuple):
    """The records from byte offset `low` to `high`: `records` of them, from `ordinal` on.

    `bridged` is the offset of the first, if another download has all that this one lacks before it.
    """

    dump: str
    engine: int | None
    low: int
    high: int
    ordinal: int
    records: int
    bridged: int = -1


def find_spans(
    connection: "DuckDBPyConnection",
    folder: Folder,
    manifests: Mapping[str, Manifest],
    chosen: Sequence[Coverage],
    repeats: Repeats,
) -> tuple[list[Span], list[Versions]]:
    """In true order for each vehicle, and the records on which two dumps may disagree.

    `chosen` is in the order of the catalogue. The `repeats` are left out.
    """

    def is_plain(group: Sequence[Coverage]) -> bool:
        name = group[0].sha256
        return len(group) == 1 and len(manifests[name].vehicles) == 1 and name not in repeats

    overlapping = overlap_groups(without_repeats(chosen, repeats))
    groups = [part for group in overlapping for part in _by_vehicle(connection, folder, group)]
    compared = [each for each in groups if not is_plain(each)]
    runs = read_runs(connection, folder, manifests, compared, repeats)
    spans: list[Span] = []
    versions: list[Versions] = []
    for group in groups:
        first = group[0]
        if is_plain(group):
            extent = manifests[first.sha256].extent
            spans.append(Span(first.sha256, first.nid_engine, 0, extent, 0, first.records))
            continue
        for counted, others in merged_runs(group, runs):
            spans += _spans(counted, group)
            versions += _versions(others, group)
    return spans, versions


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
    bridged = np.where(run["bridged"][firsts], ends[0], -1)
    table = np.column_stack([*rows, lasts - firsts + 1, bridged]).tolist()
    return [Span(group[dump].sha256, group[dump].nid_engine, *rest) for dump, *rest in table]


def _versions(pairs: tuple[Run, Run], group: Sequence[Coverage]) -> Iterator[Versions]:
    own, other = (run[["dump", "offset"]].tolist() for run in pairs)
    for (dump, offset), (other_dump, other_offset) in zip(own, other, strict=True):
        names = group[dump].sha256, group[other_dump].sha256
        yield Versions(group[0].nid_engine, names[0], offset, names[1], other_offset)


def _by_vehicle(
    connection: "DuckDBPyConnection", folder: Folder, group: list[Coverage]
) -> list[list[Coverage]]:
    """Dumps that name no vehicle are of the same one only if they share records."""
    if len(group) == 1 or group[0].nid_engine is not None:
        return [group]
    files = parquet_files(folder.table(each.sha256, "records") for each in group)
    same_vehicle = {each.sha256: {each.sha256} for each in group}
    for (names,) in connection.execute(view_text("sharing", files=files)).fetchall():
        joined = set().union(*(same_vehicle[name] for name in names))
        same_vehicle |= dict.fromkeys(joined, joined)
    parts: dict[str, list[Coverage]] = {}
    for each in group:
        parts.setdefault(min(same_vehicle[each.sha256]), []).append(each)
    return list(parts.values())
