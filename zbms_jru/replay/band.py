"""The supervision limits for some records under one picture, as a band.

A log lacks the speed inaccuracy, the acceleration and the brake feedback, and rounds the rest.
So each limit is worked out twice: with all of that at its worst, and at its best.
"""

from enum import IntEnum
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

import numpy as np

from zbms_codec.railway.curves import (
    Limits,
    Target,
    TargetLimits,
    ceiling_limits_kmh,
    speed_inaccuracy_kmh,
    trip_location_m,
)
from zbms_jru.replay.authority import CALCULATED, NATIONAL
from zbms_jru.replay.braking_model import (
    BASELINE_2,
    NO_NATIONAL_VALUES,
    NO_TRAIN_DATA,
    RULES_OF_EDITION,
    BrakingModel,
    CannotTell,
)
from zbms_jru.replay.display import Display
from zbms_jru.replay.log import KMH, ODOMETRY_FIXED_M, ODOMETRY_SHARE, Floats, Log, Mask
from zbms_jru.replay.national_values import value_of
from zbms_jru.replay.picture import AUTHORITY_MODES, SPEED_MODES, Picture
from zbms_jru.replay.profiles import reach_m
from zbms_jru.replay.restrictions import STOPS, Certainty, Limit, limit_of, speed_limits, stops

SPEED_ROUNDING_KMH = 1.0  # V_TRAIN has whole km/h, and the standard does not say how it is rounded
# The place of an unlinked group is known only from the antenna, which may be 2 m to 12.5 m behind
# the first axle (SUBSET-040 4.1.2.2): half of that range.
_ANTENNA_DOUBT_M = 6.0
# A calculated release speed is found to 1 km/h. An on-board that takes its own speed inaccuracy
# for the fixed one finds up to 2 km/h more.
_CALCULATED_RELEASE_KMH = {1: -1.0, 0: 0.0, -1: 3.0}
# Between 0 and the limit of SUBSET-041. A healthy odometer is much nearer to 0.
_LIKELY_SHARE_OF_INACCURACY = 0.25
# The on-board may act on a newer speed than the one in the header, by the time that SUBSET-041
# 5.2.1 allows for a reaction.
_CYCLE_S = 1.0

NO_TELEGRAMS = "the log holds no telegrams"
NO_AUTHORITY = "the log holds no movement authority"


class Side(IntEnum):
    """EARLIEST: no on-board intervenes sooner. LATEST: none intervenes later."""

    EARLIEST = 1
    LIKELY = 0
    LATEST = -1

    def counts(self, limit: Limit) -> bool:
        if self is Side.LIKELY:
            return limit.certainty >= Certainty.ASSUMED
        if self is Side.EARLIEST:
            return limit.certainty != Certainty.ASSUMED
        return limit.certainty == Certainty.CERTAIN

    def limits_kmh(self, ceiling_kmh: Floats | float) -> Limits:
        """The limits above a ceiling speed.

        The margins grow from 110 km/h on (3.13.9.2). An on-board that keeps the least margins at
        all speeds errs on the safe side, and the one that the replay was tested with does so.
        """
        if self is not Side.EARLIEST:
            return ceiling_limits_kmh(ceiling_kmh)
        return Limits(*(ceiling_kmh + margin for margin in ceiling_limits_kmh(0)))


# For a limit that is itself calculated from the brakes, once for each side.
_CERTAINTY_OF_SIDE = {
    Side.EARLIEST: Certainty.POSSIBLE,
    Side.LIKELY: Certainty.LIKELY,
    Side.LATEST: Certainty.CERTAIN,
}


class Excess(NamedTuple):
    """By how many metres each record is past a target's limits; -inf where they do not act."""

    target: Limit
    service_m: Floats
    emergency_m: Floats


