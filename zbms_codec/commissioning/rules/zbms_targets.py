"""ZBMS: the target point of a main signal, the stopping place, and braking distances."""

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
    require,
    rule,
)
from zbms_codec.errors import InputError
from zbms_codec.railway.chainage import along
from zbms_codec.railway.groups import MAIN_SIGNALS, SiteGroup, label
from zbms_codec.railway.network import Route
from zbms_codec.translation import _


@rule("Z28", "signal_m", "target_m")
def target_shift(area: Area, limits: Limits) -> Outcomes:
    """The normal target is the signal (6.12.1). Only a shifted one must follow the formula."""
    most = limits["max_shift_m"]
    for group in area.listed:
        signal, target, way = group.signal_m, group.target_m, group.direction
        if target is None and group.role not in MAIN_SIGNALS:
            continue
        if signal is None or target is None or way is None:
            yield lacks(group, "signal_m", "target_m", "direction")
            continue
        shift, message = along(signal, target, way), _("the target lies too far beyond the signal")
        values = metres(shift), at_most(metres(most))
        yield require(shift <= most, group, message, *values, states=("target", group.key))
        if shift > 0:
            yield _follows_formula(area, group, signal, way, shift, limits)


def _follows_formula(
    area: Area, group: SiteGroup, signal_m: float, way: int, shift: float, limits: Limits
) -> Outcome:
    def accuracy(last: SiteGroup) -> float:
        return area.profile.zbms_window.accuracy(last.zbms_accuracy_m, last.zbms_accuracy_m)

    # A calibration balise that carries the target, as before a buffer stop, is itself the last.
    needs = {
        last: formulas.target_shift(
            distance_m=max(0, along(last.position_m, signal_m, way)),
            accuracy_m=accuracy(last),
            profile=area.profile,
        )
        for last in ([group] if group.role == "calibration" else area.before(group, way))
    }
    if not needs:
        return Lack(group, what=_("the group before the signal's in the site list"))
    last, mistake = max(needs, key=needs.__getitem__), ("target", group.key)
    gap = area.unplaced_near(group)
    if round(needs[last], 3) > limits["max_shift_m"]:
        message = _(
            "the signal is too far from {group}: the target would have to shift by {shift}; "
            "add a calibration balise",
            group=label(last.key),
            shift=metres(needs[last]),
        )
        longest = formulas.longest_approach(accuracy_m=accuracy(last), profile=area.profile)
        values = metres(along(last.position_m, signal_m, way)), at_most(metres(longest))
        return require(False, group, message, *values, states=mistake, follows=gap)
    return advise(
        shift > limits["max_shift_m"] or abs(shift - needs[last]) <= limits["tolerance_m"],
        group,
        _("the target's shift is not the one that follows from {group}", group=label(last.key)),
        metres(shift),
        metres(needs[last]),
        follows=(mistake, *gap),
    )


@rule("Z28", "target_m", "danger_point_m")
def before_danger_point(area: Area, limits: Limits) -> Outcomes:
    for group in area.listed:
        if group.target_m is None or group.clearance_mark:
            continue
        if group.danger_point_m is None or group.direction is None:
            yield lacks(group, "danger_point_m", "direction")
            continue
        beyond = along(group.danger_point_m, group.target_m, group.direction)
        # 6.12.4 allows it at a buffer stop, after a calibration balise.
        calibrated = group.role == "calibration" or any(
            last.role == "calibration" for last in area.before(group, group.direction)
        )
        unmarked = "buffer_stop" not in area.site.columns and group.role == "calibration"
        test, message = require, _("the target lies beyond the danger point")
        if group.buffer_stop and calibrated:
            test, message = (
                advise,
                _("the target lies beyond the buffer stop: this must be declared"),
            )
        elif group.buffer_stop:
            message = _("the target lies beyond the buffer stop, without a calibration balise")
        elif unmarked and group.signal_m == group.danger_point_m:
            test = advise
            message = _(
                "the target lies beyond the danger point: this is allowed only at a buffer stop, "
                "and must be declared (column buffer_stop)"
            )
        yield test(beyond <= 0, group, message, metres(beyond), "0 m", states=("target", group.key))


