"""What driver, train and trackside do to bring about each brake command, and what gets logged.

A script starts in FS. Clauses and [conditions for Trip] are those of SUBSET-026 4.0.0. Status
messages are numbered as the bits of SYSTEM_STATUS_MESSAGE, from 1.
"""

from collections.abc import Callable

from zbms_codec.language.definitions import UNKNOWN_NID_BG
from zbms_jru.simulator.log.header import code_of
from zbms_jru.simulator.log.monitoring import margin
from zbms_jru.simulator.log.radio import NID_RBC
from zbms_jru.simulator.record_templates import template
from zbms_jru.simulator.run import moves
from zbms_jru.simulator.run.journey import BRAKES, Journey, RunOver
from zbms_jru.simulator.scenario_model import Fault
from zbms_jru.simulator.track.passages import Passage, patched
from zbms_jru.simulator.track.telegrams import BOTH_DIRECTIONS

Play = Callable[[Journey, Fault], None]

_ACKNOWLEDGE_S = 5  # 3.14.1.7.3
_POST_TRIP_M = 200  # D_NVPOTRP, A.3.2
# Where an emergency stop lies, as a share of the distance that the emergency brake needs.
_STOP_SHARE = {"emergency_brake": 1.1, "trip": 0.7}
_TEXT = "Level crossing not protected"


def shown(status: int | None) -> Play:
    """A brake that comes with nothing but a status message."""
    return lambda journey, fault: journey.react(fault.reaction, fault.name, status)


def overspeed(journey: Journey, fault: Fault) -> None:
    """The driver speeds up, past the ceiling speed (3.13.10)."""
    monitor = journey.monitor

    def exceed(brake: str) -> None:
        while not moves.above(
            journey, limit := monitor.ceiling_kmh + margin(brake, monitor.ceiling_kmh)
        ):
            journey.steer(limit + 0.3, seconds=1)

    moves.intervene(journey, fault, exceed)


def braking_curve(journey: Journey, fault: Fault) -> None:
    """The driver holds the speed towards a stop, which clears once the brake is released."""
    monitor, speed = journey.monitor, min(journey.run.speed_kmh, journey.monitor.ceiling_kmh)

    def exceed(brake: str) -> None:
        while not moves.above(
            journey, monitor.permitted_kmh + margin(brake, monitor.permitted_kmh)
        ):
            journey.steer(max(speed, 8), seconds=0.5)

    journey.reach(speed)
    monitor.stop_at = journey.motion.place + monitor.reach(0)
    moves.intervene(journey, fault, exceed)


def release_speed(journey: Journey, fault: Fault) -> None:
    monitor, release = journey.monitor, min(20, journey.line.speed_kmh - 5)
    journey.reach(release - 2)
    monitor.stop_at, monitor.release_kmh = journey.motion.place + 25, release
    while not moves.above(journey, release + 1):
        journey.steer(release + 1.2, seconds=1)
    moves.hold(journey, "emergency", fault.name)


def passed_end_of_authority(journey: Journey, fault: Fault) -> None:
    """By a trip order [18] where the simulator writes level 1 telegrams; else [12] or [16]."""
    if journey.line.level == 1 and not journey.line.from_site:
        moves.pass_packet(journey, 12, V_MAIN=0, T_EMA=1023)
    journey.react("trip", "passed_end_of_authority", 12)


def emergency_stop(journey: Journey, fault: Fault) -> None:
    journey.radio.exchange(16, NID_EM=1)
    journey.react("trip", fault.name, 17)  # [20]
    journey.radio.exchange(147, NID_EM=1, Q_EMERGENCYSTOP=2)
    journey.halt()
    journey.radio.exchange(18, NID_EM=1)
    raise RunOver("a trip")


