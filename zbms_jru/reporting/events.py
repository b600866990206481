"""The timeline of a piece of log, shortened where it must be, and saying where."""

from collections.abc import Sequence
from dataclasses import dataclass

from zbms_jru.reporting import phrases
from zbms_jru.reporting.phrases import Row
from zbms_jru.reporting.trace import Piece

_ROUTINE = ("balise", "loop", "radio", "supervision", "record", "motion")


@dataclass(frozen=True)
class Event:
    """`day` is set where the date or the zone's offset changes."""

    row: Row
    day: str
    left_out_before: int


@dataclass(frozen=True)
class Timeline:
    events: list[Event]
    left_out_after: int
    left_out: int


def timeline(rows: Sequence[Row], piece: Piece, anchors: Sequence[Row], most: int) -> Timeline:
    """Routine events go first, and of those the ones farthest from any of the `anchors`."""
    own = [(index, row) for row in rows if (index := piece.index(row)) is not None]
    marks = [index for anchor in anchors if (index := piece.index(anchor)) is not None]

    def rank(place: int) -> tuple[bool, int]:
        index, row = own[place]
        away = min((abs(index - mark) for mark in marks), default=1)
        return away > 0 and row["event"] in _ROUTINE, away

    events, last, day = [], -1, ""
    for place in sorted(sorted(range(len(own)), key=rank)[:most]):
        row = own[place][1]
        today = phrases.day(row["time"]) if row["time"] else day
        events.append(Event(row, today if today != day else "", place - last - 1))
        last, day = place, today
    return Timeline(events, len(own) - last - 1, len(own) - len(events))
