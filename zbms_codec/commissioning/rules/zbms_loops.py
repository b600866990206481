"""ZBMS loops. A loop stands on the row of the group whose signal it repeats."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.rules.outcomes import (
    Lack,
    Limits,
    Outcome,
    Outcomes,
    advise,
    at_least,
    at_most,
    km,
    lacks,
    metres,
    require,
    rule,
)
from zbms_codec.commissioning.rules.zbms_layout import signal_of
from zbms_codec.commissioning.words import REACTIONS, RELEASES
from zbms_codec.railway.chainage import along
from zbms_codec.railway.groups import MAIN_SIGNALS, SiteGroup, label
from zbms_codec.translation import _, joined


class _Loop(NamedTuple):
    """`low` and `high` are its ends on the track of `group`."""

    low: float
    high: float
    group: SiteGroup

    def start(self, direction: int) -> float:
        """The end that a train meets first."""
        return self.low if direction > 0 else self.high

    @property
    def on_line(self) -> tuple[float, float]:
        return self.group.on_line(self.low), self.group.on_line(self.high)


def _loops(area: Area) -> list[_Loop]:
    loops = (
        _Loop(min(g.loop_start_m, g.loop_end_m), max(g.loop_start_m, g.loop_end_m), g)
        for g in area.listed
        if g.loop_start_m is not None and g.loop_end_m is not None
    )
    return sorted(loops, key=lambda loop: loop.on_line[0])


def _unplaced(area: Area) -> Iterator[Lack]:
    for group in area.listed:
        if group.has_loop and None in (group.loop_start_m, group.loop_end_m):
            yield lacks(group, "loop_start_m", "loop_end_m")


def _overlaps(loops: Iterable[tuple[Hashable, _Loop]]) -> Iterator[tuple[_Loop, _Loop | None]]:
    """Each loop, with the earlier one of the same kind that reaches farthest into it."""
    farthest: dict[Hashable, _Loop] = {}
    for kind, loop in loops:
        other = farthest.get(kind)
        yield loop, other if other and other.on_line[1] > loop.on_line[0] else None
        if other is None or loop.on_line[1] > other.on_line[1]:
            farthest[kind] = loop


@rule("Z36", "loop_start_m", "loop_end_m")
def dimensions(area: Area, limits: Limits) -> Outcomes:
    most, least = limits["max_length_m"], limits["min_jumper_m"]
    yield from _unplaced(area)
    for loop in _loops(area):
        group, length = loop.group, along(loop.low, loop.high, 1)
        values, mistake = (
            (metres(length), at_most(metres(most))),
            ("long loop", group.loop_id or group.key),
        )
        yield require(length <= most, group, _("the loop is too long"), *values, states=mistake)
        if (jumper := group.loop_jumper_m) is None:
            yield lacks(group, "loop_jumper_m")
        else:
            message = _("the loop's jumper cable is too short")
            yield advise(jumper >= least, group, message, metres(jumper), at_least(metres(least)))
        if group.stop_m is None or group.direction is None:
            yield lacks(group, "stop_m", "direction")
        else:
            start = loop.start(group.direction)
            yield require(
                along(group.stop_m, start, group.direction) < 0,
                group,
                _("the loop starts beyond the stopping place of the shortest train"),
                km(group, start),
                _("before {km}", km=km(group, group.stop_m)),
            )


@rule("Z36")
def announced_length(area: Area, limits: Limits) -> Outcomes:
    most = limits["max_length_m"]
    for telegram, packet in area.packets(134):
        if (length := packet.value("L_LOOP")) is not None:
            loop, values = packet.raw("NID_LOOP"), (metres(length), at_most(metres(most)))
            message = _("packet 134 announces loop {loop} as too long", loop=loop)
            yield require(length <= most, telegram, message, *values, states=("long loop", loop))


@rule("Z37", "role")
def loop_needed(area: Area, limits: Limits) -> Outcomes:
    mains = area.with_role(*MAIN_SIGNALS)
    by_signal = defaultdict(list)
    for group in mains:
        by_signal[signal_of(group) if group.signal_m is not None else group.key].append(group)
    absent = [
        name for name in ("loop_id", "platform", "signal_tracks") if name not in area.site.columns
    ]
    for groups in by_signal.values():
        for group in groups:
            if group.has_loop:
                yield None
            elif group.at_group_signal and "loop_id" not in absent:
                yield _without_loop(area, group, groups)
            elif absent:
                yield Lack(group, tuple(absent))
            elif group.platform:
                yield advise(False, group, _("a signal at a platform has no loop"))


def _without_loop(area: Area, group: SiteGroup, of_signal: list[SiteGroup]) -> Outcome:
    """With trailable points, only the track of that direction has a loop (6.6.2).

    The other track has a fixed group, which always sends stop.
    """
    fixed = all(balise.type == "fixed" for balise in group.balises)
    possible = fixed and any(other.has_loop for other in of_signal)
    if possible and "trailable_points" not in area.site.columns:
        return lacks(group, "trailable_points")
    if any(other.trailable_points for other in of_signal):
        message = _("with trailable points, one track needs a loop and the other a fixed group")
        return require(possible, group, message)
    return require(False, group, _("a group signal has no loop on this track"))


@rule("Z37", "loop_start_m", "loop_end_m")
def no_overlap(area: Area, limits: Limits) -> Outcomes:
    for loop, other in _overlaps((loop.group.track_id, loop) for loop in _loops(area)):
        message = _("the loop overlaps that of {group}", group=label((other or loop).group.key))
        yield advise(other is None, loop.group, message)


@rule("Z38", "release")
def no_release(area: Area, limits: Limits) -> Outcomes:
    for group in area.listed:
        excluded = [RELEASES[each] for each in group.releases if each in RELEASES]
        if group.has_loop:
            message = _("a loop excludes this release")
            yield require(not excluded, group, message, joined(excluded), REACTIONS["none"])
        elif excluded and "loop_id" not in area.site.columns:
            yield lacks(group, "loop_id")


@rule("Z39", "loop_id", "loop_start_m", "loop_end_m", on_routes=True)
def announced(area: Area, limits: Limits) -> Outcomes:
    yield from _unplaced(area)
    for loop in _loops(area):
        group, way = loop.group, loop.group.direction
        if not area.knows_announcements:
            yield Lack(None, ("announces_loop",))
            continue
        if way is None or group.loop_id is None:
            yield lacks(group, "loop_id", "direction")
            continue
        if not (lasts := area.before(group, way, loop.start(way))):
            yield Lack(group, what=_("the group before the loop in the site list"))
        opposite = _opposite_loop(area, group, way)
        for last in lasts:
            named = area.announced.get(last.key, set())
            message = _(
                "the last group before loop {loop} does not announce it", loop=group.loop_id
            )
            mistake = "unannounced", (group.nid_c, group.loop_id)
            yield require(group.loop_id in named, last, message, states=mistake)
            if opposite is not None and "announces_loop" not in area.site.columns:
                yield Lack(last, ("announces_loop",))
            elif opposite is not None:
                message = _(
                    "loop {loop}, of the station track's other direction, is left out",
                    loop=opposite,
                )
                yield require(opposite in named, last, message)


def _opposite_loop(area: Area, group: SiteGroup, way: int) -> int | None:
    """The loop of the signal at the other end of a station track: the two face apart."""
    if group.role in ("entry", "block"):
        return None
    behind = area.network.nearest(group, -way, lambda g: g.role in MAIN_SIGNALS or g.has_loop)
    own = (g for g in behind if g.track_id == group.track_id and g.direction == -way)
    return next((other.loop_id for other in own), None)


@rule("Z39", "loop_key", "loop_start_m", "loop_end_m")
def distinct_keys(area: Area, limits: Limits) -> Outcomes:
    loops = _loops(area)
    yield from (lacks(loop.group, "loop_key") for loop in loops if loop.group.loop_key is None)
    keyed = (loop for loop in loops if loop.group.loop_key is not None)
    for loop, other in _overlaps(((each.group.line, each.group.loop_key), each) for each in keyed):
        message = _(
            "the loop of {group} lies alongside and has the same key, {key}",
            group=label((other or loop).group.key),
            key=loop.group.loop_key,
        )
        yield require(other is None, loop.group, message)
