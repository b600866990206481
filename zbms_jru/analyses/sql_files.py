"""The .sql files: one SELECT each, in stages that are read one way.

A file in `views/` makes the public view of its name. Any other makes a step, named with a leading
underscore, which is no part of the contract. Each file opens with what one row is, and then:

    -- Key: the columns that tell its rows apart
    -- Reads: the tables and views that it reads
    -- Made as: view, or table if several others read it, so that it is worked out once

`Made as` may end in `, cached`. The rows of a large selection are then worked out in parts and kept
(see `parts`). Each row must have `dump` and `byte_offset`, rest on that record's stretch alone, and
not depend on the period.

The inputs of a statement are those in DuckDB's parse tree. `Reads` repeats them, because parsing
every file twice would slow the start of each query. A test holds the two equal.
"""

import json
from dataclasses import dataclass
from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from zbms_jru.store.queries import literal

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

FOLDER = Path(__file__).parent / "sql"
# A file reads only from its own stage and from those before it.
STAGES = (
    "staging",
    "intermediate/onboard",
    "intermediate/track",
    "intermediate/linking",
    "intermediate/replay",
    "intermediate/faults",
    "intermediate/brakes",
    "intermediate/timeline",
    "intermediate/fleet",
    "intermediate/remarks",
    "views",
    "reports",
)


@dataclass(frozen=True)
class SqlFile:
    name: str
    stage: str
    text: str
    key: tuple[str, ...]
    reads: tuple[str, ...]
    made_as: str
    cached: bool


@cache
def sql_files() -> dict[str, SqlFile]:
    """Every file, by the name of what it makes."""
    found = (_read(path, stage) for stage in STAGES for path in (FOLDER / stage).glob("*.sql"))
    return {each.name: each for each in found}


def views() -> list[str]:
    """The names of the public views."""
    return sorted(name for name, each in sql_files().items() if each.stage == "views")


@cache
def macros() -> str:
    paths = sorted((FOLDER / "macros").glob("*.sql"))
    return "".join(path.read_text(encoding="utf-8") for path in paths)


def parse_tree(connection: "DuckDBPyConnection", sql: str) -> str:
    """DuckDB's parse tree of a SELECT, as JSON. For other statements it holds only an error."""
    ((tree,),) = connection.execute(f"SELECT json_serialize_sql({literal(sql)})").fetchall()
    return str(tree)


def tables_read(tree: str) -> set[str]:
    """The tables and views in a parse tree, without the statement's own WITH clauses."""
    tables: set[str] = set()
    own: set[str] = set()

    def note(part: dict[str, Any]) -> dict[str, Any]:
        if part.get("type") == "BASE_TABLE":
            tables.add(part["table_name"].lower())
        own.update(entry["key"].lower() for entry in part.get("cte_map", {}).get("map", ()))
        return part

    json.loads(tree, object_hook=note)
    return tables - own


def _read(path: Path, stage: str) -> SqlFile:
    text = path.read_text(encoding="utf-8")
    header = "".join(takewhile(lambda line: line.startswith("--"), text.splitlines(keepends=True)))
    fields = header.rpartition("-- Key:")[2].replace("--", "").replace(",", " ")
    key, _, rest = fields.partition("Reads:")
    reads, _, made_as = rest.partition("Made as:")
    name = path.stem if stage == "views" else f"_{path.stem}"
    kind, *more = made_as.split() or ["view"]
    return SqlFile(name, stage, text, (*key.split(),), (*reads.split(),), kind, "cached" in more)
