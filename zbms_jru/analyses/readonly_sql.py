"""Running a user's SQL, which may only read.

The connection's lock keeps a query from every file but the store's own, and DuckDB may write to any
file it may read. Only this check keeps those files as they are.
"""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from zbms_codec.errors import InputError

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_EXPLAIN = re.compile(r"\s*explain\s+(analy[sz]e\s+)?", re.IGNORECASE)
_READING_NODES = {"SELECT_NODE", "SET_OPERATION_NODE", "RECURSIVE_CTE_NODE", "CTE_NODE"}
# Other table functions run SQL given as text, or change the connection.
_READING_FUNCTIONS = {"generate_series", "histogram", "json_each", "json_tree", "range", "unnest"}
_NO_TABLE = re.compile(r"Table with name (.+) does not exist")


def select(connection: "DuckDBPyConnection", sql: str) -> "DuckDBPyConnection":
    """Run one statement that only reads; fetch the result from the connection."""
    # EXPLAIN ANALYZE runs its statement, so it is that statement which must only read.
    explained = _EXPLAIN.match(sql)
    statement = sql[explained.end() :] if explained else sql
    if (count := len(connection.extract_statements(statement))) != 1:
        raise InputError(f"one statement is expected, there are {count}", "query")
    # The whole tree is looked at, since a SELECT may hold a COPY in its WITH clause.
    ((tree,),) = connection.execute("SELECT json_serialize_sql(?)", [statement]).fetchall()
    nodes, functions = _contents(tree)
    if not nodes and re.search(r"\bpivot(_wider)?\b", statement, re.IGNORECASE):
        raise InputError("PIVOT needs its values listed: ON column IN ('a', 'b')", "query")
    if not nodes or not nodes <= _READING_NODES:
        raise InputError("only a query that reads is allowed; the store is read-only", "query")
    if barred := functions - _READING_FUNCTIONS:
        allowed = ", ".join(sorted(_READING_FUNCTIONS))
        raise InputError(f"the table function {min(barred)} is not one of {allowed}", "query")
    return connection.execute(sql)


def _contents(tree: str) -> tuple[set[str], set[str]]:
    """The kinds of query node in a serialised statement, and its table functions."""
    nodes, functions = set(), set()

    def note(part: dict[str, Any]) -> dict[str, Any]:
        kind = part.get("type")
        if kind == "TABLE_FUNCTION":
            functions.add(str(part["function"].get("function_name")).lower())
        elif isinstance(kind, str) and kind.endswith("_NODE"):
            nodes.add(kind)
        return part

    try:
        json.loads(tree, object_hook=note)
    except RecursionError:
        raise InputError("it is nested too deeply", "query") from None
    return nodes, functions


@contextmanager
def readable_errors(place: str) -> Iterator[None]:
    import duckdb

    try:
        yield
    except duckdb.Error as error:
        # DuckDB would suggest a name from among those defined so far.
        missing = _NO_TABLE.search(str(error))
        cause = f"there is no view {missing[1]}: SHOW TABLES lists them" if missing else str(error)
        raise InputError(cause, place) from None
