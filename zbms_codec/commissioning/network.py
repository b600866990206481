"""Which group follows which. A site list has no points: linking shows where tracks join."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from zbms_codec.commissioning.linking import Hop
from zbms_codec.railway.site import Key, Site, SiteGroup, along

# How many groups a search along the line looks at. Signals are never this far apart.
_HORIZON = 200


class Link(NamedTuple):
    """From `source` to `target`, as `sender` announces it in `basis`: the site list or packet 5."""

    sender: SiteGroup
    source: SiteGroup
    target: SiteGroup
    reaction: str | None
    basis: str

    @property
    def direction(self) -> int:
        return 1 if self.target.position_m > self.source.position_m else -1


class Network:
    def __init__(self, site: Site, hops: Collection[Hop], unlinked: Collection[Key]) -> None:
        self._site, self._unlinked = site, unlinked
        self.knows_links = "link_to" in site.columns or bool(hops)
        self.links = list(dict.fromkeys(_links(site, hops)))
        self.links_to: dict[Key, list[Link]] = {}
        self.links_from: dict[Key, list[Link]] = {}
        for link in self.links:
            self.links_to.setdefault(link.target.key, []).append(link)
            self.links_from.setdefault(link.source.key, []).append(link)
        self.joins = _joins(self.links)
        pairs = [pair for track in site.tracks for pair in pairwise(site.track(track))]
        self.neighbours = pairs + self.joins  # each as (lower, upper)
        self._next: dict[tuple[SiteGroup, int], list[SiteGroup]] = defaultdict(list)
        for lower, upper in self.neighbours:
            self._next[lower, 1].append(upper)
            self._next[upper, -1].append(lower)

    def locates(self, group: SiteGroup) -> bool:
        """Whether a train takes its position from the group."""
        return group.role != "restriction" and group.key not in self._unlinked

    def ahead(self, group: SiteGroup, way: int, roles: Collection[str]) -> list[SiteGroup]:
        """On each route, the next group of these roles that serves this direction."""
        return self.nearest(group, way, lambda g: g.role in roles and g.direction == way)

    def before(self, group: SiteGroup, way: int) -> list[SiteGroup]:
        """On each route to the group, the last one that gave the train its position."""
        return self.nearest(group, -way, self.locates)

    def before_position(self, track: str, position_m: float, way: int) -> list[SiteGroup]:
        """The same for a position on a track."""
        if last := self._site.next_group(track, position_m, -way):
            return [last] if self.locates(last) else self.before(last, way)
        first = self._site.next_group(track, position_m - way * 0.001, way)
        before = self.before(first, way) if first else []
        return [group for group in before if along(group.position_m, position_m, way) > 0]

    def reaches(self, source: SiteGroup, target: SiteGroup) -> bool:
        """Whether linking is unbroken from one group to the other."""
        way = 1 if target.position_m > source.position_m else -1

        def linked(group: SiteGroup) -> Iterator[SiteGroup]:
            for link in self.links_from.get(group.key, ()):
                short = along(link.target.position_m, target.position_m, way) >= 0
                if link.direction == way and short:
                    yield link.target

        return bool(_search(source, linked, lambda group: group is target))

    def nearest(
        self, group: SiteGroup, way: int, wanted: Callable[[SiteGroup], bool]
    ) -> list[SiteGroup]:
        """On each route from the group, the first one that is wanted."""
        return _search(group, lambda each: self._next.get((each, way), ()), wanted)


def _search(
    start: SiteGroup,
    following: Callable[[SiteGroup], Iterable[SiteGroup]],
    wanted: Callable[[SiteGroup], bool],
) -> list[SiteGroup]:
    found: list[SiteGroup] = []
    queue, seen = [start], {start}
    for group in queue:
        for other in following(group):
            if other not in seen and len(seen) < _HORIZON:
                seen.add(other)
                (found if wanted(other) else queue).append(other)
    return found


def _links(site: Site, hops: Iterable[Hop]) -> Iterator[Link]:
    groups = site.groups
    for link in site.links:
        if link.target in groups and link.target != link.source:
            source = groups[link.source]
            yield Link(source, source, groups[link.target], link.reaction, "the site list")
    for hop in hops:
        if hop.start in groups and hop.end in groups and hop.start != hop.end:
            sender = groups.get(hop.telegram.key) if hop.telegram.kind == "balise" else None
            source = groups[hop.start]
            yield Link(sender or source, source, groups[hop.end], hop.reaction, "packet 5")


def _joins(links: Iterable[Link]) -> list[tuple[SiteGroup, SiteGroup]]:
    """Linked pairs on different tracks, without those that jump over a nearer linked group."""
    pairs = dict.fromkeys(
        (link.source, link.target)[:: link.direction]
        for link in links
        if link.source.track != link.target.track
    )
    joins = []
    taken: set[tuple[SiteGroup, int, str]] = set()
    for lower, upper in sorted(pairs, key=lambda pair: pair[1].position_m - pair[0].position_m):
        ends = {(lower, 1, upper.track), (upper, -1, lower.track)}
        if not ends & taken:
            joins.append((lower, upper))
        taken |= ends
    return joins
