"""The timeline of a piece of log, shortened where it must be, and saying where."""

from collections.abc import Sequence
from dataclasses import dataclass

from zbms_jru.reporting.formatting import day
from zbms_jru.reporting.rows import Key, Row
from zbms_jru.reporting.trace import Piece

_ROUTINE = ("balise", "loop", "radio", "supervision", "record", "motion")


@dataclass
class Event:
    """A row of the `timeline` view, and the `repeats` of it that follow with nothing between.

    `away` counts the records to the nearest that a finding cites.
    """

    row: Row
    away: int
    repeats: list[Row]
    left_out_before: int = 0
    new_day: bool = False


@dataclass(frozen=True)
class Timeline:
    events: list[Event]
    left_out_after: int
    left_out: int


def timeline(rows: Sequence[Row], piece: Piece, cited: Sequence[Key], most: int) -> Timeline:
    """Routine events go first, and of those the ones farthest from any of the `cited` records."""
    events = _folded(rows, piece, cited)
    ranks = [(each.away > 0 and each.row["event"] in _ROUTINE, each.away) for each in events]
    chosen = set(sorted(range(len(events)), key=ranks.__getitem__)[:most])
    kept, skipped, last_day = [], 0, ""
    for place, event in enumerate(events):
        if place not in chosen:
            skipped += 1 + len(event.repeats)
            continue
        today = day(event.row["time"]) if event.row["time"] else last_day
        event.left_out_before, event.new_day = skipped, bool(last_day) and today != last_day
        kept.append(event)
        skipped, last_day = 0, today
    return Timeline(kept, skipped, skipped + sum(each.left_out_before for each in kept))


def _folded(rows: Sequence[Row], piece: Piece, cited: Sequence[Key]) -> list[Event]:
    marks = [index for key in cited if (index := piece.index_of(key)) is not None]
    events: list[Event] = []
    for row in rows:
        if (index := piece.index(row)) is None:
            continue
        away = min((abs(index - mark) for mark in marks), default=1)
        if events and away and row["event"] in _ROUTINE and row["text"] == events[-1].row["text"]:
            events[-1].repeats.append(row)
        else:
            events.append(Event(row, away, []))
    return events
