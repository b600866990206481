"""ZBMS: temporary speed restrictions and level crossing control lights, both by packet 65."""

from collections import defaultdict

from zbms_codec.commissioning.line import Line
from zbms_codec.commissioning.restrictions import NOT_REVOCABLE, Restriction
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
from zbms_codec.commissioning.telegrams import Telegram
from zbms_codec.railway.site import SiteGroup, along

_DARK = ("dark", "dunkel")
_FLASHING = ("flashing", "blinkend")


@rule("Z42")
def restriction_length(line: Line, limits: Limits) -> Outcomes:
    most = limits["max_length_m"]
    for each in line.restrictions:
        message = f"restriction {each.number} is too long: add a second group before its end"
        length = each.length_m
        yield require(length <= most, each.telegram, message, metres(length), f"at most {most} m")


@rule("Z42", "role")
def restriction_groups(line: Line, limits: Limits) -> Outcomes:
    revoked = {packet.raw("NID_TSR") for _, packet in line.packets(66)}
    placed = defaultdict(list)
    for each in line.restrictions:
        if each.span and each.group:
            placed[each.group.track, each.direction].append(sorted(each.span))
    for entry in line.with_role("restriction"):
        if (group := line.groups.get(entry.key)) is None:
            yield Lack(entry, what="the group's telegrams")
            continue
        yield require(not group.linked, entry, "a restriction's group is linked", "Q_LINK 1", "0")
        fixed = not any(line.switches(entry, balise.n_pig) for balise in entry.balises)
        yield require(fixed, entry, "a restriction's group is not fixed")
        numbers = {packet.number for telegram in group.telegrams for packet in telegram.packets}
        yield require(bool(numbers & {44, 65, 66}), entry, "no packet 65, 66 or 44 in the group")
        for each in line.restrictions_of.get(entry.key, ()):
            yield advise(
                each.number != NOT_REVOCABLE and each.number in revoked,
                each.telegram,
                f"no packet 66 revokes restriction {each.number}",
            )
            if each.span and each.direction:
                low, high = sorted(each.span)
                others = placed[entry.track, -each.direction]
                yield advise(
                    any(start < high and low < end for start, end in others),
                    each.telegram,
                    f"no group restricts the stretch of restriction {each.number} the other way",
                )


def _switched(line: Line, entry: SiteGroup) -> list[Telegram]:
    """The telegrams that tell the aspect: of the switchable balises, or all if none is known."""
    telegrams = line.groups[entry.key].telegrams
    return [t for t in telegrams if line.switches(entry, t.n_pig)] or telegrams


@rule("Z43", "role")
def crossing_telegrams(line: Line, limits: Limits) -> Outcomes:
    for entry in line.with_role("crossing"):
        if (group := line.groups.get(entry.key)) is None:
            yield Lack(entry, what="the group's telegrams")
            continue
        yield require(group.linked, entry, "a crossing light's group is unlinked", "Q_LINK 0", "1")
        dark = any(telegram.has(65) for telegram in group.telegrams)
        yield require(dark, entry, "no telegram holds the packet 65 of a dark light")
        for telegram in group.telegrams:
            yield advise(not telegram.has(12), telegram, "a crossing light gives a new authority")
        fixed_44 = any(t.has(44) for t in group.telegrams if not line.switches(entry, t.n_pig))
        switched = _switched(line, entry)
        flashing = any(t.aspect in _FLASHING or not t.has(65) for t in switched)
        yield advise(flashing, entry, "no telegram lacks packet 65, as a flashing light's does")
        for telegram in switched:
            yield require(fixed_44 or telegram.has(44), telegram, "packet 44 is missing")
            if telegram.aspect in _DARK and dark:
                yield require(telegram.has(65), telegram, "packet 65 is missing")
            elif telegram.aspect in _FLASHING:
                yield require(not telegram.has(65), telegram, "a flashing light sends packet 65")


@rule("Z44", "role")
def crossing_restriction(line: Line, limits: Limits) -> Outcomes:
    for entry in line.with_role("crossing"):
        if not (restrictions := line.restrictions_of.get(entry.key)):
            yield Lack(entry, what="a telegram with packet 65")
        for each in restrictions or ():
            speed = limits["speed_kmh"]
            values = f"{each.speed_kmh:g} km/h", f"{speed} km/h"
            message = "wrong speed at the faulty crossing"
            yield require(each.speed_kmh == speed, each.telegram, message, *values)
            message = "the restriction holds for the train's length"
            yield require(not each.train_length, each.telegram, message, "Q_FRONT 0", "1")
            yield from _crossing_extent(entry, each, limits)


def _crossing_extent(entry: SiteGroup, each: Restriction, limits: Limits) -> Outcomes:
    a, b, way = entry.crossing_from_m, entry.crossing_to_m, entry.direction
    if a is None or b is None or way is None:
        yield lacks(entry, "crossing_from_m", "crossing_to_m", "direction")
    elif each.direction != way:
        if not each.both_directions:
            yield require(False, each.telegram, "the restriction is for the other direction")
    else:
        edges = [along(entry.position_m, edge, way) for edge in (a, b)]
        start, end = min(edges) - limits["before_m"], sum(edges) / 2
        sent_end = each.distance_m + each.length_m
        yield require(
            max(abs(each.distance_m - start), abs(sent_end - end)) <= limits["tolerance_m"],
            each.telegram,
            "the restriction does not run from just before the crossing to its middle",
            f"{metres(each.distance_m)} to {metres(sent_end)}",
            f"{metres(start)} to {metres(end)}",
        )


@rule("Z46", "role")
def crossing_default(line: Line, limits: Limits) -> Outcomes:
    for entry in line.with_role("crossing"):
        telegrams = _switched(line, entry) if entry.key in line.groups else []
        if not (defaults := [telegram for telegram in telegrams if telegram.is_default]):
            yield Lack(entry, what="a telegram whose aspect is default or fault")
        for telegram in defaults:
            yield require(telegram.has(65), telegram, "packet 65, as for a dark light, is missing")
