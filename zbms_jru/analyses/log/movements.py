"""Each record against the one before: where a stretch begins, where the clock was set, where
records may be missing, and how far the train moved.

Movement is the change in the odometer, or in the recorded position while the group and the train's
orientation stay the same ('position'). Otherwise it comes from the speed: over the one step in
which the LRBG changes ('group_change'), or where the position is unknown, jumps, or changes its
group in a gap ('speed'). A step of the clock adds no distance.
"""

from typing import NamedTuple

import numpy as np

from zbms_codec.layout.columnar.bits import Ints, Mask
from zbms_jru.analyses.log.corrected_headers import Corrected
from zbms_jru.analyses.log.event_order import Times
from zbms_jru.analyses.log.headers import Headers
from zbms_jru.analyses.log.series import (
    Floats,
    before,
    differ,
    known,
    last_known,
    only,
    or_else,
    rounded,
    same,
)
from zbms_jru.analyses.terms import thresholds

STEP_SOURCES = ("position", "group_change", "speed")
FROM_POSITION, FROM_GROUP_CHANGE, FROM_SPEED = range(3)


class Previous(NamedTuple):
    """What was known at the record before, in the same stretch. `first` begins a stretch."""

    first: Mask
    speed_kmh: Floats
    lrbg: Floats
    orientation: Floats


class Steps(NamedTuple):
    """From the record before to this one.

    Attributes:
        clock_step: -1 if the clock was set back, 1 if forward, else 0.
        silence: So long a step of the clock that records may be missing.
        after_hole: A silence or damaged bytes lie before the record.
        source: Where `step_cm` is from, as an index into STEP_SOURCES.
        step_cm: Whole centimetres, so that sums do not depend on the order of adding. Signed only
            if from the position.
    """

    elapsed_ms: Ints
    clock_step: Ints
    silence: Mask
    after_hole: Mask
    source: Ints
    step_cm: Ints


class _Way(NamedTuple):
    """What tells the distance. `due_m` is the farthest that the train can run until the next
    general message is due. `past_group_m` is known if it has just passed its new LRBG.
    """

    moved_m: Floats
    speed_ms: Floats
    is_running: Mask
    due_m: Floats
    past_group_m: Floats


def previous_values(headers: Headers, times: Times, own: Corrected) -> Previous:
    after_break = ~(abs(times.step_ms) <= 1000 * thresholds()["break_s"])
    same_start = before(own.starting_up) & (times.step_ms <= 1000 * thresholds()["instant_s"])
    first = after_break | (own.starting_up & ~same_start)
    known_kmh = last_known(headers.number("speed_kmh"), since=after_break | own.starting_up)
    return Previous(
        first,
        only(~first, before(known_kmh)),
        only(~first, before(only(known(own.ahead_m), own.lrbg))),
        only(~first, before(own.orientation)),
    )


def steps(headers: Headers, times: Times, own: Corrected, previous: Previous) -> Steps:
    limits, way = thresholds(), _way(headers, own, previous)
    step_ms, goes_on = times.step_ms, ~previous.first
    regular, whole_seconds = headers.flag("regular"), headers.flag("whole_seconds")
    after_damage = headers.flag("after_damage")
    dated = times.dated & before(times.dated | own.estimated)

    is_far_back = step_ms < -1000 * limits["late_s"]
    set_back = goes_on & (is_far_back | (dated & (step_ms < 0)))
    shown_ms = _time_by_position(step_ms, way)
    set_forward = goes_on & regular & dated & known(shown_ms)
    clock_was_set = set_back | set_forward
    elapsed_ms = rounded(
        np.where(set_forward, shown_ms, np.where(goes_on & (step_ms > 0), step_ms, 0))
    )
    silence = (
        goes_on & ~set_forward & (is_far_back | (regular & (step_ms > 1000 * limits["hole_s"])))
    )

    most_s = np.maximum(elapsed_ms / 1000 + whole_seconds, (set_back | ~dated) * limits["hole_s"])
    by_position = abs(way.moved_m) <= limits["jump_m"] + limits["top_speed_ms"] * most_s
    misdated = _is_misdated(step_ms, way, whole_seconds)
    has_new_lrbg = differ(own.lrbg, previous.lrbg) & known(own.ahead_m)
    by_group = has_new_lrbg & dated & ~silence & ~clock_was_set & (whole_seconds | ~misdated)

    step_m = way.speed_ms * elapsed_ms / 1000
    # With no position, and no sign of damage, a silence may be a step of the clock.
    unplaced = ~(known(own.lrbg) | known(previous.lrbg))
    at = np.flatnonzero(silence & unplaced & ~after_damage & ~times.opens_dump)
    step_m[at] = way.speed_ms[at] * np.minimum(elapsed_ms[at] / 1000, limits["general_s"])
    np.copyto(step_m, way.past_group_m, where=known(way.past_group_m) & (clock_was_set | misdated))
    np.copyto(step_m, way.moved_m, where=by_position)
    return Steps(
        elapsed_ms,
        np.select([set_back, set_forward], [-1, 1], 0),
        silence,
        goes_on & (silence | after_damage),
        np.select([by_position, by_group], [FROM_POSITION, FROM_GROUP_CHANGE], FROM_SPEED),
        rounded(100 * step_m),
    )


def _way(headers: Headers, own: Corrected, previous: Previous) -> _Way:
    limits = thresholds()
    odometer_cm, speed_kmh = headers.number("odometer_cm"), headers.number("speed_kmh")
    same_reference = (own.lrbg == previous.lrbg) & same(own.orientation, previous.orientation)
    moved_m = or_else(
        only(~previous.first, abs(odometer_cm - before(odometer_cm)) / 100),
        only(same_reference, own.ahead_m - before(own.ahead_m)),
    )
    # If only one of the two speeds is known, it stands for both.
    slower, faster = np.fmin(speed_kmh, previous.speed_kmh), np.fmax(speed_kmh, previous.speed_kmh)
    due_m = faster / 3.6 * limits["general_s"] + limits["group_slack_m"]
    just_passed = (
        before(headers.has_topic("balise_telegram"))
        & ~previous.first
        & ~same(own.lrbg, previous.lrbg)
        & (own.ahead_m <= due_m)
    )
    return _Way(
        moved_m,
        or_else((slower + faster) / 2, 0) / 3.6,
        slower >= limits["running_kmh"],
        due_m,
        only(just_passed, np.maximum(own.ahead_m - limits["antenna_m"], 0)),
    )


def _time_by_position(step_ms: Floats, way: _Way) -> Floats:
    """The time that the step took, where the position shows far less than the clock does."""
    limits = thresholds()
    shown_m = abs(or_else(way.moved_m, way.past_group_m))
    is_far_less = (
        (step_ms > 1000 * limits["general_s"])
        & way.is_running
        & (shown_m <= way.due_m)
        & (way.speed_ms * step_ms / 1000 > 2 * shown_m + 2 * limits["group_slack_m"])
    )
    return 1000 * shown_m / only(is_far_less, way.speed_ms)


def _is_misdated(step_ms: Floats, way: _Way, whole_seconds: Mask) -> Mask:
    """Whether the speed gives a distance that the place of the group just passed rules out."""
    limits = thresholds()
    by_speed_m = way.speed_ms * step_ms / 1000
    misdated: Mask = np.where(
        whole_seconds,
        abs(by_speed_m - way.past_group_m) > limits["antenna_m"],
        by_speed_m > way.past_group_m + 2 * limits["group_slack_m"],
    )
    return misdated
