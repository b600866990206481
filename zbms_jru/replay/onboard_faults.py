"""What the on-board should have done, by the log, and did not."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from zbms_jru.replay.band import Band
from zbms_jru.replay.braking_model import CannotTell
from zbms_jru.replay.demands import END_PASSED, REACTION_S, SPEED_CAUSES, Demand
from zbms_jru.replay.display import Display
from zbms_jru.replay.history import History
from zbms_jru.replay.log import Log
from zbms_jru.replay.picture import AUTHORITY_MODES
from zbms_jru.replay.targets import SHOWN_WITHIN_S, disagreement, found_target

_SAME_EVENT_S = 30.0  # demands this close are reported once: the train has not yet stopped


class Fault(NamedTuple):
    record: int
    last: int
    rule: str
    severity: str
    message: str
    clause: str
    limit_kmh: float | None = None


def onboard_faults(
    log: Log, display: Display, history: History, demands: Sequence[Demand]
) -> list[Fault]:
    """`demands` are the recorded and the replayed ones, in order."""
    faults = [fault for record in history.trips if (fault := _trip_without_brake(log, record))]
    reported = {"trip": [float(log.time_s[fault.record]) for fault in faults], "brake": []}
    for demand in demands:
        due = demand.due_s(log)
        if not demand.cause or not log.shows_commands(demand.record, due):
            continue
        kind = "trip" if demand.trips else "brake"
        if any(abs(due - time) <= _SAME_EVENT_S for time in reported[kind][-3:]):
            continue
        if demand.trips:
            after = log.first_at(due + REACTION_S)
            if log.mode[after] not in AUTHORITY_MODES or history.tripped_in(demand.record, after):
                continue
        elif demand.is_met(log) or any(abs(due - t) <= REACTION_S for t in reported["trip"]):
            continue
        reported[kind].append(due)
        faults += _described(Band(log, display, history.at(demand.record), _one(demand)), demand)
    return sorted(faults, key=lambda fault: fault.record)


def _one(demand: Demand) -> slice:
    return slice(demand.record, demand.record + 1)


def _described(band: Band, demand: Demand) -> Iterator[Fault]:
    record, display = demand.record, band.display
    what, limit_kmh, doubt, supplied = demand.what, None, None, ""
    if demand.cause in SPEED_CAUSES:
        try:
            found = found_target(band, emergency=demand.emergency, monitoring=None)
        except CannotTell:
            found = None
        if found:
            what, limit_kmh = f"{what} (target: {found.name})", found.speed_kmh
    if demand.replayed and (demand.cause in SPEED_CAUSES or demand.what == END_PASSED):
        entry = display.at_command(record, SHOWN_WITHIN_S)
        doubt = disagreement(band)
        supplied = band.picture.supplied_note if demand.cause in SPEED_CAUSES else ""
        if display.status[entry] == "normal":
            doubt = doubt or "the on-board showed normal status"
    sure = not (doubt or supplied) and (demand.replayed or demand.cause in SPEED_CAUSES)
    severity, but = "error" if sure else "warning", f"; but {doubt}" if doubt else ""
    if demand.trips:
        yield Fault(record, record, "no_trip", severity, f"no train trip: {what}{but}", "4.6.3")
    else:
        brake = "emergency brake" if demand.emergency else "brake"
        message = f"no {brake} command within {REACTION_S:.0f} s: {what}{supplied}{but}"
        clause = "3.13.10" if demand.cause in SPEED_CAUSES else "3.14.1"
        yield Fault(record, record, "no_brake_command", severity, message, clause, limit_kmh)


def _trip_without_brake(log: Log, record: int) -> Fault | None:
    """Trip mode commands the emergency brake for as long as it lasts (4.4.13.1.2)."""
    later = slice(record + 1, log.stretch_end(record))
    left = np.flatnonzero((log.mode[later] != "TR") & (log.mode[later] != ""))
    last = record + int(left[0]) if len(left) else later.stop - 1
    start, end = float(log.time_s[record]), float(log.time_s[last])
    off, until = record, last  # the brake is off from this record to that one
    for command in log.commands_up_to(end + REACTION_S):
        if command.brake == "emergency" and log.time_s[command.held] >= start:
            if log.time_s[command.record] > log.time_s[off] + REACTION_S:
                until = command.record
                break
            if not command.released:
                return None
            off = max(off, command.held)
    if off > record and log.time_s[until] - log.time_s[off] <= REACTION_S:
        return None
    if not log.columns["records_brakes"][record]:
        return None
    message = "mode TR without the emergency brake command"
    if off > record:
        message = "emergency brake released in mode TR"
    elif not log.shows_commands(record, start):
        message += "; its record may be lost"
        return Fault(off, until, "trip_without_brake", "warning", message, "4.4.13.1.2")
    return Fault(off, until, "trip_without_brake", "error", message, "4.4.13.1.2")
