"""The sheet that every figure is drawn on, measured in points, and how it is saved.

Colour only helps: every mark also differs by its line, hatch, shape or text.
"""

import io
import re
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
from markupsafe import Markup
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, get_font

from zbms_codec.translation import Translator
from zbms_jru.reporting.formatting import DOMAIN

WIDTH, LEFT, RIGHT = 680, 48, 12
PLOT_WIDTH = WIDTH - LEFT - RIGHT
SMALL = 8
PNG_DPI = 160
_NOTE_CHARACTERS = 140  # of size SMALL, in the width of the plot

INK, MUTED, RULE = "#1b1f24", "#59626d", "#dfe3e8"
BLUE, GREEN, AMBER, RED = "#12406e", "#2e8b57", "#c77700", "#b3261e"
TONES = {"error": RED, "warning": "#8a5a00", "info": "#1f5c99"}

_STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "text.color": INK,
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "hatch.linewidth": 0.6,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
}
# Without a date, the same log gives the same file.
_METADATA: dict[str, dict[str, None]] = {
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "pdf": {"CreationDate": None},
    "png": {},
}


class Canvas:
    """A figure that is filled from the top. `legend` collects a sample of each mark used.

    `say` gives a `Text` in the figure's language. Lines and the legend are translated here.
    """

    def __init__(self, language: str) -> None:
        self.say = Translator(DOMAIN, language)
        self.figure = Figure(figsize=(WIDTH / 72, 1))
        self.legend: dict[str, Artist] = {}
        self._height = 4.0
        self._axes: list[tuple[Axes, float, float]] = []
        self._texts: list[tuple[float, str, dict[str, Any]]] = []

    def skip(self, height: float) -> None:
        self._height += height

    def line(self, text: str, height: float, **style: Any) -> None:
        self._texts.append((self._height, self.say(text), style))
        self.skip(height)

    def note(self, text: str) -> None:
        """Small print, in as many lines as it needs."""
        for line in textwrap.wrap(self.say(text), _NOTE_CHARACTERS):
            self.line(line, 12, size=SMALL, color=MUTED)

    def axes(self, height: float) -> Axes:
        axes = self.figure.add_axes((0, 0, 1, 1))
        self._axes.append((axes, self._height, height))
        self.skip(height)
        return axes

    def save(self, form: str) -> bytes:
        self._lay_out()
        file = io.BytesIO()
        self.figure.savefig(file, format=form, dpi=PNG_DPI, metadata=_METADATA[form])
        return file.getvalue()

    def inline(self, description: str) -> Markup:
        """An <svg> element for a page. matplotlib has escaped its texts."""
        svg = self.save("svg").decode("utf-8")
        svg = re.sub(r'(?<=<g) id="[^"]*"|(?<=\n) +', "", svg[svg.index("<svg") :])
        opening, rest = svg.split(">", 1)
        box = opening.split('viewBox="')[1].split('"')[0]
        label = self.say(description)
        tag = Markup('<svg viewBox="{}" role="img" aria-label="{}">').format(box, label)
        return tag + Markup(rest)

    def _lay_out(self) -> None:
        names = [self.say(name) for name in self.legend]
        widest = max((text_width(name) for name in names), default=0)
        in_one_row = sum(text_width(name) + 38 for name in names) < WIDTH - 8
        columns = len(names) if in_one_row else int(WIDTH // (widest + 38))
        total = self._height + (6 + 13 * -(-len(names) // columns) if names else 0)
        self.figure.set_size_inches(WIDTH / 72, total / 72)
        for axes, top, height in self._axes:
            bottom = 1 - (top + height) / total
            axes.set_position((LEFT / WIDTH, bottom, PLOT_WIDTH / WIDTH, height / total))
        for top, text, style in self._texts:
            self.figure.text(LEFT / WIDTH, 1 - top / total, text, va="top", **style)
        if names:
            self.figure.legend(
                self.legend.values(),
                names,
                loc="lower center",
                ncols=columns,
                fontsize=SMALL,
                frameon=False,
                borderaxespad=0.1,
                columnspacing=1.6,
                handlelength=2.4,
                handletextpad=0.5,
            )


@contextmanager
def canvas(name: str, language: str = "en") -> Iterator[Canvas]:
    """Save within the block: it sets aside the user's own matplotlib settings, such as TeX.

    `name` keeps the ids in one figure's SVG apart from those of another on the same page.
    """
    defaults = {k: v for k, v in matplotlib.rcParamsDefault.items() if k != "backend"}
    with matplotlib.rc_context(defaults | _STYLE | {"svg.hashsalt": name}):
        yield Canvas(language)


def text_width(text: str, size: float = SMALL) -> float:
    """In points, of the longest line."""
    return size * max(sum(map(_advance, line)) for line in text.split("\n"))


@cache
def _advance(character: str) -> float:
    font = get_font(findfont("DejaVu Sans"))
    font.set_size(100, 72)
    return float(font.load_char(ord(character)).linearHoriAdvance) / 65536 / 100
