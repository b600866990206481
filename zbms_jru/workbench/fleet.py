"""The trips, incidents and logs of a store, each with the run that shows it."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta, tzinfo
from os import PathLike
from typing import Any, Unpack

from zbms_jru.analyses.caveats import caveats
from zbms_jru.analyses.selection import Selection, period, time_zone
from zbms_jru.analyses.session import Session
from zbms_jru.reporting.rows import Row, rows_of
from zbms_jru.store import Catalogue

MOST_ROWS = 200
_AROUND_INCIDENT = timedelta(minutes=15)
_AROUND_TRIP = timedelta(seconds=30)
_LONGEST_RUN = timedelta(hours=24)


class Fleet:
    """Worked out once, from the cached views. Each row has `engine`, `time`, `text` and `run`.

    `run` is the start and the end of the period to open; both are None for a log without time.
    """

    def __init__(self, store: str | PathLike[str], **selection: Unpack[Selection]) -> None:
        with Session(store, **selection) as session:
            trips = rows_of(session.view("trips"))
            incidents = rows_of(session.sql("FROM _incidents WHERE in_period(time)"))
            self.warnings = list(caveats(session, "brakes"))
        self._rows = {
            "incidents": [_incident(row) for row in incidents],
            "trips": [_trip(row) for row in trips],
            "logs": list(_logs(store, selection, time_zone(selection.get("tz")))),
        }
        for row in (row for rows in self._rows.values() for row in rows):
            shown = (row.get(name) for name in ("engine", "train", "time", "kind", "text", "place"))
            row["words"] = " ".join(str(each) for each in shown if each is not None).casefold()

    def search(
        self,
        words: str = "",
        *,
        engine: int | None = None,
        kind: str = "",
        first_day: str = "",
        last_day: str = "",
    ) -> dict[str, Any]:
        """The first MOST_ROWS of each list that have all the words, and how many there are.

        The days are ISO dates, both included. `kind` chooses among the incidents.
        """
        wanted = words.replace("_", " ").casefold().split()

        def fits(row: Row) -> bool:
            day = row["time"].date().isoformat() if row["time"] else None
            return (
                engine in (None, row["engine"])
                and kind in ("", row.get("kind", kind))
                and (not first_day or (day is not None and day >= first_day))
                and (not last_day or (day is not None and day <= last_day))
                and all(word in row["words"] for word in wanted)
            )

        found = {name: list(filter(fits, rows)) for name, rows in self._rows.items()}
        return {
            "lists": {k: {"count": len(v), "rows": v[:MOST_ROWS]} for k, v in found.items()},
            "engines": sorted({row["engine"] for row in self._rows["logs"]} - {None}),
            "kinds": sorted({row["kind"] for row in self._rows["incidents"]}),
            "warnings": self.warnings,
        }


def _widened(start: datetime | None, end: datetime | None, by: timedelta) -> list[datetime | None]:
    if start is None or end is None:
        return [None, None]
    return [min(start, end).astimezone(UTC) - by, max(start, end).astimezone(UTC) + by]


def _incident(row: Row) -> dict[str, Any]:
    return {
        **{name: row[name] for name in ("time", "kind", "speed_kmh", "place")},
        "engine": row["nid_engine"],
        "train": row["train_number"],
        "text": row["text"].replace("_", " "),
        "key": (row["dump"], row["byte_offset"]),
        "run": _widened(row["time"], row["time"], _AROUND_INCIDENT),
    }


def _trip(row: Row) -> dict[str, Any]:
    return {
        **{name: row[name] for name in ("end", "distance_m", "max_speed_kmh", "stops")},
        "engine": row["nid_engine"],
        "train": ", ".join(row["train_numbers"] or ()) or row["train_number"],
        "time": row["start"],
        "text": row["ended"].replace("_", " "),
        "run": _widened(row["start"], row["end"], _AROUND_TRIP),
    }


def _logs(
    store: str | PathLike[str], selection: Selection, zone: tzinfo
) -> Iterator[dict[str, Any]]:
    """Each source file of each vehicle, in parts of a day."""
    first, last = period(selection)
    for log in Catalogue(store).coverage(selection.get("engine")):
        row = {"engine": log.nid_engine, "text": log.name}
        if log.earliest is None or log.latest is None:
            yield row | {"time": None, "end": None, "run": [None, None]}
            continue
        start = max(log.earliest, first or log.earliest).replace(tzinfo=UTC)
        end = min(log.latest, last or log.latest).replace(tzinfo=UTC)
        while start <= end:
            stop = min(start + _LONGEST_RUN, end)
            times = {"time": start.astimezone(zone), "end": stop.astimezone(zone)}
            yield row | times | {"run": _widened(start, stop, timedelta(seconds=1))}
            start += _LONGEST_RUN
