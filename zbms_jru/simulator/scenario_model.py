"""A scenario as objects. Positions are metres along the line; direction +1 is rising positions."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from bitarray import frozenbitarray

from zbms_codec.errors import InputError
from zbms_jru.editions import Edition

Key = tuple[int, int]  # NID_C, NID_BG

MAX_SPACING_M = 12  # between the balises of a group (SUBSET-040 4.1.1.2)


@dataclass(frozen=True)
class Balise:
    """`telegrams` are by aspect. They are empty where the simulator writes the telegram."""

    position_m: float
    telegrams: Mapping[str, frozenbitarray] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Group:
    """`balises` are in order of N_PIG. The rest says what the simulator's own telegrams hold."""

    key: Key
    balises: tuple[Balise, ...]
    track: str = ""
    line: str = ""
    linked: bool = True
    reaction: str = "service_brake"
    accuracy_m: int = 5
    repositioning: bool = False
    packets: tuple[Mapping[str, object], ...] = ()
    place: str = ""

    @property
    def position_m(self) -> float:
        """The location reference (3.4.2.2.1)."""
        return self.balises[0].position_m


@dataclass(frozen=True, eq=False)
class Line:
    """`from_site` says that the telegrams are a site's own, and so are passed on as they are."""

    level: int
    version: str
    speed_kmh: int
    sr_speed_kmh: int
    groups: tuple[Group, ...]
    from_site: bool

    @property
    def nid_c(self) -> int:
        return self.groups[0].key[0]


@dataclass(frozen=True)
class Train:
    nid_engine: int
    length_m: int
    antenna_m: float
    acceleration_ms2: float
    service_ms2: float
    emergency_ms2: float
    doubt_pct: float
    odometry_error_pct: float
    odometry_drift_pct: float

    def error_pct(self, day: int) -> float:
        """By how much the odometer over-reads on that day, counted from 1."""
        return round(self.odometry_error_pct + self.odometry_drift_pct * (day - 1), 6)


@dataclass(frozen=True)
class Selection:
    """The vehicles and days that something applies to. None is all of them."""

    engines: frozenset[int] | None
    days: frozenset[int] | None

    def holds(self, engine: int, day: int) -> bool:
        return (self.engines is None or engine in self.engines) and (
            self.days is None or day in self.days
        )


@dataclass(frozen=True, eq=False)
class Fault:
    """A script to play at `at_m`, or a change to `group`. `name` is the cause or the kind."""

    name: str
    at_m: float
    group: Group | None
    reaction: str
    by_m: float | None
    chance: float
    selection: Selection
    place: str

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.place)


@dataclass(frozen=True, eq=False)
class Run:
    """`groups` are those of its tracks. `stops_m`, `groups` and `faults` are in running order."""

    number: int
    from_m: float
    to_m: float
    speed_kmh: int
    stops_m: tuple[float, ...]
    groups: tuple[Group, ...]
    aspects: Mapping[Key, str]
    faults: tuple[Fault, ...]
    repeat: int
    selection: Selection
    place: str

    @property
    def direction(self) -> int:
        return 1 if self.to_m > self.from_m else -1


@dataclass(frozen=True)
class Damage:
    kind: str
    count: int
    size: int
    place: str


@dataclass(frozen=True)
class Scenario:
    edition: Edition
    seed: int
    start: datetime
    days: int
    pause_s: float
    line: Line
    trains: tuple[Train, ...]
    runs: tuple[Run, ...]
    damage: tuple[Damage, ...]
    place: str
