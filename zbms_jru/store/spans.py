"""The small table that makes overlapping downloads count once and gives `seq`.

Dumps are stored independently, so what they share is worked out when the store is opened. A span
is a stretch of one dump that counts. A dump that overlaps no other is one span, known from its
manifest alone.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple

from zbms_jru.store.folder import Folder
from zbms_jru.store.manifest import Coverage, Manifest
from zbms_jru.store.queries import parquet_files, view_text

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection


class Span(NamedTuple):
    """The records from byte offset `low` to `high`: `records` of them, from `ordinal` on."""

    dump: str
    low: int
    high: int
    ordinal: int
    records: int


def find_spans(
    connection: "DuckDBPyConnection",
    folder: Folder,
    manifests: Mapping[str, Manifest],
    chosen: Sequence[Coverage],
) -> Iterator[Span]:
    """In true order for each vehicle. `chosen` is in the order of the catalogue."""

    def is_plain(group: Sequence[Coverage]) -> bool:
        return len(group) == 1 and len(manifests[group[0].sha256].vehicles) == 1

    groups = [part for group in _groups(chosen) for part in _by_vehicle(connection, folder, group)]
    merged: Iterator[list[Span]] = iter(())
    if tangled := [group for group in groups if not is_plain(group)]:
        from zbms_jru.store.overlaps import merged_spans

        merged = merged_spans(connection, folder, tangled)
    for group in groups:
        if is_plain(group):
            yield Span(group[0].sha256, 0, manifests[group[0].sha256].extent, 0, group[0].records)
        else:
            yield from next(merged)


def _by_vehicle(
    connection: "DuckDBPyConnection", folder: Folder, group: list[Coverage]
) -> list[list[Coverage]]:
    """Dumps that name no vehicle are of the same one only if they share records."""
    if len(group) == 1 or group[0].nid_engine is not None:
        return [group]
    files = parquet_files(folder.table(each.sha256, "records") for each in group)
    kin = {each.sha256: {each.sha256} for each in group}
    for (names,) in connection.execute(view_text("sharing", files=files)).fetchall():
        joined = set().union(*(kin[name] for name in names))
        kin |= dict.fromkeys(joined, joined)
    parts: dict[str, list[Coverage]] = {}
    for each in group:
        parts.setdefault(min(kin[each.sha256]), []).append(each)
    return list(parts.values())


def _groups(chosen: Sequence[Coverage]) -> list[list[Coverage]]:
    """Dumps of one vehicle that may share records, or whose records may interleave."""
    groups: list[list[Coverage]] = []
    reach, open_end = datetime.min, False
    for each in chosen:
        same_vehicle = bool(groups) and groups[-1][0].nid_engine == each.nid_engine
        meets = each.usual_from is not None and each.usual_from <= reach
        if not (same_vehicle and (meets or (open_end and each.undated_start))):
            groups.append([])
            reach = datetime.min
        groups[-1].append(each)
        if each.usual_to is None or each.usual_to >= reach:
            reach, open_end = each.usual_to or reach, each.undated_end
    return groups
