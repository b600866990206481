"""ZBMS: the target point of a main signal, the stopping place, and braking distances."""

from zbms_codec.commissioning import formulas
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
from zbms_codec.errors import InputError
from zbms_codec.railway.site import MAIN_SIGNALS, along, label


@rule("Z28", "signal_m", "target_m")
def target_shift(line: Line, limits: Limits) -> Outcomes:
    most, tolerance = limits["max_shift_m"], limits["tolerance_m"]
    for group in line.listed:
        signal, target, way = group.signal_m, group.target_m, group.direction
        if target is None and group.role not in MAIN_SIGNALS:
            continue
        if signal is None or target is None or way is None:
            yield lacks(group, "signal_m", "target_m", "direction")
            continue
        shift = along(signal, target, way)
        message = "the target lies too far beyond the signal"
        yield require(shift <= most, group, message, metres(shift), f"at most {most} m")
        needs = {
            last: formulas.target_shift(
                distance_m=max(0, along(last.position_m, signal, way)),
                accuracy_m=line.accuracy(last),
                profile=line.profile,
            )
            for last in line.network.before(group, way)
        }
        if not needs:
            yield Lack(group, what="the group before the signal's in the site list")
            continue
        last = max(needs, key=needs.__getitem__)
        if round(needs[last], 3) > most:
            longest = formulas.longest_approach(
                accuracy_m=line.accuracy(last), profile=line.profile
            )
            # An unshifted target is within the limit; trains then only stop short.
            yield (require if shift > 0 else advise)(
                False,
                group,
                f"the signal is too far from {label(last.key)}: the target would have to shift "
                f"by {metres(needs[last])}; add a calibration balise",
                metres(along(last.position_m, signal, way)),
                f"at most {metres(longest)}",
            )
        elif shift <= most:
            yield advise(
                abs(shift - needs[last]) <= tolerance,
                group,
                f"the target's shift is not the one that follows from {label(last.key)}",
                metres(shift),
                metres(needs[last]),
            )


@rule("Z28", "target_m", "danger_point_m")
def before_danger_point(line: Line, limits: Limits) -> Outcomes:
    for group in line.listed:
        if group.target_m is None or group.clearance_mark:
            continue
        if group.danger_point_m is None or group.direction is None:
            yield lacks(group, "danger_point_m", "direction")
        else:
            beyond = along(group.danger_point_m, group.target_m, group.direction)
            message = "the target lies beyond the danger point"
            yield require(beyond <= 0, group, message, metres(beyond), "0 m")


@rule("Z29", "role", "stop_m")
def calibration(line: Line, limits: Limits) -> Outcomes:
    low, high = limits["min_m"], limits["max_m"]
    for group in line.with_role("calibration"):
        if group.stop_m is not None:
            gap = along(group.position_m, group.stop_m, group.direction or 1)
            gap = gap if group.direction else abs(gap)
            message = "unusual distance from the calibration balise to the stopping place"
            yield advise(
                low <= gap <= high, group, message, metres(gap), f"about {low} to {high} m"
            )


@rule("Z30", "target_m", "danger_point_m")
def beyond_clearance_mark(line: Line, limits: Limits) -> Outcomes:
    for group in line.listed:
        if group.target_m is None or not group.clearance_mark:
            continue
        if group.danger_point_m is None or group.direction is None:
            yield lacks(group, "danger_point_m", "direction")
        elif (beyond := along(group.danger_point_m, group.target_m, group.direction)) <= 0:
            yield None
        elif "loop_id" not in line.site.columns:
            yield lacks(group, "loop_id")
        else:
            message, values = "the target lies beyond the clearance mark", (metres(beyond), "0 m")
            yield require(
                group.loop_id is not None, group, f"{message}, and there is no loop", *values
            ) or advise(
                False,
                group,
                f"{message}: confirm a route time delay and no simultaneous entries",
                *values,
            )


@rule("Z32", "role", "gradient_permille", "deceleration_ms2", "brake_delay_s")
def braking_distance(line: Line, limits: Limits) -> Outcomes:
    for group in line.with_role("distant"):
        speed, gradient = group.line_speed_kmh, group.gradient_permille
        deceleration, delay = group.deceleration_ms2, group.brake_delay_s
        if speed is None or gradient is None or deceleration is None or delay is None:
            yield lacks(
                group, "line_speed_kmh", "gradient_permille", "deceleration_ms2", "brake_delay_s"
            )
            continue
        if group.signal_m is None or group.direction is None:
            yield lacks(group, "signal_m", "direction")
            continue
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
            yield require(False, group, error.cause, f"{gradient:g} ‰")
            continue
        if not (mains := line.network.ahead(group, group.direction, MAIN_SIGNALS)):
            yield Lack(group, what="the main signal's group in the site list")
        for main in mains:
            if main.signal_m is None:
                yield lacks(main, "signal_m")
                continue
            gap = along(group.signal_m, main.signal_m, group.direction)
            message = f"the main signal of {label(main.key)} is within the braking distance"
            yield require(gap >= least, group, message, metres(gap), f"at least {metres(least)}")


@rule("Z41", "release")
def manual_release(line: Line, limits: Limits) -> Outcomes:
    least = limits["min_overlap_m"]
    for group in line.listed:
        if group.release != "manual":
            continue
        if group.signal_m is None or group.danger_point_m is None or group.direction is None:
            yield lacks(group, "signal_m", "danger_point_m", "direction")
        else:
            overlap = along(group.signal_m, group.danger_point_m, group.direction)
            message = "the overlap is too short for manual release"
            yield require(overlap >= least, group, message, metres(overlap), f"at least {least} m")
