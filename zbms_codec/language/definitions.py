"""The packets and messages of one system version."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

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

    Each of the `payloads` of packet 44 is the whole packet with a user's layout for its data. It
    is for one `nid_xuser` and, unless `nid_c` is None, for telegrams of those countries only.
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
    payloads: tuple["PacketDef", ...] = ()
    nid_xuser: int | None = None
    nid_c: frozenset[int] | None = None

    def payloads_of(self, nid_xuser: int | None) -> list["PacketDef"]:
        return [each for each in self.payloads if each.nid_xuser == nid_xuser]

    def payload(self, nid_xuser: int | None, nid_c: int | None) -> "PacketDef | None":
        """The layout for this user's data. `nid_c` is None where there is no telegram header."""
        own = self.payloads_of(nid_xuser)
        return next((each for each in own if each.nid_c is None or nid_c in each.nid_c), None)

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
    unknown: Mapping[str, Layout]
    load_messages: Callable[[], Mapping[int, MessageDef]]

    @cached_property
    def messages(self) -> Mapping[int, MessageDef]:
        """Loaded on first use, so that a telegram does not wait for them."""
        return self.load_messages()
