"""The balise reader and the check of linking (SUBSET-026 3.4.4, 3.16.2).

This is the one part that is not scripted: a fault is a change to the track, so that a mistake in a
site's own files brakes a train just as a planted one does.
"""

from collections import deque
from collections.abc import Iterable
from math import inf
from typing import Protocol

from zbms_codec.errors import InputError
from zbms_codec.language.definitions import UNKNOWN_NID_BG
from zbms_jru.simulator.log.monitoring import Limit, Monitor
from zbms_jru.simulator.log.radio import Radio
from zbms_jru.simulator.log.recorder import Recorder
from zbms_jru.simulator.log.truth import Row
from zbms_jru.simulator.motion import CLOSE, Lrbg, Motion
from zbms_jru.simulator.record_templates import template
from zbms_jru.simulator.scenario_model import Key, Line, Run
from zbms_jru.simulator.track.passages import Link, Orders, Passage

_CHECKED_MODES = ("FS", "OS", "SM")  # 4.5.2
_UNBRAKED_MODES = ("TR", "PT", "RV", "SF", "SB")
_DEFAULT_ACCURACY_M = 12  # Q_NVLOCACC, A.3.2
_DECISION_M = 1.3  # 3.16.2.3.1.1
_READ_ERROR = 1  # the system status message
# M_ERROR, 7.5.1.64
_LINKING, _LINKED_MESSAGE, _UNLINKED_MESSAGE, _DOUBLE_LINKING, _DOUBLE_REPOSITIONING = 0, 1, 2, 7, 8


class Journey(Protocol):
    """What the check of linking needs of the run that it is part of."""

    recorder: Recorder
    motion: Motion
    monitor: Monitor
    radio: Radio
    line: Line
    run: Run
    stretch: float
    awaits_authority: bool
    emergency_stop: bool

    def react(self, reaction: str, cause: str, status: int | None, *, cut_back: bool) -> None: ...


