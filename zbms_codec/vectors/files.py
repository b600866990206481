"""Vectors as JSON Lines, as CSV, or as a folder of binaries with a manifest."""

import csv
import hashlib
import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any

from zbms_codec.errors import InputError
from zbms_codec.vectors.vector import KEYS, Vector

MANIFEST = "manifest.jsonl"
_FOLDERS = {"hex": "data", "shaped_hex": "shaped", "stream": "stream"}


def write_json_lines(vectors: Iterable[Vector], file: IO[str]) -> None:
    file.writelines(_json(vector.as_dict()) + "\n" for vector in vectors)


def write_csv(vectors: Iterable[Vector], file: IO[str]) -> None:
    """A column for each key; `fields` and `received` hold JSON."""
    writer = csv.DictWriter(file, KEYS, lineterminator="\n")
    writer.writeheader()
    for vector in vectors:
        row = vector.as_dict()
        writer.writerow(
            row | {key: _json(row[key]) for key in ("fields", "received") if key in row}
        )


def write_folder(vectors: Iterable[Vector], folder: str | os.PathLike[str]) -> None:
    """The folder must be new or empty, so that it never holds files of another set."""
    folder = Path(folder)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError("vectors are written only to a new or empty folder", str(folder))
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / MANIFEST).open("w", encoding="utf-8", newline="") as manifest:
        for number, vector in enumerate(vectors, 1):
            entry, files = vector.as_dict(), {}
            for key, name in _FOLDERS.items():
                if entry.get(key):
                    data, path = bytes.fromhex(entry[key]), f"{name}/{number:06}.bin"
                    (folder / name).mkdir(exist_ok=True)
                    (folder / path).write_bytes(data)
                    files[path] = hashlib.sha256(data).hexdigest()
            manifest.write(_json(entry | {"files": files}) + "\n")


def _json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"))
