"""A vehicle's records as arrays, and the pieces of them that are drawn."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from functools import cached_property
from math import isfinite
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zbms_codec.translation import joined
from zbms_jru.analyses.terms import thresholds
from zbms_jru.reporting import formatting
from zbms_jru.reporting.findings import Finding
from zbms_jru.reporting.rows import Key, Row, key_of
from zbms_jru.reporting.subject import Span, Subject

if TYPE_CHECKING:
    import pyarrow as pa

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

# A close-up shows the approach, which takes most of a minute, and little after the release.
BEFORE_S, AFTER_S = 45, 10
_BASE_S = 120  # it reaches this far back for the group from which a fault's distances count
_UNDATED_RECORDS = 20  # either side of a finding without a time
_MOST_PIECES = 3  # if a clock enters a span more often, all between is drawn as one piece
# Read around each span, for the group from which linking counts and for a brake with no release.
_MARGIN_S = 600
_REPLAYED_TEXTS = ("gradient", "assumed", "cannot_tell")


class Replayed(NamedTuple):
    """The view `replay` for each record. `end_m` is the distance to the EoA, or to the LoA."""

    ceiling: Floats
    permitted_low_kmh: Floats
    permitted_high_kmh: Floats
    intervention_low_kmh: Floats
    intervention_high_kmh: Floats
    end_m: Floats
    is_loa: Mask
    svl_m: Floats
    gradient: NDArray[Any]
    assumed: NDArray[Any]
    cannot_tell: NDArray[Any]


class Trace:
    """One vehicle's records in the order of events. Unknown amounts are NaN.

    `restarts` marks a record that begins a new piece of log, `breaks` one that may have records
    missing before it. `clock_s` is `time_s` with the last known time where that is unknown.
    `by_margin` is the intervention speed by the profile's margins, where no other is known.
    `stale` marks the records whose speed limits a hole has made unknown.
    """

    def __init__(self, engine: int | None, columns: dict[str, NDArray[Any]]) -> None:
        self.engine = engine
        self.time_s: Floats = columns["time_s"]
        self.speed: Floats = columns["speed"]
        self.d_lrbg_m: Floats = columns["d_lrbg_m"]
        self.topic, self.lrbg = columns["topic"], columns["lrbg"]
        self.mode, self.level = columns["mode"], columns["level"]
        self.restarts: Mask = np.diff(columns["record_no"], prepend=-1) != 1
        self.breaks: Mask = self.restarts | columns["after_hole"]
        steps = np.where(self.restarts, 0, np.diff(columns["run_m"], prepend=0))
        self.run_m: Floats = np.cumsum(steps, dtype=np.float64)
        self.clock_s: Floats = self.time_s[_latest(~np.isnan(self.time_s))]
        self.permitted: Floats = columns["permitted"]
        self.intervention: Floats = columns["intervention"]
        self.replay = Replayed(*(columns[name] for name in Replayed._fields))
        lacking = np.isnan(self.intervention) & np.isnan(self.replay.intervention_high_kmh)
        self.by_margin: Floats = np.where(lacking, columns["by_margin"], np.nan)
        unknown = np.isnan(self.permitted)
        lost = columns["after_hole"] & unknown & ~np.roll(unknown, 1)
        self.stale: Mask = lost[_latest(lost | ~unknown | self.restarts)]
        self._keys = columns["dump"], columns["byte_offset"]
        self.passages: list[tuple[int, Row]] = []

    def __len__(self) -> int:
        return len(self.time_s)

    @cached_property
    def indices(self) -> dict[Key, int]:
        keys = zip(self._keys[0], self._keys[1].tolist(), strict=True)
        return {key: index for index, key in enumerate(keys)}

    def index(self, row: Row) -> int | None:
        """Of the record that a row of any view names."""
        return self.indices.get(key_of(row))

    def between(self, start_s: float, end_s: float) -> list["Piece"]:
        """One piece, unless a clock that was set or wrong leaves the span and comes back to it."""
        inside = (self.clock_s >= start_s) & (self.clock_s <= end_s) | np.isnan(self.clock_s)
        edges = np.flatnonzero(np.diff(inside, prepend=False, append=False)).tolist()
        edges = edges if len(edges) <= 2 * _MOST_PIECES else [edges[0], edges[-1]]
        return [Piece(self, *ends) for ends in zip(edges[::2], edges[1::2], strict=True)]

    def around(self, finding: Finding) -> "Piece | None":
        """From shortly before it to shortly after. A clock set back cannot mix in another time."""
        if (anchor := self.index(finding.first)) is None:
            return None
        ends = [self.braked(each, to_stop=True)[1] for each in finding.brakes]
        last = max([anchor, *ends, *(self.index(trip) or anchor for trip in finding.trips)])
        if finding.time is None:
            near = np.arange(anchor - _UNDATED_RECORDS, last + _UNDATED_RECORDS)
            inside = np.isin(np.arange(len(self)), near)
        else:
            early, late = self.clock_s[anchor] - BEFORE_S, self.clock_s[last] + AFTER_S
            for base in (self.base(fault) for fault in finding.faults):
                if base is not None and self.clock_s[anchor] - self.clock_s[base] <= _BASE_S:
                    early = min(early, self.clock_s[base] - 5)
            inside = (self.clock_s >= early) & (self.clock_s <= late)
        stretch = np.cumsum(self.restarts)
        inside &= stretch == stretch[anchor]
        start = int(np.flatnonzero(~inside[:anchor]).max(initial=-1)) + 1
        stop = last + 1 + int(np.argmin(np.append(inside[last + 1 :], False)))
        # One record more either side shows a hole that reaches into the piece.
        start -= bool(self.breaks[start] and not self.restarts[start])
        stop += bool(stop < len(self) and self.breaks[stop] and not self.restarts[stop])
        return Piece(self, start, stop)

    def base(self, fault: Row) -> int | None:
        """Where the group was last passed from which a fault's distances count."""
        name, index = formatting.group(fault, "from_"), self.index(fault)
        if not name or index is None:
            return None
        passed = (
            i for i, row in reversed(self.passages) if i <= index and formatting.group(row) == name
        )
        return next(passed, None)

    def braked(self, brake: Row, *, to_stop: bool = False) -> tuple[int, int]:
        """The first and last record under a command; (-1, -1) if it lies outside the trace.

        With no release in the log, that is as long as it may have held, or `to_stop` at most.
        """
        if (first := self.index(brake)) is None:
            return -1, -1
        later = slice(first + 1, None)
        ends = self.topic[later] == f"{brake['brake']}_brake"
        if brake["held_until"]:
            over = self.clock_s[later] >= brake["held_until"].timestamp()
            ends = ends & over if brake["released"] else over
        if not brake["released"]:
            ends |= np.append(self.breaks[first + 2 :], True)[: len(ends)]
            ends |= to_stop & (self.speed[later] == 0)
        cut = first + int(np.argmax(np.append(self.restarts[later], True)))
        return first, min(cut, first + 1 + int(np.argmax(np.append(ends, True))))


