"""The two tables that the reader gives, and how Parquet stores them fastest."""

import inspect
from functools import cache
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from zbms_codec.layout.columnar.arrays import TEXT


def _position(*names: str) -> list[Any]:
    kinds = pa.int16(), pa.int16(), pa.float64(), pa.int8(), pa.int8(), pa.float64(), pa.float64()
    return list(map(pa.field, names, kinds))


def _required(name: str, kind: Any) -> Any:
    return pa.field(name, kind, nullable=False)


LRBG = _position(
    "nid_c", "nid_bg", "d_lrbg_m", "q_dirlrbg", "q_dlrbg", "doubt_over_m", "doubt_under_m"
)
SOLR = _position(
    "solr_nid_c",
    "solr_nid_bg",
    "d_solr_m",
    "q_dirsolr",
    "q_dsolr",
    "solr_doubt_over_m",
    "solr_doubt_under_m",
)
_HEADER = pa.schema(
    [
        ("time", pa.timestamp("ms")),
        ("nid_engine", pa.int32()),
        ("nid_message", pa.int16()),
        ("topic", TEXT),
        ("speed_kmh", pa.int16()),
        ("mode", TEXT),
        ("level", TEXT),
        ("system_version", TEXT),
        *LRBG,
        *SOLR,
        ("driver_id", TEXT),
        ("nid_operational", TEXT),
    ]
)
RECORDS_SCHEMA = pa.schema(
    [
        _required("byte_offset", pa.int64()),
        _required("raw", pa.binary()),
        *_HEADER,
        ("embedded_version", TEXT),
        ("version_inferred", pa.bool_()),
        _required("status", TEXT),
        _required("verified", pa.bool_()),
    ]
)
FIELDS_SCHEMA = pa.schema(
    [
        _required("byte_offset", pa.int64()),
        _required("bit_offset", pa.int16()),
        _required("bits", pa.int16()),
        _required("part", TEXT),
        ("packet", pa.int16()),
        _required("packet_index", pa.int16()),
        _required("iteration", pa.int16()),
        _required("sub_iteration", pa.int16()),
        _required("variable", TEXT),
        ("raw", pa.uint64()),
        ("data", pa.binary()),
    ]
)


def parquet_options(schema: Any) -> dict[str, Any]:
    """Keyword arguments for `pyarrow.parquet.ParquetWriter`, for either table.

    BYTE_STREAM_SPLIT would be a little faster, but many readers refuse it for whole numbers.
    """
    per_record = "variable" not in schema.names
    rising = [name for name in ("byte_offset", "seq", "time") if name in schema.names]
    repeating = [
        each.name
        for each in schema
        if pa.types.is_dictionary(each.type) or each.type in (pa.float64(), pa.uint64())
    ]
    return {
        "compression": "zstd",
        "compression_level": 1,
        "use_dictionary": repeating,
        "column_encoding": dict.fromkeys(rising if per_record else (), "DELTA_BINARY_PACKED"),
        "write_statistics": [*rising, "nid_engine"] if per_record else False,
        "write_batch_size": 1 << 16,
        **_large_pages(),
    }


@cache
def _large_pages() -> dict[str, int]:
    """The keys of `fields` recur for each variable, which zstd sees only within one page.

    Newer releases of pyarrow limit the rows of a page; older ones do not know the option.
    """
    limited = "max_rows_per_page" in inspect.signature(pq.ParquetWriter).parameters
    return {"max_rows_per_page": 1 << 20} if limited else {}
