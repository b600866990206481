"""Vectors as JSON Lines, as CSV, or as a folder of binaries with a manifest."""

import csv
import hashlib
import json
import os
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any

from zbms_codec.errors import InputError
from zbms_codec.files.output import replacing_text, write_file
from zbms_codec.vectors.vector import KEYS, Vector

MANIFEST = "manifest.jsonl"
_FOLDERS = {"hex": "data", "shaped_hex": "shaped", "stream": "stream"}


def write_json_lines(vectors: Iterable[Vector], file: IO[str]) -> None:
    """Write a JSON object a line to an open text file. docs/test-vectors.md has the keys."""
    file.writelines(_json(vector.as_dict()) + "\n" for vector in vectors)


def write_csv(vectors: Iterable[Vector], file: IO[str]) -> None:
    """Write a row a vector to an open text file, with a column for each key.

    `fields` and `received` hold JSON.
    """
    writer = csv.DictWriter(file, KEYS, lineterminator="\n")
    writer.writeheader()
    for vector in vectors:
        row = vector.as_dict()
        writer.writerow(
            row | {key: _json(row[key]) for key in ("fields", "received") if key in row}
        )


def write_folder(vectors: Iterable[Vector], folder: str | os.PathLike[str]) -> None:
    """Write each vector's bits to binary files, and all its keys to `manifest.jsonl`.

    The manifest is written last. After a failure the folder is empty again.

    Raises:
        InputError: The folder is neither new nor empty, and so may hold files of another set.
    """
    folder = Path(folder)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError("vectors are written only to a new or empty folder", str(folder))
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with replacing_text(folder / MANIFEST) as manifest:
            for number, vector in enumerate(vectors, 1):
                entry = vector.as_dict()
                manifest.write(_json(entry | {"files": _binaries(entry, number, folder)}) + "\n")
    except BaseException:
        for name in _FOLDERS.values():
            shutil.rmtree(folder / name, ignore_errors=True)
        raise


def _binaries(entry: dict[str, Any], number: int, folder: Path) -> dict[str, str]:
    """Write the files of one vector; return the SHA-256 of each by its path."""
    files = {}
    for key, name in _FOLDERS.items():
        if entry.get(key):
            data, path = bytes.fromhex(entry[key]), f"{name}/{number:06}.bin"
            (folder / name).mkdir(exist_ok=True)
            write_file(folder / path, data)
            files[path] = hashlib.sha256(data).hexdigest()
    return files


def _json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"))
