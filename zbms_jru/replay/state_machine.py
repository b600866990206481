"""The on-board as a state machine. It steps only on the records that can change the picture."""

from collections.abc import Mapping
from math import inf

import numpy as np

from zbms_jru.replay import timers
from zbms_jru.replay.history import History
from zbms_jru.replay.log import Log, Mask, Passage
from zbms_jru.replay.national_values import NationalStore, value_of
from zbms_jru.replay.packets import Packet
from zbms_jru.replay.picture import AUTHORITY_MODES, Entered, Picture
from zbms_jru.replay.reception import Contents, Reception
from zbms_jru.replay.supplied import Supplied
from zbms_jru.replay.track_data import TrackData
from zbms_jru.replay.train_data import read_interface, read_train_data
from zbms_jru.replay.vocabulary import (
    ADDITIONAL_BRAKE,
    CHANGING_MESSAGES,
    CHANGING_TOPICS,
    SPECIAL_BRAKES,
)

# Entering one of the first modes deletes all track data; one of the second, all but TSRs (4.10).
_DELETES_ALL = frozenset({"NP", "SB", "PS", "SH", "SL", "NL", "SN", "SE", "RV", "SF", "IS"})
_DELETES_ALL_BUT_TSRS = frozenset({"SR", "UN", "TR"})
_RECEIVED = frozenset({"from_rbc", "from_riu", "loop_message"})
_OVERRIDE, _SLIPPERY, _NOT_SLIPPERY = 14, 32, 33  # M_DRIVERACTIONS
_STANDING_M = 2.0  # a train that moved no farther in a gap has passed no balise group

BEGINS_LATE = "the log begins after the start of the mission"
MISSING_RECORDS = "records may be missing"
UNREADABLE = "a message could not be read"
UNRECORDED_GROUP = "the telegrams of a balise group are not all in the log"


def run(log: Log, carried: Mapping[int, str | None], supplied: Supplied) -> History:
    """Rebuild what the on-board knew, stretch by stretch.

    Args:
        log: Whole stretches; those of one vehicle follow each other in time.
        carried: For each NID_ENGINE, the national values from before its first stretch here, as
            `History.carried` gave them.
        supplied: Stands in for what the log does not hold.
    """
    history, states = History(), dict(carried)
    contents: Contents = {}
    passages: dict[int, list[Passage]] = {}
    for passage in log.passages:
        passages.setdefault(passage.last, []).append(passage)
    changing = _changing(log)
    events = np.flatnonzero(changing | _events(log))
    starts = np.flatnonzero(log.begins).tolist()
    for first, stop in zip(starts, [*starts[1:], len(log)], strict=False):
        engine = int(log.columns["nid_engine"][first])
        machine = _OnBoard(log, history, first, states.get(engine), supplied, contents)
        for record in events[events.searchsorted(first) : events.searchsorted(stop)].tolist():
            machine.run_up_to(record)
            machine.step(record, passages.get(record, []), reads=changing[record])
        machine.run_up_to(stop)
        history.carried[first] = machine.national.state
        if engine >= 0:
            states[engine] = machine.national.state
    return history


def _changing(log: Log) -> Mask:
    """The records whose content can change the picture, apart from balise telegrams."""
    topics = frozenset(CHANGING_TOPICS)
    marked = np.fromiter(map(topics.__contains__, log.topic.tolist()), bool, len(log))
    from_rbc = log.topic == "from_rbc"
    marked |= from_rbc & log.columns["flagged"]
    with_packets = log.fields.with_packets
    marked[with_packets[from_rbc[with_packets]]] = True
    marked[log.fields.with_code("NID_MESSAGE", CHANGING_MESSAGES)] = True
    return marked


def _events(log: Log) -> Mask:
    columns = log.columns
    marked: Mask = log.begins | columns["after_hole"] | columns["withdraws"] | columns["turned"]
    for values in (log.mode, log.level, log.speed_kmh == 0):
        marked[1:] |= values[1:] != values[:-1]
    marked[[passage.last for passage in log.passages]] = True
    return marked


