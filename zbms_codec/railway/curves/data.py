"""What the braking curves are calculated from: train, national values, track and target.

Speeds are in km/h, places in metres in the running direction, times in seconds, decelerations in
m/s² and gradients in per mille, positive uphill.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from zbms_codec.railway.curves.steps import Steps

BrakePosition = Literal["passenger_p", "freight_p", "freight_g"]


@dataclass(frozen=True, kw_only=True)
class Train:
    """Train data, for the special brakes that are in use now (3.13.2.2).

    A lambda train has `brake_percentage`, `brake_position` and `max_speed_kmh`. Any time that it
    gives replaces that of the conversion model. A gamma train has `a_emergency`, `a_service`,
    `kdry` (for the confidence level M_NVEBCL), `kwet`, `t_emergency_s` and `t_service_s`. Without
    reaction times, its build-up times are never reduced.
    """

    length_m: float
    t_traction_cut_off_s: float
    service_brake_interface: bool
    traction_cut_off_interface: bool
    service_brake_feedback: bool = False
    special_brake_independent_of_adhesion: bool = False
    rotating_mass_pct: float | None = None  # None: unknown
    brake_position: BrakePosition | None = None
    max_speed_kmh: float | None = None
    brake_percentage: float | None = None
    a_emergency: Steps | None = None
    a_service: Steps | None = None
    kdry: Steps | None = None
    kwet: Steps | None = None
    t_emergency_s: float | None = None
    t_service_s: float | None = None
    t_service_to_speed_s: float | None = None  # towards a target speed above 0, if it differs
    t_emergency_react_s: float | None = None
    t_service_react_s: float | None = None
    a_normal_service: Steps | None = None  # this and Kn are for the guidance curve only
    kn_plus: Steps = ((0, 0),)
    kn_minus: Steps = ((0, 0),)


class PassengerKv(NamedTuple):
    """Kv_int for passenger trains: set `a` up to A_NVP12, set `b` from A_NVP23 (3.13.6.2.1.8)."""

    a: Steps
    b: Steps
    A_NVP12: float = 0.0
    A_NVP23: float = 0.0


@dataclass(frozen=True, kw_only=True)
class NationalValues:
    """The national values that the curves depend on (3.13.2.3.7), as numbers and not as codes."""

    Q_NVSBTSMPERM: bool
    Q_NVINHSMICPERM: bool
    Q_NVGUIPERM: bool
    Q_NVSBFBPERM: bool
    M_NVAVADH: float
    A_NVMAXREDADH: Sequence[float | None]  # three values; None: no cap (codes 61 to 63)
    kv_int_freight: Steps
    kv_int_passenger: PassengerKv
    kr_int: Steps  # by train length in metres
    kt_int: float


# A.3.2
DEFAULT_NATIONAL_VALUES = NationalValues(
    Q_NVSBTSMPERM=True,
    Q_NVINHSMICPERM=False,
    Q_NVGUIPERM=False,
    Q_NVSBFBPERM=False,
    M_NVAVADH=0.0,
    A_NVMAXREDADH=(1.0, 0.7, 0.7),
    kv_int_freight=((0, 0.7),),
    kv_int_passenger=PassengerKv(((0, 0.7),), ((0, 0.7),)),
    kr_int=((0, 0.9),),
    kt_int=1.1,
)


@dataclass(frozen=True, kw_only=True)
class Track:
    """The track as it was sent, not yet adjusted for the train's length.

    Attributes:
        gradients: Start and gradient, in rising order. The last one has no end. Before the first
            start, and where the gradient is None, there is no profile.
        default_gradient: Used towards a TSR where there is no profile (3.13.4.1.3).
        slippery: Start and end of each area. For the driver's choice give (-inf, inf).
        brake_changes: Start of an area that forbids a special brake, and the train without that
            brake, in rising order. Its decelerations hold up to the foot of the curve (3.13.5.1).
    """

    gradients: Sequence[tuple[float, float | None]] = ()
    default_gradient: float = 0.0
    slippery: Sequence[tuple[float, float]] = ()
    brake_changes: Sequence[tuple[float, Train]] = ()


class Target(NamedTuple):
    """A supervised target (3.13.8.2).

    Attributes:
        kind: `eoa`; `svl`, also for the end of the SR distance; `speed` for an LOA or the start
            of a restriction; `tsr` for the start of a temporary one.
        location_m: Its place.
        speed_kmh: The target speed; 0 for `eoa` and `svl`.
        release_kmh: The release speed of an `eoa` or `svl`; 0 if there is none.
    """

    kind: Literal["eoa", "svl", "speed", "tsr"]
    location_m: float
    speed_kmh: float = 0.0
    release_kmh: float = 0.0

    @property
    def is_stop(self) -> bool:
        return self.kind in ("eoa", "svl")
