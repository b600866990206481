"""The supervision limits of one target (3.13.9.3), as places and as speeds."""

from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from zbms_codec.railway.curves.brakes import Brakes
from zbms_codec.railway.curves.build_up import MAX_ACCELERATION_AFTER_CUT_OFF, reduced_build_up_s
from zbms_codec.railway.curves.curve import Curve
from zbms_codec.railway.curves.data import NationalValues, Target, Train
from zbms_codec.railway.curves.deceleration import Decelerations
from zbms_codec.railway.curves.editions import Rules
from zbms_codec.railway.curves.margins import ceiling_margin_kmh
from zbms_codec.railway.curves.steps import KMH, Floats, floats

T_WARNING, T_DRIVER, T_BS2_LOCKED = 2.0, 4.0, 2.0  # A.3.1, A.3.10.4
T_INDICATION_MIN, T_INDICATION_SHARE = 5.0, 0.8  # 3.13.9.3.6.2
# Speeds at which a limit is calculated to find its speed for a place. Between them it is linear.
SPEED_GRID_KMH = np.linspace(0, 600, 2401)


class Limits(NamedTuple):
    """One array for each limit: places in metres, or speeds in km/h.

    An EOA has no EBI, so that its `ebi` is +inf. NaN stands for a value that the standard leaves
    open, because the brakes do not overcome a gradient.
    """

    ebi: Floats
    sbi: Floats
    warning: Floats
    permitted: Floats
    indication: Floats


class _Delays(NamedTuple):
    """What passes before the brakes act, in s and m/s. The names are those of 3.13.9.3."""

    v_delta0: Floats
    v_delta1: Floats
    v_delta2: Floats
    t_traction: Floats
    t_berem: Floats
    t_bs: Floats  # T_bs1 for an EOA, else T_bs2
    t_indication: Floats

    def before_braking(self, speed: Floats, at_least: float) -> tuple[Floats, Floats]:
        """V_bec and D_bec (3.13.9.3.2.10)."""
        in_traction = np.maximum(speed + self.v_delta0 + self.v_delta1 / 2, at_least)
        after = np.maximum(speed + self.v_delta0 + self.v_delta1, at_least)
        run = in_traction * self.t_traction + (after + self.v_delta2 / 2) * self.t_berem
        return after + self.v_delta2, run


class OnBoard(Protocol):
    """What the limits need of a `Supervision`."""

    rules: Rules
    train: Train
    national: NationalValues
    brakes: Brakes
    has_service_brake: bool
    has_feedback: bool

    def under_reading_kmh(
        self, speed_kmh: ArrayLike, v_ura_kmh: ArrayLike | None = None
    ) -> Floats: ...


