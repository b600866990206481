"""A batch: some records of an export, in the tables that the store writes."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pyarrow as pa

from zbms_jru.columnar import FIELDS_SCHEMA, RECORDS_SCHEMA

# An exported record has no bytes of the recorder, so its `raw` is NULL.
EXPORTED_RECORDS = RECORDS_SCHEMA.set(
    RECORDS_SCHEMA.get_field_index("raw"), pa.field("raw", pa.binary())
)

# The status of a record, and the reason of a gap, whose text could not be read.
NOT_UNDERSTOOD = "not_understood"
# The reasons of gaps that are no damage: what stands before the first record, and between records.
FILE_START, OTHER_DATA = "file_start", "other_data"

_RECORD_DEFAULTS = {"status": "ok", "verified": True}
_FIELD_DEFAULTS = {"part": "body", "packet_index": 0, "iteration": 0, "sub_iteration": 0}


class SourceText(NamedTuple):
    """A piece of the file: the evidence for the record with this `byte_offset`.

    `line` is its first line, or its row in `sheet`. `note` says what in it was not understood.
    A piece that gives no record has a `gap_reason`, and becomes a row of `gaps`.
    """

    byte_offset: int
    line: int
    text: str
    sheet: str | None = None
    note: str | None = None
    gap_reason: str | None = None


class Batch(NamedTuple):
    """Arrow tables by EXPORTED_RECORDS and FIELDS_SCHEMA, and the texts that they come from.

    Each `byte_offset` is used once in a file, and they rise from its start to its end.
    """

    records: Any
    fields: Any
    texts: Sequence[SourceText]


def batch_of_rows(
    records: Sequence[Mapping[str, Any]],
    fields: Sequence[Mapping[str, Any]],
    texts: Sequence[SourceText],
) -> Batch:
    """A batch from rows by column name. A column that is left out is NULL.

    By default a record is `ok` and `verified`, and a field lies in the `body`, outside any loop.
    """
    return Batch(
        pa.Table.from_pylist([{**_RECORD_DEFAULTS, **row} for row in records], EXPORTED_RECORDS),
        pa.Table.from_pylist([{**_FIELD_DEFAULTS, **row} for row in fields], FIELDS_SCHEMA),
        texts,
    )
