"""Each header checked against its neighbours in the order of events.

A header that differs from two close neighbours that agree is out of date or damaged. Its position
is then unknown. Its mode is theirs, unless it is the general message of a mode change.

A single header that gives no position lies between its close neighbours. It gets an estimate in
`ahead_m`, so that the distance can be followed across it; its `d_lrbg_m` stays unknown.
"""

from typing import NamedTuple

import numpy as np

from zbms_codec.layout.columnar.bits import Mask
from zbms_jru.analyses.log.event_order import Times
from zbms_jru.analyses.log.headers import Headers
from zbms_jru.analyses.log.series import Floats, after, before, differ, known, only, or_else
from zbms_jru.analyses.terms import thresholds

_WRITTEN_AHEAD = 3  # records that may come before the cold movement record of the same start


class Corrected(NamedTuple):
    """`starting_up` marks what is written as the on-board starts."""

    mode: Floats
    lrbg: Floats
    orientation: Floats
    ahead_m: Floats
    position_outlier: Mask
    estimated: Mask
    starting_up: Mask


def corrected_headers(headers: Headers, times: Times) -> Corrected:
    mode, lrbg, orientation, ahead_m = map(
        headers.number, ("mode", "lrbg", "orientation", "ahead_m")
    )
    across_ms = after(times.known_ms) - before(times.known_ms)
    has_close_neighbours = (before(times.clock_run) == after(times.clock_run)) & (
        across_ms <= 1000 * thresholds()["hole_s"]
    )
    same_orientation = before(orientation) == after(orientation)
    outlier = (
        has_close_neighbours
        & (before(lrbg) == after(lrbg))
        & (differ(before(lrbg), lrbg) | (same_orientation & _lies_outside(ahead_m)))
    )

    at = np.flatnonzero(has_close_neighbours & ~known(lrbg) & after(known(ahead_m)))
    last_m, since_ms = ahead_m[at - 1], times.known_ms[at] - times.known_ms[at - 1]
    by_speed_m = last_m + headers.reordered(at - 1).number("speed_kmh") / 3.6 * since_ms / 1000
    between_m = last_m + (ahead_m[at + 1] - last_m) * since_ms / np.maximum(across_ms[at], 1)
    estimated_m = np.full(len(headers), np.nan)
    estimated_m[at] = np.where(
        differ(lrbg[at - 1], lrbg[at + 1]), by_speed_m, only(same_orientation[at], between_m)
    )
    estimated = known(estimated_m)

    may_be_stale = known(headers.number("topic")) & ~headers.has_topic("general")
    takes_their_mode = has_close_neighbours & may_be_stale & (before(mode) == after(mode))
    return Corrected(
        np.where(takes_their_mode, before(mode), mode),
        np.where(outlier | estimated, before(lrbg), lrbg),
        np.where(estimated, before(orientation), orientation),
        only(~outlier, or_else(ahead_m, estimated_m)),
        outlier,
        estimated,
        _starting_up(headers, times, mode == headers.code("mode", "SB")),
    )


def _lies_outside(ahead_m: Floats) -> Mask:
    """The way from the record before through this one to the next, less the direct way, is twice
    the distance by which this position lies outside the other two.
    """
    step_m = abs(ahead_m - before(ahead_m))
    detour_m = step_m + after(step_m) - abs(after(ahead_m) - before(ahead_m))
    outside: Mask = detour_m > 2 * thresholds()["jump_m"]
    return outside


def _starting_up(headers: Headers, times: Times, in_stand_by: Mask) -> Mask:
    """The cold movement record, or one in Stand By just before it."""
    power_up = headers.has_topic("cold_movement")
    power_ups = np.flatnonzero(power_up)
    starting, instant_ms = power_up.copy(), 1000 * thresholds()["instant_s"]
    for ahead in range(_WRITTEN_AHEAD, 0, -1):  # the nearest power-up decides
        at = power_ups[power_ups >= ahead] - ahead
        until_ms = times.known_ms[at + ahead] - times.known_ms[at]
        starting[at] = power_up[at] | (in_stand_by[at] & (until_ms >= 0) & (until_ms <= instant_ms))
    return starting
