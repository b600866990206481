"""The speed chart of one piece of log, and the strip that shows a whole day at a glance."""

from collections.abc import Sequence
from datetime import tzinfo
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from zbms_codec.translation import _, ngettext
from zbms_jru.reporting.figures import lines, replay
from zbms_jru.reporting.figures.bands import BRAKES, Bands
from zbms_jru.reporting.figures.canvas import AMBER, BLUE, RED, SMALL, Canvas
from zbms_jru.reporting.figures.flags import Flags
from zbms_jru.reporting.figures.scale import Scale
from zbms_jru.reporting.findings import Finding
from zbms_jru.reporting.trace import Piece

Against = Literal["distance", "time"]
_STRIP_HEIGHT = 46
_DENSE_RECORDS = 3000  # more are drawn with a thinner line


def draw_chart(
    sheet: Canvas,
    piece: Piece,
    findings: Sequence[Finding],
    *,
    against: Against,
    zone: tzinfo,
    height: float,
    focus: Finding | None = None,
) -> list[Finding]:
    """With a `focus`, distance counts from that finding. Returns those flagged without words."""
    origin = piece.index(focus.first) if focus else None
    findings = [each for each in findings if each.engine == piece.trace.engine]
    anchors = (piece.index(row) for each in findings for row in (each.first, *each.trips))
    ends = replay.ends_of_authority(piece, [each for each in anchors if each is not None])
    origin_m = piece.trace.run_m[piece.start if origin is None else origin]
    if against == "time":
        scale = Scale.of_time(piece)
    else:
        scale = Scale.of_distance(piece, origin_m, [m for end in ends for m in end[:2]])
    flags = Flags(sheet, _placed(piece, scale, findings), scale, worded=True)
    places, texts, unit = scale.ticks(zone)
    sheet.skip(flags.height)
    axes = sheet.axes(height)
    width = 1.7 if piece.stop - piece.start < _DENSE_RECORDS else 1
    highest = max(
        lines.draw_speed(sheet, axes, piece, scale, width),
        lines.draw_limits(sheet, axes, piece, scale),
        replay.draw_speeds(sheet, axes, piece, scale),
    )
    _speed_axis(axes, scale, places, highest, 6)
    axes.set_xticks([])
    axes.set_ylabel(sheet.say(_("Speed (km/h)")))
    brakes = _braked(piece, scale, findings)
    for name, colour in (("service", AMBER), ("emergency", RED)):
        scale.boxes(axes, brakes[name], 0, 1, facecolor=colour, alpha=0.13, lw=0)
    if against == "time":
        replay.draw_distance_to_end(sheet, piece, scale)
    else:
        replay.draw_ends(sheet, axes, scale, ends, origin_m)
    bands = Bands(sheet, piece, scale)
    bands.draw(brakes, [fault for finding in findings for fault in finding.faults])
    lines.draw_log_gaps(sheet, axes, piece, scale)
    lines.draw_trips(sheet, axes, piece, scale, [trip for each in findings for trip in each.trips])
    flags.draw(axes, height)
    bands.axes.set_xticks(places, texts)
    if against == "time":
        name = _("Time ({unit})", unit=unit)
    elif focus is None or origin is None:
        name = _("Distance run ({unit})", unit=unit)
    else:
        name = _("Distance from finding {number} ({unit})", number=focus.number, unit=unit)
    bands.axes.set_xlabel(sheet.say(name))
    sheet.skip(46 if any("\n" in text for text in texts) else 35)
    if piece.trace.stale[piece.rows].any():
        sheet.note(_("After missing records, speed limits are drawn only once recorded anew."))
    for note in replay.notes(piece):
        sheet.note(note)
    _caveats(sheet, piece, scale, flags)
    return flags.unworded


def draw_strip(
    sheet: Canvas, piece: Piece, findings: Sequence[Finding], *, zone: tzinfo, title: str
) -> None:
    scale = Scale.of_time(piece)
    flags = Flags(sheet, _placed(piece, scale, findings), scale, worded=False)
    places, texts, _unit = scale.ticks(zone)
    sheet.line(title, 12, weight="bold", size=SMALL)
    sheet.skip(flags.height)
    axes = sheet.axes(_STRIP_HEIGHT)
    _speed_axis(axes, scale, places, lines.draw_speed(sheet, axes, piece, scale, 0.8), 2)
    lines.draw_log_gaps(sheet, axes, piece, scale)
    axes.fill_between(*lines.line(piece, scale, piece.trace.speed), color=BLUE, alpha=0.12, lw=0)
    flags.draw(axes, _STRIP_HEIGHT)
    sheet.legend.clear()
    axes.set_xticks(places, [text.split("\n")[0] for text in texts])
    axes.tick_params(labelsize=SMALL)
    axes.set_ylabel("km/h", size=SMALL)
    sheet.skip(20)
    _caveats(sheet, piece, scale, flags)


def _caveats(sheet: Canvas, piece: Piece, scale: Scale, flags: Flags) -> None:
    if (np.diff(scale.x[piece.rows]) < 0).any():
        sheet.note(_("The clock was set back, so two parts of the log share these times."))
    if not piece.dated and np.isnan(piece.trace.d_lrbg_m[piece.rows]).any():
        sheet.note(_("Where the log has no time and no position, the distance is an estimate."))
    if flags.left_out:
        sheet.note(
            ngettext(
                "No room to flag {n} finding: choose a shorter period.",
                "No room to flag {n} findings: choose a shorter period.",
                flags.left_out,
            )
        )


def _speed_axis(axes: Axes, scale: Scale, places: list[float], highest: float, steps: int) -> None:
    top = max(highest * 1.08, 10)
    speeds = MaxNLocator(steps + 1, steps=[1, 2, 4, 5, 10], integer=True).tick_values(0, top)
    lines.draw_grid(axes, scale, places, [each for each in speeds if each <= top], top)
    axes.set_ylim(-0.025 * top, top)


def _placed(piece: Piece, scale: Scale, findings: Sequence[Finding]) -> list[tuple[Finding, float]]:
    indices = ((finding, piece.index(finding.first)) for finding in findings)
    return [(finding, float(scale.x[index])) for finding, index in indices if index is not None]


def _braked(
    piece: Piece, scale: Scale, findings: Sequence[Finding]
) -> dict[str, list[tuple[float, float]]]:
    spans: dict[str, list[tuple[float, float]]] = {name: [] for name in BRAKES}
    for finding in findings:
        for brake in finding.brakes:
            first, last = piece.trace.braked(brake)
            first, last = max(first, piece.start), min(last, piece.stop - 1)
            if first <= last:
                spans[brake["brake"]].append((scale.x[first], scale.x[last]))
    return spans