def authority_withdrawn(journey: Journey, fault: Fault) -> None:
    """A conditional emergency stop far inside any braking curve (3.10.2.2).

    The train can just stop before it; with the reaction "trip" it cannot [16].
    """
    monitor, motion, recorder = journey.monitor, journey.motion, journey.recorder
    journey.reach(min(journey.run.speed_kmh, monitor.ceiling_kmh - 2))
    needed_m = motion.speed * motion.speed / (2 * recorder.train.emergency_ms2)
    ahead_m = round(needed_m * _STOP_SHARE[fault.reaction])
    _, from_lrbg_m, *_ = motion.position()
    place = from_lrbg_m + ahead_m
    journey.radio.exchange(15, NID_EM=1, Q_SCALE=1, Q_DIR=BOTH_DIRECTIONS, D_EMERGENCYSTOP=place)
    journey.radio.exchange(147, NID_EM=1, Q_EMERGENCYSTOP=0)
    journey.emergency_stop = monitor.intervening = True
    monitor.stop_at = stop_at = motion.place + ahead_m
    monitor.update()
    for brake in ("service", "emergency"):
        recorder.command(brake, "braking_curve")
    while motion.speed:
        journey.wait(0.25)
        *_, doubt_m = motion.position()
        if motion.place - doubt_m > stop_at and recorder.mode != "TR":
            journey.react("trip", "passed_end_of_authority", 12)
    for brake in ("service", "emergency"):
        recorder.release(brake)
    monitor.intervening = False
    monitor.update()
    journey.halt()
    journey.wait(20, 40)
    journey.radio.exchange(18, NID_EM=1)
    if recorder.mode == "PT":
        raise RunOver("a trip")
    journey.emergency_stop, monitor.stop_at = False, None
    journey.linking.renew_authority()
    monitor.update()


def radio_loss(journey: Journey, fault: Fault) -> None:
    """T_NVCONTACT, here 20 s, runs out (3.16.3.4.1, [41])."""
    journey.radio.exchange(24)
    journey.radio.lose()
    moves.drive_for(journey, 20)
    journey.recorder.log("radio_error", NID_C=journey.line.nid_c, NID_RBC=NID_RBC, M_ERROR=5)
    journey.react(fault.reaction, fault.name, 3)
    journey.recover()
    journey.radio.restore()
    journey.radio.exchange(24)


def runaway_movement(journey: Journey, fault: Fault) -> None:
    """The train stops, then rolls for D_NVROLL (3.14.2.4)."""
    moves.stand(journey)
    moves.creep(journey, 2, speed_kmh=3)
    if "event" in journey.recorder.topics:
        label = "roll-away supervision intervened"
        journey.recorder.log(
            "event", M_EVENTS=code_of(journey.recorder.edition, "M_EVENTS", label) or 0
        )
    journey.react(fault.reaction, fault.name, 6, acknowledged=True)


def trackside_incompatible(journey: Journey, fault: Fault) -> None:
    """A group of system version 7.0 [65]."""
    routes, place = journey.routes, moves.clear_place(journey)
    readings = tuple((at, patched(bits, "M_VERSION", 7 << 4)) for at, bits in routes.extra(place))
    moves.pass_group(journey, Passage(routes.extra_key, readings, place, readings[-1][0]))
    journey.react("trip", fault.name, 9)


def sr_stop_order(journey: Journey, fault: Fault) -> None:
    moves.start_in(journey, "SR", "chose override")
    moves.drive_for(journey, 65)  # the override has ended (T_NVOVTRP, A.3.2)
    moves.pass_packet(journey, 137, Q_SRSTOP=0)
    journey.react("trip", fault.name, 16)  # [54]


def sr_distance_exceeded(journey: Journey, fault: Fault) -> None:
    moves.start_in(journey, "SR", "chose override")
    journey.recorder.log("sr_data", D_SR=250, V_SR=journey.monitor.ceiling_kmh)
    moves.drive_to(journey, journey.motion.place + 250)
    journey.react("trip", fault.name, 14)  # [42]


def sh_stop_order(journey: Journey, fault: Fault) -> None:
    moves.start_in(journey, "SH", "chose SH")
    journey.radio.close()
    moves.pass_packet(journey, 132, Q_ASPECT=0)
    journey.react("trip", fault.name, 15)  # [49]


def no_authority_at_transition(journey: Journey, fault: Fault) -> None:
    moves.leave_level(journey, "UN", "0")
    journey.recorder.action("acknowledged level 0")
    moves.drive_for(journey, 15)
    journey.react("trip", fault.name, 13, level=str(journey.line.level))  # [39]


def level_not_acknowledged(journey: Journey, fault: Fault) -> None:
    moves.leave_level(journey, "UN", "0")
    moves.acknowledge_late(journey, fault, _ACKNOWLEDGE_S, "acknowledged level 0")
    moves.return_to_level(journey)


def mode_not_acknowledged(journey: Journey, fault: Fault) -> None:
    journey.reach(min(28, journey.run.speed_kmh))
    journey.enter("OS")
    moves.acknowledge_late(journey, fault, _ACKNOWLEDGE_S, "acknowledged OS")
    moves.drive_for(journey, 10)
    if journey.recorder.mode == "OS":
        journey.enter("FS")


