"""The conversion model: decelerations and times of a lambda train (3.13.3, A.3.7 to A.3.9)."""

import math
from typing import NamedTuple

from zbms_codec.errors import InputError
from zbms_codec.railway.curves.data import BrakePosition
from zbms_codec.railway.curves.steps import Steps

MAX_SERVICE_PERCENTAGE = 135  # A.3.7

# A.3.7: the speeds from and to in km/h, then a3, a2, a1 and a0.
_POLYNOMIALS = (
    (0, 100, -6.30e-7, 6.10e-5, 4.72e-3, 0.0663),
    (100, 120, 2.73e-7, -4.54e-6, 5.14e-3, 0.1300),
    (120, 150, 5.58e-8, -6.76e-6, 5.81e-3, 0.0479),
    (150, 180, 3.00e-8, -3.85e-6, 5.52e-3, 0.0480),
    (180, math.inf, 3.23e-9, 1.66e-6, 5.06e-3, 0.0559),
)


class ConvertedTimes(NamedTuple):
    """Times in seconds. Towards a target speed above 0, `kto` multiplies the build-up times."""

    emergency: float
    service: float
    emergency_react: float
    service_react: float
    kto: float


def check_validity(
    percentage: float, position: BrakePosition, length_m: float, max_speed_kmh: float
) -> None:
    """Raise InputError for a train outside the range of the model (3.13.3.2.1)."""
    longest = 900 if position == "passenger_p" else 1500
    for key, valid, limit in (
        ("brake_percentage", 30 <= percentage <= 250, "from 30 to 250 %"),
        ("max_speed_kmh", max_speed_kmh <= 200, "up to 200 km/h"),
        ("length_m", length_m <= longest, f"up to {longest} m for {position}"),
    ):
        if not valid:
            raise InputError(
                f"the conversion model holds {limit}; other trains need the data of a gamma train",
                f"train.{key}",
            )


def converted_deceleration(percentage: float) -> Steps:
    """The deceleration for a brake percentage. Its first step ends at V_lim (A.3.7)."""
    v_lim = 16.85 * percentage**0.428
    return (
        (0.0, 0.0075 * percentage + 0.076),
        *(
            (max(low, v_lim), ((a3 * percentage + a2) * percentage + a1) * percentage + a0)
            for low, high, a3, a2, a1, a0 in _POLYNOMIALS
            if high > v_lim
        ),
    )


def converted_times(position: BrakePosition, length_m: float) -> ConvertedTimes:
    """Build-up times towards a stop, and the reaction times of 4.0.0 (A.3.8, A.3.9)."""
    length = length_m / 100
    at_least_400 = max(length, 4)
    emergency = 2.3 + 0.17 * at_least_400**2
    if position == "passenger_p":
        return ConvertedTimes(emergency, 3 + 1.5 * length + 0.1 * length**2, 1.42, 1.06, 1.20)
    if length_m > 900:
        emergency = -0.4 + 1.6 * length + 0.03 * length**2
        service = 10.5 + 0.32 * length + 0.18 * length**2
    elif position == "freight_g":
        emergency, service = 12 + 0.05 * length**2, 3 + 2.77 * at_least_400
    else:
        service = 3 + 2.77 * length
    if position == "freight_g":
        return ConvertedTimes(emergency, service, 9.30, 5.70, 1.16)
    return ConvertedTimes(emergency, service, 2.99, 2.07, 1.20)
