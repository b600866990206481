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
from typing import Any, NamedTuple

from zbms_codec.errors import InputError
from zbms_jru.store.folder import SHA256, Folder, check_format

FILE = "manifest.json"
_TIMES = ("earliest", "latest", "usual_from", "usual_to", "first", "last")


class Coverage(NamedTuple):
    """One vehicle's records in one dump. Times are UTC, and None if no record has one.

    `earliest` and `latest` bound all times. The other four leave out dates more than a year from
    the dump's median, as a clock that was reset gives them: `usual_from` and `usual_to` bound the
    rest, and `first` and `last` are its ends in record order.
    """

    sha256: str
    nid_engine: int | None
    records: int
    earliest: datetime | None
    latest: datetime | None
    usual_from: datetime | None
    usual_to: datetime | None
    first: datetime | None
    last: datetime | None
    undated_start: bool
    undated_end: bool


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
        vehicles = [each._asdict() for each in self.vehicles]
        for vehicle in vehicles:
            del vehicle["sha256"]
            vehicle |= {key: vehicle[key] and vehicle[key].isoformat() for key in _TIMES}
        content = vars(self) | {"vehicles": vehicles}
        return json.dumps(content | {"check": _check(content)}, indent=1).encode() + b"\n"


_KEYS = tuple(each.name for each in fields(Manifest))


def read_manifest(folder: Folder, sha256: str, *, checked: bool = False) -> Manifest:
    """With `checked`, the manifest must also match its own hash."""
    path = f"{folder.dumps}{os.sep}{sha256}{os.sep}{FILE}"
    try:
        content = json.loads(Path(path).read_bytes())
        check_format(content.get("format", 1), path)  # a dump's folder may come from another store
        check = content.pop("check")
        if (checked and check != _check(content)) or content["sha256"] != sha256:
            raise ValueError("it does not match its hash")
        if not SHA256.fullmatch(content["codes"]):
            raise ValueError("it names no file of codes")
        content["vehicles"] = tuple(_coverage(sha256, each) for each in content["vehicles"])
        return Manifest(**{key: content[key] for key in _KEYS if key in content})
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        why = error.strerror if isinstance(error, OSError) else error
        advice = "ingest the dump again with --replace"
        raise InputError(f"cannot be read ({why}); {advice}", path) from None


def read_manifests(folder: Folder, names: Iterable[str] | None = None) -> list[Manifest]:
    folder.check()
    manifests = []
    for name in folder.names() if names is None else sorted(set(names) & set(folder.names())):
        try:
            manifests.append(read_manifest(folder, name))
        except InputError:
            if (folder.dumps / name).exists():  # or else it is being replaced just now
                manifests.append(read_manifest(folder, name))
    return manifests


def in_order(manifests: Iterable[Manifest]) -> list[Coverage]:
    """By vehicle, then by time. Of overlapping dumps, the earlier one supplies a shared record."""
    rows = [(each, manifest.name) for manifest in manifests for each in manifest.vehicles]
    rows.sort(
        key=lambda row: (
            -1 if row[0].nid_engine is None else row[0].nid_engine,
            (row[0].usual_from, -row[0].records) if row[0].usual_from else (datetime.max, 0),
            row[1],
            row[0].sha256,
        )
    )
    return [each for each, _ in rows]


def catalogue(directory: str | os.PathLike[str]) -> list[Coverage]:
    """Which dumps hold which vehicles and times, without opening any Parquet file."""
    return in_order(read_manifests(Folder(directory)))


def _coverage(sha256: str, entry: dict[str, Any]) -> Coverage:
    for key in _TIMES:
        entry[key] = entry[key] and datetime.fromisoformat(entry[key])
    return Coverage(sha256, *(entry[key] for key in Coverage._fields[1:]))


def _check(content: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
