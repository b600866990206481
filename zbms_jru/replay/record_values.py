"""The picture and the band at every record, as arrays."""

from math import inf

import numpy as np
from numpy.typing import NDArray

from zbms_jru.replay.authority import NATIONAL
from zbms_jru.replay.band import Band, Side
from zbms_jru.replay.braking_model import NO_TRAIN_DATA, CannotTell
from zbms_jru.replay.display import Display
from zbms_jru.replay.history import History
from zbms_jru.replay.log import Floats, Log
from zbms_jru.replay.picture import SPEED_MODES
from zbms_jru.replay.restrictions import Certainty

PICTURE = ("eoa_m", "svl_m", "loa_m", "loa_kmh", "ceiling_kmh", "release_kmh", "gradient_permille")
BAND = ("permitted_low_kmh", "permitted_high_kmh", "intervention_low_kmh", "intervention_high_kmh")
CEILINGS = ("ceiling_kmh", "mode_kmh")
NOTES = ("assumed", "cannot_tell")


class Notes:
    """A text for each record, as its number in `texts`; -1 for none."""

    def __init__(self, count: int) -> None:
        self.numbers: NDArray[np.int32] = np.full(count, -1, dtype=np.int32)
        self.texts: dict[str, int] = {}

    def put(self, records: slice, text: str | None) -> None:
        if text:
            self.numbers[records] = self.texts.setdefault(text, len(self.texts))


def ceilings(log: Log, display: Display, history: History) -> dict[str, Floats]:
    """The ceiling speed and the mode's own speed, where they are beyond doubt."""
    values = {name: np.full(len(log), inf) for name in CEILINGS}
    for records, picture in history.spans(slice(0, len(log))):
        if picture.mode in SPEED_MODES:
            band = Band(log, display, picture, records)
            if not band.no_picture:
                values["ceiling_kmh"][records] = band.ceiling_kmh(Side.LATEST)
            if picture.mode != "FS":
                values["mode_kmh"][records] = band.ceiling_kmh(Side.LATEST, "mode")
    return values


def supervision(
    log: Log, display: Display, history: History
) -> tuple[dict[str, Floats], dict[str, Notes]]:
    """The columns of the view `replay`. What is unknown or absent is not a finite number."""
    values = {name: np.full(len(log), np.nan) for name in (*PICTURE, *BAND)}
    notes = {name: Notes(len(log)) for name in NOTES}
    for records, picture in history.spans(slice(0, len(log))):
        if picture.mode not in SPEED_MODES:
            continue
        band = Band(log, display, picture, records)
        try:
            found = _picture(band)
            reason = band.no_picture or band.no_curves or band.unknown_ceiling
            if not reason:
                found |= _band(band)
                if np.isnan(found["permitted_high_kmh"] + band.speed_kmh * 0).all():
                    reason = "the brakes do not overcome the gradient, or the speed is unknown"
        except CannotTell as error:
            found, reason = {}, str(error)
        for name, value in found.items():
            values[name][records] = value
        notes["cannot_tell"].put(records, reason)
        notes["assumed"].put(records, None if band.no_picture else _assumptions(band))
    return values, notes


def _picture(band: Band) -> dict[str, Floats | float]:
    found: dict[str, Floats | float] = {}
    for kind in ("eoa", "svl", "loa"):
        if places := [stop.start_m for stop in band.stops if stop.kind == kind]:
            found[f"{kind}_m"] = min(places) - band.front_m
    if authority := band.authority:
        if authority.end_kmh:
            found["loa_kmh"] = authority.end_kmh
        else:
            found["release_kmh"] = band.release_kmh(Side.LIKELY)
    if not band.no_picture:
        found["ceiling_kmh"] = band.ceiling_kmh(Side.LIKELY)
    if areas := band.picture.gradients:
        starts, ends, gradients = np.array([area[:3] for area in areas]).T
        at = np.maximum(starts.searchsorted(band.front_m, side="right") - 1, 0)
        within = (starts[at] <= band.front_m) & (band.front_m <= ends[at])
        found["gradient_permille"] = np.where(within, gradients[at], np.nan)
    return found


def _band(band: Band) -> dict[str, Floats]:
    """The permitted and the service brake speed, as 3.13.10 has them displayed."""
    found = {}
    shown = band.display.monitoring[band.display.in_force(band.records)]
    for side, name in ((Side.EARLIEST, "low"), (Side.LATEST, "high")):
        ceiling = side.limits_kmh(band.ceiling_kmh(side))
        permitted, intervention = ceiling.permitted, ceiling.sbi
        indicated = (shown == "TSM") | (shown == "RSM") | (side is Side.EARLIEST)
        top = float(np.fmax(ceiling.sbi, band.speed_kmh).max())
        for target in filter(side.counts, band.near_targets(top)):
            front = band.supervised_front_m(target, side)
            speeds = band.curves(target, side).speeds(
                front, band.speed_kmh, **band.conditions(side)
            )
            floor = band.floors_kmh(target, side).sbi
            ahead = band.acts(target)
            indicated |= ahead & (band.speed_kmh > np.maximum(speeds.indication, floor))
            permitted = np.minimum(permitted, np.where(ahead, speeds.permitted, inf))
            intervention = np.minimum(
                intervention, np.where(ahead, np.maximum(speeds.sbi, floor), inf)
            )
        # Until a target is indicated, the on-board shows the ceiling speed (Table 16).
        rounding = np.floor if side is Side.EARLIEST else np.ceil
        for quantity, by_target, by_ceiling in (
            ("permitted", permitted, ceiling.permitted),
            ("intervention", intervention, ceiling.sbi),
        ):
            speed = np.where(indicated | np.isnan(by_target), by_target, by_ceiling)
            found[f"{quantity}_{name}_kmh"] = rounding(np.round(speed * 10, 6)) / 10
    if band.model and band.targets and band.model.supervision(0).guidance_unknown:
        del found["permitted_low_kmh"]  # the guidance curve lies lower by an unknown amount
    return found


def _assumptions(band: Band) -> str | None:
    """What the values rest on that the log does not prove."""
    picture, found = band.picture, []
    national, authority = picture.national, band.authority
    by_default = authority and authority.release_kmh == NATIONAL and not national
    if by_default or any(limit.certainty == Certainty.ASSUMED for limit in band.limits):
        found.append("the national value for this mode" if national else "default national values")
    if national and national.origin != "log":
        found.append(_ORIGINS[national.origin])
    if not picture.train:
        found.append(f"no limit by train data, since {NO_TRAIN_DATA}")
    elif picture.train.supplied:
        found.append("supplied train data")
    if picture.incomplete:
        found.append(f"no other restrictions, although {picture.incomplete}")
    if authority and authority.inferred:
        found.append("the authority was shortened as the rules demand")
    return "; ".join(found)


_ORIGINS = {
    "earlier": "national values from earlier in the vehicle's log",
    "supplied": "supplied national values",
    "default": "default national values, after a group of another country",
}
