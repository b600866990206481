"""Steps that are written in Python, because each row depends on the rows before it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from zbms_jru.analyses.settings import Settings

if TYPE_CHECKING:
    import pyarrow as pa
    from duckdb import DuckDBPyConnection


@dataclass(frozen=True)
class PythonStep:
    """`run` finds what it `reads` in the connection, and returns a table for each of `makes`.

    It is called at most once in a session, when one of its tables is first needed. `stage` is
    one of `sql_files.STAGES`, and the same rule of reading one way holds.
    """

    stage: str
    makes: tuple[str, ...]
    reads: tuple[str, ...]
    run: Callable[["DuckDBPyConnection", Settings], Mapping[str, "pa.Table"]]


PYTHON_STEPS: tuple[PythonStep, ...] = ()


def python_step(name: str) -> PythonStep | None:
    """The step that makes this table, if there is one."""
    return next((step for step in PYTHON_STEPS if name in step.makes), None)
