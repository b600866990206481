"""The two tables that the reader gives, and how Parquet stores them fastest."""

from typing import Any

import pyarrow as pa

from zbms_jru.columnar.arrays import TEXT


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
HEADER_SCHEMA = pa.schema(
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
        *HEADER_SCHEMA,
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
    """Keyword arguments for `pyarrow.parquet.ParquetWriter`."""
    return {
        "compression": "zstd",
        "compression_level": 1,
        "use_dictionary": [each.name for each in schema if pa.types.is_dictionary(each.type)],
        "write_statistics": [name for name in ("time", "nid_engine") if name in schema.names],
        "write_batch_size": 1 << 16,
    }
