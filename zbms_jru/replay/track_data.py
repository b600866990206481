"""The on-board's store of track data: acceptance, replacement, relocation and deletion."""

from math import inf
from typing import NamedTuple

from zbms_codec.language.definitions import UNKNOWN_NID_BG
from zbms_jru.replay import profiles
from zbms_jru.replay.authority import Authority, Shortening, read_authority
from zbms_jru.replay.history import Deletion, History, Refusal, TripOrder
from zbms_jru.replay.log import Log
from zbms_jru.replay.packets import Packet
from zbms_jru.replay.picture import (
    AUTHORITY_MODES,
    LOCATED,
    TRACK_DESCRIPTION,
    Area,
    Areas,
    Picture,
    Reference,
)
from zbms_jru.replay.profiles import PROFILES, SAME_PLACE_M, Profile, cut

NID_BG_BITS = 14
IRREVOCABLE = 255  # NID_TSR
_KEPT_BEHIND_M = 300  # A.3.1, from the min safe rear end
_LONGEST_TRAIN_M = 4095  # L_TRAIN
# An SvL that comes nearer by less than this is the same place, measured from another group.
_SHORTER_BY_M = 1.0
# A trip order this close to the EOA is that of the signal at which the authority already ended.
_GROUP_BEFORE_SIGNAL_M = 50.0


class Link(NamedTuple):
    group: int
    place_m: float
    accuracy_m: float


class Message(NamedTuple):
    """The packets of one message that hold for the train and count from one place."""

    packets: list[Packet]
    origin_m: float
    nid_c: int
    sent_s: float
    by_radio: bool = False
    infill: bool = False
    widening_m: float | None = None


def read_links(packet: Packet, origin_m: float, nid_c: int) -> list[Link]:
    """Packet 5. Nothing beyond a repositioning group has a known place."""
    links, scale = [], packet.scale_m
    for part in packet.rounds("D_LINK"):
        origin_m += part.codes[0] * scale
        if "NID_C" in part:
            nid_c = part["NID_C"]
        links.append(Link(nid_c << NID_BG_BITS | part["NID_BG"], origin_m, part["Q_LOCACC"]))
        if part["NID_BG"] == UNKNOWN_NID_BG:
            break
    return links


