"""One DuckDB connection in which each step is defined when it is first read."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from zbms_codec.errors import InputError
from zbms_jru.analyses.python_steps import PythonStep, python_step
from zbms_jru.analyses.readonly_sql import readable_errors
from zbms_jru.analyses.selection import Context
from zbms_jru.analyses.settings import TABLES, Row, Settings, constants, table_of_rows
from zbms_jru.analyses.sql_files import SqlFile, macros, parse_tree, sql_files, tables_read
from zbms_jru.store import Catalogue, connect
from zbms_jru.store.repeats import Repeats

if TYPE_CHECKING:
    import pyarrow as pa
    from duckdb import DuckDBPyConnection

# The steps that need the replay at every record, not only at brakes, trips and faults.
_REPLAYED_THROUGHOUT = (
    *("_replayed_records", "_replayed_events", "_replayed_ceilings"),
    *("_national_speeds", "_onboard_faults"),
)


class Workspace:
    """`connection` has the store's base views. `place` names the store in errors.

    `given` has a SELECT for each step whose rows are not to be worked out here. `narrowed` may
    wrap the SELECT of any file, to leave rows out.
    """

    def __init__(self, connection: "DuckDBPyConnection", settings: Settings, place: str) -> None:
        self.connection = connection
        self.defined: set[str] = set()
        self.given: dict[str, str] = {}
        self.narrowed: Callable[[SqlFile, str], str] = lambda _, select: select
        self._settings, self._place = settings, place
        connection.execute(settings.macros() + macros())

    def close(self) -> None:
        self.connection.close()

    def define(self, names: Iterable[str]) -> None:
        """Make these steps, and those they read. A name that is not a step is passed over."""
        for name in names:
            if name in self.defined:
                continue
            with readable_errors(f"{self._place}: view {name}"):
                if name in TABLES:
                    self.connection.execute(self._settings.table(name))
                elif name in self.given:
                    self._create(sql_files()[name], "view", self.given[name])
                elif name in sql_files():
                    self._run_sql(sql_files()[name])
                elif step := python_step(name):
                    self._run_python(step)
            self.defined.add(name)

    def make(self, name: str, statement: str) -> None:
        """Run the statement that makes a table which has no file."""
        with readable_errors(f"{self._place}: view {name}"):
            self.connection.execute(statement)
        self.defined.add(name)

    def fill(self, name: str, rows: Iterable[Row]) -> None:
        """Make one of the settings' tables from these rows."""
        self.make(name, table_of_rows(name, TABLES[name][0], rows))

    def carry(self, states: Mapping[int | None, str | None]) -> None:
        """Say what each vehicle's on-board kept from before its first record in `_log`."""
        rows = ({"nid_engine": engine, "state": state} for engine, state in states.items() if state)
        self.fill("_carried", rows)

    def keep_stretches(self, select: str) -> None:
        """Delete the other stretches from `_log`. No step that reads it may be defined yet."""
        with readable_errors(self._place):
            self.connection.execute(f"DELETE FROM _ordered_records WHERE stretch NOT IN ({select})")

    def _run_sql(self, file: SqlFile) -> None:
        import duckdb

        self.define(file.reads)
        try:
            self._create(file, file.made_as, file.text)
        except duckdb.CatalogException:
            read = sorted(tables_read(parse_tree(self.connection, file.text)))
            if read != list(file.reads):
                raise InputError(
                    f"its header must say: Reads: {', '.join(read)}", file.name
                ) from None
            raise

    def _create(self, file: SqlFile, made_as: str, select: str) -> None:
        select = self.narrowed(file, select)
        self.connection.execute(f"CREATE TEMP {made_as} {file.name} AS\n{select}")

    def _run_python(self, step: PythonStep) -> None:
        self.define(step.reads)
        for name, rows in step.run(self.connection, self._settings).items():
            statement = f"CREATE OR REPLACE TEMP TABLE {name} AS"
            for table in rows if isinstance(rows, Iterator) else [rows]:
                self.connection.register("_arrow", _ArrowStream(table))
                self.connection.execute(f"{statement} FROM _arrow")
                self.connection.unregister("_arrow")
                statement = f"INSERT INTO {name}"
                del table  # before the next is made
            self.defined.add(name)


def open_workspace(
    store: str | Catalogue,
    settings: Settings,
    context: Context,
    *,
    dumps: Iterable[str] | None,
    repeats: Repeats | None = None,
    engine: int | None = None,
    period: tuple[datetime | None, datetime | None] = (None, None),
    folders: Sequence[Path] = (),
    replays_events_only: bool = False,
) -> Workspace:
    """A workspace over these dumps, or over all. Of other files it can read only `folders`.

    With `replays_events_only`, the replay is right only where replayed_cycles.sql says.
    """
    memory, threads = context.get("memory"), context.get("threads")
    connection = connect(
        store,
        engine=engine,
        dumps=dumps,
        repeats=repeats,
        locked=True,
        memory=memory,
        threads=threads,
        folders=folders,
    )
    values = {"period_start": period[0], "period_end": period[1]}
    connection.execute(constants(values | {"replays_events_only": replays_events_only}))
    return Workspace(connection, settings, store if isinstance(store, str) else store.folder.place)


@cache
def inputs(name: str, *, up_to_cached: bool = False) -> frozenset[str]:
    """The name, and all that it reads directly or through other steps.

    With `up_to_cached`, what the cached steps among them read is left out.
    """
    file = sql_files().get(name)
    step = file or python_step(name)
    if step is None or (up_to_cached and file and file.cached):
        return frozenset([name])
    return frozenset([name]).union(*(inputs(r, up_to_cached=up_to_cached) for r in step.reads))


def needs_events_only(name: str) -> bool:
    """Whether a step is right if the replay covers only brakes, trips and unrecorded faults."""
    return inputs(name).isdisjoint(_REPLAYED_THROUGHOUT)


class _ArrowStream:
    """Hides the type of an Arrow table, for which DuckDB would import pandas."""

    def __init__(self, table: "pa.Table") -> None:
        self._table = table

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any:
        return self._table.__arrow_c_stream__(requested_schema)
