"""Routes between balise groups: along tracks, over points and junctions, and across jumps.

A group that is found from another comes in the frame of that other (see `SiteGroup.in_frame`), so
the distance along the route is the difference of their positions. Where the site list states no
points, two tracks count as joined between the nearest groups that linking joins.
"""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import count
from typing import NamedTuple

from zbms_codec.railway.chainage import SAME_TRACK, Frame, Kilometre, along
from zbms_codec.railway.groups import Key, SiteGroup
from zbms_codec.railway.tracks import Connection, Quantity, Section, TrackId, TrackPlan

# How many groups and points a search passes. Signals and linked groups are never this far apart.
_HORIZON = 400
# Parallel routes through a station differ by metres. A route this much longer is a detour.
_DETOUR_M = 200

Wanted = Callable[[SiteGroup], bool]


class Leg(NamedTuple):
    """The part of a route that runs on one track. It begins at `start_m`, in the route's frame."""

    track: TrackId
    frame: Frame
    start_m: float


class Route(NamedTuple):
    """The way to `group`. It is not `certain` if the site list leaves the way it joins open."""

    group: SiteGroup
    direction: int
    legs: tuple[Leg, ...]
    certain: bool = True

    @property
    def length_m(self) -> float:
        return along(self.legs[0].start_m, self.group.position_m, self.direction)


class _Front(NamedTuple):
    """How far a search has come on one route. `next_group` is an index in its track."""

    position_m: float
    next_group: int
    direction: int
    legs: tuple[Leg, ...]
    certain: bool = True


