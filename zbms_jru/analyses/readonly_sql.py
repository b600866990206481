"""A user's SQL: the check that it only reads, what it reads, and its errors in plain words.

The connection's lock keeps a query from every file but the store's own, and DuckDB may write to any
file it may read. Only this check keeps those files as they are.
"""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from zbms_codec.errors import InputError
from zbms_jru.analyses.sql_files import parse_tree

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

MEMORY_ADVICE = (
    "ask for fewer rows or columns, choose a vehicle or a period (--engine, --from and --to), or "
    "use fewer --threads. With --memory below what the machine has, DuckDB uses the disk in time"
)
_EXPLAIN = re.compile(r"\s*explain\s+(analy[sz]e\s+)?", re.IGNORECASE)
_DESCRIBES = re.compile(r"\s*(show|describe)\b", re.IGNORECASE)
_CATALOGUES = {"show", "information_schema", "duckdb_tables", "duckdb_views", "duckdb_columns"}
_READING_NODES = {"SELECT_NODE", "SET_OPERATION_NODE", "RECURSIVE_CTE_NODE", "CTE_NODE"}
# Other table functions run SQL given as text, or change the connection.
_READING_FUNCTIONS = {"generate_series", "histogram", "json_each", "json_tree", "range", "unnest"}
_NO_TABLE = re.compile(r"Table with name (.+) does not exist")

Node = dict[str, Any]


@dataclass(frozen=True)
class Query:
    """`tables` are the names that it reads. `local_times` are the result's columns, by name or by
    place, that it converts with AT TIME ZONE.
    """

    tables: frozenset[str]
    only_describes: bool
    lists_tables: bool
    local_times: frozenset[str | int]

    def are_local_times(self, columns: Sequence[str]) -> list[bool]:
        return [
            not self.local_times.isdisjoint((name.lower(), place, place - len(columns)))
            for place, name in enumerate(columns)
        ]


def read_query(sql: str) -> Query:
    """Raises InputError unless `sql` is one statement that only reads."""
    if re.search("[\ud800-\udfff]", sql):
        raise InputError("it holds bytes that are not UTF-8", "query")
    if "\0" in sql:
        raise InputError("it holds a zero byte; save it as UTF-8", "query")
    # EXPLAIN ANALYZE runs its statement, so it is that statement which must only read.
    explained = _EXPLAIN.match(sql)
    statement = sql[explained.end() :] if explained else sql
    # The whole tree is looked at, since a SELECT may hold a COPY in its WITH clause.
    nodes = _nodes(statement)
    kinds = {node["type"] for node in nodes}
    queries = {kind for kind in kinds if kind.endswith("_NODE")}
    if not queries and re.search(r"\bpivot(_wider)?\b", statement, re.IGNORECASE):
        raise InputError("PIVOT needs its values listed: ON column IN ('a', 'b')", "query")
    if not queries or not queries <= _READING_NODES:
        advice = "; use --memory and --threads" if re.match(r"(?i)\s*(set|pragma)\b", sql) else ""
        cause = f"only a query that reads is allowed; the store is read-only{advice}"
        raise InputError(cause, "query")
    functions = {
        str(node["function"].get("function_name")).lower()
        for node in nodes
        if node["type"] == "TABLE_FUNCTION"
    }
    if barred := functions - _READING_FUNCTIONS:
        allowed = ", ".join(sorted(_READING_FUNCTIONS))
        raise InputError(f"the table function {min(barred)} is not one of {allowed}", "query")
    words = frozenset(re.findall(r"\w+", sql.lower()))
    tables = frozenset(n["table_name"].lower() for n in nodes if n["type"] == "BASE_TABLE")
    describes = bool(_DESCRIBES.match(sql))
    return Query(
        # SUMMARIZE and histogram() name a table in other ways.
        words if "SHOW_REF" in kinds or "histogram" in functions else tables,
        describes,
        describes or bool(words & _CATALOGUES),
        _local_times(nodes) if words & {"zone", "timezone"} else frozenset(),
    )


@contextmanager
def readable_errors(place: str) -> Iterator[None]:
    import duckdb

    try:
        yield
    except (duckdb.OutOfMemoryException, MemoryError):
        # DuckDB would advise statements that are refused here.
        raise InputError(f"out of memory; {MEMORY_ADVICE}", place) from None
    except (duckdb.Error, OSError) as error:
        if re.search("Out of Memory|bad_alloc|bad allocation", str(error)):
            raise InputError(f"out of memory; {MEMORY_ADVICE}", place) from None
        # DuckDB would suggest a name from among those defined so far.
        missing = _NO_TABLE.search(str(error))
        cause = f"there is no view {missing[1]}: SHOW TABLES lists them" if missing else str(error)
        raise InputError(cause, place) from None


@cache
def _parser() -> "DuckDBPyConnection":
    import duckdb

    return duckdb.connect(config={"threads": 1, "enable_external_access": False})


def _nodes(statement: str) -> list[Node]:
    """Every part of the statement's parse tree that has a type; the outermost comes last."""
    with readable_errors("query"), _parser().cursor() as parser:
        if (count := len(parser.extract_statements(statement))) != 1:
            raise InputError(f"one statement is expected, there are {count}", "query")
        tree = parse_tree(parser, statement)
    nodes = []

    def note(part: Node) -> Node:
        if isinstance(part.get("type"), str):
            nodes.append(part)
        return part

    try:
        json.loads(tree, object_hook=note)
    except RecursionError:
        raise InputError("it is nested too deeply", "query") from None
    return nodes


def _local_times(nodes: list[Node]) -> frozenset[str | int]:
    """Inner queries come first in `nodes`, so a converted column is known before it is used."""
    names: set[str] = set()
    places: set[int] = set()
    for select in (node for node in nodes if node["type"] == "SELECT_NODE"):
        places.clear()
        after_star = False
        for place, column in enumerate(select["select_list"]):
            after_star |= column["type"] == "STAR"
            if _is_converted(column, names):
                names.update([column["alias"].lower()] if column.get("alias") else [])
                places.add(place - len(select["select_list"]) if after_star else place)
    return frozenset(names | places)


def _is_converted(expression: Node, names: set[str]) -> bool:
    waiting: list[Any] = [expression]
    while waiting:
        part = waiting.pop()
        if isinstance(part, list):
            waiting += part
        elif not isinstance(part, dict):
            continue
        elif part.get("function_name") == "timezone":
            if '"utc"' not in json.dumps((part.get("arguments") or [""])[0]).lower():
                return True
        elif part.get("type") == "COLUMN_REF":
            if part["column_names"][-1].lower() in names:
                return True
        else:
            waiting += part.values()
    return False
