"""Which target brought about a command, and whether the display fits the replayed picture."""

from dataclasses import replace
from math import isnan
from typing import NamedTuple

import numpy as np

from zbms_jru.replay.band import SPEED_ROUNDING_KMH, Band, Excess, Side
from zbms_jru.replay.national_values import fallen_back
from zbms_jru.replay.restrictions import STOPS, Certainty, Limit

# A command this long before the earliest limit still counts as on time: the on-board's cycle, its
# own margins, and brake factors that a recorder rounds up.
LEAD_S = 2.0
SHOWN_WITHIN_S = 1.0  # a monitoring record this close to a command is about it
# D_TARGET is rounded, and is written when it changes, which may be a cycle before its header.
_SHOWN_DISTANCE_M, _SHOWN_CYCLE_S = 10.0, 1.0
# A shown speed that is rounded down lies 0.5 km/h below the true one on average. If it is lower
# than the EOA's curve by clearly more, another target gave it.
_ROUNDED_DOWN_KMH = 0.85
# The shown speeds of this long before a command are averaged for that. The warning cut the
# traction 2 s before, so that an acceleration no longer lowers the other curves.
_COMPARED_S = 1.5
_JUST_SHORTENED_S = 3.0  # a command this soon after a shortening is taken as its result
_AT_LIMIT_M = 5.0  # by the likely values, a target this near its limit may be the one


class Found(NamedTuple):
    name: str
    speed_kmh: float
    limit: Limit | None


def found_target(band: Band, *, emergency: bool, monitoring: str | None) -> Found | None:
    """For the band's one record. `monitoring` is the type that the on-board recorded, if any."""
    display, record = band.display, band.records.start
    entry = display.at_command(record, SHOWN_WITHIN_S)
    monitoring = monitoring or display.monitoring[entry]
    trusted = not band.no_picture and not disagreement(band)
    if monitoring == "CSM":
        shown = float(display.permitted_kmh[entry])
        ceiling = _ceiling(band) if trusted else None
        return ceiling or (None if isnan(shown) else Found("ceiling", shown, None))
    if not trusted:
        return None
    if monitoring == "RSM" and any(stop.kind == "eoa" for stop in band.stops):
        limit = band.release_target
        return None if isnan(limit.speed_kmh) else Found("release", limit.speed_kmh, limit)
    if not band.model:
        return _shown_target(band, entry, emergency)

    service_limit = not emergency or not band.model.supervision(0).has_service_brake

    def past_m(excess: Excess) -> float:
        past = excess.service_m if service_limit else excess.emergency_m
        return float(
            np.nan_to_num(np.maximum(past, excess.emergency_m)[0], nan=-np.inf, neginf=-np.inf)
        )

    lead = float(band.run_m(LEAD_S)[0])
    earliest = {e.target: past_m(e) for e in band.excesses(Side.EARLIEST) if past_m(e) > -np.inf}
    likely = {e.target: past_m(e) for e in band.excesses(Side.LIKELY)}
    candidates = [target for target, past in earliest.items() if past >= -lead]
    if monitoring == "TSM":
        candidates = [target for target in candidates if target.kind != "release"] or candidates
    above = band.above_ceiling(Side.EARLIEST)[0 if service_limit else 1][0]
    if above and all(likely.get(target, -np.inf) < -_AT_LIMIT_M for target in candidates):
        return _ceiling(band)
    if not earliest:
        return _shown_target(band, entry, emergency)
    ranked = sorted(
        candidates or earliest,
        key=lambda target: (likely.get(target, -np.inf), earliest[target]),
        reverse=True,
    )
    # The speed inaccuracy moves every curve but the EOA's, so the display decides between them.
    eoa = next((target for target in ranked if target.kind == "eoa"), None)
    if eoa and len(ranked) > 1 and (binds := _shows_curve_of(band, eoa, entry)) is not None:
        ranked = [eoa] if binds else [target for target in ranked if target.kind != "eoa"] or ranked
    return _found(ranked[0])