@dataclass(frozen=True)
class Piece:
    """The records from `start` up to `stop` of a trace."""

    trace: Trace
    start: int
    stop: int

    @property
    def rows(self) -> slice:
        return slice(self.start, self.stop)

    @property
    def length_m(self) -> float:
        return float(self.trace.run_m[self.stop - 1] - self.trace.run_m[self.start])

    @property
    def dated(self) -> bool:
        return not np.isnan(self.trace.time_s[self.rows]).all()

    @property
    def broken(self) -> bool:
        return bool(self.trace.breaks[self.start + 1 : self.stop].any())

    def stops_at(self, finding: Finding) -> bool:
        """Whether the log stops before a reaction to the finding had to be recorded."""
        trace = self.trace
        is_last = self.stop == len(trace) or trace.restarts[self.stop]
        recorded_s = trace.clock_s[self.stop - 1] - finding.start_s
        return bool(is_last and 0 <= recorded_s < thresholds()["late_s"])

    @property
    def passages(self) -> list[tuple[int, Row]]:
        return [each for each in self.trace.passages if self.start <= each[0] < self.stop]

    def extent(self, zone: tzinfo) -> str:
        seconds = self.trace.clock_s[[self.start, self.stop - 1]]
        first, last = (datetime.fromtimestamp(s, zone) if self.dated else None for s in seconds)
        return joined([formatting.period(first, last), formatting.kilometres(self.length_m)])

    def index(self, row: Row) -> int | None:
        return self.index_of(key_of(row))

    def index_of(self, key: Key) -> int | None:
        index = self.trace.indices.get(key)
        return index if index is not None and self.start <= index < self.stop else None


