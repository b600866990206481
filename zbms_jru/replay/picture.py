"""What the on-board knows at one moment: the track picture.

Places are metres on one axis for the whole stretch of log, rising in the direction that the train
faces. Stored places stay as they are when the reference group changes. Instead, `offset_m` moves
the train on that axis (3.6.4.2.5). A `source` is the row of the log that gave the item.
"""

from dataclasses import dataclass, field
from math import inf
from typing import Any, NamedTuple

from zbms_jru.replay.authority import Authority
from zbms_jru.replay.national_values import National
from zbms_jru.replay.train_data import BrakeInterface, TrainData

# The modes that supervise an authority, and those that supervise any speed (4.5.2).
AUTHORITY_MODES = frozenset({"FS", "AD", "LS", "OS", "SM"})
SPEED_MODES = AUTHORITY_MODES | {"SR", "SH", "UN", "RV"}


class Area(NamedTuple):
    """A part of the track with one value: a speed in km/h, or a gradient in per mille.

    Attributes:
        length_delay: It lasts until the rear of the train has left it (Q_FRONT = 0).
        detail: What else the packet says, such as the speeds by train category.
        widening_m: None if the confidence interval of the header holds for it. Otherwise by how
            much its own is wider on each side (3.6.4.2.5; 3.6.4.7 of 3.4.0).
    """

    start_m: float
    end_m: float
    value: float
    source: int
    length_delay: bool = False
    detail: Any = None
    widening_m: float | None = None


Areas = tuple[Area, ...]


class Reference(NamedTuple):
    """A balise group from which distances count."""

    group: int
    place_m: float
    orientation: int | None
    accuracy_m: float


class Entered(NamedTuple):
    """A value that replaces a national one."""

    value: float
    source: int


@dataclass
class Picture:
    """Every attribute is replaced, never changed in place, so that a shallow copy is a snapshot.

    Attributes:
        offset_m: The estimated front end is at `Log.along_m` plus this.
        front_m, min_front_m: Where the train was when this picture began.
        incomplete: Why the on-board may hold restrictions that the log does not show, or None.
        mode_speed_unseen: The mode began where the log does not show which speed it was given.
    """

    mode: str = ""
    level: str = ""
    offset_m: float = 0.0
    front_m: float = 0.0
    min_front_m: float = 0.0
    reference: Reference | None = None
    antenna_m: float = 0.0
    incomplete: str | None = None

    authority: Authority | None = None
    signal_speeds: Areas = ()  # V_MAIN
    static_speeds: Areas = ()
    axle_loads: Areas = ()
    braking_distances: Areas = ()
    temporary_speeds: Areas = ()
    crossings: Areas = ()
    unsuitable: Areas = ()
    mode_areas: Areas = ()
    gradients: Areas = ()
    default_gradient: float = 0.0
    slippery: Areas = ()
    brake_inhibitions: Areas = ()

    national: National | None = None
    train: TrainData | None = None
    interface: BrakeInterface | None = None
    special_brakes: dict[str, bool] = field(default_factory=dict)
    driver_chose_slippery: bool = False
    mode_speed: Entered | None = None
    mode_speed_unseen: bool = False
    reversing_speed: Entered | None = None
    sr_end: Entered | None = None  # a place; inf if the distance is unlimited
    sr_start_m: float = -inf  # from where the SR distance counts; -inf if the log does not show it
    override: int | None = None  # the record in which the driver chose it

    @property
    def supplied_note(self) -> str:
        """The end of a sentence that rests on values which the user gave; else empty."""
        given = ["national values"] if self.national and self.national.origin == "supplied" else []
        given += ["train data"] if self.train and self.train.supplied else []
        return f", by the supplied {' and '.join(given)}" if given else ""

    def snapshot(self) -> "Picture":
        copied = object.__new__(Picture)
        copied.__dict__.update(self.__dict__)
        return copied


# What is cut when the authority is shortened, and what outlives that (A.3.4).
TRACK_DESCRIPTION = (
    "static_speeds",
    "axle_loads",
    "braking_distances",
    "unsuitable",
    "mode_areas",
    "gradients",
    "brake_inhibitions",
)
LOCATED = (*TRACK_DESCRIPTION, "signal_speeds", "temporary_speeds", "crossings", "slippery")
