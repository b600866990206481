"""The speeds shown to the driver, recorded whenever they change.

The curve towards a target is a plain parabola. It is not that of SUBSET-026 3.13.
"""

from dataclasses import dataclass
from math import inf, sqrt

from zbms_jru.simulator.log.header import code_of
from zbms_jru.simulator.log.recorder import Recorder
from zbms_jru.simulator.motion import CLOSE, KMH
from zbms_jru.simulator.scenario_model import Line

# Shares of the service brake: the driver keeps below the curve, and the brake can regain it.
DRIVER_SHARE, CURVE_SHARE = 0.6, 0.75
_INDICATION_S = 6
_MODE_KMH = {"SH": 30, "OS": 30, "UN": 100, "RV": 30, "SM": 30, "PT": 10}  # A.3.2; the last 3 ours
_NOT_MONITORED = ("SB", "TR", "PT", "SF", "SN")
_NORMAL, _INDICATION, _OVERSPEED, _WARNING, _INTERVENTION = range(5)  # M_SDMSUPSTAT
_NO_SPEED, _NO_DISTANCE = 1023, 32767
# Written out here, so that the simulator checks the analyses and does not follow them.
# The least and the largest margin, and the speed from which that holds, in km/h (A.3.1).
_MARGINS = {"warning": (4, 5, 140), "service": (5.5, 10, 210), "emergency": (7.5, 15, 210)}


def margin(kind: str, limit_kmh: float) -> float:
    """How far above a limit the on-board warns or brakes (3.13.9.2.3 to 3.13.9.2.6)."""
    least, most, up_to = _MARGINS[kind]
    return least + (most - least) * (min(max(limit_kmh, 110), up_to) - 110) / (up_to - 110)


@dataclass(frozen=True, slots=True)
class Limit:
    """A speed that holds from one place of the front end to another."""

    start: float
    end: float
    speed_kmh: int


class Monitor:
    """`limits` are restrictions. A script sets `stop_at`, `release_kmh` and `intervening`."""

    def __init__(self, recorder: Recorder, line: Line) -> None:
        self._recorder, self._motion, self._line = recorder, recorder.motion, line
        self._mode_kmh = _MODE_KMH | {"SR": line.sr_speed_kmh}
        self.limits: list[Limit] = []
        self.stop_at: float | None = None
        self.release_kmh: int | None = None
        self.intervening = False
        self.ceiling_kmh, self.permitted_kmh = line.speed_kmh, float(line.speed_kmh)
        self.target: Limit | None = None
        self._shown: tuple[int, ...] = ()
        self._written: dict[str, dict[str, int]] = {}

    def update(self) -> None:
        line_kmh, place = self._line.speed_kmh, self._motion.place
        self.ceiling_kmh = min(line_kmh, self._mode_kmh.get(self._recorder.mode, line_kmh))
        if self.limits:
            self.limits = [limit for limit in self.limits if limit.end > place + CLOSE]
            inside = (limit.speed_kmh for limit in self.limits if limit.start <= place + CLOSE)
            self.ceiling_kmh = min((self.ceiling_kmh, *inside))
        self.target, self.permitted_kmh = None, self.ceiling_kmh
        if self.stop_at is not None:
            self._approach(Limit(self.stop_at, inf, 0))
        for limit in self.limits:
            if limit.speed_kmh < self.ceiling_kmh and limit.start - place < self.reach(
                limit.speed_kmh
            ):
                self._approach(limit)
        if self._recorder.mode not in _NOT_MONITORED:
            self._show()

    def reach(self, target_kmh: int) -> float:
        """How far before a target it is shown."""
        high, low = self.ceiling_kmh * KMH, target_kmh * KMH
        rate = DRIVER_SHARE * self._recorder.train.service_ms2
        return (high * high - low * low) / (2 * rate) + _INDICATION_S * high

    def _approach(self, target: Limit) -> None:
        low, left = target.speed_kmh * KMH, max(target.start - self._motion.place, 0)
        curve = sqrt(low * low + 2 * CURVE_SHARE * self._recorder.train.service_ms2 * left) / KMH
        if self.target is None or curve < self.permitted_kmh:
            self.target, self.permitted_kmh = target, min(curve, self.ceiling_kmh)

    def _show(self) -> None:
        target, permitted, release = self.target, self.permitted_kmh, self.release_kmh
        excess = self._motion.speed / KMH - (release or permitted)
        if self.intervening:
            status = _INTERVENTION
        elif excess > CLOSE:
            status = _WARNING if excess > margin("warning", permitted) else _OVERSPEED
        else:
            status = _INDICATION if target else _NORMAL
        shown = (
            status,
            round(permitted),
            release or int(permitted + margin("service", permitted) + 0.5),
            target.speed_kmh if target else _NO_SPEED,
            min(round(max(target.start - self._motion.place, 0)), 32766)
            if target
            else _NO_DISTANCE,
            release or _NO_SPEED,
        )
        if shown == self._shown:
            return
        self._shown = shown
        if "speed_monitoring" not in self._recorder.topics:
            return self._show_baseline_2(shown[4])
        kind = "RSM" if release else "TSM" if target else "CSM"
        names = ("M_SDMSUPSTAT", "V_PERM", "V_SBI", "V_TARGET", "D_TARGET", "V_RELEASE")
        code = code_of(self._recorder.edition, "M_SDMTYPE", kind) or 0
        self._recorder.log(
            "speed_monitoring", M_SDMTYPE=code, **dict(zip(names, shown, strict=True))
        )

    def _show_baseline_2(self, distance: int) -> None:
        """One record for each figure, in steps of 5 km/h; in 2.0.0, one for them all."""
        permitted, target = round(self.permitted_kmh / 5), self.target
        records = {
            "mrsp": {"V_MRSP": self.ceiling_kmh // 5},
            "permitted_speed": {"V_PERMITTED": permitted},
            "indications": {
                "M_INDICATION_1": 1,
                "M_INDICATION_2": 1,
                "V_PERMITTED": permitted,
                "V_TARGET": target.speed_kmh // 5 if target else 127,  # no longer shown
                "V_RELEASE": 127,
            },
        }
        if target:
            records["target_speed"] = {"V_LOA": target.speed_kmh // 5}
            records["target_distance"] = {"Q_SCALE": 1, "D_LOA": distance}
        else:
            self._written.pop("target_speed", None)
        for topic, codes in records.items():
            if self._written.get(topic) != codes:
                self._written[topic] = codes
                self._recorder.log(topic, **codes)