class Network:
    """`linked` are the pairs of groups of which one announces the other."""

    def __init__(
        self, groups: Mapping[Key, SiteGroup], plan: TrackPlan, linked: Iterable[tuple[Key, Key]]
    ) -> None:
        self._groups, self._plan = groups, plan
        self.tracks: dict[TrackId, list[SiteGroup]] = {}
        for group in groups.values():
            self.tracks.setdefault(group.track_id, []).append(group)
        self._index: dict[Key, int] = {}
        for own in self.tracks.values():
            own.sort(key=_position)
            self._index |= {group.key: index for index, group in enumerate(own)}
        self._points: dict[tuple[TrackId, int], list[Connection]] = defaultdict(list)
        both_ways = [each for one in plan.connections for each in (one, one.reverse())]
        for points in sorted(both_ways, key=_progress):
            self._points[points.track, points.direction].append(points)
        self._between: dict[tuple[Key, Key], list[Route]] = {}
        self._joined: dict[tuple[Key, int], list[Route]] = {}
        self.joins = self._joins(linked)

    def nearest(self, group: SiteGroup, direction: int, wanted: Wanted) -> list[SiteGroup]:
        """On each route from the group, the first group that is wanted."""
        return [route.group for route in self.routes(group, direction, wanted)]

    def routes(
        self, group: SiteGroup, direction: int, wanted: Wanted, start_m: float | None = None
    ) -> list[Route]:
        """As `nearest`, with the way there. `start_m` is another start on the group's track."""
        if start_m is None:
            return list(self._search(self._leaving(group, direction, joins=True), wanted))
        way, own = direction * group.frame.sign, self.tracks[group.track_id]
        index = _next_index(own, group.frame.theirs(start_m), way, at_too=False)
        if 0 <= index < len(own):
            legs = (Leg(group.track_id, group.frame, start_m),)
            return list(self._search([_Front(start_m, index, direction, legs)], wanted))
        # Past the last group of a track, the start may already lie beyond its points.
        return self.routes(
            own[index - way].in_frame(group.frame),
            direction,
            lambda other: along(start_m, other.position_m, direction) > 0 and wanted(other),
        )

    def route(self, source: SiteGroup, target: Key, near_m: float | None = None) -> Route | None:
        """The way to a group, in either direction; None if the site list gives none.

        Of several it is the shortest, or the one whose length is nearest to `near_m`.
        """
        if (source.key, target) not in self._between:
            self._between[source.key, target] = self._find(self._groups[source.key], target)
        found = self._between[source.key, target]
        best = min(found, key=lambda route: abs(route.length_m - (near_m or 0)), default=None)
        return best and _reframed(best, source.frame)

    def neighbours(self) -> Iterator[tuple[SiteGroup, SiteGroup]]:
        """Each two groups with no other between them, in one frame, the lower position first."""
        seen = set()
        for direction in (1, -1):
            for group in (each for own in self.tracks.values() for each in own):
                for other in self.nearest(group, direction, lambda _group: True):
                    if (pair := frozenset((group.key, other.key))) not in seen:
                        seen.add(pair)
                        yield (group, other) if direction > 0 else (other, group)

    def has_points(self, track: TrackId, start_m: float, end_m: float) -> bool:
        """Whether a train can leave a track on its way from one position to another."""
        way = 1 if end_m > start_m else -1
        return bool(self._points_between(track, way, start_m, end_m))

    def kilometre(self, route: Route, position_m: float) -> tuple[TrackId, Kilometre]:
        """The track and the plans' kilometre at a position of a route."""
        passed = [e for e in route.legs[1:] if along(e.start_m, position_m, route.direction) >= 0]
        track, frame, _start = [route.legs[0], *passed][-1]
        return track, self._plan.chainage(track).kilometre(frame.theirs(position_m))

    def profile(
        self, quantity: Quantity, route: Route, start_m: float, end_m: float
    ) -> list[Section] | None:
        """Speeds or gradients between two positions of a route; None if they are not all given."""
        way, found = route.direction, list[Section]()
        edges = [-math.inf, *(leg.start_m * way for leg in route.legs[1:]), math.inf]
        for number, (track, frame, _start) in enumerate(route.legs):
            first, last = max(start_m * way, edges[number]), min(end_m * way, edges[number + 1])
            if first >= last:
                continue
            ends = frame.theirs(first * way), frame.theirs(last * way)
            if (own := self._plan.sections(quantity, track, *ends, way * frame.sign)) is None:
                return None
            for start, end, value in own:
                same = found and found[-1].value == value
                start = found.pop().start_m if same else frame.ours(start)
                found.append(Section(start, frame.ours(end), value))
        return found or None

    def _leaving(self, group: SiteGroup, direction: int, *, joins: bool) -> list[_Front]:
        way = direction * group.frame.sign
        legs = (Leg(group.track_id, group.frame, group.position_m),)
        front = _Front(group.position_m, self._index[group.key] + way, direction, legs)
        return [front, *(self._by_joins(group, front) if joins else ())]

    def _by_joins(self, group: SiteGroup, front: _Front) -> Iterator[_Front]:
        for join in self._joined.get((group.key, front.direction * group.frame.sign), ()):
            onward = _reframed(join, group.frame)
            index, legs = self._index[onward.group.key], front.legs + onward.legs[1:]
            yield _Front(onward.group.position_m, index, front.direction, legs)

    def _search(
        self, fronts: list[_Front], wanted: Wanted, *, for_link: bool = False
    ) -> Iterator[Route]:
        """The nearest first. A search `for_link` uses uncertain connections, and no joins."""
        order, seen, limit_m = count(), set[object](), math.inf
        heap = [(0.0, next(order), front) for front in fronts]
        while heap and len(seen) < _HORIZON:
            run_m, _order, front = heapq.heappop(heap)
            if run_m > limit_m:
                return
            track, frame, _start = front.legs[-1]
            way, own = front.direction * frame.sign, self.tracks.get(track, [])
            if (state := (track, frame, way, front.next_group, front.position_m)) in seen:
                continue
            seen.add(state)
            ahead = own[front.next_group] if 0 <= front.next_group < len(own) else None
            end_m = ahead.position_m if ahead else way * math.inf
            onward = [
                self._over(points, front)
                for points in self._points_between(
                    track, way, frame.theirs(front.position_m), end_m
                )
                # The points that led onto this track do not lead straight off it again.
                if (points.certain or for_link) and not _just_entered(points, front)
            ]
            if ahead and (arrival := (ahead.key, frame, way)) not in seen:
                seen.add(arrival)
                group = ahead.in_frame(frame)
                passed = front._replace(
                    position_m=group.position_m, next_group=front.next_group + way
                )
                if wanted(group):
                    route = Route(group, front.direction, front.legs, front.certain)
                    limit_m = min(limit_m, route.length_m + _DETOUR_M) if for_link else limit_m
                    yield route
                else:
                    onward += [passed, *(() if for_link else self._by_joins(group, passed))]
            for each in onward:
                run_m = along(each.legs[0].start_m, each.position_m, each.direction)
                heapq.heappush(heap, (run_m, next(order), each))

    def _points_between(
        self, track: TrackId, way: int, start_m: float, end_m: float
    ) -> list[Connection]:
        points = self._points.get((track, way), [])
        first = bisect_left(points, start_m * way, key=_progress)
        return points[first : bisect_left(points, end_m * way, key=_progress)][:_HORIZON]

    def _over(self, points: Connection, front: _Front) -> _Front:
        frame = front.legs[-1].frame
        leg = Leg(points.onto, frame.then(points.frame), frame.ours(points.position_m))
        own = self.tracks.get(points.onto, [])
        index = _next_index(own, points.onto_m, points.onto_direction, at_too=True)
        certain = front.certain and points.certain
        return _Front(leg.start_m, index, front.direction, (*front.legs, leg), certain)

    def _find(self, source: SiteGroup, key: Key) -> list[Route]:
        if (target := self._groups.get(key)) is None:
            return []
        start = Leg(source.track_id, SAME_TRACK, source.position_m)
        if source.track_id == target.track_id:
            return [Route(target, 1 if target.position_m > source.position_m else -1, (start,))]
        if self._plan.connections:
            fronts = [f for way in (1, -1) for f in self._leaving(source, way, joins=False)]
            if found := list(self._search(fronts, lambda g: g.key == key, for_link=True)):
                return [
                    r for r in found if r.length_m <= min(e.length_m for e in found) + _DETOUR_M
                ]
        return self._by_kilometres(source, target) if source.line == target.line else []

    def _by_kilometres(self, source: SiteGroup, target: SiteGroup) -> list[Route]:
        """Between two tracks of one line, where the site list does not place the points.

        A track's own jump counts if that track ends on the way, so that every train passes the
        jump. It does not count where the train is already on the other track. Anywhere else the
        length depends on where the points lie, and there is no answer.
        """
        way = 1 if target.on_line() > source.on_line() else -1
        start, end = source.on_line() * way, target.on_line() * way
        last = self.tracks[source.track_id][-1 if way > 0 else 0].on_line() * way
        first = self.tracks[target.track_id][0 if way > 0 else -1].on_line() * way
        ends, begins = last < end, first > start
        length = end - start
        for group, passed, (low, high) in (
            (source, ends, (start, first if begins else end)),
            (target, begins, (last if ends else start, end)),
        ):
            for jump, at in zip(group.chainage.jumps, group.chainage.jump_positions, strict=True):
                if jump.track is not None and start < (here := group.on_line(at) * way) < end:
                    if not passed and low < here < high:
                        return []
                    length += jump.extra_m * passed
        arrival = source.position_m + way * length
        frame = Frame(1, round(arrival - target.position_m, 3))
        share = 0 if begins and not ends else 1 if ends and not begins else 0.5
        legs = (
            Leg(source.track_id, SAME_TRACK, source.position_m),
            Leg(target.track_id, frame, source.position_m + way * length * share),
        )
        return [Route(target.in_frame(frame), way, legs, certain=False)]

    def _joins(self, linked: Iterable[tuple[Key, Key]]) -> list[tuple[SiteGroup, Route]]:
        """Linked pairs that no stated points join, without those that pass a nearer such pair."""
        pairs = dict.fromkeys((min(pair), max(pair)) for pair in linked)
        sources = ((self._groups[a], b) for a, b in pairs if a in self._groups)
        found = [
            (a, route) for a, b in sources if (route := self.route(a, b)) and not route.certain
        ]
        joins: list[tuple[SiteGroup, Route]] = []
        taken: set[tuple[Key, int, TrackId]] = set()
        for source, route in sorted(found, key=lambda each: each[1].length_m):
            target, back = route.group, _backwards(source, route)
            ends = {
                (source.key, route.direction, target.track_id),
                (target.key, back.direction, source.track_id),
            }
            if not ends & taken:
                joins.append((source, route))
                self._joined.setdefault((source.key, route.direction), []).append(route)
                self._joined.setdefault((target.key, back.direction), []).append(back)
            taken |= ends
        return joins


