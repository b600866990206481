"""The store's folders, its format version, and the one rename that commits a dump.

Nothing under `dumps/` is ever written in place. So no lock is needed, and whatever stops a
writer, a reader sees each dump whole or not at all.
"""

import hashlib
import json
import os
import re
import shutil
import socket
import time
import uuid
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from zbms_codec.errors import InputError

FORMAT = 2  # the highest that this release reads
TABLES = ("dump", "records", "fields", "gaps")
EXPORT_TABLES = ("export", "source_texts")  # the further files of an export
SHA256 = re.compile(r"[0-9a-f]{64}")
_MARKER = "zbms-store.json"
_PARTS = {"dumps", "codes", "work", "replaced", "dropped", "cache", "repeats", "catalogue.npz"}
# What a system or a version control puts into a folder that its user sees as empty.
_INVISIBLE = {".DS_Store", "Thumbs.db", "desktop.ini", "lost+found", ".gitkeep", ".gitignore"}
_DRAFT = re.compile(r"(\w{8})\.(\d{1,9})\.\w{32}")  # host, process, and a random part
_ABANDONED_AFTER_S = 24 * 3600  # no dump within the limits takes so long to ingest
_SURROGATE = re.compile(r"[\ud800-\udfff]")  # a byte in no known encoding; DuckDB takes none
_REPLACE_WAITS_S = (0.01, 0.05, 0.25)  # short, since the writer may have been killed
_RENAME_WAITS_S = (0.05, 0.2, 0.5, 1, 2)


class NewerFormatError(InputError):
    """A store or a dump that a later release wrote."""


class Folder:
    """The paths within a store, and the changes that are made to them."""

    def __init__(self, directory: str | os.PathLike[str]) -> None:
        self.place = str(directory)
        self.root = Path(directory).resolve()
        if _SURROGATE.search(str(self.root)):
            raise InputError("a store's path must be valid Unicode; rename the folder", self.place)
        self.dumps, self.codes = self.root / "dumps", self.root / "codes"
        self.work, self.replaced = self.root / "work", self.root / "replaced"
        self.dropped, self.catalogue = self.root / "dropped", self.root / "catalogue.npz"
        self.repeats = self.root / "repeats"

    @property
    def is_store(self) -> bool:
        """Whether an ingest has made this folder a store."""
        return (self.root / _MARKER).is_file()

    def check(self) -> None:
        """Refuse what is no store, or a newer one. An empty folder is an empty store."""
        if not self.root.is_dir():
            raise InputError("no such store; `zbms ingest` makes one", self.place)
        marker = self.root / _MARKER
        if not marker.exists():
            if not self._is_unused() and not marker.exists():
                raise InputError(f"not a zbms store: it has no {_MARKER}", self.place)
            return
        try:
            check_format(json.loads(marker.read_bytes())["format"], self.place)
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, RecursionError):
            raise InputError(
                f"{_MARKER} is damaged; delete it and run `zbms ingest`", self.place
            ) from None

    def create(self) -> None:
        """Make the store if it is new, and clear up after writers that were stopped."""
        if self.root.exists() and not self.root.is_dir():
            raise InputError("is a file, not a store folder", self.place)
        marker = self.root / _MARKER
        if not marker.exists():
            self.root.mkdir(parents=True, exist_ok=True)
            # The last test is for another ingest that has made the store in the meantime.
            if not (self._is_unused() or self._has_only_dumps() or marker.exists()):
                cause = "is neither empty nor a zbms store; give the store a folder of its own"
                raise InputError(cause, self.place)
            self.put(marker, _marker(1))
        self.check()
        self.dumps.mkdir(exist_ok=True)
        self.recover()

    def _entries(self) -> set[str]:
        return {path.name for path in self.root.iterdir()} - _INVISIBLE

    def _is_unused(self) -> bool:
        """Empty, but for the draft of an ingest that is making the store or was stopped at that."""
        drafts_only = all(_DRAFT.fullmatch(path.name) for path in self.work.glob("*"))
        return self._entries() <= ({"work"} if drafts_only and self.work.is_dir() else set())

    def _has_only_dumps(self) -> bool:
        """A store that has lost its marker, or was put together from the folders of others."""
        names = {path.name for path in self.dumps.glob("*")} - _INVISIBLE
        return self._entries() <= _PARTS and bool(names) and all(map(SHA256.fullmatch, names))

    def raise_format(self, version: int) -> None:
        """A store states the highest format of its dumps, so that an older release refuses it."""
        marker = self.root / _MARKER
        if json.loads(marker.read_bytes())["format"] < version:
            self.put(marker, _marker(version))

    def names(self) -> list[str]:
        """The hashes of the committed dumps."""
        return sorted(_hashes_in(self.dumps))

    def dropped_names(self) -> set[str]:
        """The hashes of the dumps that were removed on purpose, and have not come back."""
        names = set(_hashes_in(self.dropped))
        returned = {name for name in names if (self.dumps / name).exists()}
        for name in returned:
            shutil.rmtree(self.dropped / name, ignore_errors=True)
        return names - returned

    def drop(self, sha256: str) -> None:
        """Remove a dump. An empty folder in `dropped/` tells the catalogue that this was meant."""
        note = self.dropped / sha256
        self.dropped.mkdir(exist_ok=True)
        shutil.rmtree(note, ignore_errors=True)
        with suppress(FileNotFoundError):
            _rename(self.dumps / sha256, note)
        note.mkdir(exist_ok=True)
        for path in list(note.iterdir()):
            self._discard(path)

    def codes_file(self, sha256: str) -> Path:
        return self.codes / f"{sha256}.parquet"

    def table(self, sha256: str, name: str) -> str:
        return f"{self.dumps}{os.sep}{sha256}{os.sep}{name}.parquet"

    @contextmanager
    def draft(self) -> Iterator[Path]:
        """A private folder, gone afterwards. It is made with the usual permissions."""
        path = self.work / f"{_host()}.{os.getpid()}.{uuid.uuid4().hex}"
        path.mkdir(parents=True)
        try:
            yield path
        finally:
            shutil.rmtree(path, ignore_errors=True)

    def put(self, target: Path, data: bytes) -> None:
        """Write a file by one rename. Where that fails, another writer's version may stay."""
        with self.draft() as draft:
            (draft / target.name).write_bytes(data)
            _flush(draft / target.name)
            target.parent.mkdir(exist_ok=True)
            try:
                (draft / target.name).replace(target)
            except OSError:
                if not target.exists():
                    raise

    def commit(self, draft: Path, sha256: str, *, replace: bool) -> bool:
        """False if another writer committed this dump first."""
        for path in (*draft.iterdir(), draft):
            _flush(path)
        target, old = self.dumps / sha256, self.replaced / f"{sha256}.{draft.name}"
        if replace:
            # No system renames over a full folder. `recover` undoes this half if it stays alone.
            self.replaced.mkdir(exist_ok=True)
            with suppress(FileNotFoundError):
                _rename(target, old)
        try:
            _rename(draft, target)
        except OSError:
            if not target.exists():
                raise
            return False
        finally:
            self._settle(old)
        _flush(self.dumps)
        return True

    def recover(self) -> None:
        for old in self.set_aside():
            if _is_abandoned(old, old.name.partition(".")[2]):
                self._settle(old)
        for draft in list(self.work.glob("*")):
            if _is_abandoned(draft, draft.name):
                self._discard(draft)

    def set_aside(self) -> list[Path]:
        """Dumps in the middle of being replaced."""
        return [path for path in self.replaced.glob("*") if SHA256.match(path.name)]

    def await_replacements(self, names: Collection[str]) -> None:
        """Give a writer a moment to finish, if one of these dumps is between its two renames."""
        for pause in _REPLACE_WAITS_S:
            absent = {path.name.partition(".")[0] for path in self.set_aside()}.intersection(names)
            if all((self.dumps / name).exists() for name in absent):
                return
            time.sleep(pause)

    def _settle(self, old: Path) -> None:
        """Drop a dump that was set aside if its successor is in place, else put it back."""
        target = self.dumps / old.name.partition(".")[0]
        if target.exists():
            self._discard(old)
        else:
            with suppress(OSError):
                old.rename(target)

    def _discard(self, path: Path) -> None:
        """Moved away first, so that no writer can commit a folder that is half deleted."""
        if path.exists():
            with suppress(OSError), self.draft() as bin_:
                path.rename(bin_ / "discarded")


