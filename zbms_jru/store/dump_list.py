"""The catalogue: which dumps hold which vehicles and times, and which are missing."""

import os
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta

import numpy as np

from zbms_codec.errors import InputError
from zbms_codec.layout.columnar.bits import Mask
from zbms_codec.wording import counted
from zbms_jru.store.catalogue_file import (
    DAMAGED,
    Index,
    Rows,
    coverages_of,
    current_index,
    rows_by_vehicle,
    updated_index,
)
from zbms_jru.store.coverage import UNKNOWN, Coverage, in_order, to_milliseconds
from zbms_jru.store.folder import Folder

# A mission, a brake command or linking that began before a period, or ends after it.
_CONTEXT_MS = timedelta(hours=24) // timedelta(milliseconds=1)
_ENDLESS_MS = 2**60
_NAMED = 5  # missing dumps that are warned of one by one
_SHORTEST_HASH = 8  # digits; fewer could be a file's name, or fit several dumps


class Catalogue:
    """The dumps of a store as they were when this was made. It opens no Parquet file.

    In each method, `engine` keeps one vehicle. `start` and `end` (UTC unless zoned) keep the dumps
    that have a record in that period, and those without any time.

    Raises:
        InputError: `directory` is no store, or the manifest of a new dump cannot be read.
    """

    def __init__(self, directory: str | os.PathLike[str]) -> None:
        self.folder = Folder(directory)
        self.folder.check()
        self._index = _complete(current_index(self.folder))

    @property
    def engines(self) -> list[int | None]:
        """The vehicles, in rising order. None stands for dumps that name no vehicle."""
        return [None if each == UNKNOWN else each for each in self._index.vehicles]

    def coverage(
        self, engine: int | None = None, start: datetime | None = None, end: datetime | None = None
    ) -> list[Coverage]:
        """One entry for each dump and vehicle: by vehicle, then in the order of its log."""
        period = _period(start, end)
        return self._select(engine, lambda rows: ~rows["missing"] & _touches(rows, *period))

    def around(
        self, engine: int | None, start: datetime | None, end: datetime | None
    ) -> list[Coverage]:
        """As `coverage`, with a day more and the next dump on either side of the period."""
        return self._select(engine, lambda rows: _around(rows, *_period(start, end)))

    def missing(
        self, engine: int | None = None, start: datetime | None = None, end: datetime | None = None
    ) -> list[str]:
        """Warnings of dumps whose folders were deleted, and whose records a result so lacks."""
        low, high = _period(start, end)
        low, high = low - _CONTEXT_MS, high + _CONTEXT_MS
        gone = self._select(engine, lambda rows: rows["missing"] & _touches(rows, low, high))
        warnings = list(_missing_warnings(self.folder, gone).values())
        if len(warnings) > _NAMED:
            more = counted(len(warnings) - _NAMED, "other dump")
            warnings[_NAMED:] = [f"also missing: {more}; `zbms verify` lists all"]
        return warnings

    def reread(self) -> None:
        """Compare the catalogue with every dump's folder again."""
        self._index = _complete(updated_index(self.folder))

    def _select(self, engine: int | None, keep: Callable[[Rows], Mask]) -> list[Coverage]:
        try:
            return _selected(self._index, engine, keep)
        except DAMAGED:
            self.reread()
            return _selected(self._index, engine, keep)


def catalogue(directory: str | os.PathLike[str]) -> list[Coverage]:
    """Which dumps of a store hold which vehicles and times: by vehicle, then by time.

    This lists everything. `Catalogue` is faster for one vehicle or period.

    Raises:
        InputError: `directory` is no store, or a manifest cannot be read.
    """
    return Catalogue(directory).coverage()


def around(
    coverages: Iterable[Coverage], engine: int | None, start: datetime | None, end: datetime | None
) -> list[Coverage]:
    """What `Catalogue.around` would choose, if the store had no other dumps than these."""
    index = Index(rows_by_vehicle(coverages, {}))
    return _selected(index, engine, lambda rows: _around(rows, *_period(start, end)))


