"""Which balise, loop and radio messages the on-board takes in, and from where they count (4.8)."""

from math import inf

from zbms_codec.language.definitions import UNKNOWN_NID_BG
from zbms_jru.replay.history import TripOrder
from zbms_jru.replay.log import ODOMETRY_FIXED_M, ODOMETRY_SHARE, Passage
from zbms_jru.replay.national_values import NationalStore, value_of
from zbms_jru.replay.packets import BOTH_DIRECTIONS, UNLIMITED_DISTANCE, Packet
from zbms_jru.replay.picture import AUTHORITY_MODES, Entered, Reference
from zbms_jru.replay.track_data import NID_BG_BITS, Message, TrackData, read_links
from zbms_jru.replay.vocabulary import (
    CONDITIONAL_STOP,
    REVOCATION,
    SHORTEN_REQUEST,
    SR_AUTHORISATION,
    STOP_ACKNOWLEDGED,
    UNCONDITIONAL_STOP,
)

_REFUSING_MODES = frozenset({"SH", "PS", "SL", "NL", "TR", "RV", "SF", "IS"})  # 4.8.4
_INFILL_MODES = frozenset({"FS", "AD", "LS"})  # 3.8.4.6.2
_RESTRICTIONS = frozenset({64, 65, 66, 88, 141})
_LEVELS = {0: "0", 1: "NTC", 2: "1", 3: "2", 4: "3"}  # M_LEVELTR
_RADIO_LEVELS = ("2", "3")
_STOP_REJECTED = 3  # Q_EMERGENCYSTOP
_RADIO_MESSAGE_ERRORS = (3, 4)  # M_ERROR: inconsistent, or out of sequence
_ANSWER_S = 5.0  # SUBSET-027: a record may be this late
_SAME_MOMENT_S = 1.0
_LONGEST_WAY_S = 60.0  # a time stamp older than this is from another clock
_REFERENCES_KEPT = 32  # 3.6.2.2.2 asks for eight


