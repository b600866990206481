"""SQL text: the .sql files of the base views, and paths as literals."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from string import Template

_VIEWS = Path(__file__).parent / "views"


def view_text(name: str, **parts: str) -> str:
    return Template((_VIEWS / f"{name}.sql").read_text(encoding="utf-8")).substitute(parts)


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def text_list(texts: Iterable[str]) -> str:
    """One string that is split: DuckDB parses a list of thousands of literals slowly."""
    return f"string_split({literal(chr(31).join(texts))}, chr(31))"


def as_pattern(path: str) -> str:
    """DuckDB takes every path for a glob pattern, and for a plain name if that matches nothing.

    No pattern can match a backslash within a name, or the prefix of a long path on Windows.
    """
    if path.startswith("\\\\?\\") or (os.sep == "/" and "\\" in path):
        return path
    return re.sub(r"[*?\[]", r"[\g<0>]", path)


def parquet_files(paths: Iterable[str]) -> str:
    return f"read_parquet({text_list(map(as_pattern, paths))}, hive_partitioning = false)"
