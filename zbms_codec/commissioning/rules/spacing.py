"""Distances between balises and between groups, in all three profiles."""

from bisect import bisect_right
from collections.abc import Hashable, Iterator
from itertools import pairwise
from typing import NamedTuple

from zbms_codec.commissioning import formulas
from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.rules.outcomes import (
    Lack,
    Limits,
    Outcome,
    Outcomes,
    advise,
    at_least,
    at_most,
    between,
    lacks,
    metres,
    normally,
    require,
    rule,
)
from zbms_codec.railway.chainage import along
from zbms_codec.railway.groups import SiteBalise, SiteGroup, label
from zbms_codec.translation import _


class _Gap(NamedTuple):
    """Two balises that follow each other. `mistake` is the same for every rule about them."""

    group: SiteGroup
    pair: tuple[SiteBalise, SiteBalise]
    metres: float
    name: str
    mistake: Hashable

    def at_least(self, least: float, allowed: str = "") -> Outcome:
        message, allowed = (
            _("{gap} is too small", gap=self.name),
            allowed or at_least(metres(least)),
        )
        holds = self.metres >= round(least, 3)
        return require(
            holds, self.group, message, metres(self.metres), allowed, states=self.mistake
        )

    def at_most(self, most: float, allowed: str = "") -> Outcome:
        message, allowed = _("{gap} is too large", gap=self.name), allowed or at_most(metres(most))
        holds = self.metres <= most
        return require(
            holds, self.group, message, metres(self.metres), allowed, states=self.mistake
        )

    def usual(self, holds: bool, normal: str) -> Outcome:
        message, measured = _("{gap} is unusual", gap=self.name), metres(self.metres)
        return advise(holds, self.group, message, measured, normally(normal), states=self.mistake)


def _in_groups(area: Area) -> Iterator[_Gap]:
    for group in area.listed:
        for a, b in pairwise(group.passed(1)):
            low, high = sorted((a.n_pig, b.n_pig))
            name = _("the spacing of N_PIG {low} and {high}", low=low, high=high)
            yield _Gap(
                group,
                (a, b),
                along(a.position_m, b.position_m, 1),
                name,
                ("spacing", group.key, low, high),
            )


def _between_groups(area: Area) -> Iterator[tuple[SiteGroup, _Gap]]:
    """The lower group, and the gap to it from the upper one."""
    for lower, upper in area.neighbours:
        a, b = lower.passed(1)[-1], upper.passed(1)[0]
        name = _("the distance to {group}", group=label(lower.key))
        mistake = "spacing", lower.key, upper.key
        yield lower, _Gap(upper, (a, b), along(a.position_m, b.position_m, 1), name, mistake)


def _speed(lower: SiteGroup, upper: SiteGroup) -> float | None:
    if lower.line_speed_kmh is None or upper.line_speed_kmh is None:
        return None
    return max(lower.line_speed_kmh, upper.line_speed_kmh)


def _no_speed(lower: SiteGroup, upper: SiteGroup) -> Lack:
    return lacks(lower if lower.line_speed_kmh is None else upper, "line_speed_kmh")


@rule("G07", "position_m", each_balise=True)
def compact_groups(area: Area, limits: Limits) -> Outcomes:
    for gap in _in_groups(area):
        a, b = (balise.n_pig for balise in gap.pair)
        yield gap.at_most(limits["max_m"])
        message = _("N_PIG {a} and {b} lie next to each other: the group is out of order", a=a, b=b)
        yield require(abs(a - b) == 1, gap.group, message)
    for lower, gap in _between_groups(area):
        if lower.track_id == gap.group.track_id:
            message = _("the group is interleaved with {group}", group=label(lower.key))
            yield require(gap.metres > 0, gap.group, message, states=gap.mistake)


