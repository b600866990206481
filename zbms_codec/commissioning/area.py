"""Everything that a check looks at: telegrams, their groups, the site list and the profile."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

from zbms_codec.commissioning.groups import Group, GroupMessage, of_kind
from zbms_codec.commissioning.linking import Hop, Link, chains, links
from zbms_codec.commissioning.restrictions import Restriction, restrictions
from zbms_codec.commissioning.telegrams import Part, Telegram
from zbms_codec.railway.chainage import along
from zbms_codec.railway.groups import MAIN_SIGNALS, Key, SiteGroup
from zbms_codec.railway.network import Network, Route
from zbms_codec.railway.profiles import Profile
from zbms_codec.railway.site import Site

_K = TypeVar("_K")
_V = TypeVar("_V")

_NO_SITE = Site(groups={}, columns=frozenset(), file="", sha256="")
_LONGER_M = 200  # another route between the same two groups is never this much longer


class Area:
    """`readings` is every input; `telegrams` has a telegram that was read twice only once."""

    def __init__(self, readings: Iterable[Telegram], site: Site | None, profile: Profile) -> None:
        self.readings, self.profile = list(readings), profile
        distinct: dict[object, Telegram] = {}
        for telegram in self.readings:
            if telegram.message.kind:
                distinct.setdefault((telegram.kind, telegram.content, telegram.aspect), telegram)
        self.telegrams = list(distinct.values())
        self.groups = {key: Group(key, own) for key, own in of_kind(self.telegrams, "balise")}
        self.loops = dict(of_kind(self.telegrams, "loop"))
        self.site = self._with_single_balises(site) if site else _NO_SITE
        # A neighbour is listed only as the far end of a link.
        self.listed = [group for group in self.site.groups.values() if group.role != "neighbour"]
        self._packets: dict[int, list[tuple[Telegram, Part]]] = {}

    def packets(self, number: int) -> list[tuple[Telegram, Part]]:
        """Every sound packet of one number that a balise or loop sends."""
        if number not in self._packets:
            self._packets[number] = [
                (t, part) for t in self.telegrams if t.kind for part in t.sound(number)
            ]
        return self._packets[number]

    def entry(self, telegram: Telegram) -> SiteGroup | None:
        """The site list's group of a balise telegram."""
        return self.site.groups.get(telegram.key) if telegram.kind == "balise" else None

    def with_role(self, *roles: str) -> list[SiteGroup]:
        return [group for group in self.listed if group.role in roles]

    def switches(self, key: Key, n_pig: int) -> bool:
        """Whether a balise is switchable: as listed, or else because it has several telegrams."""
        entry = self.site.groups.get(key)
        listed = entry.balises if entry and not entry.only_reference else ()
        if n_pig < len(listed) and listed[n_pig].type:
            return listed[n_pig].type == "switchable"
        balise = self.groups[key].balises.get(n_pig) if key in self.groups else None
        return balise is not None and len(balise.contents) > 1

    def unreadable(self, key: Key) -> list[Telegram]:
        """The inputs without an identity whose labels name this group."""
        entry, group = self.site.groups.get(key), self.groups.get(key)
        names = {t.labels.by_key.get("name") for t in group.telegrams} if group else set()
        names.add(entry.name if entry else None)
        wanted = [("nidbg", str(key[1])), *(("name", name) for name in names if name)]
        return [telegram for each in wanted for telegram in self._unreadable.get(each, ())]

    def unplaced_near(self, group: SiteGroup) -> tuple[tuple[str, Key], ...]:
        """The mistakes that a group within two links of this one is missing from the site list.

        What a rule finds along the routes from here may be due to that gap.
        """
        first = self._related.get(group.key, {})
        near = (key for each in first for key in (each, *self._related[each]))
        return tuple(("unplaced", key) for key in near if key not in self.site.groups)

    def locates(self, group: SiteGroup) -> bool:
        """Whether a train takes its position from the group."""
        unlinked = group.key in self.groups and not self.groups[group.key].linked
        return group.role != "restriction" and not unlinked

    def ahead(self, group: SiteGroup, way: int, roles: Collection[str]) -> list[SiteGroup]:
        """On each route, the next group of these roles that serves this direction."""
        return self.network.nearest(group, way, lambda g: g.role in roles and g.direction == way)

    def authorities(self, group: SiteGroup, way: int) -> list[Route]:
        """Each route to the next main signal or buffer stop of this direction."""
        return self.network.routes(
            group,
            way,
            lambda g: (g.role in MAIN_SIGNALS or bool(g.buffer_stop)) and g.direction == way,
        )

    def before(
        self, group: SiteGroup, way: int, position_m: float | None = None
    ) -> list[SiteGroup]:
        """On each route to a group, or to a position on its track, the last group that locates."""
        return [route.group for route in self.network.routes(group, -way, self.locates, position_m)]

    def reaches(self, source: SiteGroup, target: SiteGroup) -> bool:
        """Whether linking is unbroken from a group to another, which is given in its frame."""
        way = 1 if target.position_m > source.position_m else -1
        most = along(source.position_m, target.position_m, way) + _LONGER_M
        queue, seen = [(source.key, way, 0.0)], {source.key}
        for key, direction, run_m in queue:
            for link in self.links_from.get(key, ()):
                if link.route and link.direction == direction and link.target.key not in seen:
                    seen.add(link.target.key)
                    if (length := run_m + link.route.length_m) <= most:
                        queue.append((link.target.key, link.arrival or 0, length))
        return target.key in seen

    @cached_property
    def messages(self) -> list[GroupMessage]:
        """What a train can receive at once: from a group or from a loop."""
        from_loops = (t for telegrams in self.loops.values() for t in telegrams)
        return [message for group in self.groups.values() for message in group.messages] + [
            GroupMessage((telegram,), telegram.message.complete) for telegram in from_loops
        ]

    @cached_property
    def chains(self) -> list[list[Hop]]:
        return [chain for telegram, part in self.packets(5) for chain in chains(telegram, part)]

    @cached_property
    def hops(self) -> list[Hop]:
        return [hop for chain in self.chains for hop in chain]

    @cached_property
    def network(self) -> Network:
        listed = [(link.source, link.target) for link in self.site.links]
        sent = [(hop.start, hop.end) for hop in self.hops]
        return Network(self.site.groups, self.site.plan, listed + sent)

    @cached_property
    def neighbours(self) -> list[tuple[SiteGroup, SiteGroup]]:
        """Groups with no other between them, as (lower, upper) in one frame."""
        return list(self.network.neighbours())

    @cached_property
    def links(self) -> list[Link]:
        return list(links(self.site, self.hops, self.network))

    @cached_property
    def links_from(self) -> dict[Key, list[Link]]:
        return _grouped((link.source.key, link) for link in self.links)

    @cached_property
    def links_to(self) -> dict[Key, list[Link]]:
        return _grouped((link.target.key, link) for link in self.links)

    @property
    def knows_links(self) -> bool:
        return "link_to" in self.site.columns or bool(self.hops)

    @cached_property
    def restrictions(self) -> list[Restriction]:
        return [r for t, part in self.packets(65) for r in restrictions(t, part, self.site)]

    @cached_property
    def restrictions_of(self) -> dict[Key, list[Restriction]]:
        """By the group that sends them."""
        return _grouped(
            (r.telegram.key, r) for r in self.restrictions if r.telegram.kind == "balise"
        )

    @cached_property
    def markers(self) -> dict[Key, list[tuple[Telegram, Part]]]:
        """The packets 134, by the loop that they announce."""
        return _grouped(((t.key[0], p.raw("NID_LOOP")), (t, p)) for t, p in self.packets(134))

    @cached_property
    def loop_owners(self) -> dict[Key, SiteGroup]:
        """For each loop of the site list, the group whose signal it repeats."""
        return {(g.nid_c, g.loop_id): g for g in self.listed if g.loop_id is not None}

    @cached_property
    def announced(self) -> dict[Key, set[int]]:
        """The loops that each group announces, by the site list or by packet 134."""
        loops = {group.key: set(group.announces_loop) for group in self.site.groups.values()}
        for telegram, part in self.packets(134):
            loops.setdefault(telegram.key, set()).add(part.raw("NID_LOOP"))
        return loops

    @property
    def knows_announcements(self) -> bool:
        return "announces_loop" in self.site.columns or bool(self.packets(134))

    @cached_property
    def _related(self) -> dict[Key, dict[Key, None]]:
        """The groups that each is linked with, or whose restriction it revokes."""
        pairs = [(link.source, link.target) for link in self.site.links]
        pairs += [(hop.start, hop.end) for hop in self.hops]
        if self.site.refused or self.groups.keys() - self.site.groups.keys():
            senders = _grouped((each.number, each.telegram.key) for each in self.restrictions)
            for telegram, part in self.packets(66):
                if len(keys := set(senders.get(part.raw("NID_TSR"), ()))) == 1:
                    pairs.append((telegram.key, keys.pop()))
        both_ways = _grouped(each for pair in pairs for each in (pair, pair[::-1]))
        return {key: dict.fromkeys(others) for key, others in both_ways.items()}

    @cached_property
    def _unreadable(self) -> dict[tuple[str, str], list[Telegram]]:
        return _grouped(self._labels_of_unreadable())

    def _labels_of_unreadable(self) -> Iterator[tuple[tuple[str, str], Telegram]]:
        for telegram in self.readings:
            if not telegram.kind:
                yield from ((label, telegram) for label in telegram.labels.by_key.items())

    def _with_single_balises(self, site: Site) -> Site:
        """Where the list has only N_PIG 0, the telegrams may show that there is no other."""
        single = {
            key: replace(entry, only_reference=False)
            for key, entry in site.groups.items()
            if entry.only_reference and key in self.groups and self.groups[key].size == 1
        }
        return replace(site, groups={**site.groups, **single}) if single else site


def _grouped(pairs: Iterable[tuple[_K, _V]]) -> dict[_K, list[_V]]:
    groups = defaultdict(list)
    for key, value in pairs:
        groups[key].append(value)
    return dict(groups)
