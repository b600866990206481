"""The packets and messages of one system version."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from zbms_codec.layout import Layout, Read, Variable, bit_range

TO_TRAIN = "track_to_train"
TO_TRACK = "train_to_track"
NUMBER_BITS = 8  # NID_PACKET and NID_MESSAGE
M_VERSION_AT = slice(1, 8)  # in balise and loop headers alike
Q_MEDIA_AT = 8  # likewise
END_PACKET = 255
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

    def header_bits(self, kind: str) -> int:
        """The length of the header of a "balise" or "loop" telegram."""
        return bit_range(self.headers[kind])[0]
