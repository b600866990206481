"""Motion at constant acceleration, and the position that the on-board reports.

All distances are as the odometer reads them. An odometer that over-reads therefore finds the track
stretched, and nothing else needs to know of its error. Only +, -, *, / and the square root are
used, which give the same bits on every platform.
"""

from dataclasses import dataclass
from math import ceil, sqrt

from zbms_jru.simulator.scenario_model import Key

KMH = 1 / 3.6
CLOSE = 1e-6  # metres or seconds that count as none

POSITION = ("NID_LRBG", "D_LRBG", "Q_DIRLRBG", "Q_DLRBG", "L_DOUBTOVER", "L_DOUBTUNDER")
NO_LRBG = (1 << 24) - 1
NO_DISTANCE = (1 << 15) - 1
NO_DIRECTION = 2

Position = tuple[int, int, int, int, int, int]  # the codes of POSITION
NO_POSITION: Position = (NO_LRBG, NO_DISTANCE, NO_DIRECTION, NO_DIRECTION, NO_DISTANCE, NO_DISTANCE)


@dataclass(frozen=True, slots=True)
class Lrbg:
    """`place` is where the front end was as the antenna passed the location reference.

    `orientation` is the train's: 1 nominal, 0 reverse, None unknown.
    """

    key: Key
    place: float
    orientation: int | None
    accuracy_m: int


@dataclass(slots=True)
class Motion:
    """`place` is the front end's, and rises in the direction of the run. `way` is -1 backwards."""

    antenna_m: float
    doubt: float
    time: float = 0.0
    place: float = 0.0
    speed: float = 0.0
    way: int = 1
    run_m: float = 0.0
    lrbg: Lrbg | None = None

    def advance(self, aim: float, rate: float, seconds: float, metres: float) -> None:
        """Change speed towards `aim` until it is reached, or either limit is."""
        speed, end = self.speed, aim
        if aim != speed:
            rate = rate if aim > speed else -rate
            if (needed := (aim - speed) / rate) <= seconds:
                seconds = needed
            else:
                end = speed + rate * seconds
        else:
            rate = 0.0
        distance = (speed + end) / 2 * seconds
        if distance > metres:
            distance = max(metres, 0.0)
            end = sqrt(max(0.0, speed * speed + 2 * rate * distance)) if rate else speed
            seconds = 2 * distance / (speed + end) if distance else 0.0
        self.time += seconds
        self.place += distance * self.way
        self.run_m += distance
        self.speed = end

    def position(self) -> Position:
        """The front end against the LRBG, with the confidence interval (SUBSET-026 3.6.4.1.5)."""
        if (lrbg := self.lrbg) is None:
            return NO_POSITION
        since = self.place - lrbg.place
        ahead = since + self.antenna_m
        doubt = min(ceil(lrbg.accuracy_m + self.doubt * abs(since)), NO_DISTANCE)
        facing = side = NO_DIRECTION
        if lrbg.orientation is not None:
            facing = lrbg.orientation
            side = facing if ahead >= 0 else 1 - facing
        identity = lrbg.key[0] << 14 | lrbg.key[1]
        return identity, min(round(abs(ahead)), NO_DISTANCE), facing, side, doubt, doubt
