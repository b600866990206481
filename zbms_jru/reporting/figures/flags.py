"""Numbered flags above a plot, one for each finding, with its words where there is room."""

from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes

from zbms_jru.reporting import finding_text
from zbms_jru.reporting.figures.canvas import PLOT_WIDTH, SMALL, TONES, Canvas, text_width
from zbms_jru.reporting.figures.scale import Scale, Shelves
from zbms_jru.reporting.findings import Finding, most_severe

_DIGITS = 7.5
_ROWS, _MOST = 3, 100


@dataclass(frozen=True)
class Flag:
    finding: Finding
    x: float
    row: int
    left: float
    worded: bool


class Flags:
    """Laid out before the plot is, which then knows how much `height` to leave for them."""

    def __init__(
        self, sheet: Canvas, placed: Sequence[tuple[Finding, float]], scale: Scale, worded: bool
    ) -> None:
        self._sheet, self._scale = sheet, scale
        self._places = dict(placed)
        severest = most_severe(list(self._places), _MOST)
        flags = self._arranged(severest, worded=True) if worded else []
        if len(flags) < len(severest):
            severest.sort(key=lambda finding: finding.severity_rank)
            flags = self._arranged(severest, worded=False)
        self._flags = flags
        self.unworded = [] if all(flag.worded for flag in flags) else list(self._places)
        self.left_out = len(placed) - len(flags)
        self._row_height = 15 if self.unworded else 24
        self.height = self._row_height * (1 + max((flag.row for flag in flags), default=-1)) + 2

    def _label(self, finding: Finding) -> str:
        return "\n".join(map(self._sheet.say, finding_text.label(finding)))

    def _arranged(self, findings: list[Finding], *, worded: bool) -> list[Flag]:
        shelves, flags = Shelves(_ROWS), []
        for finding in findings:
            x, badge = self._places[finding], _badge_width(finding)
            width = badge + (text_width(self._label(finding)) + 5 if worded else -4)
            left = self._scale.points(x) - badge / 2
            # Near the right edge the words stand to the left of the number.
            if worded and left + width > PLOT_WIDTH:
                left += badge - width
            if room := shelves.put(left, width):
                flags.append(Flag(finding, x, room[0], left, worded))
        return flags

    def draw(self, axes: Axes, plot_height: float) -> None:
        across = axes.get_xaxis_transform()
        for flag in self._flags:
            finding, colour = flag.finding, TONES[flag.finding.tone]
            y = 1 + self._row_height * (flag.row + 0.5) / plot_height
            axes.plot([flag.x] * 2, [0, y], c=colour, lw=0.6, transform=across, clip_on=False)
            solid = finding.tone == "error"
            shape = "round,pad=0.25,rounding_size=0.7" if not finding.brakes else "square,pad=0.25"
            badge = {"boxstyle": shape, "fc": colour if solid else "white", "ec": colour, "lw": 0.8}
            axes.text(
                flag.x, y, str(finding.number), transform=across, ha="center", va="center_baseline",
                size=_DIGITS, weight="bold", c="white" if solid else colour, zorder=7,
                bbox=badge,
            )  # fmt: skip
            if flag.worded:
                reach = _badge_width(finding) / 2 + 3
                side = -1 if flag.left < self._scale.points(flag.x) - reach else 1
                axes.text(
                    flag.x + side * reach / self._scale.points_per_unit, y, self._label(finding),
                    transform=across, ha="left" if side > 0 else "right", va="center", size=SMALL,
                    zorder=6, bbox={"fc": "white", "lw": 0, "pad": 0.5},
                )  # fmt: skip


def _badge_width(finding: Finding) -> float:
    return 1.1 * text_width(str(finding.number), _DIGITS) + 5
