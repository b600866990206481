"""Which balise, loop and radio messages the on-board takes in, and from where they count (4.8)."""

from math import inf

from zbms_codec.language.definitions import UNKNOWN_NID_BG
from zbms_jru.replay.history import TripOrder
from zbms_jru.replay.log import ODOMETRY_FIXED_M, ODOMETRY_SHARE, Passage
from zbms_jru.replay.messages import NID_BG_BITS, Content, Message
from zbms_jru.replay.national_values import NationalStore, value_of
from zbms_jru.replay.packets import BOTH_DIRECTIONS, UNLIMITED_DISTANCE, Packet
from zbms_jru.replay.picture import AUTHORITY_MODES, Entered, Reference
from zbms_jru.replay.track_data import TrackData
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
_OTHER_ORDERS = frozenset({3, 6, 41, 46, 137})
_LEVELS = {0: "0", 1: "NTC", 2: "1", 3: "2", 4: "3"}  # M_LEVELTR
_RADIO_LEVELS = ("2", "3")
_MOVE_THE_END = (3, 33, SHORTEN_REQUEST, CONDITIONAL_STOP)  # NID_MESSAGE
_STOP_REJECTED = 3  # Q_EMERGENCYSTOP
_RADIO_MESSAGE_ERRORS = (3, 4)  # M_ERROR: inconsistent, or out of sequence
_ANSWER_S = 5.0  # SUBSET-027: a record may be this late
_SAME_MOMENT_S = 1.0
_LONGEST_WAY_S = 60.0  # a time stamp older than this is from another clock
_REFERENCES_KEPT = 32  # 3.6.2.2.2 asks for eight

# What was read from the messages so far: its own part and its infill, by their variables.
Contents = dict[tuple[bytes, int, int | None], tuple[Content, Content]]


