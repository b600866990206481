"""The radio traffic of level 2. The RBC answers at once."""

from functools import cache
from math import inf

from bitarray import frozenbitarray

from zbms_codec.language import VERSION_CODES
from zbms_jru.simulator.log.header import LEVELS
from zbms_jru.simulator.log.recorder import Recorder
from zbms_jru.simulator.motion import POSITION
from zbms_jru.simulator.record_templates import template
from zbms_jru.simulator.scenario_model import Line
from zbms_jru.simulator.track.telegrams import packet, radio_message

NID_RBC = 1
_REPORT_S = 6
_WITH_POSITION = (132, 136, 147, 150, 157)
_FIRST_TO_TRACK = 128


@cache
def _message(number: int, version: str) -> frozenbitarray:
    packets = []
    if number in _WITH_POSITION:
        packets = [packet(0, version, to_track=True, Q_SCALE=1)]
    elif number == 159 and version >= "2.1":
        packets = [packet(2, version, to_track=True, M_VERSION=VERSION_CODES[version])]
    return radio_message(number, version, packets)


class Radio:
    """Silent unless `connected`. `due` is the time of the next position report."""

    def __init__(self, recorder: Recorder, line: Line) -> None:
        self._recorder, self._line = recorder, line
        self.due = inf
        self._reports = 0

    @property
    def connected(self) -> bool:
        return self.due < inf

    def open(self) -> None:
        """Start of mission (SUBSET-026 3.5.3, 5.4), up to the authority to run in SR."""
        if self._line.level == 2:
            self.restore()
            self.exchange(155)
            self.exchange(32, M_VERSION=VERSION_CODES[self._line.version])
            self.exchange(159)
            self.exchange(157)
            self.exchange(41)
            self.exchange(132, Q_MARQSTREASON=1)  # start selected by the driver
            self.exchange(2, Q_SCALE=1, D_SR=32767)  # infinite

    def close(self) -> None:
        """End of mission (5.5.3) and of the session (3.5.5)."""
        for number in (150, 156, 39):
            self.exchange(number)
        self.lose()

    def lose(self) -> None:
        self.due = inf

    def restore(self) -> None:
        self.due = self._recorder.motion.time + _REPORT_S

    def report(self) -> None:
        """A position report. Every other one is answered, to keep the connection supervised."""
        self.exchange(136)
        self._reports += 1
        if self._reports % 2:
            self.exchange(24)
        self.restore()

    def exchange(self, number: int, bits: frozenbitarray | None = None, **codes: int) -> None:
        """Send or receive a message. The time and the position are filled in."""
        if not self.connected:
            return
        recorder, version = self._recorder, self._line.version
        position = recorder.motion.position()
        if number in _WITH_POSITION:
            codes.update(zip(POSITION, position, strict=True))
            moving = recorder.motion.speed or version < "3.0"
            codes["V_TRAIN"] = round(recorder.speed_kmh / 5) if moving else 127  # standstill
            codes["Q_DIRTRAIN"] = position[2]
            codes["M_MODE"], codes["M_LEVEL"] = recorder.mode_code, LEVELS[recorder.level]
        topic = "to_rbc" if number >= _FIRST_TO_TRACK else "from_rbc"
        # The RBC is built in: 2.2.x has no NID_C of its own, so a stamp would hit a packet's.
        sent, rbc = (
            bits or _message(number, version),
            {"NID_C": self._line.nid_c, "NID_RBC": NID_RBC},
        )
        recorder.write(
            template(recorder.edition, topic, sent, version, **rbc),
            **(codes | {"NID_LRBG": position[0]}),
            NID_ENGINE=recorder.train.nid_engine,
            T_TRAIN=recorder.tick * 5 % ((1 << 32) - 1),  # in 10 ms; all ones is unknown
        )
