"""Checking a store against its hashes, and against the files it was made from."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from zbms_codec.errors import InputError
from zbms_jru.store.dump_list import refresh
from zbms_jru.store.folder import SHA256, Folder
from zbms_jru.store.integrity import file_faults
from zbms_jru.store.manifest import read_manifest

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Verification:
    """How many dumps and source files were checked, and each fault as `place: cause`."""

    dumps: int
    sources: int
    problems: tuple[str, ...]

    @property
    def ok(self) -> bool:
        return not self.problems


def verify(
    directory: PathLike,
    sources: PathLike | Iterable[PathLike] = (),
    *,
    exclude: str | Iterable[str] = (),
) -> Verification:
    """Check every stored file against its hash, and that each of `sources` is in the store.

    For a bare dump, the stored records and gaps must also add up to the source's own hash. For a
    source that is given, each stored record must be the bytes at its offset there, or for an export
    the text at its line or row. A dump whose folder was deleted without `drop` is a problem too.

    Args:
        directory: The store's folder, or a `Store`.
        sources: Files, folders or archives, as for `ingest`. Documents in them are passed over.
        exclude: Patterns of files to leave out, as for `ingest`.

    Raises:
        InputError: `directory` is no store, or one of a newer format.
    """
    from zbms_jru.store.source_check import check_sources

    folder = Folder(directory)
    folder.check()
    names = folder.names()
    faults = {name: list(_check_dump(folder, name)) for name in names}
    problems = [fault for found in faults.values() for fault in found]
    problems += [
        f"{old}: a replacement was interrupted; ingest the dump again"
        for old in folder.set_aside()
        if old.name.partition(".")[0] not in faults
    ]
    gone = refresh(folder, save=False)
    problems += [f"{folder.dumps / sha256}: {warning}" for sha256, warning in gone.items()]
    problems += [
        f"{path.parent}: no dump of this store, but other tools would read it as one"
        for path in sorted(folder.dumps.glob("*/records.parquet"))
        if not SHA256.fullmatch(path.parent.name)
    ]
    paths = [sources] if isinstance(sources, str | os.PathLike) else sources
    checked = list(check_sources(folder, map(Path, paths), faults, exclude))
    return Verification(len(names), len(checked), (*problems, *filter(None, checked)))


def _check_dump(folder: Folder, sha256: str) -> Iterator[str]:
    from zbms_jru.store.reassembly import reassembles

    try:
        manifest = read_manifest(folder, sha256)
    except InputError as error:
        yield str(error)
        return
    faults = list(file_faults(folder, manifest))
    yield from map(str, faults)
    if not faults and not reassembles(folder, sha256):
        yield f"{folder.dumps / sha256}: its records and gaps do not add up to {manifest.name}"
