"""Packet 5 as hops from one group to the next (SUBSET-026 3.6.3.2.6)."""

from collections.abc import Iterator
from typing import NamedTuple

from zbms_codec.commissioning.telegrams import Part, Telegram, amount, named_group
from zbms_codec.layout.model import SCALE_FACTORS
from zbms_codec.railway.reactions import PLANNING_REACTIONS
from zbms_codec.railway.site import Key

UNKNOWN_GROUP = 16383  # announces a repositioning group, 7.5.1.85


class Hop(NamedTuple):
    """`leaves` and `arrives` are the orientations in which `start` and `end` are passed.

    `leaves` is None after an infill reference. `step_m` is the resolution of `distance_m`.
    """

    telegram: Telegram
    start: Key
    end: Key
    leaves: int | None
    arrives: int
    distance_m: float
    step_m: float
    accuracy_m: int
    reaction: str


def chains(telegram: Telegram, part: Part) -> Iterator[list[Hop]]:
    """One chain for each direction of the packet. It ends before a group of unknown identity."""
    if telegram.kind != "balise" and not part.infill:
        return
    step = float(SCALE_FACTORS[part.raw("Q_SCALE")])
    for direction in (None,) if part.infill else part.directions:
        start, leaves, country = part.infill or telegram.key, direction, telegram.key[0]
        hops = []
        for row in part.rows("D_LINK"):
            end = named_group(row, country)
            if end[1] == UNKNOWN_GROUP:
                break
            arrives, accuracy = row["Q_LINKORIENTATION"].raw, row["Q_LOCACC"].raw
            distance = amount(row, "D_LINK")
            reaction = PLANNING_REACTIONS[row["Q_LINKREACTION"].raw]
            hops.append(
                Hop(telegram, start, end, leaves, arrives, distance, step, accuracy, reaction)
            )
            start, leaves, country = end, arrives, end[0]
        if hops:
            yield hops
