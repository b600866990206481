"""Choosing a train by its running number: which rows of the views are its own."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, NamedTuple

from zbms_jru.analyses.settings import literal
from zbms_jru.analyses.sql_files import SqlFile

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

# The base views that have the records of the train alone, and how each is narrowed to them.
BASE_FILTERS = {
    "records": "WHERE in_train(log_engine, time)",
    "fields": """SEMI JOIN (FROM memory.main.records WHERE in_train(log_engine, time))
        USING (dump, byte_offset)""",
}
_NARROWED_STAGES = ("intermediate/fleet", "views", "reports")


class TrainRun(NamedTuple):
    """A vehicle ran under the number from `start` to `end`, both included and in UTC."""

    nid_engine: int | None
    start: datetime
    end: datetime


def runs_query(number: str) -> str:
    return f"""SELECT nid_engine, start, "end" FROM train_runs
        WHERE {_is(number, "train_number")} AND start IS NOT NULL
            AND (period_start() IS NULL OR "end" >= period_start())
            AND (period_end() IS NULL OR start < period_end())"""


def periods(runs: Sequence[TrainRun]) -> dict[int | None, tuple[datetime, datetime]]:
    """For each vehicle, a period that holds all its runs."""
    found: dict[int | None, tuple[datetime, datetime]] = {}
    for engine, start, end in runs:
        first, last = found.get(engine, (start, end))
        found[engine] = min(first, start), max(last, end + timedelta(milliseconds=1))
    return found


class TrainFilter:
    """Narrows the views of one connection to a train's runs."""

    def __init__(
        self, connection: "DuckDBPyConnection", number: str, runs: Sequence[TrainRun]
    ) -> None:
        self._connection, self._number = connection, number
        listed = ", ".join(
            f"{{e: {literal(engine)}::INTEGER, a: {literal(start)}, b: {literal(end)}}}"
            for engine, start, end in runs
        )
        within = f"""len(list_filter([{listed}],
            lambda r: r.e IS NOT DISTINCT FROM engine AND t BETWEEN r.a AND r.b)) > 0"""
        connection.execute(f"CREATE MACRO in_train(engine, t) AS {within if runs else 'false'}")

    def __call__(self, file: SqlFile, select: str) -> str:
        """The file's SELECT with only the rows of the train. A trip is kept or left whole."""
        if file.stage not in _NARROWED_STAGES:
            return select
        columns = self._connection.sql(select).columns
        if file.name == "trips":
            condition = f"len(list_filter(train_numbers, lambda n: {_is(self._number, 'n')})) > 0"
        elif file.name == "train_runs":
            condition = _is(self._number, "train_number")
        elif "nid_engine" in columns and (dated := time_column(columns)):
            condition = f"in_train(nid_engine, {dated})"
        else:
            return select
        return f"SELECT * FROM (\n{select}\n) WHERE {condition}"


def time_column(columns: Sequence[str]) -> str | None:
    """The column that dates the rows of a view."""
    return next((column for column in ("time", "start") if column in columns), None)


def _is(number: str, column: str) -> str:
    """Leading zeros do not count."""
    return f"ltrim({column}, '0') = {literal(number.lstrip('0'))}"
