"""Steps that are written in Python, because each row depends on the rows before it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from zbms_jru.analyses import replay_steps
from zbms_jru.analyses.settings import Settings
from zbms_jru.analyses.site_places import site_places

if TYPE_CHECKING:
    import pyarrow as pa
    from duckdb import DuckDBPyConnection

Tables = Mapping[str, "pa.Table | Iterator[pa.Table]"]  # each whole, or in pieces


@dataclass(frozen=True)
class PythonStep:
    """`run` finds what it `reads` in the connection, and returns a table for each of `makes`.

    It is called at most once in a session, when one of its tables is first needed. `stage` is
    one of `sql_files.STAGES`, and the same rule of reading one way holds.
    """

    stage: str
    makes: tuple[str, ...]
    reads: tuple[str, ...]
    run: Callable[["DuckDBPyConnection", Settings], Tables]


def _ordered_log(connection: "DuckDBPyConnection", _: Settings) -> Tables:
    from zbms_jru.analyses.log.pieces import log_pieces

    return {"_ordered_records": log_pieces(connection)}


_REPLAY, _BRAKES = "intermediate/replay", "intermediate/brakes"
_MACHINE = replay_steps.STATE_MACHINE_READS
_SHOWN = (*_MACHINE, "_monitoring")

PYTHON_STEPS: tuple[PythonStep, ...] = (
    PythonStep("staging", ("_ordered_records",), ("_dump_traits", "_headers"), _ordered_log),
    PythonStep("intermediate/track", ("_site_places",), ("_lrbg_periods",), site_places),
    PythonStep(_REPLAY, ("_carried_after",), _MACHINE, replay_steps.carried_after),
    PythonStep(_REPLAY, ("_linking_deletions",), _MACHINE, replay_steps.linking_deletions),
    PythonStep(_REPLAY, ("_replayed_events",), _MACHINE, replay_steps.events),
    PythonStep(_REPLAY, ("_replayed_records",), _SHOWN, replay_steps.records),
    PythonStep(_REPLAY, ("_replayed_ceilings", "_national_speeds"), _SHOWN, replay_steps.ceilings),
    PythonStep(_REPLAY, ("_replayed_trips",), _SHOWN, replay_steps.trips),
    PythonStep(
        _BRAKES,
        ("_replayed_commands",),
        (*_SHOWN, "_brake_demands", "_evidence"),
        replay_steps.commands,
    ),
    PythonStep(
        _BRAKES, ("_onboard_faults",), (*_SHOWN, "_brake_demands"), replay_steps.onboard_faults
    ),
)


def python_step(name: str) -> PythonStep | None:
    """The step that makes this table, if there is one."""
    return next((step for step in PYTHON_STEPS if name in step.makes), None)
