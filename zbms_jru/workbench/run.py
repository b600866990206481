"""One vehicle's log over a period, kept open so that each zoom and click is answered at once."""

from contextlib import ExitStack
from dataclasses import asdict
from datetime import UTC, datetime, timedelta
from functools import cached_property
from math import isfinite
from os import PathLike
from typing import Any, Literal, Unpack

import numpy as np

from zbms_codec.errors import InputError
from zbms_jru.analyses.caveats import caveats
from zbms_jru.analyses.selection import WINDOW_S, Selection
from zbms_jru.reporting import evidence, finding_text, formatting
from zbms_jru.reporting.findings import Finding, find
from zbms_jru.reporting.rows import Key, Row, key_of, rows_of
from zbms_jru.reporting.stored_record import read_records, show, with_other_versions
from zbms_jru.reporting.subject import Span, open_subject
from zbms_jru.reporting.trace import Floats, Piece, covering, load
from zbms_jru.workbench import signals, thinning
from zbms_jru.workbench.axes import Axis, distance_axis, time_axis

Against = Literal["time", "distance"]
Data = dict[str, Any]

ROWS_EITHER_SIDE = 40
_MOST_NAMED_GROUPS = 30
_LISTS = {
    "timeline": "SELECT dump, byte_offset, time, speed_kmh, event AS kind, text FROM timeline",
    "records": "SELECT dump, byte_offset, time, speed_kmh, topic AS kind, content AS text "
    "FROM record_list",
}


