"""ZBMS loops. A loop stands on the row of the group whose signal it repeats."""

from collections.abc import Iterator
from typing import NamedTuple

from zbms_codec.commissioning.line import Line
from zbms_codec.commissioning.rules.base import (
    Lack,
    Limits,
    Outcomes,
    advise,
    lacks,
    metres,
    require,
    rule,
)
from zbms_codec.railway.site import MAIN_SIGNALS, SiteGroup, along, label


class _Loop(NamedTuple):
    low: float
    high: float
    group: SiteGroup

    def start(self, direction: int) -> float:
        """The end that a train meets first."""
        return self.low if direction > 0 else self.high


def _has_loop(group: SiteGroup) -> bool:
    return (group.loop_id, group.loop_key, group.loop_start_m, group.loop_end_m) != (None,) * 4


def _loops(line: Line) -> list[_Loop]:
    loops = (
        _Loop(min(g.loop_start_m, g.loop_end_m), max(g.loop_start_m, g.loop_end_m), g)
        for g in line.listed
        if g.loop_start_m is not None and g.loop_end_m is not None
    )
    return sorted(loops, key=lambda loop: loop.low)


def _unplaced(line: Line) -> Iterator[Lack]:
    for group in filter(_has_loop, line.listed):
        if group.loop_start_m is None or group.loop_end_m is None:
            yield lacks(group, "loop_start_m", "loop_end_m")


def _first_overlap(loops: list[_Loop]) -> Iterator[tuple[_Loop, _Loop | None]]:
    """Each loop, with the earlier one that reaches farthest into it."""
    farthest = None
    for loop in loops:
        yield loop, farthest if farthest and farthest.high > loop.low else None
        if farthest is None or loop.high > farthest.high:
            farthest = loop


@rule("Z36", "loop_start_m", "loop_end_m")
def dimensions(line: Line, limits: Limits) -> Outcomes:
    most, least = limits["max_length_m"], limits["min_jumper_m"]
    yield from _unplaced(line)
    for loop in _loops(line):
        group, length = loop.group, along(loop.low, loop.high, 1)
        message = "the loop is too long"
        yield require(length <= most, group, message, metres(length), f"at most {most} m")
        if (jumper := group.loop_jumper_m) is None:
            yield lacks(group, "loop_jumper_m")
        else:
            message = "the loop's jumper cable is too short"
            yield require(jumper >= least, group, message, metres(jumper), f"at least {least} m")
        if group.stop_m is None or group.direction is None:
            yield lacks(group, "stop_m", "direction")
        else:
            late = along(group.stop_m, loop.start(group.direction), group.direction)
            message = "the loop starts beyond the stopping place of the shortest train"
            yield require(late < 0, group, message, metres(late), "before it")


@rule("Z36")
def announced_length(line: Line, limits: Limits) -> Outcomes:
    most = limits["max_length_m"]
    for telegram, packet in line.packets(134):
        if (length := packet.value("L_LOOP")) is not None:
            message = f"packet 134 announces loop {packet.raw('NID_LOOP')} as too long"
            yield require(length <= most, telegram, message, metres(length), f"at most {most} m")


@rule("Z37", "role", "loop_id", "platform", "signal_tracks")
def loop_needed(line: Line, limits: Limits) -> Outcomes:
    for group in line.with_role(*MAIN_SIGNALS):
        if len(group.signal_tracks) > 1:
            yield require(_has_loop(group), group, "a group signal has no loop on this track")
        elif group.platform:
            yield advise(_has_loop(group), group, "a signal at a platform has no loop")


@rule("Z37", "loop_start_m", "loop_end_m")
def no_overlap(line: Line, limits: Limits) -> Outcomes:
    tracks: dict[str, list[_Loop]] = {}
    for loop in _loops(line):
        tracks.setdefault(loop.group.track, []).append(loop)
    for loops in tracks.values():
        for loop, other in _first_overlap(loops):
            message = f"the loop overlaps that of {label(other.group.key)}" if other else ""
            yield advise(other is None, loop.group, message)


@rule("Z38", "loop_id", "release")
def no_release(line: Line, limits: Limits) -> Outcomes:
    for group in filter(_has_loop, line.listed):
        release = (group.release or "none").replace("_", "-")
        yield require(release == "none", group, "a loop excludes this release", release, "none")


@rule("Z39", "loop_id", "loop_start_m", "loop_end_m")
def announced(line: Line, limits: Limits) -> Outcomes:
    yield from _unplaced(line)
    for loop in _loops(line):
        group, way = loop.group, loop.group.direction
        if not line.knows_announcements:
            yield Lack(None, ("announces_loop",))
            continue
        if way is None or group.loop_id is None:
            yield lacks(group, "loop_id", "direction")
            continue
        start = loop.start(way)
        if not (lasts := line.network.before_position(group.track, start, way)):
            yield Lack(group, what="the group before the loop in the site list")
        opposite = _opposite_loop(line, group, way)
        for last in lasts:
            named = line.announced.get(last.key, set())
            message = f"the last group before loop {group.loop_id} does not announce it"
            yield require(group.loop_id in named, last, message)
            if opposite is not None and "announces_loop" not in line.site.columns:
                yield Lack(last, ("announces_loop",))
            elif opposite is not None:
                message = f"loop {opposite}, of the station track's other direction, is left out"
                yield require(opposite in named, last, message)


def _opposite_loop(line: Line, group: SiteGroup, way: int) -> int | None:
    """The loop of the signal at the other end of a station track: the two face apart."""
    behind = line.site.next_group(group.track, group.position_m, -way)
    while behind and behind.role not in MAIN_SIGNALS and not _has_loop(behind):
        behind = line.site.next_group(group.track, behind.position_m, -way)
    in_station = group.role not in ("entry", "block")
    return behind.loop_id if behind and in_station and behind.direction == -way else None


@rule("Z39", "loop_key", "loop_start_m", "loop_end_m")
def distinct_keys(line: Line, limits: Limits) -> Outcomes:
    keys: dict[int, list[_Loop]] = {}
    for loop in _loops(line):
        if loop.group.loop_key is None:
            yield lacks(loop.group, "loop_key")
        else:
            keys.setdefault(loop.group.loop_key, []).append(loop)
    for key, loops in keys.items():
        for loop, other in _first_overlap(loops):
            message = f"the loop of {label(other.group.key)} lies alongside" if other else ""
            yield require(other is None, loop.group, f"{message} and has the same key, {key}")
