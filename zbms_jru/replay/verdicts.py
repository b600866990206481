"""For each brake command: which limit brought it about, and whether it came at the right time."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import inf, isnan
from typing import Literal

import numpy as np

from zbms_jru.replay.band import NO_AUTHORITY, NO_TELEGRAMS, Band, Side
from zbms_jru.replay.braking_model import BASELINE_2, NO_INTERFACE, CannotTell
from zbms_jru.replay.demands import PASSED_END, REACTION_S, SPEED_CAUSES, Demand, limit_demands
from zbms_jru.replay.display import Display
from zbms_jru.replay.history import History
from zbms_jru.replay.log import KMH, Command, Log
from zbms_jru.replay.national_values import value_of
from zbms_jru.replay.notice import Notice, notice_of
from zbms_jru.replay.picture import SPEED_MODES, Picture
from zbms_jru.replay.restrictions import Limit
from zbms_jru.replay.targets import LEAD_S, SHOWN_WITHIN_S, disagreement, found_target

Outcome = Literal["confirmed", "early", "late", "cannot_tell"]

# A command and a demand farther apart than this are not taken as belonging together: a train at
# speed would have stopped, or the situation changed.
_LATE_UP_TO_S, _EARLY_UP_TO_S = 30.0, 15.0
# A service brake that slows the train by less than this, in m/s², may have counted as failed.
_WORKING_BRAKE = 0.2
_UNEXPLAINED = "unknown"


@dataclass(frozen=True)
class Verdict:
    """
    Attributes:
        cause: The cause that the replay finds, for a command that the log does not explain.
        target: `ceiling`, or the kind of the limit ahead.
        limit: The restriction or stop behind the target, if the picture holds it.
    """

    outcome: Outcome
    reason: str
    cause: str | None = None
    target: str | None = None
    target_kmh: float | None = None
    target_m: float | None = None
    limit: Limit | None = None
    notice: Notice = field(default=Notice(None, None))


class Judge:
    """`demands` are those that the log records, in order."""

    def __init__(
        self, log: Log, display: Display, history: History, demands: Sequence[Demand]
    ) -> None:
        self._log, self._display, self._history, self._demands = log, display, history, demands
        self._due_s = np.array([demand.due_s(log) for demand in demands])

    def verdict(self, command: Command, cause: str) -> Verdict:
        """`cause` is the one that the log's own evidence gives."""
        if self._log.columns["undated"][command.record]:
            return Verdict("cannot_tell", "the command has no time")
        if not self._log.columns["has_telegrams"][command.record]:
            return Verdict("cannot_tell", NO_TELEGRAMS)
        try:
            return self._late(command, cause) or self._on_time(command, cause)
        except CannotTell as error:
            return Verdict("cannot_tell", str(error))

    def _late(self, command: Command, cause: str) -> Verdict | None:
        log, time = self._log, float(self._log.time_s[command.record])
        since = float(log.time_s[log.cycle(command.record).start])
        span = max(time - _LATE_UP_TO_S, since), time - REACTION_S
        demands = self._between(*span)
        if cause in (*SPEED_CAUSES, PASSED_END, _UNEXPLAINED):
            replayed = limit_demands(log, self._display, self._history, log.between(*span))
            demands += [each for each in replayed if not disagreement(self._band(each.record))]
        for demand in sorted(demands, key=lambda demand: demand.due_s(log)):
            related = cause in (demand.cause, _UNEXPLAINED) or not demand.cause
            related |= cause in SPEED_CAUSES and demand.cause in SPEED_CAUSES
            fits = command.brake == "emergency" or not demand.emergency
            if related and fits and log.shows_commands(demand.record) and not demand.is_met(log):
                reason = f"it was due {time - demand.due_s(log):.1f} s earlier: {demand.what}"
                return self._for_demand(
                    Verdict("late", reason, demand.cause or None), command, demand
                )
        return None

    def _on_time(self, command: Command, cause: str) -> Verdict:
        if cause in SPEED_CAUSES:
            if self._shows_no_intervention(command) and (early := self._before_its_reason(command)):
                return early
            return self._with_target(self._by_speed(command, cause), command, cause=cause)
        if cause == _UNEXPLAINED:
            return self._unexplained(command)
        time = float(self._log.time_s[command.record])
        for demand in self._between(time - REACTION_S, time + REACTION_S):
            if demand.cause == cause and demand.replayed:
                return Verdict("confirmed", f"it was due at this time: {demand.what}")
        if cause == PASSED_END:
            return self._at_end_of_authority(command)
        if cause == "radio_loss":
            return self._after_radio_silence(command)
        return Verdict("cannot_tell", "the replay does not cover this cause")

    def _by_speed(self, command: Command, cause: str | None) -> Verdict:
        band = self._band(command.record)
        if band.picture.mode not in SPEED_MODES:
            raise CannotTell(f"no speed is supervised in mode {band.picture.mode or 'unknown'}")
        if reason := band.no_picture or disagreement(band) or (None if band.rules else BASELINE_2):
            return Verdict("cannot_tell", reason)
        if isnan(band.speed_kmh[0]):
            return Verdict("cannot_tell", "the record gives no speed")
        interface, is_service = band.picture.interface, command.brake == "service"
        # An emergency brake stands in for a service brake that is not there (3.13.10.2.3, .4).
        service, emergency = band.above_ceiling(Side.EARLIEST)
        by_service_limit = is_service or (interface and not interface.service_brake)
        if cause != "release_speed" and (service if by_service_limit else emergency)[0]:
            return Verdict("confirmed", "the speed was above the ceiling speed by the margin")
        is_shown_as_ceiling = cause == "overspeed"
        if not is_shown_as_ceiling and band.no_curves:
            return Verdict("cannot_tell", band.no_curves)
        short_m = inf
        for excess in [] if is_shown_as_ceiling else band.excesses(Side.EARLIEST):
            assert band.model
            by_service_limit = is_service or not band.model.supervision(0).has_service_brake
            past = excess.emergency_m[0]
            past = np.maximum(past, excess.service_m[0]) if by_service_limit else past
            if isnan(past):
                return Verdict("cannot_tell", "the brakes do not overcome the gradient")
            short_m = min(short_m, -float(past))
        if short_m <= band.run_m(LEAD_S)[0]:
            return Verdict("confirmed", "the train had reached the intervention limit")
        if reason := self._may_be_sound(band, command):
            return Verdict("cannot_tell", reason)
        before = f"at least {short_m:.0f} m before" if short_m < inf else "below"
        return Verdict("early", f"the train was {before} the {command.brake} brake limit")

    def _may_be_sound(self, band: Band, command: Command) -> str | None:
        """Why a command before the replayed limit need not be early."""
        picture = band.picture
        if band.unknown_ceiling:
            return band.unknown_ceiling
        entry = self._display.at_command(command.record, SHOWN_WITHIN_S)
        if picture.incomplete and isnan(self._display.permitted_kmh[entry]):
            return f"the on-board may have held other restrictions, since {picture.incomplete}"
        if command.brake == "service":
            return None
        if not picture.interface:
            return NO_INTERFACE
        log, time = self._log, float(self._log.time_s[command.record])
        for service in log.commands_up_to(time):  # 3.14.1.2
            if service.brake == "service" and service.held >= command.record:
                slowed = (log.speed_kmh[service.record] - band.speed_kmh[0]) / KMH
                if slowed < _WORKING_BRAKE * (time - log.time_s[service.record]):
                    return (
                        "the service brake did not slow the train, and may have counted as failed"
                    )
        return None

    def _unexplained(self, command: Command) -> Verdict:
        """A command for which the log's evidence gives no cause."""
        band, reason = self._band(command.record), "the log shows no reason for this command"
        stood = band.speed_kmh[0] == 0 or band.picture.mode not in SPEED_MODES
        if not (stood or self._shows_no_intervention(command)):
            verdict = self._by_speed(command, None)
            if verdict.outcome == "cannot_tell":
                return Verdict("cannot_tell", f"{reason}, and {verdict.reason}")
            if verdict.outcome == "confirmed":
                verdict = self._with_target(verdict, command)
                causes = {"ceiling": "overspeed", "release": "release_speed"}
                return replace(verdict, cause=causes.get(verdict.target or "", "braking_curve"))
            if early := self._before_its_reason(command, replayed=True):
                return early
        return self._before_its_reason(command) or Verdict("cannot_tell", reason)

    def _shows_no_intervention(self, command: Command) -> bool:
        entry = self._display.at_command(command.record, REACTION_S)
        return self._display.status[entry] not in ("", "intervention")

    def _before_its_reason(self, command: Command, *, replayed: bool = False) -> Verdict | None:
        """For a command that no limit explains: `early`, if a demand follows soon after."""
        log, time = self._log, float(self._log.time_s[command.record])
        if self._between(time - REACTION_S, time + REACTION_S):
            return None
        until = float(log.time_s[log.cycle(command.record).stop - 1])
        span = time + REACTION_S, min(time + _EARLY_UP_TO_S, until)
        demands = self._between(*span)
        if replayed and not demands:
            records = log.between(*span)
            demands = limit_demands(log, self._display, self._history, records, Side.EARLIEST)
        if not (first := min(demands, key=lambda demand: demand.due_s(log), default=None)):
            return None
        reason = f"its only reason came {first.due_s(log) - time:.1f} s later: {first.what}"
        return self._for_demand(Verdict("early", reason), command, first)

    def _for_demand(self, verdict: Verdict, command: Command, demand: Demand) -> Verdict:
        by_speed = demand.cause in SPEED_CAUSES
        return self._with_target(verdict, command, demand) if by_speed else verdict

    def _at_end_of_authority(self, command: Command) -> Verdict:
        log, time = self._log, float(self._log.time_s[command.record])
        near = log.between(time - REACTION_S, time + REACTION_S)
        trip = next((r for r in range(near.start, near.stop) if r in self._history.trips), None)
        band = self._band(command.record if trip is None else trip)
        if not (authority := band.authority):
            return Verdict("cannot_tell", band.no_picture or NO_AUTHORITY)
        if not band.may_be_at_end:
            ahead = authority.end_m - band.front_m[0]
            return Verdict("cannot_tell", f"the authority in the log ends {ahead:,.0f} m ahead")
        return Verdict("confirmed", "the train had reached the end of its authority")

    def _after_radio_silence(self, command: Command) -> Verdict:
        """3.16.3.4.1. The time counts from the last message's stamp, which precedes its arrival."""
        log, time = self._log, float(self._log.time_s[command.record])
        limit_s, known = value_of(self._history.at(command.record).national, "T_NVCONTACT")
        if not known:
            return Verdict("cannot_tell", "the log holds no national values")
        earlier = log.between(time - min(limit_s, 255) - REACTION_S, time)
        messages = np.flatnonzero(log.topic[earlier] == "from_rbc")
        silent_s = time - log.time_s[earlier][messages[-1]] if len(messages) else inf
        if abs(silent_s - limit_s) <= REACTION_S:
            return Verdict("confirmed", f"no message had come for T_NVCONTACT, {limit_s:.0f} s")
        return Verdict("cannot_tell", "the radio messages in the log do not fit T_NVCONTACT")

    def _with_target(
        self, verdict: Verdict, command: Command, demand: Demand | None = None, cause: str = ""
    ) -> Verdict:
        """The target as it was at the demand, or else at the command."""
        band = self._band(demand.record if demand else command.record)
        if verdict.outcome != "cannot_tell" and (not demand or demand.replayed):
            verdict = replace(verdict, reason=verdict.reason + band.picture.supplied_note)
        monitoring = SPEED_CAUSES.get(cause)
        emergency = demand.emergency if demand else command.brake == "emergency"
        if not (found := found_target(band, emergency=emergency, monitoring=monitoring)):
            return verdict
        name, speed_kmh, limit = found
        verdict = replace(verdict, target=name, target_kmh=speed_kmh, limit=limit)
        if not limit:
            return verdict
        notice = notice_of(band, self._history, limit, is_ceiling=name == "ceiling")
        if verdict.outcome == "early" and notice.in_time:
            notice = notice._replace(in_time=None)  # the driver had not yet missed the limit
        front = self._log.along_m[command.record] + band.picture.offset_m
        ahead = None if name == "ceiling" else round(float(limit.start_m - front), 1)
        return replace(verdict, target_m=ahead, notice=notice)

    def _band(self, record: int) -> Band:
        return Band(self._log, self._display, self._picture(record), slice(record, record + 1))

    def _picture(self, record: int) -> Picture:
        """The picture with all that came at the same time, but before a trip deleted it."""
        log, history = self._log, self._history
        same_time = log.between(log.time_s[record], log.time_s[record])
        for other in range(same_time.start, same_time.stop):
            if other in history.trips:
                return history.trips[other]
        last = history.at(same_time.stop - 1)
        return last if last.mode in SPEED_MODES else history.at(record)

    def _between(self, start_s: float, end_s: float) -> list[Demand]:
        first, stop = self._due_s.searchsorted((start_s - 1e-4, end_s + 1e-4)).tolist()
        return list(self._demands[first:stop])
