"""What a plot or report is about: an incident, a trip, or all that a selection holds."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
from functools import cached_property
from itertools import pairwise
from math import inf
from os import PathLike, fspath
from pathlib import Path
from typing import Literal

from zbms_codec.errors import InputError
from zbms_jru.analyses.selection import Moment, Selection, centred, checked, period, time_zone, utc
from zbms_jru.analyses.session import Session
from zbms_jru.reporting import formatting
from zbms_jru.reporting.rows import Row, rows_of
from zbms_jru.store import Catalogue

_TICK = timedelta(milliseconds=1)
# A start time copied to the minute still names its trip.
_NEAR = timedelta(minutes=1)
# A pause in the log that is longer than any turn-round is not drawn.
_PAUSE_S = 3 * 3600
# Across a page, single stops can be told apart in four hours of log, and whole trips in eight.
_CHART_HOURS = (4, 8)


@dataclass(frozen=True)
class Span:
    """One vehicle's log between two times, in seconds since 1970, both included."""

    engine: int | None
    start: float = -inf
    end: float = inf


@dataclass(frozen=True)
class Subject:
    """`start` and `end` bound the period asked for. `vehicles` has a row for each one in it."""

    kind: Literal["incident", "trip", "selection"]
    store: str | PathLike[str]
    session: Session
    zone: tzinfo
    start: float
    end: float
    vehicles: list[Row]

    @property
    def everything(self) -> bool:
        """Whether neither a period nor a train was chosen."""
        return (self.start, self.end) == (-inf, inf) and self.session.train_runs is None

    def rows(self, query: str) -> list[Row]:
        return rows_of(self.session.sql(query))

    def spans(self) -> list[Span]:
        return [Span(each["nid_engine"], self.start, self.end) for each in self.vehicles]

    def lasting(self, view: str, end: str = "end") -> list[Row]:
        """The rows of a view that reach into the period, even if they began before it."""
        begun = f'start < period_start() AND "{end}" >= period_start()'
        return self.rows(f"FROM {view} WHERE in_period(start) OR ({begun})")

    def train_numbers(self, engine: int | None, times_s: Sequence[float] = ()) -> list[str]:
        """Those that the vehicle ran as at these times, or else in the period."""
        runs = [run for run in self._train_runs if run["nid_engine"] == engine]
        dated = [run for run in runs if run["start"]]
        # At the time of a change, the later number holds.
        at_times = (
            [run for run in dated if run["start"].timestamp() <= time <= run["end"].timestamp()][
                -1:
            ]
            for time in times_s
        )
        found = [run for each in at_times for run in each] if times_s and dated else runs
        return list(dict.fromkeys(run["train_number"] for run in found))

    @cached_property
    def _train_runs(self) -> list[Row]:
        return self.lasting("train_runs")

    def shifts(self) -> list[Span]:
        """Each vehicle's dated log, cut at the long pauses."""
        found: list[Span] = []
        for hour in self.rows("FROM _log_hours WHERE first IS NOT NULL"):
            span = Span(hour["nid_engine"], hour["first"].timestamp(), hour["last"].timestamp())
            if found and found[-1].engine == span.engine and span.start - found[-1].end < _PAUSE_S:
                found[-1] = Span(span.engine, found[-1].start, span.end)
            else:
                found.append(span)
        return found

    @cached_property
    def files(self) -> list[Row]:
        """The source files that are open; those that are `used` have records in the period."""
        return self.rows("FROM _source_files")

    @cached_property
    def conflicts(self) -> list[Row]:
        """The records on which downloads disagree, also those just outside the period."""
        return self.rows("SELECT *, in_period(time) AS wanted FROM conflicts")


def wrapped(spans: Sequence[Span], most: int) -> list[Span]:
    """In equal parts of a few hours; of more hours if that would make over `most` parts."""
    parts: list[Span] = []
    for hours in _CHART_HOURS:
        parts = [part for span in spans for part in _split(span, 3600 * hours)]
        if len(parts) <= most:
            break
    return parts


