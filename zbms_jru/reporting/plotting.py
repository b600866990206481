"""`plot`: the speed chart as a file of its own."""

import textwrap
from os import PathLike, fspath
from pathlib import Path
from typing import Unpack, get_args

from zbms_codec.errors import InputError
from zbms_codec.files.output import write_file
from zbms_codec.translation import _
from zbms_jru.analyses.selection import WINDOW_S, Moment, Selection
from zbms_jru.reporting import finding_text, formatting, sources, trace
from zbms_jru.reporting.figures.canvas import MUTED, Canvas, canvas
from zbms_jru.reporting.figures.chart import Against, draw_chart
from zbms_jru.reporting.findings import Finding, find
from zbms_jru.reporting.subject import Subject, open_subject, target, wrapped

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
    language: str = "en",
    **selection: Unpack[Selection],
) -> Path:
    """Draw speed with its limits, modes, balise groups, brakes and faults, a chart per vehicle.

    Args:
        store: The folder that `ingest` wrote, or a `Store`.
        out: The file to write. Its name ends in .png, .svg or .pdf, which chooses the format.
        trip: Any time during a trip, to draw that trip. A time is ISO 8601 text, a `datetime`, a
            pandas `Timestamp` or a NumPy `datetime64`.
        around: The time of an incident, to draw the log around it.
        window_s: How many seconds to draw either side of `around`.
        against: The horizontal axis: "distance" or "time".
        language: That of the labels: "en", "de", "fr" or "it". The translations are model-made.
        **selection: As for the methods of `Store`: `engine`, `train`, `start`, `end`, `tz`,
            `profile`, `site`, `national_values` and `train_data`. Give at most one of `trip`,
            `around` and a period; with none, all that is selected is drawn.

    Returns:
        The path of `out`. An older file is replaced only when the new one is complete.

    Raises:
        InputError: An argument is not understood, the store cannot be read, the selection has no
            records or more than 8 vehicles, or a log without times is to be drawn against time.
    """
    path = target(store, out, SUFFIXES)
    if against not in get_args(Against):
        raise InputError("speed is drawn against distance or time", against)
    with (
        canvas("plot", language) as sheet,
        open_subject(store, selection, trip, around, window_s) as subject,
    ):
        if len(subject.vehicles) > MOST_CHARTS:
            cause = f"{len(subject.vehicles)} vehicles are too many for one plot"
            cause += f" (limit {MOST_CHARTS}): name one with --engine"
            raise InputError(cause, fspath(store))
        _draw(sheet, subject, against)
        for lack in sources.lacks(subject):
            sheet.note(lack)
        if language != "en":
            sheet.note(_("The translation is model-made."))
        write_file(path, sheet.save(path.suffix.lower()[1:]))
    return path


def _draw(sheet: Canvas, subject: Subject, against: Against) -> None:
    findings = find(subject)
    pieces = _pieces(subject, findings)
    for place, piece in enumerate(pieces):
        engine = piece.trace.engine
        if against == "time" and not piece.dated:
            cause = f"the log of {formatting.vehicle(engine)} holds no times"
            raise InputError(f"{cause}: draw against distance", fspath(subject.store))
        if place == 0 or pieces[place - 1].trace is not piece.trace:
            name = sheet.say(formatting.running_as(engine, subject.train_numbers(engine)))
            sheet.line(formatting.capital(name), 16, size=12, weight="bold")
        sheet.line(piece.extent(subject.zone), 14, color=MUTED)
        height = 190 if len(pieces) == 1 else 120
        numbered = draw_chart(
            sheet, piece, findings, against=against, zone=subject.zone, height=height
        )
        _key(sheet, numbered)


def _pieces(subject: Subject, findings: list[Finding]) -> list[trace.Piece]:
    """A long log wraps into several charts, as long as they stay few."""
    begun = [each.span for each in findings if each.start_s < subject.start]
    traces = trace.load(subject, subject.spans() + begun)
    spans = wrapped(subject.shifts(), MOST_CHARTS)
    if not len(traces) < len(spans) <= MOST_CHARTS or {s.engine for s in spans} != set(traces):
        spans = subject.spans()
    return trace.pieces(traces, spans)


def _key(sheet: Canvas, findings: list[Finding]) -> None:
    """What the numbers stand for, where the flags had no room for words."""
    numbers: dict[str, list[str]] = {}
    for finding in findings:
        label = ", ".join(map(sheet.say, finding_text.label(finding)))
        numbers.setdefault(label, []).append(str(finding.number))
    entries = (
        f"{', '.join(each)}:\xa0" + label.replace(" ", "\xa0") for label, each in numbers.items()
    )
    lines = textwrap.wrap(";   ".join(entries), _KEY_CHARACTERS)
    if len(lines) > _KEY_LINES:
        lines[_KEY_LINES:] = [_("The key is cut for size: `zbms report` lists the findings.")]
    for line in lines:
        sheet.line(line, 10, size=7)
    sheet.skip(6)
