"""ZBMS linking and odometry. Links are those of the site list and those of packet 5, together."""

from collections.abc import Iterator

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.linking import Link
from zbms_codec.commissioning.restrictions import running_direction
from zbms_codec.commissioning.rules.linking import wrong_distance
from zbms_codec.commissioning.rules.outcomes import (
    Lack,
    Limits,
    Outcome,
    Outcomes,
    advise,
    between,
    km,
    lacks,
    metres,
    no_route,
    normally,
    require,
    rule,
)
from zbms_codec.commissioning.rules.zbms_climbs import climbs
from zbms_codec.commissioning.words import REACTIONS, ROLES
from zbms_codec.railway.chainage import along
from zbms_codec.railway.groups import MAIN_SIGNALS, SiteGroup, label
from zbms_codec.translation import _

_NO_LINKS = Lack(None, ("link_to",))


@rule("Z12", "accuracy_m")
def accuracy(area: Area, limits: Limits) -> Outcomes:
    for group in area.listed:
        given, most = group.accuracy_m, limits["max_accuracy_m"]
        if group.role == "restriction":
            continue
        if given is None:
            yield lacks(group, "accuracy_m")
            continue
        single = len(group.balises) == 1 and not group.only_reference
        alone = group.role == "calibration" or (group.role is None and single)
        normal = 0 if alone else limits["normal_accuracy_m"]
        usual = given == normal or (given > normal and bool(climbs(area, group)))  # then see Z20
        yield require(
            given <= most,
            group,
            _("the accuracy is out of range"),
            metres(given),
            between(0, metres(most)),
        ) or advise(usual, group, _("unusual accuracy"), metres(given), normally(metres(normal)))


@rule("Z13", "link_to", "link_distance_m")
def window(area: Area, limits: Limits) -> Outcomes:
    for listed_link in area.site.links:
        if listed_link.target not in area.site.groups:
            source = area.site.groups[listed_link.source]
            yield Lack(source, what=_("the announced group in the site list"))
    for link in area.links:
        if link.hop:
            continue  # L03
        if link.route is None:
            yield no_route(link.source)
        elif link.distance_m is None:
            yield Lack(link.source, ("link_distance_m",))
        else:
            yield _in_window(area, link, link.distance_m, link.route.length_m)


def _in_window(area: Area, link: Link, announced: float, surveyed: float) -> Outcome:
    window = area.profile.zbms_window
    accuracies = link.source.zbms_accuracy_m, link.target.zbms_accuracy_m
    start, end = window.bounds(announced, *accuracies)
    least, most = window.announcements(surveyed, *accuracies)
    return require(
        round(start, 3) <= surveyed <= round(end, 3),
        link.source,
        _(
            "{group}, announced at {announced}, will be missed: "
            "it lies at {distance}, outside the window of {window}",
            announced=metres(announced),
            group=label(link.target.key),
            distance=metres(surveyed),
            window=between(f"{start:.1f}", f"{end:.1f} m"),
        ),
        metres(announced),
        between(f"{least:.1f}", f"{most:.1f} m"),
        states=wrong_distance(link.source.key, link.target.key, announced),
    )


@rule("Z14", "role", on_routes=True)
def linked_crossings(area: Area, limits: Limits) -> Outcomes:
    for group in area.with_role("crossing"):
        arrivals = {link.arrival for link in area.links_to.get(group.key, ())}
        if not area.knows_links:
            yield _NO_LINKS
        elif group.direction is None:
            yield lacks(group, "direction")
        elif group.direction not in arrivals and None in arrivals:
            yield no_route(group)
        else:
            message = _("no group announces this crossing light by linking")
            yield require(group.direction in arrivals, group, message)


@rule("Z14", "position_m", on_routes=True)
def linked_loops(area: Area, limits: Limits) -> Outcomes:
    if not area.knows_announcements:
        yield Lack(None, ("announces_loop",))
    for group in area.listed:
        for loop in sorted(area.announced.get(group.key, ())):
            owner = area.loop_owners.get((group.nid_c, loop))
            if not area.knows_links:
                yield _NO_LINKS
            elif owner is None or owner is group:
                message = _("loop {loop} is announced without linking", loop=loop)
                yield require(_links_on(area, group, loop), group, message)
            elif owner.direction is None:
                yield lacks(owner, "direction")
            elif (route := area.network.route(group, owner.key)) is None:
                yield no_route(group)
            elif route.direction == route.group.direction:
                message = _(
                    "loop {loop} is announced without linking to its signal's group {group}",
                    loop=loop,
                    group=label(owner.key),
                )
                yield require(area.reaches(group, route.group), group, message)