@rule("Z29", "role", "stop_m")
def calibration(area: Area, limits: Limits) -> Outcomes:
    low, high = limits["min_m"], limits["max_m"]
    for group in area.with_role("calibration"):
        if group.stop_m is not None:
            gap = along(group.position_m, group.stop_m, group.direction or 1)
            gap = gap if group.direction else abs(gap)
            message = _("unusual distance from the calibration balise to the stopping place")
            allowed = _("about {value}", value=between(low, metres(high)))
            yield advise(low <= gap <= high, group, message, metres(gap), allowed)


@rule("Z30", "target_m", "danger_point_m")
def beyond_clearance_mark(area: Area, limits: Limits) -> Outcomes:
    for group in area.listed:
        if group.target_m is None or not group.clearance_mark:
            continue
        if group.danger_point_m is None or group.direction is None:
            yield lacks(group, "danger_point_m", "direction")
        elif (beyond := along(group.danger_point_m, group.target_m, group.direction)) <= 0:
            yield None
        elif group.has_loop:
            message = _(
                "the target lies beyond the clearance mark: "
                "confirm a route time delay and no simultaneous entries"
            )
            yield advise(False, group, message, metres(beyond), "0 m")
        elif "loop_id" not in area.site.columns:
            yield lacks(group, "loop_id")
        else:
            message = _("the target lies beyond the clearance mark, and there is no loop")
            yield require(False, group, message, metres(beyond), "0 m")


@rule("Z32", "role", "gradient_permille", "deceleration_ms2", "brake_delay_s")
def braking_distance(area: Area, limits: Limits) -> Outcomes:
    for group in area.with_role("distant"):
        if group.signal_m is None or group.direction is None:
            yield lacks(group, "signal_m", "direction")
            continue
        if not (routes := area.authorities(group, group.direction)):
            yield Lack(group, what=_("the main signal's group in the site list"))
        for route in routes:
            yield _brakes_in_time(area, group, group.signal_m, route, limits)


def _brakes_in_time(
    area: Area, group: SiteGroup, signal_m: float, route: Route, limits: Limits
) -> Outcome:
    """The gradient is the worst of the group's own value and the profile up to the main signal."""
    main, speed = route.group, group.line_speed_kmh
    if main.signal_m is None:
        return lacks(main, "signal_m")
    sections = area.network.profile("gradient", route, signal_m, main.signal_m) or ()
    gradients = [group.gradient_permille, *(each.value for each in sections)]
    gradient = min((each for each in gradients if each is not None), default=None)
    deceleration, delay = group.deceleration_ms2, group.brake_delay_s
    if speed is None or deceleration is None or delay is None:
        return lacks(group, "line_speed_kmh", "deceleration_ms2", "brake_delay_s")
    if gradient is None:
        return lacks(group, "gradient_permille")
    try:
        least = formulas.distant_signal_distance(
            speed_kmh=speed,
            overspeed_kmh=limits["overspeed_kmh"],
            reaction_s=delay,
            propagation_s=0,
            deceleration_ms2=deceleration,
            gradient_permille=gradient,
            antenna_m=limits["antenna_m"],
        )
    except InputError as error:
        return require(False, group, error.cause, f"{gradient:g} ‰")
    gap = along(signal_m, main.signal_m, route.direction)
    message = _("the main signal of {group} is within the braking distance", group=label(main.key))
    return require(gap >= least, group, message, metres(gap), at_least(metres(least)))


@rule("Z41", "release")
def manual_release(area: Area, limits: Limits) -> Outcomes:
    least = limits["min_overlap_m"]
    for group in area.listed:
        if "manual" not in group.releases:
            continue
        if group.signal_m is None or group.danger_point_m is None or group.direction is None:
            yield lacks(group, "signal_m", "danger_point_m", "direction")
        else:
            overlap = along(group.signal_m, group.danger_point_m, group.direction)
            message = _("the overlap is too short for manual release")
            yield require(
                overlap >= least, group, message, metres(overlap), at_least(metres(least))
            )
