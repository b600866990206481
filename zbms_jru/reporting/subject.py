"""What a plot or report is about: an incident, a trip, or all that a selection holds."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
from math import inf
from os import PathLike
from pathlib import Path
from typing import Literal

from zbms_codec.errors import InputError
from zbms_jru.analyses.selection import Moment, Selection, centred, period, time_zone, utc
from zbms_jru.analyses.session import Session
from zbms_jru.reporting import phrases
from zbms_jru.reporting.phrases import Row
from zbms_jru.store import catalogue

_TICK = timedelta(milliseconds=1)
# A start time copied to the minute still names its trip.
_NEAR = timedelta(minutes=1)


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
    session: Session
    zone: tzinfo
    start: float
    end: float
    vehicles: list[Row]

    @property
    def everything(self) -> bool:
        """Whether no period was chosen."""
        return (self.start, self.end) == (-inf, inf)

    def rows(self, query: str) -> list[Row]:
        return _rows(self.session, query)

    def spans(self) -> list[Span]:
        return [Span(each["nid_engine"], self.start, self.end) for each in self.vehicles]

    def lasting(self, view: str, end: str = "end") -> list[Row]:
        """The rows of a view that reach into the period, even if they began before it."""
        begun = f'start < period_start() AND "{end}" >= period_start()'
        return self.rows(f"FROM {view} WHERE in_period(start) OR ({begun})")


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
        vehicles = _rows(
            session,
            """SELECT nid_engine, count(*) AS records, min(time) AS first, max(time) AS last
            FROM _log WHERE in_period(time) GROUP BY ALL ORDER BY ALL""",
        )
        if not vehicles:
            raise InputError(_nothing(store, selection.get("engine"), zone), str(store))
        yield Subject(
            "trip" if trip is not None else "selection" if around is None else "incident",
            session,
            zone,
            -inf if start is None else _instant(start, zone).timestamp(),
            inf if end is None else (_instant(end, zone) - _TICK).timestamp(),
            vehicles,
        )


def narrowed(
    selection: Selection, trip: Moment | None, around: Moment | None, window_s: float
) -> Selection:
    """With the period in which to look for the incident or the trip. Reads no store."""
    if trip is not None:
        if any(each is not None for each in (around, selection.get("start"), selection.get("end"))):
            raise InputError("give a trip, a time to look around, or a period, but only one")
        around, window_s = trip, _NEAR.total_seconds()
    chosen = centred(selection, around, window_s)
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


def _rows(session: Session, query: str) -> list[Row]:
    rows: list[Row] = session.sql(query).to_pylist()
    return rows


def _instant(moment: Moment, zone: tzinfo) -> datetime:
    return utc(moment, zone).replace(tzinfo=UTC)


def _of_trip(store: str | PathLike[str], selection: Selection, moment: Moment) -> Selection:
    at = _instant(moment, time_zone(selection.get("tz")))
    with Session(store, **selection) as session:
        trips = _rows(session, 'FROM trips WHERE start IS NOT NULL AND "end" IS NOT NULL')
    found = [each for each in trips if each["start"] <= at < each["end"]] or [
        each for each in trips if at - _NEAR < each["end"] and each["start"] < at + _NEAR
    ]
    if not found:
        raise InputError("no trip was under way then: `zbms trips` lists them", str(moment))
    if len(engines := {each["nid_engine"] for each in found}) > 1:
        names = phrases.listing(sorted(map(phrases.vehicle, engines)))
        raise InputError(f"{names} were under way: name one with --engine", str(moment))
    trip = min(found, key=lambda each: abs(each["start"] - at))
    end = trip["end"].astimezone(UTC) + _TICK
    return selection | {"engine": trip["nid_engine"], "start": trip["start"], "end": end}


def _nothing(store: str | PathLike[str], engine: int | None, zone: tzinfo) -> str:
    logs = [each for each in catalogue(store) if engine in (None, each.nid_engine)]
    whose = "" if engine is None else f" of vehicle {engine}"
    times = [time for each in logs for time in (each.earliest, each.latest) if time]
    if not times:
        return f"the store holds no {'dated ' if logs else ''}records{whose}"
    first, last = (_instant(time, UTC).astimezone(zone) for time in (min(times), max(times)))
    return f"no records{whose} in this period; the log runs from {phrases.period(first, last)}"
