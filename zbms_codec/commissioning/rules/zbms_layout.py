"""ZBMS: what a group consists of, and where it lies against signals, magnets and the rack."""

from collections import Counter

from zbms_codec.commissioning import formulas
from zbms_codec.commissioning.line import Line
from zbms_codec.commissioning.rules.base import (
    Lack,
    Limits,
    Outcomes,
    advise,
    lacks,
    listed,
    metres,
    require,
    rule,
)
from zbms_codec.railway.site import MAIN_SIGNALS, along, label

_AT_SIGNALS = (*MAIN_SIGNALS, "distant", "repeater", "crossing")


@rule("Z01")
def two_balises(line: Line, limits: Limits) -> Outcomes:
    sizes = {group.key: len(group.balises) for group in line.listed}
    sizes |= {key: group.size for key, group in line.groups.items()}
    for key, size in sizes.items():
        entry = line.site.groups.get(key)
        subject = entry or line.groups[key]
        values = str(size), str(limits["balises"])
        if entry and entry.mixed_gauge:
            continue
        if size != 1:
            yield require(size == limits["balises"], subject, "wrong number of balises", *values)
        elif entry is None or (entry.role is None and not line.switches(entry, 0)):
            yield Lack(subject, ("role",))
        else:
            yield require(
                entry.role == "calibration" and not line.switches(entry, 0),
                entry,
                "only a fixed calibration balise may stand alone",
                *values,
            )


@rule("Z02", "type")
def fixed_first(line: Line, limits: Limits) -> Outcomes:
    for group in line.listed:
        types = {balise.type for balise in group.balises}
        if len(group.balises) == 1 or group.mixed_gauge:
            continue
        if None in types:
            yield lacks(group, "type")
        elif len(types) > 1 and group.direction is None:
            yield lacks(group, "direction")
        else:
            first = group.passed(group.direction or 1)[0]
            message = f"N_PIG {first.n_pig} is passed first and is not fixed"
            yield require(first.type == "fixed", group, message, "switchable", "fixed")


@rule("Z05", "signal_m")
def before_signal(line: Line, limits: Limits) -> Outcomes:
    low, high = limits["min_m"], limits["max_m"]
    for group in line.listed:
        if group.role not in (*_AT_SIGNALS, None) or (group.role, group.signal_m) == (None, None):
            continue
        if group.signal_m is None or group.direction is None:
            yield lacks(group, "signal_m", "direction")
            continue
        last = group.passed(group.direction)[-1]
        gap = along(last.position_m, group.signal_m, group.direction)
        where = "beyond" if gap < 0 else "unusually near" if gap < low else "unusually far before"
        message = f"the last balise lies {where} its signal"
        yield advise(low <= gap <= high, group, message, metres(gap), f"normally {low} to {high} m")


@rule("Z05", "signal_m", "signal_tracks")
def group_signals(line: Line, limits: Limits) -> Outcomes:
    mains = [g for g in line.listed if g.role in (*MAIN_SIGNALS, None)]
    counts = Counter((g.signal_m, g.direction, g.track) for g in mains)
    signals = {(g.signal_m, g.direction, t): g for g in mains for t in g.signal_tracks}
    for signal, group in signals.items():
        if group.signal_m is None:
            yield lacks(group, "signal_m")
        else:
            message = f"groups of this group signal on track {signal[2]}"
            yield require(counts[signal] == 1, group, message, str(counts[signal]), "1")


@rule("Z06", "mounting")
def mounting(line: Line, limits: Limits) -> Outcomes:
    for group in line.listed:
        for balise in group.balises:
            name, given = f"N_PIG {balise.n_pig}", balise.mounting_mm
            if balise.mounting is None:
                yield lacks(group, "mounting")
            elif balise.mounting in ("ordinary", "steel_bridge"):
                yield require(balise.mounting == "ordinary", group, f"{name} is on a steel bridge")
            elif given is None:
                yield lacks(group, "mounting_mm")
            elif balise.mounting == "rack":
                offset = limits["rack_offset_mm"]
                message = f"{name} has an unusual offset from the rack"
                yield advise(given == offset, group, message, f"{given:g} mm", f"{offset} mm")
            else:
                least = limits["steel_sleeper_mm"]
                message = f"{name} is too low above a steel sleeper"
                yield require(given >= least, group, message, f"{given:g} mm", f"{least} mm")


