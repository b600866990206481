"""`plot`: the speed chart as a file of its own."""

import textwrap
from os import PathLike
from pathlib import Path
from typing import Unpack, get_args

from zbms_codec.errors import InputError
from zbms_codec.files.output import write_file
from zbms_jru.analyses.selection import WINDOW_S, Moment, Selection
from zbms_jru.reporting import overview, phrases, story, trace
from zbms_jru.reporting.figures.canvas import MUTED, Canvas, canvas
from zbms_jru.reporting.figures.chart import Against, draw_chart
from zbms_jru.reporting.findings import Finding, find
from zbms_jru.reporting.subject import Subject, open_subject, target

SUFFIXES = (".png", ".svg", ".pdf")
MOST_CHARTS = 8
_KEY_LINES, _KEY_CHARACTERS = 8, 150


def plot(
    store: str | PathLike[str],
    out: str | PathLike[str],
    *,
    trip: Moment | None = None,
    around: Moment | None = None,
    window_s: float = WINDOW_S,
    against: Against = "distance",
    **selection: Unpack[Selection],
) -> Path:
    """Draw speed with its limits, modes, balise groups, brakes and faults, a chart per vehicle.

    `out` ends in .png, .svg or .pdf, and is returned. `trip` is any time during one trip, `around`
    the middle of `window_s` seconds either side. The other keywords are those of `Store`.
    """
    path = target(store, out, SUFFIXES)
    if against not in get_args(Against):
        raise InputError("speed is drawn against distance or time", against)
    with open_subject(store, selection, trip, around, window_s) as subject, canvas("plot") as sheet:
        if len(subject.vehicles) > MOST_CHARTS:
            cause = f"{len(subject.vehicles)} vehicles are too many for one plot"
            raise InputError(f"{cause} (limit {MOST_CHARTS}): name one with --engine", str(store))
        findings, trips = find(subject), subject.lasting("trips")
        pieces = _pieces(subject, findings)
        for place, piece in enumerate(pieces):
            engine = piece.trace.engine
            if against == "time" and not piece.dated:
                cause = f"the log of {phrases.vehicle(engine)} holds no times"
                raise InputError(f"{cause}: draw against distance", str(store))
            if place == 0 or pieces[place - 1].trace is not piece.trace:
                name = phrases.running(engine, [t for t in trips if t["nid_engine"] == engine])
                sheet.line(phrases.capital(name), 16, size=12, weight="bold")
            sheet.line(piece.extent(subject.zone), 14, color=MUTED)
            height = 190 if len(pieces) == 1 else 120
            numbered = draw_chart(
                sheet, piece, findings, against=against, zone=subject.zone, height=height
            )
            _key(sheet, numbered)
        write_file(path, sheet.save(path.suffix.lower()[1:]))
    return path


def _pieces(subject: Subject, findings: list[Finding]) -> list[trace.Piece]:
    """A long log wraps into several charts, as long as they stay few."""
    begun = [each.span for each in findings if each.start_s < subject.start]
    traces = trace.load(subject, subject.spans() + begun)
    spans = overview.wrapped(overview.spells(subject), MOST_CHARTS)
    if not len(traces) < len(spans) <= MOST_CHARTS or {s.engine for s in spans} != set(traces):
        spans = subject.spans()
    return trace.pieces(traces, spans)


def _key(sheet: Canvas, findings: list[Finding]) -> None:
    """What the numbers stand for, where the flags had no room for words."""
    numbers: dict[str, list[str]] = {}
    for finding in findings:
        numbers.setdefault(story.label(finding).replace("\n", ", "), []).append(str(finding.number))
    entries = (
        f"{', '.join(each)}:\xa0" + label.replace(" ", "\xa0") for label, each in numbers.items()
    )
    lines = textwrap.wrap(";   ".join(entries), _KEY_CHARACTERS)
    if len(lines) > _KEY_LINES:
        lines[_KEY_LINES:] = ["The key is cut for size: `zbms report` lists the findings."]
    for line in lines:
        sheet.line(line, 10, size=7)
    sheet.skip(6)