class Reception:
    """Turns what was received into changes of the track data and the national values."""

    def __init__(self, track: TrackData, national: NationalStore) -> None:
        self._track, self._national = track, national
        self._log, self._picture = track.log, track.picture
        self.references: dict[int, Reference] = {}
        self.covers: set[tuple[int, int]] = set()  # NID_C and NID_VBCMK
        self._announced_levels: set[str] = set()
        self._buffered: list[Message] = []
        self._requested: Message | None = None

    def forget(self) -> None:
        """Drop what waits for a level transition or for an answer."""
        self._announced_levels, self._buffered, self._requested = set(), [], None

    def change_level(self) -> None:
        """What was kept for the new level is evaluated now (4.8.5)."""
        buffered = self._buffered
        self.forget()
        for message in buffered:
            self._store(message, quietly=True)

    def pass_group(self, passage: Passage) -> None:
        """A linked group counts if it becomes the LRBG; an unlinked one if it is consistent."""
        track, log, picture = self._track, self._log, self._picture
        place = passage.place_m + float(log.correction_m[passage.last]) + picture.offset_m
        orientation = passage.orientation if passage.orientation >= 0 else None
        repositions = any(
            link.group & UNKNOWN_NID_BG == UNKNOWN_NID_BG for link in track.links[-1:]
        )
        widening = None
        if passage.is_lrbg:
            place = self._relocate(passage, place, orientation)
        if not passage.telegrams:
            return
        picture.antenna_m, nid_c = passage.antenna_m, passage.group >> NID_BG_BITS
        telegrams = self._telegrams(passage, nid_c)
        if not passage.is_lrbg:
            if passage.linked or not passage.consistent or not telegrams:
                return
            accuracy, _ = value_of(picture.national, "Q_NVLOCACC")
            widening = accuracy - float(log.doubt_under_m[passage.last])
        own: list[Packet] = []
        infill: list[Packet] = []
        for packets in telegrams:
            into = own
            for packet in packets:
                if packet.holds_for(orientation):
                    into = infill if packet.number == 136 else into
                    into.append(packet)
        sent = float(log.time_s[passage.first])
        self._national.pass_group(nid_c)
        for packet in own:
            if packet.number == 16 and repositions:
                track.reposition(packet, place)
        self._receive(Message(own, place, nid_c, sent, widening_m=widening))
        self._receive_infill(infill, nid_c, sent)

    def read_loop(self) -> None:
        """The log lacks a loop's direction. Its infill counts if linking announces its group."""
        head, packets = self._log.fields.of(self._track.record)
        starts = [at for at, packet in enumerate(packets) if packet.number == 136]
        for start in starts:
            direction = packets[start]["Q_DIR"]
            own = [
                packet
                for packet in packets[start:]
                if direction == BOTH_DIRECTIONS or packet.holds_for(direction)
            ]
            self._receive_infill(own, head["NID_C"], float(self._log.time_s[self._track.record]))

    def read_radio(self) -> None:
        track, picture = self._track, self._picture
        head, packets = self._log.fields.of(track.record)
        number = head["NID_MESSAGE"]
        if self.is_rejected():
            return
        if number == REVOCATION:
            return track.emergency_stops.discard(head["NID_EM"])
        if number == UNCONDITIONAL_STOP:
            return self._stop_unconditionally(head)
        reference = self.references.get(head["NID_LRBG"])
        orientation = reference.orientation if reference else None
        packets = [packet for packet in packets if packet.holds_for(orientation)]
        nid_c, sent = head["NID_LRBG"] >> NID_BG_BITS, self._sent_s(head)
        if self._log.topic[track.record] == "from_riu":
            return self._receive_infill(packets, nid_c, sent)
        if number == SR_AUTHORISATION:
            unlimited = head["D_SR"] == UNLIMITED_DISTANCE
            end = inf if unlimited else track.front_m + head["D_SR"] * head.scale_m
            picture.sr_end = Entered(end, track.record)
        if not reference:
            self._receive_national(packets, None, nid_c)
            if picture.incomplete and number in (3, 33, SHORTEN_REQUEST, CONDITIONAL_STOP):
                picture.authority = None  # the on-board may know that group from before the gap
            return
        origin = self._origin_m(reference, head, packets)
        message = Message(packets, origin, nid_c, sent, by_radio=True)
        if number == CONDITIONAL_STOP:
            self._stop_conditionally(head, origin, orientation)
        elif number == SHORTEN_REQUEST:
            self._requested = message
        else:
            self._receive(message)

    def grant_shortening(self) -> None:
        """The train's own answer shows that it took the shorter authority (3.8.6)."""
        if message := self._requested:
            self._requested = None
            self._receive(message)

    def _relocate(self, passage: Passage, measured_m: float, orientation: int | None) -> float:
        """The place of the new LRBG: by linking if that announced it, else as measured."""
        track, picture, former = self._track, self._picture, self._picture.reference
        if former and former.group == passage.group and former.orientation == orientation:
            return former.place_m
        link = track.link_to(passage.group)
        if link and former:
            # The on-board accepts no group this far from its place, so it held other linking.
            odometry = ODOMETRY_FIXED_M + ODOMETRY_SHARE * abs(link.place_m - former.place_m)
            window = link.accuracy_m + former.accuracy_m + odometry
            link = link if abs(link.place_m - measured_m) <= 2 * window else None
        accuracy = link.accuracy_m if link else value_of(picture.national, "Q_NVLOCACC")[0]
        reference = Reference(
            passage.group, link.place_m if link else measured_m, orientation, accuracy
        )
        before = passage.first - (self._log.columns["lrbg"][passage.first] == passage.group)
        track.relocate(
            reference,
            picture.offset_m + reference.place_m - measured_m,
            by_linking=link is not None,
            former_doubt_m=float(self._log.doubt_under_m[max(before, 0)]),
        )
        self.references.pop(passage.group, None)
        self.references[passage.group] = reference
        if len(self.references) > _REFERENCES_KEPT:
            del self.references[next(iter(self.references))]
        return reference.place_m

    def _telegrams(self, passage: Passage, nid_c: int) -> list[list[Packet]]:
        """The packets of each telegram that is used (3.15.9.3, 3.16.2.4.8)."""
        log, used = self._log, {}
        for record in range(passage.first, passage.last + 1):
            if log.topic[record] != "balise_telegram":
                continue
            head, packets = log.fields.of(record)
            if "N_PIG" not in head:
                continue
            marked = packets and packets[0].number in (0, 200)
            if marked and (nid_c, packets[0]["NID_VBCMK"]) in self.covers:
                continue
            # Of two duplicates the later one counts, unless only that has default information.
            number = head["N_PIG"] - (head["M_DUP"] == 2)
            if number not in used or all(packet.number != 254 for packet in packets):
                used[number] = packets
        return [used[number] for number in sorted(used)]

    def _receive(self, message: Message) -> None:
        picture = self._picture
        self._receive_national(message.packets, message.origin_m, message.nid_c)
        for packet in message.packets:
            if packet.number in (41, 46):
                self._announced_levels = {_LEVELS[code] for code in packet.every("M_LEVELTR")}
            elif packet.number == 6:
                change = self.covers.add if packet["Q_VBCO"] else self.covers.discard
                change((packet["NID_C"], packet["NID_VBCMK"]))
            elif packet.number == 137 and not packet["Q_SRSTOP"]:
                picture.override = None  # 5.8.4.1
        self._store(message)

    def _receive_national(self, packets: list[Packet], origin_m: float | None, nid_c: int) -> None:
        found = {packet.number: packet for packet in packets if packet.number in (3, 203)}
        if 3 in found:
            self._national.receive([found[number] for number in sorted(found)], origin_m, nid_c)
            if self._national.waits_until_m <= self._track.front_m:
                self._national.apply_waiting()

    def _receive_infill(self, packets: list[Packet], nid_c: int, sent_s: float) -> None:
        if not packets or packets[0].number != 136 or self._picture.mode not in _INFILL_MODES:
            return
        country = (packets[0].every("NID_C") or [nid_c])[0]
        link = self._track.link_to(country << NID_BG_BITS | packets[0]["NID_BG"])
        reference = self._picture.reference
        if link and not (reference and link.place_m <= reference.place_m):  # 3.8.4.6.4
            self._store(Message(packets, link.place_m, country, sent_s, infill=True))

    def _store(self, message: Message, *, quietly: bool = False) -> None:
        """4.8.3: an authority comes by radio in level 2, and otherwise in level 1."""
        track, picture = self._track, self._picture
        if not message.packets or picture.mode in _REFUSING_MODES:
            return
        levels = _RADIO_LEVELS if message.by_radio else ("1",)
        fits = picture.level in levels or not picture.level
        if fits:
            track.store_description(message)
        elif not self._announced_levels.isdisjoint(levels):
            self._buffered.append(message)
        elif not quietly and picture.mode in AUTHORITY_MODES:
            for packet in message.packets:
                if packet.number in (12, 15):
                    track.refuse(packet, f"Authority not accepted in level {picture.level}")
        in_any_level = not (message.by_radio or message.infill or picture.level == "NTC")
        if (fits or in_any_level) and any(p.number in _RESTRICTIONS for p in message.packets):
            track.store_restrictions(message)
        for packet in message.packets if fits else ():
            if packet.number == 139:
                picture.reversing_speed = Entered(packet.speed_kmh("V_REVERSE"), packet.record)

    def _origin_m(self, reference: Reference, head: Packet, packets: list[Packet]) -> float:
        """The LRBG that the message names, moved by D_REF (3.6.3.2.5, 3.8.3.9)."""
        shift = 0.0
        if d_ref := head.get("D_REF"):  # signed, positive in the group's nominal direction
            signed = d_ref - (d_ref >> 15 << 16)
            shift = signed * head.scale_m * (1 if reference.orientation else -1)
        current = self._picture.reference
        if current and current.group != reference.group:
            # The message's own linking may give the distance to the present reference.
            for packet in packets:
                nid_c = reference.group >> NID_BG_BITS
                for link in read_links(packet, 0.0, nid_c) if packet.number == 5 else ():
                    if link.group == current.group:
                        return current.place_m - link.place_m
        return reference.place_m + shift

    def _stop_conditionally(self, head: Packet, origin_m: float, orientation: int | None) -> None:
        track, picture = self._track, self._picture
        if picture.level not in _RADIO_LEVELS or picture.mode not in AUTHORITY_MODES:
            return
        place = origin_m + head["D_EMERGENCYSTOP"] * head.scale_m
        answers = [
            answer["Q_EMERGENCYSTOP"] != _STOP_REJECTED
            for answer in self._following("to_rbc", _ANSWER_S)
            if answer.get("NID_MESSAGE") == STOP_ACKNOWLEDGED and answer["NID_EM"] == head["NID_EM"]
        ]
        if not head.holds_for(orientation):
            track.refuse(head, "Conditional emergency stop not accepted: for the other direction")
        elif answers[0] if answers else place >= track.min_front_m:
            track.stop_conditionally(head["NID_EM"], place)
        else:
            track.refuse(head, "Conditional emergency stop not accepted: its place is passed")

    def _stop_unconditionally(self, head: Packet) -> None:
        track, picture = self._track, self._picture
        if picture.level in _RADIO_LEVELS and picture.mode in AUTHORITY_MODES | {"SR"}:
            order = TripOrder(track.record, "emergency_stop", "unconditional emergency stop")
            track.history.trip_orders.append(order)

    def is_rejected(self) -> bool:
        errors = self._following("radio_error", _SAME_MOMENT_S, until="from_rbc")
        return any(error.get("M_ERROR") in _RADIO_MESSAGE_ERRORS for error in errors)

    def _following(self, topic: str, seconds: float, until: str | None = None) -> list[Packet]:
        log, found = self._log, []
        start = self._track.record
        for record in range(start + 1, log.last_at(log.time_s[start] + seconds) + 1):
            if log.topic[record] == until:
                break
            if log.topic[record] == topic:
                found.append(log.fields.of(record)[0])
        return found

    def _sent_s(self, head: Packet) -> float:
        """The message's time stamp on the log's clock. The train's own messages link the two."""
        log, record = self._log, self._track.record
        now = float(log.time_s[record])
        for earlier in range(record - 1, log.first_at(now - _LONGEST_WAY_S) - 1, -1):
            if log.topic[earlier] == "to_rbc" and "T_TRAIN" in (own := log.fields.of(earlier)[0]):
                sent = float(log.time_s[earlier]) + (head["T_TRAIN"] - own["T_TRAIN"]) / 100
                return sent if now - _LONGEST_WAY_S <= sent <= now else now
        return now
