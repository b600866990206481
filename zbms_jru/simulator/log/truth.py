"""What was planted, noted while it happens. Times are ticks until the truth is written out."""

from collections import Counter
from datetime import datetime, timedelta
from typing import Any

from zbms_jru.simulator.log.header import TICKS_PER_S

Row = dict[str, Any]

_MISSION_STARTS = ("FS", "LS", "SR", "OS", "SM", "NL", "UN", "SN")  # SUBSET-026 5.4.6.1
_MISSION_ENDS = ("SB", "SH")  # 5.5.2.1.1, 5.5.2.3.1
_TIMES = ("start", "end", "time")


class Truth:
    """`top_kmh` is the highest speed recorded since the mission began."""

    def __init__(self) -> None:
        self.trips: list[Row] = []
        self.brakes: list[Row] = []
        self.linking: list[Row] = []
        self.top_kmh = 0
        self._mission: tuple[int, float] | None = None
        self._commands: dict[str, Row] = {}
        self._reasons: Counter[str] = Counter()

    def mode_entered(self, mode: str, tick: int, run_m: float) -> None:
        if mode in _MISSION_STARTS and not self._mission:
            self._mission, self.top_kmh = (tick, run_m), 0
        elif mode in _MISSION_ENDS:
            self._end_mission(tick, run_m)

    def log_stopped(self, tick: int, run_m: float) -> None:
        """The mission ends with the last record, and a brake that is on is never released."""
        self._end_mission(tick, run_m)
        self._commands.clear()
        self._reasons.clear()

    def braking(self) -> str | None:
        """The strongest brake that is commanded."""
        return "emergency" if "emergency" in self._commands else next(iter(self._commands), None)

    def brake_demanded(self, brake: str, cause: str, trip: bool, tick: int, speed_kmh: int) -> bool:
        """Whether this starts a command. Reasons can overlap (3.14.1.10); the first one counts."""
        self._reasons[brake] += 1
        if brake in self._commands:
            self._commands[brake]["train_trip"] |= trip
            return False
        self._commands[brake] = {
            "brake": brake,
            "cause": cause,
            "train_trip": trip,
            "start": tick,
            "speed_kmh": speed_kmh,
            "end": None,
        }
        self.brakes.append(self._commands[brake])
        return True

    def brake_withdrawn(self, brake: str, tick: int) -> bool:
        """Whether this ends the command."""
        self._reasons[brake] -= 1
        if not self._reasons[brake]:
            self._commands.pop(brake)["end"] = tick
        return not self._reasons[brake]

    def tables(self, start: datetime) -> dict[str, list[Row]]:
        def written(name: str, value: Any) -> Any:
            if name not in _TIMES or value is None:
                return value
            time = start + timedelta(milliseconds=value * 1000 // TICKS_PER_S)
            return time.isoformat(timespec="milliseconds").replace("+00:00", "Z")

        tables = {"trips": self.trips, "brakes": self.brakes, "linking": self.linking}
        return {
            table: [{name: written(name, value) for name, value in row.items()} for row in rows]
            for table, rows in tables.items()
        }

    def _end_mission(self, tick: int, run_m: float) -> None:
        if self._mission:
            start, from_m = self._mission
            distance, speed = round(run_m - from_m), self.top_kmh
            self.trips.append(
                {"start": start, "end": tick, "distance_m": distance, "max_speed_kmh": speed}
            )
        self._mission = None
