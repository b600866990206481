"""`catalogue.npz`: what all manifests say of vehicles and times, so that a query opens one file.

The manifests stay the authority. The file notes the state of the folder `dumps/` when it was
made, and is brought up to date whenever that differs. It is replaced by one rename, so writers
need no lock: if an older version wins, the next reader finds it out of date.

It is a zip archive of NumPy arrays, one for each vehicle, each with the archive's own checksum.
"""

import io
import os
import struct
import time
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from zbms_codec.errors import InputError
from zbms_jru.store.coverage import TIMES, UNKNOWN, Coverage, from_milliseconds, to_milliseconds
from zbms_jru.store.folder import Folder
from zbms_jru.store.manifest import manifest_path, read_manifest

# The attributes of `Coverage`, then `modified` (of the manifest) and `missing` (its folder).
Rows = NDArray[Any]
State = tuple[int, ...]

_VERSION = 1  # a file of another version is made anew
# Looking at this many folders takes a few milliseconds, so up to here it is done every time. That
# also serves file systems, such as FAT, on which a folder's time does not change with its entries.
_ALWAYS_LISTED = 1000
# A query leaves a store without this file as it is, unless reading the manifests takes noticeably
# long: this many take about 10 ms.
_WORTH_SAVING = 100
_CLOCK_WAITS_S = (0.002, 0.01, 0.05, 0.5, 1.5)  # file times have steps of up to 2 s
_UNSETTLED: State = ()
DAMAGED = (
    OSError,
    ValueError,
    LookupError,
    EOFError,
    RuntimeError,
    zipfile.BadZipFile,
    struct.error,
    zlib.error,
)


@dataclass
class Index:
    """The rows of each vehicle. `unreadable` has an error for each dump that is not listed."""

    vehicles: Mapping[int, Rows]
    state: State = _UNSETTLED
    count: int = 0
    unreadable: list[InputError] = field(default_factory=list)