def refresh(folder: Folder, *, save: bool = True) -> dict[str, str]:
    """Bring the catalogue up to date. The result has a warning for each missing dump, by hash."""
    index = updated_index(folder, ingest=save)
    gone = _selected(index, None, lambda rows: rows["missing"])
    replaced = {path.name.partition(".")[0] for path in folder.set_aside()}
    gone = [e for e in gone if not (e.sha256 in replaced or (folder.dumps / e.sha256).exists())]
    return _missing_warnings(folder, gone)


def _missing_warnings(folder: Folder, gone: Iterable[Coverage]) -> dict[str, str]:
    names = {each.sha256: each.name for each in gone}
    return {
        sha256: f"the dump {name} is missing from the store: its folder was deleted or moved. "
        f"Ingest it again, or confirm with `zbms drop --store {folder.place} {sha256[:12]}`"
        for sha256, name in names.items()
    }


def drop(directory: str | os.PathLike[str], dumps: str | Iterable[str]) -> dict[str, str]:
    """Remove dumps from a store on purpose, or confirm that their folders were deleted.

    Args:
        directory: The store's folder.
        dumps: Each is the `name` of a dump, or its `sha256` or at least the first 8 digits of it.

    Returns:
        The name of each dump that was removed, by its SHA-256.

    Raises:
        InputError: One of `dumps` fits no dump, or several. Then nothing is removed.
    """
    folder = Folder(directory)
    folder.check()
    known = dict.fromkeys(folder.names(), "")  # a dump whose manifest is unreadable has no name
    index = updated_index(folder, ingest=bool(known))
    listed = _selected(index, None, lambda rows: np.ones(len(rows), np.bool_))
    known |= {each.sha256: each.name for each in listed}
    chosen = [
        _named(known, each, folder) for each in ([dumps] if isinstance(dumps, str) else dumps)
    ]
    for sha256 in chosen:
        folder.drop(sha256)
    if chosen:
        refresh(folder)
    return {sha256: known[sha256] for sha256 in chosen}


def _named(known: dict[str, str], word: str, folder: Folder) -> str:
    is_long = len(word) >= _SHORTEST_HASH
    found = [
        sha256
        for sha256, name in known.items()
        if (name and name == word) or (is_long and sha256.startswith(word.lower()))
    ]
    if len(found) == 1:
        return found[0]
    if not found:
        cause = f"no dump has the name or hash {word!r}; the view `dumps` lists both"
        raise InputError(cause, folder.place)
    hashes = ", ".join(each[:12] for each in found[:_NAMED])
    raise InputError(f"{len(found)} dumps are named {word!r}; give a hash: {hashes}", folder.place)


def _complete(index: Index) -> Index:
    if index.unreadable:
        raise index.unreadable[0]
    return index


def _selected(index: Index, engine: int | None, keep: Callable[[Rows], Mask]) -> list[Coverage]:
    found = []
    for each in index.vehicles if engine is None else [engine]:
        if each in index.vehicles and (engine is None or engine != UNKNOWN):
            rows = index.vehicles[each]
            found += coverages_of(each, rows[keep(rows)])
    return in_order(found)


def _period(start: datetime | None, end: datetime | None) -> tuple[int, int]:
    return (
        to_milliseconds(start) if start else -_ENDLESS_MS,
        to_milliseconds(end) if end else _ENDLESS_MS,
    )


def _touches(rows: Rows, low: int, high: int) -> Mask:
    within: Mask = (rows["earliest"] <= high) & (rows["latest"] >= low)
    undated: Mask = rows["earliest"] == UNKNOWN
    return within | undated


def _around(rows: Rows, low: int, high: int) -> Mask:
    keep = _touches(rows, low - _CONTEXT_MS, high + _CONTEXT_MS) & ~rows["missing"]
    dated = (rows["usual_from"] != UNKNOWN) & ~rows["missing"]
    for distance in (low - rows["usual_to"], rows["usual_from"] - high):
        outside = dated & (distance > 0)
        if outside.any():
            keep |= outside & (distance == distance[outside].min())
    chosen: Mask = keep
    return chosen
