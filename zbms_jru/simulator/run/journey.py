"""One run from power-up to power-off: the driver, and what follows a brake command."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf
from random import Random

from zbms_jru.simulator.log.monitoring import DRIVER_SHARE, Monitor
from zbms_jru.simulator.log.radio import Radio
from zbms_jru.simulator.log.recorder import Recorder
from zbms_jru.simulator.motion import CLOSE, KMH
from zbms_jru.simulator.run.linking import Linking
from zbms_jru.simulator.scenario_model import Run
from zbms_jru.simulator.track.passages import Passage
from zbms_jru.simulator.track.routes import Routes

BRAKES = {"trip": "emergency", "emergency_brake": "emergency", "service_brake": "service"}
ARRIVED_M = 0.02
_BELOW_LIMIT_KMH = 2
# The mode that the acknowledgement of a trip leads to (SUBSET-026 4.6.3 [7], [62], [63]).
_AFTER_TRIP = {"0": "UN", "NTC": "SN"}


class RunOver(Exception):
    """The run cannot go on. The argument says why."""


@dataclass(frozen=True)
class _Reaction:
    brake: str
    status: int | None
    acknowledged: bool
    cut_back: bool


class Journey:
    """`stretch` is what the odometer reads for one metre."""

    def __init__(
        self,
        recorder: Recorder,
        routes: Routes,
        run: Run,
        passages: Iterable[Passage],
        *,
        number: int,
        stretch: float,
        random: Random,
    ) -> None:
        self.recorder, self.motion, self.routes, self.line = (
            recorder,
            recorder.motion,
            routes,
            routes.line,
        )
        self.run, self.number, self.stretch, self.random = run, number, stretch, random
        self.motion.place, self.motion.speed, self.motion.way = self.place_of(run.from_m), 0.0, 1
        self.monitor, self.radio = Monitor(recorder, self.line), Radio(recorder, self.line)
        self.linking = Linking(self, passages)
        self.awaits_authority = self.service_brake_fails = self.emergency_stop = False
        self.powered = True
        self._reactions: list[_Reaction] = []
        self._driver_ms2 = DRIVER_SHARE * recorder.train.service_ms2

    def place_of(self, position_m: float) -> float:
        return position_m * self.run.direction * self.stretch

    @property
    def held(self) -> bool:
        """Whether a brake is on that holds to standstill."""
        return bool(self._reactions)

    @property
    def stopping_m(self) -> float:
        """How far the driver needs to stop."""
        return self.motion.speed * self.motion.speed / (2 * self._driver_ms2)

    def start_mission(self) -> None:
        self.recorder.power_up(str(self.line.level))
        self.wait(15, 30)
        self.recorder.action("validated train data")
        self.recorder.train_data(self.number, self.line.speed_kmh)
        self.wait(3, 6)
        self.recorder.action("pressed start")
        self.radio.open()
        self.wait(2, 4)
        self.recorder.action("acknowledged SR")
        self.enter("SR")
        self.awaits_authority = True

    def end_mission(self) -> None:
        self.wait(5, 15)
        self.recorder.log("cab_status")
        self.enter("SB")
        self.radio.close()
        self.wait(6, 9)

    def enter(self, mode: str, level: str | None = None) -> None:
        """Linking does not outlive the modes that check it."""
        self.recorder.enter(mode, level)
        self.awaits_authority = False
        if mode not in ("FS", "OS"):
            self.linking.forget()
        self.monitor.update()

    def override(self) -> None:
        """From standstill, go on in SR up to the next group that gives an authority."""
        self.recorder.action("chose override")
        self.enter("SR")
        self.awaits_authority = True

    def step(self, aim: float, rate: float, seconds: float = inf, metres: float = inf) -> None:
        """Move until something is due, and deal with it. A commanded brake overrules the driver."""
        recorder, motion, radio = self.recorder, self.motion, self.radio
        brake = recorder.truth.braking()
        if brake == "emergency" or (brake and (self.held or not self.service_brake_fails)):
            train = recorder.train
            aim, rate = 0.0, train.emergency_ms2 if brake == "emergency" else train.service_ms2
        seconds = min(seconds, recorder.general_due - motion.time, radio.due - motion.time)
        if motion.way > 0:
            metres = min(metres, self.linking.due - motion.place)
            for limit in self.monitor.limits:
                inside = limit.start <= motion.place + CLOSE
                metres = min(metres, (limit.end if inside else limit.start) - motion.place)
        if self.monitor.target and (aim or motion.speed):
            seconds = min(seconds, 1)
        motion.advance(aim, rate, max(seconds, 0.0), metres)
        if motion.time + CLOSE >= recorder.general_due:
            recorder.mark_time()
        if motion.time + CLOSE >= radio.due:
            radio.report()
        self.linking.handle()
        self.monitor.update()

    def drive(self, *, stop_at: float = inf, seconds: float = inf, metres: float = inf) -> None:
        """One step of a driver who keeps to the limits, or first deals with a brake command."""
        if self.held:
            return self.recover()
        motion, gentle = self.motion, self._driver_ms2
        speed, pull = motion.speed, self.recorder.train.acceleration_ms2
        aim = min(self.run.speed_kmh, self.monitor.ceiling_kmh - _BELOW_LIMIT_KMH) * KMH
        targets = [(stop_at, 0.0)]
        targets += [(n.start, (n.speed_kmh - _BELOW_LIMIT_KMH) * KMH) for n in self.monitor.limits]
        rate, free, needed = pull if aim > speed else gentle, inf, 0.0
        for place, lower in targets:
            left, excess = place - motion.place, speed * speed - lower * lower
            spare = left - excess / (2 * gentle)
            if left <= CLOSE:
                continue
            if spare > ARRIVED_M / 2:
                free = min(free, spare / (1 + pull / gentle) if aim > speed else spare)
            elif excess > CLOSE and excess / (2 * left) > needed:
                aim, needed = lower, excess / (2 * left)
            elif not needed:
                aim = min(aim, lower)
        self.step(aim, needed or rate, seconds, metres if aim < speed else min(metres, free))

    def steer(self, speed_kmh: float, *, seconds: float = inf, metres: float = inf) -> None:
        """One step of a driver who aims at this speed, whatever the limits."""
        if self.held:
            return self.recover()
        aim, pull = speed_kmh * KMH, self.recorder.train.acceleration_ms2
        self.step(aim, pull if aim > self.motion.speed else self._driver_ms2, seconds, metres)

    def reach(self, speed_kmh: float) -> None:
        while self.held or self.motion.speed != speed_kmh * KMH:
            self.steer(speed_kmh)

    def wait(self, seconds: float, up_to: float | None = None) -> None:
        """Let time pass at the present speed: `seconds`, or a random time from that `up_to`."""
        if up_to:
            seconds += (up_to - seconds) * self.random.random()
        end = self.motion.time + seconds
        while (left := end - self.motion.time) > CLOSE:
            self.step(self.motion.speed, self._driver_ms2, left)

    def react(
        self,
        reaction: str,
        cause: str,
        status: int | None,
        *,
        acknowledged: bool = False,
        cut_back: bool = False,
        level: str | None = None,
    ) -> None:
        """Command a brake that holds to standstill. `level` is one entered along with a trip."""
        trip = reaction == "trip"
        self.recorder.command(BRAKES[reaction], cause, trip=trip)
        self._reactions.append(_Reaction(BRAKES[reaction], status, acknowledged, cut_back))
        if trip:
            self.enter("TR", level)
        self.recorder.status(status, True)

    def halt(self) -> None:
        """Stop under the commanded brakes and have them released (3.14.1)."""
        while self.motion.speed:
            self.step(0.0, self._driver_ms2)
        reactions, self._reactions = self._reactions, []
        tripped = self.recorder.mode == "TR"
        if tripped or any(reaction.acknowledged for reaction in reactions):
            self.wait(3, 9)
            self.recorder.action("acknowledged trip" if tripped else "acknowledged brake release")
        if tripped:
            self.enter(_AFTER_TRIP.get(self.recorder.level, "PT"))
        for reaction in reactions:
            self.recorder.release(reaction.brake)
            self.recorder.status(reaction.status, False)
        # After a balise group error the authority is cut back at standstill (3.16.2.6.2).
        if self.recorder.mode in ("FS", "OS") and any(each.cut_back for each in reactions):
            self.wait(20, 40)
            self.override()

    def recover(self) -> None:
        tripped = self.recorder.mode == "TR"
        self.halt()
        if tripped or self.recorder.mode == "PT":
            raise RunOver("a trip")
        self.wait(3, 8)