class Run:
    """A record's `index` counts from the first of the run. Only one thread may use a run at a time.

    `engine` None is the log that names no vehicle. `driver` shows the driver's identity.
    So that the first picture comes soon, the replayed lines are added only with the `incidents`.
    """

    def __init__(
        self, store: str | PathLike[str], *, driver: bool = False, **selection: Unpack[Selection]
    ) -> None:
        self._driver, self._engine = driver, selection.get("engine")
        with ExitStack() as stack:
            subject = stack.enter_context(open_subject(store, selection, None, None, WINDOW_S))
            span = Span(self._engine, subject.start, subject.end)
            trace = load(subject, [span], replay=False).get(self._engine)
            pieces = trace.between(span.start, span.end) if trace else []
            if not trace or not pieces:
                raise InputError("there are no records of this vehicle in this period")
            self._stack = stack.pop_all()
        self._subject, self._span, self._trace = subject, span, trace
        self._piece = Piece(trace, pieces[0].start, pieces[-1].stop)
        own = self._piece.rows
        self._breaks = np.append(False, trace.breaks[own][1:])
        self._lines = self._own_lines()
        changes = subject.rows(signals.STATE_QUERY)
        self._periods = {
            lane: list(signals.periods(values[own], self._breaks))
            for lane, values in signals.states(trace, changes).items()
        }
        self._axes: dict[str, Axis] = {
            "time": time_axis(trace.clock_s[own], subject.zone),
            "distance": distance_axis(trace.run_m[own]),
        }
        self._lists: dict[str, tuple[Any, Any]] = {}

    def close(self) -> None:
        self._stack.close()

    def __len__(self) -> int:
        return self._piece.stop - self._piece.start

    def picture(self, against: Against, low: float | None, high: float | None) -> Data:
        """What to draw between two places on the axis; all of the run by default."""
        axis = self._axes[against]
        low, high = axis.clipped(low, high)
        cuts = np.flatnonzero(self._breaks)
        x = np.insert(axis.x, cuts, axis.x[cuts])
        drawn = {
            name: thinning.thinned(x, np.insert(values, cuts, np.nan), low, high)
            for name, values in self._lines.items()
            if not np.isnan(values).all()
        }
        # A pause at a standstill takes up no distance.
        holes = cuts[axis.x[cuts] > axis.x[cuts - 1]]
        extent = self._piece.extent(self._subject.zone)
        return {
            "title": f"{formatting.capital(formatting.vehicle(self._engine))}, {extent}",
            "axis": axis.title,
            "range": (low, high),
            "labels": axis.labels(low, high),
            "lines": {name: (xs.tolist(), _listed(ys)) for name, (xs, ys) in drawn.items()},
            "lanes": {
                lane: {
                    value: thinning.spans(axis.x[starts], axis.x[ends], low, high)
                    for value, starts, ends in periods
                }
                for lane, periods in self._periods.items()
                if periods
            },
            "holes": thinning.spans(axis.x[holes - 1], axis.x[holes], low, high),
            "groups": self._groups(axis, low, high),
            "other_axis": self._same_records(against, low, high),
            "remarks": self._replay_remarks(axis, low, high),
        }

    def period(self, against: Against, low: float | None, high: float | None) -> Selection:
        """The selection for a report on what `picture` shows."""
        times = self._trace.time_s[self._piece.rows][self._shown(self._axes[against], low, high)]
        if np.isnan(times).all():
            return {"engine": self._engine}
        first, last = (datetime.fromtimestamp(each(times), UTC) for each in (np.nanmin, np.nanmax))
        return {"engine": self._engine, "start": first, "end": last + timedelta(milliseconds=1)}

    def index_at(self, against: Against, x: float) -> int:
        return self._axes[against].nearest(x)

    def key_at(self, index: int) -> Key:
        return self._keys[self._piece.start + min(max(index, 0), len(self) - 1)]

    def record(self, key: Key) -> Data:
        """A record in full, with its places and the values of the lines there.

        Evidence may lie before the run; then it has no `index`.
        """
        subject, index = self._subject, self._index(key)
        found = read_records(subject.rows, [key], driver=self._driver)
        found = with_other_versions(
            subject.store, found, subject.conflicts, subject.zone, driver=self._driver
        )
        record = found.get(key) or show(subject.store, *key, driver=self._driver)[0]
        data: Data = {"record": asdict(record), "index": index, "count": len(self)}
        if index is not None:
            data["x"] = self._places(index)
            data["values"] = {name: _listed(y[[index]])[0] for name, y in self._lines.items()}
        return data

    def rows(self, name: Literal["timeline", "records"], index: int) -> list[Row]:
        """The events, or all records, around a record."""
        if name not in self._lists:
            table = self._subject.session.sql(f"{_LISTS[name]} WHERE {covering([self._span])}")
            keys = zip(table["dump"].to_pylist(), table["byte_offset"].to_pylist(), strict=True)
            found = (self._index(key) for key in keys)
            indices = np.array([-1 if each is None else each for each in found], np.intp)
            order = np.argsort(indices, kind="stable")[np.count_nonzero(indices < 0) :]
            self._lists[name] = indices[order], table.take(order)
        indices, table = self._lists[name]
        start = max(int(np.searchsorted(indices, index)) - ROWS_EITHER_SIDE, 0)
        rows = rows_of(table.slice(start, 2 * ROWS_EITHER_SIDE + 1))
        return [{**row, "index": int(at)} for row, at in zip(rows, indices[start:], strict=False)]

    @cached_property
    def incidents(self) -> Data:
        """The findings and the violations, and what a reader should know about the log."""
        self._trace.replay = load(self._subject, [self._span])[self._engine].replay
        self._lines = self._own_lines()
        own = (each for each in find(self._subject) if each.engine == self._engine)
        found = [self._finding(each) for each in own]
        found += [
            self._incident(row, f"{row['rule']}: {row['message']}", "info", row["start"], None)
            for row in self._subject.lasting("violations")
            if row["nid_engine"] == self._engine
        ]
        session = self._subject.session
        warnings = [
            *caveats(session, "brakes"),
            *(f"not verified: {n}" for n in session.not_verified),
        ]
        shown = sorted(filter(None, found), key=lambda each: each["index"])
        return {"incidents": shown, "warnings": warnings}

    def _own_lines(self) -> dict[str, Floats]:
        return {name: y[self._piece.rows] for name, y in signals.lines(self._trace).items()}

    def _finding(self, finding: Finding) -> Data | None:
        near, headline = self._trace.around(finding), finding_text.headline(finding)
        incident = self._incident(finding.first, headline, finding.tone, finding.time, near)
        cited = evidence.citations(finding, near)
        return incident and incident | {
            "why": finding_text.why(finding),
            "account": [*finding_text.account(finding), *finding_text.doubts(finding)],
            "evidence": [{"key": key, "shows": "; ".join(what)} for key, what in cited.items()],
            "records": sorted(finding.records),
        }

    def _incident(
        self, row: Row, headline: str, tone: str, time: datetime | None, near: Piece | None
    ) -> Data | None:
        if (index := self._index(key_of(row))) is None:
            return None
        x = self._axes["time"].x
        first, last = np.searchsorted(x, [x[index] - WINDOW_S, x[index] + WINDOW_S], "right") - 1
        if near:
            first, last = near.start - self._piece.start, near.stop - 1 - self._piece.start
        ends = np.clip([first, last], 0, len(self) - 1)
        return {
            "key": key_of(row),
            "index": index,
            "time": time,
            "tone": tone,
            "headline": headline,
            "records": [key_of(row)],
            "x": self._places(index),
            "range": {name: axis.x[ends].tolist() for name, axis in self._axes.items()},
        }

    @cached_property
    def _keys(self) -> list[Key]:
        return list(self._trace.indices)

    def _index(self, key: Key) -> int | None:
        index = self._piece.index_of(key)
        return None if index is None else index - self._piece.start

    def _places(self, index: int) -> dict[str, float]:
        return {name: float(axis.x[index]) for name, axis in self._axes.items()}

    def _shown(self, axis: Axis, low: float | None, high: float | None) -> slice:
        """The records in a range; the nearest one if it has none."""
        low, high = axis.clipped(low, high)
        start, stop = np.searchsorted(axis.x, low), np.searchsorted(axis.x, high, "right")
        nearest = axis.nearest((low + high) / 2)
        return slice(start, stop) if start < stop else slice(nearest, nearest + 1)

    def _same_records(self, against: Against, low: float, high: float) -> list[float]:
        other = self._axes["distance" if against == "time" else "time"]
        shown = other.x[self._shown(self._axes[against], low, high)]
        return [float(shown[0]), float(shown[-1]) + 1]

    def _groups(self, axis: Axis, low: float, high: float) -> list[tuple[float, str]]:
        """The place of each group passed, with its name if there is room."""
        passed = self._piece.passages
        x = axis.x[[index - self._piece.start for index, _row in passed]]
        shown = thinning.one_per_column(x, low, high).tolist()
        named = len(shown) <= _MOST_NAMED_GROUPS
        return [(float(x[k]), str(passed[k][1]["nid_bg"] or "") if named else "") for k in shown]

    def _replay_remarks(self, axis: Axis, low: float, high: float) -> list[str]:
        replay, rows = self._trace.replay, self._piece.rows
        moving = self._lines["speed"][shown := self._shown(axis, low, high)] > 0
        return [
            f"{lead} {text}"
            for lead, texts in (
                ("The replay assumes", replay.assumed),
                ("Where there are no replayed curves:", replay.cannot_tell),
            )
            for text in sorted(set(texts[rows][shown][moving]) - {""})
        ]


def _listed(values: Floats) -> list[float | None]:
    return [each if isfinite(each) else None for each in np.round(values, 1).tolist()]
