"""ZBMS: what a group consists of, and where it lies against signals, magnets and the rack."""

from collections import Counter
from collections.abc import Hashable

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
    km,
    kmh,
    lacks,
    listed,
    metres,
    normally,
    require,
    rule,
)
from zbms_codec.commissioning.words import FIXED, SWITCHABLE
from zbms_codec.railway.chainage import along
from zbms_codec.railway.groups import MAIN_SIGNALS, SIGNALS, SiteGroup, label
from zbms_codec.translation import _


@rule("Z01")
def two_balises(area: Area, limits: Limits) -> Outcomes:
    sizes = {group.key: len(group.balises) for group in area.listed if not group.only_reference}
    sizes |= {key: group.size for key, group in area.groups.items()}
    for key, size in sizes.items():
        entry = area.site.groups.get(key)
        subject = entry or area.groups[key]
        values, follows = (str(size), str(limits["balises"])), (("size", key),)
        if entry and entry.mixed_gauge:
            continue
        if size != 1:
            message = _("wrong number of balises")
            yield require(size == limits["balises"], subject, message, *values, follows=follows)
        elif entry is None or (entry.role is None and not area.switches(key, 0)):
            yield Lack(subject, ("role",))
        else:
            alone = entry.role == "calibration" and not area.switches(key, 0)
            message = _("only a fixed calibration balise may stand alone")
            yield require(alone, entry, message, *values, follows=follows)


def first_is_fixed(group: SiteGroup, way: int) -> Outcome:
    first = group.passed(way)[0]
    message = _("N_PIG {n_pig} is passed first and is not fixed", n_pig=first.n_pig)
    return require(first.type == "fixed", group, message, SWITCHABLE, FIXED)


@rule("Z02", "type", each_balise=True)
def fixed_first(area: Area, limits: Limits) -> Outcomes:
    for group in area.listed:
        types = {balise.type for balise in group.balises}
        if len(group.balises) == 1 or group.mixed_gauge:
            continue
        if None in types:
            yield lacks(group, "type")
        elif len(types) > 1 and group.direction is None:
            yield lacks(group, "direction")
        else:
            yield first_is_fixed(group, group.direction or 1)


@rule("Z05", "signal_m", each_balise=True)
def before_signal(area: Area, limits: Limits) -> Outcomes:
    """At a group signal, a group lies before the latest stopping place, and not at the mast."""
    low, high = limits["min_m"], limits["max_m"]
    for group in area.listed:
        unnamed = group.role is None and group.signal_m is not None and not group.buffer_stop
        if group.role not in SIGNALS and not unnamed:
            continue
        if group.signal_m is None or group.direction is None:
            yield lacks(group, "signal_m", "direction")
            continue
        last = group.passed(group.direction)[-1]
        gap = along(last.position_m, group.signal_m, group.direction)
        if gap < 0:
            message = _("the last balise lies beyond its signal")
        elif gap < low:
            message = _("the last balise lies unusually near its signal")
        else:
            message = _("the last balise lies unusually far before its signal")
        if group.at_group_signal:
            yield advise(gap >= low, group, message, metres(gap), at_least(metres(low)))
        else:
            allowed = normally(between(low, metres(high)))
            yield advise(low <= gap <= high, group, message, metres(gap), allowed)


def signal_of(group: SiteGroup) -> Hashable:
    """The same value for every group of one signal."""
    place = None if group.signal_m is None else group.kilometre(group.signal_m)
    return group.line, place, group.direction


@rule("Z05", "signal_m", "signal_tracks")
def group_signals(area: Area, limits: Limits) -> Outcomes:
    mains = [g for g in area.listed if g.role in (*MAIN_SIGNALS, None)]
    counts = Counter((signal_of(g), g.track) for g in mains)
    served = {(signal_of(g), track): g for g in mains for track in g.signal_tracks}
    for (signal, track), group in served.items():
        if group.signal_m is None:
            yield lacks(group, "signal_m")
        else:
            message = _(
                "wrong number of groups for this group signal on track {track}", track=track
            )
            yield require(
                counts[signal, track] == 1, group, message, str(counts[signal, track]), "1"
            )


@rule("Z06", "mounting")
def mounting(area: Area, limits: Limits) -> Outcomes:
    for group in area.listed:
        for balise in group.balises:
            n_pig, given = balise.n_pig, balise.mounting_mm
            if balise.mounting is None:
                yield lacks(group, "mounting")
            elif balise.mounting in ("ordinary", "steel_bridge"):
                message = _("N_PIG {n_pig} is on a steel bridge", n_pig=n_pig)
                yield require(balise.mounting == "ordinary", group, message)
            elif given is None:
                yield lacks(group, "mounting_mm")
            elif balise.mounting == "rack":
                offset = limits["rack_offset_mm"]
                message = _("N_PIG {n_pig} has an unusual offset from the rack", n_pig=n_pig)
                yield advise(given == offset, group, message, f"{given:g} mm", f"{offset} mm")
            else:
                least = limits["steel_sleeper_mm"]
                message = _("N_PIG {n_pig} is too low above a steel sleeper", n_pig=n_pig)
                yield require(given >= least, group, message, f"{given:g} mm", f"{least} mm")


