"""The figures of a report, as SVG to stand in the page."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import tzinfo

from markupsafe import Markup

from zbms_jru.reporting import phrases
from zbms_jru.reporting.figures.canvas import canvas
from zbms_jru.reporting.figures.chart import Against, draw_chart, draw_strip
from zbms_jru.reporting.findings import Finding
from zbms_jru.reporting.trace import Piece

# Over a shorter run, or from a crawl, distance hides what happened.
_SHORT_M = 50
_CRAWL_KMH = 10


@dataclass(frozen=True)
class Picture:
    svg: Markup
    caption: str


def charts(piece: Piece, findings: Sequence[Finding], zone: tzinfo) -> list[Picture]:
    """Against distance and against time, as far as the log gives them."""
    axes: list[Against] = ["distance"] if piece.length_m >= _SHORT_M or not piece.dated else []
    axes += ["time"] if piece.dated else []
    return [_chart(piece, findings, against, zone, None) for against in axes]


def close_up(piece: Piece, focus: Finding, findings: Sequence[Finding], zone: tzinfo) -> Picture:
    slow = piece.length_m < _SHORT_M or (focus.first["speed_kmh"] or 0) < _CRAWL_KMH
    return _chart(piece, findings, "time" if slow and piece.dated else "distance", zone, focus)


def strip(piece: Piece, findings: Sequence[Finding], zone: tzinfo) -> Picture:
    title = f"{phrases.capital(phrases.vehicle(piece.trace.engine))}, {piece.extent(zone)}"
    with canvas(title) as sheet:
        draw_strip(sheet, piece, findings, zone=zone, title=title)
        return Picture(sheet.inline(f"Speed against time. {title}"), "")


def _chart(
    piece: Piece, findings: Sequence[Finding], against: Against, zone: tzinfo, focus: Finding | None
) -> Picture:
    name = phrases.vehicle(piece.trace.engine)
    caption = f"Speed against {against}: {name}, {piece.extent(zone)}."
    with canvas(f"{caption} {focus.number if focus else ''}") as sheet:
        height = 105 if focus else 150
        draw_chart(sheet, piece, findings, against=against, zone=zone, height=height, focus=focus)
        return Picture(sheet.inline(caption), caption)
