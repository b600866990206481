"""Planning formulas. Z is RhB 21187 v5.0; D is Hornemann and Fröhlich, Signal+Draht 2015.

Units are in the names. Limits come from `profile`, so that a figure calculated here is the one
that `check` applies. A value outside a formula's domain raises InputError.
"""

import math
from collections.abc import Sequence
from itertools import accumulate

from zbms_codec.errors import InputError
from zbms_codec.railway.curves.zbms_stop import ZbmsModel
from zbms_codec.railway.profiles import ProfileSource, load_profile
from zbms_codec.translation import _

__all__ = [
    "backlogs",
    "brake_deceleration",
    "confidence_interval",
    "db_group_distance",
    "distant_signal_distance",
    "expectation_window",
    "group_distance",
    "longest_approach",
    "processing_distance",
    "rack_entry_distance",
    "sleeper_count",
    "speed_step_shift",
    "stopping_shortfall",
    "target_shift",
    "warning_magnet_distance",
]

_KMH = 3.6
_POINTS_OVERSPEED = 1.25  # Z 6.12.6
_LARGEST = 10**9
_SMALLEST = 10**-6


def group_distance(*, speed_kmh: float, profile: ProfileSource = "zbms") -> float:
    """Z04 (4.2.1): the least distance between two groups, 2.6 + 0.03 v."""
    _not_negative(speed_kmh=speed_kmh)
    limits = load_profile(profile).limits("Z04")
    return float(limits["base_m"] + limits["m_per_kmh"] * speed_kmh)


def warning_magnet_distance(*, speed_kmh: float, profile: ProfileSource = "zbms") -> float:
    """Z07 (6.2.3): from the last warning magnet to the first group, time to acknowledge x v."""
    _not_negative(speed_kmh=speed_kmh)
    return float(load_profile(profile).limits("Z07")["acknowledgement_s"] * speed_kmh / _KMH)


def confidence_interval(
    *, distance_m: float, accuracy_m: float | None = None, profile: ProfileSource = "zbms"
) -> float:
    """Z12 (6.11): c = accuracy + 0.02 d. The accuracy is normally 5; 0 counts as 1."""
    window = load_profile(profile).zbms_window
    _not_negative(distance_m=distance_m, accuracy_m=accuracy_m or 0)
    if (accuracy_m or 0) > window.max_accuracy_m:
        raise InputError(f"must be {window.max_accuracy_m} at most", "accuracy_m")
    return window.confidence_interval(distance_m, accuracy_m)


def expectation_window(
    *, distance_m: float, accuracy_m: float | None = None, profile: ProfileSource = "zbms"
) -> tuple[float, float]:
    """Z13 (6.11): a linked group is expected from d - c to d + c. Not the ETCS window."""
    c = confidence_interval(distance_m=distance_m, accuracy_m=accuracy_m, profile=profile)
    return distance_m - c, distance_m + c


def stopping_shortfall(
    *, distance_m: float, accuracy_m: float | None = None, profile: ProfileSource = "zbms"
) -> float:
    """Z27 (6.12.2, 6.12.4): the real stop lies up to 2 c before the target."""
    return 2 * confidence_interval(distance_m=distance_m, accuracy_m=accuracy_m, profile=profile)


def target_shift(
    *, distance_m: float, accuracy_m: float | None = None, profile: ProfileSource = "zbms"
) -> float:
    """Z28 (6.12.2): target beyond the signal, 15 + 0.04 d; with accuracy 0, 7 + 0.04 d."""
    short = stopping_shortfall(distance_m=distance_m, accuracy_m=accuracy_m, profile=profile)
    return float(short + load_profile(profile).limits("Z28")["creep_m"])


def longest_approach(*, accuracy_m: float | None = None, profile: ProfileSource = "zbms") -> float:
    """Z28 (6.12.2): the largest d whose shift stays within the limit; 0 if there is none."""
    rules = load_profile(profile)
    least = target_shift(distance_m=0, accuracy_m=accuracy_m, profile=rules)
    room, drift = rules.limits("Z28")["max_shift_m"] - least, rules.limits("Z12")["drift"]
    return 0.0 if room < 0 else float(room / (2 * drift)) if drift else math.inf


def speed_step_shift(
    *,
    speed_kmh: float,
    deceleration_ms2: float,
    distance_m: float | None = None,
    accuracy_m: float | None = None,
    profile: ProfileSource = "zbms",
) -> float:
    """Z31 (6.12.6): shift of a speed step at points: braking from 1.25 v to v; at most 2 c.

    The second bound applies if `distance_m`, from the last group, is given.
    """
    shift = (_POINTS_OVERSPEED**2 - 1) * _braking_distance(speed_kmh, deceleration_ms2)
    if distance_m is None:
        return shift
    return min(
        shift, stopping_shortfall(distance_m=distance_m, accuracy_m=accuracy_m, profile=profile)
    )


