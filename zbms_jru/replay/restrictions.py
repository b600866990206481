"""The speed restrictions and stopping places that a picture holds for this train (3.11, 3.13.8)."""

from collections.abc import Iterator
from enum import IntEnum
from math import inf
from typing import NamedTuple

from zbms_jru.replay.national_values import value_of
from zbms_jru.replay.picture import AUTHORITY_MODES, SPEED_MODES, Area, Picture
from zbms_jru.replay.profiles import CategorySpeed
from zbms_jru.replay.train_data import TrainData

MODE_SPEEDS = {
    "SH": "V_NVSHUNT",
    "SR": "V_NVSTFF",
    "OS": "V_NVONSIGHT",
    "LS": "V_NVLIMSUPERV",
    "UN": "V_NVUNFIT",
}
STOPS = ("eoa", "svl", "sr_distance")


class Certainty(IntEnum):
    """How sure it is that the on-board supervised a limit."""

    POSSIBLE = 0
    ASSUMED = 1  # a default stands in for a value that may be higher or lower
    LIKELY = 2
    CERTAIN = 3


class Limit(NamedTuple):
    """A speed that holds from one place of the front end to another. A stop has speed 0.

    Attributes:
        kind: As the column `target` of `brakes` names it.
        source: The record that gave it, if that is in this stretch of the log.
        widening_m: As for an `Area`.
    """

    kind: str
    start_m: float
    end_m: float
    speed_kmh: float
    source: int | None
    certainty: Certainty = Certainty.CERTAIN
    widening_m: float | None = None


def speed_limits(picture: Picture, rules: str | None) -> list[Limit]:
    """All that makes up the most restrictive speed profile in this mode (3.11.2.2, 4.5.2).

    The speeds that ensure a braking distance are not among them: they need the braking curves.
    """
    mode, train = picture.mode, picture.train
    if mode not in SPEED_MODES:
        return []
    limits = list(_mode_speeds(picture))
    if picture.override is not None:  # it may have ended at a place that the log does not show
        speed, known = value_of(picture.national, "V_NVSUPOVTRP")
        certainty = Certainty.LIKELY if known else Certainty.ASSUMED
        limits.append(Limit("override", -inf, inf, speed, picture.override, certainty))
    if train and train.top_speed_kmh is not None and mode != "SH":
        limits.append(Limit("train", -inf, inf, train.top_speed_kmh, train.source))
    if mode not in ("SH", "RV"):
        limits += (limit_of("tsr", area, area.value, train) for area in picture.temporary_speeds)
    if mode in AUTHORITY_MODES:
        limits += (
            limit_of("ssp", a, _static_speed(a, train), train) for a in picture.static_speeds
        )
        limits += (limit_of("signal", area, area.value, train) for area in picture.signal_speeds)
        limits += (limit_of("level_crossing", a, a.value, train) for a in picture.crossings)
        for area in picture.axle_loads:
            limits += _axle_load_limits(area, train, rules)
    return limits


def stops(picture: Picture) -> list[Limit]:
    """The EOA, SvL or LOA, and the temporary ones; in SR, the end of the SR distance."""
    if picture.mode == "SR":
        return list(_sr_distance(picture))
    authority = picture.authority
    if not authority or picture.mode not in AUTHORITY_MODES:
        return []

    sure = Certainty.LIKELY if authority.inferred else Certainty.CERTAIN
    own = authority.source, sure, authority.widening_m
    if authority.end_kmh:
        found = [Limit("loa", authority.end_m, inf, authority.end_kmh, *own)]
    else:
        found = [Limit("eoa", authority.end_m, inf, 0, *own)]
        found.append(Limit("svl", authority.svl_m, inf, 0, *own))

    def add(area: Area, svl_m: float | None, certainty: Certainty) -> None:
        origin = area.source, certainty, area.widening_m
        found.append(Limit("eoa", area.start_m, inf, 0, *origin))
        if svl_m is not None:
            found.append(Limit("svl", svl_m, inf, 0, *origin))

    for area in picture.mode_areas:  # 3.12.4.7
        if area.detail.mode != picture.mode and area.start_m > picture.front_m:
            svl = area.start_m if area.detail.is_svl else None
            if authority.end_kmh and svl is None:
                svl = authority.granted_svl_m if authority.end_m >= area.start_m else area.start_m
            add(area, svl, Certainty.CERTAIN)
    for area in picture.crossings:  # 3.12.5.8; the log does not show when 5.16 lifts the stop
        if area.start_m > picture.front_m:
            add(area, area.start_m, Certainty.LIKELY)
    for area in picture.unsuitable:  # 3.12.2.4
        if picture.train and not picture.train.suits(area.detail):
            add(area, area.start_m, Certainty.LIKELY)
    return found


