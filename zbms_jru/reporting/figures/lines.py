"""Speed and its limits as lines, which stop wherever records are missing."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from zbms_codec.translation import _
from zbms_jru.reporting.figures.canvas import AMBER, BLUE, GREEN, RED, RULE, Canvas
from zbms_jru.reporting.figures.scale import Scale
from zbms_jru.reporting.rows import Row
from zbms_jru.reporting.trace import Floats, Piece

_DOTTED_RECORDS = 120
_LOG_GAP: dict[str, Any] = {"facecolor": "white", "edgecolor": "#aab2bb", "hatch": "xx", "lw": 0.5}
_LIMITS: dict[str, dict[str, Any]] = {
    _("Permitted speed"): {"color": GREEN, "lw": 1.2, "dashes": (4, 2)},
    _("Intervention speed"): {"color": AMBER, "lw": 1.4, "dashes": (1, 1.4)},
    _("Intervention, worked out"): {"color": AMBER, "lw": 1, "dashes": (6, 1.5, 1, 1.5)},
}


def line(piece: Piece, scale: Scale, values: Floats) -> tuple[Floats, Floats]:
    """The points of a curve, with NaN wherever it must not be joined."""
    rows = piece.rows
    cuts = np.flatnonzero(piece.trace.breaks[rows])
    y = np.where(scale.placed[rows], values[rows], np.nan)
    return np.insert(scale.x[rows], cuts, np.nan), np.insert(y, cuts, np.nan)


def draw_speed(sheet: Canvas, axes: Axes, piece: Piece, scale: Scale, width: float) -> float:
    """Returns the highest speed drawn. A record with no neighbour is a dot."""
    x, y = line(piece, scale, piece.trace.speed)
    (sheet.legend[_("Speed")],) = axes.plot(x, y, color=BLUE, lw=width, zorder=4)
    known = np.pad(~np.isnan(y), 1)
    dots = known[1:-1] & ((len(x) <= _DOTTED_RECORDS) | ~(known[:-2] | known[2:]))
    if dots.any():
        axes.plot(x[dots], y[dots], "o", color=BLUE, ms=1.7 * width, mew=0, zorder=4)
    return float(np.nanmax(y, initial=0))


def draw_limits(sheet: Canvas, axes: Axes, piece: Piece, scale: Scale) -> float:
    """Each value holds until the next is recorded. Returns the highest drawn."""
    highest = 0.0
    limits = piece.trace.permitted, piece.trace.intervention, piece.trace.by_margin
    for (name, style), values in zip(_LIMITS.items(), limits, strict=True):
        x, y = line(piece, scale, values)
        if not np.isnan(y).all():
            (sheet.legend[name],) = axes.plot(x, y, drawstyle="steps-post", zorder=3, **style)
            highest = max(highest, float(np.nanmax(y)))
    return highest


def draw_trips(sheet: Canvas, axes: Axes, piece: Piece, scale: Scale, trips: Sequence[Row]) -> None:
    """Each on the speed line, where the mode became Trip."""
    if at := [index for trip in trips if (index := piece.index(trip)) is not None]:
        style: dict[str, Any] = {"ms": 6, "mfc": "white", "mec": RED, "mew": 1.6, "zorder": 5}
        (sheet.legend[_("Train trip")],) = axes.plot(
            scale.x[at], piece.trace.speed[at], "D", **style
        )


def draw_log_gaps(sheet: Canvas, axes: Axes, piece: Piece, scale: Scale) -> None:
    after = piece.start + 1 + np.flatnonzero(piece.trace.breaks[piece.start + 1 : piece.stop])
    after = after[scale.x[after] >= scale.x[after - 1]]
    if scale.origin_s is None:
        # A pause at a standstill takes up no distance.
        moving = piece.trace.speed != 0
        after = after[moving[after - 1] | moving[after] | (scale.x[after] - scale.x[after - 1] > 1)]
    if len(after):
        spans = np.column_stack([scale.x[after - 1], scale.x[after]])
        scale.boxes(axes, spans, 0, 1, least=1.5, zorder=1.5, **_LOG_GAP)
        sheet.legend[_("No records")] = Patch(**_LOG_GAP)


def draw_grid(
    axes: Axes, scale: Scale, places: list[float], speeds: list[float], top: float
) -> None:
    axes.set_xlim(scale.low, scale.high)
    axes.set_yticks(speeds, [f"{each:g}" for each in speeds])
    axes.hlines(speeds, scale.low, scale.high, colors=RULE, lw=0.5, zorder=1)
    axes.vlines(places, 0, top, colors=RULE, lw=0.5, zorder=1)
