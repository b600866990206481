"""The columns of `_ordered_records`. sql/staging/log.sql says what they mean."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from zbms_codec.layout.columnar.arrays import numbers, texts
from zbms_codec.layout.columnar.bits import Ints
from zbms_jru.analyses.log.corrected_headers import Corrected, corrected_headers
from zbms_jru.analyses.log.event_order import Times, in_event_order
from zbms_jru.analyses.log.headers import Headers
from zbms_jru.analyses.log.movements import (
    FROM_POSITION,
    FROM_SPEED,
    STEP_SOURCES,
    Previous,
    Steps,
    previous_values,
    steps,
)
from zbms_jru.analyses.log.series import (
    Floats,
    before,
    differ,
    known,
    last_known,
    last_where,
    only,
    or_else,
    same,
)
from zbms_jru.analyses.terms import thresholds

_AS_RECORDED = (
    *("dump_number", "byte_offset", "edition", "nid_engine", "topic", "verified", "conflict"),
    *("speed_kmh", "level", "doubt_over_m", "doubt_under_m"),
)
_Columns = Iterator[tuple[str, Any]]


class Counts(NamedTuple):
    """These columns at the last record before a piece of the log."""

    record_seq: int = 0
    log_gap_count: int = 0
    position_gap_count: int = 0


def log_table(rows: "pa.RecordBatchReader", so_far: Counts) -> "pa.Table":
    """`rows` are from `_headers`."""
    headers, times = in_event_order(Headers.read(rows))
    own = corrected_headers(headers, times)
    previous = previous_values(headers, times, own)
    step = steps(headers, times, own, previous)
    columns = dict(_record_numbers(headers, own, previous, so_far.record_seq + 1))
    columns |= _header_columns(headers, times, own)
    columns |= _previous_columns(headers, own, previous)
    columns |= _step_columns(own, previous, step)
    columns |= _gap_columns(headers, own, previous, step, so_far)
    return pa.table(columns)


def _record_numbers(headers: Headers, own: Corrected, previous: Previous, first: int) -> _Columns:
    stand_by, former = headers.code("mode", "SB"), _last_before(own.mode, previous)
    enters_stand_by = (own.mode == stand_by) & known(former) & (former != stand_by)
    yield "record_seq", numbers(first + np.arange(len(headers)), pa.int64())
    yield "stretch", numbers(first + last_where(previous.first), pa.int64())
    yield "standby_cycle", numbers(first + last_where(previous.first | enters_stand_by), pa.int64())


def _header_columns(headers: Headers, times: Times, own: Corrected) -> _Columns:
    yield from ((name, headers.arrow(name)) for name in _AS_RECORDED)
    yield "time", numbers(1000 * times.known_ms, pa.timestamp("us"), times.dated)
    status = np.where(times.stray, headers.code("status", "stray_time"), headers.number("status"))
    yield "status", _texts(status, [*dict.fromkeys([*headers.labels("status"), "stray_time"])])
    yield "mode", _texts(own.mode, headers.labels("mode"))
    yield "lrbg", _numbers(own.lrbg, pa.int32())
    yield "orientation", _numbers(own.orientation, pa.int8())
    yield "ahead_m", _numbers(own.ahead_m, pa.float64())
    for name, kind in (("d_lrbg_m", pa.float64()), ("side", pa.int8())):
        yield name, _numbers(only(~own.position_outlier, headers.number(name)), kind)
    yield "starting_up", numbers(own.starting_up, pa.bool_())


def _previous_columns(headers: Headers, own: Corrected, previous: Previous) -> _Columns:
    for name, values in (("mode", own.mode), ("level", headers.number("level"))):
        yield f"{name}_before", _texts(_last_before(values, previous), headers.labels(name))
    yield "speed_before_kmh", _numbers(previous.speed_kmh, pa.int16())
    yield "lrbg_before", _numbers(previous.lrbg, pa.int32())
    yield "orientation_before", _numbers(previous.orientation, pa.int8())


def _last_before(values: Floats, previous: Previous) -> Floats:
    return only(~previous.first, before(last_known(values, since=previous.first)))


def _step_columns(own: Corrected, previous: Previous, step: Steps) -> _Columns:
    start = last_where(previous.first)

    def total(each: Ints) -> Ints:
        sums = np.cumsum(each)
        return sums - sums[start]

    direction = _movement_direction(own, previous, step)
    along_cm = np.where(step.source == FROM_POSITION, step.step_cm, direction * step.step_cm)
    yield "movement_direction", numbers(direction, pa.int8())
    yield "step_from", texts(step.source, STEP_SOURCES)
    yield "step_s", numbers(step.elapsed_ms / 1000, pa.float64())
    yield "step_m", numbers(abs(step.step_cm) / 100, pa.float64())
    yield "clock_s", numbers(total(step.elapsed_ms) / 1000, pa.float64())
    yield "run_m", numbers(total(abs(step.step_cm)) / 100, pa.float64())
    yield "along_m", numbers(total(along_cm) / 100, pa.float64())


def _movement_direction(own: Corrected, previous: Previous, step: Steps) -> Ints:
    """From the last step of at least 1 m and `instant_s`. Over a shorter one, rounding can give
    the wrong sign.
    """
    turned = (own.lrbg == previous.lrbg) & differ(own.orientation, previous.orientation)
    anew = previous.first | turned
    is_long = (abs(step.step_cm) >= 100) & (step.elapsed_ms >= 1000 * thresholds()["instant_s"])
    shows_sign = anew | ((step.source == FROM_POSITION) & is_long)
    return np.where(anew, 1, np.sign(step.step_cm))[last_where(shows_sign)]


def _gap_columns(
    headers: Headers, own: Corrected, previous: Previous, step: Steps, so_far: Counts
) -> _Columns:
    has_odometer = known(headers.number("odometer_cm"))
    may_have_moved = (
        (step.step_cm > 0) | (step.clock_step != 0) | (~known(own.lrbg) & (previous.speed_kmh > 0))
    )
    lost_lrbg = (step.source == FROM_SPEED) & known(previous.lrbg) & ~same(own.lrbg, previous.lrbg)
    position_gap = np.where(
        step.source == FROM_POSITION,
        has_odometer & step.after_hole,
        step.after_hole | own.position_outlier | (lost_lrbg & may_have_moved),
    )
    yield "has_odometer", numbers(has_odometer, pa.bool_())
    yield "clock_step", numbers(step.clock_step, pa.int8())
    yield "silence", numbers(step.silence, pa.bool_())
    yield "after_hole", numbers(step.after_hole, pa.bool_())
    yield "log_gap_count", numbers(so_far.log_gap_count + step.after_hole.cumsum(), pa.int32())
    position_gaps = so_far.position_gap_count + position_gap.cumsum()
    yield "position_gap_count", numbers(position_gaps, pa.int32())


def _numbers(values: Floats, kind: Any) -> Any:
    return numbers(or_else(values, 0), kind, known(values))


def _texts(codes: Floats, labels: Sequence[str]) -> Any:
    return texts(or_else(codes, 0), labels, known(codes))
