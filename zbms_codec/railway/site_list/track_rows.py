"""The rows of a site list that describe the track: jumps, points, junctions and profiles."""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

from zbms_codec.railway.chainage import Jump, Kilometre
from zbms_codec.railway.groups import Key, SiteGroup
from zbms_codec.railway.site_list.rows import PROFILE_COLUMNS, SiteRow
from zbms_codec.railway.tracks import Connection, ProfileRow, TrackId, TrackPlan
from zbms_codec.translation import _

MAX_JUMPS = 1000
DIRECTIONS = {"up": 1, "down": -1}

_JOINING = {"to_line", "to_track", "to_m", "to_direction"}
_ALLOWED = {"nid_c", "line", "track", "position_m", "name", "direction", "km_jump"}


def read_jumps(rows: list[SiteRow]) -> list[Jump]:
    """A jump is for one track if its own row names one. On a balise's row it is for the line."""
    jumps: list[Jump] = []
    for row in rows:
        if "km_jump" not in row.values["track"]:
            continue
        group = row.values["group"]
        track = group.get("track") if row.describes_track else None
        jump = Jump(group["line"], track, *row.values["track"]["km_jump"])
        if jump in jumps:
            continue
        if len(jumps) == MAX_JUMPS:
            row.refuse(_("more than the limit of {most} jumps", most=MAX_JUMPS), usable=True)
            break
        if any(jump.touches(other) for other in jumps):
            cause = _("this jump and an earlier one leave out or repeat the same kilometres")
            row.refuse(cause, usable=True)
        else:
            jumps.append(jump)
    return jumps


def read_plan(rows: list[SiteRow], jumps: TrackPlan, groups: Mapping[Key, SiteGroup]) -> TrackPlan:
    """The whole plan, from one that has only the jumps. Faults are added to their rows."""
    extents: dict[TrackId, list[float]] = {}
    for group in groups.values():
        extents.setdefault(group.track_id, []).append(group.position_m)
    tracks = set(extents)
    for row in rows:  # a track without groups, between two others, is known from its points
        if row.filled & _JOINING and "track" in (named := row.values["group"]):
            tracks.add(TrackId(named["line"], named["track"]))
    lines: dict[str, list[str]] = {}
    for track in sorted(tracks):
        lines.setdefault(track.line, []).append(track.name)
    connections: list[Connection] = []
    profile: list[ProfileRow] = []
    for row in rows:
        try:
            if not row.describes_track:
                if row.filled & _JOINING:
                    raise ValueError(_("points need a row of their own, without nid_bg and n_pig"))
            elif row.usable:
                _check_row(row, lines)
                profile += _profile_rows(row, jumps)
                if row.filled & _JOINING and not row.problems:
                    connections += _connections(row, jumps, lines, extents)
        except ValueError as error:
            row.refuse(error.args[0], usable=True)
    return TrackPlan(jumps.jumps, connections, profile)


def _check_row(row: SiteRow, lines: Mapping[str, list[str]]) -> None:
    group = row.values["group"]
    if others := sorted(row.filled - _ALLOWED - _JOINING - {*PROFILE_COLUMNS}):
        columns = ", ".join(others)
        raise ValueError(_("{columns} needs a group, but the row has no nid_bg", columns=columns))
    _check_known(group["line"], group.get("track"), lines)
    start, jump = row.values["balise"].get("position_m"), row.values["track"].get("km_jump")
    if start is None and row.filled & _JOINING.union(PROFILE_COLUMNS):
        raise ValueError(_("no value for {columns}", columns="position_m"))
    if start and jump and start.metres not in jump:
        raise ValueError(_("the position of the row is neither of the kilometres of its jump"))


def _check_known(line: str, track: str | None, lines: Mapping[str, list[str]]) -> None:
    if line not in lines:
        raise ValueError(_("no group lies on the line {line!r}", line=line))
    if track is not None and track not in lines[line]:
        raise ValueError(_("no group lies on the track {track!r}", track=track))


def _direction(values: Mapping[str, Any], name: str) -> int | None:
    if name in values and values[name] not in DIRECTIONS:
        raise ValueError(_("{column}: a row without a group takes up or down", column=name))
    return DIRECTIONS.get(values.get(name, ""))


def _profile_rows(row: SiteRow, jumps: TrackPlan) -> Iterator[ProfileRow]:
    group = row.values["group"]
    for name in filter(group.__contains__, PROFILE_COLUMNS):
        start: Kilometre = row.values["balise"]["position_m"]
        jumps.chainage(TrackId(group["line"], group.get("track", ""))).position(start)
        # On a row with points, `direction` is theirs. A gradient holds for both directions.
        for_one = name == "line_speed_kmh" and not row.filled & _JOINING
        way = _direction(group, "direction") if for_one else None
        yield ProfileRow(
            PROFILE_COLUMNS[name], group["line"], group.get("track"), way, start, group[name]
        )


def _connections(
    row: SiteRow,
    jumps: TrackPlan,
    lines: Mapping[str, list[str]],
    extents: Mapping[TrackId, list[float]],
) -> list[Connection]:
    """One connection, or each that is possible if the row leaves a direction open."""
    group, joining = row.values["group"], row.values["track"]
    track = _track(group["line"], group.get("track"), lines, "track")
    onto = _track(joining.get("to_line", track.line), joining.get("to_track"), lines, "to_track")
    if onto == track:
        raise ValueError(_("the row joins a track to itself"))
    if onto.line != track.line and "to_m" not in joining:
        raise ValueError(_("no value for {columns}", columns="to_km"))
    here = row.values["balise"]["position_m"]
    position = jumps.chainage(track).position(here)
    onto_m = jumps.chainage(onto).position(joining.get("to_m", here))
    way, onto_way = _direction(group, "direction"), _direction(joining, "to_direction")
    # A track whose groups all lie on one side of the points is taken to begin or end there.
    sides = _side(extents.get(track), position), _side(extents.get(onto), onto_m)
    if onto.line == track.line:
        guesses = {-sides[0], sides[1]} - {0}
        way = way or onto_way or (guesses.pop() if len(guesses) == 1 else None)
        choices = [(way, onto_way or way)] if way else [(1, 1), (-1, -1)]
    else:
        ways = (way,) if way else (1, -1)
        choices = list(
            product(ways, (onto_way,) if onto_way else (sides[1],) if sides[1] else (1, -1))
        )
    certain = len(choices) == 1
    return [Connection(track, position, a, onto, onto_m, b, certain) for a, b in choices]


def _track(line: str, name: str | None, lines: Mapping[str, list[str]], column: str) -> TrackId:
    """A line with one track needs no name for it."""
    _check_known(line, name, lines)
    if name is None and len(lines[line]) > 1:
        raise ValueError(_("no value for {columns}", columns=column))
    return TrackId(line, lines[line][0] if name is None else name)


def _side(positions: list[float] | None, at_m: float) -> int:
    """The side of a position on which all groups of a track lie; 0 if there is no such side."""
    if not positions:
        return 0
    return 1 if min(positions) >= at_m else -1 if max(positions) <= at_m else 0
