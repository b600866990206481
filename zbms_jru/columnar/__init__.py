"""The columnar reader: many recorder records at once, NumPy in and Arrow out."""

from zbms_jru.columnar.reader import CHUNK_BYTES, CHUNK_RECORDS, Reader
from zbms_jru.columnar.schema import FIELDS_SCHEMA, RECORDS_SCHEMA, parquet_options

__all__ = [
    "CHUNK_BYTES",
    "CHUNK_RECORDS",
    "FIELDS_SCHEMA",
    "RECORDS_SCHEMA",
    "Reader",
    "parquet_options",
]
