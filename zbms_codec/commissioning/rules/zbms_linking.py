"""ZBMS linking and odometry. Links are those of the site list and those of packet 5, together."""

from collections.abc import Iterator

from zbms_codec.commissioning.line import Line
from zbms_codec.commissioning.network import Link
from zbms_codec.commissioning.restrictions import running_direction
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
from zbms_codec.railway.site import MAIN_SIGNALS, SiteGroup, along, label

_NO_LINKS = Lack(None, ("link_to",))


@rule("Z12", "accuracy_m")
def accuracy(line: Line, limits: Limits) -> Outcomes:
    for group in line.listed:
        given, most = group.accuracy_m, limits["max_accuracy_m"]
        if group.role == "restriction":
            continue
        if given is None:
            yield lacks(group, "accuracy_m")
            continue
        alone = group.role == "calibration" or (group.role is None and len(group.balises) == 1)
        normal = 0 if alone else limits["normal_accuracy_m"]
        yield require(
            given <= most, group, "the accuracy is out of range", metres(given), f"0 to {most} m"
        ) or advise(
            given == normal, group, "unusual accuracy", metres(given), f"normally {normal} m"
        )


@rule("Z13", "link_to", "link_distance_m")
def window(line: Line, limits: Limits) -> Outcomes:
    for link in line.site.links:
        group = line.site.groups[link.source]
        if link.surveyed_m is None:
            yield Lack(group, what="the announced group in the site list")
        elif link.distance_m is None:
            yield lacks(group, "link_distance_m")
        else:
            start, end = line.profile.zbms_window.bounds(
                link.distance_m,
                group.zbms_accuracy_m,
                line.site.groups[link.target].zbms_accuracy_m,
            )
            yield require(
                round(start, 3) <= link.surveyed_m <= round(end, 3),
                group,
                f"{label(link.target)}, announced at {metres(link.distance_m)}, will be missed",
                metres(link.surveyed_m),
                f"{start:.1f} to {end:.1f} m",
            )


@rule("Z14", "role")
def linked_crossings(line: Line, limits: Limits) -> Outcomes:
    for group in line.with_role("crossing"):
        if not line.network.knows_links:
            yield _NO_LINKS
        elif group.direction is None:
            yield lacks(group, "direction")
        else:
            linked = any(
                k.direction == group.direction for k in line.network.links_to.get(group.key, ())
            )
            yield require(linked, group, "no group announces this crossing light by linking")


@rule("Z14", "position_m")
def linked_loops(line: Line, limits: Limits) -> Outcomes:
    if not line.knows_announcements:
        yield Lack(None, ("announces_loop",))
    owners = {(g.nid_c, g.loop_id): g for g in line.listed if g.loop_id is not None}
    for group in line.listed:
        for loop in sorted(line.announced.get(group.key, ())):
            owner = owners.get((group.nid_c, loop))
            message = f"loop {loop} is announced without linking"
            if not line.network.knows_links:
                yield _NO_LINKS
            elif owner is None or owner is group:
                yield require(_links_on(line, group, loop), group, message)
            elif owner.direction is None:
                yield lacks(owner, "direction")
            elif along(group.position_m, owner.position_m, owner.direction) > 0:
                reached = line.network.reaches(group, owner)
                yield require(reached, group, f"{message} to its signal's group {label(owner.key)}")


def _links_on(line: Line, group: SiteGroup, loop: int) -> bool:
    """Linking leaves the group: in the direction of the loop, where a packet 134 gives that."""
    linked = {link.direction for link in line.network.links_from.get(group.key, ())}
    announced = {
        running_direction(group, orientation)
        for telegram, part in line.markers.get((group.nid_c, loop), ())
        if telegram.key == group.key
        for orientation in part.directions
    }
    return bool(linked) and announced - {None} <= linked


@rule("Z15", "role")
def linked_signals(line: Line, limits: Limits) -> Outcomes:
    for group in line.with_role("distant", "entry", "main"):
        if not line.network.knows_links:
            yield _NO_LINKS
        elif group.direction is None:
            yield lacks(group, "direction")
        elif mains := line.network.ahead(group, group.direction, MAIN_SIGNALS):
            for main in mains:
                linked = line.network.reaches(group, main)
                if group.role == "main" and not linked:
                    yield Lack(group, what="the role entry, exit or block in place of main")
                else:
                    yield advise(linked, group, f"no linking to the main signal {label(main.key)}")
        elif group.role != "main":
            yield advise(False, group, "no linking to a main signal")


def _reactions(line: Line, *roles: str) -> Iterator[tuple[SiteGroup, Link] | Lack]:
    """The links that lead to groups of these roles in the direction that they serve."""
    for group in line.with_role(*roles):
        if not line.network.knows_links:
            yield Lack(None, ("link_to", "link_reaction"))
        for link in line.network.links_to.get(group.key, ()):
            if group.direction is None and group.role not in ("correction", "traction"):
                yield lacks(group, "direction")
            elif group.direction in (None, link.direction):
                yield (group, link) if link.reaction else Lack(link.sender, ("link_reaction",))


def _reaction(group: SiteGroup, link: Link, wanted: str) -> Outcome:
    return require(
        link.reaction == wanted,
        link.sender,
        f"wrong reaction in {link.basis} if {label(group.key)} ({group.role}) is missed",
        str(link.reaction).replace("_", " "),
        wanted.replace("_", " "),
    )


@rule("Z16", "role")
def braking_reaction(line: Line, limits: Limits) -> Outcomes:
    for found in _reactions(line, *MAIN_SIGNALS, "crossing", "traction"):
        yield found if isinstance(found, Lack) else _reaction(*found, "emergency_brake")


@rule("Z17", "role")
def no_reaction(line: Line, limits: Limits) -> Outcomes:
    for found in _reactions(line, "correction", "distant"):
        yield found if isinstance(found, Lack) else _reaction(*found, "none")


@rule("Z18", "position_m")
def long_gaps(line: Line, limits: Limits) -> Outcomes:
    most = limits["max_gap_m"]
    for lower, upper in _gaps(line):
        gap = along(lower.position_m, upper.position_m, 1)
        message = f"review the long gap from {label(lower.key)}"
        yield advise(gap <= most, upper, message, metres(gap), f"up to {most} m")


def _gaps(line: Line) -> Iterator[tuple[SiteGroup, SiteGroup]]:
    """Between the groups that give a position; beyond the last of those, between any two."""
    network = line.network
    for upper in filter(network.locates, line.listed):
        yield from ((lower, upper) for lower in network.before(upper, 1))
    for lower, upper in network.neighbours:
        ends = ((lower, 1), (upper, -1))
        if not all(network.locates(group) or network.before(group, way) for group, way in ends):
            yield lower, upper


@rule("Z18", "speed_step_m")
def speed_steps(line: Line, limits: Limits) -> Outcomes:
    most = limits["max_gap_m"]
    for group in line.listed:
        for step in group.speed_step_m:
            way = 1 if step > group.position_m else -1
            last = (line.network.before_position(group.track, step, way) or [group])[0]
            gap = along(last.position_m, step, way)
            message = (
                f"the speed step at {metres(step)} is far from {label(last.key)}: "
                f"add a calibration group about {limits['calibration_m']} m before it"
            )
            yield advise(gap <= most, group, message, metres(gap), f"up to {most} m")