def _least_spacing(gap: _Gap, limits: Limits) -> Outcome:
    """Decided without size or speed where the gap is too small, or large enough, for any."""
    sizes = {balise.size for balise in gap.pair}
    possible = {"standard"} if "standard" in sizes else sizes
    if None in possible:
        possible = {"reduced", "standard"}
    speed = gap.group.line_speed_kmh
    needed = []
    for table in (limits[f"{size}_size_m"] for size in possible):
        serving = [table[top] for top in sorted(table) if speed is None or speed <= top]
        needed += serving if speed is None else serving[:1] or [max(table.values())]
    if min(needed) <= gap.metres < max(needed):
        return Lack(gap.group, ("line_speed_kmh",) if speed is None else ("size",))
    return gap.at_least(min(needed))


@rule("G08", "position_m", each_balise=True)
def least_spacing(area: Area, limits: Limits) -> Outcomes:
    yield from (_least_spacing(gap, limits) for gap in _in_groups(area))
    yield from (
        _least_spacing(gap, limits) for _lower, gap in _between_groups(area) if gap.metres > 0
    )


@rule("G09", "line_speed_kmh", each_balise=True)
def density(area: Area, limits: Limits) -> Outcomes:
    positions = {
        track: sorted(balise.position_m for group in groups for balise in group.balises)
        for track, groups in area.network.tracks.items()
    }
    for group in area.listed:
        if group.line_speed_kmh is None:
            yield lacks(group, "line_speed_kmh")
            continue
        window, row = group.line_speed_kmh / 3.6 * limits["window_s"], positions[group.track_id]
        count = max(
            bisect_right(row, b.position_m + window) - bisect_right(row, b.position_m) + 1
            for b in group.balises
        )
        message = _(
            "too many balises in the {distance} run in {time} s",
            distance=metres(window),
            time=limits["window_s"],
        )
        yield require(
            count <= limits["balises"], group, message, str(count), at_most(limits["balises"])
        )


@rule("Z03", "position_m", each_balise=True)
def zbms_in_group(area: Area, limits: Limits) -> Outcomes:
    low, high, normal = limits["min_m"], limits["max_m"], limits["normal_m"]
    allowed = between(low, metres(high))
    for gap in _in_groups(area):
        usual = abs(along(normal, gap.metres, 1)) <= limits["tolerance_m"]
        yield (
            gap.at_least(low, allowed)
            or gap.at_most(high, allowed)
            or gap.usual(usual, metres(normal))
        )


@rule("Z04", "position_m", each_balise=True)
def zbms_between_groups(area: Area, limits: Limits) -> Outcomes:
    normal = limits["normal_m"]
    for lower, gap in _between_groups(area):
        speed = _speed(lower, gap.group)
        fault = gap.at_least(formulas.group_distance(speed_kmh=speed or 0, profile=area.profile))
        if speed is None and not fault:
            yield _no_speed(lower, gap.group)
            if gap.metres >= normal:
                continue
        usual = gap.metres >= normal or (speed or 0) > limits["normal_up_to_kmh"]
        yield fault or gap.usual(usual, _("{value} or more", value=metres(normal)))


@rule("D01", "position_m", each_balise=True)
def db_in_group(area: Area, limits: Limits) -> Outcomes:
    normal = limits["normal_max_m"]
    for gap in _in_groups(area):
        yield _least_spacing(gap, area.profile.limits("G08"))
        usual = _("up to {value}", value=metres(normal))
        yield gap.at_most(limits["max_m"]) or gap.usual(gap.metres <= normal, usual)


@rule("D02", "position_m", each_balise=True)
def db_between_groups(area: Area, limits: Limits) -> Outcomes:
    for lower, gap in _between_groups(area):
        speed = _speed(lower, gap.group)
        least = max(
            formulas.db_group_distance(
                speed_kmh=speed or 0,
                gaps_m=[abs(b.position_m - a.position_m) for a, b in pairwise(group.passed(way))],
                profile=area.profile,
            )
            for group, way in ((lower, 1), (gap.group, -1))
        )
        fault = gap.at_least(least, at_least(f"{least:.2f} m"))
        yield _no_speed(lower, gap.group) if speed is None and not fault else fault
