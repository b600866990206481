"""What the state machine leaves behind: the picture over time, and what happened to it."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from zbms_jru.replay.picture import Picture


class Deletion(NamedTuple):
    """The on-board deleted its linking beyond a place on the log's own `along_m` (A.3.4)."""

    record: int
    beyond_m: float


class TripOrder(NamedTuple):
    """A message that trips the train. `cause` is the brake cause that goes with it."""

    record: int
    cause: str
    what: str


class Refusal(NamedTuple):
    record: int
    text: str


@dataclass
class History:
    """
    Attributes:
        starts, pictures: Each picture holds from its record up to that of the next one.
        trips: For each change to Trip mode, the picture just before that mode deleted it.
        carried: The national values after each stretch, by its first record.
    """

    starts: list[int] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    deletions: list[Deletion] = field(default_factory=list)
    trip_orders: list[TripOrder] = field(default_factory=list)
    refusals: list[Refusal] = field(default_factory=list)
    trips: dict[int, Picture] = field(default_factory=dict)
    carried: dict[int, str | None] = field(default_factory=dict)

    @classmethod
    def empty(cls) -> "History":
        """Nothing is known at any record."""
        return cls([0], [Picture()])

    def add(self, record: int, picture: Picture) -> None:
        if self.starts and self.starts[-1] == record:
            self.pictures[-1] = picture.snapshot()
        else:
            self.starts.append(record)
            self.pictures.append(picture.snapshot())

    def number_at(self, record: int) -> int:
        return bisect_right(self.starts, record) - 1

    def at(self, record: int) -> Picture:
        return self.pictures[self.number_at(record)]

    def tripped_in(self, first: int, last: int) -> bool:
        return any(record in self.trips for record in range(first, last + 1))

    def spans(self, records: slice) -> Iterator[tuple[slice, Picture]]:
        """These records, divided where the picture changes."""
        start, number = records.start, self.number_at(records.start)
        while start < records.stop:
            later = self.starts[number + 1] if number + 1 < len(self.starts) else records.stop
            stop = min(later, records.stop)
            yield slice(start, stop), self.pictures[number]
            start, number = stop, number + 1
