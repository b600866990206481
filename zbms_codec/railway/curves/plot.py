"""The picture of a curves file. Each line differs by its dashes as well as by its colour."""

import io
import textwrap
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from zbms_codec.railway.curves.etcs_case import EtcsCase
from zbms_codec.railway.curves.steps import floats
from zbms_codec.railway.curves.zbms_case import ZbmsCase

# In the order of `Limits`: name, colour and dashes.
_LINES = (
    ("EBI", "#b3261e", "-"),
    ("SBI", "#c77700", "--"),
    ("warning", "#7a4fa3", ":"),
    ("permitted", "#12406e", "-."),
    ("indication", "#2e8b57", (0, (8, 3))),
)
_MUTED = "#59626d"
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#dfe3e8",
    "svg.hashsalt": "curves",
}
# Without a date, the same input gives the same file.
_METADATA: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def draw(case: EtcsCase | ZbmsCase, top_kmh: float, notes: list[str], form: str) -> bytes:
    """The content of a png, svg or pdf file."""
    usual = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with matplotlib.rc_context(usual | _STYLE):
        figure = Figure(figsize=(9.5, 6.5), layout="constrained")
        if isinstance(case, EtcsCase):
            _limits(figure, case, top_kmh)
        else:
            _stops(figure.subplots(), case)
        remarks = "\n".join(textwrap.fill(remark, 150) for remark in notes)
        figure.supxlabel(remarks, x=0.01, ha="left", fontsize=7.5, color=_MUTED)
        file = io.BytesIO()
        figure.savefig(file, format=form, dpi=160, metadata=_METADATA.get(form))
    return file.getvalue()


def _limits(figure: Figure, case: EtcsCase, top_kmh: float) -> None:
    axes, below = figure.subplots(2, sharex=True, height_ratios=(5, 1))
    target = case.targets[0]
    floors = np.min([limits.floors_kmh for limits in case.limits], axis=0)
    for index, (name, colour, dashes) in enumerate(_LINES):
        if floors[index] < top_kmh:
            speeds = np.linspace(floors[index], top_kmh, 400)
            distances = case.distances_m(speeds)[index]
            axes.plot(distances, speeds, color=colour, linestyle=dashes, label=name)
    for each, dashes in zip(case.targets, ("-", "--"), strict=False):
        name = {"eoa": "EOA", "svl": "SvL"}.get(each.kind, "target")
        distance = target.location_m - each.location_m
        axes.axvline(distance, color="black", linestyle=dashes, linewidth=0.8, label=name)
    for name, speed in (("release speed", target.release_kmh), ("target speed", target.speed_kmh)):
        if speed:
            axes.axhline(speed, color=_MUTED, linewidth=1, label=f"{name} {speed:.4g} km/h")
    axes.set(ylabel="speed (km/h)", ylim=(0, None))
    axes.set_title(f"Supervision limits by SUBSET-026 {case.supervision.rules.edition}", loc="left")
    near, far = axes.get_xlim()

    track = case.supervision.track
    starts = floats([-np.inf, *(start for start, _ in track.gradients), np.inf])
    edges = np.clip(target.location_m - starts, near, far)
    gradients = [0.0, *(gradient or 0.0 for _, gradient in track.gradients)]
    below.stairs(gradients, edges, fill=True, facecolor="#c5ccd4", edgecolor=_MUTED, linewidth=1)
    for number, area in enumerate(track.slippery):
        start, end = np.clip(target.location_m - floats(area), near, far)
        label = None if number else "slippery rail"
        axes.axvspan(start, end, color="#12406e", alpha=0.08, linewidth=0, label=label)
    below.set(xlabel="distance before the target (m)", ylabel="gradient (‰)", xlim=(far, near))
    figure.legend(loc="outside right upper", frameon=False)


def _stops(axes: Axes, case: ZbmsCase) -> None:
    for number, stop in enumerate(case.stops):
        row = case.model.compare(stop)
        highest, traction, rolling, braking = case.model.phases(
            stop.speed_kmh, row.gradient_permille
        )
        share = np.linspace(1, 0, 100)
        distances = [0, traction, *(traction + rolling + braking * (1 - share**2))]
        speeds = [stop.speed_kmh, highest, *(highest * share)]
        label = f"model from {stop.speed_kmh:g} km/h, {row.gradient_permille:g} ‰"
        _, colour, dashes = _LINES[number % len(_LINES)]
        axes.plot(distances, speeds, color=colour, linestyle=dashes, label=label)
        if stop.distance_m is not None:
            label = f"measured: {stop.distance_m:g} m, {row.result}"
            marker = "os^Dv"[number % len(_LINES)]
            axes.plot(stop.distance_m, 0, marker, color=colour, clip_on=False, label=label)
    axes.set(xlabel="distance from the brake command (m)", ylabel="speed (km/h)")
    axes.set(xlim=(0, None), ylim=(0, None))
    axes.set_title("Stops by the ZBMS brake model", loc="left")
    if len(case.stops) <= 2 * len(_LINES):  # a longer legend would hide the curves
        axes.legend(frameon=False)
