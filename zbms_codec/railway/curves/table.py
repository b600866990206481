"""From a curves file to a table of limits, with notes on what was assumed."""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from zbms_codec.errors import InputError
from zbms_codec.files.entries import Entry, read_entry
from zbms_codec.files.output import write_file
from zbms_codec.railway.curves.case_values import MAX_SPEED_KMH, Defaults
from zbms_codec.railway.curves.editions import RULES
from zbms_codec.railway.curves.etcs_case import ETCS_KEYS, EtcsCase, read_etcs_case
from zbms_codec.railway.curves.zbms_case import ZBMS_KEYS, ZbmsCase, read_zbms_case
from zbms_codec.railway.curves.zbms_stop import NO_REPLAY, Stop, StopComparison
from zbms_codec.wording import spelling_hint

PLOT_SUFFIXES = (".png", ".svg", ".pdf")
MAX_FILE_BYTES = 2**20
_SPEED_STEP_KMH = 10
_TOP_SPEED_KMH = 160.0  # for a file that gives no speed to end the table at


class LimitRow(NamedTuple):
    """Metres before the target, negative beyond it. None where there is no such limit."""

    speed_kmh: float
    ebi_m: float | None
    sbi_m: float | None
    warning_m: float | None
    permitted_m: float | None
    indication_m: float | None