@rule("Z07", "role")
def changeover(line: Line, limits: Limits) -> Outcomes:
    for group in line.with_role("changeover"):
        speed, way = group.line_speed_kmh, group.direction
        if speed is None or way is None or group.magnet_m is None:
            yield lacks(group, "line_speed_kmh", "direction", "magnet_m")
            continue
        gap = round(min(abs(b.position_m - group.magnet_m) for b in group.balises), 3)
        # The source gives one distance, for one speed. Below that speed it is taken as advice.
        test = require if speed >= limits["magnet_at_kmh"] else advise
        allowed = f"at least {limits['magnet_m']} m at {limits['magnet_at_kmh']} km/h"
        yield test(gap >= limits["magnet_m"], group, "too near a magnet", metres(gap), allowed)
        if group.warning_magnet_m is not None:
            gap = along(group.warning_magnet_m, group.passed(way)[0].position_m, way)
            least = formulas.warning_magnet_distance(speed_kmh=speed, profile=line.profile)
            message = "too little time to acknowledge after the last warning magnet"
            allowed = f"at least {metres(least)}"
            yield require(gap >= round(least, 3), group, message, metres(gap), allowed)
        elif "warning_magnet_m" not in line.site.columns:
            yield lacks(group, "warning_magnet_m")
        for distant in line.network.ahead(group, way, {"distant"}):
            if distant.signal_m is None:
                yield lacks(distant, "signal_m")
                continue
            gap, least = along(group.position_m, distant.signal_m, way), limits["distant_m"]
            message = f"too near the distant signal of {label(distant.key)}"
            yield require(gap >= least, group, message, metres(gap), f"at least {least} m")


@rule("Z08", "role")
def repeaters(line: Line, limits: Limits) -> Outcomes:
    for group in line.with_role("repeater"):
        if "detection_limit_m" not in line.site.columns or group.direction is None:
            yield lacks(group, "detection_limit_m", "direction")
        elif group.detection_limit_m is not None:
            last, least = group.passed(group.direction)[-1], limits["min_m"]
            gap = along(last.position_m, group.detection_limit_m, group.direction)
            message = "the train detection limit is too near"
            yield require(gap >= least, group, message, metres(gap), f"at least {least} m")


@rule("Z10")
def region(line: Line, limits: Limits) -> Outcomes:
    allowed = listed(limits["nid_c"])
    subjects = {group.key: group for group in line.listed} | line.groups
    for key, subject in (*subjects.items(), *((k, loop[0]) for k, loop in line.loops.items())):
        message = "ZBMS vehicles do not accept this NID_C"
        yield require(key[0] in limits["nid_c"], subject, message, str(key[0]), allowed)


@rule("Z34", "rack_entry_m")
def rack_entry(line: Line, limits: Limits) -> Outcomes:
    for group in line.listed:
        if group.rack_entry_m is not None:
            gap, most = round(abs(group.rack_entry_m - group.position_m), 3), limits["max_m"]
            message = "the last group is too far from the rack entry"
            yield require(gap <= most, group, message, metres(gap), f"at most {most} m")


@rule("Z35", "role")
def traction_change(line: Line, limits: Limits) -> Outcomes:
    for group in line.with_role("traction"):
        types = {balise.type for balise in group.balises}
        yield require(group.signal_m is None, group, "a signal's group changes the traction mode")
        if None in types:
            yield lacks(group, "type")
        else:
            yield require(types == {"fixed"}, group, "a switchable group changes the traction mode")
