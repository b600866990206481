"""The rows of `_headers` in some order, column by column."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from zbms_codec.layout.columnar.arrays import numbers
from zbms_codec.layout.columnar.bits import Ints, Mask
from zbms_jru.analyses.log.series import Floats

_TEXTS = ("edition", "topic", "status", "mode", "level")
_POOL = pa.system_memory_pool()  # Arrow's own would keep the memory after it is freed


@dataclass(frozen=True)
class Headers:
    """The columns stay in Arrow, which takes least memory. `rows` says which come in what order."""

    columns: dict[str, Any]
    rows: Ints

    @classmethod
    def read(cls, batches: "pa.RecordBatchReader") -> "Headers":
        """Each text is kept as a number."""
        pieces: dict[str, list[Any]] = {name: [] for name in batches.schema.names}
        for batch in _at_least_one(batches):
            for name, own in pieces.items():
                own.append(_encoded(batch[name]) if name in _TEXTS else batch[name])
        columns = {name: pa.concat_arrays(pieces.pop(name), _POOL) for name in list(pieces)}
        return cls(columns, np.arange(len(columns["seq"])))

    def __len__(self) -> int:
        return len(self.rows)

    def reordered(self, order: Ints) -> "Headers":
        return replace(self, rows=self.rows[order])

    def arrow(self, name: str) -> Any:
        return pc.take(self.columns[name], numbers(self.rows, pa.int64()), memory_pool=_POOL)

    def number(self, name: str) -> Floats:
        """A column of numbers. Of a text, its index in `labels`."""
        column = self.columns[name]
        column = column.indices if name in _TEXTS else column
        values: Floats = _values(column)[self.rows].astype(np.float64, copy=False)
        if column.null_count:
            values[~_bits(column, 0)[self.rows]] = np.nan
        return values

    def flag(self, name: str) -> Mask:
        """A column that is never unknown."""
        return _bits(self.columns[name], 1)[self.rows]

    def labels(self, name: str) -> list[str]:
        labels: list[str] = self.columns[name].dictionary.to_pylist()
        return labels

    def code(self, name: str, label: str) -> float:
        """The index of a text in `labels`. If no record has the text, the next free index."""
        labels = self.labels(name)
        return labels.index(label) if label in labels else len(labels)

    def has_topic(self, topic: str) -> Mask:
        found: Mask = self.number("topic") == self.code("topic", topic)
        return found


def _at_least_one(batches: "pa.RecordBatchReader") -> Iterable["pa.RecordBatch"]:
    yield pa.record_batch([pa.nulls(0, field.type) for field in batches.schema], batches.schema)
    yield from batches


def _encoded(texts: Any) -> Any:
    return pc.dictionary_encode(texts, memory_pool=_POOL)


def _values(column: Any) -> Any:
    """Without regard to NULL. Arrow's own `to_numpy` would import pandas."""
    kind = f"{'f' if pa.types.is_floating(column.type) else 'i'}{column.type.byte_width}"
    return np.frombuffer(column.buffers()[1], kind, len(column))


def _bits(column: Any, buffer: int) -> Mask:
    packed = np.frombuffer(column.buffers()[buffer], np.uint8)
    return np.unpackbits(packed, count=len(column), bitorder="little").view(np.bool_)
