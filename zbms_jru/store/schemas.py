"""The columns of the store's Parquet files, and small tables made from Python rows."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import numpy as np
import pyarrow as pa

from zbms_codec.layout.columnar.arrays import TEXT, binaries, numbers
from zbms_jru.columnar import FIELDS_SCHEMA
from zbms_jru.importers.batches import EXPORTED_RECORDS
from zbms_jru.store.coverage import to_milliseconds

_DUMP = pa.field("dump", TEXT, nullable=False)
_TIME = pa.timestamp("ms")

SCHEMAS = {
    "records": pa.schema(
        [
            _DUMP,
            pa.field("ordinal", pa.int64(), nullable=False),
            pa.field("edition", TEXT, nullable=False),
            *EXPORTED_RECORDS,
        ]
    ),
    "fields": pa.schema([_DUMP, *FIELDS_SCHEMA]),
    "gaps": pa.schema(
        {
            "dump": pa.string(),
            "byte_offset": pa.int64(),
            "bytes": pa.int64(),
            "reason": pa.string(),
            "damage": pa.bool_(),
            "raw": pa.binary(),
        }
    ),
    "dump": pa.schema(
        {
            "sha256": pa.string(),
            "name": pa.string(),
            "source": pa.string(),
            "bytes": pa.int64(),
            "container": pa.string(),
            "edition": pa.string(),
            "edition_detected": pa.bool_(),
            "layouts": pa.string(),
            "layouts_sha256": pa.string(),
            "record_order": pa.string(),
            "seam_offset": pa.int64(),
            "records": pa.int64(),
            "flagged": pa.int64(),
            "unverified": pa.int64(),
            "gaps": pa.int64(),
            "gap_bytes": pa.int64(),
            "damaged_bytes": pa.int64(),
            "first_time": _TIME,
            "last_time": _TIME,
            "warnings": pa.list_(pa.string()),
            "ingested_at": _TIME,
            "zbms_version": pa.string(),
        }
    ),
    "export": pa.schema(
        {
            "dump": pa.string(),
            "kind": pa.string(),
            "encoding": pa.string(),
            "lacks": pa.list_(pa.string()),
            "unread": pa.int64(),
            "remarks": pa.list_(pa.string()),
            "mapping": pa.string(),
            "mapping_sha256": pa.string(),
        }
    ),
    "source_texts": pa.schema(
        {
            "dump": TEXT,
            "byte_offset": pa.int64(),
            "sheet": pa.string(),
            "line": pa.int64(),
            "text": pa.string(),
            "note": pa.string(),
        }
    ),
    "pairs": pa.schema(  # no file: the input of views/differences.sql
        {
            "engine": pa.int32(),
            "dump": pa.string(),
            "byte_offset": pa.int64(),
            "other_dump": pa.string(),
            "other_byte_offset": pa.int64(),
            "name": pa.string(),
            "other_name": pa.string(),
        }
    ),
    "codes": pa.schema(
        {
            "edition": pa.string(),
            "variable": pa.string(),
            "raw": pa.uint64(),
            "bit": pa.int16(),
            "bits": pa.int16(),
            "label": pa.string(),
            "description": pa.string(),
            "verified": pa.bool_(),
        }
    ),
}


def table_of(name: str, rows: Sequence[Mapping[str, Any]]) -> Any:
    """What `Table.from_pylist` gives, without its import of pandas."""
    schema = SCHEMAS[name]
    columns = [column_of([row[field.name] for row in rows], field.type) for field in schema]
    return pa.Table.from_arrays(columns, schema=schema)


def column_of(values: Sequence[Any], kind: Any) -> Any:
    known = np.array([value is not None for value in values], np.bool_)
    if pa.types.is_list(kind):
        edges = numbers(np.cumsum([0, *map(len, values)]), pa.int32())
        items = column_of([item for value in values for item in value], kind.value_type)
        return pa.ListArray.from_arrays(edges, items)
    if kind in (pa.string(), pa.binary()):
        parts = [each.encode() if isinstance(each, str) else each or b"" for each in values]
        return binaries(b"".join(parts), np.cumsum([0, *map(len, parts)]), known, kind)
    plain = [to_milliseconds(each) if isinstance(each, datetime) else each or 0 for each in values]
    return numbers(np.array(plain, np.uint64), kind, known)
