"""Checks the files that a store was made from against what it holds of them."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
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

Texts = Iterator[tuple[Place, str]]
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
    stored = _stored_texts(folder.table(content.sha256, "source_texts"))
    with pq.ParquetFile(folder.table(content.sha256, "export")) as file:
        (export,) = file.read(["kind", "encoding"], use_threads=False).to_pylist()
    if is_workbook(content.head):
        differences = _in_workbook(content, stored)
    elif export["kind"] == "signal_table":
        differences = _in_table(content, stored, export["encoding"])
    else:
        differences = _in_text(content, stored)
    return next(differences, None)


def _in_workbook(content: Content, stored: Texts) -> Iterator[Place]:
    """A stored text must hold each cell of its row."""
    sheets = {name: dict(rows) for name, rows in read_workbook(content)}
    for place, text in stored:
        cells = sheets.get(place.sheet or "", {}).get(place.line)
        if cells is None or not all(cell.strip() in text for cell in cells):
            yield place


def _in_table(content: Content, stored: Texts, encoding: str) -> Iterator[Place]:
    """A stored text must be the lines at its place. The mapping may have named the encoding."""
    content.file.seek(0)
    data = content.file.read(content.size)
    stated = None if encoding == find_encoding(data) else encoding
    lines = decode_text(data, content.place, stated).split("\n")
    for place, text in stored:
        if "\n".join(lines[place.line - 1 : place.line + text.count("\n")]) != text:
            yield place


def _in_text(content: Content, stored: Texts) -> Iterator[Place]:
    """The stored texts, end to end, must be the whole file."""
    pieces = (piece.text for piece in TextFile(content).pieces(_NOWHERE))
    ahead, start, line = "", 0, 1
    for place, text in stored:
        while len(ahead) - start < len(text) and (more := next(pieces, "")):
            ahead, start = ahead[start:] + more, 0
        if place.line != line or not ahead.startswith(text, start):
            yield place
        start, line = start + len(text), line + text.count("\n")
    if ahead[start:] or next(pieces, ""):
        yield Place(line)


def _stored_texts(path: str) -> Texts:
    """In the order of the file. Each row group is one stretch of it."""
    with pq.ParquetFile(path) as file:

        def rows(group: int, *names: str) -> list[tuple[Any, ...]]:
            table = file.read_row_group(group, list(names), use_threads=False)
            return sorted(zip(*(table[name].to_pylist() for name in names), strict=True))

        for group in sorted(range(file.num_row_groups), key=lambda g: rows(g, "byte_offset")[:1]):
            for _, line, sheet, text in rows(group, "byte_offset", "line", "sheet", "text"):
                yield Place(line, sheet), text
