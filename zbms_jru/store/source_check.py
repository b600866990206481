"""Checks the files that a store was made from against what it holds of them."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from zbms_codec.errors import InputError
from zbms_codec.files.text import decode_text, find_encoding
from zbms_codec.files.workbooks import is_workbook
from zbms_jru.containers import Content, Source, find_sources, open_content, unwrap
from zbms_jru.containers.documents import document_kind
from zbms_jru.importers.hasler_workbook import read_workbook
from zbms_jru.importers.notes import Place
from zbms_jru.importers.text_files import TextFile
from zbms_jru.store.folder import Folder
from zbms_jru.store.manifest import read_manifest
from zbms_jru.store.reassembly import first_difference

_NOWHERE = re.compile("(?!)")


def check_sources(
    folder: Folder,
    paths: Iterable[Path],
    faults: Mapping[str, Sequence[str]],
    exclude: str | Iterable[str] = (),
) -> Iterator[str]:
    """For each source its fault, or an empty string. `faults` has those of each stored dump.

    Documents that an ingest skips are left out.
    """
    for source in find_sources(paths, store=folder.root, exclude=exclude):
        try:
            fault = _fault(folder, source, faults)
        except InputError as error:
            fault = error.cause
        if fault is not None:
            yield fault and f"{source.place}: {fault}"


def _fault(folder: Folder, source: Source, faults: Mapping[str, Sequence[str]]) -> str | None:
    with open_content(source) as content:
        if content.sha256 not in faults:
            if document_kind(source, content):
                return None
            return "not in the store: it was never ingested, or has changed since"
        if faults[content.sha256]:
            return ""  # the stored copy is named as faulty already
        if read_manifest(folder, content.sha256).is_export:
            place = _first_text_difference(folder, content)
            return "" if place is None else f"the stored text differs at {place}"
        offset = first_difference(folder, content.sha256, unwrap(content))
        return "" if offset is None else f"the stored bytes differ at offset {offset}"


def _first_text_difference(folder: Folder, content: Content) -> Place | None:
    """Each stored text must be the lines at its place, or hold each cell of its row."""
    stored = _stored_texts(folder.table(content.sha256, "source_texts"))
    if is_workbook(content.head):
        sheets = {name: dict(rows) for name, rows in read_workbook(content)}
        for place, text in stored:
            cells = sheets.get(place.sheet or "", {}).get(place.line)
            if cells is None or not all(cell.strip() in text for cell in cells):
                return place
        return None
    lines, passed, last = _lines(folder, content), 0, None
    for place, text in stored:
        if (place, text) == last:  # a row of a signal table may give several records
            continue
        wanted, skipped = text.removesuffix("\n").split("\n"), place.line - 1 - passed
        if skipped < 0 or list(islice(lines, skipped, skipped + len(wanted))) != wanted:
            return place
        passed, last = passed + skipped + len(wanted), (place, text)
    return None


def _lines(folder: Folder, content: Content) -> Iterator[str]:
    """A signal table's encoding may be one that only its mapping names."""
    with pq.ParquetFile(folder.table(content.sha256, "export")) as file:
        (export,) = file.read(["kind", "encoding"], use_threads=False).to_pylist()
    if export["kind"] == "signal_table":
        content.file.seek(0)
        data = content.file.read(content.size)
        stated = None if export["encoding"] == find_encoding(data) else export["encoding"]
        yield from decode_text(data, content.place, stated).split("\n")
        return
    for piece in TextFile(content).pieces(_NOWHERE):
        yield from piece.text.removesuffix("\n").split("\n")


def _stored_texts(path: str) -> Iterator[tuple[Place, str]]:
    """In the order of the file. Each row group is one stretch of it."""
    with pq.ParquetFile(path) as file:

        def rows(group: int, *names: str) -> list[tuple[Any, ...]]:
            table = file.read_row_group(group, list(names), use_threads=False)
            return sorted(zip(*(table[name].to_pylist() for name in names), strict=True))

        for group in sorted(range(file.num_row_groups), key=lambda g: rows(g, "byte_offset")[:1]):
            for _, line, sheet, text in rows(group, "byte_offset", "line", "sheet", "text"):
                yield Place(line, sheet), text
