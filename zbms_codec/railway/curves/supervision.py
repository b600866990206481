"""One train on one track under one set of rules: the source of every target's limits."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from zbms_codec.railway.curves.brakes import brakes_of
from zbms_codec.railway.curves.data import NationalValues, Target, Track, Train
from zbms_codec.railway.curves.deceleration import Decelerations
from zbms_codec.railway.curves.editions import Rules, rules_of
from zbms_codec.railway.curves.limits import SPEED_GRID_KMH, TargetLimits
from zbms_codec.railway.curves.margins import ceiling_margin_kmh, speed_inaccuracy_kmh
from zbms_codec.railway.curves.steps import KMH, Floats, floats

TRIP_DELAY_S = 1.0  # SUBSET-041 5.2.1.1


class Supervision:
    """The speed and distance monitoring of SUBSET-026 3.13.

    Curves are built on first use and kept. Make a new object when an argument changes.

    Args:
        rules: `3.4.0`, `3.6.0` or `4.0.0`: the edition of the on-board.
        train: The train data.
        national: The national values.
        track: Gradients, slippery rail and changes of the brakes.

    Attributes:
        brakes: The decelerations and times on level track.
        has_service_brake: Whether the service brake may be commanded towards a target.
        has_feedback: Whether service brake feedback is fitted and allowed.
        guidance_unknown: Guidance is allowed, but the train has no `a_normal_service`. The true
            permitted and indication limits may then lie further from the target.

    Raises:
        InputError: The edition is unknown, or the train data are incomplete or out of range.
    """

    def __init__(
        self, rules: str | Rules, train: Train, national: NationalValues, track: Track
    ) -> None:
        self.rules, self.train, self.national, self.track = rules_of(rules), train, national, track
        self.brakes = brakes_of(train, national)
        self.has_service_brake = train.service_brake_interface and national.Q_NVSBTSMPERM
        self.has_feedback = train.service_brake_feedback and national.Q_NVSBFBPERM
        self.guidance_unknown = national.Q_NVGUIPERM and train.a_normal_service is None
        self._decelerations: dict[float, Decelerations] = {}
        self._limits: dict[Target, TargetLimits] = {}

    def limits(self, target: Target) -> TargetLimits:
        """The curves and supervision limits of a target."""
        if target not in self._limits:
            decelerations = self.decelerations(tsr=target.kind == "tsr")
            self._limits[target] = TargetLimits(self, decelerations, target)
        return self._limits[target]

    def decelerations(self, *, tsr: bool = False) -> Decelerations:
        """A_safe, A_expected and A_normal_service; with `tsr`, using the default gradient."""
        fill = self.track.default_gradient if tsr else 0.0
        if fill not in self._decelerations:
            self._decelerations[fill] = Decelerations(
                self.train, self.brakes, self.national, self.track, fill
            )
        return self._decelerations[fill]

    def under_reading_kmh(self, speed_kmh: ArrayLike, v_ura_kmh: ArrayLike | None = None) -> Floats:
        """V_delta0: `v_ura_kmh`, else the limit of SUBSET-041; 0 if inhibited (3.13.9.3.2.1)."""
        if self.national.Q_NVINHSMICPERM:
            return floats(0.0)
        return speed_inaccuracy_kmh(speed_kmh) if v_ura_kmh is None else floats(v_ura_kmh)

    def target_monitoring_start_m(self, target: Target, ceiling_kmh: ArrayLike) -> Floats:
        """Where target speed monitoring starts for a train that holds the ceiling speed.

        This is the indication limit; in 3.4.0, the pre-indication location before it.
        """
        indication = self.limits(target).places(ceiling_kmh).indication
        return indication - floats(ceiling_kmh) / KMH * self.rules.preindication_s

    def release_speed_kmh(
        self, targets: Iterable[Target], trip_m: float, *, level_1: bool, v_ura_kmh: float = 0.0
    ) -> float:
        """The release speed that the on-board calculates (3.13.9.4.8).

        The caller lowers it to any restriction in the area of its monitoring (3.13.9.4.9).

        Args:
            targets: The SvL, and each restriction that starts between `trip_m` and the SvL.
            trip_m: From `trip_location_m`.
            level_1: Whether level 1 applies at the EOA.
            v_ura_kmh: The on-board's own speed inaccuracy, used if above that of SUBSET-041.

        Returns:
            The speed in km/h, not rounded. NaN if a curve is not defined where it is needed.
        """
        inaccuracy = np.maximum(speed_inaccuracy_kmh(SPEED_GRID_KMH), v_ura_kmh)
        highest = SPEED_GRID_KMH + self.under_reading_kmh(SPEED_GRID_KMH, inaccuracy)
        speeds = []
        for target in targets:
            limits = self.limits(target)
            delay = limits.emergency_delay_s
            if level_1 and self.rules.trip_delay_in_release_speed:
                delay += TRIP_DELAY_S
            overrun = trip_m + highest / KMH * delay - limits.curve.place_m(highest)
            known = np.isfinite(overrun)
            found = np.nan
            if known.any():
                above = None if known.all() else np.nan
                found = float(np.interp(0, overrun[known], SPEED_GRID_KMH[known], None, above))
            speeds.append(np.maximum(found, target.speed_kmh))
        return float(np.min(speeds))

    def release_monitoring_start_m(self, target: Target, release_kmh: float) -> float:
        """Where release speed monitoring starts on account of one target (3.13.9.4.6, .7).

        Ask for the EOA, the SvL, and the other targets of a calculated release speed. The
        monitoring starts at whichever place the train reaches first.
        """
        return float(self.limits(target).places(release_kmh).sbi)

    def permitted_braking_speed_kmh(
        self, distance_m: float, gradient: float, *, service_brake: bool, antenna_m: float
    ) -> float:
        """The speed restriction that ensures a permitted braking distance (3.11.11.6 to .9).

        The result is a multiple of 5 km/h, and 0 if the brakes do not overcome the gradient.
        The packet's gradient replaces this object's track.
        """
        track = Track(gradients=((-np.inf, gradient),))
        on_slope = Supervision(self.rules, self.train, self.national, track)
        ebd = on_slope.limits(Target("svl", distance_m - antenna_m))
        sbd = on_slope.limits(Target("eoa", distance_m - antenna_m))
        speeds = SPEED_GRID_KMH[SPEED_GRID_KMH % 5 == 0]
        braked = speeds + ceiling_margin_kmh("service" if service_brake else "emergency", speeds)
        highest = braked + self.under_reading_kmh(braked)
        t_bs = self.brakes.service_to_stop.build_up if service_brake else 0.0
        run = (highest * (TRIP_DELAY_S + ebd.emergency_delay_s) + braked * t_bs) / KMH
        stops = run <= ebd.curve.place_m(highest)
        if service_brake:
            stops &= braked / KMH * (TRIP_DELAY_S + t_bs) <= sbd.curve.place_m(braked)
        return float(speeds[stops].max(initial=0))


def trip_location_m(
    eoa_m: float,
    *,
    reference_m: float,
    q_locacc_m: float,
    antenna_m: float,
    level_1: bool,
    confidence_m: float = 0.0,
) -> float:
    """Where the max safe front end may be when the train is tripped at the EOA (3.13.9.4.8.2).

    Args:
        eoa_m: The place of the EOA.
        reference_m: The place of the reference balise group.
        q_locacc_m: The accuracy of that group's location.
        antenna_m: From the front end to the antenna. It counts in level 1 only.
        level_1: Whether level 1 applies at the EOA.
        confidence_m: From the min safe to the max safe front end, at present.
    """
    predicted = 2 * q_locacc_m + 10 + 0.1 * (eoa_m - reference_m)
    return eoa_m + (antenna_m if level_1 else 0.0) + max(predicted, confidence_m)
