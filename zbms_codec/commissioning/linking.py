"""Linking: packet 5 as hops from group to group (SUBSET-026 3.6.3.2.6), and the site's links."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from zbms_codec.commissioning.telegrams import Part, Telegram, amount, named_group
from zbms_codec.language.definitions import UNKNOWN_NID_BG
from zbms_codec.layout.model import SCALE_FACTORS
from zbms_codec.railway.groups import Key, SiteGroup
from zbms_codec.railway.network import Network, Route
from zbms_codec.railway.reactions import PLANNING_REACTIONS
from zbms_codec.railway.site import Site
from zbms_codec.translation import _


class Hop(NamedTuple):
    """`leaves` and `arrives` are the orientations in which `start` and `end` are passed.

    `came_from` is the start of the hop before it in the packet, which also gives `leaves`.
    `leaves` is None after an infill reference. `step_m` is the resolution of `distance_m`.
    """

    telegram: Telegram
    came_from: Key | None
    start: Key
    end: Key
    leaves: int | None
    arrives: int
    distance_m: float
    step_m: float
    accuracy_m: int
    reaction: str

    @property
    def tolerance_m(self) -> float:
        """How far the group may lie from where it is announced: Q_LOCACC, and the rounding."""
        return self.accuracy_m + self.step_m / 2


def chains(telegram: Telegram, part: Part) -> Iterator[list[Hop]]:
    """One chain for each direction of the packet. It ends before a group of unknown identity."""
    if telegram.kind != "balise" and not part.infill:
        return
    step = float(SCALE_FACTORS[part.raw("Q_SCALE")])
    for direction in (None,) if part.infill else part.directions:
        start, leaves, country = part.infill or telegram.key, direction, telegram.key[0]
        hops: list[Hop] = []
        for row in part.rows("D_LINK"):
            end = named_group(row, country)
            if end[1] == UNKNOWN_NID_BG:
                break
            arrives, accuracy = row["Q_LINKORIENTATION"].raw, row["Q_LOCACC"].raw
            distance = amount(row, "D_LINK")
            reaction = PLANNING_REACTIONS[row["Q_LINKREACTION"].raw]
            hops.append(
                Hop(
                    telegram,
                    hops[-1].start if hops else None,
                    start,
                    end,
                    leaves,
                    arrives,
                    distance,
                    step,
                    accuracy,
                    reaction,
                )
            )
            start, leaves, country = end, arrives, end[0]
        if hops:
            yield hops


class Link(NamedTuple):
    """Linking between two groups of the site list, as `sender` announces it.

    `hop` is None if the site list states the link. `route` is None if it gives no way between them.
    """

    sender: SiteGroup
    source: SiteGroup
    target: SiteGroup
    distance_m: float | None
    reaction: str | None
    route: Route | None
    hop: Hop | None

    @property
    def basis(self) -> str:
        return _("packet 5") if self.hop else _("the site list")

    @property
    def direction(self) -> int | None:
        """The running direction on the track of the source."""
        return self.route.direction if self.route else None

    @property
    def arrival(self) -> int | None:
        """The running direction on the track of the target."""
        return self.route.direction * self.route.group.frame.sign if self.route else None


def links(site: Site, hops: Iterable[Hop], network: Network) -> Iterator[Link]:
    """Those of the site list, then those of packet 5."""
    groups = site.groups
    for link in site.links:
        if link.target in groups and link.target != link.source:
            source, target = groups[link.source], groups[link.target]
            route = network.route(source, link.target, link.distance_m)
            yield Link(source, source, target, link.distance_m, link.reaction, route, None)
    for hop in hops:
        if hop.start in groups and hop.end in groups and hop.start != hop.end:
            sender = groups.get(hop.telegram.key) if hop.telegram.kind == "balise" else None
            source, target = groups[hop.start], groups[hop.end]
            route = network.route(source, hop.end, hop.distance_m)
            yield Link(sender or source, source, target, hop.distance_m, hop.reaction, route, hop)