class Band:
    """Arrays have one value for each of `records`."""

    def __init__(self, log: Log, display: Display, picture: Picture, records: slice) -> None:
        self.log, self.display, self.picture, self.records = log, display, picture, records
        self.rules = RULES_OF_EDITION.get(log.columns["edition"][records.start])
        self.speed_kmh = log.speed_kmh[records]
        self.front_m = log.along_m[records] + picture.offset_m
        self.stops = stops(picture)
        # The one that is supervised. Its EOA or LOA is then the first of `stops`.
        self.authority = picture.authority if picture.mode in AUTHORITY_MODES else None

    @cached_property
    def model(self) -> BrakingModel | None:
        """None if an input is missing; `no_curves` then says which."""
        try:
            return BrakingModel(self.picture, self.rules)
        except CannotTell as error:
            self._no_model = str(error)
            return None

    @property
    def no_curves(self) -> str | None:
        """Why the targets ahead cannot be supervised, if there are any."""
        return None if not self.targets or self.model else self._no_model

    @cached_property
    def no_picture(self) -> str | None:
        """Why not even the ceiling speed is known."""
        picture = self.picture
        if not self.log.columns["has_telegrams"][self.records.start]:
            return NO_TELEGRAMS
        if picture.mode == "SM":
            return "Supervised Manoeuvre is not replayed"
        if picture.mode == "RV" and not picture.mode_speed:
            return "the log holds no reversing speed"
        if picture.mode not in AUTHORITY_MODES:
            return None
        because = f", since {picture.incomplete}" if picture.incomplete else ""
        if not picture.authority:
            return NO_AUTHORITY + because
        areas, front = picture.static_speeds, picture.front_m
        if not areas or (picture.incomplete and areas[0].start_m > front + _ANTENNA_DOUBT_M):
            return f"the log holds no speed profile{because}"
        if picture.incomplete and reach_m(areas, front) < picture.authority.end_m - 1:
            return f"the log holds only a part of the speed profile{because}"
        return None

    @cached_property
    def unknown_ceiling(self) -> str | None:
        """Why the ceiling speed may be lower than the replay shows, apart from gaps in the log."""
        if self.rules is None:
            return BASELINE_2
        for limit in self.limits:
            if limit.certainty == Certainty.ASSUMED:
                unseen = f"the log does not show which speed was given for {self.picture.mode}"
                return unseen if self.picture.national else NO_NATIONAL_VALUES
        if not self.picture.train and self.picture.mode != "SH":
            return NO_TRAIN_DATA
        return self.no_curves if self.picture.braking_distances else None

    @cached_property
    def limits(self) -> list[Limit]:
        """The speed restrictions."""
        picture = self.picture
        found = speed_limits(picture, self.rules)
        if picture.braking_distances and picture.mode in AUTHORITY_MODES and self.model:
            for area in picture.braking_distances:
                distance, gradient, service = area.detail
                for side, sure in _CERTAINTY_OF_SIDE.items():
                    speed = self.model.supervision(-side).permitted_braking_speed_kmh(
                        distance, gradient, service_brake=service, antenna_m=picture.antenna_m
                    )
                    limit = limit_of("braking_distance", area, speed, picture.train)
                    found.append(limit._replace(certainty=sure))
        return found

    @cached_property
    def targets(self) -> list[Limit]:
        """The stops, and the restrictions that begin ahead (3.13.8.2). SH and RV have none."""
        if self.picture.mode not in SPEED_MODES - {"SH", "RV"}:
            return []
        rear = float(self.front_m.min())
        return self.stops + [limit for limit in self.limits if limit.start_m > rear]

    def near_targets(self, speed_kmh: float) -> list[Limit]:
        """The targets that can act on a train of up to this speed."""
        if not (self.targets and self.model):
            return []
        front = float((self.front_m + self.log.doubt_under_m[self.records]).max())
        reach = front + self.model.reach_m(speed_kmh)
        return [
            target
            for target in self.targets
            if target.start_m - (target.widening_m or 0.0) <= reach and target.speed_kmh < speed_kmh
        ]

    def ceiling_kmh(self, side: Side, kind: str | None = None) -> Floats:
        """The lowest speed within the confidence interval (3.13.7.2); inf if there is none."""
        ceiling = np.full(len(self.front_m), inf)
        rear, front = self._extent_m
        everywhere = inf
        for limit in self.limits:
            if not side.counts(limit) or kind not in (None, limit.kind):
                continue
            wider = abs(limit.widening_m or 0.0) + _ANTENNA_DOUBT_M
            if limit.start_m - wider > front or limit.end_m + wider < rear:
                continue
            if limit.start_m + wider < rear and limit.end_m - wider > front:
                everywhere = min(everywhere, limit.speed_kmh)
            else:
                np.minimum(ceiling, limit.speed_kmh, out=ceiling, where=self.inside(limit, side))
        return np.asarray(np.minimum(ceiling, everywhere))

    def inside(self, limit: Limit, side: Side) -> Mask:
        wider = self._wider_m(limit, side)
        reached = self.front_m + self.log.doubt_under_m[self.records] + wider >= limit.start_m
        return reached & (self.front_m - self.log.doubt_over_m[self.records] - wider <= limit.end_m)

    def acts(self, target: Limit) -> Mask:
        """A restriction is a target until the max safe front end reaches it (3.13.8.2.3)."""
        front = self.supervised_front_m(target, Side.LIKELY)
        return (front < target.start_m) | (target.kind in (*STOPS, "loa"))

    def above_ceiling(self, side: Side) -> tuple[Mask, Mask]:
        """Where the ceiling demands the service brake, and where the emergency brake."""
        limits = side.limits_kmh(self.ceiling_kmh(side))
        speed = self._speed_kmh(side)
        return speed > limits.sbi, speed > limits.ebi

    def excesses(self, side: Side) -> list[Excess]:
        """For each target that can act. The release speed is a target of kind `release`."""
        speed = self._speed_kmh(side)
        top = float(np.nan_to_num(speed).max())
        found, in_release_area = [], np.full(len(speed), -inf)
        for target in self.near_targets(top):
            if not side.counts(target):
                continue
            curves, front = self.curves(target, side), self.supervised_front_m(target, side)
            places = curves.places(speed, front_m=front, **self.conditions(side))
            floors = self.floors_kmh(target, side)
            ahead = self.acts(target)
            service = np.where((speed > floors.sbi) & ahead, front - places.sbi, -inf)
            emergency = np.where((speed > floors.ebi) & ahead, front - places.ebi, -inf)
            found.append(Excess(target, service, emergency))
            if target.kind in ("eoa", "svl") and (release := self.release_kmh(side)).any():
                v_ura = None if side is Side.EARLIEST else 0.0  # 3.13.9.4.6, 3.13.9.4.7
                past = front - curves.places(release, v_ura_kmh=v_ura).sbi
                past = np.where((speed > release) & (release > 0), past, -inf)
                in_release_area = np.maximum(in_release_area, past)
        if (in_release_area > -inf).any():
            never = np.full(len(speed), -inf)
            found.append(Excess(self.release_target, never, in_release_area))
        return found

    @property
    def may_be_at_end(self) -> bool:
        """Whether the max safe front end can have reached the EOA or LOA, at the first record."""
        end = self.stops[0]._replace(kind="svl")
        return bool(self.supervised_front_m(end, Side.EARLIEST)[0] >= end.start_m)

    @property
    def release_target(self) -> Limit:
        eoa = min((stop for stop in self.stops if stop.kind == "eoa"), key=lambda s: s.start_m)
        return eoa._replace(kind="release", speed_kmh=float(self.release_kmh(Side.LIKELY)[0]))

    def curves(self, target: Limit, side: Side) -> TargetLimits:
        assert self.model
        kind: Any = {"eoa": "eoa", "svl": "svl", "sr_distance": "svl", "tsr": "tsr"}.get(
            target.kind
        )
        aim = Target(kind or "speed", target.start_m, target.speed_kmh)
        return self.model.supervision(-side).limits(aim)

    def supervised_front_m(self, target: Limit, side: Side) -> Floats:
        """The estimated front end for an EOA, else the max safe front end (3.13.10.4)."""
        if target.kind == "eoa":
            return self.front_m + side * self.log.tolerance_m[self.records]
        if target.kind == "sr_distance":
            run = np.maximum(self.front_m - self.picture.sr_start_m, 0)
            doubt = ODOMETRY_FIXED_M + ODOMETRY_SHARE * run + self.log.doubt_under_m[self.records]
            return self.front_m + (side is Side.EARLIEST) * doubt + self._wider_m(target, side)
        return self.front_m + self.log.doubt_under_m[self.records] + self._wider_m(target, side)

    def conditions(self, side: Side) -> dict[str, Any]:
        """What the log does not hold, as keywords for the curves."""
        if side is Side.EARLIEST:
            acceleration = self.log.highest_acceleration[self.records]
            return {"acceleration": acceleration, "v_ura_kmh": None, "feedback": 1.0}
        if side is Side.LATEST:
            return {"acceleration": 0.0, "v_ura_kmh": 0.0, "feedback": 0.0}
        return {"v_ura_kmh": _LIKELY_SHARE_OF_INACCURACY * speed_inaccuracy_kmh(self.speed_kmh)}

    def floors_kmh(self, target: Limit, side: Side) -> Limits:
        """Up to these speeds a target commands nothing (3.13.10.4.13)."""
        if target.kind not in STOPS:
            return side.limits_kmh(target.speed_kmh)
        release = self.release_kmh(side)
        if side is Side.EARLIEST:
            # It may not hold at a temporary EOA, nor where the on-board shows a stop without it.
            own = self.stops[0].kind == "eoa" and target in self.stops[:2]
            entries = self.display.in_force(self.records)
            hidden = (self.display.target_kmh[entries] == 0) & np.isnan(
                self.display.release_kmh[entries]
            )
            release = np.where(own & ~hidden & (release < self.ceiling_kmh(side)), release, 0.0)
        return Limits(release, release, release, release, release)

    def release_kmh(self, side: Side) -> Floats:
        """0 where there is none; NaN if it is to be calculated and that is not possible."""
        if side not in self._releases:
            speed = np.full(len(self.front_m), self._release_kmh(side))
            if self.authority and self.authority.release_kmh == CALCULATED:
                shown = self.display.release_kmh[self.display.in_force(self.records)]
                speed = np.where(np.isnan(shown), speed, np.maximum(shown - side, 0))
            self._releases[side] = speed
        return self._releases[side]

    @cached_property
    def _releases(self) -> dict[Side, Floats]:
        return {}

    def _release_kmh(self, side: Side) -> float:
        picture, authority = self.picture, self.authority
        if not (authority and (speed := authority.release_kmh)):
            return 0.0
        if any(
            s.kind == "svl" and s.start_m < authority.svl_m and side.counts(s) for s in self.stops
        ):
            return 0.0
        if speed == NATIONAL:
            speed = value_of(picture.national, "V_NVREL")[0]
        elif speed == CALCULATED:
            speed = self._calculated_release_kmh(side)
        # 3.13.9.4.9: no higher than any restriction in the area of its monitoring.
        lower = [n for n in self.limits if n.speed_kmh < speed and side.counts(n)]
        start = authority.end_m
        if lower and self.model:
            start = min(float(self.curves(s, side).places(speed).sbi) for s in self.stops[:2])
        within = (n.speed_kmh for n in lower if n.start_m <= authority.end_m and n.end_m >= start)
        return min((speed, *within))

    def _calculated_release_kmh(self, side: Side) -> float:
        picture, log, first = self.picture, self.log, self.records.start
        authority, reference = picture.authority, picture.reference
        if not (self.model and authority and reference):
            return np.nan
        level_1 = picture.level == "1"
        trip = trip_location_m(
            authority.end_m,
            reference_m=reference.place_m,
            q_locacc_m=reference.accuracy_m,
            antenna_m=picture.antenna_m,
            level_1=level_1,
            confidence_m=float(log.doubt_over_m[first] + log.doubt_under_m[first]),
        )
        between = [limit for limit in self.limits if trip < limit.start_m < authority.svl_m]
        targets = [self.curves(limit, side).target for limit in (self.stops[1], *between)]
        speed = self.model.supervision(-side).release_speed_kmh(targets, trip, level_1=level_1)
        return float(np.maximum(np.floor(speed) + _CALCULATED_RELEASE_KMH[side], 0))

    def _speed_kmh(self, side: Side) -> Floats:
        speed = np.maximum(self.speed_kmh + side * SPEED_ROUNDING_KMH, 0)
        if side is Side.EARLIEST:
            speed += self.log.highest_acceleration[self.records] * _CYCLE_S * KMH
        return speed

    def _wider_m(self, limit: Limit, side: Side) -> Floats | float:
        """What is added to the header's confidence interval for this limit."""
        own = limit.widening_m
        if side is Side.LIKELY:
            return own or 0.0
        tolerance = self.log.tolerance_m[self.records]
        if own is None:
            return side * tolerance
        return side * (tolerance + _ANTENNA_DOUBT_M + max(side * own, 0.0))

    @cached_property
    def _extent_m(self) -> tuple[float, float]:
        """The records' confidence intervals lie between these places, whatever the rounding."""
        log, records = self.log, self.records
        doubt = max(log.doubt_over_m[records].max(), log.doubt_under_m[records].max())
        wider = float(doubt + log.tolerance_m[records].max())
        return float(self.front_m.min()) - wider, float(self.front_m.max()) + wider

    def run_m(self, seconds: float) -> Floats:
        return self.speed_kmh / KMH * seconds
