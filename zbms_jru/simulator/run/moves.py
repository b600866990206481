"""The steps that several scripts share."""

from collections.abc import Callable
from typing import Any

from zbms_jru.simulator.motion import CLOSE, KMH
from zbms_jru.simulator.record_templates import template
from zbms_jru.simulator.run.journey import ARRIVED_M, BRAKES, Journey
from zbms_jru.simulator.scenario_model import Fault
from zbms_jru.simulator.track.passages import Passage, read_group
from zbms_jru.simulator.track.telegrams import BOTH_DIRECTIONS, packet

_CLEARANCE_M = 20
_NID_NTC = 6


def above(journey: Journey, speed_kmh: float) -> bool:
    return journey.motion.speed > speed_kmh * KMH and not journey.held


def drive_for(journey: Journey, seconds: float) -> None:
    end = journey.motion.time + seconds
    while (left := end - journey.motion.time) > CLOSE or journey.held:
        journey.drive(seconds=left)


def drive_to(journey: Journey, place: float) -> None:
    while (left := place - journey.motion.place) > CLOSE or journey.held:
        journey.drive(metres=left)


def stop_at(journey: Journey, place: float) -> None:
    while place - journey.motion.place > ARRIVED_M:
        journey.drive(stop_at=place)
    journey.reach(0)


def stand(journey: Journey, *, clear_m: float = 0) -> None:
    """Stop, with no balise just ahead and none within `clear_m` behind."""
    motion, linking = journey.motion, journey.linking
    journey.reach(0)
    while linking.due - motion.place < 5 or motion.place - linking.last_place < clear_m:
        stop_at(journey, max(motion.place + 10, linking.last_place + clear_m + 1))
    journey.wait(8, 15)


def creep(journey: Journey, metres: float, *, speed_kmh: float) -> None:
    """Move from standstill, backwards if `metres` is negative."""
    motion = journey.motion
    motion.way, end = 1 if metres > 0 else -1, motion.run_m + abs(metres)
    while (left := end - motion.run_m) > CLOSE:
        journey.steer(speed_kmh, metres=left)


def start_in(journey: Journey, mode: str, action: str) -> None:
    stand(journey)
    journey.recorder.action(action)
    journey.enter(mode)


def intervene(journey: Journey, fault: Fault, exceed: Callable[[str], None]) -> None:
    """`exceed` drives until that brake is due. A service brake that fails brings the other."""
    exceed("service")
    if fault.reaction == "service_brake":
        return hold(journey, "service", fault.name)
    journey.monitor.intervening = journey.service_brake_fails = True  # SUBSET-026 3.14.1.2
    journey.monitor.update()
    journey.recorder.command("service", fault.name)
    exceed("emergency")
    hold(journey, "emergency", fault.name)
    journey.recorder.release("service")
    journey.service_brake_fails = False


def hold(journey: Journey, brake: str, cause: str) -> None:
    """The service brake holds down to the permitted speed, the emergency brake to standstill."""
    monitor, motion = journey.monitor, journey.motion
    monitor.intervening = True
    monitor.update()
    journey.recorder.command(brake, cause)
    while motion.speed > (monitor.permitted_kmh * KMH if brake == "service" else 0):
        journey.wait(0.25)
    journey.recorder.release(brake)
    monitor.intervening, monitor.stop_at, monitor.release_kmh = False, None, None
    monitor.update()


def acknowledge_late(journey: Journey, fault: Fault, seconds: float, action: str) -> None:
    """The brake is released by the acknowledgement (3.14.1.7.3, 3.14.1.7.5)."""
    journey.wait(seconds)
    journey.recorder.command(BRAKES[fault.reaction], fault.name)
    journey.wait(6, 9)
    journey.recorder.action(action)
    journey.recorder.release(BRAKES[fault.reaction])


def clear_place(journey: Journey) -> float:
    """The first place on the track ahead that has room for a group."""
    place = (journey.motion.place - journey.motion.antenna_m) / journey.stretch + _CLEARANCE_M
    for passage in journey.linking.ahead:
        if passage.start_m > place + _CLEARANCE_M:
            break
        place = max(place, passage.end_m + _CLEARANCE_M)
    return place


def pass_group(journey: Journey, passage: Passage) -> None:
    """Put a group on the track, and drive until it has been read."""
    linking = journey.linking
    linking.ahead.insert(sum(each.start_m < passage.start_m for each in linking.ahead), passage)
    linking.plan()
    while passage in linking.ahead:
        journey.drive()


def pass_packet(journey: Journey, number: int, **codes: Any) -> None:
    sent = packet(number, journey.line.version, Q_DIR=BOTH_DIRECTIONS, **codes)
    readings = journey.routes.extra(clear_place(journey), sent)
    pass_group(journey, read_group(journey.routes.extra_key, readings))


def leave_level(journey: Journey, mode: str, level: str) -> None:
    journey.reach(min(journey.motion.speed / KMH, 98))  # V_NVUNFIT is 100 (A.3.2)
    journey.radio.lose()
    journey.enter(mode, level)


def return_to_level(journey: Journey) -> None:
    drive_for(journey, 10)
    stand(journey)
    journey.recorder.action(f"chose level {journey.line.level}")
    journey.recorder.action("chose override")
    journey.enter("SR", str(journey.line.level))
    journey.awaits_authority = True
    if journey.line.level == 2:
        journey.radio.restore()


def run_under_ntc(journey: Journey) -> None:
    """Up to the moment at which the national system demands the brake."""
    leave_level(journey, "SN", "NTC")
    journey.recorder.log("ntc_selected", NID_NTC=_NID_NTC)
    journey.recorder.action("acknowledged level NTC")
    drive_for(journey, 20)
    ntc_status(journey, 1)


def ntc_status(journey: Journey, shown: int) -> None:
    record = template(journey.recorder.edition, "stm", NID_STMEVENT=1)
    journey.recorder.write(record, NID_STMX=_NID_NTC, STM_SYSTEM_STATUS_MESSAGE=shown)
