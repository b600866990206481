"""Whether a dump's files are as they were written: each against its hash in the manifest."""

import os
from collections.abc import Iterable, Iterator

from zbms_codec.errors import InputError
from zbms_jru.store.folder import TABLES, Folder, NewerFormatError, file_sha256
from zbms_jru.store.manifest import Manifest, read_manifest


def file_faults(folder: Folder, manifest: Manifest) -> list[InputError]:
    """An error for each file of the dump that is missing or changed, its labels included."""
    return [*_own_faults(folder, manifest), *_codes_faults(folder, manifest)]


def check_files(folder: Folder, dumps: Iterable[Manifest], codes: Iterable[Manifest]) -> None:
    """Raise the first fault in the files of `dumps`, or in the labels of `codes`."""
    for manifests, faults in ((dumps, _own_faults), (codes, _codes_faults)):
        for manifest in manifests:
            for fault in faults(folder, manifest):
                raise fault


def is_whole(folder: Folder, sha256: str) -> bool:
    """Whether a stored dump can be left as it is.

    Raises NewerFormatError for a dump that a later release wrote: that is no damage to repair.
    """
    try:
        return not file_faults(folder, read_manifest(folder, sha256))
    except NewerFormatError:
        raise
    except InputError:
        return False


def _own_faults(folder: Folder, manifest: Manifest) -> Iterator[InputError]:
    own = f"{folder.dumps}{os.sep}{manifest.sha256}{os.sep}"
    for name in sorted({f"{table}.parquet" for table in TABLES}.union(manifest.files)):
        yield from _faults(own + os.path.basename(name), manifest.files.get(name), manifest)  # noqa: PTH119


def _codes_faults(folder: Folder, manifest: Manifest) -> Iterator[InputError]:
    return _faults(str(folder.codes_file(manifest.codes)), manifest.codes, manifest)


def _faults(path: str, stated: str | None, manifest: Manifest) -> Iterator[InputError]:
    try:
        fault = "" if file_sha256(path) == stated else "does not match its hash"
    except FileNotFoundError:
        fault = "is missing"
    except OSError as error:
        fault = f"cannot be read: {error.strerror}"
    if fault:
        advice = f"ingest {manifest.name} again to repair it (`zbms verify` checks all files)"
        yield InputError(f"{fault}; {advice}", path)
