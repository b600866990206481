"""The moments at which a brake was due, and whether the log holds a command for each."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from zbms_jru.replay.band import SPEED_ROUNDING_KMH, Band, Side
from zbms_jru.replay.braking_model import CannotTell
from zbms_jru.replay.display import Display
from zbms_jru.replay.history import History
from zbms_jru.replay.log import Log, Mask
from zbms_jru.replay.national_values import value_of
from zbms_jru.replay.picture import SPEED_MODES
from zbms_jru.replay.restrictions import Certainty

# SUBSET-041 5.2.1 allows 1 s from a cause to the command. The rest is for the on-board's cycle
# and for the time stamps of the two records.
REACTION_S = 3.0
# A target's latest limit counts as passed this much farther on. That covers brake factors that a
# recorder rounds down and not to the nearest step. A limit that is passed for less than this may
# fall between two cycles of the on-board.
_PAST_LIMIT_S = 1.0
_ANTENNA_AT_MOST_M = 15.0  # SUBSET-040 4.1.2.2: 12.5 m behind the first axle, and the overhang

SPEED_CAUSES = {"overspeed": "CSM", "braking_curve": "TSM", "release_speed": "RSM"}
_CAUSE_OF_MONITORING = {monitoring: cause for cause, monitoring in SPEED_CAUSES.items()}
_NO_REACTION = 2  # M_NVCONTACT
PASSED_END = "passed_end_of_authority"  # the cause
END_PASSED = "end of authority passed"


class Demand(NamedTuple):
    """Something that demands a brake.

    Attributes:
        after_s: The brake is due this long after the record.
        emergency: Only the emergency brake will do.
        cause: As in `brakes`; empty for a change to Trip mode, which has many causes.
        replayed: It was worked out, and is not just the on-board's own statement.
        trips: The mode must become Trip.
    """

    record: int
    after_s: float
    emergency: bool
    cause: str
    what: str
    replayed: bool
    trips: bool = False

    def due_s(self, log: Log) -> float:
        return float(log.time_s[self.record]) + self.after_s

    def is_met(self, log: Log) -> bool:
        """Whether a fitting brake was on when it was due, or came in time."""
        due = self.due_s(log)
        return any(
            log.time_s[command.held] >= due - REACTION_S / 3
            for command in log.commands_up_to(due + REACTION_S)
            if command.brake == "emergency" or not self.emergency
        )


def trip_demands(history: History) -> Iterator[Demand]:
    for record in history.trips:
        yield Demand(record, 0.0, True, "", "change to Trip mode", False)
    for order in history.trip_orders:
        yield Demand(order.record, 0.0, True, order.cause, order.what, True, True)


def has_no_reaction(demand: Demand, history: History) -> bool:
    """Loss of radio demands a brake only if M_NVCONTACT is known to say so (3.16.3.4.1)."""
    if demand.cause != "radio_loss":
        return False
    return value_of(history.at(demand.record).national, "M_NVCONTACT")[0] == _NO_REACTION


def shown_demands(log: Log, display: Display) -> Iterator[Demand]:
    """Where the speed is above the intervention speed shown in the same record."""
    speeds = np.append(log.speed_kmh[display.record[:-1]], np.nan)
    above = speeds > display.intervention_kmh + 2 * SPEED_ROUNDING_KMH
    for entry in np.flatnonzero(above & ~np.append(False, above[:-1])).tolist():
        cause = _CAUSE_OF_MONITORING.get(display.monitoring[entry], "braking_curve")
        what = "speed above the intervention speed shown"
        yield Demand(int(display.record[entry]), 0.0, False, cause, what, False)


def limit_demands(
    log: Log, display: Display, history: History, records: slice, side: Side = Side.LATEST
) -> list[Demand]:
    """Where the train comes to be past a limit: by default, beyond all doubt."""
    count = records.stop - records.start
    ceiling, target, emergency, end = (np.zeros(count, dtype=bool) for _ in range(4))
    for span, picture in history.spans(records):
        if picture.mode not in SPEED_MODES or not (log.speed_kmh[span] > 0).any():
            continue
        band = Band(log, display, picture, span)
        if band.no_picture or band.rules is None:
            continue
        own = slice(span.start - records.start, span.stop - records.start)
        ceiling[own], emergency[own] = band.above_ceiling(side)
        end[own] = _past_the_end(band)
        try:
            excesses = band.excesses(side)
        except CannotTell:
            continue
        for excess in excesses:
            beyond = band.run_m(_PAST_LIMIT_S) * (side is Side.LATEST)
            target[own] |= excess.service_m > beyond
            emergency[own] |= excess.emergency_m > beyond

    def onsets(mask: Mask) -> list[int]:
        edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
        times = log.time_s[np.minimum(records.start + edges, len(log) - 1)]
        lasting = (times[1::2] - times[::2] >= _PAST_LIMIT_S) | (edges[1::2] == count)
        found: list[int] = edges[::2][lasting].tolist()
        return found

    found = []
    for mask, is_emergency in ((ceiling | target, False), (emergency, True)):
        what = f"{'emergency' if is_emergency else 'service'} brake limit passed"
        for at in onsets(mask):
            cause = "overspeed" if ceiling[at] else "braking_curve"
            found.append(Demand(records.start + at, 0.0, is_emergency, cause, what, True))
    for at in onsets(end):
        found.append(Demand(records.start + at, 0.0, True, PASSED_END, END_PASSED, True, True))
    return found


def _past_the_end(band: Band) -> Mask:
    """The min safe front end, in level 1 the min safe antenna, is past it (4.6.3 [12], [16])."""
    place = inf
    if band.authority and (end := band.stops[0]).certainty == Certainty.CERTAIN:
        place = end.start_m + abs(end.widening_m or 0.0)
    log, records = band.log, band.records
    allowance = log.doubt_over_m[records] + log.tolerance_m[records] + _ANTENNA_AT_MOST_M
    return np.asarray(band.front_m - allowance > place)