def load(
    subject: Subject, spans: Sequence[Span], *, replay: bool = True
) -> dict[int | None, Trace]:
    """The trace of each vehicle, over the spans and a margin, in one pass over the log.

    Without `replay`, which takes most of the time, all replayed values are unknown.
    """
    wanted = covering(spans)
    table = subject.session.sql(
        f"SELECT coalesce(nid_engine, -1) AS engine, * EXCLUDE (nid_engine, time) "
        f"FROM _trace WHERE {wanted}"
    )
    columns = {name: _array(table[name].combine_chunks()) for name in table.column_names}
    if replay:
        names = ", ".join(Replayed._fields)
        table = subject.session.sql(f"SELECT {names} FROM _replayed_trace WHERE {wanted}")
        columns |= {name: _array(table[name].combine_chunks()) for name in Replayed._fields}
    else:
        columns |= {name: np.full(len(table), np.nan) for name in Replayed._fields}
        columns |= dict.fromkeys(_REPLAYED_TEXTS, np.full(len(table), "", object))
        columns["is_loa"] = np.zeros(len(table), bool)
    traces = {trace.engine: trace for trace in _by_vehicle(columns)}
    for passage in subject.rows(f"FROM passages WHERE {wanted}"):
        trace = traces[passage["nid_engine"]]
        if (index := trace.index(passage)) is not None:
            trace.passages.append((index, passage))
    return traces


def pieces(traces: Mapping[int | None, Trace], spans: Sequence[Span]) -> list[Piece]:
    return [piece for span in spans for piece in traces[span.engine].between(span.start, span.end)]


def covering(spans: Sequence[Span]) -> str:
    """The SQL condition for rows in or near any of the spans. An undated row may be in any."""
    terms = []
    for span in spans:
        bounds = [
            f"epoch_ms(time) {sign} {round(1000 * bound)}"
            for sign, bound in ((">=", span.start - _MARGIN_S), ("<=", span.end + _MARGIN_S))
            if isfinite(bound)
        ]
        engine = "IS NULL" if span.engine is None else f"= {span.engine:d}"
        terms.append(f"(nid_engine {engine} AND coalesce({' AND '.join(bounds) or 'true'}, true))")
    return " OR ".join(terms) or "false"


def _array(column: "pa.Array") -> NDArray[Any]:
    """What `to_numpy` gives, without its slow import of pandas. Only floats may be NULL."""
    import pyarrow as pa

    if pa.types.is_string(column.type):
        texts = column.dictionary_encode()
        distinct: NDArray[Any] = np.array(texts.dictionary.to_pylist(), object)
        return distinct[_array(texts.indices).astype(np.intp)]
    if pa.types.is_boolean(column.type):
        return _array(column.cast(pa.uint8())).astype(bool)
    data = pa.Array.from_buffers(
        column.type, len(column), [None, column.buffers()[1]], 0, column.offset
    )
    values = np.from_dlpack(data)
    return np.where(_array(column.is_null()), np.nan, values) if column.null_count else values


def _by_vehicle(columns: dict[str, NDArray[Any]]) -> Iterator[Trace]:
    for engine in np.unique(columns["engine"]).tolist():
        own = columns["engine"] == engine
        yield Trace(None if engine < 0 else engine, {k: v[own] for k, v in columns.items()})


def _latest(marked: Mask) -> NDArray[np.intp]:
    """For each place, the index of the last marked one so far; before that, of the first."""
    return np.maximum.accumulate(np.where(marked, np.arange(len(marked)), marked.argmax()))
