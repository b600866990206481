"""ZBMS: the speeds and gradients designed for a group, against those of the line."""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.rules.outcomes import (
    Fault,
    Lack,
    Limits,
    Outcome,
    Outcomes,
    advise,
    at_most,
    km,
    kmh,
    lacks,
    metres,
    require,
    rule,
)
from zbms_codec.commissioning.rules.zbms_climbs import NO_GRADIENTS, is_climb
from zbms_codec.railway.chainage import along
from zbms_codec.railway.groups import MAIN_SIGNALS, SiteGroup, label
from zbms_codec.railway.network import Leg, Route
from zbms_codec.railway.tracks import Quantity
from zbms_codec.translation import _

_NO_SPEEDS = Lack(None, what=_("a speed profile in the site list"))


class _Stretch(NamedTuple):
    """A part of a route on which the designed value and the line's value do not change."""

    start_m: float
    end_m: float
    designed: float
    real: float

    @property
    def length_m(self) -> float:
        return abs(self.end_m - self.start_m)


def _routes(
    area: Area, group: SiteGroup, way: int, steps: Iterable[float]
) -> list[tuple[Route, float]]:
    """The routes of the group's authority, each with the position of its end.

    Without a main signal ahead in the site list, it is the group's track up to its last step.
    """
    routes = area.authorities(group, way)
    if ends := [
        (r, r.group.position_m if r.group.signal_m is None else r.group.signal_m) for r in routes
    ]:
        return ends
    own = Route(group, way, (Leg(group.track_id, group.frame, group.position_m),))
    return [(own, max((group.position_m, *steps), key=lambda step: step * way) + way)]


def _compared(
    area: Area, group: SiteGroup, way: int, quantity: Quantity, steps: list[tuple[float, float]]
) -> Iterator[tuple[Route, list[_Stretch]]]:
    """For each route whose profile is given, the designed steps laid over that profile."""
    steps = sorted(steps, key=lambda step: step[0] * way)
    for route, end in _routes(area, group, way, (step[0] for step in steps)):
        stretches = []
        for each in area.network.profile(quantity, route, group.position_m, end) or ():
            inner = [at for at, _value in steps if each.start_m * way < at * way < each.end_m * way]
            for start, stop in pairwise([each.start_m, *inner, each.end_m]):
                if in_force := [value for at, value in steps if at * way <= start * way]:
                    stretches.append(_Stretch(start, stop, in_force[-1], each.value))
        if stretches:
            yield route, stretches


def _best(group: SiteGroup, by_route: list[list[Outcome]], profile: str) -> Outcomes:
    """The site list gives one set of values for a group. It must fit one of its routes."""

    def faults(outcomes: list[Outcome]) -> tuple[int, int]:
        found = [each.severity for each in outcomes if isinstance(each, Fault)]
        return found.count("error"), len(found)

    return min(by_route, key=faults) if by_route else [Lack(group, what=profile)]


def _designed_speeds(
    area: Area,
) -> Iterator[tuple[SiteGroup, int, list[tuple[float, float]]] | Lack]:
    for group in area.listed:
        if group.design_speed_kmh is None and not group.speed_step_m:
            continue
        if group.design_speed_kmh is None or group.direction is None:
            yield lacks(group, "design_speed_kmh", "direction")
        elif group.speed_step_m and not group.speed_step_kmh:
            yield lacks(group, "speed_step_kmh")
        else:
            steps = zip(group.speed_step_m, group.speed_step_kmh, strict=True)
            yield group, group.direction, [(group.position_m, group.design_speed_kmh), *steps]


def _against_line(area: Area, test: "_SpeedTest", limits: Limits) -> Outcomes:
    """A step may be shifted by 2c (Z31), so a difference that short at a step is none."""
    for found in _designed_speeds(area):
        if isinstance(found, Lack) or not area.site.plan.has("speed"):
            yield found if isinstance(found, Lack) else _NO_SPEEDS
            continue
        group, way, steps = found
        by_route = []
        for route, stretches in _compared(area, group, way, "speed", steps):
            outcomes: list[Outcome] = [None]
            for each in stretches:
                run = abs(each.start_m - group.position_m)
                shift = 2 * area.profile.zbms_window.confidence_interval(run, group.zbms_accuracy_m)
                at_step = {each.start_m, each.end_m} & set(group.speed_step_m)
                if not (at_step and each.length_m <= shift):
                    outcomes.append(test(area, group, route, each, limits))
            by_route.append(outcomes)
        yield from _best(group, by_route, _("the speed profile of its route"))


def _too_fast(
    area: Area, group: SiteGroup, route: Route, each: _Stretch, limits: Limits
) -> Outcome:
    climb = each.designed > each.real and is_climb(area, route, each.start_m, each.end_m)
    most = round(each.real * (1 + limits["speed_share"] * climb), 1)
    message = _(
        "the designed speed is above the line speed from {km}", km=_km(area, route, each.start_m)
    )
    return require(each.designed <= most, group, message, kmh(each.designed), at_most(kmh(most)))


def _too_slow(
    area: Area, group: SiteGroup, route: Route, each: _Stretch, limits: Limits
) -> Outcome:
    message = _(
        "the designed speed is below the line speed from {km}", km=_km(area, route, each.start_m)
    )
    return advise(each.designed >= each.real, group, message, kmh(each.designed), kmh(each.real))


_SpeedTest = Callable[[Area, SiteGroup, Route, _Stretch, Limits], Outcome]


