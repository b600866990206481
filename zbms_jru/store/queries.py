"""SQL text: ours, from the .sql files, and a user's, which may only read."""

import re
from collections.abc import Iterable
from pathlib import Path
from string import Template
from typing import TYPE_CHECKING

from zbms_codec.errors import InputError

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_VIEWS = Path(__file__).parent / "views"
_EXPLAIN = re.compile(r"\s*explain\s+(analy[sz]e\s+)?", re.IGNORECASE)


def view_text(name: str, **parts: str) -> str:
    return Template((_VIEWS / f"{name}.sql").read_text(encoding="utf-8")).substitute(parts)


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def path_list(paths: Iterable[str]) -> str:
    """One string that is split: DuckDB parses a list of thousands of literals slowly."""
    return f"string_split({literal(chr(31).join(paths))}, chr(31))"


def as_pattern(path: str) -> str:
    """DuckDB takes every path for a glob pattern."""
    return re.sub(r"[*?\[]", r"[\g<0>]", path)


def parquet_files(paths: Iterable[str]) -> str:
    return f"read_parquet({path_list(map(as_pattern, paths))}, hive_partitioning = false)"


def select(connection: "DuckDBPyConnection", sql: str) -> "DuckDBPyConnection":
    """Run one statement that only reads; fetch the result from the connection.

    Use it with `connect(..., locked=True)`. The lock keeps a query from every file but the
    store's own, and this check keeps it from writing to those.
    """
    import duckdb

    try:
        # EXPLAIN ANALYZE runs its statement, so it is that statement which must only read.
        explained = _EXPLAIN.match(sql)
        statements = connection.extract_statements(sql[explained.end() :] if explained else sql)
        if len(statements) != 1:
            raise InputError(f"one statement is expected, there are {len(statements)}", "query")
        if statements[0].type != duckdb.StatementType.SELECT:
            raise InputError("only a query that reads is allowed; the store is read-only", "query")
        return connection.execute(sql)
    except duckdb.Error as error:
        raise InputError(str(error), "query") from None
