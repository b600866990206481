"""From the order of writing to the order of events.

The store's `seq` is the order of writing. A record may be written up to `late_s` after its event,
so records are sorted by time for as long as the clock is not set back.
"""

from typing import NamedTuple

import numpy as np

from zbms_codec.layout.columnar.bits import Ints, Mask
from zbms_jru.analyses.log.headers import Headers
from zbms_jru.analyses.log.series import (
    Floats,
    after,
    before,
    differ,
    known,
    last_where,
    only,
    or_else,
    same,
)
from zbms_jru.analyses.terms import thresholds


class Times(NamedTuple):
    """When each record was made.

    Attributes:
        dated: It has a time, and that is no stray one.
        stray: Its time is far from those of two neighbours that agree.
        known_ms: The last time known, or 0.
        step_ms: Since the record before. Unknown where a log begins.
        clock_run: The same for all records until the clock is set back or another log begins.
        opens_dump: The record that was written before it is from another dump.
    """

    dated: Mask
    stray: Mask
    known_ms: Floats
    step_ms: Floats
    clock_run: Floats
    opens_dump: Mask


def in_event_order(headers: Headers) -> tuple[Headers, Times]:
    written = headers.reordered(np.argsort(headers.number("seq"), kind="stable"))
    time_ms, engine, dump = map(written.number, ("time_ms", "nid_engine", "dump_number"))
    opens_dump = dump != before(dump)
    # A log without NID_ENGINE, or one that opens without a time, is not joined to the dump before.
    opens = ~same(engine, before(engine)) | (opens_dump & ~(known(engine) & known(time_ms)))
    stray = _stray_times(time_ms) & same(before(engine), after(engine))
    dated = known(time_ms) & ~stray
    last_dated = last_where(dated | opens)
    known_ms = np.where(dated, time_ms, 0)[last_dated]
    set_back = _clock_set_back(written, time_ms, known_ms, opens_dump)
    clock_run = np.cumsum(opens | set_back, dtype=np.float64)

    order = np.lexsort([known_ms, clock_run])
    guessed_ms = (known_ms + _undated_ms(written, last_dated))[order]
    log_number, known_ms = np.cumsum(opens, dtype=np.float64)[order], known_ms[order]
    is_first_time = (known_ms > 0) & (before(known_ms) == 0)
    step_ms = np.where(is_first_time, 0, guessed_ms - before(guessed_ms))
    step_ms = only(log_number == before(log_number), step_ms)
    times = Times(dated[order], stray[order], known_ms, step_ms, clock_run, opens_dump[order])
    return written.reordered(order), times


def _stray_times(time_ms: Floats) -> Mask:
    """Records have no checksum. A time far from those of two neighbours that agree is unknown."""
    late_ms, hole_ms = 1000 * thresholds()["late_s"], 1000 * thresholds()["hole_s"]
    since_ms = time_ms - before(time_ms)
    until_ms = after(since_ms)
    across_ms = since_ms + until_ms
    is_far = np.minimum(abs(since_ms), abs(until_ms)) > hole_ms
    stray: Mask = is_far & (-late_ms <= across_ms) & (across_ms <= hole_ms)
    return stray


def _undated_ms(written: Headers, last_dated: Ints) -> Floats:
    """After the last time known, the general messages serve as a clock."""
    count = np.cumsum(written.has_topic("general"), dtype=np.float64)
    undated_ms: Floats = np.maximum(0, count - 1 - count[last_dated]) * 1000
    return undated_ms * float(thresholds()["general_s"])


def _clock_set_back(written: Headers, time_ms: Floats, known_ms: Floats, opens_dump: Mask) -> Mask:
    """A late record has the position of its event (SUBSET-027 4.1.1.2). So the clock was set back
    if the time falls by more than `late_s`, or if it falls and the position does not.
    """
    lrbg, ahead_m = written.number("lrbg"), written.number("ahead_m")
    moved_m = only(lrbg == before(lrbg), ahead_m - before(ahead_m))
    # The distance begins again at a newer LRBG.
    newer_lrbg = differ(lrbg, before(lrbg)) & (abs(ahead_m) < abs(before(ahead_m)))
    # 1 forwards, -1 backwards.
    signs = or_else(only(~opens_dump, np.sign(moved_m)), 1)
    shows_sign = opens_dump | ~known(moved_m) | ((time_ms > before(time_ms)) & (abs(moved_m) >= 1))
    moved_on = moved_m * signs[last_where(shows_sign)] > 0

    set_back = known_ms < before(known_ms)
    at = np.flatnonzero(set_back)
    back_s = (known_ms[at - 1] - known_ms[at]) / 1000
    # The position is the same, although the train runs more than one step of its scale.
    run_m = written.reordered(at).number("speed_kmh") / 3.6 * back_s
    stuck = (moved_m[at] == 0) & (run_m > np.where(ahead_m[at] % 10 == 0, 10, 1) + 1)
    set_back[at] = (back_s > thresholds()["late_s"]) | newer_lrbg[at] | moved_on[at] | stuck
    return set_back
