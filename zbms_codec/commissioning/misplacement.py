"""Groups that lie elsewhere, or the other way round, than all their links say."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.restrictions import running_direction
from zbms_codec.railway.groups import Key, SiteGroup

# Designed distances are recorded to 1 m (Z11), so two links to one place can differ by 2 m.
_AGREE_M = 2.0


class Misplacement(NamedTuple):
    """`links` is how many links agree that the group should lie `shift_m` higher, or `turned`."""

    group: SiteGroup
    links: int
    shift_m: float = 0.0
    turned: bool = False

    @property
    def corrected(self) -> SiteGroup:
        """The group where its links put it."""
        balises = self.group.balises
        places = [balise.position_m + self.shift_m for balise in balises][
            :: -1 if self.turned else 1
        ]
        moved = (replace(b, position_m=place) for b, place in zip(balises, places, strict=True))
        return replace(self.group, balises=tuple(moved))


class _Vote(NamedTuple):
    """One link's claim that a group should lie `shift_m` higher, as seen from `neighbour`."""

    neighbour: Key
    sent: bool  # by the group itself
    shift_m: float
    agree_m: float


def misplacements(area: Area) -> list[Misplacement]:
    turned = list(_turned(area))
    keys = {each.group.key for each in turned}
    return turned + [each for each in _shifted(area) if each.group.key not in keys]


def _shifted(area: Area) -> Iterator[Misplacement]:
    """The group with the most agreeing links is taken first, and its links then count as right."""
    votes = _votes(area)
    found: set[Key] = set()

    def agreeing(key: Key) -> list[_Vote]:
        own = [vote for vote in votes[key] if vote.neighbour not in found]
        middle = median(vote.shift_m for vote in own) if own else 0
        alike = [vote for vote in own if abs(vote.shift_m - middle) <= vote.agree_m]
        # One wrong distance among them does not matter, but every neighbour must agree once.
        neighbours = {vote.neighbour for vote in alike}
        if abs(middle) <= _AGREE_M or neighbours != {vote.neighbour for vote in own}:
            return []
        if len(neighbours) > 1:
            return alike
        # At the end of the linking: both directions agree, and the neighbour fits its other side.
        others = [v for v in votes[alike[0].neighbour] if v.neighbour != key]
        fits = others and all(abs(vote.shift_m) <= vote.agree_m for vote in others)
        return alike if fits and len({vote.sent for vote in alike}) == 2 else []

    for key in sorted(votes, key=lambda key: -len(agreeing(key))):
        if alike := agreeing(key):
            found.add(key)
            links = len({(vote.neighbour, vote.sent) for vote in alike})
            shift = round(median(vote.shift_m for vote in alike), 1)
            yield Misplacement(area.site.groups[key], links, shift_m=shift)


def _votes(area: Area) -> dict[Key, set[_Vote]]:
    votes: dict[Key, set[_Vote]] = defaultdict(set)
    for link in area.links:
        if link.route and link.distance_m is not None:
            source, target = link.source.key, link.target.key
            # Packet 5 says on which side the target is, so it shows one that lies on the other.
            leaves = link.hop.leaves if link.hop and not link.hop.came_from else None
            way = None if leaves is None else running_direction(link.source, leaves)
            side = -1 if way == -link.route.direction else 1
            short = side * link.distance_m - link.route.length_m
            agree = max(_AGREE_M, link.hop.step_m if link.hop else 0)
            votes[source].add(_Vote(target, True, -short * link.route.direction, agree))
            votes[target].add(_Vote(source, False, short * (link.arrival or 0), agree))
    return votes


def _turned(area: Area) -> Iterator[Misplacement]:
    """At least two links, and none that fits, have a group's orientation the other way round."""
    fitting: dict[Key, dict[tuple[Key, bool], bool]] = defaultdict(dict)
    for link in area.links:
        if link.hop is None or link.route is None:
            continue
        for group, other, way, passed in (
            (
                link.source,
                link.target,
                link.direction,
                None if link.hop.came_from else link.hop.leaves,
            ),
            (link.target, link.source, link.arrival, link.hop.arrives),
        ):
            if len(group.balises) > 1 and passed is not None:
                own, pair = fitting[group.key], (other.key, group is link.source)
                own[pair] = own.get(pair, False) or bool(passed) == (group.nominal == way)
    for key, fits in fitting.items():
        if len(fits) > 1 and not any(fits.values()):
            yield Misplacement(area.site.groups[key], len(fits), turned=True)
