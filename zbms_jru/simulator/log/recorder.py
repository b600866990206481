"""One vehicle's recorder: the state that each header shows, and the records of events.

What triggers a record is known for 3.1.0 and 4.0.0. The same triggers serve the other editions.
"""

from array import array
from datetime import datetime

from zbms_codec.errors import InputError
from zbms_jru.editions import Edition
from zbms_jru.simulator.log.header import TICKS_PER_S, Header, code_of, operational_code
from zbms_jru.simulator.log.truth import Truth
from zbms_jru.simulator.motion import CLOSE, KMH, Motion
from zbms_jru.simulator.record_templates import Template, template
from zbms_jru.simulator.scenario_model import Train

GENERAL_S = 5
MAX_BYTES = 1 << 31

# Baseline 2 has other words for some driver actions.
_ALSO_CALLED = {
    "pressed start": "started mission",
    "validated train data": "confirmed data",
    "chose override": "chose override of EOA",
    "acknowledged brake release": "released emergency brake",
}


class Recorder:
    """`edges` are the offsets at which the records in `data` start, and its length.

    `routine` numbers the general messages that only mark time: no truth depends on one of them.
    """

    def __init__(self, edition: Edition, train: Train, start: datetime, place: str) -> None:
        self.edition, self.train, self._place = edition, train, place
        self.motion = Motion(train.antenna_m, train.doubt_pct / 100)
        self.header, self.truth = Header(edition, start, place), Truth()
        self.data, self.edges, self.routine = bytearray(), array("q", [0]), array("q")
        self.topics = frozenset(message.topic for message in edition.messages.values())
        self.mode, self.mode_code, self.level = "SB", 0, ""
        self.general_due = 0.0
        self._general = template(edition, "general")
        self._statuses = 0

    @property
    def tick(self) -> int:
        return int((self.motion.time + CLOSE) * TICKS_PER_S)

    @property
    def speed_kmh(self) -> int:
        """As the edition records it."""
        step = self.header.speed_step
        return round(self.motion.speed / KMH / step) * step

    def write(self, record: Template, **codes: int) -> None:
        motion, speed = self.motion, self.speed_kmh
        if speed > self.truth.top_kmh:
            self.truth.top_kmh = speed
        header = self.header.value(self.tick, speed if motion.speed else None, motion.position())
        value = record.stamp(codes) if codes else record.value
        self.data += (value | header << record.header_shift).to_bytes(record.size)
        self.edges.append(len(self.data))
        if len(self.data) > MAX_BYTES:
            raise InputError(f"a dump would take more than {MAX_BYTES >> 30} GiB", self._place)

    def log(self, topic: str, **codes: int) -> None:
        """A record of fixed length, if the edition has it."""
        if topic in self.topics:
            self.write(template(self.edition, topic), **codes)

    def mark_time(self) -> None:
        self.routine.append(len(self.edges) - 1)
        self._write_general()

    def power_up(self, level: str) -> None:
        self.motion.lrbg, self._statuses = None, 0
        self._set_state("SB", level)
        self.log("cold_movement", M_COLD_MVT=2)  # no information
        self.log("brake_interface", Q_SERVICEBRAKEINTERFACE=1, Q_TRACTIONCUTOFFINTERFACE=1)
        self.log("recorder_state", JRU_STATE=1)
        self.log("etcs_id", NID_ETCS_ID=self.train.nid_engine)
        self.log("cab_status", M_CAB_A_STATUS=1)
        self._write_general()

    def power_off(self) -> None:
        self._write_general()
        self.truth.log_stopped(self.tick, self.motion.run_m)

    def enter(self, mode: str, level: str | None = None) -> None:
        """There is no record of a mode change but the general message."""
        self._set_state(mode, level or self.level)
        self.truth.mode_entered(mode, self.tick, self.motion.run_m)
        self._write_general()

    def action(self, label: str) -> None:
        """What the driver did, if the edition has a code for it."""
        code = code_of(self.edition, "M_DRIVERACTIONS", label, _ALSO_CALLED.get(label, label))
        if code is not None:
            self.log("driver_action", M_DRIVERACTIONS=code)

    def status(self, bit: int | None, shown: bool) -> None:
        """A system status message, by its bit from 1. Each record holds all that are shown."""
        if bit is not None:
            before, mask = self._statuses, 1 << bit - 1
            self._statuses = before | mask if shown else before & ~mask
            if self._statuses != before:
                self.log("system_status", SYSTEM_STATUS_MESSAGE=self._statuses)

    def command(self, brake: str, cause: str, *, trip: bool = False) -> None:
        if self.truth.brake_demanded(brake, cause, trip, self.tick, self.speed_kmh):
            self.log(f"{brake}_brake", M_BRAKE_COMMAND_STATE=1, M_BRAKE_ORDER=1)

    def release(self, brake: str) -> None:
        if self.truth.brake_withdrawn(brake, self.tick):
            self.log(f"{brake}_brake")

    def train_data(self, number: int, top_kmh: int) -> None:
        digits = operational_code(number)
        codes = {"V_MAXTRAIN": top_kmh // 5, "L_TRAIN": self.train.length_m, "N_AXLE": 12}
        self.log("train_data", **codes, M_BRAKE_PERCENTAGE=120, NID_OPERATIONAL=digits)
        self.log("train_running_number", NID_OPERATIONAL=digits)
        self.log("additional_data", M_ADHESION=1, NID_OPERATIONAL=digits)

    def _set_state(self, mode: str, level: str) -> None:
        code = code_of(self.edition, "M_MODE", mode)
        assert code is not None, mode
        self.mode, self.mode_code, self.level = mode, code, level
        self.header.set_state(code, level)

    def _write_general(self) -> None:
        self.general_due = self.motion.time + GENERAL_S
        self.write(self._general)