class TargetLimits:
    """The curves and limits of one target. `Supervision.limits` makes it.

    Compare places with the estimated front end for an EOA, else with the max safe front end.
    Every method takes numbers or arrays that broadcast together. They share these arguments:

    - `acceleration`: in m/s². A negative value counts as 0.
    - `v_ura_kmh`: by how much the speed may be under-read. None stands for the limit of
      SUBSET-041. It counts as 0 under Q_NVINHSMICPERM.
    - `feedback`: with service brake feedback, the share of T_bs that is left (A.3.10): 1 with the
      brake released, 0 once the times are locked. Ignored without such feedback.
    """

    def __init__(self, supervision: OnBoard, decelerations: Decelerations, target: Target) -> None:
        self.target = target
        self._on_board, self._decelerations = supervision, decelerations
        brakes, moving = supervision.brakes, target.speed_kmh > 0
        self._emergency = brakes.emergency_to_speed if moving else brakes.emergency_to_stop
        self._service = brakes.service_to_speed if moving else brakes.service_to_stop

    @cached_property
    def curve(self) -> Curve:
        """The SBD of an EOA (3.13.8.4), or the EBD of any other target (3.13.8.3)."""
        kind, place, speed, _ = self.target
        if kind == "eoa":
            return Curve(self._decelerations.expected, place, 0.0, 0.0)
        at_target = 0.0 if kind == "svl" else float(self.floors_kmh.ebi)
        return Curve(self._decelerations.safe, place, at_target, speed)

    @cached_property
    def guidance(self) -> Curve | None:
        """The GUI curve (3.13.8.5). None if it is not allowed or the train has no model for it."""
        if not self._on_board.national.Q_NVGUIPERM or self._decelerations.normal is None:
            return None
        speed = self.target.speed_kmh
        return Curve(self._decelerations.normal, self.foot_m, speed, speed)

    @cached_property
    def floors_kmh(self) -> Limits:
        """The speeds up to which this target commands nothing, at any place (3.13.10.4)."""
        if self.target.is_stop:
            release = floats(self.target.release_kmh)
            ebi = floats(np.inf) if self.target.kind == "eoa" else release
            return Limits(ebi, release, release, release, release)
        return ceiling_limits_kmh(self.target.speed_kmh)

    @cached_property
    def foot_m(self) -> float:
        """Where the permitted speed reaches the target speed (3.13.9.3.5.9, 3.13.9.3.5.10)."""
        on_board, target = self._on_board, self.target
        if target.is_stop:
            return target.location_m
        highest_kmh = target.speed_kmh + on_board.under_reading_kmh(target.speed_kmh)
        reduced = on_board.rules.reduced_build_up
        t_be = self._emergency.react if reduced else self._emergency.build_up
        t_bs = self._if_available(self._service.react if reduced else self._service.build_up)
        delay = np.maximum(t_be, self._traction_s(t_bs))
        if on_board.has_feedback:
            t_bs = self._if_available(self._service.build_up)
        run = (highest_kmh * delay + target.speed_kmh * (T_DRIVER + t_bs)) / KMH
        foot = self.curve.place_m(highest_kmh) - run
        return float(np.minimum(foot, target.location_m) if reduced else foot)

    @property
    def emergency_delay_s(self) -> float:
        """From an emergency brake command to the full brake force, for the release speed."""
        cut_off = self._on_board.train.t_traction_cut_off_s
        if not self._on_board.rules.trip_delay_in_release_speed:  # T_traction + T_berem
            cut_off = float(self._traction_s(self._if_available(self._service.build_up)))
        return max(self._emergency.build_up, cut_off)

    def places(
        self,
        speed_kmh: ArrayLike,
        *,
        acceleration: ArrayLike = 0.0,
        v_ura_kmh: ArrayLike | None = None,
        feedback: ArrayLike = 1.0,
        front_m: ArrayLike | None = None,
    ) -> Limits:
        """Where each limit lies for a train at each speed. It acts above `floors_kmh` only.

        `front_m` is where the train is. It matters in 4.0.0 only, where a reduced build-up time
        depends on the track up to the target. None stands for the unreduced indication limit.
        """
        kmh = floats(speed_kmh)
        times = self._build_up_s(kmh, acceleration, v_ura_kmh, front_m)
        limits = self._places(kmh, self._delays(kmh, acceleration, v_ura_kmh, times, feedback))
        if not self._on_board.has_feedback:
            return limits
        released = self._places(kmh, self._delays(kmh, acceleration, v_ura_kmh, times))
        return limits._replace(indication=released.indication)  # 3.13.9.3.6.5

    def speeds(
        self,
        front_m: ArrayLike,
        speed_kmh: ArrayLike,
        *,
        acceleration: ArrayLike = 0.0,
        v_ura_kmh: ArrayLike | None = None,
        feedback: ArrayLike = 1.0,
    ) -> Limits:
        """The speeds as the on-board works them out for a train at this place and speed.

        `permitted` and `sbi` are what it displays for this target (3.13.9.3.3, 3.13.9.3.5). The
        other three follow the same formula. Each equals `speed_kmh` when the train is on that
        limit. As in the display, `permitted` is not raised to the release speed.
        """
        front, kmh = floats(front_m), floats(speed_kmh)
        speed, floors = kmh / KMH, self.floors_kmh
        times = self._build_up_s(kmh, acceleration, v_ura_kmh, front)
        delays = self._delays(kmh, acceleration, v_ura_kmh, times, feedback)
        released = delays
        if self._on_board.has_feedback:
            released = self._delays(kmh, acceleration, v_ura_kmh, times)

        def ahead(of: _Delays, seconds: Floats | float, floor: Floats | float) -> Floats:
            highest, run = of.before_braking(speed, 0.0)
            on_curve = self.curve.speed_kmh(front + speed * seconds + run)
            return floats(np.maximum(on_curve - (highest - speed) * KMH, floor))

        target_kmh = self.target.speed_kmh
        permitted = ahead(delays, delays.t_bs + T_DRIVER, target_kmh)
        indication = ahead(released, released.t_bs + T_DRIVER + delays.t_indication, target_kmh)
        if self.guidance:
            permitted = np.minimum(permitted, self.guidance.speed_kmh(front))
            guided = self.guidance.speed_kmh(front + speed * delays.t_indication)
            indication = np.minimum(indication, guided)
        return Limits(
            ahead(delays, 0.0, floors.ebi),
            ahead(delays, delays.t_bs, floors.sbi),
            ahead(delays, delays.t_bs + T_WARNING, floors.warning),
            permitted,
            indication,
        )

    def highest_speeds(
        self, front_m: ArrayLike, *, acceleration: float = 0.0, v_ura_kmh: float | None = None
    ) -> Limits:
        """The speed above which a train at each place has passed each limit, for drawing.

        This is the inverse of `places`, raised to `floors_kmh`, and at most 600 km/h.
        """
        grid = self.places(SPEED_GRID_KMH, acceleration=acceleration, v_ura_kmh=v_ura_kmh)
        speeds = []
        for places, floor in zip(grid, self.floors_kmh, strict=True):
            first = min(int(np.searchsorted(SPEED_GRID_KMH, floor)), len(places) - 1)
            rising = -np.minimum.accumulate(places[first:])
            known = np.isfinite(rising)
            found = np.full(np.shape(front_m), floor if np.isinf(floor) else np.nan)
            if known.any():
                rear = None if known.all() else np.nan
                at = SPEED_GRID_KMH[first:][known]
                found = np.interp(-floats(front_m), rising[known], at, float(floor), rear)
            speeds.append(floats(found))
        return Limits(*speeds)

    def _places(self, kmh: Floats, delays: _Delays) -> Limits:
        speed, target = kmh / KMH, self.target
        highest, run = delays.before_braking(speed, target.speed_kmh / KMH)
        braking = self.curve.place_m(highest * KMH) - run
        sbi = braking - speed * delays.t_bs
        permitted = sbi - speed * T_DRIVER
        if self.guidance:
            permitted = np.minimum(permitted, self.guidance.place_m(kmh))
        elif self._on_board.rules.reduced_build_up:
            permitted = np.minimum(permitted, target.location_m)
        ebi = np.full(np.shape(sbi), np.inf) if target.kind == "eoa" else braking
        indication = permitted - speed * delays.t_indication
        return Limits(ebi, sbi, sbi - speed * T_WARNING, permitted, indication)

    def _delays(
        self,
        kmh: Floats,
        acceleration: ArrayLike,
        v_ura_kmh: ArrayLike | None,
        build_up_s: tuple[Floats, Floats],
        feedback: ArrayLike = 1.0,
    ) -> _Delays:
        on_board, is_eoa = self._on_board, self.target.kind == "eoa"
        t_be, t_bs = build_up_s
        by_service = floats(0.0) if on_board.has_feedback else T_INDICATION_SHARE * t_bs
        t_indication = np.maximum(by_service, T_INDICATION_MIN)
        if on_board.rules.driver_time_in_indication:
            t_indication = t_indication + T_DRIVER
        if on_board.has_feedback:
            share = np.clip(floats(feedback), 0, 1)
            least = np.where(share < 1, 0.0 if is_eoa else T_BS2_LOCKED, 0.0)
            t_bs = np.maximum(t_bs * share, least)
        t_bs = self._if_available(t_bs)
        if is_eoa:  # the SBD allows for neither traction nor the speed inaccuracy
            none = floats(0.0)
            return _Delays(none, none, none, none, none, t_bs, t_indication)
        t_traction = self._traction_s(t_bs)
        t_berem = np.maximum(t_be - t_traction, 0)  # 3.13.9.3.2.6
        a1 = np.maximum(floats(acceleration), 0)
        a2 = np.minimum(a1, MAX_ACCELERATION_AFTER_CUT_OFF)
        v_delta0 = on_board.under_reading_kmh(kmh, v_ura_kmh) / KMH
        return _Delays(
            v_delta0, a1 * t_traction, a2 * t_berem, t_traction, t_berem, t_bs, t_indication
        )

    def _build_up_s(
        self,
        kmh: Floats,
        acceleration: ArrayLike,
        v_ura_kmh: ArrayLike | None,
        front_m: ArrayLike | None,
    ) -> tuple[Floats, Floats]:
        """T_be and T_bs, reduced where A.3.12 allows it."""
        t_be, t_bs = full = floats(self._emergency.build_up), floats(self._service.build_up)
        if not self._on_board.rules.reduced_build_up:
            return full
        kind, place, target_kmh, _ = self.target
        speed, aim = kmh / KMH, (target_kmh / KMH, self.target.is_stop)
        delays = self._delays(kmh, acceleration, v_ura_kmh, full)
        front = self._places(kmh, delays).indication if front_m is None else floats(front_m)
        if not self._on_board.has_feedback:
            extremes = self._decelerations.expected.extremes(front, place, target_kmh, kmh)
            t_bs = reduced_build_up_s(self._service, speed, *aim, *extremes)
        t_min = float(self._traction_s(self._if_available(self._service.build_up)))
        t_max = float(self._traction_s(self._if_available(self._service.react)))
        if kind != "eoa" and t_min < self._emergency.build_up:
            v_bec, _ = delays.before_braking(speed, target_kmh / KMH)
            extremes = self._decelerations.safe.extremes(front, place, target_kmh, v_bec * KMH)
            a1 = np.maximum(floats(acceleration), 0)
            t_be = reduced_build_up_s(
                self._emergency, speed + delays.v_delta0, *aim, *extremes, a1, (t_min, t_max)
            )
        return t_be, t_bs

    def _if_available(self, t_bs: Floats | float) -> Floats:
        """3.13.9.3.3.3, 3.13.9.3.3.5"""
        return floats(t_bs if self._on_board.has_service_brake else 0.0)

    def _traction_s(self, t_bs2: Floats) -> Floats:
        """T_traction (3.13.9.3.2.3)."""
        train = self._on_board.train
        if not train.traction_cut_off_interface:
            return floats(train.t_traction_cut_off_s)
        return floats(np.maximum(train.t_traction_cut_off_s - T_WARNING - t_bs2, 0))


def ceiling_limits_kmh(ceiling_kmh: ArrayLike) -> Limits:
    """The speeds of the limits above each ceiling speed (3.13.9.2). The last two equal it."""
    ceiling = floats(ceiling_kmh)
    return Limits(
        ceiling + ceiling_margin_kmh("emergency", ceiling),
        ceiling + ceiling_margin_kmh("service", ceiling),
        ceiling + ceiling_margin_kmh("warning", ceiling),
        ceiling,
        ceiling,
    )
