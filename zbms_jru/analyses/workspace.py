"""One DuckDB connection in which each step is defined when it is first read."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from zbms_jru.analyses.python_steps import PythonStep, python_step
from zbms_jru.analyses.readonly_sql import readable_errors
from zbms_jru.analyses.settings import TABLES, Settings
from zbms_jru.analyses.sql_files import SqlFile, macros, parse_tree, sql_files, tables_read

if TYPE_CHECKING:
    import pyarrow as pa
    from duckdb import DuckDBPyConnection


class Workspace:
    """`connection` has the store's base views. `place` names the store in errors."""

    def __init__(self, connection: "DuckDBPyConnection", settings: Settings, place: str) -> None:
        self.connection = connection
        self.defined: set[str] = set()
        self._settings, self._place = settings, place
        connection.execute(settings.macros() + macros())

    def define(self, names: Iterable[str]) -> None:
        """Make these steps, and those they read. A name that is not a step is passed over."""
        for name in names:
            if name not in self.defined:
                with readable_errors(f"{self._place}: view {name}"):
                    self._make(name)
                self.defined.add(name)

    def put(self, name: str, table: "pa.Table") -> None:
        """Make a table from Arrow data."""
        self.connection.register("_arrow", _ArrowStream(table))
        self.connection.execute(f"CREATE TEMP TABLE {name} AS FROM _arrow")
        self.connection.unregister("_arrow")
        self.defined.add(name)

    def _make(self, name: str) -> None:
        if name in TABLES:
            self.connection.execute(self._settings.table(name))
        elif name in sql_files():
            self._run_sql(sql_files()[name])
        elif step := python_step(name):
            self._run_python(step)
        if name == "_log":
            self.connection.execute(
                "DELETE FROM _log "
                "WHERE stretch NOT IN (SELECT DISTINCT stretch FROM _log WHERE in_period(time))"
            )

    def _run_sql(self, file: SqlFile) -> None:
        import duckdb

        self.define(file.reads)
        try:
            self.connection.execute(file.statement)
        except duckdb.CatalogException:
            # The file's list of inputs may be out of date.
            self.define(sorted(tables_read(parse_tree(self.connection, file.text))))
            self.connection.execute(file.statement)

    def _run_python(self, step: PythonStep) -> None:
        self.define(step.reads)
        for name, table in step.run(self.connection, self._settings).items():
            self.put(name, table)


class _ArrowStream:
    """Hides the type of an Arrow table, for which DuckDB would import pandas."""

    def __init__(self, table: "pa.Table") -> None:
        self._table = table

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any:
        return self._table.__arrow_c_stream__(requested_schema)
