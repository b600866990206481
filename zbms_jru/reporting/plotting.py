"""`plot`: the speed chart as a file of its own."""

from os import PathLike
from pathlib import Path
from typing import Unpack, get_args

from zbms_codec.errors import InputError
from zbms_jru.analyses.selection import WINDOW_S, Moment, Selection
from zbms_jru.reporting import phrases, trace
from zbms_jru.reporting.figures.canvas import MUTED, canvas
from zbms_jru.reporting.figures.chart import Against, draw_chart
from zbms_jru.reporting.findings import find
from zbms_jru.reporting.subject import open_subject, target

SUFFIXES = (".png", ".svg", ".pdf")
MOST_VEHICLES = 8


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
        if len(subject.vehicles) > MOST_VEHICLES:
            cause = f"{len(subject.vehicles)} vehicles are too many for one plot"
            raise InputError(f"{cause} (limit {MOST_VEHICLES}): name one with --engine", str(store))
        findings, trips = find(subject), subject.lasting("trips")
        for piece in trace.whole(subject, trace.load(subject, subject.spans())):
            engine = piece.trace.engine
            if against == "time" and not piece.dated:
                cause = (
                    f"the log of {phrases.vehicle(engine)} holds no times: draw against distance"
                )
                raise InputError(cause, str(store))
            own = [each for each in trips if each["nid_engine"] == engine]
            sheet.line(phrases.capital(phrases.running(engine, own)), 16, size=12, weight="bold")
            sheet.line(piece.extent(subject.zone), 16, color=MUTED)
            height = 190 if len(subject.vehicles) == 1 else 130
            draw_chart(sheet, piece, findings, against=against, zone=subject.zone, height=height)
        path.write_bytes(sheet.save(path.suffix.lower()[1:]))
    return path
