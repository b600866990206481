"""A query's Arrow table with its times zoned, as Python values, or as a DataFrame."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from itertools import starmap, zip_longest
from typing import TYPE_CHECKING, Any

from zbms_codec.errors import InputError
from zbms_jru.analyses.selection import time_zone

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa


def zoned(table: "pa.Table", zone: str, are_local: Sequence[bool] = ()) -> "pa.Table":
    """Name the zone of each column of times. The instants stay as they are.

    A time without a zone is UTC, unless `are_local` says that the query converted its column.
    """
    import pyarrow as pa

    def named(column: "pa.ChunkedArray", is_local: bool) -> "pa.ChunkedArray":
        if not pa.types.is_timestamp(column.type) or (is_local and not column.type.tz):
            return column
        kind = pa.timestamp(column.type.unit, zone)
        return pa.chunked_array([chunk.view(kind) for chunk in column.chunks], kind)

    columns = starmap(named, zip_longest(table.columns, are_local, fillvalue=False))
    return pa.Table.from_arrays(list(columns), names=table.column_names)


def python_values(column: "pa.Array") -> list[Any]:
    """Maps become dicts. Times are zoned here, since Arrow would load pandas to do it."""
    import pyarrow as pa

    try:
        if column.type == pa.month_day_nano_interval():
            return [None if each is None else _duration(*each) for each in column.to_pylist()]
        if not pa.types.is_timestamp(column.type):
            return list(column.to_pylist(maps_as_pydicts="lossy"))
        times: list[datetime | None] = column.view(pa.timestamp(column.type.unit)).to_pylist()
        if not column.type.tz:  # a local time: as text, so that no writer takes it for UTC
            return [time and time.isoformat(timespec="milliseconds") for time in times]
        zone = time_zone(column.type.tz)
        return [time and time.replace(tzinfo=UTC).astimezone(zone) for time in times]
    except (OverflowError, ValueError) as error:
        raise InputError(f"a value cannot be shown: {error}", "query") from None


def data_frame(table: "pa.Table") -> "pd.DataFrame":
    import pandas as pd

    frame = pd.concat([_series(column) for column in table.columns], axis=1)
    return frame.set_axis(table.column_names, axis=1)


def _series(column: "pa.ChunkedArray") -> "pd.Series[Any]":
    """Whole numbers stay whole where some are unknown; lists and maps become lists and dicts."""
    import pandas as pd
    import pyarrow as pa

    kind = column.type
    if pa.types.is_nested(kind):
        return pd.Series(python_values(column.combine_chunks()), dtype=object)
    if kind == pa.month_day_nano_interval():
        return pd.Series(python_values(column.combine_chunks()))
    if pa.types.is_decimal(kind):  # DuckDB's sum of whole numbers is one
        numbers = [each if each is None or kind.scale else int(each) for each in column.to_pylist()]
        return pd.to_numeric(pd.Series(numbers))
    whole = pd.UInt64Dtype() if kind == pa.uint64() else pd.Int64Dtype()
    series: pd.Series[Any] = column.to_pandas(
        types_mapper=lambda _: whole if pa.types.is_integer(kind) else None
    )
    return series


def _duration(months: int, days: int, nanoseconds: int) -> timedelta:
    """DuckDB counts a month as 30 days."""
    return timedelta(days=30 * months + days, microseconds=nanoseconds // 1000)
