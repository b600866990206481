"""The fields of many telegrams as one table, with a row for each field."""

import json
from collections.abc import Sequence
from functools import cache
from itertools import chain
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
import pyarrow as pa

from zbms_codec.api import read_for_batches
from zbms_codec.bulk.batches import Batch, Telegram, read_batches
from zbms_codec.bulk.columns import Columns
from zbms_codec.bulk.meanings import Meanings
from zbms_codec.bulk.portions import origins_of
from zbms_codec.inputs import ReadOptions
from zbms_codec.inputs.user_data_list import Origins
from zbms_codec.language import LayoutsArgument, known_version, load_layouts
from zbms_codec.language.field_table import COLUMNS, NULLABLE, FieldRow, counters, field_row
from zbms_codec.layout.columnar.arrays import numbers
from zbms_codec.provenance import Problem

if TYPE_CHECKING:
    import pandas as pd

_json = json.JSONEncoder(ensure_ascii=False).encode
_FIELD_SCHEMA = pa.schema(COLUMNS.items())
_TELEGRAM_SCHEMA = pa.schema(
    [
        ("telegram", pa.int64()),
        ("ok", pa.bool_()),
        ("problems", pa.string()),
        ("file", pa.string()),
        ("line", pa.int64()),
        ("labels", pa.string()),
    ]
)
SCHEMA = pa.schema([_TELEGRAM_SCHEMA[0], *_FIELD_SCHEMA, *list(_TELEGRAM_SCHEMA)[1:]])


def decode_table(
    inputs: Any,
    *,
    kind: str | None = None,
    version: str | float | None = None,
    layouts: LayoutsArgument = None,
    **options: Unpack[ReadOptions],
) -> "pd.DataFrame":
    """Decode every telegram or radio message in the inputs into one DataFrame.

    For many telegrams this is much faster than `decode_all`. It takes the same arguments, and
    raises the same errors. Bad input does not raise: test the column `ok`.

    Returns:
        A row for each field, in the order of the input. `telegram` counts from 1. The columns of
        `Message.to_frame` follow, and then those that hold for the whole telegram: `ok`,
        `problems`, `file`, `line`, and `labels` as JSON text. Input that gives no field, such as
        an unreadable line, has one row without a `name`, whose `problems` say why.
    """
    import pandas as pd

    loaded = load_layouts(layouts)
    version = None if version is None else known_version(version)
    readings = read_for_batches(inputs, kind=kind, version=version, **options)
    tables = map(batch_table, read_batches(readings, version=version, layouts=loaded))
    dtypes = {pa.type_for_alias(a): pd.api.types.pandas_dtype(b) for a, b in NULLABLE.items()}
    # Batch by batch and then column by column, so that memory never holds the whole table twice.
    parts: dict[str, list[pd.Series[Any]]] = {name: [] for name in SCHEMA.names}
    for table in chain([SCHEMA.empty_table()], tables):
        for name, column in table.to_pandas(types_mapper=dtypes.get).items():
            parts[name].append(column)
        del table
    columns = {name: pd.concat(parts.pop(name), ignore_index=True) for name in SCHEMA.names}
    return pd.DataFrame(columns, copy=False)


def batch_table(batch: Batch) -> Any:
    """The rows of `decode_table` for one batch, as an Arrow table."""
    alone = [each for each in batch.singles if each.row is None]
    rows: list[FieldRow | tuple[None, ...]] = []
    counts = []
    for each in alone:
        assert each.message
        own = [field_row(*field) for field in each.message.placed_fields()]
        rows += own or [(None,) * len(COLUMNS)]
        counts.append(len(own) or 1)
    fields = _table(zip(*rows, strict=True) if rows else [()] * len(COLUMNS), _FIELD_SCHEMA)
    about = [_about_singles(alone)]
    owner = np.arange(len(alone)).repeat(counts)
    if batch.columns:
        edges = batch.columns.field_edges[batch.columns.part_edges]
        in_columns = np.arange(len(batch.places)).repeat(np.diff(edges)) + len(alone)
        fields = pa.concat_tables([fields, _fields(batch.columns)])
        about.append(_about_rows(batch))
        # The fields of the telegrams without a row go between those of the rows.
        places = edges[[each.rows for each in alone]].repeat(counts)
        owner = np.insert(in_columns, places, owner)
        if alone:
            order = np.insert(np.arange(len(rows), len(fields)), places, np.arange(len(rows)))
            fields = fields.take(order)
    number, *others = pa.concat_tables(about).combine_chunks().take(owner).columns
    return pa.Table.from_arrays([number, *fields.columns, *others], schema=SCHEMA)


def _table(columns: Any, schema: Any) -> Any:
    arrays = [pa.array(values, each.type) for values, each in zip(columns, schema, strict=True)]
    return pa.Table.from_arrays(arrays, schema=schema)


def _about_singles(singles: list[Telegram]) -> Any:
    return _about(
        [each.number for each in singles],
        [each.ok for each in singles],
        [each.problems for each in singles],
        origins_of([each.origin for each in singles]),
    )


def _about_rows(batch: Batch) -> Any:
    return _about(batch.numbers, [True] * len(batch.numbers), batch.problems(), batch.origins())


def _about(
    numbers: Sequence[int | None],
    ok: list[bool],
    problems: list[tuple[Problem, ...]],
    origins: Origins,
) -> Any:
    """The columns that hold for a whole telegram."""
    texts = [
        _utf8("; ".join(f"{each.severity}: {each}" for each in own)) if own else None
        for own in problems
    ]
    files = list(map(cache(_utf8), origins.files))
    labels = [_utf8(_json(dict(own))) if own else None for own in origins.labels]
    return _table([numbers, ok, texts, files, origins.lines, labels], _TELEGRAM_SCHEMA)


def _utf8(text: str) -> str | None:
    """None if empty. A file's name may hold bytes that are no characters."""
    return text.encode("utf-8", "backslashreplace").decode() if text else None


def _fields(columns: Columns) -> Any:
    meanings, variables = Meanings(columns.code_sets), [v.variable for v in columns.code_sets]
    code = numbers(columns.code, pa.int32())
    of_set = numbers(columns.of_each_code()[columns.code], pa.int32())
    sizes = np.diff(columns.field_edges)
    part = numbers(columns.part.repeat(sizes), pa.int32())
    first_parts = columns.part_edges[:-1].repeat(np.diff(columns.part_edges))
    iteration = np.array(list(map(counters, columns.iterations)), np.int32)[columns.iteration]
    packets = [each.packet and each.packet.number for each in columns.parts]
    arrays = {
        "bit_offset": numbers(columns.bit_offset, pa.int32()),
        "bits": pa.array([each.bits for each in variables], pa.int32()).take(of_set),
        "packet": pa.array(packets, pa.int32()).take(part),
        "name": pa.array([each.shown for each in variables], pa.string()).take(of_set),
        "raw": meanings.raws().take(code),
        "meaning": meanings.texts().take(code),
        "value": meanings.values().take(code),
        "unit": pa.array([each.unit or None for each in variables], pa.string()).take(of_set),
        "packet_index": numbers((np.arange(len(sizes)) - first_parts).repeat(sizes), pa.int32()),
        "iteration": numbers(iteration[:, 0], pa.int32()),
        "sub_iteration": numbers(iteration[:, 1], pa.int32()),
    }
    return pa.table(arrays, _FIELD_SCHEMA)