def text_not_acknowledged(journey: Journey, fault: Fault) -> None:
    """The text's end condition is 10 s on display (3.12.3.4.7)."""
    recorder, new = journey.recorder, journey.line.version >= "3.0"
    confirm = 2 if BRAKES[fault.reaction] == "service" else 3
    codes = {"Q_TEXTCLASS": 1, "Q_TEXTCONFIRM": confirm, "L_TEXT": _TEXT}
    anywhere = {
        "M_MODETEXTDISPLAY": 15,
        "M_LEVELTEXTDISPLAY": 4 if new else 5,
        "L_TEXTDISPLAY": 32767,
    }
    moves.pass_packet(journey, 73 if new else 72, T_TEXTDISPLAY=10, **codes, **anywhere)
    recorder.write(template(recorder.edition, "plain_text_start", **codes))
    moves.acknowledge_late(journey, fault, 10, "acknowledged plain text")
    if "plain_text_stop" in recorder.topics:
        recorder.write(template(recorder.edition, "plain_text_stop", **codes))


def national_system(journey: Journey, fault: Fault) -> None:
    """3.14.1.7.7. Only the status is logged: the content of STM packets is not known here."""
    moves.run_under_ntc(journey)
    journey.react(fault.reaction, fault.name, None)
    journey.recover()
    moves.ntc_status(journey, 0)
    moves.return_to_level(journey)


def national_trip(journey: Journey, fault: Fault) -> None:
    moves.run_under_ntc(journey)
    journey.react("trip", fault.name, None, level=str(journey.line.level))  # [38]


def reversing_distance_exceeded(journey: Journey, fault: Fault) -> None:
    moves.stand(journey, clear_m=40)
    journey.recorder.action("acknowledged RV")
    journey.enter("RV")
    moves.creep(journey, -30, speed_kmh=5)
    journey.react(fault.reaction, fault.name, 18, acknowledged=True)  # 3.15.4.8
    journey.halt()
    raise RunOver("reversing")


def post_trip_distance_exceeded(journey: Journey, fault: Fault) -> None:
    """The train is tripped at walking pace, then set back too far (4.4.14.1.3)."""
    moves.stand(journey, clear_m=_POST_TRIP_M + 10)
    moves.creep(journey, 3, speed_kmh=5)
    journey.react("trip", "passed_end_of_authority", 12)
    journey.halt()
    journey.wait(10, 20)
    moves.creep(journey, -_POST_TRIP_M, speed_kmh=8)
    journey.react(fault.reaction, fault.name, 25, acknowledged=True)


def train_data_changed(journey: Journey, fault: Fault) -> None:
    journey.react(fault.reaction, fault.name, 10, acknowledged=True)  # 5.17.2.2
    journey.recover()
    journey.recorder.train_data(journey.number, journey.line.speed_kmh)


def consist_length_lost(journey: Journey, fault: Fault) -> None:
    """4.4.21.1.12. Which brake it commands, and when that is released, is not verified."""
    moves.start_in(journey, "SM", "chose SM")
    moves.drive_for(journey, 15)
    journey.recorder.log("consist_length")
    journey.react(fault.reaction, fault.name, 31)
    journey.recover()
    raise RunOver("a supervised manoeuvre")


def failure(journey: Journey, fault: Fault) -> None:
    """The emergency brake stays on until the equipment is switched off (4.4.5.1.2)."""
    if fault.name == "odometer_failure":
        journey.recorder.log("odometer_error", M_ERROR=10)  # [84]
    journey.recorder.command("emergency", fault.name)
    journey.enter("SF")
    journey.radio.lose()
    while journey.motion.speed:
        journey.wait(1)
    journey.wait(20, 40)
    journey.powered = False
    raise RunOver("a system failure")


def no_power(journey: Journey, fault: Fault) -> None:
    """Nothing is logged in NP (4.4.4.1.2): the brake is found applied as the log resumes."""
    recorder, motion = journey.recorder, journey.motion
    recorder.power_off()
    journey.radio.lose()
    journey.linking.forget()
    motion.time += motion.speed / recorder.train.emergency_ms2 + 90
    motion.speed = 0.0
    recorder.power_up(recorder.level)
    recorder.command("emergency", fault.name)
    journey.wait(3)
    recorder.release("emergency")
    journey.wait(6)
    journey.powered = False
    raise RunOver("a loss of power")


def unreadable(journey: Journey, fault: Fault) -> None:
    """Balises of which nothing can be decoded count as an unlinked group (3.16.2.2.1)."""
    place = moves.clear_place(journey)
    key = journey.line.nid_c, UNKNOWN_NID_BG
    moves.pass_group(journey, Passage(key, (), place, place, fault="incomplete"))
