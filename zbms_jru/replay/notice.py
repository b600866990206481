"""How long a limit was known on board before it mattered."""

from typing import NamedTuple

import numpy as np

from zbms_codec.railway.curves.limits import T_DRIVER, T_INDICATION_MIN, T_INDICATION_SHARE
from zbms_jru.replay.authority import Shortening
from zbms_jru.replay.band import SPEED_ROUNDING_KMH, Band
from zbms_jru.replay.history import History
from zbms_jru.replay.picture import Picture
from zbms_jru.replay.restrictions import STOPS, Limit, speed_limits, stops

LONGEST_S = 300.0  # the search back in the log ends here; far more than any driver needs
# A limit that moves by less than this stays the same for a driver. Relocation moves limits so.
SAME_LIMIT_M = 10.0
# T_bs where the train data do not give it: a 900 m freight train's, to a speed above 0 (A.3.9).
_LONGEST_BUILD_UP_S = 33.5


class Notice(NamedTuple):
    """
    Attributes:
        known_s: From when the limit was first known to the first brake command after that.
        in_time: True if that left the driver the time that the standard allows for; False if the
            train was already too fast for it; None if the log shows neither.
        shortening: What brought the end of authority nearer, unless that was in time.
    """

    known_s: float | None
    in_time: bool | None
    shortening: Shortening | None = None


def notice_of(band: Band, history: History, limit: Limit, *, is_ceiling: bool = False) -> Notice:
    """For a limit in force at the band's first record. A ceiling is taken at the train's place."""
    log, record = band.log, band.records.start
    now = float(log.time_s[record])
    place = float(band.front_m[0] + log.doubt_under_m[record]) if is_ceiling else limit.start_m
    same_time = log.last_at(now)
    number, picture = (
        history.number_at(record if record in history.trips else same_time),
        band.picture,
    )
    since = history.starts[number]
    while number > 0 and not log.begins[since] and log.time_s[since] > now - LONGEST_S:
        if not _foresees(history.pictures[number - 1], limit, place, band.rules):
            break
        number -= 1
        since, picture = history.starts[number], history.pictures[number]
    start = max(float(log.time_s[since]), now - LONGEST_S)
    commands = [c for c in log.commands_between(start, now) if log.time_s[c.held] >= now - 1]
    known_s = round((float(log.time_s[commands[0].record]) if commands else now) - start, 2)

    # From the indication limit to the intervention, the standard gives T_indication + T_driver.
    t_bs = band.model.supervision(0).brakes.service_to_stop.build_up if band.model else None
    speeds = log.speed_kmh[min(since, record) : record + 1]
    kept_to_it = is_ceiling and bool(np.any(speeds + SPEED_ROUNDING_KMH <= limit.speed_kmh))
    if kept_to_it or known_s >= _needed_s(_LONGEST_BUILD_UP_S if t_bs is None else t_bs):
        return Notice(known_s, True)
    former = history.pictures[number - 1] if number > 0 and not log.begins[since] else None
    if not former or (former.incomplete and not former.authority):
        return Notice(None, None)  # it may have been known before the log shows it
    sped_up = speeds.max() - speeds[0] > 2 * SPEED_ROUNDING_KMH and known_s > T_DRIVER
    in_time = None if sped_up or known_s >= _needed_s(t_bs or 0.0) else False
    ends_authority = not is_ceiling and limit.kind in ("eoa", "svl", "loa", "release")
    if not (ends_authority and former.authority and picture.authority):
        return Notice(known_s, in_time)
    shortening = picture.authority.shortening
    if not shortening or shortening.record != since:
        shortening = Shortening("new_authority", since, picture.authority.source)
    return Notice(known_s, in_time, shortening)


def _needed_s(t_bs: float) -> float:
    return max(T_INDICATION_SHARE * t_bs, T_INDICATION_MIN) + 2 * T_DRIVER


def _foresees(picture: Picture, limit: Limit, place_m: float, rules: str | None) -> bool:
    """Whether this picture already demanded as much at that place."""
    near = [stop for stop in stops(picture) if stop.start_m <= place_m + SAME_LIMIT_M]
    if limit.kind in (*STOPS, "release"):
        kind = "eoa" if limit.kind == "release" else limit.kind
        return any(stop.kind == kind for stop in near)
    return any(stop.speed_kmh <= limit.speed_kmh for stop in near) or any(
        other.speed_kmh <= limit.speed_kmh
        and other.start_m - SAME_LIMIT_M - (other.widening_m or 0.0) <= place_m
        and other.end_m >= min(place_m, limit.end_m) - SAME_LIMIT_M
        for other in speed_limits(picture, rules)
    )
