"""Packets that refer to something elsewhere on the line: revocations, loops and infill."""

from collections import defaultdict
from collections.abc import Hashable, Iterator

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.restrictions import (
    FIRST_FROM_RBC,
    NOT_REVOCABLE,
    Restriction,
    running_direction,
)
from zbms_codec.commissioning.rules.linking import unknown_group, unlinked_group
from zbms_codec.commissioning.rules.outcomes import (
    Lack,
    Limits,
    Outcomes,
    advise,
    at_least,
    between,
    lacks,
    metres,
    no_orientation,
    no_route,
    require,
    rule,
)
from zbms_codec.commissioning.telegrams import Part, Telegram, named_group
from zbms_codec.commissioning.words import ROLES
from zbms_codec.railway.chainage import along
from zbms_codec.railway.groups import MAIN_SIGNALS, Key, SiteGroup, label
from zbms_codec.translation import _, joined

_TEST_CODE = 15  # Q_SSCODE
_MOST_SENDERS = 64  # of one NID_TSR, among which one on a track that is not joined is looked for


@rule("L07")
def revocations(area: Area, limits: Limits) -> Outcomes:
    sent: dict[int, dict[Key | None, list[Restriction]]] = defaultdict(lambda: defaultdict(list))
    for each in area.restrictions:
        sent[each.number][each.group.key if each.group and each.span else None].append(each)
    for telegram, part in area.packets(66):
        number, entry = part.raw("NID_TSR"), area.entry(telegram)
        if number == NOT_REVOCABLE:
            yield require(False, telegram, _("NID_TSR {number} cannot be revoked", number=number))
        elif number not in sent and number >= FIRST_FROM_RBC:
            yield Lack(telegram, what=_("the restrictions that the RBC sends"))
        elif number not in sent:
            message = _("packet 66 revokes {number}, which no packet 65 sets", number=number)
            yield advise(False, telegram, message, follows=_unread_boards(area, entry))
        elif entry is None or entry.nominal is None:
            yield no_orientation(telegram, entry)
        else:
            yield from _revocation(area, telegram, part, entry, sent[number])


def _unread_boards(area: Area, entry: SiteGroup | None) -> tuple[Hashable, ...]:
    """The mistake that a telegram is missing in the nearest group that sets restrictions."""
    if entry is None:
        return ()
    boards = (
        g
        for way in (1, -1)
        for g in area.network.nearest(entry, way, lambda g: g.role == "restriction")
    )
    return tuple(("missing", group.key) for group in boards)


def _revocation(
    area: Area,
    telegram: Telegram,
    part: Part,
    entry: SiteGroup,
    sent: dict[Key | None, list[Restriction]],
) -> Outcomes:
    number = part.raw("NID_TSR")
    ways = filter(None, (running_direction(entry, each) for each in part.directions))
    if lasts := [last for way in ways if (last := _last_received(area, entry, way, sent))]:
        # A switched revocation lifts a restriction on purpose, as at a secured level crossing.
        switched = area.switches(entry.key, telegram.n_pig)
        for gap, reach, sender in lasts:
            yield advise(
                switched or gap == 0 or gap >= reach,
                telegram,
                _("restriction {number} is always revoked before its end", number=number),
                _("{distance} after the group that sets it", distance=metres(gap)),
                at_least(metres(reach)),
                follows=(("long restriction", number, sender),),
            )
    elif None in sent:
        yield Lack(telegram, what=_("the group that sets the restriction in the site list"))
    elif not any(area.network.route(entry, key) for key in list(sent)[:_MOST_SENDERS] if key):
        yield no_route(telegram)
    else:
        message = _("no train has received restriction {number} by here", number=number)
        yield advise(False, telegram, message, follows=_unread_boards(area, entry))


def _last_received(
    area: Area, entry: SiteGroup, way: int, sent: dict[Key | None, list[Restriction]]
) -> tuple[float, float, Key] | None:
    """How far back the restriction was last set for a direction, how far it reaches, and where."""

    def reach(group: SiteGroup) -> float:
        own = (each for each in sent.get(group.key, ()) if each.direction == way * group.frame.sign)
        return max((each.distance_m + each.length_m for each in own), default=-1)

    senders = (
        [entry] if reach(entry) >= 0 else area.network.nearest(entry, -way, lambda g: reach(g) >= 0)
    )
    if not senders:  # an unlinked group on another track is on no known route
        routes = (area.network.route(entry, key) for key in list(sent)[:_MOST_SENDERS] if key)
        senders = [r.group for r in routes if r and r.direction == -way and reach(r.group) >= 0]
    found = ((along(g.position_m, entry.position_m, way), reach(g), g.key) for g in senders)
    return min(found, default=None)


