"""The files of one dump, written into a draft folder as its records are decoded."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path
from types import TracebackType
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from zbms_codec.layout.columnar.arrays import numbers, texts
from zbms_codec.layout.columnar.bits import Ints, Mask
from zbms_jru.columnar import parquet_options
from zbms_jru.editions import code_rows
from zbms_jru.framing import Gap
from zbms_jru.importers.batches import NOT_UNDERSTOOD, Batch, SourceText
from zbms_jru.store import manifest
from zbms_jru.store.census import Census, stray_vehicles
from zbms_jru.store.coverage import UNKNOWN
from zbms_jru.store.folder import EXPORT_TABLES, TABLES, Folder, file_sha256
from zbms_jru.store.schemas import SCHEMAS, column_of, table_of

# Gaps are written once there are so many or they are so large, which bounds the memory.
_GAP_ROWS = 2**14
_GAP_BYTES = 2**23


class DumpWriter:
    def __init__(self, folder: Folder, draft: Path, sha256: str, edition: str) -> None:
        self._folder, self._draft, self._sha256, self._edition = folder, draft, sha256, edition
        self._census = Census()
        self._writers: dict[str, Any] = {}
        self._counts = dict.fromkeys(
            ("records", "flagged", "unverified", "gaps", "gap_bytes", "damaged_bytes"), 0
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, traceback: TracebackType | None
    ) -> None:
        """After a failure the files must still be closed, or Windows cannot delete them."""
        for writer in self._writers.values():
            try:
                writer.close()
            except OSError:
                writer.is_open = False
                writer.file_handle.close()

    def add_records(self, records: Any, fields: Any) -> None:
        """The next records in true order, as the columnar reader gives them."""
        count, done = len(records), self._counts["records"]
        ordinals = numbers(np.arange(done, done + count), pa.int64())
        own = [_constant(self._sha256, count), ordinals, _constant(self._edition, count)]
        self._write("records", [*own, *records.columns])
        self._write("fields", [_constant(self._sha256, len(fields)), *fields.columns])
        self._census.add(_integers(records["nid_engine"]), _integers(records["time"]))
        status, verified = records["status"].combine_chunks(), records["verified"].combine_chunks()
        flagged = np.array([label != "ok" for label in status.dictionary.to_pylist()])
        self._counts["records"] += count
        self._counts["flagged"] += int(flagged[_integers(status.indices)].sum())
        self._counts["unverified"] += verified.false_count

    def add_batch(self, batch: Batch) -> None:
        """The next records of an export in true order, with their texts and the text between."""
        if len(batch.records):
            self.add_records(batch.records, batch.fields)
        self._add_texts(batch.texts)
        self._add_gap_rows(
            (each.byte_offset, reason, each.text.encode(), reason == NOT_UNDERSTOOD)
            for each in batch.texts
            if (reason := each.gap_reason)
        )

    def _add_texts(self, pieces: Sequence[SourceText]) -> None:
        own = [
            column_of([getattr(piece, each.name) for piece in pieces], each.type)
            for each in SCHEMAS["source_texts"]
            if each.name != "dump"
        ]
        self._write("source_texts", [_constant(self._sha256, len(pieces)), *own])

    def add_gaps(self, gaps: Iterable[Gap]) -> None:
        self._add_gap_rows((gap.byte_offset, gap.reason, gap.raw, gap.damage) for gap in gaps)

    def _add_gap_rows(self, gaps: Iterable[tuple[int, str, bytes, bool]]) -> None:
        rows: list[dict[str, Any]] = []
        written = self._counts["gap_bytes"]
        for offset, reason, raw, damage in gaps:
            size = len(raw)
            row = {"dump": self._sha256, "byte_offset": offset, "bytes": size}
            rows.append(row | {"reason": reason, "damage": damage, "raw": raw})
            self._counts["gaps"] += 1
            self._counts["gap_bytes"] += size
            self._counts["damaged_bytes"] += size * damage
            if len(rows) == _GAP_ROWS or self._counts["gap_bytes"] - written >= _GAP_BYTES:
                self._write("gaps", table_of("gaps", rows).columns)
                rows, written = [], self._counts["gap_bytes"]
        self._write("gaps", table_of("gaps", rows).columns)

    @property
    def records(self) -> int:
        """How many have been added."""
        return self._counts["records"]

    def finish(
        self,
        facts: Mapping[str, Any],
        extent: int,
        *,
        export: Mapping[str, Any] | None = None,
        least_format: int = 1,
    ) -> dict[str, Any]:
        """Write `dump.parquet`, whose row is returned, and the manifest.

        `export` is the row of the view `exports`, if the source is one. That needs format 2.
        """
        vehicles = self._census.coverage(self._sha256)
        now = datetime.now(UTC).replace(tzinfo=None)
        row = {
            **facts,
            **self._counts,
            "sha256": self._sha256,
            "edition": self._edition,
            "warnings": [*facts["warnings"], *stray_vehicles(vehicles)],
            "first_time": min((each.earliest for each in vehicles if each.earliest), default=None),
            "last_time": max((each.latest for each in vehicles if each.latest), default=None),
            "ingested_at": now,
            "zbms_version": _zbms_version(),
        }
        self._write("dump", table_of("dump", [row]).columns)
        if export:
            self._write(
                "export",
                table_of("export", [{"dump": self._sha256, "remarks": [], **export}]).columns,
            )
        for writer in self._writers.values():
            writer.close()
        names = [f"{table}.parquet" for table in TABLES + (EXPORT_TABLES if export else ())]
        files = {name: file_sha256(self._draft / name) for name in names}
        listed = manifest.Manifest(
            sha256=self._sha256,
            name=row["name"],
            edition=self._edition,
            ingested_at=now.isoformat(),
            extent=extent,
            codes=self._put_codes(),
            files=files,
            vehicles=vehicles,
            kind=export["kind"] if export else "bytes",
            format=2 if export else least_format,
        )
        self._folder.raise_format(listed.format)
        (self._draft / manifest.FILE).write_bytes(listed.to_bytes())
        return row

    def _write(self, name: str, columns: list[Any]) -> None:
        schema = SCHEMAS[name]
        if name not in self._writers:
            path = self._draft / f"{name}.parquet"
            options = parquet_options(schema)
            if "ordinal" in schema.names:
                options["column_encoding"] |= {"ordinal": "DELTA_BINARY_PACKED"}
            self._writers[name] = pq.ParquetWriter(str(path), schema, **options)
        if len(columns[0]):
            self._writers[name].write_table(pa.Table.from_arrays(columns, schema=schema))

    def _put_codes(self) -> str:
        """Labels are shared by all dumps of an edition, in a file named by its hash."""
        data = _codes_file(self._edition)
        sha256 = hashlib.sha256(data).hexdigest()
        path = self._folder.codes_file(sha256)
        if not path.exists() or path.read_bytes() != data:
            self._folder.put(path, data)
        return sha256


def read_summary(folder: Folder, sha256: str) -> dict[str, Any]:
    """The row of a committed dump in the `dumps` view."""
    with pq.ParquetFile(folder.table(sha256, "dump")) as file:
        row: dict[str, Any] = file.read(use_threads=False).to_pylist()[0]
    return row


@cache
def _zbms_version() -> str:
    return version("zbms")


@cache
def _codes_file(edition: str) -> bytes:
    sink = pa.BufferOutputStream()
    table = table_of("codes", [code._asdict() for code in code_rows(edition)])
    pq.write_table(table, sink, compression="zstd")
    return bytes(sink.getvalue())


def _constant(text: str, count: int) -> Any:
    return texts(np.zeros(count, np.int32), [text])


def _integers(column: Any) -> Ints:
    """UNKNOWN for NULL. Arrow's own conversion imports pandas."""
    array = column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
    validity, data = array.buffers()
    rows = slice(array.offset, array.offset + len(array))
    values = np.frombuffer(data, f"i{array.type.byte_width}", rows.stop)[rows].astype(np.int64)
    if array.null_count:
        known: Mask = np.unpackbits(np.frombuffer(validity, np.uint8), bitorder="little") > 0
        values[~known[rows]] = UNKNOWN
    return values