class Reception:
    """Turns what was received into changes of the track data and the national values."""

    def __init__(self, track: TrackData, national: NationalStore, contents: Contents) -> None:
        self._track, self._national, self._contents = track, national, contents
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
        place = passage.place_m + log.correction_m.item(passage.last) + picture.offset_m
        orientation = passage.orientation if passage.orientation >= 0 else None
        widening = None
        if passage.is_lrbg:
            place = self._relocate(passage, place, orientation)
        elif passage.linked or not passage.consistent:
            return
        else:
            accuracy, _ = value_of(picture.national, "Q_NVLOCACC")
            widening = accuracy - log.doubt_under_m.item(passage.last)
        if not passage.telegrams:
            return
        picture.antenna_m, nid_c = passage.antenna_m, passage.group >> NID_BG_BITS
        key = log.fields.key(passage.first, passage.last), nid_c, orientation
        if self.covers:
            own, infill = _divided(self._telegrams(passage, nid_c), nid_c, orientation)
        else:
            if key not in self._contents:
                self._contents[key] = _divided(self._telegrams(passage, nid_c), nid_c, orientation)
            own, infill = self._contents[key]
        sent = log.time_s.item(passage.first)
        self._national.pass_group(nid_c)
        if 16 in own.numbers and track.link_to(UNKNOWN_NID_BG):
            track.reposition(own.by_number[16], place)
        if own.packets:
            self._receive(Message(own, passage.first, place, sent, False, widening))
        if infill.packets:
            self._receive_infill(infill, passage.first, sent)

    def read_loop(self) -> None:
        """The log lacks a loop's direction. Its infill counts if linking announces its group."""
        log, record = self._log, self._track.record
        packets, nid_c = log.fields.packets(record, record), log.fields.head(record)["NID_C"]
        for direction in sorted({packet["Q_DIR"] for packet in packets if packet.number == 136}):
            known = self._picture.reference.orientation if self._picture.reference else None
            _, infill = _divided(
                [packets], nid_c, known if direction == BOTH_DIRECTIONS else direction
            )
            self._receive_infill(infill, record, log.time_s.item(record))

    def read_radio(self) -> None:
        track, picture, log, record = self._track, self._picture, self._log, self._track.record
        head = log.fields.head(record)
        number = head["NID_MESSAGE"]
        if self.is_rejected():
            return
        if number == REVOCATION:
            return track.emergency_stops.discard(head["NID_EM"])
        if number == UNCONDITIONAL_STOP:
            return self._stop_unconditionally()
        reference = self.references.get(head["NID_LRBG"])
        orientation = reference.orientation if reference else None
        nid_c = head["NID_LRBG"] >> NID_BG_BITS
        key = log.fields.key(record, record, skip=len(head.codes)), nid_c, orientation
        if key not in self._contents:
            packets = log.fields.packets(record, record)
            self._contents[key] = _divided([packets], nid_c, orientation, by_rbc=True)
        own, infill = self._contents[key]
        if log.topic[record] == "from_riu":
            return self._receive_infill(infill, record, self._sent_s(head))
        if number == SR_AUTHORISATION:
            unlimited = head["D_SR"] == UNLIMITED_DISTANCE
            end = inf if unlimited else track.front_m + head["D_SR"] * head.scale_m
            picture.sr_end, picture.sr_start_m = Entered(end, record), track.front_m
        if not reference:
            self._receive_national(Message(own, record, -inf, 0.0))
            if picture.incomplete and number in _MOVE_THE_END:
                picture.authority = None  # the on-board may know that group from before the gap
            return
        origin = self._origin_m(reference, head, own)
        timed = own.authority and own.authority.has_timers
        message = Message(own, record, origin, self._sent_s(head) if timed else 0.0)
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
        place, accuracy = measured_m, value_of(picture.national, "Q_NVLOCACC")[0]
        by_linking = False
        if former and (link := track.link_to(passage.group)):
            odometry = ODOMETRY_FIXED_M + ODOMETRY_SHARE * abs(link[0] - former.place_m)
            # The on-board accepts no group far outside its window, so it then held other linking.
            by_linking = abs(link[0] - measured_m) <= 2 * (link[1] + former.accuracy_m + odometry)
            place, accuracy = link if by_linking else (place, accuracy)
        reference = Reference(passage.group, place, orientation, accuracy)
        adopted = self._log.columns["lrbg"].item(passage.first) == passage.group
        track.relocate(
            reference,
            picture.offset_m + place - measured_m,
            by_linking=by_linking,
            former_doubt_m=self._log.doubt_under_m.item(max(passage.first - adopted, 0)),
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
            head, packets = log.fields.head(record), log.fields.packets(record, passage.first)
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
        if not _OTHER_ORDERS.isdisjoint(message.content.numbers):
            self._receive_national(message)
            for packet in message.packets(46, 41):
                self._announced_levels = {_LEVELS[code] for code in packet.every("M_LEVELTR")}
            for packet in message.packets(6):
                change = self.covers.add if packet["Q_VBCO"] else self.covers.discard
                change((packet["NID_C"], packet["NID_VBCMK"]))
            if any(not packet["Q_SRSTOP"] for packet in message.packets(137)):
                self._picture.override = None  # 5.8.4.1
        self._store(message)

    def _receive_national(self, message: Message) -> None:
        if 3 in message.content.numbers:
            packets = message.packets(3)[-1:] + message.packets(203)[-1:]
            self._national.receive(packets, message.origin_m, message.content.nid_c)
            if self._national.waits_until_m <= self._track.front_m:
                self._national.apply_waiting()

    def _receive_infill(self, content: Content, record: int, sent_s: float) -> None:
        picture = self._picture
        if not content.packets or picture.mode not in _INFILL_MODES:
            return
        link = self._track.link_to(content.nid_c << NID_BG_BITS | content.by_number[136]["NID_BG"])
        if link and not (picture.reference and link[0] <= picture.reference.place_m):  # 3.8.4.6.4
            self._store(Message(content, record, link[0], sent_s, infill=True))

    def _store(self, message: Message, *, quietly: bool = False) -> None:
        """4.8.3: an authority comes by radio in level 2, and otherwise in level 1."""
        track, picture, content = self._track, self._picture, message.content
        if picture.mode in _REFUSING_MODES:
            return
        levels = _RADIO_LEVELS if content.by_rbc else ("1",)
        fits = picture.level in levels or not picture.level
        if fits:
            track.store_description(message)
        elif not self._announced_levels.isdisjoint(levels):
            self._buffered.append(message)
        elif not quietly and picture.mode in AUTHORITY_MODES:
            for packet in message.packets(12, 15):
                track.refuse(packet.record, f"Authority not accepted in level {picture.level}")
        if not _RESTRICTIONS.isdisjoint(content.numbers) and (
            fits or not (content.by_rbc or message.infill or picture.level == "NTC")
        ):
            track.store_restrictions(message)
        if fits and 139 in content.numbers:
            packet = message.packets(139)[-1]
            picture.reversing_speed = Entered(packet.speed_kmh("V_REVERSE"), packet.record)

    def _origin_m(self, reference: Reference, head: Packet, content: Content) -> float:
        """The LRBG that the message names, moved by D_REF (3.6.3.2.5, 3.8.3.9)."""
        current = self._picture.reference
        # The message's own linking may give the distance to the present reference.
        if current and current is not reference and (link := content.links.get(current.group)):
            return current.place_m - link.distance_m
        if d_ref := head.get("D_REF"):  # signed, positive in the group's nominal direction
            signed = d_ref - (d_ref >> 15 << 16)
            return reference.place_m + signed * head.scale_m * (1 if reference.orientation else -1)
        return reference.place_m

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
            track.refuse(
                head.record, "Conditional emergency stop not accepted: for the other direction"
            )
        elif answers[0] if answers else place >= track.min_front_m:
            track.stop_conditionally(head["NID_EM"], place)
        else:
            track.refuse(
                head.record, "Conditional emergency stop not accepted: its place is passed"
            )

    def _stop_unconditionally(self) -> None:
        track, picture = self._track, self._picture
        if picture.level in _RADIO_LEVELS and picture.mode in AUTHORITY_MODES | {"SR"}:
            order = TripOrder(track.record, "emergency_stop", "unconditional emergency stop")
            track.history.trip_orders.append(order)

    def is_rejected(self) -> bool:
        if not self._log.has_radio_errors:
            return False
        errors = self._following("radio_error", _SAME_MOMENT_S, until="from_rbc")
        return any(error.get("M_ERROR") in _RADIO_MESSAGE_ERRORS for error in errors)

    def _following(self, topic: str, seconds: float, until: str | None = None) -> list[Packet]:
        log, found = self._log, []
        start = self._track.record
        for record in range(start + 1, log.last_at(log.time_s[start] + seconds) + 1):
            if log.topic[record] == until:
                break
            if log.topic[record] == topic:
                found.append(log.fields.head(record))
        return found

    def _sent_s(self, head: Packet) -> float:
        """The message's time stamp on the log's clock. The train's own messages link the two."""
        log, record = self._log, self._track.record
        now = float(log.time_s[record])
        for earlier in range(record - 1, log.first_at(now - _LONGEST_WAY_S) - 1, -1):
            if log.topic[earlier] == "to_rbc" and "T_TRAIN" in (own := log.fields.head(earlier)):
                sent = float(log.time_s[earlier]) + (head["T_TRAIN"] - own["T_TRAIN"]) / 100
                return sent if now - _LONGEST_WAY_S <= sent <= now else now
        return now


def _divided(
    telegrams: list[list[Packet]], nid_c: int, orientation: int | None, *, by_rbc: bool = False
) -> tuple[Content, Content]:
    """The packets for this orientation, and among them the infill: all after packet 136."""
    own: list[Packet] = []
    infill: list[Packet] = []
    for packets in telegrams:
        into = own
        for packet in packets:
            if packet.holds_for(orientation):
                into = infill if packet.number == 136 else into
                into.append(packet)
    country = infill[0].every("NID_C") if infill else []
    return Content(own, nid_c, by_rbc=by_rbc), Content(infill, country[0] if country else nid_c)
