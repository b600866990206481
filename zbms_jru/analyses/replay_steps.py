"""The replay as steps among the SQL: what each one reads from DuckDB, and the tables it gives."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary, proxy

from zbms_jru.analyses.settings import Settings

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

    from zbms_jru.replay.display import Display
    from zbms_jru.replay.log import Columns

Tables = Mapping[str, Any]

STATE_MACHINE_READS = (
    *("_carried", "_command_context", "_replay_passages"),
    *("_replay_fields", "_replay_log", "_replayed_cycles"),
)
# Names are passed as numbers: a Python string for each variable would cost more than all the rest.
_FIELDS = "SELECT * REPLACE ((hash(variable) >> 2)::BIGINT AS variable) FROM _replay_fields"
_NAMES = """
    SELECT (hash(name) >> 2)::BIGINT AS variable, name
    FROM (SELECT DISTINCT variable AS name FROM _replay_fields)
"""
_PASSAGES = "SELECT * EXCLUDE (passage) FROM _replay_passages ORDER BY last_seq, passage"
_COMMANDS = """
    SELECT record_seq, held_seq, end_seq IS NOT NULL, brake
    FROM _command_context ORDER BY record_seq
"""
_MONITORING = """
    SELECT record_seq, coalesce(monitoring, '') AS monitoring, coalesce(status, '') AS status,
        coalesce(log_gap_count, -1) AS log_gap_count,
        or_nan(COLUMNS('^(permitted|intervention|target|release)_kmh$|^target_m$')) AS '\\0'
    FROM _monitoring JOIN _replayed_cycles USING (standby_cycle)
    WHERE clock_s <= until_s ORDER BY record_seq
"""
_CAUSES = """
    SELECT coalesce(any_value(e.cause), 'unknown') AS cause
    FROM _command_context b LEFT JOIN _evidence e ON e.command_seq = b.record_seq AND e.main
    GROUP BY b.record_seq ORDER BY b.record_seq
"""


class _Run:
    """The state machine's one run over a connection's log, which all the steps share."""

    def __init__(self, connection: "DuckDBPyConnection", settings: Settings) -> None:
        from zbms_jru.replay.log import Log
        from zbms_jru.replay.tables import Replay

        self._connection = proxy(connection)
        queries = "FROM _replay_log", _FIELDS, _NAMES, _PASSAGES, _COMMANDS
        carried = connection.execute("SELECT nid_engine, state FROM _carried").fetchall()
        self.replay = Replay(
            Log(*map(self.columns, queries)),
            dict(carried),
            settings.supplied,
            is_zbms=settings.profile.operating.window == "zbms",
        )

    def columns(self, query: str) -> "Columns":
        found: Columns = self._connection.execute(query).fetchnumpy()
        return found

    @cached_property
    def display(self) -> "Display":
        from zbms_jru.replay.display import Display

        return Display(self.replay.log, self.columns(_MONITORING))

    @cached_property
    def demands(self) -> "Columns":
        return self.columns("FROM _brake_demands")


_runs: "WeakKeyDictionary[DuckDBPyConnection, _Run]" = WeakKeyDictionary()


def _run(connection: "DuckDBPyConnection", settings: Settings) -> _Run:
    if connection not in _runs:
        _runs[connection] = _Run(connection, settings)
    return _runs[connection]


def carried_after(connection: "DuckDBPyConnection", settings: Settings) -> Tables:
    return {"_carried_after": _run(connection, settings).replay.carried_after()}


def linking_deletions(connection: "DuckDBPyConnection", settings: Settings) -> Tables:
    return {"_linking_deletions": _run(connection, settings).replay.linking_deletions()}


def events(connection: "DuckDBPyConnection", settings: Settings) -> Tables:
    return {"_replayed_events": _run(connection, settings).replay.events()}


def records(connection: "DuckDBPyConnection", settings: Settings) -> Tables:
    run = _run(connection, settings)
    return {"_replayed_records": run.replay.records(run.display)}


def ceilings(connection: "DuckDBPyConnection", settings: Settings) -> Tables:
    run = _run(connection, settings)
    return {
        "_replayed_ceilings": run.replay.ceilings(run.display),
        "_national_speeds": run.replay.national_speeds(),
    }


def trips(connection: "DuckDBPyConnection", settings: Settings) -> Tables:
    run = _run(connection, settings)
    return {"_replayed_trips": run.replay.trips(run.display)}


def commands(connection: "DuckDBPyConnection", settings: Settings) -> Tables:
    run = _run(connection, settings)
    causes = run.columns(_CAUSES)["cause"].tolist()
    return {"_replayed_commands": run.replay.commands(run.display, run.demands, causes)}


def onboard_faults(connection: "DuckDBPyConnection", settings: Settings) -> Tables:
    run = _run(connection, settings)
    return {"_onboard_faults": run.replay.onboard_faults(run.display, run.demands)}