def limit_of(kind: str, area: Area, speed_kmh: float, train: TrainData | None) -> Limit:
    """With Q_FRONT = 0 an area lasts a train's length longer (3.11.3.1.3)."""
    end = area.end_m + (train.length_m if train and area.length_delay else 0.0)
    return Limit(
        kind, area.start_m, end, speed_kmh, area.source, Certainty.CERTAIN, area.widening_m
    )


def _mode_speeds(picture: Picture) -> Iterator[Limit]:
    """The trackside's or the driver's value goes before the national one (3.11.7.1)."""
    national, mode = picture.national, picture.mode
    if picture.mode_speed:
        yield Limit("mode", -inf, inf, *picture.mode_speed)
    elif mode in MODE_SPEEDS:
        speed, known = value_of(national, MODE_SPEEDS[mode])
        source = national.source if national else None
        areas = [
            area
            for area in picture.mode_areas
            if area.detail.mode == mode and area.end_m > picture.min_front_m
        ]
        if not areas:
            unseen = picture.mode_speed_unseen or (
                mode in AUTHORITY_MODES and not picture.authority
            )
            sure = Certainty.CERTAIN if known and not unseen else Certainty.ASSUMED
            yield Limit("mode", -inf, inf, speed, source, sure)
        for area in areas:
            # The speed holds from the change of mode, which may come before the area, to the next.
            start = -inf if area is areas[0] else area.start_m
            end = inf if area is areas[-1] else area.end_m
            if area.detail.national_speed:
                sure = Certainty.CERTAIN if known else Certainty.ASSUMED
                yield Limit("mode", start, end, speed, area.source, sure)
            else:
                yield Limit("mode", start, end, area.value, area.source)


def _sr_distance(picture: Picture) -> Iterator[Limit]:
    """It counts by the odometer alone, whose confidence interval the header does not give."""
    if picture.sr_end:
        end, source = picture.sr_end.value, picture.sr_end.source
        if end < inf:
            yield Limit("sr_distance", end, inf, 0, source, Certainty.LIKELY)
    elif picture.national and picture.sr_start_m > -inf:
        end = picture.sr_start_m + value_of(picture.national, "D_NVSTFF")[0]
        if end < inf:
            yield Limit("sr_distance", end, inf, 0, picture.national.source, Certainty.LIKELY)


def _static_speed(area: Area, train: TrainData | None) -> float:
    """3.11.3.2.3, 3.11.3.2.6. If the train's categories are unknown, the highest possible."""
    categories: tuple[CategorySpeed, ...] = area.detail
    if not categories:
        return area.value
    if not train or train.cant_category is None or train.other_categories is None:
        return max(area.value, *(each.speed_kmh for each in categories))
    by_cant = [c for c in categories if not c.kind and c.category <= train.cant_category]
    speeds = [max(by_cant, key=lambda c: c.category).speed_kmh if by_cant else area.value]
    others = [c for c in categories if c.kind and train.other_categories >> c.category & 1]
    if any(each.kind == 1 for each in others):
        speeds = []
    return min(speeds + [each.speed_kmh for each in others])


def _axle_load_limits(area: Area, train: TrainData | None, rules: str | None) -> Iterator[Limit]:
    """The speeds of lower categories bind too, except in system version 3 (3.11.4.3)."""
    own = train.axle_load_category if train else None
    for category, speed in area.detail:
        limit = limit_of("axle_load", area, speed, train)
        if own is None or category is None or (category < own and rules == "4.0.0"):
            yield limit._replace(certainty=Certainty.POSSIBLE)
        elif category <= own:
            yield limit
