"""The analyses of one selection from a store, and the queries that read them."""

import warnings
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, Self, Unpack

from zbms_codec.errors import InputError
from zbms_jru.analyses import trains
from zbms_jru.analyses.parts.selected import CacheFolders, SelectedParts
from zbms_jru.analyses.parts.vehicle_log import vehicle_logs, window
from zbms_jru.analyses.readonly_sql import read_query, readable_errors
from zbms_jru.analyses.results import zoned
from zbms_jru.analyses.selection import Selection, checked, period, zone_name
from zbms_jru.analyses.settings import Settings
from zbms_jru.analyses.sql_files import sql_files, views
from zbms_jru.analyses.workspace import Workspace, inputs, needs_events_only, open_workspace
from zbms_jru.store import Catalogue
from zbms_jru.store.repeats import Repeats

if TYPE_CHECKING:
    import pyarrow as pa

BASE_VIEWS = frozenset(
    ("dumps", "records", "fields", "gaps", "codes", "conflicts", "exports", "source_texts")
)
OF_LINKING = (
    *("linking", "odometry", "odometry_trend"),
    *("odometry_acceptance", "odometry_residues", "odometry_links"),
    *("balise_health", "balise_trend", "balise_weeks"),
)


class Session:
    """The analyses of one selection. Reading several views shares the steps they have in common.

    A query runs in one of two workspaces. If the selection is large and the query needs only
    cached views, no dump is opened. Otherwise all dumps of the selection are opened together.
    """

    def __init__(self, directory: str | PathLike[str], **selection: Unpack[Selection]) -> None:
        self._selection = selection = checked(selection)
        self._period = period(selection)
        self._zone = zone_name(selection.get("tz"))
        self.settings = Settings(selection)
        self._catalogue = Catalogue(directory)
        self._folders = CacheFolders(self._catalogue, selection)
        self._with_dumps: Workspace | None = None
        self._without_dumps: Workspace | None = None
        self._stack = ExitStack()
        self._stack.callback(self._folders.close)
        self._events_only = self.used_cache = False
        self.train_runs = self._find_train(directory)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def view(self, name: str) -> "pa.Table":
        """The rows of the period, by their `time` or else their `start`, in the view's order."""
        site = self.settings.site
        if name in OF_LINKING and site and not site.links:
            cause = "the site list gives no linking: it needs the column link_to"
            raise InputError(cause, str(self._selection.get("site")))
        workspace = self._workspace([name])
        dated = trains.time_column(workspace.connection.table(name).columns)
        query = f"FROM {name}" + (f" WHERE in_period({dated})" if dated else "")
        return zoned(_fetch(workspace, query), self._zone)

    def only_view(self, name: str) -> "pa.Table":
        """As `view`, for a session that reads nothing else but the view's caveats. That lets the
        replay leave out what the view does not need.
        """
        self._events_only = needs_events_only(name)
        return self.view(name)

    def sql(self, query: str) -> "pa.Table":
        """One read-only statement. The views hold the period and some of the log around it."""
        read = read_query(query)
        names = frozenset() if read.only_describes else read.tables
        if read.lists_tables and not self._parts.are_cached:
            names |= {"dumps"}  # the catalogue of an empty workspace has stand-ins too
        workspace = self._workspace(names)
        if read.lists_tables:
            self._outline(workspace)
        with self._base_views_of_train(workspace, read.tables):
            table = _fetch(workspace, query)
        return zoned(table, self._zone, read.are_local_times(table.column_names))

    def rows(self, query: str, names: Collection[str]) -> list[tuple[Any, ...]]:
        """The rows of one of our own queries, which reads the steps of these names."""
        with readable_errors(self._catalogue.folder.place):
            return self._workspace(names).connection.execute(query).fetchall()

    def update_cache(self) -> None:
        """Work out every cached view for the parts that the cache lacks."""
        if self._parts.are_cached:
            self._parts.selects([name for name, file in sql_files().items() if file.cached])

    @property
    def has_period(self) -> bool:
        return any(self._period)

    @property
    def opened_dumps(self) -> bool:
        return self._with_dumps is not None

    @property
    def warnings(self) -> list[str]:
        """What the results so far lack because of the store itself."""
        missing = self._catalogue.missing(self._selection.get("engine"), *self._period)
        own = self._parts.warnings if "_parts" in vars(self) else []
        return list(dict.fromkeys(missing + own))

    @property
    def not_verified(self) -> list[str]:
        """What the profile rests on that could not be checked against its source."""
        return list(self.settings.profile.operating.not_verified)

    def _find_train(self, directory: str | PathLike[str]) -> list[trains.TrainRun] | None:
        if (number := self._selection.get("train")) is None:
            return None
        with Session(directory, **self._selection | {"train": None}) as whole:
            rows = whole.rows(trains.runs_query(str(number)), ["train_runs"])
        return [trains.TrainRun(*row) for row in rows]

    @cached_property
    def _parts(self) -> SelectedParts:
        if self.train_runs is None:
            logs = vehicle_logs(self._catalogue, self._selection.get("engine"))
            found = [window(log, *self._period) for log in logs]
        else:
            periods = trains.periods(self.train_runs)
            engines = [None] if None in periods else list(periods)
            logs = [log for each in engines for log in vehicle_logs(self._catalogue, each)]
            found = [window(log, *periods[log.engine]) for log in logs if log.engine in periods]
        windows = [each for each in found if each]
        root = self._catalogue.folder.root
        return SelectedParts(root, windows, self.settings, self._selection, self._folders)

    def _workspace(self, names: Collection[str]) -> Workspace:
        """The workspace in which these steps are defined."""
        cached = self._to_read_from_cache(names)
        needed = _inputs(names, up_to_cached=bool(cached))
        if needed & BASE_VIEWS:
            workspace = self._with_dumps = self._with_dumps or self._open_dumps()
        else:
            workspace = self._without_dumps = self._without_dumps or self._open([])
        if lacking := [name for name in cached if name not in workspace.given]:
            remarks = (each for name in names for each in remarks_on(name))
            workspace.given |= self._parts.selects(list(dict.fromkeys([*lacking, *remarks])))
            self.used_cache = True
        if "_carried" in needed - workspace.defined and self._is_narrowed:
            workspace.carry(self._parts.states())
        workspace.define(sorted(names))
        return workspace

    def _to_read_from_cache(self, names: Collection[str]) -> list[str]:
        """None are if the whole log must be put in order anyway."""
        needed, files = _inputs(names, up_to_cached=True), sql_files()
        cached = sorted(name for name in needed if name in files and files[name].cached)
        has_log = "_log" in needed or (self._with_dumps and "_log" in self._with_dumps.defined)
        return cached if cached and not has_log and self._parts.are_cached else []

    @property
    def _is_narrowed(self) -> bool:
        """Whether only some parts of a vehicle's log are wanted."""
        return self.has_period or self.train_runs is not None

    def _open_dumps(self) -> Workspace:
        if not self._is_narrowed:
            return self._open(None)
        workspace = self._parts.open(self._open)
        if self._period[1]:
            workspace.keep_stretches(
                """SELECT stretch FROM _wanted_stretches QUALIFY stretch <= max(
                    CASE WHEN first_time < period_end() THEN stretch END
                ) OVER (PARTITION BY nid_engine)"""
            )
        return workspace

    def _open(self, dumps: list[str] | None, repeats: Repeats | None = None) -> Workspace:
        workspace = open_workspace(
            self._catalogue,
            self.settings,
            self._selection,
            dumps=dumps,
            repeats=repeats,
            engine=self._selection.get("engine"),
            period=self._period,
            folders=self._folders.readable,
            replays_events_only=self._events_only,
        )
        self._stack.callback(workspace.close)
        if self.train_runs is not None:
            number = str(self._selection["train"])
            workspace.narrowed = trains.TrainFilter(workspace.connection, number, self.train_runs)
        return workspace

    @contextmanager
    def _base_views_of_train(self, workspace: Workspace, names: Collection[str]) -> Iterator[None]:
        """For one query only, since the steps must read the whole log."""
        hidden = [] if self.train_runs is None else sorted(trains.BASE_FILTERS.keys() & set(names))
        for name in hidden:
            select = f"FROM memory.main.{name} {trains.BASE_FILTERS[name]}"
            workspace.connection.execute(f"CREATE TEMP VIEW {name} AS {select}")
        try:
            yield
        finally:
            for name in hidden:
                workspace.connection.execute(f"DROP VIEW temp.main.{name}")

    def _outline(self, workspace: Workspace) -> None:
        """Give the views not yet defined their columns and no rows, at no cost on a large store."""
        empty = self._open([])
        for name in sorted(set(views()) - workspace.defined):
            empty.define([name])
            described = empty.connection.sql(f"DESCRIBE {name}").fetchall()
            columns = ", ".join(f'"{column}" {kind}' for column, kind, *_ in described)
            # The real one is temporary, and so hides this one.
            workspace.connection.execute(
                f"CREATE TABLE IF NOT EXISTS memory.main.{name} ({columns})"
            )
        empty.close()