@rule("Z07", "role", each_balise=True)
def changeover(area: Area, limits: Limits) -> Outcomes:
    for group in area.with_role("changeover"):
        speed, way = group.line_speed_kmh, group.direction
        if speed is None or way is None or group.magnet_m is None:
            yield lacks(group, "line_speed_kmh", "direction", "magnet_m")
            continue
        yield from (_magnet(group, magnet, way, speed, limits) for magnet in group.magnets_m)
        if group.warning_magnet_m is not None:
            gap = along(group.warning_magnet_m, group.passed(way)[0].position_m, way)
            least = formulas.warning_magnet_distance(speed_kmh=speed, profile=area.profile)
            message = _("too little time to acknowledge after the last warning magnet")
            yield require(
                gap >= round(least, 3), group, message, metres(gap), at_least(metres(least))
            )
        elif "warning_magnet_m" not in area.site.columns and group.changeover_to != "magnets":
            yield lacks(group, "warning_magnet_m")
        for distant in area.ahead(group, way, {"distant"}):
            if distant.signal_m is None:
                yield lacks(distant, "signal_m")
                continue
            gap, least = along(group.position_m, distant.signal_m, way), limits["distant_m"]
            message = _("too near the distant signal of {group}", group=label(distant.key))
            yield require(gap >= least, group, message, metres(gap), at_least(metres(least)))


def _magnet(group: SiteGroup, magnet_m: float, way: int, speed: float, limits: Limits) -> Outcome:
    """At a change back to magnets, one that was passed needs only to be behind the antenna."""
    gap = round(min(abs(b.position_m - magnet_m) for b in group.balises), 3)
    message = _("too near the magnet at {km}", km=km(group, magnet_m))
    # A warning magnet before the group shows that the train comes from the magnets.
    to = group.changeover_to or (None if group.warning_magnet_m is None else "balises")
    if along(magnet_m, group.position_m, way) > 0 and to != "balises":
        least = limits["magnet_passed_m"]
        if to is None and least < gap < limits["magnet_m"]:
            return lacks(group, "changeover_to")
        return require(
            gap > least, group, message, metres(gap), _("over {value}", value=metres(least))
        )
    # The source gives one distance, for one speed. Below that speed it is taken as advice.
    test = require if speed >= limits["magnet_at_kmh"] else advise
    allowed = _(
        "at least {distance} at {speed}",
        distance=metres(limits["magnet_m"]),
        speed=kmh(limits["magnet_at_kmh"]),
    )
    return test(gap >= limits["magnet_m"], group, message, metres(gap), allowed)


@rule("Z08", "role", each_balise=True)
def repeaters(area: Area, limits: Limits) -> Outcomes:
    for group in area.with_role("repeater"):
        if "detection_limit_m" not in area.site.columns or group.direction is None:
            yield lacks(group, "detection_limit_m", "direction")
        elif group.detection_limit_m is not None:
            last, least = group.passed(group.direction)[-1], limits["min_m"]
            gap = along(last.position_m, group.detection_limit_m, group.direction)
            message = _("the train detection limit is too near")
            yield require(gap >= least, group, message, metres(gap), at_least(metres(least)))


@rule("Z10")
def region(area: Area, limits: Limits) -> Outcomes:
    allowed, message = listed(limits["nid_c"]), _("ZBMS vehicles do not accept this NID_C")
    subjects = {group.key: group for group in area.listed} | area.groups
    for key, subject in (*subjects.items(), *((k, loop[0]) for k, loop in area.loops.items())):
        accepted = key[0] in limits["nid_c"]
        yield require(accepted, subject, message, str(key[0]), allowed, states=("region", key[0]))


@rule("Z34", "rack_entry_m")
def rack_entry(area: Area, limits: Limits) -> Outcomes:
    for group in area.listed:
        if group.rack_entry_m is not None:
            gap, most = round(abs(group.rack_entry_m - group.position_m), 3), limits["max_m"]
            message = _("the last group is too far from the rack entry")
            yield advise(gap <= most, group, message, metres(gap), at_most(metres(most)))


@rule("Z35", "role")
def traction_change(area: Area, limits: Limits) -> Outcomes:
    for group in area.with_role("traction"):
        types = {balise.type for balise in group.balises}
        yield require(
            group.signal_m is None, group, _("a signal's group changes the traction mode")
        )
        if None in types:
            yield lacks(group, "type")
        else:
            message = _("a switchable group changes the traction mode")
            yield require(types == {"fixed"}, group, message)
