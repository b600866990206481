"""One in-memory DuckDB over a store, in which each analysis is defined when it is first read."""

import operator
import re
import warnings
from copy import copy
from datetime import datetime, timedelta
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Self, Unpack

from zbms_codec.errors import InputError
from zbms_jru.analyses.readonly_sql import readable_errors, select
from zbms_jru.analyses.results import zoned
from zbms_jru.analyses.selection import Selection, period, time_zone
from zbms_jru.analyses.settings import Settings, constants
from zbms_jru.analyses.sql_files import views
from zbms_jru.analyses.terms import thresholds
from zbms_jru.analyses.workspace import Workspace
from zbms_jru.store import catalogue, connect

if TYPE_CHECKING:
    import pyarrow as pa

OF_LINKING = ("linking", "odometry", "odometry_trend", "balise_health")
FIRST_REACH = timedelta(hours=6)
_CATALOGUES = {"show", "information_schema", "duckdb_tables", "duckdb_views", "duckdb_columns"}
_DESCRIBES = re.compile(r"\s*(show|describe)\b", re.IGNORECASE)


class Session:
    """The analyses of one selection. Reading several views shares the steps they have in common."""

    def __init__(self, directory: str | PathLike[str], **selection: Unpack[Selection]) -> None:
        if unknown := selection.keys() - Selection.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        self._directory = Path(directory)
        self._site_name = str(selection.get("site"))
        engine = selection.get("engine")
        self._engine = None if engine is None else operator.index(engine)
        self._zone = time_zone(selection.get("tz"))
        self._start, self._end = period(selection)
        self._settings = Settings(selection)
        if self._start or self._end:
            self._open_period()
        else:
            self._open(None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._connection.close()

    def view(self, name: str) -> "pa.Table":
        """The rows of the period, by their `time` or else their `start`, in the view's order."""
        site = self._settings.site
        if name in OF_LINKING and site and not site.links:
            cause = "the site list gives no linking: it needs the column link_to"
            raise InputError(cause, self._site_name)
        self._workspace.define([name])
        columns = self._connection.table(name).columns
        dated = next((column for column in ("time", "start") if column in columns), None)
        return self.sql(f"FROM {name}" + (f" WHERE in_period({dated})" if dated else ""))

    def sql(self, query: str) -> "pa.Table":
        """One read-only statement. The views hold the period and some of the log around it."""
        if re.search("[\ud800-\udfff]", query):
            raise InputError("it holds bytes that are not UTF-8", "query")
        words = set(re.findall(r"\w+", query.lower()))
        describes = _DESCRIBES.match(query)
        if not describes:
            self._workspace.define(sorted(words))
        if describes or words & _CATALOGUES:
            self._outline()
        with readable_errors("query"), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Arrow output")
            return zoned(select(self._connection, query).to_arrow_table(), str(self._zone))

    @property
    def not_verified(self) -> list[str]:
        """What the profile rests on that could not be checked against its source."""
        return list(self._settings.profile.operating.not_verified)

    def _open(self, dumps: list[str] | None) -> None:
        self._connection = connect(self._directory, engine=self._engine, dumps=dumps, locked=True)
        self._connection.execute(constants({"period_start": self._start, "period_end": self._end}))
        self._workspace = Workspace(self._connection, self._settings, str(self._directory))

    def _open_period(self) -> None:
        """Open the dumps near the period, and more until they hold its stretches whole."""
        spans = [
            (each.sha256, each.earliest or datetime.min, each.latest or datetime.max)
            for each in catalogue(self._directory)
            if self._engine in (None, each.nid_engine)
        ]

        def near(start: datetime | None, end: datetime | None, reach: timedelta) -> set[str]:
            return {
                dump
                for dump, earliest, latest in spans
                if (not start or latest >= start - reach) and (not end or earliest <= end + reach)
            }

        silence = timedelta(seconds=thresholds()["break_s"])
        reach = FIRST_REACH
        while True:
            dumps = near(self._start, self._end, reach)
            self._open(sorted(dumps))
            self._workspace.define(["_log"])
            ((first, last),) = self._connection.sql(
                "SELECT min(time), max(time) FROM _log"
            ).fetchall()
            if first is None or near(first, last, silence) <= dumps:
                return
            self._connection.close()
            reach *= 8

    def _outline(self) -> None:
        """Give the views not yet defined their columns and no rows, at no cost on a large store."""
        with copy(self) as empty:
            empty._open([])
            for name in sorted(set(views()) - self._workspace.defined):
                empty._workspace.define([name])
                described = empty._connection.sql(f"DESCRIBE {name}").fetchall()
                columns = ", ".join(f'"{column}" {kind}' for column, kind, *_ in described)
                # The real one is temporary, and so hides this one.
                self._connection.execute(
                    f"CREATE TABLE IF NOT EXISTS memory.main.{name} ({columns})"
                )
