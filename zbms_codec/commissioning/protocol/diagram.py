"""The geometry of the track diagram; `templates/diagram.html` turns it into SVG.

Groups lie metres apart in a station and kilometres apart outside, so the diagram is schematic:
each group position gets one column, and what lies between columns is interpolated. Each line is
drawn by itself, cut into strips that fit a page.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from zbms_codec.commissioning.area import Area
from zbms_codec.railway.chainage import Kilometre
from zbms_codec.railway.groups import SiteBalise, SiteGroup
from zbms_codec.railway.network import Leg, Route
from zbms_codec.railway.site import Site
from zbms_codec.railway.tracks import TrackId

WIDTH = 1000
_COLUMNS = 8  # to a strip, at most
_TOP, _TRACK_PITCH, _BOTTOM = 72, 128, 96

Tones = Mapping[tuple[int | None, int | None], str]


class Mark(NamedTuple):
    """A group. `switchable` has an entry for each balise, from left to right."""

    x: float
    y: float
    group: SiteGroup
    switchable: list[bool]
    tone: str


class Stroke(NamedTuple):
    """A track, link, restriction, loop, crossing, jump or join, from (x1, y1) to (x2, y2)."""

    kind: str
    x1: float
    y1: float
    x2: float
    y2: float
    text: str


@dataclass
class Strip:
    line: str
    tracks: dict[str, float] = field(default_factory=dict)
    columns: dict[float, Kilometre] = field(default_factory=dict)  # by x
    rails: list[Stroke] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    strokes: list[Stroke] = field(default_factory=list)

    @property
    def height(self) -> float:
        return max(self.tracks.values()) + _BOTTOM


class Diagram(NamedTuple):
    """Without a site list nothing is `placed`: the groups then stand in order of identity."""

    strips: list[Strip]
    placed: bool
    width: int = WIDTH


class _End(NamedTuple):
    """`at` is a position that the tracks of one line share."""

    track: TrackId
    at: float


class _Span(NamedTuple):
    kind: str
    start: _End
    end: _End
    text: str = ""


def draw(area: Area, tones: Tones) -> Diagram:
    placed = bool(area.site.groups)
    if not placed:
        area = Area(area.readings, _in_a_row(area), area.profile)
    groups, spans = defaultdict(list), defaultdict(list)
    for group in area.site.groups.values():
        groups[group.line].append(group)
    for span in dict.fromkeys((*_track_spans(area), *_sent_spans(area, placed))):
        spans[span.start.track.line].append(span)
    return Diagram(
        [s for n, own in groups.items() for s in _strips(area, own, spans[n], tones)], placed
    )


def _strips(area: Area, groups: list[SiteGroup], spans: list[_Span], tones: Tones) -> list[Strip]:
    """The strips of one line."""
    positions = sorted({group.on_line() for group in groups})
    columns = math.ceil(len(positions) / math.ceil(len(positions) / _COLUMNS))
    strips = [Strip(groups[0].line) for _ in range(0, len(positions), columns)]
    by_strip: list[list[SiteGroup]] = [[] for _ in strips]
    on_track = defaultdict(list)
    for group in groups:
        by_strip[round(_column(positions, group.on_line())) // columns].append(group)
        on_track[group.track].append(group.on_line())
    for end in (
        e for s in spans if s.kind in ("join", "points", "junction") for e in (s.start, s.end)
    ):
        on_track[end.track.name].append(end.at)
    extents = {name: (min(own) - 0.01, max(own) + 0.01) for name, own in on_track.items()}
    order = {track: number for number, track in enumerate(on_track)}

    def x(position: float, number: int) -> float:
        column = _column(positions, position) - number * columns
        return round((column + 0.5) * WIDTH / columns, 1)

    for number, (strip, own) in enumerate(zip(strips, by_strip, strict=True)):
        tracks = sorted({group.track for group in own}, key=order.__getitem__)
        strip.tracks = {track: _TOP + row * _TRACK_PITCH for row, track in enumerate(tracks)}
        for track, y in strip.tracks.items():
            low, high = extents[track]
            ends = max(0, x(low, number)), y, min(WIDTH, x(high, number)), y
            strip.rails.append(Stroke("track", *ends, track))
        for group in own:
            switchable = [area.switches(group.key, balise.n_pig) for balise in group.passed(1)]
            at = x(group.on_line(), number), strip.tracks[group.track]
            strip.columns.setdefault(at[0], group.kilometre())
            strip.marks.append(Mark(*at, group, switchable, tones.get(group.key, "")))
    for kind, start, end, text in spans:
        low, high = sorted(_column(positions, each.at) + 0.5 for each in (start, end))
        first, last = max(0, int(low // columns)), min(len(strips) - 1, int(high // columns))
        # Of a very long span only the ends are drawn, which keeps the page's size in bounds.
        for number in sorted({first, min(first + 1, last), last}):
            rows = [strips[number].tracks.get(each.track.name) for each in (start, end)]
            y1, y2 = rows[0] or rows[1], rows[1] or rows[0]
            if y1 and y2:
                ends = x(start.at, number), y1, x(end.at, number), y2
                strips[number].strokes.append(Stroke(kind, *ends, text))
    return strips


def _column(positions: list[float], position: float) -> float:
    """The column of a position, with a fraction; a little outside for one beyond the ends."""
    index = bisect_right(positions, position) - 1
    if index < 0:
        return -0.4
    if index == len(positions) - 1:
        return index + (0.4 if position > positions[index] else 0)
    return index + (position - positions[index]) / (positions[index + 1] - positions[index])


def _at(group: SiteGroup, position_m: float | None = None) -> _End:
    return _End(group.track_id, group.on_line(position_m))


def _on(area: Area, track: TrackId, position_m: float) -> _End:
    return _End(track, area.site.plan.chainage(track).on_line(position_m))


def _track_spans(area: Area) -> Iterator[_Span]:
    """Points that the site list does not place are drawn halfway between the linked groups."""
    for source, route in area.network.joins:
        start, end = _at(source), _at(route.group)
        if source.line == route.group.line:
            third = (end.at - start.at) / 3
            yield _Span(
                "join", start._replace(at=start.at + third), end._replace(at=end.at - third)
            )
    for points in area.site.plan.connections:
        here, there = (
            _on(area, points.track, points.position_m),
            _on(area, points.onto, points.onto_m),
        )
        if here.track.line != there.track.line:
            yield _Span("junction", here, here, there.track.line)
            yield _Span("junction", there, there, here.track.line)
        elif points.certain:  # drawn from left to right
            left, right = (here, there)[:: points.direction]
            yield _Span("points", left, right)
    for track, groups in area.network.tracks.items():
        chainage = groups[0].chainage
        for jump, at in zip(chainage.jumps, chainage.jump_positions, strict=True):
            if jump.track or groups[0].position_m < at < groups[-1].position_m:
                end = _on(area, track, at)
                yield _Span(
                    "jump", end, end, f"{Kilometre(jump.before_m)} = {Kilometre(jump.after_m)}"
                )


def _sent_spans(area: Area, placed: bool) -> Iterator[_Span]:
    for link in area.links:
        if link.route:
            yield from _link_spans(area, link.source, link.route)
    speeds: dict[_Span, set[float]] = {}  # aspects may send different speeds for one stretch
    for each in area.restrictions:
        if each.group and (span := each.span):
            start, end = span if placed else (each.group.position_m, each.group.position_m + 0.4)
            kind = "restriction up" if each.direction == 1 or not placed else "restriction down"
            stretch = _Span(kind, _at(each.group, start), _at(each.group, end))
            speeds.setdefault(stretch, set()).add(each.speed_kmh)
    for stretch, values in speeds.items():
        yield stretch._replace(text=", ".join(f"{speed:g}" for speed in sorted(values)) + " km/h")
    for group in area.listed:
        if group.loop_start_m is not None and group.loop_end_m is not None:
            text = "loop" if group.loop_id is None else f"loop {group.loop_id}"
            yield _Span("loop", _at(group, group.loop_start_m), _at(group, group.loop_end_m), text)
        for edges in zip(group.crossings_from_m, group.crossings_to_m, strict=False):
            middle = _at(group, sum(edges) / 2)
            yield _Span("crossing", middle, middle)


def _link_spans(area: Area, source: SiteGroup, route: Route) -> Iterator[_Span]:
    """A link to another line is drawn up to the junction, and there again from the junction."""

    def end_of(leg: Leg, position_m: float) -> _End:
        return _on(area, leg.track, leg.frame.theirs(position_m))

    start = _at(source)
    for leg, following in pairwise(route.legs):
        if following.track.line != leg.track.line:
            yield _Span("link", start, end_of(leg, following.start_m))
            start = end_of(following, following.start_m)
    yield _Span("link", start, _at(route.group))


def _in_a_row(area: Area) -> Site:
    groups = {
        key: SiteGroup(
            nid_c=key[0],
            nid_bg=key[1],
            track="",
            balises=tuple(
                SiteBalise(n_pig=n_pig, position_m=number + n_pig / 100)
                for n_pig in range(area.groups[key].size)
            ),
            place="",
        )
        for number, key in enumerate(sorted(area.groups))
    }
    return Site(groups=groups, columns=frozenset(), file="", sha256="")
