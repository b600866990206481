"""Runs an importer without a store, and gives its tables as plain rows."""

import hashlib
import io
from types import SimpleNamespace

import numpy as np
import openpyxl

from zbms_jru.columnar import Reader
from zbms_jru.containers import Content
from zbms_jru.importers import Options, find_importer

FIELD_COLUMNS = "bit_offset bits part packet packet_index iteration sub_iteration variable raw data"


def content_of(data):
    data = data.encode() if isinstance(data, str) else data
    digest = hashlib.sha256(data).hexdigest()
    return Content("export", io.BytesIO(data), len(data), digest, data[: 2**16])


def _with_fields(records, fields):
    rows = {row["byte_offset"]: row | {"fields": []} for row in records.to_pylist()}
    for field in sorted(fields.to_pylist(), key=lambda field: field["bit_offset"]):
        rows[field["byte_offset"]]["fields"].append(tuple(map(field.get, FIELD_COLUMNS.split())))
    return list(rows.values())


def read(data, **options):
    """`records` oldest first, each with its `fields` and `values`; `notes` that need a warning."""
    content, options = content_of(data), Options(**options)
    export = find_importer(content, options).read(content, options)
    records, texts = [], []
    for batch in export.batches:
        records += _with_fields(batch.records, batch.fields) if len(batch.records) else []
        texts += batch.texts
    for record in records:
        record["values"] = [(field[-3], field[-2]) for field in record["fields"]]
    return SimpleNamespace(
        export=export,
        records=records,
        texts=sorted(texts, key=lambda text: text.byte_offset),
        notes=[str(note) for note in export.notes if not note.harmless],
    )


def from_dump(records, edition):
    """What the reader of binary dumps gives for these records."""
    lengths = np.array(list(map(len, records)))
    return _with_fields(
        *Reader(edition).read(b"".join(records), lengths.cumsum() - lengths, lengths)
    )


def comparable(records, *without):
    left_out = {"byte_offset", "raw", "values", *without}
    return [{key: value for key, value in row.items() if key not in left_out} for row in records]


def workbook(*sheets):
    """An xlsx file. Each sheet is a name and its rows."""
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets:
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(file := io.BytesIO())
    return file.getvalue()
