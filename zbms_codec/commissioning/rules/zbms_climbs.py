"""ZBMS on climbs, where wheels slip and the odometer counts more than the train has run."""

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.linking import Link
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
    no_route,
    require,
    rule,
)
from zbms_codec.railway.chainage import along
from zbms_codec.railway.groups import MAIN_SIGNALS, SiteGroup, label
from zbms_codec.railway.network import Route
from zbms_codec.translation import _

NO_GRADIENTS = Lack(None, what=_("a gradient profile in the site list"))


def is_climb(area: Area, route: Route, start_m: float, end_m: float) -> bool:
    """Whether the gradient profile shows a climb, on average, between two positions of a route."""
    sections = area.network.profile("gradient", route, start_m, end_m) or []
    rise = sum(each.value * abs(each.end_m - each.start_m) for each in sections)
    return bool(sections) and rise >= area.profile.limits("Z20")["climb_permille"] * abs(
        end_m - start_m
    )


def climbs(area: Area, group: SiteGroup) -> list[float]:
    """The length of each link to or from a group that leads up a climb."""
    return [
        link.route.length_m
        for link in (*area.links_to.get(group.key, ()), *area.links_from.get(group.key, ()))
        if link.route
        and is_climb(area, link.route, link.source.position_m, link.route.group.position_m)
    ]


@rule("Z19", "slip")
def slip(area: Area, limits: Limits) -> Outcomes:
    for group in (group for group in area.listed if group.slip):
        if not area.knows_links:
            yield Lack(group, ("link_to", "link_reaction"))
        for link in area.links_to.get(group.key, ()):
            if link.reaction is None:
                yield Lack(link.sender, ("link_reaction",))
            elif link.route is None:
                yield no_route(link.sender)
            elif link.reaction == "emergency_brake":
                yield _survives_slip(area, link, link.route.length_m, limits["slip"])


def _survives_slip(area: Area, link: Link, surveyed: float, share: float) -> Outcome:
    accuracies = link.source.zbms_accuracy_m, link.target.zbms_accuracy_m
    end = area.profile.zbms_window.bounds(link.distance_m or surveyed, *accuracies)[1]
    counted = round(surveyed * (1 + share), 3)
    return require(
        counted <= round(end, 3),
        link.target,
        _(
            "with {slip} slip from {group}, the window ends before this group and the train brakes",
            slip=format(share, ".0%"),
            group=label(link.source.key),
        ),
        metres(end),
        at_least(metres(counted)),
    )


@rule("Z20", "accuracy_m")
def raised_accuracy(area: Area, limits: Limits) -> Outcomes:
    """Off a climb, Z12 reports a raised accuracy."""
    normal = area.profile.zbms_window.normal_accuracy_m
    for group in area.listed:
        if group.accuracy_m is None or group.accuracy_m <= normal:
            continue
        if not area.site.plan.has("gradient"):
            yield NO_GRADIENTS
        elif lengths := climbs(area, group):
            most = round(normal + limits["accuracy_share"] * max(lengths), 3)
            message = _("the accuracy is raised by more than the climb allows")
            values = metres(group.accuracy_m), at_most(metres(most))
            yield advise(group.accuracy_m <= most, group, message, *values)


@rule("Z21", "role", "slip", on_routes=True)
def calibration_on_climb(area: Area, limits: Limits) -> Outcomes:
    """The source's figure: 0.1 f <= g <= 50, read as f from the last group and g to the next."""
    for group in (group for group in area.with_role("calibration") if group.slip):
        if (way := group.direction) is None:
            yield lacks(group, "direction")
            continue
        lasts, signals = area.before(group, way), area.ahead(group, way, MAIN_SIGNALS)
        if not lasts or not signals:
            yield Lack(group, what=_("the groups on either side in the site list"))
            continue
        run = max(along(last.position_m, group.position_m, way) for last in lasts)
        least, most = round(limits["share"] * run, 3), limits["max_m"]
        for signal in signals:
            gap = along(group.position_m, signal.position_m, way)
            message = _(
                "unusual distance from the calibration balise to {group}, where wheels slip",
                group=label(signal.key),
            )
            allowed = between(metres(least), metres(most))
            yield advise(least <= gap <= most, group, message, metres(gap), allowed)
