"""Linking (packet 5) against the other telegrams and the site list."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.groups import Group
from zbms_codec.commissioning.linking import Hop
from zbms_codec.commissioning.misplacement import misplacements
from zbms_codec.commissioning.restrictions import running_direction
from zbms_codec.commissioning.rules.outcomes import (
    Fault,
    Lack,
    Limits,
    Outcome,
    Outcomes,
    Subject,
    advise,
    km,
    listed,
    metres,
    no_orientation,
    no_route,
    require,
    rule,
)
from zbms_codec.commissioning.telegrams import WAYS, Telegram
from zbms_codec.railway.chainage import along
from zbms_codec.railway.groups import Key, SiteGroup, label
from zbms_codec.translation import _, ngettext

_ROUTES = 64  # between two groups; a bound on the work, far above any real layout


class _Placed(NamedTuple):
    """A hop with its two groups in one frame, and the direction in which the train runs."""

    hop: Hop
    start: SiteGroup
    end: SiteGroup
    way: int


def wrong_distance(start: Key, end: Key, announced_m: float) -> Hashable:
    """One mistake, whichever of the two groups announces it, and wherever that is written."""
    return "distance", frozenset((start, end)), round(announced_m)


def _announcements(area: Area) -> Iterator[tuple[Telegram | SiteGroup, Key, Key, str]]:
    for hop in area.hops:
        yield (
            hop.telegram,
            hop.start,
            hop.end,
            _("packet 5 announces {group}", group=label(hop.end)),
        )
    for link in area.site.links:
        text = _("the site list links to {group}", group=label(link.target))
        yield area.site.groups[link.source], link.source, link.target, text


def unknown_group(area: Area, sender: Subject, key: Key, reference: str) -> Outcome:
    """An error if the group that `reference` names is neither read nor listed."""
    known = key in area.groups or key in area.site.groups or key in area.site.refused
    text = _("{reference}, which has neither a telegram nor a site list row", reference=reference)
    return require(known, sender, text, states=("unknown", key))


def unlinked_group(group: Group, sender: Subject, reference: str) -> Outcome:
    """An error if the group that `reference` names is marked as unlinked."""
    text = _("{reference}, which is unlinked", reference=reference)
    return require(group.linked, sender, text, "Q_LINK 0", "1", states=("unlinked", group.key))


@rule("L01")
def target_exists(area: Area, limits: Limits) -> Outcomes:
    for sender, start, end, text in _announcements(area):
        message = _("{group} announces itself as the next group", group=label(end))
        yield unknown_group(area, sender, end, text) or require(
            start != end, sender, message, states=("self link", end)
        )


@rule("L02")
def target_linked(area: Area, limits: Limits) -> Outcomes:
    for sender, _start, key, text in _announcements(area):
        if key in area.groups:
            yield unlinked_group(area.groups[key], sender, text)
        elif key in area.site.groups:
            yield Lack(sender, what=_("a telegram of the announced group"))


def _placed(area: Area, chain: list[Hop]) -> Iterator[_Placed | Lack]:
    way = None
    for hop in chain:
        if hop.start == hop.end:
            continue  # L01
        start = area.site.groups.get(hop.start)
        if start is None or hop.end not in area.site.groups:
            yield Lack(hop.telegram, what=_("both groups of a link in the site list"))
            way = None
        elif (route := area.network.route(start, hop.end, hop.distance_m)) is None:
            yield no_route(hop.telegram)
            way = None
        else:
            if way is None and hop.leaves is not None:
                way = running_direction(start, hop.leaves)
            way = way or route.direction
            yield _Placed(hop, start, route.group, way)
            way *= route.group.frame.sign


def _once(outcomes: Iterable[tuple[Hop, Outcome]]) -> Outcomes:
    """Several telegrams announce one hop. Where they make the same mistake, it is one finding."""
    same: dict[tuple[object, ...], list[tuple[Hop, Fault]]] = defaultdict(list)
    for hop, outcome in outcomes:
        if isinstance(outcome, Fault):
            same[hop.start, outcome.message, outcome.measured].append((hop, outcome))
        else:
            yield outcome
    for found in same.values():
        hop, fault = min(found, key=lambda each: each[0].telegram.key != each[0].start)
        others = dict.fromkeys(
            each[0].telegram for each in found if each[0].telegram != hop.telegram
        )
        if others:
            more = ngettext(
                "{message}; the same in {n} other telegram, of {senders}",
                "{message}; the same in {n} other telegrams, of {senders}",
                len(others),
                message=fault.message,
                senders=listed(dict.fromkeys(map(_sender, others))),
            )
            fault = fault._replace(message=more)
        yield fault


def _sender(telegram: Telegram) -> str:
    return ("loop " if telegram.kind == "loop" else "") + label(telegram.key)


@rule("L03", "position_m")
def distances(area: Area, limits: Limits) -> Outcomes:
    return _once(_distances(area))


def _distances(area: Area) -> Iterator[tuple[Hop, Outcome]]:
    for chain in area.chains:
        drift = 0.0  # distances add up along the chain, and so do their errors
        for found in _placed(area, chain):
            if isinstance(found, Lack):
                yield chain[0], found
                continue
            hop, start, end, way = found
            surveyed = along(start.position_m, end.position_m, way)
            wanted, names = surveyed - drift, {"start": label(hop.start), "end": label(hop.end)}
            drift = round(hop.distance_m - wanted, 3)
            text = _("wrong distance from {start} to {end}", **names)
            allowed = f"{metres(wanted)} ± {metres(hop.tolerance_m)}"
            if surveyed <= 0:
                text = _(
                    "{end} is announced ahead of {start} but lies {distance} behind it",
                    distance=metres(-surveyed),
                    **names,
                )
                allowed = _("a group that lies ahead")
            fits = surveyed > 0 and abs(drift) <= hop.tolerance_m
            mistake = wrong_distance(hop.start, hop.end, hop.distance_m)
            yield (
                hop,
                require(fits, hop.telegram, text, metres(hop.distance_m), allowed, states=mistake),
            )
            drift = drift if fits else 0


@rule("L04", "position_m")
def orientations(area: Area, limits: Limits) -> Outcomes:
    return _once(
        (chain[0], found) if isinstance(found, Lack) else (found.hop, _orientation(*found))
        for chain in area.chains
        for found in _placed(area, chain)
    )


def _orientation(hop: Hop, start: SiteGroup, end: SiteGroup, way: int) -> Outcome:
    if end.nominal is None:
        return no_orientation(end, end)
    passed = int(end.nominal == way)
    return require(
        hop.arrives == passed,
        hop.telegram,
        _(
            "{end} is announced from {start} in the wrong orientation",
            start=label(start.key),
            end=label(end.key),
        ),
        WAYS[hop.arrives],
        WAYS[passed],
        states=("orientation", frozenset((start.key, end.key))),
    )


@rule("L05")
def both_directions(area: Area, limits: Limits) -> Outcomes:
    """Two routes may join the same groups, so a hop needs to agree with one hop back."""
    variants: dict[tuple[Key, Key], dict[object, Hop]] = defaultdict(dict)
    for hop in area.hops:
        if hop.start != hop.end:
            variants[hop.start, hop.end].setdefault(hop[4:], hop)
    for (start, end), hops in variants.items():
        backs = list(variants.get((end, start), {}).values())[:_ROUTES]
        for hop in hops.values() if backs else ():
            # Where each direction has one version, a disagreement is one finding, not two.
            if start < end or len(hops) > 1 or len(backs) > 1:
                yield from _agree(hop, backs)


def _agree(hop: Hop, backs: list[Hop]) -> Outcomes:
    names = {"start": label(hop.start), "end": label(hop.end)}
    yield require(
        any(b.arrives != hop.leaves and b.leaves != hop.arrives for b in backs),
        hop.telegram,
        _("the directions disagree on the orientation of {start} and {end}", **names),
        states=("orientation", frozenset((hop.start, hop.end))),
        follows=tuple(("orientation", frozenset((h.came_from, h.start))) for h in (hop, *backs)),
    )
    back = min(backs, key=lambda other: abs(other.distance_m - hop.distance_m))
    apart = round(abs(back.distance_m - hop.distance_m) - (hop.step_m + back.step_m) / 2, 3)
    # Beyond both accuracies together, one of the two must be wrong.
    yield (require if apart > hop.accuracy_m + back.accuracy_m else advise)(
        apart <= max(hop.accuracy_m, back.accuracy_m),
        hop.telegram,
        _("the directions disagree on the distance between {start} and {end}", **names),
        metres(hop.distance_m),
        _("{distance}, as announced the other way", distance=metres(back.distance_m)),
        follows=tuple(wrong_distance(hop.start, hop.end, each.distance_m) for each in (hop, back)),
    )


@rule("L06", "position_m")
def none_left_out(area: Area, limits: Limits) -> Outcomes:
    """Decided on one track, and over stated points. One route without a linked group is enough."""

    def linked(group: SiteGroup) -> bool:
        return group.key in area.groups and area.groups[group.key].linked

    for found in (found for chain in area.chains for found in _placed(area, chain)):
        if (
            isinstance(found, Lack)
            or along(found.start.position_m, found.end.position_m, found.way) <= 0
        ):
            continue
        hop, start, end, way = found
        route = area.network.route(start, end.key, hop.distance_m)
        if route is None or not route.certain:
            continue
        first = area.network.nearest(start, way, lambda g: linked(g) or g.key == end.key)  # noqa: B023
        tracks = {leg.track for leg in route.legs}
        passed = [group for group in first if group.track_id in tracks]
        if not passed or any(group.key == end.key for group in first):
            yield None
        else:
            text = _(
                "{group} is linked but not announced: a train will reject it",
                group=label(passed[0].key),
            )
            yield advise(False, hop.telegram, text, states=("left out", passed[0].key))


@rule("L10", "position_m")
def placed_as_linked(area: Area, limits: Limits) -> Outcomes:
    """Its findings are kept only if they explain others; see `causes`."""
    yield from (None for key in area.site.groups if key in area.links_to or key in area.links_from)
    for each in misplacements(area):
        group, size = each.group, metres(abs(each.shift_m))
        values, mistake = ("", ""), ("misplaced", group.key)
        if each.turned:
            message = ngettext(
                "the group lies the other way round than its {n} link says",
                "the group lies the other way round than all its {n} links say",
                each.links,
            )
        else:
            values = km(group), km(group, group.position_m + each.shift_m)
            message = (
                _(
                    "the group lies {distance} below where its {count} links put it",
                    distance=size,
                    count=each.links,
                )
                if each.shift_m > 0
                else _(
                    "the group lies {distance} above where its {count} links put it",
                    distance=size,
                    count=each.links,
                )
            )
        yield require(False, group, message, *values, states=mistake)