@dataclass(frozen=True)
class CurveTable:
    """The result of `braking_curves`.

    Attributes:
        case: The inputs as they were understood.
        rows: A `LimitRow` for each speed; for ZBMS, a `StopComparison` for each stop.
        defaults: `key = value` for each default that was used.
        notes: What else the reader must know about the rows.
        complete: False if a limit is missing because the brakes do not overcome a gradient.
    """

    case: EtcsCase | ZbmsCase
    rows: Sequence[LimitRow] | Sequence[StopComparison]
    defaults: Sequence[str]
    notes: Sequence[str]
    complete: bool = True

    @property
    def columns(self) -> tuple[str, ...]:
        return self.rows[0]._fields

    @property
    def remarks(self) -> list[str]:
        """The defaults and the notes, as sentences."""
        used = [f"defaults used: {'; '.join(self.defaults)}"] if self.defaults else []
        return [*used, *self.notes]

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the curves into a .png, .svg or .pdf file. Raises InputError for another suffix."""
        from zbms_codec.railway.curves.plot import draw

        suffix = Path(path).suffix.lower()
        if suffix not in PLOT_SUFFIXES:
            raise InputError(f"a plot's name ends in {', '.join(PLOT_SUFFIXES)}", str(path))
        top_kmh = max(row.speed_kmh for row in self.rows)
        write_file(path, draw(self.case, top_kmh, self.remarks, suffix[1:]))


def braking_curves(
    source: str | os.PathLike[str] | Mapping[str, Any], speeds_kmh: Sequence[float] = ()
) -> CurveTable:
    """The supervision limits before one target; or, for ZBMS, measured stops beside the model.

    Args:
        source: A YAML or JSON file, or its content as a mapping. docs/curves.md has the keys.
        speeds_kmh: The speeds of the rows. Without any, every 10 km/h up to the lower of the
            line speed and the train's top speed. For ZBMS they add rows by the model alone.

    Returns:
        The rows, rounded to 0.01 m, with the defaults that were used and further notes.

    Raises:
        InputError: A value is missing, unknown or out of range. The error names its key.
    """
    if isinstance(source, Mapping):
        root = Entry(source, "curves")
    else:
        root = read_entry(source, limit=MAX_FILE_BYTES)
    for speed in speeds_kmh:
        if not 0 <= speed <= MAX_SPEED_KMH:
            raise InputError(f"{speed:g} is not from 0 to {MAX_SPEED_KMH} km/h", "speeds_kmh")
    try:
        rules = root["rules"].choice((*RULES, "zbms"))
        if rules == "zbms":
            return _zbms_table(root, speeds_kmh)
        return _etcs_table(root, rules, speeds_kmh)
    except InputError as error:
        if error.place == root.file or error.place.startswith(f"{root.file}: "):
            raise
        raise InputError(error.cause, f"{root.file}: {error.place}") from None


def _etcs_table(root: Entry, rules: str, speeds_kmh: Sequence[float]) -> CurveTable:
    defaults = Defaults()
    case = read_etcs_case(root, rules, defaults)
    speeds = [float(speed) for speed in speeds_kmh] or _usual_speeds(case, defaults)
    distances = np.array(case.distances_m(speeds))
    rows = [
        LimitRow(speed, *(round(each, 2) + 0.0 if math.isfinite(each) else None for each in row))
        for speed, row in zip(speeds, distances.T.tolist(), strict=True)
    ]
    complete = not np.isnan(distances).any()
    notes = [
        *_unused_keys(root, ETCS_KEYS),
        *_target_notes(case, speeds),
        *_track_notes(case, rows),
    ]
    if not complete:
        places = {
            curve.undefined_at_m
            for limits in case.limits
            for curve in (limits.curve, limits.guidance)
            if curve and curve.undefined_at_m is not None
        }
        where = "".join(f" at {place:.0f} m" for place in sorted(places)[-1:])
        notes.append(f"limits are missing: the brakes do not overcome the gradient{where}")
    if rules == "3.6.0":
        notes.append("the rules of 3.6.0 are inferred; they were not read in the standard")
    return CurveTable(case, rows, defaults.used, notes, complete)


def _usual_speeds(case: EtcsCase, defaults: Defaults) -> list[float]:
    given = [top for top in (case.line_speed_kmh, case.supervision.train.max_speed_kmh) if top]
    if not given:
        defaults.used.append(f"track.line_speed_kmh = {_TOP_SPEED_KMH:g}")
    top, lowest = min(given, default=_TOP_SPEED_KMH), case.targets[0].speed_kmh
    return [*(float(v) for v in range(0, math.ceil(top), _SPEED_STEP_KMH) if v > lowest), top]


def _target_notes(case: EtcsCase, speeds: list[float]) -> Iterator[str]:
    supervision, target = case.supervision, case.targets[0]
    if target.kind == "eoa" and len(case.targets) == 1:
        yield "without an SvL there is no EBI"
    if not supervision.has_service_brake:
        yield "the service brake is not available: the emergency brake is commanded at the SBI"
    if supervision.has_feedback:
        yield "with service brake feedback, the limits are those of a released brake"
    if release := target.release_kmh:
        start = np.min([supervision.release_monitoring_start_m(t, release) for t in case.targets])
        note = f"the release speed is {round(release, 1):g} km/h"
        if math.isfinite(start):
            note += f"; its monitoring starts {target.location_m - start:.2f} m before the EOA"
        yield note + "; from there on, or below that speed, these limits command nothing"
    elif not target.is_stop and min(speeds) <= case.limits[0].floors_kmh.ebi:
        ebi, sbi, warning, permitted, _ = (f"{float(v):g}" for v in case.limits[0].floors_kmh)
        yield (
            f"the limits act only above these speeds in km/h: EBI {ebi}, SBI {sbi}, "
            f"warning {warning}, permitted and indication {permitted}"
        )
    top = supervision.train.max_speed_kmh
    if top and max(speeds) > top:
        yield f"the train's top speed is {top:g} km/h; above it, ceiling monitoring acts first"


def _track_notes(case: EtcsCase, rows: list[LimitRow]) -> Iterator[str]:
    gradients = case.supervision.track.gradients
    furthest = max((row.permitted_m or 0 for row in rows), default=0)
    rear = case.targets[0].location_m - furthest - case.supervision.train.length_m
    if gradients and gradients[0][1] and rear < gradients[0][0]:
        yield _level_before(gradients[0][0])


def _zbms_table(root: Entry, speeds_kmh: Sequence[float]) -> CurveTable:
    defaults = Defaults()
    model, stops = read_zbms_case(root, defaults)
    notes = [
        *_unused_keys(root, ZBMS_KEYS),
        f"{NO_REPLAY}: authority, speeds and gradients travel in the unpublished packet 44, and "
        "the spacing of the curves is not published. The model uses the supplied values only",
    ]
    if not stops and not speeds_kmh:
        raise root["measured"].error("is missing; give a measured stop, or ask for a speed")
    start = stops[0].start_m if stops else 0.0
    if speeds_kmh and model.gradients:
        notes.append(f"stops without a measurement start at {start:g} m")
    stops += tuple(Stop(float(speed), start) for speed in speeds_kmh)
    rear = min(stop.start_m for stop in stops) - model.length_m
    if model.gradients and rear < model.gradients[0][0]:
        notes.append(_level_before(model.gradients[0][0]))
    rows = [model.compare(stop) for stop in stops]
    return CurveTable(ZbmsCase(model, stops), rows, defaults.used, notes)


def _level_before(start_m: float) -> str:
    return f"no gradient is given before {start_m:g} m; the track counts as level there"


def _unused_keys(root: Entry, known: Sequence[str]) -> Iterator[str]:
    """A file may carry a name, a source or expected values. A misspelt key is named as well."""
    unused = [f"{str(k)[:60]}{spelling_hint(k, known)}" for k in root.value if k not in known]
    if unused:
        yield f"keys not used: {', '.join(unused[:20])}" + (", ..." if unused[20:] else "")
