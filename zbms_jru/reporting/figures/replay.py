"""What the replay gives a chart: the ceiling, the curves as bands, and the end of authority."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from zbms_codec.translation import _
from zbms_jru.reporting.decoded import FROM_TRACKSIDE
from zbms_jru.reporting.figures.canvas import AMBER, GREEN, INK, MUTED, RULE, SMALL, Canvas
from zbms_jru.reporting.figures.lines import line
from zbms_jru.reporting.figures.scale import Scale, Shelves
from zbms_jru.reporting.formatting import kilometres, listing
from zbms_jru.reporting.phrase_book import recognised
from zbms_jru.reporting.trace import Floats, Piece

_CEILING: dict[str, Any] = {"color": "#9aa3ad", "lw": 2.6, "alpha": 0.75, "solid_capstyle": "butt"}
_PERMITTED: dict[str, Any] = {"facecolor": GREEN, "edgecolor": GREEN, "alpha": 0.28, "lw": 1.6}
_INTERVENTION: dict[str, Any] = {"facecolor": AMBER, "edgecolor": AMBER, "alpha": 0.3, "lw": 1.6}
_END: dict[str, Any] = {"color": INK, "lw": 1.1, "zorder": 3.5}
_SAME_END_M = 25  # relocation at a group moves an end of authority by less
_APPROACH_M = 300  # a train this near to an end of authority was approaching it, at any speed
_LABEL_POINTS, _LABEL_GAP = 18, 3
_DISTANCE_HEIGHT = 34


class End(NamedTuple):
    """An end or limit of authority, and its supervised location, as distance run."""

    run_m: float
    svl_run_m: float
    is_loa: bool


def ends_of_authority(piece: Piece, anchors: Sequence[int]) -> list[End]:
    """Those in force at the `anchors`, and those that the train approached.

    One that was extended before it slowed the train is left out: it never was a place to stop.
    """
    trace, replay = piece.trace, piece.trace.replay
    places = (trace.run_m + replay.end_m)[piece.rows]
    kept = np.abs(np.diff(places, append=np.nan)) <= _SAME_END_M
    last = piece.start + np.flatnonzero(~kept & ~np.isnan(places))
    slowing = replay.permitted_high_kmh[last] < replay.ceiling[last] - 1
    found: list[End] = []
    # A trip deletes the authority, so the record before it may be the last to have it.
    anchored = [i - bool(i > piece.start and np.isnan(replay.end_m[i])) for i in anchors]
    for index in (*anchored, *last[slowing | (replay.end_m[last] < _APPROACH_M)]):
        run_m = trace.run_m[index]
        end = End(run_m + replay.end_m[index], run_m + replay.svl_m[index], replay.is_loa[index])
        if not np.isnan(end.run_m) and all(abs(end.run_m - e.run_m) > _SAME_END_M for e in found):
            found.append(end)
    return found


def draw_speeds(sheet: Canvas, axes: Axes, piece: Piece, scale: Scale) -> float:
    """Returns the highest speed drawn."""
    replay, highest = piece.trace.replay, 0.0
    x, ceiling = _corners(*line(piece, scale, replay.ceiling))
    if not np.isnan(ceiling).all():
        (drawn,) = axes.plot(x, ceiling, drawstyle="steps-post", zorder=2.2, **_CEILING)
        sheet.legend[_("Ceiling, replayed")], highest = drawn, np.nanmax(ceiling)
    for name, style, *edges in (
        (_("Permitted, replayed"), _PERMITTED, replay.permitted_low_kmh, replay.permitted_high_kmh),
        (
            _("Intervention, replayed"),
            _INTERVENTION,
            replay.intervention_low_kmh,
            replay.intervention_high_kmh,
        ),
    ):
        (x, low), (_x, high) = (_with_jumps(piece, scale, e, e[:-1]) for e in edges)
        if not np.isnan(high).all():
            x, low, high = _corners(x, low, high)
            axes.fill_between(x, low, high, zorder=2, **style)
            sheet.legend[name], highest = Patch(**style), max(highest, np.nanmax(high))
    return float(highest)


def _with_jumps(
    piece: Piece, scale: Scale, values: Floats, before: Floats
) -> tuple[Floats, Floats]:
    """As `line`, but where a limit changes, the curve keeps its value `before` up to that record.

    A slope from the record before would show the new limit earlier than the on-board had it.
    """
    trace, later = piece.trace, slice(piece.start + 1, piece.stop)
    changes = (
        np.isin(trace.topic[later], FROM_TRACKSIDE)
        | (np.diff(trace.replay.ceiling[piece.rows]) != 0)
        | (np.abs(np.diff((trace.run_m + trace.replay.end_m)[piece.rows])) > _SAME_END_M)
    )
    at = 1 + np.flatnonzero(changes & ~trace.breaks[later])
    x, y = line(piece, scale, values)
    # `line` has put a point of its own before each break.
    places = at + np.cumsum(trace.breaks[piece.rows])[at]
    return np.insert(x, places, x[places]), np.insert(y, places, before[piece.start + at - 1])


def _corners(x: Floats, *curves: Floats) -> tuple[Floats, ...]:
    """Without the points within a level part, which are most of a long log."""
    level = np.logical_and.reduce([np.diff(curve) == 0 for curve in curves])
    kept = ~(np.append(False, level) & np.append(level, False))
    return tuple(each[kept] for each in (x, *curves))


def draw_ends(
    sheet: Canvas, axes: Axes, scale: Scale, ends: Sequence[End], origin_m: float
) -> None:
    """Against distance, which counts from `origin_m`."""
    marks = [(end.run_m, "LoA" if end.is_loa else "EoA") for end in ends]
    marks += [(end.svl_run_m, "SvL") for end in ends if end.svl_run_m - end.run_m >= 1]
    shelves, names = Shelves(2), {"EoA": _("End of authority"), "LoA": _("Limit of authority")}
    for run_m, name in marks:
        if scale.low <= (x := run_m - origin_m) <= scale.high:
            drawn = axes.axvline(x, ls={"EoA": "-", "LoA": "--", "SvL": ":"}[name], **_END)
            sheet.legend[names.get(name, _("Supervised location"))] = drawn
            # The supervised location lies just beyond the end, so their names go opposite ways.
            side = 1 if name == "SvL" else -1
            left = scale.points(x) + min(side, 0) * _LABEL_POINTS
            if room := shelves.put(left + side * _LABEL_GAP, _LABEL_POINTS):
                axes.annotate(
                    name, (x, 1), (2 * side, -2 - 9 * room[0]), ("data", "axes fraction"),
                    "offset points", ha="left" if side > 0 else "right", va="top", size=SMALL - 1,
                    weight="bold", zorder=6, bbox={"fc": "white", "lw": 0, "pad": 0.5},
                )  # fmt: skip


def draw_distance_to_end(sheet: Canvas, piece: Piece, scale: Scale) -> None:
    """Against time an end of authority has no place, so its distance gets a small chart."""
    end_m = piece.trace.replay.end_m
    x, ahead_m = _with_jumps(piece, scale, end_m, end_m[:-1] - np.diff(piece.trace.run_m))
    if np.isnan(ahead_m).all():
        return
    sheet.skip(8)
    axes = sheet.axes(_DISTANCE_HEIGHT)
    (sheet.legend[_("Distance to the end of authority")],) = axes.plot(x, ahead_m, **_END)
    top_m = max(100 * np.ceil(np.nanmax(ahead_m) / 100), 100)
    axes.axhline(0, color=RULE, lw=0.5)
    axes.set(xlim=(scale.low, scale.high), xticks=[])
    axes.set_ylim(min(np.nanmin(ahead_m), 0) - top_m / 20, top_m)
    axes.set_yticks([0, top_m], ["EoA 0 m", f"{top_m:.0f} m"], size=SMALL - 1, color=MUTED)
    axes.spines["bottom"].set_visible(False)


def notes(piece: Piece) -> Iterator[str]:
    """What the replay assumes, and why it has no curves: the commonest of each, and where."""
    trace, rows = piece.trace, piece.rows
    steps_m = np.diff(trace.run_m[rows], append=trace.run_m[piece.stop - 1])
    for template, texts in (
        (_("For {distance} in {modes}, the replay assumes: {reason}."), trace.replay.assumed),
        (_("For {distance} in {modes}, there are no curves: {reason}."), trace.replay.cannot_tell),
    ):
        for text, _count in Counter(filter(None, texts[rows])).most_common(1):
            own = texts[rows] == text
            modes = list(dict.fromkeys(filter(None, trace.mode[rows][own]))) or [_("unknown mode")]
            distance, reason = kilometres(steps_m[own].sum()), recognised(text)
            yield _(template.template, distance=distance, modes=listing(modes), reason=reason)
