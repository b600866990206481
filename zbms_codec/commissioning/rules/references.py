"""Packets that refer to something elsewhere on the line: revocations, loops and infill."""

import math
from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterator

from zbms_codec.commissioning.line import Line
from zbms_codec.commissioning.restrictions import (
    FIRST_FROM_RBC,
    NOT_REVOCABLE,
    running_direction,
)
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
from zbms_codec.commissioning.telegrams import Part, Telegram, named_group
from zbms_codec.railway.site import MAIN_SIGNALS, Key, SiteGroup, along, label

_TEST_CODE = 15  # Q_SSCODE


@rule("L07")
def revocations(line: Line, limits: Limits) -> Outcomes:
    numbers = {each.number for each in line.restrictions}
    unplaced = {each.number for each in line.restrictions if not each.span}
    received: dict[tuple[int, int], list[tuple[float, float]]] = defaultdict(list)
    for each in line.restrictions:
        if each.group and (way := each.direction):
            at = each.group.position_m * way
            insort(received[each.number, way], (at, each.distance_m + each.length_m))
    for telegram, part in line.packets(66):
        number, entry = part.raw("NID_TSR"), line.entry(telegram)
        if number == NOT_REVOCABLE:
            yield require(False, telegram, f"NID_TSR {number} cannot be revoked")
        elif number not in numbers and number >= FIRST_FROM_RBC:
            yield Lack(telegram, what="the restrictions that the RBC sends")
        elif number not in numbers:
            yield advise(False, telegram, f"packet 66 revokes {number}, which no packet 65 sets")
        elif entry is None or entry.nominal is None:
            yield Lack(telegram, ("position_m",) if entry is None else ("direction",))
        elif lasts := _last_received(entry, part, received):
            # A switched revocation lifts a restriction on purpose, as at a secured level crossing.
            switched = line.switches(entry, telegram.n_pig)
            for gap, reach in lasts:
                yield advise(
                    switched or gap == 0 or gap >= reach,
                    telegram,
                    f"restriction {number} is always revoked before its end",
                    f"{metres(gap)} after the group that sets it",
                    f"at least {metres(reach)}",
                )
        elif number in unplaced:
            yield Lack(telegram, what="the group that sets the restriction in the site list")
        else:
            yield advise(False, telegram, f"no train has received restriction {number} by here")


def _last_received(
    entry: SiteGroup, part: Part, received: dict[tuple[int, int], list[tuple[float, float]]]
) -> list[tuple[float, float]]:
    """For each direction revoked: how far back the restriction was set, and how far it reaches."""
    lasts = []
    for way in filter(None, (running_direction(entry, each) for each in part.directions)):
        here, earlier = entry.position_m * way, received.get((part.raw("NID_TSR"), way), [])
        if count := bisect_right(earlier, (here, math.inf)):
            at, reach = earlier[count - 1]
            lasts.append((along(at, here, 1), reach))
    return lasts


@rule("L08")
def loops_announced(line: Line, limits: Limits) -> Outcomes:
    announced = {(key[0], loop) for key, loops in line.announced.items() for loop in loops}
    national = any(t.has(44) for t in line.telegrams if t.kind == "balise")
    for key, telegrams in line.loops.items():
        if line.knows_announcements or not national:
            yield require(key in announced, telegrams[0], "no group announces this loop")
        else:
            yield Lack(telegrams[0], ("announces_loop",))
    for key, loops in line.announced.items():
        subject = line.groups.get(key) or line.site.groups.get(key)
        for loop in sorted(loops) if subject else ():
            if line.loops and subject:
                text = f"the announced loop {loop} has no message"
                yield require((key[0], loop) in line.loops, subject, text)
            else:
                yield Lack(subject, what="the loop messages")


@rule("L08")
def loop_markers(line: Line, limits: Limits) -> Outcomes:
    owners = {(g.nid_c, g.loop_id): g for g in line.listed if g.loop_id is not None}
    codes: dict[Key, int] = {}
    for telegram, part in line.packets(134):
        key, code = (telegram.key[0], part.raw("NID_LOOP")), part.raw("Q_SSCODE")
        yield advise(
            code != _TEST_CODE, telegram, f"loop {key[1]} has the test code", "Q_SSCODE 15"
        )
        text = f"the announcements of loop {key[1]} differ in Q_SSCODE"
        first = codes.setdefault(key, code)
        yield require(code == first, telegram, text, str(code), str(first))
        if key in owners:
            yield from _loop_extent(telegram, part, line.entry(telegram), owners[key])


def _loop_extent(
    telegram: Telegram, part: Part, entry: SiteGroup | None, owner: SiteGroup
) -> Outcomes:
    distance, length = part.value("D_LOOP"), part.value("L_LOOP")
    if distance is None or length is None or owner.loop_start_m is None or owner.loop_end_m is None:
        return
    for orientation in part.directions:
        if entry and (way := running_direction(entry, orientation)):
            ends = (owner.loop_start_m, owner.loop_end_m)
            near, far = sorted(along(entry.position_m, end, way) for end in ends)
            yield advise(
                distance < far and near < distance + length,
                telegram,
                f"loop {owner.loop_id} is not announced where the site list has it",
                f"{metres(distance)} to {metres(distance + length)}",
                f"{metres(near)} to {metres(far)}",
            )


@rule("L09")
def infill_references(line: Line, limits: Limits) -> Outcomes:
    for telegram, part in line.packets(136):
        yield from _reference(line, telegram, part, named_group(part.packet, telegram.key[0]))
    for telegram, part in line.packets(133):
        key = part.packet.all("NID_C")[-1].raw, part.raw("NID_BG")
        yield from _reference(line, telegram, part, key)


def _reference(line: Line, telegram: Telegram, part: Part, key: Key) -> Outcomes:
    text = f"packet {part.number} refers to {label(key)}"
    group, target = line.groups.get(key), line.site.groups.get(key)
    if group is None and target is None:
        yield require(False, telegram, f"{text}, which has neither a telegram nor a site list row")
        return
    if group:
        yield require(group.linked, telegram, f"{text}, which is unlinked", "Q_LINK 0", "1")
    if target is None:
        yield Lack(telegram, ("position_m",))
        return
    if target.role is None:
        yield Lack(target, ("role",))
    elif target.role != "neighbour":
        roles = listed(sorted(MAIN_SIGNALS))
        main = target.role in MAIN_SIGNALS
        yield require(main, telegram, f"{text}, not to a main signal", str(target.role), roles)
    if telegram.kind == "balise":
        for gap in _distances_to(line, target, telegram, part):
            yield require(gap > 0, telegram, f"{text}, which is not ahead", metres(gap), "over 0 m")
    elif target.loop_id is not None:
        own = target.loop_id == telegram.key[1]
        yield advise(own, telegram, f"{text}, whose signal has the loop {target.loop_id}")
    else:
        markers = line.markers.get(telegram.key, ())
        gaps = [gap for marker in markers for gap in _distances_to(line, target, *marker)]
        text += ", which lies behind every group that announces the loop"
        yield require(max(gaps) > 0, telegram, text) if gaps else lacks(target, "loop_id")


def _distances_to(line: Line, target: SiteGroup, sender: Telegram, part: Part) -> Iterator[float]:
    """From the group that sends a packet, in each direction that the packet is for."""
    entry = line.entry(sender)
    for orientation in part.directions:
        if entry and (way := running_direction(entry, orientation)):
            yield along(entry.position_m, target.position_m, way)