def remarks_on(view: str) -> list[str]:
    """The steps from which the caveats of a view are made. They are cached together with it."""
    own = ["_linking_remarks"] * (view in OF_LINKING) + ["_brake_remarks"] * (view == "brakes")
    return ["_log_remarks", *own]


def update_cache(directory: str | PathLike[str], **selection: Unpack[Selection]) -> list[str]:
    """Bring a store's cache of analyses up to date, so that the next queries are fast.

    Args:
        directory: The store's folder.
        **selection: As for the methods of `Store`. The cache serves the queries that have the same
            `profile`, `site`, `national_values` and `train_data`. `threads`, `scheduler` and
            `progress` say how the work is done.

    Returns:
        Warnings, such as that the cache cannot be written.

    Raises:
        InputError: `directory` is no store, or a dump in it cannot be read.
    """
    selection["cache"] = selection.get("cache") or True
    with Session(directory, **selection) as session:
        session.update_cache()
        return session.warnings


def _fetch(workspace: Workspace, query: str) -> "pa.Table":
    with readable_errors("query"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Arrow output")
        return workspace.connection.execute(query).to_arrow_table()


def _inputs(names: Collection[str], *, up_to_cached: bool) -> frozenset[str]:
    return frozenset().union(*(inputs(name, up_to_cached=up_to_cached) for name in names))
