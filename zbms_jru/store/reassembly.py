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
    """A record that passes the end of the file goes on where the first gaps leave room."""
    extent = read_manifest(folder, sha256).extent
    records, gaps = (folder.table(sha256, table) for table in ("records", "gaps"))
    last, raw = next(_rows(records, reverse=True))
    rest, resumes = raw[extent - last :], 0
    for offset, gap in _rows(gaps) if rest else ():
        resumes += len(gap) * (offset == resumes)
    within = ((offset, each[: extent - offset]) for offset, each in _rows(records))
    return heapq.merge([(resumes, rest)] if rest else [], within, _rows(gaps))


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