def check_format(version: int, place: str) -> None:
    if version > FORMAT:
        cause = f"store format {version} is newer than this zbms reads ({FORMAT}); upgrade zbms"
        raise NewerFormatError(cause, place)


def file_sha256(path: str | Path) -> str:
    """Most files of a store are small, for which this is faster than `hashlib.file_digest`."""
    digest = hashlib.sha256()
    with open(path, "rb", buffering=0) as file:  # noqa: PTH123
        while block := file.read(2**16):
            digest.update(block)
    return digest.hexdigest()


def _hashes_in(path: Path) -> list[str]:
    try:
        return list(filter(SHA256.fullmatch, os.listdir(path)))  # noqa: PTH208
    except FileNotFoundError:
        return []


def _marker(version: int) -> bytes:
    return json.dumps({"format": version}).encode() + b"\n"


def _rename(path: Path, target: Path) -> None:
    """Windows renames no folder with a file open in it, and virus scanners open new files."""
    for wait in _RENAME_WAITS_S:
        with suppress(PermissionError):
            path.rename(target)
            return
        time.sleep(wait)
    path.rename(target)


def _host() -> str:
    """Containers can share a host name and not their process numbers."""
    name = socket.gethostname()
    with suppress(OSError):
        name += str(Path("/proc/self/ns/pid").readlink())
    return hashlib.sha256(name.encode("utf-8", "replace")).hexdigest()[:8]


def _is_abandoned(path: Path, owner: str) -> bool:
    """Whether the process that a name tells of has ended, or nothing has happened for a day."""
    match = _DRAFT.fullmatch(owner)
    if not match:
        return False
    try:
        if os.name == "posix" and match[1] == _host():
            os.kill(int(match[2]), 0)  # signal 0 only asks
        touched = max(each.stat().st_mtime for each in (path, *path.iterdir()))
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return time.time() - touched > _ABANDONED_AFTER_S


def _flush(path: Path) -> None:
    """Get a file, or where the system allows it a folder's entries, onto the disk."""
    if path.is_file():
        with path.open("r+b") as file:
            os.fsync(file.fileno())
        return
    with suppress(OSError):
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
