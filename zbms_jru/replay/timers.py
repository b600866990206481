"""The timers of an authority, run against the log's clock and positions (3.8.4)."""

from math import inf

import numpy as np

from zbms_jru.replay.authority import Authority, Timer
from zbms_jru.replay.log import KMH, Log
from zbms_jru.replay.track_data import TrackData

# The log gives the start of a timer only to the on-board's cycle, and a radio message's only to
# its time on the way. A brake command this close to the calculated time-out dates it better.
_COMMAND_BEFORE_S, _COMMAND_AFTER_S = 1.5, 1.0


def timeout_s(log: Log, calculated_s: float) -> float:
    """When a timer ran out."""
    if calculated_s == inf:
        return inf
    times = log.command_times_s
    at = int(times.searchsorted(calculated_s - _COMMAND_BEFORE_S))
    near = at < len(times) and times[at] <= calculated_s + _COMMAND_AFTER_S
    return float(times[at]) if near else calculated_s


def next_due(track: TrackData, before: int) -> int:
    """The next record at which a timer starts or runs out, or `before` if none comes earlier."""
    log, authority = track.log, track.picture.authority
    if not (authority and authority.has_timers):
        return before
    if (timeout := authority.next_timeout_s) < inf:
        before = min(before, max(log.first_at(timeout_s(log, timeout)), track.record + 1))
    if (start := authority.next_timer_start_m) < inf:
        rows = slice(track.record + 1, before)
        max_front = log.along_m[rows] + log.doubt_under_m[rows] + track.picture.offset_m
        if len(passed := np.flatnonzero(max_front >= start)):
            return rows.start + int(passed[0])
    return before


def run_timers(track: TrackData, *, new_authority: bool = False) -> None:
    """Start the timers whose place is passed, and apply the time-outs that are due.

    A start location that a new authority puts behind the train counts as a time-out (3.8.4.1.3,
    3.8.4.4.4).
    """
    log, picture = track.log, track.picture
    if not ((authority := picture.authority) and authority.has_timers):
        return
    if authority.end_timer or authority.overlap_timer:
        picture.authority = authority = authority._replace(
            end_timer=_started(track, authority.end_timer, new_authority),
            overlap_timer=_started(track, authority.overlap_timer, new_authority),
        )
        timer = authority.overlap_timer
        if timer and timer.started_s is not None and log.speed_kmh[track.record] == 0:
            track.shorten(authority.without_overlap(), "overlap_timer", authority.source)
    now = float(log.time_s[track.record])
    while (authority := picture.authority) and (calculated := authority.next_timeout_s) < inf:
        if (due := timeout_s(log, calculated)) > now + 1e-4:
            return
        _time_out(track, authority, calculated, now if new_authority else due)


def _started(track: TrackData, timer: Timer | None, expired: bool) -> Timer | None:
    if not timer or timer.started_s is not None or track.max_front_m < timer.start_m:
        return timer
    log = track.log
    if expired:
        return timer._replace(started_s=float(log.time_s[track.record]), duration_s=0.0)
    along = float(log.along_m[track.record]) - (track.max_front_m - timer.start_m)
    return timer._replace(started_s=log.time_at(along, track.record))


def _time_out(track: TrackData, authority: Authority, calculated_s: float, at_s: float) -> None:
    log, source = track.log, authority.source
    front = log.along_at(at_s) + track.picture.offset_m
    if authority.end_timer and authority.end_timer.timeout_s == calculated_s:
        return track.withdraw("end_section_timer", source, front)
    if authority.overlap_timer and authority.overlap_timer.timeout_s == calculated_s:
        return track.shorten(authority.without_overlap(), "overlap_timer", source)
    if authority.loa_timeout_s == calculated_s:
        return track.shorten(authority.without_end_speed(), "loa_timer", source)
    number = [section.timeout_s for section in authority.sections].index(calculated_s)
    to_go_m = authority.sections[number].timer_stop_m - front + log.doubt_over_m[track.record]
    if to_go_m <= 0:  # 3.8.4.2.3
        track.picture.authority = authority.with_section_timer_stopped(number)
        return
    unsure_m = log.tolerance_m[track.record] + log.speed_kmh[track.record] / KMH * _COMMAND_AFTER_S
    track.shorten(authority.without_section(number), "section_timer", source, to_go_m > unsure_m)