def distant_signal_distance(
    *,
    speed_kmh: float,
    overspeed_kmh: float,
    reaction_s: float,
    propagation_s: float,
    deceleration_ms2: float,
    gradient_permille: float,
    antenna_m: float,
) -> float:
    """Z32 (6.16.1): the least distance from distant to main signal. Uphill is positive."""
    _not_negative(speed_kmh=speed_kmh, overspeed_kmh=overspeed_kmh, antenna_m=antenna_m)
    _not_negative(reaction_s=reaction_s, propagation_s=propagation_s)
    _not_negative(gradient_permille=abs(gradient_permille))
    _positive(deceleration_ms2=deceleration_ms2)
    model = ZbmsModel(
        deceleration=deceleration_ms2,
        t_traction_cut_off_s=0,
        t_rolling_s=reaction_s + propagation_s,
        acceleration=0,
        length_m=0,
        gradients=(),
    )
    try:
        return sum(model.phases(speed_kmh + overspeed_kmh, gradient_permille)[1:]) + antenna_m
    except InputError:
        cause = _("the brakes cannot stop a train on this gradient")
        raise InputError(cause, "gradient_permille") from None


def brake_deceleration(
    *, speed_kmh: float, stopping_m: float, build_up_s: float, propagation_s: float = 0
) -> float:
    """Z33 (7.6.1): deceleration from a brake trial, v² / (2 (s - v t)), in m/s²."""
    _not_negative(stopping_m=stopping_m, build_up_s=build_up_s, propagation_s=propagation_s)
    _positive(speed_kmh=speed_kmh)
    speed = speed_kmh / _KMH
    unbraked = speed * (build_up_s + propagation_s)
    if stopping_m - unbraked < _SMALLEST:
        raise InputError(f"must exceed the {unbraked:.2f} m run before braking", "stopping_m")
    return speed**2 / (2 * (stopping_m - unbraked))


def rack_entry_distance(
    *,
    first_cog_m: float,
    distance_m: float,
    speed_kmh: float,
    deceleration_ms2: float,
    profile: ProfileSource = "zbms",
) -> float:
    """Z34 (6.29.1): the largest distance of the speed step from a rack entry."""
    _not_negative(first_cog_m=first_cog_m)
    c = confidence_interval(distance_m=distance_m, profile=profile)
    return first_cog_m + c - _braking_distance(speed_kmh, deceleration_ms2)


def sleeper_count(*, distance_m: float, pitch_m: float, least: bool = False) -> int:
    """D01 (Table 3): a spacing in whole sleeper pitches.

    A largest spacing is rounded down, and a least spacing is rounded up.
    """
    _not_negative(distance_m=distance_m)
    _positive(pitch_m=pitch_m)
    return (math.ceil if least else math.floor)(round(distance_m / pitch_m, 6))


def processing_distance(*, speed_kmh: float, profile: ProfileSource = "db") -> float:
    """D02 (4.2): p, the distance run while one telegram is processed.

    It is rounded up to the centimetre, as in the source's Table 4.
    """
    _not_negative(speed_kmh=speed_kmh)
    distance = speed_kmh / _KMH * load_profile(profile).limits("D02")["processing_s"]
    return float(math.ceil(round(distance * 100, 6)) / 100)


def backlogs(
    *, speed_kmh: float, gaps_m: Sequence[float], profile: ProfileSource = "db"
) -> list[float]:
    """D02 (4.2): the processing backlog in metres after each gap of a group, in running order."""
    for gap in gaps_m:
        _not_negative(gaps_m=gap)
    p = processing_distance(speed_kmh=speed_kmh, profile=profile)
    return list(accumulate(gaps_m, lambda late, gap: max(0.0, late + p - gap), initial=0.0))[1:]


def db_group_distance(
    *, speed_kmh: float, gaps_m: Sequence[float] = (), profile: ProfileSource = "db"
) -> float:
    """D02 (4.2): the least distance to the next group, backlog + p + 1.3 + 1.3.

    Work it out for both groups, each run towards the other, and take the larger.
    """
    rules = load_profile(profile)
    late = backlogs(speed_kmh=speed_kmh, gaps_m=gaps_m, profile=rules) or [0.0]
    p = processing_distance(speed_kmh=speed_kmh, profile=rules)
    return float(late[-1] + p + 2 * rules.limits("D02")["contact_m"])


def _braking_distance(speed_kmh: float, deceleration_ms2: float) -> float:
    _not_negative(speed_kmh=speed_kmh)
    _positive(deceleration_ms2=deceleration_ms2)
    return (speed_kmh / _KMH) ** 2 / (2 * deceleration_ms2)


def _not_negative(**values: float) -> None:
    for name, value in values.items():
        if not 0 <= value <= _LARGEST:
            raise InputError(f"must be from 0 to {_LARGEST:,}, not {value:g}", name)


def _positive(**values: float) -> None:
    for name, value in values.items():
        if not _SMALLEST <= value <= _LARGEST:
            raise InputError(f"must be above 0 and up to {_LARGEST:,}, not {value:g}", name)
