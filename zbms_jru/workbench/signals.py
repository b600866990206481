"""The lines and the states of a run, with a value for each record."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from zbms_jru.reporting.rows import Row
from zbms_jru.reporting.trace import Floats, Mask, Trace

States = NDArray[Any]  # a text for each record; empty where nothing is to be drawn

# The lane of each variable that states an input or a command, by the topic of its record.
_LANES = {
    ("service_brake", "M_BRAKE_COMMAND_STATE"): "service_brake",
    ("emergency_brake", "M_BRAKE_COMMAND_STATE"): "emergency_brake",
    ("traction_cut_off", "M_TCO_COMMAND_STATE"): "traction_cut_off",
    ("traction_status", "M_TRACTION_STATUS"): "traction",
    ("cab_status", "M_CAB_A_STATUS"): "cab_a",
    ("cab_status", "M_CAB_B_STATUS"): "cab_b",
    ("direction_controller", "M_DIRECTION_CONTROLLER"): "direction",
}
STATE_QUERY = f"""
    SELECT l.dump, l.byte_offset, b.topic, b.variable, b.raw, b.label
    FROM _body_fields b JOIN _log l USING (record_seq)
    WHERE b.variable IN {tuple(sorted({variable for _topic, variable in _LANES}))}"""


def lines(trace: Trace) -> dict[str, Floats]:
    """Speeds in km/h, distances ahead of the front end in metres, the gradient in permille."""
    replay = trace.replay
    return {
        "speed": trace.speed,
        "permitted": trace.permitted,
        "intervention": trace.intervention,
        "ceiling": replay.ceiling,
        "permitted_low": replay.permitted_low_kmh,
        "permitted_high": replay.permitted_high_kmh,
        "intervention_low": replay.intervention_low_kmh,
        "intervention_high": replay.intervention_high_kmh,
        "eoa": np.where(replay.is_loa, np.nan, replay.end_m),
        "loa": np.where(replay.is_loa, replay.end_m, np.nan),
        "svl": replay.svl_m,
        "gradient": np.where(replay.gradient == "", "nan", replay.gradient).astype(np.float64),
    }


def states(trace: Trace, changes: list[Row]) -> dict[str, States]:
    """`changes` are the rows of STATE_QUERY. A state is not drawn past a hole in the log."""
    stated: dict[str, dict[int, str]] = {}
    for row in changes:
        lane, index = _LANES.get((row["topic"], row["variable"])), trace.index(row)
        if lane and index is not None:
            # Code 0 is "off" for all of them, and "neutral" for the direction controller.
            stated.setdefault(lane, {})[index] = (row["label"] or "spare") if row["raw"] else ""
    held = {lane: _held(values, trace.breaks) for lane, values in stated.items()}
    return {"mode": trace.mode, "level": trace.level, **held}


def _held(values: Mapping[int, str], breaks: Mask) -> States:
    texts = np.full(len(breaks), "", object)
    texts[list(values)] = list(values.values())
    marked = breaks.copy()
    marked[list(values)] = True
    return texts[np.maximum.accumulate(np.where(marked, np.arange(len(breaks)), 0))]


def periods(values: States, breaks: Mask) -> Iterator[tuple[str, NDArray[Any], NDArray[Any]]]:
    """Each value, with the records at which it begins and those at which it ends.

    It ends at the record that has the next value, or at the last one before a hole.
    """
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]) | breaks)
    stops = np.append(starts[1:], len(values))
    ends = stops - np.append(breaks, True)[stops]
    for value in sorted(set(values[starts]) - {""}):
        own = values[starts] == value
        yield value, starts[own], ends[own]
