"""Opening some parts together in one workspace, and working their cached views out."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from zbms_codec.errors import InputError
from zbms_jru.analyses.parts.vehicle_log import Extent, Span
from zbms_jru.analyses.readonly_sql import readable_errors
from zbms_jru.analyses.selection import Context
from zbms_jru.analyses.settings import Settings
from zbms_jru.analyses.sql_files import sql_files
from zbms_jru.analyses.workspace import Workspace, needs_events_only, open_workspace
from zbms_jru.store.repeats import Repeats

if TYPE_CHECKING:
    import pyarrow as pa

# The name under which the cache keeps only the state that each part hands to the next.
STATES = "_carried_after"

_WAITS_S = (0.05, 0.5, 2, 0)

Engine = int | None
Part = tuple[Engine, int]
Opener = Callable[[list[str], Repeats], Workspace]


class OpenParts(NamedTuple):
    """A workspace whose `_log` holds just some parts. A part without a stretch has no extent."""

    workspace: Workspace
    extents: dict[Part, Extent]


@dataclass(frozen=True)
class Batch:
    """What one process works out at a time. Each span is of another vehicle.

    `states` has what each vehicle's on-board kept from before its span, if that is known.
    """

    store: str
    context: Context
    fingerprint: str
    names: tuple[str, ...]
    spans: tuple[Span, ...]
    states: Mapping[Engine, str | None]

    @property
    def replays_events_only(self) -> bool:
        return all(map(needs_events_only, self.names))


@dataclass(frozen=True)
class Outcome:
    """Each table has the columns `_engine`, `_place` and `_row` after its own.

    `_engine` is -1 for a log that names no vehicle.

    `states` has the state after each part that may have changed it.
    """

    tables: dict[str, "pa.Table"]
    extents: dict[Part, Extent]
    states: dict[Part, str | None]


def open_parts(opener: Opener, spans: Sequence[Span]) -> OpenParts:
    """Open the dumps of these parts, and later ones until their last stretches are whole."""
    # Most stretches that go on in the next dump end there.
    ends = [log.last_needed(log.last_needed(parts[-1])) for log, parts in spans]
    repeats = {name: each for log, _ in spans for name, each in log.repeats.items()}
    while True:
        dumps = {
            each.sha256
            for (log, parts), end in zip(spans, ends, strict=True)
            for each in log.dumps[min(map(log.first_needed, parts)) : end + 1]
        }
        workspace = _with_all(opener, dumps, repeats)
        try:
            extents = _extents(workspace, spans, dumps)
            needed = [
                max(log.last_needed(part, extents.get((log.engine, part))) for part in parts)
                for log, parts in spans
            ]
            if all(last <= end for last, end in zip(needed, ends, strict=True)):
                workspace.keep_stretches("SELECT stretch FROM _wanted_stretches")
                return OpenParts(workspace, extents)
        except BaseException:
            workspace.close()
            raise
        workspace.close()
        ends = [
            end if last <= end else 2 * last - span.parts[-1]
            for span, last, end in zip(spans, needed, ends, strict=True)
        ]


def work_out(batch: Batch, settings: Settings | None = None) -> Outcome:
    """Another process has no `settings`, and reads them from the batch's context."""
    if settings is None:
        settings = Settings(batch.context)
        if settings.fingerprint != batch.fingerprint:
            raise InputError("a worker has another release of zbms, or other settings files")

    def opener(dumps: list[str], repeats: Repeats) -> Workspace:
        return open_workspace(
            batch.store,
            settings,
            batch.context,
            dumps=dumps,
            repeats=repeats,
            replays_events_only=batch.replays_events_only,
        )

    workspace, extents = open_parts(opener, batch.spans)
    try:
        workspace.carry(batch.states)
        workspace.define(batch.names)
        with readable_errors(batch.store):
            tables = {name: _rows(workspace, name) for name in batch.names if name != STATES}
            states = _states(workspace) if STATES in batch.names else {}
        return Outcome(tables, extents, states)
    finally:
        workspace.close()


def _with_all(opener: Opener, dumps: set[str], repeats: Repeats) -> Workspace:
    """A dump that is being replaced is absent for a moment. Its parts must not be kept as empty."""
    for wait_s in _WAITS_S:
        workspace = opener(sorted(dumps), repeats)
        if workspace.connection.execute("SELECT count(*) FROM dumps").fetchall() == [(len(dumps),)]:
            return workspace
        workspace.close()
        time.sleep(wait_s)
    raise InputError("a dump was removed from the store during the query; run it again")


def _extents(workspace: Workspace, spans: Sequence[Span], dumps: set[str]) -> dict[Part, Extent]:
    rows = (
        {"dump": each.sha256, "nid_engine": log.engine, "place": place, "wanted": place in parts}
        for log, parts in spans
        for place, each in enumerate(log.dumps)
        if each.sha256 in dumps
    )
    workspace.fill("_open_dumps", rows)
    workspace.define(["_stretch_parts"])
    workspace.make(
        "_wanted_stretches",
        """CREATE TEMP TABLE _wanted_stretches AS
        FROM _stretch_parts s SEMI JOIN _open_dumps d
        ON d.wanted AND d.place = s.part AND d.nid_engine IS NOT DISTINCT FROM s.nid_engine""",
    )
    found = workspace.connection.execute(
        """SELECT nid_engine, part, max(last_time), greatest(max(last_place) - part, 0)
        FROM _wanted_stretches GROUP BY nid_engine, part"""
    )
    return {(engine, part): Extent(*extent) for engine, part, *extent in found.fetchall()}


def _rows(workspace: Workspace, name: str) -> "pa.Table":
    """The rows of a view, each with its part. Only a public view has an order to keep."""
    row = "row_number() OVER ()" if sql_files()[name].stage == "views" else "0::BIGINT"
    # Stored first, so that DuckDB knows their number. Else it makes a hash table of the whole log.
    numbered = f"SELECT *, {row} AS _row FROM {name}"
    workspace.connection.execute(f"CREATE OR REPLACE TEMP TABLE _numbered AS {numbered}")
    return workspace.connection.sql(
        """SELECT v.* EXCLUDE (_row),
            coalesce(s.nid_engine, -1) AS _engine, s.part AS _place, v._row
        FROM _numbered v
        JOIN (SELECT dump, byte_offset, stretch FROM _log) l USING (dump, byte_offset)
        JOIN _wanted_stretches s ON s.stretch = l.stretch
        ORDER BY _engine, _place, v._row, v.byte_offset"""
    ).to_arrow_table()


def _states(workspace: Workspace) -> dict[Part, str | None]:
    found = workspace.connection.execute(
        f"""SELECT nid_engine, part, last(state ORDER BY stretch)
        FROM _wanted_stretches JOIN (SELECT stretch, state FROM {STATES}) USING (stretch)
        GROUP BY nid_engine, part"""
    )
    return {(engine, part): state for engine, part, state in found.fetchall()}