def _links_on(area: Area, group: SiteGroup, loop: int) -> bool:
    """Linking leaves the group: in the direction of the loop, where a packet 134 gives that."""
    linked = {link.direction for link in area.links_from.get(group.key, ())}
    announced = {
        running_direction(group, orientation)
        for telegram, part in area.markers.get((group.nid_c, loop), ())
        if telegram.key == group.key
        for orientation in part.directions
    }
    return bool(linked) and (None in linked or announced - {None} <= linked)


@rule("Z15", "role", on_routes=True)
def linked_signals(area: Area, limits: Limits) -> Outcomes:
    for group in area.with_role("distant", "entry", "main"):
        if not area.knows_links:
            yield _NO_LINKS
        elif group.direction is None:
            yield lacks(group, "direction")
        elif routes := area.authorities(group, group.direction):
            for main in (route.group for route in routes):
                linked = area.reaches(group, main)
                if group.role == "main" and not linked:
                    yield Lack(group, what=_("the role entry, exit or block in place of main"))
                else:
                    message = _("no linking to the main signal {group}", group=label(main.key))
                    yield advise(linked, group, message)
        elif any(link.route is None for link in area.links_from.get(group.key, ())):
            yield no_route(group)
        elif group.role != "main":
            yield advise(False, group, _("no linking to a main signal"))


def _reactions(area: Area, wanted: str, *roles: str) -> Outcomes:
    """Of the links that lead to groups of these roles in the direction that they serve."""
    for group in area.with_role(*roles):
        if not area.knows_links:
            yield Lack(None, ("link_to", "link_reaction"))
        for link in area.links_to.get(group.key, ()):
            if group.direction is None and group.role not in ("correction", "traction"):
                yield lacks(group, "direction")
            elif group.direction and link.route is None:
                yield no_route(link.sender)
            elif group.direction not in (None, link.arrival):
                continue
            elif link.reaction is None:
                yield Lack(link.sender, ("link_reaction",))
            else:
                message = _(
                    "wrong reaction in {basis} if {group} ({role}) is missed",
                    basis=link.basis,
                    group=label(group.key),
                    role=ROLES[str(group.role)],
                )
                values = REACTIONS[link.reaction], REACTIONS[wanted]
                mistake = "reaction", link.source.key, group.key
                yield require(
                    link.reaction == wanted, link.sender, message, *values, states=mistake
                )


@rule("Z16", "role")
def braking_reaction(area: Area, limits: Limits) -> Outcomes:
    return _reactions(area, "emergency_brake", *MAIN_SIGNALS, "crossing", "traction")


@rule("Z17", "role")
def no_reaction(area: Area, limits: Limits) -> Outcomes:
    return _reactions(area, "none", "correction", "distant")


@rule("Z18", "position_m", on_routes=True)
def long_gaps(area: Area, limits: Limits) -> Outcomes:
    most = limits["max_gap_m"]
    for lower, upper in _gaps(area):
        gap = along(lower.position_m, upper.position_m, 1)
        message = _("review the long gap from {group}", group=label(lower.key))
        allowed = _("up to {value}", value=metres(most))
        mistake = "gap", frozenset((lower.key, upper.key))
        yield advise(gap <= most, upper, message, metres(gap), allowed, states=mistake)


def _gaps(area: Area) -> Iterator[tuple[SiteGroup, SiteGroup]]:
    """Between the groups that give a position; beyond the last of those, between any two."""
    for group in filter(area.locates, area.listed):
        yield from ((lower, group) for lower in area.before(group, 1))
        if area.site.plan.connections:  # two lines may both count their kilometres downwards here
            yield from ((group, other) for other in area.before(group, -1) if other.frame.sign < 0)
    for lower, upper in area.neighbours:
        ends = ((lower, 1), (upper, -1))
        if not all(area.locates(group) or area.before(group, way) for group, way in ends):
            yield lower, upper


@rule("Z18", "speed_step_m", on_routes=True)
def speed_steps(area: Area, limits: Limits) -> Outcomes:
    most = limits["max_gap_m"]
    for group in area.listed:
        for step in group.speed_step_m:
            way = 1 if step > group.position_m else -1
            last = (area.before(group, way, step) or [group])[0]
            gap = along(last.position_m, step, way)
            message = _(
                "the speed step at {km} is far from {group}: "
                "add a calibration group about {distance} before it",
                km=km(group, step),
                group=label(last.key),
                distance=metres(limits["calibration_m"]),
            )
            allowed = _("up to {value}", value=metres(most))
            yield advise(gap <= most, group, message, metres(gap), allowed)