def _split(span: Span, longest_s: float) -> list[Span]:
    count = 1 + int((span.end - span.start) // longest_s)
    edges = [span.start + (span.end - span.start) * part / count for part in range(count)]
    return [Span(span.engine, start, end) for start, end in pairwise([*edges, span.end])]


@contextmanager
def open_subject(
    store: str | PathLike[str],
    selection: Selection,
    trip: Moment | None,
    around: Moment | None,
    window_s: float,
) -> Iterator[Subject]:
    selection = narrowed(selection, trip, around, window_s)
    if trip is not None:
        selection = _of_trip(store, selection, trip)
    zone = time_zone(selection.get("tz"))
    start, end = selection.get("start"), selection.get("end")
    with Session(store, **selection) as session:
        vehicles = session.sql(
            """SELECT nid_engine, sum(records)::BIGINT AS records, min(first) AS first,
                max(last) AS last
            FROM _log_hours GROUP BY nid_engine ORDER BY nid_engine"""
        )
        if not len(vehicles):
            raise InputError(_nothing(store, selection, zone), fspath(store))
        yield Subject(
            "trip" if trip is not None else "selection" if around is None else "incident",
            store,
            session,
            zone,
            -inf if start is None else _instant(start, zone).timestamp(),
            inf if end is None else (_instant(end, zone) - _TICK).timestamp(),
            rows_of(vehicles),
        )


def narrowed(
    selection: Selection, trip: Moment | None, around: Moment | None, window_s: float
) -> Selection:
    """With the period in which to look for the incident or the trip. Reads no store."""
    if trip is not None:
        if any(each is not None for each in (around, selection.get("start"), selection.get("end"))):
            raise InputError("give a trip, a time to look around, or a period, but only one")
        around, window_s = trip, _NEAR.total_seconds()
    chosen = centred(checked(selection), around, window_s)
    period(chosen)
    return chosen


def target(store: str | PathLike[str], out: str | PathLike[str], suffixes: Sequence[str]) -> Path:
    """The file to write, checked before any work is done."""
    path = Path(out)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"the name must end in {' or '.join(suffixes)}", str(path))
    if path.resolve().is_relative_to(Path(store).resolve()):
        raise InputError("this lies in the store, which must not change", str(path))
    if not path.parent.is_dir():
        raise InputError("no such folder", str(path.parent))
    return path


def _instant(moment: Moment, zone: tzinfo) -> datetime:
    return utc(moment, zone).replace(tzinfo=UTC)


def _of_trip(store: str | PathLike[str], selection: Selection, moment: Moment) -> Selection:
    at = _instant(moment, time_zone(selection.get("tz")))
    with Session(store, **selection) as session:
        trips = rows_of(session.sql('FROM trips WHERE start IS NOT NULL AND "end" IS NOT NULL'))
    found = [each for each in trips if each["start"] <= at < each["end"]] or [
        each for each in trips if at - _NEAR < each["end"] and each["start"] < at + _NEAR
    ]
    if not found:
        raise InputError("no trip was under way then: `zbms trips` lists them", str(moment))
    if len(engines := {each["nid_engine"] for each in found}) > 1:
        names = formatting.listing(sorted(map(formatting.vehicle, engines)))
        raise InputError(f"{names} were under way: name one with --engine", str(moment))
    trip = min(found, key=lambda each: abs(each["start"] - at))
    end = trip["end"].astimezone(UTC) + _TICK
    return selection | {"engine": trip["nid_engine"], "start": trip["start"], "end": end}


def _nothing(store: str | PathLike[str], selection: Selection, zone: tzinfo) -> str:
    if (train := selection.get("train")) is not None:
        return (
            f"no records of train {train} in this selection; the view train_runs lists the trains"
        )
    engine = selection.get("engine")
    logs = Catalogue(store).coverage(engine)
    whose = "" if engine is None else f" of vehicle {engine}"
    times = [time for each in logs for time in (each.earliest, each.latest) if time]
    if not times:
        return f"the store holds no {'dated ' if logs else ''}records{whose}"
    first, last = (_instant(time, UTC).astimezone(zone) for time in (min(times), max(times)))
    return f"no records{whose} in this period; the log runs from {formatting.period(first, last)}"
