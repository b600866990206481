"""The geometry of the track diagram; `templates/diagram.html` turns it into SVG.

Groups lie metres apart in a station and kilometres apart outside, so the diagram is schematic:
each group position gets one column, and what lies between columns is interpolated. A long line
is cut into strips that fit a page.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from zbms_codec.commissioning.line import Line
from zbms_codec.railway.site import Key, Site, SiteBalise, SiteGroup

WIDTH = 1000
_COLUMNS = 8  # to a strip, at most
_TOP, _TRACK_PITCH, _BOTTOM = 72, 128, 96


class Mark(NamedTuple):
    """A group. `switchable` has an entry for each balise, from left to right."""

    x: float
    y: float
    group: SiteGroup
    switchable: list[bool]
    tone: str


class Stroke(NamedTuple):
    """A link, restriction, loop, crossing or join of tracks, from (x1, y1) to (x2, y2)."""

    kind: str
    x1: float
    y1: float
    x2: float
    y2: float
    text: str


@dataclass
class Strip:
    tracks: dict[str, float] = field(default_factory=dict)
    columns: list[tuple[float, float]] = field(default_factory=list)  # x and position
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


class _Span(NamedTuple):
    kind: str
    start: float
    start_track: str
    end: float
    end_track: str
    text: str = ""


def draw(line: Line, tones: Mapping[Key, str]) -> Diagram:
    placed = bool(line.site.groups)
    if not placed:
        line = Line(line.readings, _in_a_row(line), line.profile)
    groups = line.site.groups.values()
    if not groups:
        return Diagram([], placed)
    positions = sorted({group.position_m for group in groups})
    columns = math.ceil(len(positions) / math.ceil(len(positions) / _COLUMNS))
    strips = [Strip() for _ in range(0, len(positions), columns)]
    by_strip: list[list[SiteGroup]] = [[] for _ in strips]
    for group in groups:
        by_strip[round(_column(positions, group.position_m)) // columns].append(group)
    order = {track: number for number, track in enumerate(line.site.tracks)}
    extents = _extents(line)

    def x(position: float, number: int) -> float:
        column = _column(positions, position) - number * columns
        return round((column + 0.5) * WIDTH / columns, 1)

    for number, (strip, own) in enumerate(zip(strips, by_strip, strict=True)):
        tracks = sorted({group.track for group in own}, key=order.__getitem__)
        strip.tracks = {track: _TOP + row * _TRACK_PITCH for row, track in enumerate(tracks)}
        strip.columns = [(x(p, number), p) for p in sorted({group.position_m for group in own})]
        for track, y in strip.tracks.items():
            start, end = extents[track]
            ends = max(0, x(start, number)), y, min(WIDTH, x(end, number)), y
            strip.rails.append(Stroke("track", *ends, track))
        for group in own:
            switchable = [line.switches(group, balise.n_pig) for balise in group.passed(1)]
            at = x(group.position_m, number), strip.tracks[group.track]
            strip.marks.append(Mark(*at, group, switchable, tones.get(group.key, "")))
    for span in dict.fromkeys(_spans(line, placed)):
        low, high = sorted(_column(positions, end) + 0.5 for end in (span.start, span.end))
        first, last = max(0, int(low // columns)), min(len(strips) - 1, int(high // columns))
        # Of a very long span only the ends are drawn, which keeps the page's size in bounds.
        for number in sorted({first, min(first + 1, last), last}):
            rows = [strips[number].tracks.get(t) for t in (span.start_track, span.end_track)]
            y1, y2 = rows[0] or rows[1], rows[1] or rows[0]
            if y1 and y2:
                ends = x(span.start, number), y1, x(span.end, number), y2
                strips[number].strokes.append(Stroke(span.kind, *ends, span.text))
    return Diagram(strips, placed)


def _column(positions: list[float], position: float) -> float:
    """The column of a position, with a fraction; a little outside for one beyond the ends."""
    index = bisect_right(positions, position) - 1
    if index < 0:
        return -0.4
    if index == len(positions) - 1:
        return index + (0.4 if position > positions[index] else 0)
    return index + (position - positions[index]) / (positions[index + 1] - positions[index])


def _joins(line: Line) -> Iterator[_Span]:
    """The site list does not place points: they are drawn halfway between the linked groups."""
    for lower, upper in line.network.joins:
        third = (upper.position_m - lower.position_m) / 3
        start, end = lower.position_m + third, upper.position_m - third
        yield _Span("join", start, lower.track, end, upper.track)


def _extents(line: Line) -> dict[str, tuple[float, float]]:
    """Each track from its first group or join to its last."""
    on_track = {name: [g.position_m for g in line.site.track(name)] for name in line.site.tracks}
    for join in _joins(line):
        on_track[join.start_track].append(join.start)
        on_track[join.end_track].append(join.end)
    return {name: (min(own) - 0.01, max(own) + 0.01) for name, own in on_track.items()}


def _spans(line: Line, placed: bool) -> Iterator[_Span]:
    yield from _joins(line)
    for link in line.network.links:
        source, target = link.source, link.target
        yield _Span("link", source.position_m, source.track, target.position_m, target.track)
    speeds: dict[_Span, set[float]] = {}  # aspects may send different speeds for one stretch
    for each in line.restrictions:
        if each.group and (span := each.span):
            start, end = span if placed else (each.group.position_m, each.group.position_m + 0.4)
            kind = "restriction up" if each.direction == 1 or not placed else "restriction down"
            track = each.group.track
            speeds.setdefault(_Span(kind, start, track, end, track), set()).add(each.speed_kmh)
    for stretch, values in speeds.items():
        yield stretch._replace(text=", ".join(f"{speed:g}" for speed in sorted(values)) + " km/h")
    for group in line.listed:
        track = group.track
        if group.loop_start_m is not None and group.loop_end_m is not None:
            text = "loop" if group.loop_id is None else f"loop {group.loop_id}"
            yield _Span("loop", group.loop_start_m, track, group.loop_end_m, track, text)
        if group.crossing_from_m is not None and group.crossing_to_m is not None:
            middle = (group.crossing_from_m + group.crossing_to_m) / 2
            yield _Span("crossing", middle, track, middle, track)


def _in_a_row(line: Line) -> Site:
    groups = {
        key: SiteGroup(
            nid_c=key[0],
            nid_bg=key[1],
            track="",
            balises=tuple(
                SiteBalise(n_pig=n_pig, position_m=number + n_pig / 100)
                for n_pig in range(line.groups[key].size)
            ),
            place="",
        )
        for number, key in enumerate(sorted(line.groups))
    }
    return Site(groups=groups, columns=frozenset(), file="", sha256="")
