"""The reduced brake build-up time of 4.0.0 (A.3.12).

The brake force rises as a ramp after the reaction time. A train that reaches the target speed
before the ramp ends needs a shorter equivalent time. No outside value confirms these formulas.
"""

import numpy as np

from zbms_codec.railway.curves.brakes import BrakeTimes
from zbms_codec.railway.curves.steps import Floats, floats

MAX_ACCELERATION_AFTER_CUT_OFF = 0.4  # A_est2, 3.13.9.3.2.9
# Below this, in m/s², the formula for an accelerating train only gives rounding errors.
_NO_ACCELERATION = 1e-6


def reduced_build_up_s(
    times: BrakeTimes,
    speed: Floats,
    target_speed: float,
    is_stop: bool,
    lowest: Floats,
    highest: Floats,
    a1: Floats | float = 0.0,
    traction_s: tuple[float, float] = (0.0, 0.0),
) -> Floats:
    """The build-up time for each speed. Speeds are in m/s.

    Args:
        times: The unreduced times.
        speed: The estimated speed, for the emergency brake with its inaccuracy.
        target_speed: The speed of the target.
        is_stop: Whether the target is an EOA or SvL.
        lowest: The lowest deceleration by the brake alone on the way to the target.
        highest: The highest deceleration with the gradient on that way.
        a1: The acceleration, at least 0. For the emergency brake only.
        traction_s: The shortest and the longest T_traction. For the emergency brake only.
    """
    react, full = times
    t_min, t_max = traction_s
    a2 = np.minimum(a1, MAX_ACCELERATION_AFTER_CUT_OFF)
    ramp = 2 * (full - react)
    after_reaction = speed + a1 * min(t_max, react) + a2 * max(react - t_max, 0)
    after_ramp = np.maximum(speed + a1 * t_max + a2 * (react + ramp - t_max) - lowest * ramp / 2, 0)
    ramp_completes = after_ramp > 0 if is_stop else after_ramp >= target_speed

    # Both branches are calculated for every speed; the one not taken may divide by 0.
    with np.errstate(all="ignore"):
        k = a2 * ramp / lowest
        excess = np.maximum(speed - target_speed, 0) + (a1 - a2) * t_max + a2 * react
        in_ramp = k + np.sqrt(k**2 + 2 * ramp / lowest * excess)
        t = react + in_ramp
        run = speed * t + (a1 - a2) * t_max * (t - t_max / 2) + a2 * t**2 / 2
        run = run - lowest * in_ramp**3 / (6 * ramp)
        steady = (run + target_speed**2 / (2 * highest)) / speed - speed / (2 * highest)
        x = -(speed + (a1 - a2) * t_min) / a2
        accelerating = x + np.sqrt(
            highest / (highest + a2) * (x**2 + ((a1 - a2) * t_min**2 + 2 * run) / a2)
            + target_speed**2 / (a2 * (highest + a2))
        )
        same_distance = np.where(a2 > _NO_ACCELERATION, accelerating, steady)
    # fmin keeps the full time where there is no ramp or no deceleration.
    reduced = np.maximum(np.fmin(np.maximum((react + t) / 2, same_distance), full), react)
    return floats(
        np.where(after_reaction <= target_speed, react, np.where(ramp_completes, full, reduced))
    )
