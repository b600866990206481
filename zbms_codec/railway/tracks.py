"""What a site list says of the tracks themselves: jumps, connections, speeds and gradients."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from typing import Literal, NamedTuple

from zbms_codec.railway.chainage import Chainage, Frame, Jump, Kilometre

Quantity = Literal["speed", "gradient"]


class TrackId(NamedTuple):
    """`line` is empty in a site list that names no lines."""

    line: str
    name: str


class Connection(NamedTuple):
    """Points or a junction: a train that runs in `direction` on `track` can go on along `onto`.

    It is not `certain` if the site list leaves a direction open and this is one of the choices.
    """

    track: TrackId
    position_m: float
    direction: int
    onto: TrackId
    onto_m: float
    onto_direction: int
    certain: bool = True

    @property
    def frame(self) -> Frame:
        sign = self.direction * self.onto_direction
        return Frame(sign, round(self.position_m - sign * self.onto_m, 3))

    def reverse(self) -> "Connection":
        """The same connection for a train that comes the other way."""
        back = (self.onto, self.onto_m, -self.onto_direction)
        return Connection(*back, self.track, self.position_m, -self.direction, self.certain)


class ProfileRow(NamedTuple):
    """A speed in km/h, or a gradient in ‰, from a kilometre on towards rising kilometres.

    `track` None is the whole line. `direction` None is both running directions.
    """

    quantity: Quantity
    line: str
    track: str | None
    direction: int | None
    start: Kilometre
    value: float


class Section(NamedTuple):
    """A stretch with one value, from `start_m` to `end_m` in the running direction."""

    start_m: float
    end_m: float
    value: float


class TrackPlan:
    """All of it for one site. An empty plan is one line without jumps, points or profiles."""

    def __init__(
        self,
        jumps: Iterable[Jump] = (),
        connections: Iterable[Connection] = (),
        profile_rows: Iterable[ProfileRow] = (),
    ) -> None:
        self.jumps, self.connections = tuple(jumps), tuple(connections)
        self._rows: dict[tuple[Quantity, str, str | None], list[ProfileRow]] = defaultdict(list)
        for row in profile_rows:
            self._rows[row.quantity, row.line, row.track].append(row)
        self._chainages: dict[tuple[Jump, ...], Chainage] = {}
        self._by_track: dict[TrackId, Chainage] = {}
        self._profiles: dict[tuple[Quantity, TrackId, int], tuple[list[float], list[float]]] = {}

    def chainage(self, track: TrackId) -> Chainage:
        if track not in self._by_track:
            own = (j for j in self.jumps if j.line == track.line and j.track in (None, track.name))
            if (jumps := tuple(own)) not in self._chainages:
                self._chainages[jumps] = Chainage(jumps)
            self._by_track[track] = self._chainages[jumps]
        return self._by_track[track]

    def has(self, quantity: Quantity) -> bool:
        """Whether any line has a profile of speeds, or of gradients."""
        return any(key[0] == quantity for key in self._rows)

    def sections(
        self, quantity: Quantity, track: TrackId, start_m: float, end_m: float, direction: int
    ) -> list[Section] | None:
        """The profile of a track between two positions; None if a part of it is not given.

        A gradient is positive if it is uphill in the running direction.
        """
        starts, values = self._profile(quantity, track, direction)
        low, high = sorted((start_m, end_m))
        if (first := bisect_right(starts, low) - 1) < 0:
            return None
        inner = [start for start in starts[first + 1 : bisect_right(starts, high)] if start < high]
        edges = [low, *inner, high][::direction]
        sign = direction if quantity == "gradient" else 1
        met = values[first : first + len(inner) + 1][::direction]
        return [Section(edges[n], edges[n + 1], sign * value + 0.0) for n, value in enumerate(met)]

    def _profile(
        self, quantity: Quantity, track: TrackId, direction: int
    ) -> tuple[list[float], list[float]]:
        """From its first own row on, a track no longer follows the rows of its line."""
        if (key := (quantity, track, direction)) not in self._profiles:
            chainage = self.chainage(track)
            of_line, own = (
                sorted(
                    (chainage.nearest_position(row.start), row.direction is not None, row.value)
                    for row in self._rows.get((quantity, track.line, name), ())
                    if row.direction in (None, direction)
                )
                for name in (None, track.name)
            )
            rows = [row for row in of_line if not own or row[0] < own[0][0]] + own
            steps = {start: value for start, _for_one_direction, value in rows}
            self._profiles[key] = list(steps), list(steps.values())
        return self._profiles[key]
