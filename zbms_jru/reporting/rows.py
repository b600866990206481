"""The rows of a query as Python values, and the key by which a row names its record."""

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from zbms_jru.analyses.results import python_values
from zbms_jru.analyses.settings import literal

if TYPE_CHECKING:
    import pyarrow as pa

Row = Mapping[str, Any]
Key = tuple[str, int]  # `dump` and `byte_offset`
Query = Callable[[str], list[Row]]


def key_of(row: Row) -> Key:
    return row["dump"], row["byte_offset"]


def rows_of(table: "pa.Table") -> list[Row]:
    columns = [
        [value for chunk in column.chunks for value in python_values(chunk)]
        for column in table.columns
    ]
    return [dict(zip(table.column_names, row, strict=True)) for row in zip(*columns, strict=True)]


def among(keys: Iterable[Key]) -> str:
    """An SQL condition that holds for these records, and for any with their dumps and offsets."""
    wanted = list(keys)
    dumps, offsets = (literal(sorted({key[part] for key in wanted})) for part in (0, 1))
    return f"dump IN ({dumps[1:-1] or 'NULL'}) AND byte_offset IN ({offsets[1:-1] or 'NULL'})"
