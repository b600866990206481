"""The bands under the speed: brakes, mode, level, gradient, and balise groups with their faults."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.patches import Patch
from numpy.typing import NDArray

from zbms_codec.translation import _
from zbms_jru.reporting import formatting
from zbms_jru.reporting.figures.canvas import (
    AMBER,
    INK,
    MUTED,
    RED,
    SMALL,
    Canvas,
    text_width,
)
from zbms_jru.reporting.figures.scale import Scale, Shelves
from zbms_jru.reporting.rows import Row
from zbms_jru.reporting.trace import Piece

BRAKES: dict[str, dict[str, Any]] = {
    "service": {"facecolor": "#fde7bd", "edgecolor": AMBER, "hatch": "//////", "lw": 0.6},
    "emergency": {"facecolor": RED, "edgecolor": RED, "lw": 0.6},
}
_BRAKE_NAMES = {"service": _("Service brake"), "emergency": _("Emergency brake")}
_WINDOW: dict[str, Any] = {"facecolor": "none", "edgecolor": RED, "lw": 0.9, "ls": (0, (2, 1))}
_DARK = "#3b424a"
_MODE_FILLS = {"FS": "#e3eefa", "AD": "#e3eefa", "SB": "white", "TR": _DARK, "SF": _DARK}
_OTHER_FILL = "#c5ccd4"
_BOX, _ROW, _TINY = 13, 26, 7
_MOST_NUMBERED = 40


class Bands:
    """One axes, a point to the unit, filled from the top."""

    def __init__(self, sheet: Canvas, piece: Piece, scale: Scale) -> None:
        self._sheet, self._piece, self._scale = sheet, piece, scale
        trace = piece.trace
        self._rows = {_("Mode"): trace.mode}
        if len(set(trace.level[piece.rows]) - {""}) > 1:
            self._rows[_("Level")] = trace.level
        if set(trace.replay.gradient[piece.rows]) - {""}:
            self._rows[_("Grad. ‰")] = trace.replay.gradient
        self._height = 59 + _ROW * len(self._rows)
        self.axes = sheet.axes(self._height)
        self.axes.set(xlim=(scale.low, scale.high), ylim=(self._height, 0), yticks=[])
        self.axes.patch.set_visible(False)
        self.axes.spines["left"].set_visible(False)

    def draw(self, brakes: dict[str, list[tuple[float, float]]], faults: Sequence[Row]) -> None:
        self._brakes(5, brakes)
        for place, (name, values) in enumerate(self._rows.items()):
            self._states(23 + _ROW * place, name, values)
        self._groups(self._height - 36, faults)

    def _name(self, top: float, name: str) -> None:
        left = self._scale.low - 5 / self._scale.points_per_unit
        name = self._sheet.say(name)
        self.axes.text(left, top + _BOX / 2, name, ha="right", va="center", size=SMALL, c=MUTED)

    def _boxes(self, spans: Any, top: float, height: float = _BOX, **style: Any) -> None:
        heights = (1 - (top + height) / self._height, 1 - top / self._height)
        self._scale.boxes(self.axes, spans, *heights, **style)

    def _label(self, shelves: Shelves, x: float, top: float, text: str, **style: Any) -> None:
        width = text_width(text, _TINY)
        if room := shelves.put(self._scale.points(x) - width / 2, width):
            middle = self._scale.low + (room[1] + width / 2) / self._scale.points_per_unit
            self.axes.text(
                middle, top + 8 * room[0], text, ha="center", va="top", size=_TINY, **style
            )

    def _brakes(self, top: float, brakes: dict[str, list[tuple[float, float]]]) -> None:
        self._name(top, _("Brake"))
        self.axes.axhline(top + _BOX / 2, color=_OTHER_FILL, lw=0.5, zorder=0)
        # The two brakes are often commanded together, so each then gets half of the height.
        commanded = [name for name in BRAKES if brakes[name]]
        for place, name in enumerate(commanded):
            height = _BOX / len(commanded)
            self._boxes(brakes[name], top + place * height, height, least=2.5, **BRAKES[name])
            self._sheet.legend[_BRAKE_NAMES[name]] = Patch(**BRAKES[name])

    def _states(self, top: float, name: str, values: NDArray[Any]) -> None:
        """A box for each run of one value, named inside, or underneath if it is too narrow."""
        self._name(top, name)
        piece, scale = self._piece, self._scale
        own, breaks = values[piece.rows], piece.trace.breaks[piece.rows]
        x = scale.x[piece.rows]
        starts = np.flatnonzero(np.append(True, own[1:] != own[:-1]) | breaks)
        stops = np.append(starts[1:], len(own))
        ends = stops - np.append(breaks, True)[stops]
        runs = [(own[a], x[a], x[b]) for a, b in zip(starts, ends, strict=True) if own[a]]
        fills = [
            _MODE_FILLS.get(v, _OTHER_FILL) if name == "Mode" else "white" for v, *_ends in runs
        ]
        self._boxes([run[1:] for run in runs], top, facecolors=fills, edgecolor=MUTED, lw=0.4)
        narrow: list[tuple[str, float, float]] = []
        for (value, left, right), fill in zip(runs, fills, strict=True):
            room = (right - left) * scale.points_per_unit
            texts = [f"{value}  {self._sheet.say(formatting.mode_name(value))}"] * (
                name == "Mode"
            ) + [value]
            if text := next((each for each in texts if text_width(each) + 3 < room), None):
                colour = "white" if fill == _DARK else INK
                middle = (left + right) / 2, top + _BOX / 2 + 0.5
                self.axes.text(*middle, text, ha="center", va="center", size=SMALL, c=colour)
            elif room > 0 or fill == _DARK:
                narrow.append((value, left, right))
        shelves = Shelves(1)
        for value, left, right in sorted(narrow, key=lambda r: (r[0] != "TR", r[1] - r[2])):
            self._label(shelves, (left + right) / 2, top + _BOX + 2, value, c=MUTED)

    def _groups(self, top: float, faults: Sequence[Row]) -> None:
        self._name(top, _("Balises"))
        piece, scale, y = self._piece, self._scale, top + _BOX / 2
        self.axes.axhline(y, color=_OTHER_FILL, lw=0.5, zorder=0)
        if passed := piece.passages:
            x = scale.x[[index for index, _row in passed]]
            size = 5.5 if len(x) < 120 else 3
            marks = self.axes.plot(x, np.full(len(x), y), "^", color=INK, ms=size, mew=0)
            self._sheet.legend[_("Balise group")] = marks[0]
        shelves = Shelves(2)
        marked: dict[int | None, list[float]] = {}
        for fault in faults:
            if (index := piece.index(fault)) is not None:
                self._fault(fault, index, y)
                marked.setdefault(fault["nid_bg"], []).append(scale.x[index])
                number = "?" if fault["nid_bg"] is None else str(fault["nid_bg"])
                self._label(shelves, scale.x[index], y + 9, number, c=RED, weight="bold")
        if len(passed) <= _MOST_NUMBERED:
            for index, row in passed:
                at = marked.get(row["nid_bg"], [])
                covered = any(abs(x - scale.x[index]) * scale.points_per_unit < 8 for x in at)
                if row["nid_bg"] is not None and not covered:
                    self._label(shelves, scale.x[index], y + 9, str(row["nid_bg"]), c=MUTED)

    def _fault(self, fault: Row, index: int, y: float) -> None:
        scale, legend = self._scale, self._sheet.legend
        recorded = fault["recorded"]
        name, fill = (_("Fault, recorded"), RED) if recorded else (_("Fault, inferred"), "white")
        style: dict[str, Any] = {"ms": 8, "mfc": fill, "mec": RED, "mew": 0.8, "zorder": 5}
        (legend[name],) = self.axes.plot(scale.x[index], y, "X", **style)
        window = self._window(fault, index) if scale.origin_s is None else None
        if window and (window[1] - window[0]) * scale.points_per_unit > 4:
            self._boxes([window], y - _BOX / 2, **_WINDOW)
            legend[_("Expectation window")] = Patch(**_WINDOW)

    def _window(self, fault: Row, index: int) -> tuple[float, float] | None:
        """It counts from where the group of reference was passed, if the log runs on from there."""
        trace = self._piece.trace
        base, ends = trace.base(fault), (fault["window_start_m"], fault["window_end_m"])
        if base is None or None in ends:
            return None
        run = slice(base + 1, index + 1)
        own = trace.lrbg[run] == formatting.group(fault, "from_")
        if trace.breaks[run].any() or (np.diff(trace.d_lrbg_m[run][own]) < -1).any():
            return None
        return self._scale.x[base] + ends[0], self._scale.x[base] + ends[1]
