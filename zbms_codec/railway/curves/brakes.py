"""A train's brakes on level, dry track, with the correction factors applied (3.13.6)."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from zbms_codec.errors import InputError
from zbms_codec.railway.curves import conversion
from zbms_codec.railway.curves.data import NationalValues, PassengerKv, Train
from zbms_codec.railway.curves.steps import Floats, Steps, all_lower_ends, step_value, value_above

T = TypeVar("T")


class BrakeTimes(NamedTuple):
    """The reaction time and the equivalent build-up time of one brake, in seconds."""

    react: float
    build_up: float


class Brakes(NamedTuple):
    """Decelerations by speed, and times towards a stop and towards a speed above 0."""

    emergency: Steps  # A_brake_emergency
    safe: Steps  # A_brake_safe
    service: Steps  # A_brake_service
    emergency_to_stop: BrakeTimes  # T_be
    emergency_to_speed: BrakeTimes
    service_to_stop: BrakeTimes  # T_bs
    service_to_speed: BrakeTimes


def brakes_of(train: Train, national: NationalValues) -> Brakes:
    """The brakes of a gamma or lambda train.

    Raises:
        InputError: Train data are missing, or lie outside the range of the conversion model.
    """
    if train.brake_percentage is None:
        return _gamma(train, national)
    return _lambda(train, train.brake_percentage, national)


def adhesion_cap(train: Train, national: NationalValues) -> float:
    """A_MAXREDADH: the highest safe deceleration on slippery rail (3.13.6.2.1.6)."""
    if _needed(train.brake_position, "brake_position", "slippery rail") != "passenger_p":
        cap = national.A_NVMAXREDADH[2]
    else:
        cap = national.A_NVMAXREDADH[0 if train.special_brake_independent_of_adhesion else 1]
    return math.inf if cap is None else cap


def normal_service_model(
    models: Sequence[Steps], a_sb01: float, a_sb12: float, service: Steps
) -> Steps:
    """Which of the three normal service models applies (3.13.2.2.3.1.10)."""
    at_standstill = service[0][1]
    return models[0 if at_standstill <= a_sb01 else 1 if at_standstill <= a_sb12 else 2]


def _gamma(train: Train, national: NationalValues) -> Brakes:
    user = "a train without brake_percentage"
    emergency = _needed(train.a_emergency, "a_emergency", user)
    service = _needed(train.a_service, "a_service", user)
    kdry, kwet = _needed(train.kdry, "kdry", user), _needed(train.kwet, "kwet", user)
    t_be = _needed(train.t_emergency_s, "t_emergency_s", user)
    t_bs = _needed(train.t_service_s, "t_service_s", user)
    ends = all_lower_ends((emergency, kdry, kwet))
    wet = value_above(kwet, ends)
    factor = value_above(kdry, ends) * (wet + national.M_NVAVADH * (1 - wet))  # 3.13.6.2.1.4
    emergency_times = _times(train.t_emergency_react_s, t_be)
    return Brakes(
        emergency,
        _steps(ends, factor * value_above(emergency, ends)),
        service,
        emergency_times,
        emergency_times,
        _times(train.t_service_react_s, t_bs),
        _times(train.t_service_react_s, _given_or(train.t_service_to_speed_s, t_bs)),
    )


def _lambda(train: Train, percentage: float, national: NationalValues) -> Brakes:
    user = "a train with brake_percentage"
    position = _needed(train.brake_position, "brake_position", user)
    top_speed = _needed(train.max_speed_kmh, "max_speed_kmh", user)
    conversion.check_validity(percentage, position, train.length_m, top_speed)
    emergency = conversion.converted_deceleration(percentage)
    kv = national.kv_int_freight
    if position == "passenger_p":
        highest = max(value for end, value in emergency if end == 0 or end < top_speed)
        kv = _passenger_kv(national.kv_int_passenger, highest)
    ends = all_lower_ends((emergency, kv))
    factor = value_above(kv, ends) * step_value(national.kr_int, train.length_m)
    model = conversion.converted_times(position, train.length_m)
    t_be = national.kt_int * _given_or(train.t_emergency_s, model.emergency)  # 3.13.6.2.2.3
    t_be_react = national.kt_int * _given_or(train.t_emergency_react_s, model.emergency_react)
    t_bs = _given_or(train.t_service_s, model.service)
    t_bs_react = _given_or(train.t_service_react_s, model.service_react)
    return Brakes(
        emergency,
        _steps(ends, factor * value_above(emergency, ends)),
        conversion.converted_deceleration(min(percentage, conversion.MAX_SERVICE_PERCENTAGE)),
        _times(t_be_react, t_be),
        _times(t_be_react, t_be * model.kto),
        _times(t_bs_react, t_bs),
        _times(t_bs_react, _given_or(train.t_service_to_speed_s, t_bs * model.kto)),
    )


def _passenger_kv(kv: PassengerKv, a_ebmax: float) -> Steps:
    """3.13.6.2.1.8"""
    if a_ebmax <= kv.A_NVP12:
        return kv.a
    if a_ebmax >= kv.A_NVP23:
        return kv.b
    share = (a_ebmax - kv.A_NVP12) / (kv.A_NVP23 - kv.A_NVP12)
    ends = all_lower_ends((kv.a, kv.b))
    return _steps(ends, (1 - share) * value_above(kv.a, ends) + share * value_above(kv.b, ends))


def _times(react: float | None, build_up: float) -> BrakeTimes:
    return BrakeTimes(min(_given_or(react, build_up), build_up), build_up)


def _steps(ends: Floats, values: Floats) -> Steps:
    return tuple((end, value) for end, value in np.column_stack((ends, values)).tolist())


def _given_or(given: float | None, otherwise: float) -> float:
    return otherwise if given is None else given


def _needed(value: T | None, key: str, user: str) -> T:
    if value is None:
        raise InputError(f"is missing; {user} needs it", f"train.{key}")
    return value