def _km(area: Area, route: Route, position_m: float) -> str:
    track, kilometre = area.network.kilometre(route, position_m)
    return f"km {kilometre}" + (
        f" ({track.line})" if track.line != route.legs[0].track.line else ""
    )


@rule("Z20", "design_speed_kmh", on_routes=True)
def not_above_line_speed(area: Area, limits: Limits) -> Outcomes:
    return _against_line(area, _too_fast, limits)


@rule("Z24", "design_speed_kmh", on_routes=True)
def not_below_line_speed(area: Area, limits: Limits) -> Outcomes:
    return _against_line(area, _too_slow, limits)


@rule("Z24", "design_speed_kmh")
def designed_speeds(area: Area, limits: Limits) -> Outcomes:
    for found in _designed_speeds(area):
        if not isinstance(found, Lack):
            group, speeds = found[0], [speed for _at, speed in found[2]]
            top, most = max(speeds), limits["max_speed_kmh"]
            message = _("the designed speed is too high for ZBMS")
            yield require(top <= most, group, message, kmh(top), at_most(kmh(most)))
            count, most = sum(speed < top for speed in speeds), limits["sections"]
            message = _("too many sections of reduced speed for one telegram")
            yield require(count <= most, group, message, str(count), at_most(most))


@rule("Z24", "role", on_routes=True)
def line_speeds_fit(area: Area, limits: Limits) -> Outcomes:
    """Up to the next group that can send more, the line has no more sections than a telegram."""
    if not area.site.plan.has("speed"):
        yield _NO_SPEEDS
        return
    senders, most = (*MAIN_SIGNALS, "distant", "correction"), limits["sections"]
    for group in area.with_role(*senders):
        for way in (group.direction,) if group.direction else (1, -1):
            for route in area.network.routes(
                group,
                way,
                lambda g: g.role in senders and g.direction in (None, way),  # noqa: B023
            ):
                ends = group.position_m, route.group.position_m
                if (sections := area.network.profile("speed", route, *ends)) is None:
                    yield Lack(group, what=_("the speed profile of its route"))
                    continue
                top = max(each.value for each in sections)
                count = sum(each.value < top for each in sections)
                message = _(
                    "up to {group}, the line has more reduced speeds than a telegram holds",
                    group=label(route.group.key),
                )
                yield advise(count <= most, group, message, str(count), at_most(most))


@rule("Z25", "design_speed_kmh", "train_length")
def train_length_at_rise(area: Area, limits: Limits) -> Outcomes:
    for found in _designed_speeds(area):
        if isinstance(found, Lack):
            yield found
            continue
        group, way, steps = found
        stated = dict(zip(group.speed_step_m, group.train_length, strict=False))
        for (_at, before), (at, after) in pairwise(sorted(steps, key=lambda step: step[0] * way)):
            if after > before and stated.get(at) is None:
                yield Lack(group, ("train_length",))
            elif after > before:
                message = _(
                    "the speed rises at {km} without regard to the train's length", km=km(group, at)
                )
                yield require(stated[at] != "no", group, message)


@rule("Z25", "role")
def train_length_after_restriction(area: Area, limits: Limits) -> Outcomes:
    for group in area.with_role("restriction"):
        for each in area.restrictions_of.get(group.key, ()):
            message = _(
                "restriction {number} ends without regard to the train's length", number=each.number
            )
            yield require(each.train_length, each.telegram, message, "Q_FRONT 1", "0")


@rule("Z26", "gradient_step_m", "gradient_step_permille")
def designed_gradients(area: Area, limits: Limits) -> Outcomes:
    for group in area.listed:
        way = group.direction
        if not group.gradient_step_m and group.role not in MAIN_SIGNALS:
            continue
        if way is None or not group.gradient_step_permille:
            yield lacks(group, "gradient_step_permille", "direction")
            continue
        steps = list(zip(group.gradient_step_m, group.gradient_step_permille, strict=True))
        message, most = _("too many gradients for one telegram"), limits["gradients"]
        yield require(len(steps) <= most, group, message, str(len(steps)), at_most(most))
        late = min(along(group.position_m, at, way) for at in group.gradient_step_m)
        message = _("the gradients do not cover the start of the authority")
        yield require(late <= 0, group, message, metres(late), "0 m")
        if not area.site.plan.has("gradient"):
            yield NO_GRADIENTS
            continue
        by_route = [
            list(_gradients(area, group, route, stretches, limits))
            for route, stretches in _compared(area, group, way, "gradient", steps)
        ]
        yield from _best(group, by_route, _("the gradient profile of its route"))


def _gradients(
    area: Area, group: SiteGroup, route: Route, stretches: list[_Stretch], limits: Limits
) -> Iterator[Outcome]:
    """Uphill is positive, so the worst gradient is the lowest."""
    ignored, end = limits["ignored_permille"], stretches[-1].end_m
    last = [each for each in stretches if abs(end - each.end_m) < limits["before_signal_m"]]
    if route.group.key == group.key:  # no main signal lies ahead
        last = []
    if last:
        designed, real = min(e.designed for e in last), min(e.real for e in last)
        message = _(
            "the worst gradient in the last {distance} before {group} is not kept",
            distance=metres(limits["before_signal_m"]),
            group=label(route.group.key),
        )
        yield require(designed - real < ignored, group, message, f"{designed:g} ‰", f"{real:g} ‰")
    for each in stretches[: len(stretches) - len(last)]:
        message = _(
            "the designed gradient is more favourable than the line's from {km}",
            km=_km(area, route, each.start_m),
        )
        values = f"{each.designed:g} ‰", f"{each.real:g} ‰"
        yield advise(each.designed - each.real < ignored, group, message, *values)
