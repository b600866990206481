"""Everything that a check looks at: telegrams, their groups, the site list and the profile."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from zbms_codec.commissioning.groups import Group, GroupMessage, of_kind
from zbms_codec.commissioning.linking import Hop, chains
from zbms_codec.commissioning.network import Network
from zbms_codec.commissioning.restrictions import Restriction, restrictions
from zbms_codec.commissioning.telegrams import Part, Telegram
from zbms_codec.railway.profiles import Profile
from zbms_codec.railway.site import Key, Site, SiteGroup

_NO_SITE = Site(groups={}, columns=frozenset(), file="", sha256="")


class Line:
    """`readings` is every input; `telegrams` has a telegram that was read twice only once."""

    def __init__(self, readings: Iterable[Telegram], site: Site | None, profile: Profile) -> None:
        self.readings = list(readings)
        self.site, self.profile = site or _NO_SITE, profile
        distinct: dict[object, Telegram] = {}
        for telegram in self.readings:
            if telegram.message.kind:
                distinct.setdefault((telegram.kind, telegram.content, telegram.aspect), telegram)
        self.telegrams = list(distinct.values())
        self.groups = {key: Group(key, own) for key, own in of_kind(self.telegrams, "balise")}
        self.loops = dict(of_kind(self.telegrams, "loop"))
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

    def switches(self, entry: SiteGroup, n_pig: int) -> bool:
        """Whether a balise is switchable: as listed, or else because it has several telegrams."""
        if n_pig < len(entry.balises) and entry.balises[n_pig].type:
            return entry.balises[n_pig].type == "switchable"
        balise = self.groups[entry.key].balises.get(n_pig) if entry.key in self.groups else None
        return balise is not None and len(balise.contents) > 1

    def accuracy(self, group: SiteGroup) -> float | None:
        """The ZBMS accuracy as listed, up to the largest there is; None is the normal one."""
        if group.accuracy_m is not None:
            return float(min(group.accuracy_m, self.profile.limits("Z12")["max_accuracy_m"]))
        return 0 if group.role == "calibration" else None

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
        unlinked = {key for key, group in self.groups.items() if not group.linked}
        return Network(self.site, self.hops, unlinked)

    @cached_property
    def restrictions(self) -> list[Restriction]:
        return [r for t, part in self.packets(65) for r in restrictions(t, part, self.site)]

    @cached_property
    def restrictions_of(self) -> dict[Key, list[Restriction]]:
        """By the group that sends them."""
        by_group = defaultdict(list)
        for restriction in self.restrictions:
            if restriction.telegram.kind == "balise":
                by_group[restriction.telegram.key].append(restriction)
        return dict(by_group)

    @cached_property
    def markers(self) -> dict[Key, list[tuple[Telegram, Part]]]:
        """The packets 134, by the loop that they announce."""
        by_loop = defaultdict(list)
        for telegram, part in self.packets(134):
            by_loop[telegram.key[0], part.raw("NID_LOOP")].append((telegram, part))
        return dict(by_loop)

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
