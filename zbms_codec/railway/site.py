"""A site list as objects: its groups, its track plan, and what could not be used."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from zbms_codec.errors import InputError
from zbms_codec.railway.chainage import Kilometre, along
from zbms_codec.railway.groups import Key, SiteGroup, SiteLink
from zbms_codec.railway.network import Network
from zbms_codec.railway.tracks import TrackId, TrackPlan


class Unused(NamedTuple):
    """A column, sheet or row that was not used. It is `suspect` if it looks meant to be used."""

    place: str
    message: str
    suspect: bool = False


class Place(NamedTuple):
    """A place as the plans name it.

    It is not `certain` if the train may have left `track` at points on its way there. `signal` is
    the group of the nearest signal, which lies `signal_m` ahead (behind, if that is negative).
    """

    line: str
    track: str
    kilometre: Kilometre
    certain: bool
    signal: SiteGroup | None
    signal_m: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Site:
    """`columns` are those the file has. `problems` are the rows that could not be read.

    `refused` are the groups that are left out for that, and `refused_at` has each by the place of
    its first faulty row. `unused` names all else that was not used. `title` is the text above
    the header row, and `note` says if the encoding is a guess.
    """

    groups: Mapping[Key, SiteGroup]
    columns: frozenset[str]
    file: str
    sha256: str
    problems: tuple[InputError, ...] = ()
    refused: frozenset[Key] = frozenset()
    note: str = ""
    plan: TrackPlan = field(default_factory=TrackPlan, repr=False)
    unused: tuple[Unused, ...] = ()
    refused_at: Mapping[str, Key] = field(default_factory=dict, repr=False)
    title: str = ""

    @property
    def lines(self) -> tuple[str, ...]:
        """The names of the lines; one empty name if the list gives none."""
        return tuple(dict.fromkeys(track.line for track in self.network.tracks))

    @property
    def tracks(self) -> tuple[str, ...]:
        """The names of the tracks, of all lines."""
        return tuple(dict.fromkeys(track.name for track in self.network.tracks))

    @property
    def links(self) -> tuple[SiteLink, ...]:
        return tuple(link for group in self.groups.values() for link in group.links)

    @cached_property
    def network(self) -> Network:
        """The routes that the track plan and the list's own linking show."""
        return Network(self.groups, self.plan, ((k.source, k.target) for k in self.links))

    def track(self, name: str, line: str | None = None) -> tuple[SiteGroup, ...]:
        """The groups of a track by rising position. `line` is by default the first that has it."""
        tracks = self.network.tracks
        if line is None:
            line = next((each.line for each in tracks if each.name == name), "")
        return tuple(tracks.get(TrackId(line, name), ()))

    def next_group(
        self, track: str, position_m: float, direction: int, line: str | None = None
    ) -> SiteGroup | None:
        """The first group that lies ahead of a position, on the same track."""
        groups = self.track(track, line)[::direction]
        return next((g for g in groups if (g.position_m - position_m) * direction > 0), None)

    def locate(
        self, group: Key, distance_m: float, *, nominal: bool, towards: Key | None = None
    ) -> Place | None:
        """Where a train is that has passed `group` and run `distance_m` beyond it.

        `nominal` says in which direction of the group it runs. `towards` is the group that it read
        next, if that is known: it settles which way the train took at points. The nearest signal
        is one that serves the train's direction. Returns None if the site list does not have the
        group, or does not give its nominal direction.
        """
        start = self.groups.get(group)
        if start is None or start.nominal is None:
            return None
        way = start.nominal if nominal else -start.nominal
        position = start.position_m + way * distance_m
        route = self.network.route(start, towards) if towards else None
        if route and route.direction == way:
            track, kilometre = self.network.kilometre(route, position)
            known, certain = route.group, route.certain and distance_m <= route.length_m
        else:
            track, kilometre, known = start.track_id, start.kilometre(position), start
            certain = not self.network.has_points(track, start.position_m, position)
        gaps = self._signals([start, known], position, way)
        nearest = min(gaps, key=lambda key: abs(gaps[key]), default=None)
        signal = (self.groups[nearest], gaps[nearest]) if nearest else (None, None)
        return Place(track.line, track.name, kilometre, certain, *signal)

    def _signals(self, passed: list[SiteGroup], position_m: float, way: int) -> dict[Key, float]:
        """How far ahead of a position the signals lie that are on either side of it."""

        def gap(group: SiteGroup) -> float:
            serves = group.signal_m is not None and group.direction == way
            return along(position_m, group.signal_m or 0, way) if serves else math.nan

        ahead = self.network.nearest(passed[-1], way, lambda group: gap(group) >= 0)
        starts = ahead or passed
        behind = [g for s in starts for g in self.network.nearest(s, -way, lambda g: gap(g) < 0)]
        own = {group.track_id for group in (*passed, *ahead)}
        if not ahead:  # the last signal of the line may lie between the group and the position
            known = passed[-1]
            behind += [g.in_frame(known.frame) for g in self.network.tracks[known.track_id]]
        found = (*passed, *ahead, *(group for group in behind if group.track_id in own))
        return {group.key: gap(group) for group in found if not math.isnan(gap(group))}