class _OnBoard:
    """One stretch of log."""

    def __init__(
        self,
        log: Log,
        history: History,
        first: int,
        carried: str | None,
        supplied: Supplied,
        contents: Contents,
    ) -> None:
        self._log, self._history, self._supplied = log, history, supplied
        self.national = NationalStore(carried, supplied.national)
        self._picture = picture = Picture(national=self.national.current, incomplete=BEGINS_LATE)
        picture.train, picture.interface = supplied.train, supplied.interface
        self._track = TrackData(log, history, picture, first)
        self._reception = Reception(self._track, self.national, contents)
        self._override_ends = inf, inf  # time and place
        self._categories_changed: int | None = None

    def run_up_to(self, record: int) -> None:
        """Step on the records before this one at which something is due by time or place."""
        while (due := self._next_due(record)) < record:
            self._track.move_to(due)
            self._apply_due()
            self._history.add(due, self._picture)

    def step(self, record: int, passages: list[Passage], *, reads: bool) -> None:
        log, picture, track = self._log, self._picture, self._track
        columns = log.columns
        track.move_to(record)
        if columns["after_hole"][record] and not self._stood_in_level_1():
            self._lose(MISSING_RECORDS)
        if columns["turned"][record]:  # 3.11.5.10
            track.delete_all()
            picture.reference = None
            self._reception.references.clear()
        self._apply_due()
        # A header may already show the mode that the message in its record brings about.
        mode, level = log.mode[record] or picture.mode, log.level[record] or picture.level
        trips = mode == "TR" and picture.mode not in ("TR", "")
        if not trips and (mode != picture.mode or level != picture.level):
            self._enter(mode, level)
        source = picture.authority.source if picture.authority else None
        try:
            for passage in passages:
                self._pass(passage)
            if reads and not columns["flagged"][record]:
                self._read(log.topic[record])
        except KeyError:  # an export may lack a variable
            self._lose(UNREADABLE)
        if reads and columns["flagged"][record]:
            self._lose_flagged(log.topic[record])
        if picture.authority and picture.authority.source != source:
            timers.run_timers(track, new_authority=True)
        if log.speed_kmh[record] == 0:
            self._stand()
        picture.national = self.national.current
        if trips:
            self._history.trips[record] = self._picture.snapshot()
            self._enter(mode, level)
        self._history.add(record, self._picture)

    def _next_due(self, before: int) -> int:
        log, track = self._log, self._track
        before = timers.next_due(track, before)
        place = self.national.waits_until_m
        if self._picture.override is not None:
            before = min(before, max(log.first_at(self._override_ends[0]), track.record + 1))
            place = min(place, self._override_ends[1])
        for crossing in self._picture.crossings:  # it is a stop only until the train is on it
            place = min(place, crossing.start_m) if crossing.start_m > track.front_m else place
        if place < inf:
            along = log.along_m[track.record + 1 : before]
            if len(passed := np.flatnonzero(along + self._picture.offset_m >= place)):
                return track.record + 1 + int(passed[0])
        return before

    def _apply_due(self) -> None:
        picture, track = self._picture, self._track
        timers.run_timers(track)
        if self.national.waits_until_m < inf and self.national.waits_until_m <= track.front_m:
            self.national.apply_waiting()
            picture.national = self.national.current
        if picture.override is not None:  # 5.8.4.1
            time, place = self._override_ends
            if self._log.time_s[track.record] >= time - 1e-4 or track.front_m >= place:
                picture.override = None

    def _enter(self, mode: str, level: str) -> None:
        picture, track = self._picture, self._track
        if mode != picture.mode:
            former, picture.mode = picture.mode, mode
            picture.mode_speed, picture.mode_speed_unseen = None, not former
            if mode == "SH":
                self._take_shunting_speed()
            elif mode == "RV":
                picture.mode_speed = picture.reversing_speed
            if mode == "SR":
                picture.sr_start_m = track.front_m if former else -inf
            else:
                picture.sr_end = None
            if mode not in ("SR", "SH", "UN", "SN"):
                picture.override = None
            if mode in _DELETES_ALL:
                track.delete_all()
                track.balise_tsrs_inhibited, picture.incomplete = False, None
                picture.reversing_speed = None
            elif mode in _DELETES_ALL_BUT_TSRS:
                track.delete_all(keep_tsrs=True)
            if mode in _DELETES_ALL - {"SN"} or mode == "TR":
                self._reception.forget()
        if level != picture.level:
            former, picture.level = picture.level, level
            track.balise_tsrs_inhibited &= level != "1"  # 3.11.5.14
            try:
                self._reception.change_level()
            except KeyError:
                self._lose(UNREADABLE)
            timers.run_timers(track, new_authority=True)

    def _take_shunting_speed(self) -> None:
        picture = self._picture
        for area in picture.mode_areas:
            if area.detail.mode == "SH" and not area.detail.national_speed:
                picture.mode_speed = Entered(area.value, area.source)
        picture.mode_speed_unseen |= picture.incomplete is not None and not picture.authority

    def _pass(self, passage: Passage) -> None:
        # The on-board took this group in whole. In level 2 it gives no authority.
        if passage.is_lrbg and passage.passed:
            flagged = self._log.columns["flagged"][passage.first : passage.last + 1]
            if not passage.consistent or any(flagged.tolist()):
                self._lose(UNRECORDED_GROUP, authority=self._picture.level not in ("2", "3"))
        self._reception.pass_group(passage)

    def _read(self, topic: str) -> None:
        picture, track = self._picture, self._track
        if topic == "loop_message":
            return self._reception.read_loop()
        if topic in _RECEIVED:
            return self._reception.read_radio()
        if topic == "to_rbc":
            return self._reception.grant_shortening()
        body = self._log.fields.head(track.record)
        if topic == "train_data":
            self._read_train_data(body)
        elif topic == "brake_interface":
            picture.interface = read_interface(body)
        elif topic == "sr_data":  # 4.4.11.1.6.3
            picture.mode_speed, picture.mode_speed_unseen = (
                Entered(body["V_SR"], track.record),
                False,
            )
            picture.sr_end = Entered(track.front_m + body["D_SR"], track.record)
            picture.sr_start_m = track.front_m
        elif topic == "driver_action":
            self._act(body["M_DRIVERACTIONS"])
        elif topic in ("vbc_set", "vbc_removed"):
            covers = self._reception.covers
            change = covers.add if topic == "vbc_set" else covers.discard
            change((body["NID_C"], body["NID_VBCMK"]))
        elif topic in (*SPECIAL_BRAKES, ADDITIONAL_BRAKE) and body.codes:
            picture.special_brakes = picture.special_brakes | {topic: bool(body.codes[0])}
        if "M_ADHESION" in body:
            picture.driver_chose_slippery = not body["M_ADHESION"]

    def _read_train_data(self, body: Packet) -> None:
        picture, former = self._picture, self._picture.train
        picture.train = None
        picture.train = train = read_train_data(body)
        if "Q_SERVICEBRAKEINTERFACE" in body:
            picture.interface = read_interface(body)
        if former and former.recorded and former.categories != train.categories:
            self._categories_changed = body.record

    def _act(self, action: int) -> None:
        picture, track, log = self._picture, self._track, self._log
        edition = log.columns["edition"][track.record]
        if action == _OVERRIDE and edition >= "3":
            picture.override = track.record
            self._override_ends = (
                float(log.time_s[track.record]) + value_of(picture.national, "T_NVOVTRP")[0],
                track.front_m + value_of(picture.national, "D_NVOVTRP")[0],
            )
            if picture.mode == "SR":  # the national speed and distance hold again
                picture.mode_speed = picture.sr_end = None
                picture.mode_speed_unseen, picture.sr_start_m = False, track.front_m
        elif action in (_SLIPPERY, _NOT_SLIPPERY) and edition >= "3.3":
            picture.driver_chose_slippery = action == _SLIPPERY

    def _stand(self) -> None:
        """At standstill the authority is withdrawn after some brakes and changes (A.3.4.1.2).

        Neither a record nor a message says that it was.
        """
        track, changed = self._track, self._categories_changed
        self._categories_changed = None
        if self._picture.mode not in AUTHORITY_MODES:
            return
        if self._log.columns["withdraws"][track.record]:
            track.withdraw("brake_to_standstill", track.record, track.front_m, sure=False)
        elif changed is not None:
            track.withdraw("train_data_changed", changed, track.front_m, sure=False)

    def _stood_in_level_1(self) -> bool:
        along, record = self._log.along_m, self._track.record
        stood = abs(along[record] - along[record - 1]) <= _STANDING_M
        return bool(stood and self._picture.level == "1" and self._picture.mode in AUTHORITY_MODES)

    def _lose_flagged(self, topic: str) -> None:
        if topic == "train_data":
            self._picture.train = None
        elif topic in _RECEIVED and not self._reception.is_rejected():
            self._lose(UNREADABLE)

    def _lose(self, reason: str, *, authority: bool = True) -> None:
        """The on-board may have received anything, so what is stored here is no longer known."""
        picture = self._picture
        self.national.miss_records()
        if picture.mode in _DELETES_ALL:
            return
        picture.incomplete = reason
        if authority:
            self._track.delete_all()
            picture.mode_speed_unseen |= reason == MISSING_RECORDS
            self._reception.forget()
        else:
            picture.temporary_speeds = ()