def disagreement(band: Band) -> str | None:
    """How the display at the band's first record contradicts the picture, if it does."""
    display, log = band.display, band.log
    entry = display.at_command(band.records.start, SHOWN_WITHIN_S)
    if band.no_picture or entry < 0:
        return None
    permitted, target_kmh = display.permitted_kmh[entry], display.target_kmh[entry]
    written = int(display.record[entry])
    lowest, highest = (float(band.ceiling_kmh(side)[0]) for side in (Side.EARLIEST, Side.LATEST))
    if band.unknown_ceiling and band.rules:
        lowest = 0.0
    if permitted > highest or (display.monitoring[entry] == "CSM" and permitted < lowest):
        return f"the on-board showed {permitted:.0f} km/h, which the limits in the log do not give"
    if display.monitoring[entry] == "CSM" or isnan(target_kmh):
        return None
    if any(t.speed_kmh == target_kmh and t.kind not in STOPS for t in (*band.limits, *band.stops)):
        return None
    shown_m = display.target_m[entry]
    front = log.along_m[written] + band.picture.offset_m
    allowed = _SHOWN_DISTANCE_M + log.tolerance_m[written] + band.run_m(_SHOWN_CYCLE_S)[0]
    for stop in band.stops if not target_kmh else ():
        doubt = 0.0 if stop.kind == "eoa" else log.doubt_under_m[written] + (stop.widening_m or 0)
        off = abs(max(stop.start_m - front - doubt, 0) - shown_m)
        if stop.kind == "sr_distance" or (stop.kind in STOPS and not off > allowed):
            return None
    place = "" if isnan(shown_m) else f" in {shown_m:,.0f} m"
    return f"the on-board showed a target of {target_kmh:.0f} km/h{place} that is not in the log"


def _found(limit: Limit) -> Found:
    return Found("mode_profile" if limit.kind == "mode" else limit.kind, limit.speed_kmh, limit)


def _ceiling(band: Band) -> Found | None:
    """The restriction that gives the ceiling speed. None if a default stands in for it."""
    above = band.above_ceiling(Side.LIKELY)[0][0] or not band.above_ceiling(Side.EARLIEST)[0][0]
    side = Side.LIKELY if above else Side.EARLIEST
    limits = [limit for limit in band.limits if side.counts(limit) and band.inside(limit, side)[0]]
    lowest = min(limits, key=lambda limit: (limit.speed_kmh, -limit.certainty), default=None)
    if not lowest or lowest.certainty == Certainty.ASSUMED:
        return None
    shown = band.display.permitted_kmh[band.display.at_command(band.records.start, SHOWN_WITHIN_S)]
    if band.unknown_ceiling and shown < lowest.speed_kmh:
        return None
    return Found("ceiling", lowest.speed_kmh, lowest)


def _shown_target(band: Band, entry: int, emergency: bool) -> Found | None:
    """Without curves: the nearest target of the speed shown, or a stop just brought nearer."""
    speed, authority = band.display.target_kmh[entry], band.picture.authority
    if isnan(speed) and authority and authority.shortening:
        since_s = band.log.time_s[band.records.start] - band.log.time_s[authority.shortening.record]
        speed = 0 if since_s <= _JUST_SHORTENED_S else speed
    doubt = float(band.log.doubt_under_m[band.records.start])
    fitting = [
        target
        for target in band.targets
        if target.speed_kmh == speed and not (emergency and target.kind == "eoa")
    ]
    if speed > 0:  # D_TARGET is the distance to the foot of the permitted curve, before the target
        beyond = band.front_m[0] + np.nan_to_num(band.display.target_m[entry]) - _SHOWN_DISTANCE_M
        fitting = [target for target in fitting if target.start_m >= beyond]
    nearest = min(fitting, key=lambda t: t.start_m - doubt * (t.kind != "eoa"), default=None)
    svl = min((t for t in fitting if t.kind == "svl"), key=lambda t: t.start_m, default=None)
    if nearest and nearest.kind == "eoa" and svl and not band.model:
        # The EOA's curve rests on no correction factor, so that any national values serve for it.
        picture = replace(band.picture, national=fallen_back())
        trial = Band(band.log, band.display, picture, band.records)
        if trial.model and _shows_curve_of(trial, nearest, entry) is False:
            nearest = svl
    return _found(nearest) if nearest else None


def _shows_curve_of(band: Band, eoa: Limit, entry: int) -> bool | None:
    """Whether the speeds shown up to this entry are the EOA's. None if they cannot tell."""
    log, display, picture = band.log, band.display, band.picture
    if entry < 0 or (band.model and band.model.national.Q_NVGUIPERM):
        return None
    last = int(display.record[entry])
    first = log.first_at(log.time_s[last] - _COMPARED_S)
    if picture.authority and picture.authority.shortening:
        first = max(first, picture.authority.shortening.record)
    entries = list(display.between(slice(first, last + 1)))
    rows = display.record[entries]
    own = band.curves(eoa, Side.LIKELY).speeds(
        log.along_m[rows] + picture.offset_m, log.speed_kmh[rows]
    )
    shown = np.concatenate((display.permitted_kmh[entries], display.intervention_kmh[entries]))
    above = np.concatenate((own.permitted, own.sbi)) - shown
    ceiling, release = band.ceiling_kmh(Side.LIKELY)[0], band.release_kmh(Side.LATEST)[0]
    telling = (shown > release) & (shown < ceiling) & ~np.isnan(above)
    if not telling.any() or (mean := above[telling].mean()) < -SPEED_ROUNDING_KMH:
        return None  # no on-board that follows the rules shows more than the EOA allows
    return bool(mean < _ROUNDED_DOWN_KMH)
