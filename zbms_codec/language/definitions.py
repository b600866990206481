"""The packets and messages of one system version."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from zbms_codec.language.frame import (
    END_PACKET as END_PACKET,
    M_VERSION_AT as M_VERSION_AT,
    NUMBER_BITS as NUMBER_BITS,
)
from zbms_codec.layout import Layout, Read, Variable

TO_TRAIN = "track_to_train"
TO_TRACK = "train_to_track"
PAYLOAD_PACKET = 44
UNKNOWN_NID_BG = 16383  # in linking it announces a repositioning group (SUBSET-026 7.5.1.85)


def locate(layout: Layout, name: str) -> slice | None:
    """The bits of the first such variable, if it stands at a fixed place."""
    offset = 0
    for item in layout:
        if not isinstance(item, Read):
            break
        if item.variable.name == name:
            return slice(offset, offset + item.variable.bits)
        offset += item.variable.bits
    return None


@dataclass(frozen=True, eq=False)
class PacketDef:
    """`doubtful` names the variables that an unverified layout's doubt is limited to.

    `payloads` has, by NID_XUSER, the whole of packet 44 with a user's layout for its data.
    """

    number: int
    name: str
    direction: str
    layout: Layout
    media: tuple[str, ...] = ()
    clause: str = ""
    note: str = ""
    verified: bool = True
    doubtful: tuple[str, ...] = ()
    legacy: bool = False
    payloads: Mapping[int, "PacketDef"] = field(default_factory=dict)

    @cached_property
    def length_at(self) -> slice | None:
        """Where L_PACKET stands. Track-to-train packets 0 and 255 have none."""
        return locate(self.layout, "L_PACKET")


@dataclass(frozen=True, eq=False)
class MessageDef:
    """`mandatory` lists packet slots in order, each with its alternatives; `optional` follow."""

    number: int
    name: str
    direction: str
    layout: Layout
    media: tuple[str, ...] = ()
    clause: str = ""
    note: str = ""
    legacy: bool = False
    mandatory: tuple[tuple[int, ...], ...] = ()
    optional: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Language:
    """`unknown` says how to read an unknown packet, by direction, and an unknown "message"."""

    version: str
    variables: Mapping[str, Variable]
    headers: Mapping[str, Layout]
    packets: Mapping[tuple[str, int], PacketDef]
    messages: Mapping[int, MessageDef]
    unknown: Mapping[str, Layout]
