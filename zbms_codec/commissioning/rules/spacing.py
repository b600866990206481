"""Distances between balises and between groups, in all three profiles."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise

from zbms_codec.commissioning import formulas
from zbms_codec.commissioning.line import Line
from zbms_codec.commissioning.rules.base import (
    Lack,
    Limits,
    Outcome,
    Outcomes,
    advise,
    lacks,
    metres,
    require,
    rule,
)
from zbms_codec.railway.site import SiteBalise, SiteGroup, along, label


def _gaps(line: Line) -> Iterator[tuple[SiteGroup, tuple[SiteBalise, SiteBalise], float, str]]:
    for group in line.listed:
        for a, b in pairwise(group.passed(1)):
            low, high = sorted((a.n_pig, b.n_pig))
            gap = along(a.position_m, b.position_m, 1)
            yield group, (a, b), gap, f"the spacing of N_PIG {low} and {high}"


def _clearance(lower: SiteGroup, upper: SiteGroup) -> float:
    return along(lower.passed(1)[-1].position_m, upper.passed(1)[0].position_m, 1)


def _speed(lower: SiteGroup, upper: SiteGroup) -> float | None:
    if lower.line_speed_kmh is None or upper.line_speed_kmh is None:
        return None
    return max(lower.line_speed_kmh, upper.line_speed_kmh)


def _no_speed(lower: SiteGroup, upper: SiteGroup) -> Lack:
    return lacks(lower if lower.line_speed_kmh is None else upper, "line_speed_kmh")


@rule("G07", "position_m")
def compact_groups(line: Line, limits: Limits) -> Outcomes:
    for group, (a, b), gap, name in _gaps(line):
        most = limits["max_m"]
        yield require(gap <= most, group, f"{name} is too large", metres(gap), f"at most {most} m")
        yield require(
            abs(a.n_pig - b.n_pig) == 1,
            group,
            f"N_PIG {a.n_pig} and {b.n_pig} lie next to each other: the group is out of order",
        )
    for lower, upper in line.network.neighbours:
        if lower.track == upper.track:
            overlap = f"the group is interleaved with {label(lower.key)}"
            yield require(_clearance(lower, upper) > 0, upper, overlap)


def _least_spacing(
    group: SiteGroup, pair: tuple[SiteBalise, SiteBalise], gap: float, name: str, limits: Limits
) -> Outcome:
    """Decided without size or speed where the gap is too small, or large enough, for any."""
    sizes = {balise.size for balise in pair}
    possible = {"standard"} if "standard" in sizes else sizes
    if None in possible:
        possible = {"reduced", "standard"}
    speed = group.line_speed_kmh
    needed = []
    for table in (limits[f"{size}_size_m"] for size in possible):
        serving = [table[top] for top in sorted(table) if speed is None or speed <= top]
        needed += serving if speed is None else serving[:1] or [max(table.values())]
    if min(needed) <= gap < max(needed):
        return Lack(group, ("line_speed_kmh",) if speed is None else ("size",))
    least = min(needed)
    return require(gap >= least, group, f"{name} is too small", metres(gap), f"at least {least} m")


@rule("G08", "position_m")
def least_spacing(line: Line, limits: Limits) -> Outcomes:
    for group, pair, gap, name in _gaps(line):
        yield _least_spacing(group, pair, gap, name, limits)
    for lower, upper in line.network.neighbours:
        if (gap := _clearance(lower, upper)) > 0:
            pair = lower.passed(1)[-1], upper.passed(1)[0]
            yield _least_spacing(upper, pair, gap, f"the distance to {label(lower.key)}", limits)


@rule("G09", "line_speed_kmh")
def density(line: Line, limits: Limits) -> Outcomes:
    positions = {
        track: sorted(b.position_m for group in line.site.track(track) for b in group.balises)
        for track in line.site.tracks
    }
    for group in line.listed:
        if group.line_speed_kmh is None:
            yield lacks(group, "line_speed_kmh")
            continue
        window, row = group.line_speed_kmh / 3.6 * limits["window_s"], positions[group.track]
        count = max(
            bisect_right(row, b.position_m + window) - bisect_right(row, b.position_m) + 1
            for b in group.balises
        )
        yield require(
            count <= limits["balises"],
            group,
            f"too many balises in the {metres(window)} run in {limits['window_s']} s",
            str(count),
            f"at most {limits['balises']}",
        )


@rule("Z03", "position_m")
def zbms_in_group(line: Line, limits: Limits) -> Outcomes:
    low, high, normal = limits["min_m"], limits["max_m"], limits["normal_m"]
    for group, _, gap, name in _gaps(line):
        size = "small" if gap < low else "large"
        yield require(
            low <= gap <= high, group, f"{name} is too {size}", metres(gap), f"{low} to {high} m"
        ) or advise(
            abs(along(normal, gap, 1)) <= limits["tolerance_m"],
            group,
            f"{name} is unusual",
            metres(gap),
            f"normally {normal} m",
        )


@rule("Z04", "position_m")
def zbms_between_groups(line: Line, limits: Limits) -> Outcomes:
    normal = limits["normal_m"]
    for lower, upper in line.network.neighbours:
        gap, speed = _clearance(lower, upper), _speed(lower, upper)
        least = round(formulas.group_distance(speed_kmh=speed or 0, profile=line.profile), 3)
        name = f"the distance to {label(lower.key)}"
        if speed is None and gap >= least:
            yield _no_speed(lower, upper)
            if gap >= normal:
                continue
        yield require(
            gap >= least, upper, f"{name} is too small", metres(gap), f"at least {metres(least)}"
        ) or advise(
            gap >= normal or (speed or 0) > limits["normal_up_to_kmh"],
            upper,
            f"{name} is unusually small",
            metres(gap),
            f"normally {normal} m or more",
        )


@rule("D01", "position_m")
def db_in_group(line: Line, limits: Limits) -> Outcomes:
    most, normal = limits["max_m"], limits["normal_max_m"]
    for group, pair, gap, name in _gaps(line):
        yield _least_spacing(group, pair, gap, name, line.profile.limits("G08"))
        yield require(
            gap <= most, group, f"{name} is too large", metres(gap), f"at most {most} m"
        ) or advise(
            gap <= normal,
            group,
            f"{name} is exceptional",
            metres(gap),
            f"normally up to {normal} m",
        )


@rule("D02", "position_m")
def db_between_groups(line: Line, limits: Limits) -> Outcomes:
    for lower, upper in line.network.neighbours:
        speed = _speed(lower, upper)
        least = max(
            formulas.db_group_distance(
                speed_kmh=speed or 0,
                gaps_m=[abs(b.position_m - a.position_m) for a, b in pairwise(group.passed(way))],
                profile=line.profile,
            )
            for group, way in ((lower, 1), (upper, -1))
        )
        gap = _clearance(lower, upper)
        if speed is None and gap >= round(least, 3):
            yield _no_speed(lower, upper)
            continue
        yield require(
            gap >= round(least, 3),
            upper,
            f"the distance to {label(lower.key)} is too small",
            metres(gap),
            f"at least {least:.2f} m",
        )
