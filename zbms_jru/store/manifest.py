"""`manifest.json`: the hashes of a dump's files, and what a query needs to choose among dumps.

It is JSON because a thousand of these are read in the time of a few Parquet footers. Keys that
this release does not know are passed over, so that a later one can add some within the format.
"""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from datetime import datetime
from pathlib import Path
from typing import Any

from zbms_codec.errors import InputError
from zbms_jru.store.coverage import TIMES, Coverage, logs_of
from zbms_jru.store.folder import SHA256, Folder, check_format

FILE = "manifest.json"
_COVERAGE_KEYS = Coverage._fields[1 : Coverage._fields.index("name")]
_REVISION_DIGITS = 16


@dataclass(frozen=True)
class Manifest:
    """`extent` lies above every offset in the dump; `codes` names a file of labels.

    `kind` is `bytes` for the recorder's own bytes, or else the `kind` in the view `exports`.
    `format` is the lowest store format that can hold this dump.
    """

    sha256: str
    name: str
    edition: str
    ingested_at: str
    extent: int
    codes: str
    files: Mapping[str, str]
    vehicles: tuple[Coverage, ...]
    kind: str = "bytes"
    format: int = 1

    @property
    def is_export(self) -> bool:
        return self.kind != "bytes"

    def to_bytes(self) -> bytes:
        vehicles = [{key: getattr(each, key) for key in _COVERAGE_KEYS} for each in self.vehicles]
        for vehicle in vehicles:
            vehicle |= {key: vehicle[key] and vehicle[key].isoformat() for key in TIMES}
        content = vars(self) | {"vehicles": vehicles}
        return json.dumps(content | {"check": _check(content)}, indent=1).encode() + b"\n"


_KEYS = tuple(each.name for each in fields(Manifest))


def manifest_path(folder: Folder, sha256: str) -> str:
    return f"{folder.dumps}{os.sep}{sha256}{os.sep}{FILE}"


def read_manifest(folder: Folder, sha256: str) -> Manifest:
    """Raises InputError if it is missing, does not match its own hash, or is of a newer format."""
    path = manifest_path(folder, sha256)
    try:
        content = json.loads(Path(path).read_bytes())
        check_format(content.get("format", 1), path)  # a dump's folder may come from another store
        check = content.pop("check")
        matches = check == _check(content) or check == _check(_known_keys(content))
        if not matches or content["sha256"] != sha256:
            raise ValueError("it does not match its hash")
        if not SHA256.fullmatch(content["codes"]):
            raise ValueError("it names no file of codes")
        labels = content["name"], check[:_REVISION_DIGITS]
        vehicles = [_coverage(sha256, each, *labels) for each in content["vehicles"]]
        content["vehicles"] = logs_of(vehicles)
        return Manifest(**{key: content[key] for key in _KEYS if key in content})
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        why = error.strerror if isinstance(error, OSError) else error
        advice = f"ingest the dump again to repair it, or `zbms drop` {sha256[:12]}"
        raise InputError(f"cannot be read ({why}); {advice}", path) from None


def read_manifests(folder: Folder, names: Iterable[str]) -> dict[str, Manifest]:
    """Those of the named dumps that are in the store."""
    found = {}
    for name in sorted(filter(SHA256.fullmatch, set(names))):
        try:
            found[name] = read_manifest(folder, name)
        except InputError:
            folder.await_replacements({name})
            if (folder.dumps / name).exists():
                found[name] = read_manifest(folder, name)
    return found


def _coverage(sha256: str, entry: dict[str, Any], name: str, revision: str) -> Coverage:
    for key in TIMES:
        entry[key] = entry[key] and datetime.fromisoformat(entry[key])
    return Coverage._make([sha256, *(entry[key] for key in _COVERAGE_KEYS), name, revision])


def _known_keys(content: Mapping[str, Any]) -> dict[str, Any]:
    """Without the keys that another program may have added, leaving the hash as it was."""
    vehicles = [{key: each[key] for key in _COVERAGE_KEYS} for each in content["vehicles"]]
    return {key: content[key] for key in _KEYS if key in content} | {"vehicles": vehicles}


def _check(content: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