class TrackData:
    """The located parts of the picture. `record` is where the state machine is in the log."""

    def __init__(self, log: Log, history: History, picture: Picture, record: int) -> None:
        self.log, self.history, self.picture, self.record = log, history, picture, record
        self.links: list[Link] = []
        self.emergency_stops: set[int] = set()
        self.balise_tsrs_inhibited = False
        self._widened = False

    @property
    def front_m(self) -> float:
        return float(self.log.along_m[self.record]) + self.picture.offset_m

    @property
    def max_front_m(self) -> float:
        return self.front_m + float(self.log.doubt_under_m[self.record])

    @property
    def min_front_m(self) -> float:
        return self.front_m - float(self.log.doubt_over_m[self.record])

    def link_to(self, group: int) -> Link | None:
        return next((link for link in self.links if link.group == group), None)

    def store_description(self, message: Message) -> None:
        """The authority, profiles and linking of a message that level and mode accept."""
        new: dict[str, Profile] = {}
        by_number = {packet.number: packet for packet in message.packets}
        for number in sorted(by_number.keys() & PROFILES.keys()):  # 206 and 207 supersede
            name, read = PROFILES[number]
            new[name] = read(by_number[number], message.origin_m)
        if packet := by_number.get(15 if message.by_radio and not message.infill else 12):
            self._store_authority(packet, by_number.get(80), message, new)
        picture, behind = self.picture, self._behind_m()
        for name, (from_m, areas) in new.items():
            kept = cut(getattr(picture, name), from_m, behind)
            setattr(picture, name, kept + self._own_interval(areas, message))
        if packet := by_number.get(5):
            kept_links = [n for n in self.links if n.place_m <= message.origin_m + SAME_PLACE_M]
            links = read_links(packet, message.origin_m, message.nid_c)
            self.links = kept_links + links if message.infill else links

    def store_restrictions(self, message: Message) -> None:
        """Temporary speed restrictions (3.11.5) and level crossings (3.12.5)."""
        picture = self.picture
        for packet in sorted(message.packets, key=lambda packet: packet.number != 66):
            if packet.number == 66 and packet["NID_TSR"] != IRREVOCABLE:
                picture.temporary_speeds = self._others(picture.temporary_speeds, packet["NID_TSR"])
            elif packet.number == 65:
                area = profiles.temporary_speed(packet, message.origin_m)
                if area.detail == IRREVOCABLE:
                    kept = self._others(picture.temporary_speeds, None)
                elif self.balise_tsrs_inhibited and not message.by_radio:
                    self.refuse(packet, "Speed restriction not accepted: the RBC inhibits them")
                    continue
                else:
                    kept = self._others(picture.temporary_speeds, area.detail)
                picture.temporary_speeds = kept + self._own_interval((area,), message)
            elif packet.number == 88:
                crossing = profiles.crossing(packet, message.origin_m)
                added = self._own_interval((crossing,) if crossing else (), message)
                picture.crossings = self._others(picture.crossings, packet["NID_LX"]) + added
            elif packet.number == 141:
                picture.default_gradient = profiles.default_gradient(packet)
            elif packet.number == 64:
                self.balise_tsrs_inhibited = True

    def reposition(self, packet: Packet, origin_m: float) -> None:
        """Packet 16, in a group that linking announced for it (3.8.5.2.2)."""
        if authority := self.picture.authority:
            end = origin_m + packet["L_SECTION"] * packet.scale_m
            self.picture.authority = authority.repositioned(self.front_m, end)

    def stop_conditionally(self, identity: int, place_m: float) -> None:
        """An accepted conditional emergency stop (3.10.2.2)."""
        self.emergency_stops.add(identity)
        if authority := self.picture.authority:
            stopped = authority.stopped_at(place_m)
            if stopped is not authority:
                self.shorten(stopped, "conditional_emergency_stop", self.record)
        else:
            self.delete_beyond(place_m)

    def shorten(self, authority: Authority, reason: str, source: int, sure: bool = True) -> None:
        shortening = Shortening(reason, self.record, source)
        self.picture.authority = authority._replace(shortening=shortening, inferred=not sure)
        self.delete_beyond(authority.svl_m)

    def withdraw(self, reason: str, source: int, front_m: float, sure: bool = True) -> None:
        """The authority ends at the train (A.3.4.1.3 [11])."""
        max_front = front_m + float(self.log.doubt_under_m[self.record])
        if authority := self.picture.authority:
            self.shorten(authority.withdrawn_to(front_m, max_front), reason, source, sure)
        else:
            self.delete_beyond(max_front)

    def delete_beyond(self, place_m: float) -> None:
        """A.3.4. Temporary speed restrictions and level crossings stay."""
        picture = self.picture
        for name in TRACK_DESCRIPTION:
            if areas := getattr(picture, name):
                setattr(picture, name, cut(areas, place_m + SAME_PLACE_M))
        self.links = [link for link in self.links if link.place_m <= place_m]
        along = place_m - picture.offset_m - float(self.log.correction_m[self.record])
        self.history.deletions.append(Deletion(self.record, along))

    def delete_all(self, *, keep_tsrs: bool = False) -> None:
        picture = self.picture
        tsrs = picture.temporary_speeds if keep_tsrs else ()
        for name in LOCATED:
            setattr(picture, name, ())
        picture.authority, picture.temporary_speeds, self.links = None, tsrs, []
        self.emergency_stops.clear()
        if not keep_tsrs:
            picture.default_gradient, self._widened = 0.0, False

    def relocate(
        self, reference: Reference, offset_m: float, *, by_linking: bool, former_doubt_m: float
    ) -> None:
        """A new group becomes the reference, and the confidence interval starts again.

        Before 4.0.0, data from an unlinked group keep their own interval and stay with the
        odometer. In 4.0.0, all data keep theirs unless linking gives the distance (3.6.4.2.5).
        """
        picture = self.picture
        former, moved = picture.reference, offset_m - picture.offset_m
        picture.reference, picture.offset_m = reference, offset_m
        separate = self.log.columns["edition"][self.record] >= "4"
        everything = separate and not by_linking and former is not None
        if not (self._widened or everything):
            return
        self._widened, by = True, former_doubt_m - reference.accuracy_m
        if separate and by_linking:
            moved, by = 0.0, 2 * (former.accuracy_m if former else 0.0)
        for name in LOCATED:
            relocated = tuple(
                area._replace(
                    start_m=area.start_m + moved,
                    end_m=area.end_m + moved,
                    widening_m=(area.widening_m or 0.0) + by,
                )
                if everything or area.widening_m is not None
                else area
                for area in getattr(picture, name)
            )
            setattr(picture, name, relocated)
        if (authority := picture.authority) and (everything or authority.widening_m is not None):
            picture.authority = authority._replace(widening_m=(authority.widening_m or 0.0) + by)

    def refuse(self, packet: Packet, text: str) -> None:
        self.history.refusals.append(Refusal(packet.record, text))

    def _store_authority(
        self, packet: Packet, modes: Packet | None, message: Message, new: dict[str, Profile]
    ) -> None:
        picture, former = self.picture, self.picture.authority
        authority = read_authority(packet, message.origin_m, message.sent_s)
        signal_kmh = packet.speed_kmh("V_MAIN") if packet.number == 12 else None
        if signal_kmh == 0 and not message.infill:
            return self._order_trip(authority)
        if self.emergency_stops:  # 3.10.2.4
            return self.refuse(packet, "Authority not accepted: an emergency stop is not revoked")
        if not self._is_described(authority.end_m if authority.end_kmh else authority.svl_m, new):
            cause = "the speed profile and the gradient do not reach its end"  # 3.7.2.3
            return self.refuse(packet, f"Authority not accepted: {cause}")
        areas = profiles.mode_areas(modes, message.origin_m) if modes else ()
        if message.widening_m is not None:
            authority, self._widened = authority._replace(widening_m=message.widening_m), True
        timer = authority.overlap_timer
        if timer and timer.duration_s == inf and self.log.columns["edition"][self.record] < "4":
            # That an unlimited timer starts, and so ends at standstill, was read only in 4.0.0
            # (3.8.4.4.1). The Baseline 3 on-board that the replay was tested with starts none.
            authority = authority._replace(overlap_timer=None)
        if former:
            authority = authority.after(former, infill=message.infill, max_front_m=self.max_front_m)
        if former and authority.svl_m < former.svl_m - _SHORTER_BY_M:  # 3.8.5.1.3, 3.8.5.1.4
            self.shorten(authority, "new_authority", packet.record)
        else:
            picture.authority = authority
        # 3.11.6, 3.12.4.3. An infill V_MAIN of 0 is ignored.
        start = message.origin_m if message.infill else -inf
        if signal_kmh != 0:
            signal = (Area(start, inf, signal_kmh, packet.record),) if signal_kmh else ()
            picture.signal_speeds = cut(picture.signal_speeds, start) + signal
        picture.mode_areas = cut(picture.mode_areas, start) + self._own_interval(areas, message)

    def _order_trip(self, authority: Authority) -> None:
        """V_MAIN = 0 (3.11.6.4). In SR it is no authority, and trips only without override."""
        picture, former = self.picture, self.picture.authority
        if picture.mode in AUTHORITY_MODES:
            if not former:
                picture.authority = authority.without_end_speed()
            elif authority.end_m < former.end_m - _GROUP_BEFORE_SIGNAL_M:
                self.shorten(authority.without_end_speed(), "new_authority", authority.source)
            order = TripOrder(self.record, "passed_end_of_authority", "trip order from a balise")
            self.history.trip_orders.append(order)
        picture.override = None

    def _is_described(self, end_m: float, new: dict[str, Profile]) -> bool:
        """Where records are missing, the on-board may hold profiles that the log does not show."""
        for name in ("static_speeds", "gradients"):
            from_m, areas = new.get(name, (inf, ()))
            front = self.front_m
            if from_m > front:
                areas = cut(getattr(self.picture, name), from_m) + areas
            if profiles.reach_m(areas, front) < end_m - SAME_PLACE_M:
                return self.picture.incomplete is not None
        return True

    def _behind_m(self) -> float:
        train = self.picture.train
        return self.min_front_m - (train.length_m if train else _LONGEST_TRAIN_M) - _KEPT_BEHIND_M

    def _others(self, areas: Areas, identity: int | None) -> Areas:
        behind = self._behind_m()
        return tuple(area for area in areas if area.detail != identity and area.end_m > behind)

    def _own_interval(self, areas: Areas, message: Message) -> Areas:
        if message.widening_m is None:
            return areas
        self._widened = True
        return tuple(area._replace(widening_m=message.widening_m) for area in areas)