class Linking:
    """`due` is the place of the front end at which the next thing happens."""

    def __init__(self, journey: Journey, passages: Iterable[Passage]) -> None:
        self._journey, self._recorder, self._motion = journey, journey.recorder, journey.motion
        self.ahead = deque(p for p in passages if self.place_of(p.start_m) > self._motion.place)
        self.last_place = -inf
        self.faults: list[Row] = []
        self._read = 0  # balises of the group that is being passed
        self._links: deque[Link] = deque()
        self._origin = 0.0  # the place that their distances count from
        self._repositioned: float | None = None  # the end of the window in which one was found
        self._silent_window = False
        self._last_authority: tuple[Passage, Orders, float] | None = None
        self.plan()

    def place_of(self, track_m: float) -> float:
        """Where the front end is while the antenna is there."""
        return track_m * self._journey.stretch + self._motion.antenna_m

    def plan(self) -> None:
        self._next = self._window_end = inf
        if self.ahead:
            readings = self.ahead[0].readings
            more = self._read < len(readings)
            self._next = self.place_of(readings[self._read][0] if more else self.ahead[0].end_m)
        if self._links and not self._read:
            self._window_end = self._window(self._links[0])[1] + _DECISION_M
        self.due = min(self._next, self._window_end)

    def forget(self) -> None:
        self._links.clear()
        self._repositioned, self._silent_window = None, False
        self.plan()

    def renew_authority(self) -> None:
        """The trackside sends the authority from the last group again."""
        if self._last_authority:
            self._authorise(*self._last_authority)
            self.plan()

    def handle(self) -> None:
        """Deal with all that is due at this place."""
        while self.due <= self._motion.place + CLOSE:
            if self._window_end < self._next:
                self._not_found()
            elif self._read < len(self.ahead[0].readings):
                bits = self.ahead[0].readings[self._read][1]
                self._recorder.write(template(self._recorder.edition, "balise_telegram", bits))
                self._read, self._silent_window = self._read + 1, False
            else:
                self._read, self.last_place = 0, self._motion.place
                self._passed(self.ahead.popleft())
            self.plan()

    def _window(self, link: Link) -> tuple[float, float]:
        """3.4.4.4.3, with a confidence interval that grows with the distance from the LRBG."""
        lrbg, doubt = self._motion.lrbg, self._motion.doubt
        assert lrbg is not None
        distance = self._origin + link.distance_m - lrbg.place
        accuracy = link.accuracy_m + lrbg.accuracy_m
        start = lrbg.place + (distance - accuracy) / (1 + doubt)
        return start, lrbg.place + (distance + accuracy) / (1 - doubt)

    def _not_found(self) -> None:
        link = self._links.popleft()
        reaction, errors = link.reaction, [_LINKING]
        if self._silent_window:  # 3.16.2.7.1.1
            if self._recorder.edition.name < "3":
                cause = f"edition {self._recorder.edition.name} cannot record two missing groups"
                raise InputError(f"{cause} in a row (it has no M_ERROR 7)", self._journey.run.place)
            reaction = "trip" if reaction == "trip" else "service_brake"
            errors.append(_DOUBLE_LINKING)
        self._silent_window = not self._silent_window
        self._fault(link.key, "missing", reaction, *errors)

    def _passed(self, passage: Passage) -> None:
        for row in self.faults:
            if (row["nid_c"], row["nid_bg"], row["kind"]) == (*passage.key, "missing"):
                row["kind"] = "late"
                return None if self._links else self._unannounced(passage)
        place = self.place_of(passage.reference_m)
        repositioning = passage.orientation is not None and passage.linked
        repositioning = repositioning and passage.orders[passage.orientation or 0].repositioning
        if repositioning and self._repositioned is not None and place <= self._repositioned:
            self.forget()
            return self._fault(
                passage.key, "double_repositioning", "service_brake", _DOUBLE_REPOSITIONING
            )
        if not (self._links and passage.linked):
            return self._unannounced(passage)
        if repositioning and self._links[0].key[1] == UNKNOWN_NID_BG:  # 3.4.4.4.2.1, 3.4.4.4.4
            self._repositioned = self._window(self._links[0])[1]
            return self._found(passage, self._links.popleft())
        if all(link.key != passage.key for link in self._links):
            return None  # rejected without a reaction (3.4.4.4.2)
        while self._links and (link := self._links.popleft()).key != passage.key:
            self._fault(link.key, "missing", link.reaction, _LINKING)  # 3.16.2.3.1 c
        if link.key != passage.key:  # that tripped the train, which deletes its linking
            return self._unannounced(passage)
        start, end = self._window(link)
        if not start <= place <= end:
            kind = "early" if place < start else "late"
            return self._fault(passage.key, kind, link.reaction, _LINKING)
        return self._found(passage, link)

    def _found(self, passage: Passage, link: Link) -> None:
        if passage.orientation not in (None, link.orientation):  # 3.4.4.4.7
            self._fault(passage.key, "wrong_direction", "trip", _LINKING)
        elif passage.refused:
            self._fault(passage.key, "unknown", link.reaction, _LINKING)
        elif passage.fault:  # 3.16.2.4.1
            self._fault(passage.key, passage.fault, link.reaction, _LINKED_MESSAGE)
        else:
            # The groups still expected are now counted from this one.
            self._origin = self.place_of(passage.reference_m) - link.distance_m
            self._accept(passage, link.orientation, link.accuracy_m)

    def _unannounced(self, passage: Passage) -> None:
        if not passage.fault:
            return self._accept(passage, passage.orientation, _DEFAULT_ACCURACY_M)
        reaction = "none" if self._recorder.mode in _UNBRAKED_MODES else "service_brake"
        error = _LINKED_MESSAGE if passage.linked else _UNLINKED_MESSAGE  # 3.16.2.4.4, 3.16.2.5.1
        self._fault(passage.key, passage.fault, reaction, error)

    def _accept(self, passage: Passage, orientation: int | None, accuracy_m: int) -> None:
        journey, place = self._journey, self.place_of(passage.reference_m)
        if passage.linked:  # only these become the LRBG (3.6.2.2.2)
            self._motion.lrbg = Lrbg(passage.key, place, orientation, accuracy_m)
            journey.radio.exchange(136)
        if orientation is None:
            return
        for start, length, speed_kmh, front_only in passage.orders[orientation].restrictions:
            start += place - self._motion.antenna_m
            length += 0 if front_only else self._recorder.train.length_m
            journey.monitor.limits.append(Limit(start, start + length, speed_kmh))
        if passage.linked and (self._recorder.mode in _CHECKED_MODES or journey.awaits_authority):
            self._authorise(passage, passage.orders[orientation], place)

    def _authorise(self, passage: Passage, orders: Orders, place: float) -> None:
        journey, self._last_authority = self._journey, (passage, orders, place)
        if journey.line.level == 2:
            if journey.emergency_stop or not (passage.authority and journey.radio.connected):
                return
            journey.radio.exchange(3, passage.authority[0])
            orders = passage.authority[1]
        if orders.links:
            self._links, self._origin = deque(orders.links), place
        if journey.awaits_authority and not orders.repositioning:
            journey.awaits_authority = False
            self._recorder.enter("FS")

    def _fault(self, key: Key, kind: str, reaction: str, *errors: int) -> None:
        nid_c, nid_bg = key
        for error in errors:
            codes = {"NID_C": nid_c, "NID_BG": nid_bg, "NID_ERRORBG": nid_bg, "M_ERROR": error}
            self._recorder.log("balise_error", **codes)
        row = {"time": self._recorder.tick, "nid_c": nid_c}
        self.faults.append({**row, "nid_bg": None if nid_bg == UNKNOWN_NID_BG else nid_bg})
        self.faults[-1] |= {"kind": kind, "reaction": reaction}
        self._recorder.truth.linking.append(self.faults[-1])
        if reaction != "none":
            message = errors[0] in (_LINKED_MESSAGE, _UNLINKED_MESSAGE)
            cause = "balise_error" if message else "linking_error"
            self._journey.react(reaction, cause, _READ_ERROR, cut_back=True)