class _Saved(Mapping[int, Rows]):
    """Unpacks a vehicle's rows when they are asked for. Damage raises one of DAMAGED."""

    def __init__(self, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._engines: list[int] = self.array("engines").tolist()

    def array(self, name: str) -> Rows:
        rows: Rows = np.load(io.BytesIO(self._archive.read(f"{name}.npy")))
        return rows

    def __getitem__(self, engine: int) -> Rows:
        return self.array(str(engine))

    def __contains__(self, engine: object) -> bool:
        return engine in self._engines

    def __iter__(self) -> Any:
        return iter(self._engines)

    def __len__(self) -> int:
        return len(self._engines)


def current_index(folder: Folder) -> Index:
    """The saved index if it is up to date, else `updated_index`."""
    saved = _load(folder)
    if saved.count > _ALWAYS_LISTED and saved.state == _state(folder):
        return saved
    return updated_index(folder, saved)


def updated_index(folder: Folder, saved: Index | None = None, *, ingest: bool = False) -> Index:
    """Compare the index with the dumps' folders, read the manifests that changed, and save it.

    A store that cannot be written keeps its old file. An `ingest` always leaves one.
    """
    saved = saved or _load(folder)
    try:
        old = dict(saved.vehicles)
    except DAMAGED:
        saved, old = Index({}), {}
    state = _state(folder)
    # The state may be saved only if no change can follow within the same step of the clock.
    may_save = ingest or folder.catalogue.exists() or len(folder.names()) > _WORTH_SAVING
    if may_save and state != saved.state and not _clock_has_moved(folder, state, wait=ingest):
        state = _UNSETTLED
    index, changed = _compared(folder, old)
    index.state = _UNSETTLED if index.unreadable else state
    if may_save and (changed or index.state != saved.state or not folder.catalogue.exists()):
        with suppress(OSError):
            folder.put(folder.catalogue, _packed(index))
    return index


def rows_by_vehicle(coverages: Iterable[Coverage], modified: Mapping[str, int]) -> dict[int, Rows]:
    """`modified` has the time of each dump's manifest, if the rows are to be saved."""
    grouped: dict[int, list[Any]] = defaultdict(list)
    for each in coverages:
        times = (to_milliseconds(getattr(each, name)) for name in TIMES)
        texts = each.name.encode("utf-8", "replace"), each.revision
        row = (each.sha256, each.records, *times, each.undated_start, each.undated_end, *texts)
        engine = UNKNOWN if each.nid_engine is None else each.nid_engine
        grouped[engine].append((*row, modified.get(each.sha256, 0), False))
    return {
        engine: np.array(rows, _row_type(max(len(row[-4]) for row in rows)))
        for engine, rows in grouped.items()
    }


def coverages_of(engine: int, rows: Rows) -> list[Coverage]:
    """The reverse of `rows_by_vehicle`."""
    return [
        Coverage._make(
            [
                sha256.decode(),
                None if engine == UNKNOWN else engine,
                records,
                *map(from_milliseconds, times),
                start,
                end,
                name.decode(),
                revision.decode(),
            ]
        )
        for sha256, records, *times, start, end, name, revision, _, _ in rows.tolist()
    ]


def _row_type(name_bytes: int) -> Any:
    numbers = [(name, np.int64) for name in ("records", *TIMES)]
    flags = [(name, np.bool_) for name in ("undated_start", "undated_end")]
    texts = [("name", f"S{max(name_bytes, 1)}"), ("revision", "S16")]
    rest = [("modified", np.int64), ("missing", np.bool_)]
    return np.dtype([("sha256", "S64"), *numbers, *flags, *texts, *rest])


def _compared(folder: Folder, old: Mapping[int, Rows]) -> tuple[Index, bool]:
    """The index of the folders as they are now, and whether its rows differ from `old`."""
    listed = {
        sha256.decode(): modified
        for rows in old.values()
        for sha256, modified in rows[["sha256", "modified"]].tolist()
    }
    present = {name: _modified(folder, name) for name in folder.names()}
    if absent := listed.keys() - present.keys():
        folder.await_replacements(absent)
        present |= {name: at for name in absent if (at := _modified(folder, name)) != UNKNOWN}
    outdated = (listed.keys() - present.keys()) & folder.dropped_names()
    fresh: list[Coverage] = []
    unreadable = []
    for name in (name for name, modified in present.items() if modified != listed.get(name)):
        try:
            fresh += read_manifest(folder, name).vehicles
            outdated.add(name)
        except InputError as error:
            # A listed dump keeps its row, and so fails only the queries that need it.
            if name not in listed and (folder.dumps / name).exists():
                unreadable.append(error)
    vehicles, changed = rows_by_vehicle(fresh, present), bool(outdated)
    for engine, rows in old.items():
        names = [each.decode() for each in rows["sha256"].tolist()]
        missing = np.array([name not in present for name in names])
        changed |= bool((missing != rows["missing"]).any())
        rows["missing"] = missing
        kept = rows[np.array([name not in outdated for name in names])]
        vehicles[engine] = _joined([kept, vehicles[engine]]) if engine in vehicles else kept
    vehicles = {engine: rows for engine, rows in sorted(vehicles.items()) if len(rows)}
    return Index(vehicles, count=len(present), unreadable=unreadable), changed


def _joined(parts: Sequence[Rows]) -> Rows:
    kind = _row_type(max(each.dtype["name"].itemsize for each in parts))
    return np.concatenate([each.astype(kind) for each in parts])


def _modified(folder: Folder, sha256: str) -> int:
    try:
        return os.stat(manifest_path(folder, sha256)).st_mtime_ns  # noqa: PTH116
    except OSError:
        return UNKNOWN


def _state(folder: Folder) -> State:
    """What changes when a dump's folder is added, removed or replaced."""
    try:
        status = folder.dumps.stat()
    except OSError:
        return _UNSETTLED
    return status.st_mtime_ns, status.st_nlink


def _clock_has_moved(folder: Folder, state: State, *, wait: bool) -> bool:
    """Whether the file system would now give `dumps/` another time than the one in `state`."""
    for pause in (0, *_CLOCK_WAITS_S) if wait else (0,):
        time.sleep(pause)
        try:
            with folder.draft() as draft:
                if draft.stat().st_mtime_ns not in state[:1]:
                    return True
        except OSError:
            return False
    return False


def _load(folder: Folder) -> Index:
    """An empty index if the file is absent, damaged or of another version."""
    with suppress(*DAMAGED):
        saved = _Saved(folder.catalogue.read_bytes())
        version, count, *state = saved.array("head").tolist()
        if version == _VERSION:
            return Index(saved, tuple(state), count if state else 0)
    return Index({})


def _packed(index: Index) -> bytes:
    arrays: dict[str, Any] = {str(engine): rows for engine, rows in index.vehicles.items()}
    arrays["head"] = np.array([_VERSION, index.count, *index.state], np.int64)
    arrays["engines"] = np.array(list(index.vehicles), np.int64)
    file = io.BytesIO()
    np.savez(file, **arrays)
    return file.getvalue()