def _position(group: SiteGroup) -> float:
    return group.position_m


def _progress(points: Connection) -> float:
    return points.position_m * points.direction


def _next_index(groups: list[SiteGroup], position_m: float, way: int, *, at_too: bool) -> int:
    """The index of the first group ahead of a position; outside the list if there is none."""
    search = bisect_left if (way > 0) == at_too else bisect_right
    return search(groups, position_m, key=_position) - (way < 0)


def _just_entered(points: Connection, front: _Front) -> bool:
    leg = front.legs[-1]
    here = leg.frame.ours(points.position_m) == leg.start_m
    return here and len(front.legs) > 1 and points.onto == front.legs[-2].track


def _reframed(route: Route, frame: Frame) -> Route:
    """A route that was found in the frame of its first track, in another frame of that track."""
    if frame == SAME_TRACK:
        return route
    legs = tuple(Leg(t, frame.then(own), frame.ours(start)) for t, own, start in route.legs)
    group = route.group.in_frame(legs[-1].frame)
    return Route(group, route.direction * frame.sign, legs, route.certain)


def _backwards(source: SiteGroup, route: Route) -> Route:
    """The same way from its other end, in the frame of that end."""
    ends = [*(leg.start_m for leg in route.legs[1:]), route.group.position_m]
    legs = tuple(leg._replace(start_m=end) for leg, end in zip(route.legs, ends, strict=True))
    back = Route(source, -route.direction, legs[::-1], route.certain)
    return _reframed(back, route.group.frame.inverse())
