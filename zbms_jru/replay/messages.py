"""A received message: its content, which is read once however often it comes, and its place."""

from functools import cached_property
from typing import NamedTuple

from zbms_codec.language.definitions import UNKNOWN_NID_BG
from zbms_jru.replay.authority import Authority, read_authority
from zbms_jru.replay.packets import Packet
from zbms_jru.replay.picture import Area, Areas
from zbms_jru.replay.profiles import PROFILES, Profile, mode_areas

NID_BG_BITS = 14


class Link(NamedTuple):
    distance_m: float
    accuracy_m: float


class Content:
    """The packets of a message that hold for the train.

    Places count from the message's reference, times from its sending, and records from its first.
    Reading a packet that lacks a variable raises `KeyError`.
    """

    def __init__(self, packets: list[Packet], nid_c: int, *, by_rbc: bool = False) -> None:
        self.packets, self.nid_c, self.by_rbc = packets, nid_c, by_rbc
        self.by_number = {packet.number: packet for packet in packets}
        self.numbers = frozenset(self.by_number)

    @cached_property
    def profiles(self) -> dict[str, Profile]:
        """By attribute of the picture. Packets 206 and 207 supersede 68 and 70."""
        numbers = sorted(self.numbers & PROFILES.keys())
        return {PROFILES[n][0]: PROFILES[n][1](self.by_number[n]) for n in numbers}

    @cached_property
    def authority(self) -> Authority | None:
        packet = self.by_number.get(15 if self.by_rbc else 12)
        return read_authority(packet) if packet else None

    @cached_property
    def signal_kmh(self) -> float | None:
        """V_MAIN of a level 1 authority."""
        return None if self.by_rbc else self.by_number[12].speed_kmh("V_MAIN")

    @cached_property
    def mode_areas(self) -> Areas:
        return mode_areas(self.by_number[80]) if 80 in self.numbers else ()

    @cached_property
    def links(self) -> dict[int, Link]:
        """Packet 5, by group. Nothing beyond a repositioning group has a known place."""
        links: dict[int, Link] = {}
        if packet := self.by_number.get(5):
            distance, nid_c, scale = 0.0, self.nid_c, packet.scale_m
            for part in packet.rounds("D_LINK"):
                distance += part.codes[0] * scale
                if "NID_C" in part:
                    nid_c = part["NID_C"]
                nid_bg = part["NID_BG"]
                group = nid_bg if nid_bg == UNKNOWN_NID_BG else nid_c << NID_BG_BITS | nid_bg
                links.setdefault(group, Link(distance, part["Q_LOCACC"]))
                if nid_bg == UNKNOWN_NID_BG:
                    break
        return links


class Message(NamedTuple):
    """
    Attributes:
        record: The first record of the message.
        origin_m: The place from which its distances count.
        widening_m: As for an `Area`.
    """

    content: Content
    record: int
    origin_m: float
    sent_s: float
    infill: bool = False
    widening_m: float | None = None

    def packets(self, *numbers: int) -> list[Packet]:
        """Those with these numbers, in the order of the numbers, each with its own record."""
        return [
            Packet(number, self.record + packet.record, packet.names, packet.codes)
            for number in numbers
            for packet in self.content.packets
            if packet.number == number
        ]

    def placed(self, areas: Areas) -> Areas:
        """Areas of the content, at their places on the track."""
        _, record, origin, _, _, widening = self
        return tuple(
            [
                Area(start + origin, end + origin, value, source + record, delay, detail, widening)
                for start, end, value, source, delay, detail, _ in areas
            ]
        )
