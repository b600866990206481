"""The bytes that a dump's records and gaps hold, in file order, to compare with the source."""

import hashlib
import heapq
from collections.abc import Iterator
from typing import Any

import pyarrow.parquet as pq

from zbms_jru.containers import Stream, bare
from zbms_jru.store.folder import Folder
from zbms_jru.store.manifest import read_manifest
from zbms_jru.store.writer import read_summary


def reassembles(folder: Folder, sha256: str) -> bool:
    """Whether a bare dump comes back whole. Other containers' wrapping is not stored."""
    if read_summary(folder, sha256)["container"] != bare.NAME:
        return True
    digest, position = hashlib.sha256(), 0
    for offset, raw in _pieces(folder, sha256):
        if offset != position:
            return False
        digest.update(raw)
        position += len(raw)
    return digest.hexdigest() == sha256


def first_difference(folder: Folder, sha256: str, stream: Stream) -> int | None:
    pieces = _pieces(folder, sha256)
    return next((at for at, raw in pieces if stream.read(at, at + len(raw)) != raw), None)


def _pieces(folder: Folder, sha256: str) -> Iterator[tuple[int, bytes]]:
    """A record that passes the end of the file goes on directly before the first record."""
    extent, path = read_manifest(folder, sha256).extent, folder.table(sha256, "records")
    (first, _), (last, raw) = next(_rows(path)), next(_rows(path, reverse=True))
    rest = raw[extent - last :]
    records = ((at, each[: extent - at]) for at, each in _rows(path))
    second_part = [(first - len(rest), rest)] if rest else []
    return heapq.merge(second_part, records, _rows(folder.table(sha256, "gaps")))


def _rows(path: str, *, reverse: bool = False) -> Iterator[tuple[int, bytes]]:
    """Each row group is one stretch of the file, but a seam or newest-first order moves them."""
    with pq.ParquetFile(path) as file:

        def column(group: int, name: str) -> list[Any]:
            return list(file.read_row_group(group, [name])[name].to_pylist())

        groups = range(file.num_row_groups)
        for group in sorted(
            groups, key=lambda group: column(group, "byte_offset")[:1], reverse=reverse
        ):
            rows = zip(column(group, "byte_offset"), column(group, "raw"), strict=True)
            yield from sorted(rows, reverse=reverse)
