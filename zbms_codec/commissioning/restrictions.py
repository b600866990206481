"""Packet 65 as a stretch of track."""

from collections.abc import Iterator
from typing import NamedTuple

from zbms_codec.commissioning.telegrams import Part, Telegram, amount
from zbms_codec.railway.groups import SiteGroup
from zbms_codec.railway.site import Site

NOT_REVOCABLE = 255  # NID_TSR
FIRST_FROM_RBC = 127


class Restriction(NamedTuple):
    """For one direction. `group` is the site list's group from which `distance_m` counts."""

    telegram: Telegram
    number: int
    distance_m: float
    length_m: float
    speed_kmh: float
    train_length: bool
    both_directions: bool
    group: SiteGroup | None
    direction: int | None

    @property
    def span(self) -> tuple[float, float] | None:
        """The positions of its start and end, if the site list places it."""
        if self.group is None or self.direction is None:
            return None
        start = self.group.position_m + self.direction * self.distance_m
        return start, start + self.direction * self.length_m


def running_direction(group: SiteGroup | None, orientation: int) -> int | None:
    """Up or down, for a train that passes the group in this orientation."""
    if group is None or group.nominal is None:
        return None
    return group.nominal if orientation else -group.nominal


def restrictions(telegram: Telegram, part: Part, site: Site) -> Iterator[Restriction]:
    sender = site.groups.get(telegram.key) if telegram.kind == "balise" else None
    reference = site.groups.get(part.infill) if part.infill else sender
    for orientation in part.directions:
        direction = running_direction(sender, orientation)
        if sender is None and reference is not None:
            direction = reference.direction
        yield Restriction(
            telegram=telegram,
            number=part.raw("NID_TSR"),
            distance_m=amount(part.packet, "D_TSR"),
            length_m=amount(part.packet, "L_TSR"),
            speed_kmh=amount(part.packet, "V_TSR"),
            train_length=part.raw("Q_FRONT") == 0,
            both_directions=len(part.directions) > 1,
            group=reference,
            direction=direction,
        )
