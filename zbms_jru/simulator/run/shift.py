"""One vehicle's day: its runs in turn, each with the faults that fall to it."""

from collections import deque
from collections.abc import Sequence
from datetime import timedelta
from random import Random

from zbms_codec.errors import InputError
from zbms_jru.simulator.log.recorder import Recorder
from zbms_jru.simulator.motion import CLOSE
from zbms_jru.simulator.run.causes import SCRIPTS
from zbms_jru.simulator.run.journey import ARRIVED_M, Journey, RunOver
from zbms_jru.simulator.scenario_model import Fault, Scenario, Train
from zbms_jru.simulator.track.routes import Routes

_DAY_S = 86_400
_REPAIR_S = 3600


def record_shift(scenario: Scenario, routes: Routes, train: Train, day: int) -> Recorder:
    """Each vehicle and day has its own random numbers, so no dump depends on another."""
    engine, start = train.nid_engine, scenario.start + timedelta(days=day - 1)
    random = Random(f"{scenario.seed} {engine} {day}")
    recorder = Recorder(scenario.edition, train, start, scenario.place)
    driver, stretch = 900_000 + int(random.random() * 100_000), 1 + train.error_pct(day) / 100
    runs = [run for run in scenario.runs if run.selection.holds(engine, day)]
    for turn in range(max((run.repeat for run in runs), default=0)):
        for run in (each for each in runs if turn < each.repeat):
            faults = [
                fault
                for fault in run.faults
                if fault.selection.holds(engine, day) and random.random() < fault.chance
            ]
            number = (run.number + 2 * turn - 1) % 99_999_999 + 1
            version = scenario.line.version
            recorder.header.identify(
                nid_engine=engine, version=version, driver=driver, number=number
            )
            passages = routes.passages(run, tuple(fault for fault in faults if fault.group))
            journey = Journey(
                recorder, routes, run, passages, number=number, stretch=stretch, random=random
            )
            _travel(journey, faults)
            if scenario.days > 1 and recorder.motion.time >= _DAY_S:
                raise InputError("the runs of one day take more than 24 hours", run.place)
            recorder.motion.time += scenario.pause_s * (1 + random.random() / 5)
            recorder.motion.time += 0 if journey.powered else _REPAIR_S
    return recorder


def _travel(journey: Journey, faults: Sequence[Fault]) -> None:
    """A fault that must happen and does not is an error: the truth would silently lack it."""
    scripts, ending = deque(fault for fault in faults if not fault.group), "its last stop"
    journey.start_mission()
    try:
        for stop in (*journey.run.stops_m, journey.run.to_m):
            _leg(journey, journey.place_of(stop), scripts)
            if stop != journey.run.to_m:
                journey.wait(25, 45)
    except RunOver as over:
        ending = str(over)
    if journey.powered:
        journey.end_mission()
    journey.recorder.power_off()
    position = journey.motion.place / journey.place_of(1)
    ended = f"the run ends at {position:,.0f} m with {ending}"
    noticed = {(row["nid_c"], row["nid_bg"]) for row in journey.linking.faults}
    for fault in faults:
        if fault.chance == 1 and fault in scripts:
            raise fault.error(f"it never happens: {ended}, before the train is there in FS")
        if fault.chance == 1 and fault.group and fault.group.key not in noticed:
            hint = "no linking announces the group, or the fault lies within its window"
            raise fault.error(f"the train never notices it: {ended}; if that is later, {hint}")


def _leg(journey: Journey, stop: float, scripts: deque[Fault]) -> None:
    motion, recorder = journey.motion, journey.recorder
    while stop - motion.place > ARRIVED_M:
        left = journey.place_of(scripts[0].at_m) - motion.place if scripts else stop - motion.place
        if left > CLOSE:
            journey.drive(stop_at=stop, metres=left)
        elif recorder.mode != "FS" or journey.held:
            journey.drive(stop_at=stop)
        else:
            fault = scripts.popleft()
            SCRIPTS[fault.name].play(journey, fault)
            if stop - motion.place < journey.stopping_m:
                break
    journey.reach(0)