@rule("L08")
def loops_announced(area: Area, limits: Limits) -> Outcomes:
    announced = {(key[0], loop) for key, loops in area.announced.items() for loop in loops}
    national = any(t.has(44) for t in area.telegrams if t.kind == "balise")
    for key, telegrams in area.loops.items():
        if area.knows_announcements or not national:
            message = _("no group announces this loop")
            yield require(key in announced, telegrams[0], message, states=("unannounced", key))
        else:
            yield Lack(telegrams[0], ("announces_loop",))
    for key, loops in area.announced.items():
        subject = area.groups.get(key) or area.site.groups.get(key)
        for loop in sorted(loops) if subject else ():
            if area.loops and subject:
                text = _("the announced loop {loop} has no message", loop=loop)
                yield require(
                    (key[0], loop) in area.loops, subject, text, states=("no loop", key[0], loop)
                )
            else:
                yield Lack(subject, what=_("the loop messages"))


@rule("L08")
def loop_markers(area: Area, limits: Limits) -> Outcomes:
    codes: dict[Key, int] = {}
    for telegram, part in area.packets(134):
        key, code = (telegram.key[0], part.raw("NID_LOOP")), part.raw("Q_SSCODE")
        text = _("loop {loop} has the test code", loop=key[1])
        yield advise(code != _TEST_CODE, telegram, text, "Q_SSCODE 15")
        text = _("the announcements of loop {loop} differ in Q_SSCODE", loop=key[1])
        first = codes.setdefault(key, code)
        yield require(code == first, telegram, text, str(code), str(first))
        if key in area.loop_owners and (entry := area.entry(telegram)):
            route = area.network.route(entry, area.loop_owners[key].key)
            yield from (
                _loop_extent(telegram, part, entry, route.group) if route else [no_route(telegram)]
            )


def _loop_extent(telegram: Telegram, part: Part, entry: SiteGroup, owner: SiteGroup) -> Outcomes:
    distance, length = part.value("D_LOOP"), part.value("L_LOOP")
    if distance is None or length is None or owner.loop_start_m is None or owner.loop_end_m is None:
        return
    for orientation in part.directions:
        if way := running_direction(entry, orientation):
            ends = (owner.loop_start_m, owner.loop_end_m)
            near, far = sorted(along(entry.position_m, end, way) for end in ends)
            yield advise(
                distance < far and near < distance + length,
                telegram,
                _("loop {loop} is not announced where the site list has it", loop=owner.loop_id),
                between(metres(distance), metres(distance + length)),
                between(metres(near), metres(far)),
            )


@rule("L09")
def infill_references(area: Area, limits: Limits) -> Outcomes:
    for telegram, part in area.packets(136):
        yield from _reference(area, telegram, part, named_group(part.packet, telegram.key[0]))
    for telegram, part in area.packets(133):
        key = part.packet.all("NID_C")[-1].raw, part.raw("NID_BG")
        yield from _reference(area, telegram, part, key)


def _reference(area: Area, telegram: Telegram, part: Part, key: Key) -> Outcomes:
    text = _("packet {packet} refers to {group}", packet=part.number, group=label(key))
    if unknown := unknown_group(area, telegram, key, text):
        yield unknown
        return
    if key in area.groups:
        yield unlinked_group(area.groups[key], telegram, text)
    if (target := area.site.groups.get(key)) is None:
        yield Lack(telegram, ("position_m",))
        return
    if target.role is None:
        yield Lack(target, ("role",))
    elif target.role != "neighbour":
        message = _("{reference}, not to a main signal", reference=text)
        roles = joined(ROLES[role] for role in sorted(MAIN_SIGNALS))
        yield require(target.role in MAIN_SIGNALS, telegram, message, ROLES[target.role], roles)
    if telegram.kind == "balise":
        message = _("{reference}, which is not ahead", reference=text)
        for gap in _distances_to(area, key, telegram, part):
            yield require(gap > 0, telegram, message, metres(gap), _("over {value}", value="0 m"))
    elif target.loop_id is not None:
        message = _(
            "{reference}, whose signal has the loop {loop}", reference=text, loop=target.loop_id
        )
        yield advise(target.loop_id == telegram.key[1], telegram, message)
    else:
        markers = area.markers.get(telegram.key, ())
        gaps = [gap for marker in markers for gap in _distances_to(area, key, *marker)]
        message = _(
            "{reference}, which lies behind every group that announces the loop", reference=text
        )
        yield require(max(gaps) > 0, telegram, message) if gaps else lacks(target, "loop_id")


def _distances_to(area: Area, target: Key, sender: Telegram, part: Part) -> Iterator[float]:
    """From the group that sends a packet, in each direction that the packet is for."""
    if (entry := area.entry(sender)) and (route := area.network.route(entry, target)):
        for way in filter(None, (running_direction(entry, each) for each in part.directions)):
            yield along(entry.position_m, route.group.position_m, way)
