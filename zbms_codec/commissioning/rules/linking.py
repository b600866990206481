"""Linking (packet 5) against the other telegrams and the site list."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from zbms_codec.commissioning.line import Line
from zbms_codec.commissioning.linking import Hop
from zbms_codec.commissioning.restrictions import running_direction
from zbms_codec.commissioning.rules.base import (
    Fault,
    Lack,
    Limits,
    Outcome,
    Outcomes,
    advise,
    lacks,
    listed,
    metres,
    require,
    rule,
)
from zbms_codec.commissioning.telegrams import WAYS, Telegram
from zbms_codec.railway.site import Key, SiteGroup, along, label
from zbms_codec.wording import counted

_BOTH_LISTED = "both groups of a link in the site list"
_ROUTES = 64  # between two groups; a bound on the work, far above any real layout


def _announcements(line: Line) -> Iterator[tuple[Telegram | SiteGroup, Key, str]]:
    for hop in line.hops:
        yield hop.telegram, hop.end, f"packet 5 announces {label(hop.end)}"
    for link in line.site.links:
        source = line.site.groups[link.source]
        yield source, link.target, f"the site list links to {label(link.target)}"


@rule("L01")
def target_exists(line: Line, limits: Limits) -> Outcomes:
    for sender, key, text in _announcements(line):
        known = key in line.groups or key in line.site.groups or key in line.site.refused
        yield require(known, sender, f"{text}, which has neither a telegram nor a site list row")


@rule("L02")
def target_linked(line: Line, limits: Limits) -> Outcomes:
    for sender, key, text in _announcements(line):
        if key in line.groups:
            linked = line.groups[key].linked
            yield require(linked, sender, f"{text}, which is unlinked", "Q_LINK 0", "1")
        elif key in line.site.groups:
            yield Lack(sender, what="a telegram of the announced group")


def _placed(line: Line, chain: list[Hop]) -> Iterator[tuple[Hop, SiteGroup, SiteGroup, int] | Lack]:
    """Each hop with its two groups and the direction in which the train runs."""
    way = None
    for hop in chain:
        start, end = line.site.groups.get(hop.start), line.site.groups.get(hop.end)
        if start is None or end is None:
            yield Lack(hop.telegram, what=_BOTH_LISTED)
            continue
        if way is None and hop.leaves is not None:
            way = running_direction(start, hop.leaves)
        way = way or (1 if end.position_m > start.position_m else -1)
        yield hop, start, end, way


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
        others = dict.fromkeys(each.telegram for each, _ in found if each.telegram != hop.telegram)
        if others:
            senders = listed(dict.fromkeys(map(_sender, others)))
            more = f"; the same in {counted(len(others), 'other telegram')}, of {senders}"
            fault = fault._replace(message=fault.message + more)
        yield fault


def _sender(telegram: Telegram) -> str:
    return ("loop " if telegram.kind == "loop" else "") + label(telegram.key)


@rule("L03", "position_m")
def distances(line: Line, limits: Limits) -> Outcomes:
    return _once(_distances(line))


def _distances(line: Line) -> Iterator[tuple[Hop, Outcome]]:
    for chain in line.chains:
        drift = 0.0  # distances add up along the chain, and so do their errors
        for found in _placed(line, chain):
            if isinstance(found, Lack):
                yield chain[0], found
                continue
            hop, start, end, way = found
            surveyed = along(start.position_m, end.position_m, way)
            wanted, tolerance = surveyed - drift, hop.accuracy_m + hop.step_m / 2
            drift = round(hop.distance_m - wanted, 3)
            text = f"wrong distance from {label(hop.start)} to {label(hop.end)}"
            allowed = f"{metres(wanted)} ± {metres(tolerance)}"
            if surveyed <= 0:
                text = f"{label(hop.end)} is announced ahead of {label(hop.start)} but lies "
                text, allowed = text + f"{metres(-surveyed)} behind it", "a group that lies ahead"
            fits = surveyed > 0 and abs(drift) <= tolerance
            yield hop, require(fits, hop.telegram, text, metres(hop.distance_m), allowed)
            drift = drift if fits else 0


@rule("L04", "position_m")
def orientations(line: Line, limits: Limits) -> Outcomes:
    return _once(
        (chain[0], found) if isinstance(found, Lack) else (found[0], _orientation(*found))
        for chain in line.chains
        for found in _placed(line, chain)
    )


def _orientation(hop: Hop, start: SiteGroup, end: SiteGroup, way: int) -> Outcome:
    if end.nominal is None:
        return lacks(end, "direction")
    passed = int(end.nominal == way)
    text = f"{label(end.key)} is announced from {label(start.key)} in the wrong orientation"
    return require(hop.arrives == passed, hop.telegram, text, WAYS[hop.arrives], WAYS[passed])


@rule("L05")
def both_directions(line: Line, limits: Limits) -> Outcomes:
    """Two routes may join the same groups, so a hop needs to agree with one hop back."""
    variants: dict[tuple[Key, Key], dict[object, Hop]] = defaultdict(dict)
    for hop in line.hops:
        variants[hop.start, hop.end].setdefault(hop[3:], hop)
    for (start, end), hops in variants.items():
        backs = list(variants.get((end, start), {}).values())[:_ROUTES]
        for hop in hops.values() if backs else ():
            # Where each direction has one version, a disagreement is one finding, not two.
            if start < end or len(hops) > 1 or len(backs) > 1:
                yield from _agree(hop, backs)


def _agree(hop: Hop, backs: list[Hop]) -> Outcomes:
    pair = f"{label(hop.start)} and {label(hop.end)}"
    mirrored = any(b.arrives != hop.leaves and b.leaves != hop.arrives for b in backs)
    yield require(mirrored, hop.telegram, f"the directions disagree on the orientation of {pair}")
    back = min(backs, key=lambda other: abs(other.distance_m - hop.distance_m))
    apart = round(abs(back.distance_m - hop.distance_m) - (hop.step_m + back.step_m) / 2, 3)
    # Beyond both accuracies together, one of the two must be wrong.
    yield (require if apart > hop.accuracy_m + back.accuracy_m else advise)(
        apart <= max(hop.accuracy_m, back.accuracy_m),
        hop.telegram,
        f"the directions disagree on the distance between {pair}",
        metres(hop.distance_m),
        f"{metres(back.distance_m)}, as announced the other way",
    )


@rule("L06", "position_m")
def none_left_out(line: Line, limits: Limits) -> Outcomes:
    for found in (found for chain in line.chains for found in _placed(line, chain)):
        if isinstance(found, Lack) or found[1].track != found[2].track:
            continue
        hop, start, end, way = found
        group = line.site.next_group(start.track, start.position_m, way)
        while group and along(group.position_m, end.position_m, way) > 0:
            if group.key in line.groups and line.groups[group.key].linked:
                text = f"{label(group.key)} is linked but not announced: a train will reject it"
                yield advise(False, hop.telegram, text)
                break
            group = line.site.next_group(start.track, group.position_m, way)
        else:
            yield None
