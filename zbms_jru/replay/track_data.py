"""The on-board's store of track data: acceptance, replacement, relocation and deletion."""

from math import inf
from typing import NamedTuple

from zbms_jru.replay import profiles
from zbms_jru.replay.authority import Authority, Shortening
from zbms_jru.replay.history import Deletion, History, Refusal, TripOrder
from zbms_jru.replay.log import Log
from zbms_jru.replay.messages import Link, Message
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
from zbms_jru.replay.profiles import SAME_PLACE_M, Profile, cut

IRREVOCABLE = 255  # NID_TSR
_KEPT_BEHIND_M = 300  # A.3.1, from the min safe rear end
_LONGEST_TRAIN_M = 4095  # L_TRAIN
# An SvL that comes nearer by less than this is the same place, measured from another group.
_SHORTER_BY_M = 1.0
# A trip order this close to the EOA is that of the signal at which the authority already ended.
_GROUP_BEFORE_SIGNAL_M = 50.0


class _Linking(NamedTuple):
    """The groups of one packet 5, as far as they lie in rear of `until_m`."""

    links: dict[int, Link]
    origin_m: float
    until_m: float = inf


class TrackData:
    """The located parts of the picture. `record` is where the state machine is in the log."""

    def __init__(self, log: Log, history: History, picture: Picture, record: int) -> None:
        self.log, self.history, self.picture = log, history, picture
        self.emergency_stops: set[int] = set()
        self.balise_tsrs_inhibited = False
        self._linking: list[_Linking] = []
        self._widened = False
        self.move_to(record)

    def move_to(self, record: int) -> None:
        self.record = record
        picture, log = self.picture, self.log
        self.front_m = picture.front_m = log.along_m.item(record) + picture.offset_m
        self.min_front_m = picture.min_front_m = self.front_m - log.doubt_over_m.item(record)
        self.max_front_m = self.front_m + log.doubt_under_m.item(record)

    def link_to(self, group: int) -> tuple[float, float] | None:
        """The place and the accuracy of a group that the stored linking announces."""
        for links, origin_m, until_m in self._linking:
            if (link := links.get(group)) and origin_m + link.distance_m <= until_m:
                return origin_m + link.distance_m, link.accuracy_m
        return None

    def store_description(self, message: Message) -> None:
        """The authority, profiles and linking of a message that level and mode accept."""
        content, origin, picture = message.content, message.origin_m, self.picture
        self._widened |= message.widening_m is not None
        new = {
            name: Profile(from_m + origin, message.placed(areas))
            for name, (from_m, areas) in content.profiles.items()
        }
        if content.authority:
            self._store_authority(content.authority, message, new)
        behind = self._behind_m()
        for name, (from_m, areas) in new.items():
            setattr(picture, name, cut(getattr(picture, name), from_m, behind) + areas)
        if content.links:
            kept = self._linking_up_to(origin + SAME_PLACE_M) if message.infill else []
            self._linking = [*kept, _Linking(content.links, origin)]

    def store_restrictions(self, message: Message) -> None:
        """Temporary speed restrictions (3.11.5) and level crossings (3.12.5)."""
        picture = self.picture
        self._widened |= message.widening_m is not None
        for packet in message.content.by_number.values():
            if packet.number == 141:
                picture.default_gradient = profiles.default_gradient(packet)
            self.balise_tsrs_inhibited |= packet.number == 64
        for packet in message.packets(66):
            if packet["NID_TSR"] != IRREVOCABLE:
                picture.temporary_speeds = self._others(picture.temporary_speeds, packet["NID_TSR"])
        for packet in message.content.packets:
            if packet.number == 65:
                self._store_tsr(message.placed((profiles.temporary_speed(packet),))[0], message)
            elif packet.number == 88:
                added = message.placed(profiles.crossing(packet))
                picture.crossings = self._others(picture.crossings, packet["NID_LX"]) + added

    def _store_tsr(self, area: Area, message: Message) -> None:
        picture, revocable = self.picture, area.detail != IRREVOCABLE
        if revocable and self.balise_tsrs_inhibited and not message.content.by_rbc:  # 3.11.5.13
            return self.refuse(area.source, "Speed restriction not accepted: the RBC inhibits them")
        kept = self._others(picture.temporary_speeds, area.detail if revocable else None)
        picture.temporary_speeds = (*kept, area)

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
        self._linking = self._linking_up_to(place_m)
        along = place_m - picture.offset_m - float(self.log.correction_m[self.record])
        self.history.deletions.append(Deletion(self.record, along))

    def delete_all(self, *, keep_tsrs: bool = False) -> None:
        picture = self.picture
        tsrs = picture.temporary_speeds if keep_tsrs else ()
        for name in LOCATED:
            setattr(picture, name, ())
        picture.authority, picture.temporary_speeds, self._linking = None, tsrs, []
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
        self.move_to(self.record)
        if by_linking and not self._widened:
            return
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

    def refuse(self, record: int, text: str) -> None:
        self.history.refusals.append(Refusal(record, text))

    def _store_authority(self, read: Authority, message: Message, new: dict[str, Profile]) -> None:
        picture, former, content = self.picture, self.picture.authority, message.content
        authority = read.placed(message.origin_m, message.sent_s, message.record)
        source, svl, signal_kmh = authority.source, authority.svl_m, content.signal_kmh
        if signal_kmh == 0 and not message.infill:
            return self._order_trip(authority)
        if self.emergency_stops:  # 3.10.2.4
            return self.refuse(source, "Authority not accepted: an emergency stop is not revoked")
        if not self._is_described(svl if svl < inf else authority.end_m, new):
            cause = "the speed profile and the gradient do not reach its end"  # 3.7.2.3
            return self.refuse(source, f"Authority not accepted: {cause}")
        if message.widening_m is not None:
            authority = authority._replace(widening_m=message.widening_m)
        timer = authority.overlap_timer
        if timer and timer.duration_s == inf and self.log.columns["edition"][self.record] < "4":
            # That an unlimited timer starts, and so ends at standstill, was read only in 4.0.0
            # (3.8.4.4.1). The Baseline 3 on-board that the replay was tested with starts none.
            authority = authority._replace(overlap_timer=None)
        if former and (message.infill or former.has_timers):
            authority = authority.after(former, infill=message.infill, max_front_m=self.max_front_m)
        if former and svl < former.svl_m - _SHORTER_BY_M:  # 3.8.5.1.3, 3.8.5.1.4
            self.shorten(authority, "new_authority", source)
        else:
            picture.authority = authority
        # 3.11.6, 3.12.4.3. An infill V_MAIN of 0 is ignored.
        start = message.origin_m if message.infill else -inf
        if signal_kmh != 0:
            signal = (Area(start, inf, signal_kmh, source),) if signal_kmh else ()
            picture.signal_speeds = cut(picture.signal_speeds, start) + signal
        if picture.mode_areas or content.mode_areas:
            picture.mode_areas = cut(picture.mode_areas, start) + message.placed(content.mode_areas)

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

    def _linking_up_to(self, place_m: float) -> list[_Linking]:
        return [each._replace(until_m=min(each.until_m, place_m)) for each in self._linking]
