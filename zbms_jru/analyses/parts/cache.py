"""The cache of the parts' rows: Parquet files that may be deleted at any time between queries.

    FOLDER/FINGERPRINT/VEHICLE/VIEW.MONTH.HASH.parquet

FINGERPRINT stands for the code and the settings. A file's own metadata say which parts it holds
and what they rest on. A file is written whole under the hash of its content and is never changed,
so no lock is needed and damage is noticed. The newest file of a view and month counts. An older
one is deleted only when no query can still be reading it.
"""

import hashlib
import json
import re
import shutil
import time
import uuid
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from zbms_codec.errors import InputError
from zbms_jru.analyses.parts.vehicle_log import Extent
from zbms_jru.store.checked_json import checked_bytes, read_checked

if TYPE_CHECKING:
    import pyarrow as pa

_FINGERPRINT = re.compile(r"[0-9a-f]{32}")
_FILE = re.compile(r"(\w+)\.([\w-]+)\.([0-9a-f]{32})\.parquet")
_LONGEST_QUERY_S = 6 * 3600  # a file that was replaced longer ago is no longer being read
_UNUSED_S = 30 * 86_400  # after this long, the files of other code or settings are deleted


class Entry(NamedTuple):
    """One part in a file. `number` marks its rows. It has no `extent` if it holds no stretch."""

    number: int
    key: str
    extent: Extent | None
    state_before: str | None
    state_after: str | None


class Shelf(NamedTuple):
    """What one file is for: a view, a vehicle, and the month in which the parts' dumps begin."""

    name: str
    engine: int | None
    month: str


@dataclass
class CacheFile:
    """`entries` are by the hash of each part's dump. `path` is None if there is no such file."""

    path: Path | None = None
    entries: dict[str, Entry] = field(default_factory=dict)


class Cache:
    """Reads from `folder`, and writes to it. Without one, or if that fails, `scratch` is used."""

    def __init__(self, folder: Path | None, scratch: Path, fingerprint: Callable[[], str]) -> None:
        self._root = folder / fingerprint() if folder else scratch
        self._target, self._scratch = self._root, scratch
        self._files: dict[Shelf, CacheFile] = {}
        self._listings: dict[int | None, dict[tuple[str, str], list[Path]]] = {}
        self._written: set[Path] = set()
        self.failure: OSError | None = None
        with suppress(OSError):
            if self._root.is_dir():
                self._root.touch()  # marks it as in use

    def file(self, shelf: Shelf) -> CacheFile:
        """A file that is damaged counts as absent."""
        if shelf not in self._files:
            if shelf.engine not in self._listings:
                self._listings[shelf.engine] = _listing(self._root / _vehicle(shelf.engine))
            paths = self._listings[shelf.engine].get((shelf.name, shelf.month))
            self._files[shelf] = _read(paths[-1]) if paths else CacheFile()
        return self._files[shelf]

    def add(self, shelf: Shelf, entries: Mapping[str, Entry], rows: "pa.Table") -> None:
        """Store these parts beside the others of the shelf. `rows` has the column `_part`."""
        import pyarrow as pa
        import pyarrow.parquet as pq

        old = self.file(shelf)
        kept = {dump: entry for dump, entry in old.entries.items() if dump not in entries}
        if old.path and kept:
            try:
                earlier = pq.ParquetFile(old.path).read(use_threads=False)
            except OSError:
                cause = "was deleted during the query; run it again"
                raise InputError(cause, str(old.path)) from None
            numbers = {entry.number for entry in kept.values()}
            pieces = [piece for number, piece in runs(earlier, "_part") if number in numbers]
            rows = pa.concat_tables([*(piece.cast(rows.schema) for piece in pieces), rows])
        entries = kept | dict(entries)
        buffer = pa.BufferOutputStream()
        described = rows.replace_schema_metadata({"parts": _as_json(entries)})
        pq.write_table(described, buffer, compression="zstd")
        data = buffer.getvalue().to_pybytes()
        path = self._write(shelf.engine, f"{shelf.name}.{shelf.month}.{_hash(data)}.parquet", data)
        self._files[shelf] = CacheFile(path, dict(entries))

    def notes(self, engine: int | None) -> dict[str, bool]:
        """Which of a vehicle's dumps hold national values, as far as that was looked up."""
        return read_checked(self._root / _vehicle(engine) / "notes.json")

    def put_notes(self, engine: int | None, notes: Mapping[str, bool]) -> None:
        self._write(engine, "notes.json", checked_bytes(notes))

    def tidy(self) -> None:
        """Delete replaced files of the vehicles that were written to, and caches long unused."""
        if self._target == self._scratch or not self._written:
            return
        now = time.time()
        for folder in self._written:
            with suppress(OSError):
                for paths in _listing(folder).values():
                    for path, successor in pairwise(paths):
                        if now - successor.stat().st_mtime > _LONGEST_QUERY_S:
                            path.unlink()
                for path in folder.glob("*.draft"):
                    if now - path.stat().st_mtime > _LONGEST_QUERY_S:
                        path.unlink()
        with suppress(OSError):
            for other in self._root.parent.iterdir():
                if _FINGERPRINT.fullmatch(other.name) and now - other.stat().st_mtime > _UNUSED_S:
                    shutil.rmtree(other, ignore_errors=True)
        self._written.clear()

    def _write(self, engine: int | None, name: str, data: bytes) -> Path:
        folder = self._target / _vehicle(engine)
        draft = folder / f"{uuid.uuid4().hex}.draft"
        try:
            if self._target == self._scratch:
                self._scratch.mkdir(mode=0o700, exist_ok=True)
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(data)
            draft.replace(folder / name)
        except OSError as error:
            with suppress(OSError):
                draft.unlink()
            if self._target == self._scratch:
                raise InputError(f"cannot be written: {error.strerror}", str(folder)) from None
            self._target, self.failure = self._scratch, error
            return self._write(engine, name, data)
        self._written.add(folder)
        return folder / name


def runs(table: "pa.Table", *columns: str) -> list[tuple[Any, "pa.Table"]]:
    """Each run of rows that agree in the columns, with its value: a tuple if there are several."""
    import numpy as np

    if not len(table):
        return []
    starts = np.zeros(len(table), np.bool_)
    starts[0] = True
    for column in columns:
        values = np.concatenate([np.from_dlpack(chunk) for chunk in table[column].chunks])
        starts[1:] |= values[1:] != values[:-1]
    edges = [*np.flatnonzero(starts).tolist(), len(table)]
    found = []
    for start, end in pairwise(edges):
        value = tuple(table[column][start].as_py() for column in columns)
        found.append((value if len(columns) > 1 else value[0], table.slice(start, end - start)))
    return found


def _vehicle(engine: int | None) -> str:
    return "unknown" if engine is None else str(engine)


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def _listing(folder: Path) -> dict[tuple[str, str], list[Path]]:
    """The files of each view and month, oldest first."""
    found = defaultdict(list)
    with suppress(OSError):
        for path in folder.iterdir():
            if match := _FILE.fullmatch(path.name):
                found[match[1], match[2]].append(path)
    for paths in found.values():
        if len(paths) > 1:
            paths.sort(key=_written_ns)
    return found


def _written_ns(path: Path) -> int:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return 0


def _read(path: Path) -> CacheFile:
    import pyarrow as pa
    import pyarrow.parquet as pq

    with suppress(OSError):
        data = path.read_bytes()
        if path.name.endswith(f".{_hash(data)}.parquet"):
            described = pq.read_metadata(pa.BufferReader(data)).metadata[b"parts"]
            return CacheFile(path, _from_json(described))
    return CacheFile()


def _as_json(entries: Mapping[str, Entry]) -> str:
    """A state is long and mostly the same from part to part, so each is listed once."""
    states = list(dict.fromkeys(state for entry in entries.values() for state in entry[-2:]))
    rows = {dump: [*entry[:-2], *map(states.index, entry[-2:])] for dump, entry in entries.items()}
    return json.dumps([states, rows], default=datetime.isoformat)


def _from_json(text: bytes) -> dict[str, Entry]:
    states, rows = json.loads(text)
    return {
        dump: Entry(
            number,
            key,
            extent and Extent(extent[0] and datetime.fromisoformat(extent[0]), extent[1]),
            states[before],
            states[after],
        )
        for dump, (number, key, extent, before, after) in rows.items()
    }
