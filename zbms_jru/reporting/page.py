"""`report`: one HTML file that needs nothing else, from the findings down to the bytes."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

from zbms_codec.html import render
from zbms_jru.analyses.selection import WINDOW_S, Moment, Selection
from zbms_jru.reporting import evidence, overview, phrases, pictures, sources, story, summary, trace
from zbms_jru.reporting.events import Timeline, timeline
from zbms_jru.reporting.findings import Finding, find, foremost, key_of
from zbms_jru.reporting.phrases import Row
from zbms_jru.reporting.subject import Span, Subject, open_subject, target

TEMPLATE = Path(__file__).parent / "templates" / "report.html"
SUFFIXES = (".html", ".htm")
MOST_DETAILED = 15
MOST_ROWS = 100
MOST_EVENTS, MOST_EVENTS_NEARBY = 300, 25


@dataclass(frozen=True)
class Case:
    """A finding in detail. The report's own chart or timeline may stand in for its own."""

    finding: Finding
    picture: pictures.Picture | None
    timeline: Timeline | None
    exhibits: list[evidence.Exhibit]
    records_left_out: int
    near_hole: bool


def report(
    store: str | PathLike[str],
    out: str | PathLike[str],
    *,
    trip: Moment | None = None,
    around: Moment | None = None,
    window_s: float = WINDOW_S,
    driver: bool = False,
    **selection: Unpack[Selection],
) -> Path:
    """Write the findings, with plots, timeline, evidence records and sources, to `out` (.html).

    `trip` is any time during one trip, `around` the time of an incident, with `window_s` seconds
    either side. Without them the report covers all that the keywords of `Store` select. The
    driver's identity is left out unless `driver` is true. Returns the path written.
    """
    path = target(store, out, SUFFIXES)
    with open_subject(store, selection, trip, around, window_s) as subject:
        page = render(TEMPLATE, **_context(subject, selection, driver))
    path.write_bytes(page.encode("utf-8"))
    return path


def _context(subject: Subject, selection: Selection, driver: bool) -> dict[str, Any]:
    findings, trips = find(subject), subject.lasting("trips")
    if subject.kind == "trip":
        trips = [each for each in trips if each["start"].timestamp() == subject.start]
    breaches = subject.lasting("violations")
    odometry = subject.rows("FROM odometry_trend")
    health = subject.rows("FROM balise_health WHERE faults > 0") if len(trips) > 1 else []
    parts = _log(subject, findings, len(trips), driver)
    cited = {key_of(each)[0] for finding in findings for each in _records(finding)}
    cited |= {each.row["dump"] for case in parts["cases"] for each in case.exhibits}
    basis = sources.gather(subject, cited | parts["dumps"], selection.get("site"))
    times = [row[name] for row in subject.vehicles for name in ("first", "last") if row[name]]
    times.sort(key=lambda time: time.timestamp())
    return parts | {
        "say": phrases,
        "story": story,
        "most_rows": MOST_ROWS,
        "title": summary.title(subject, trips),
        "period": phrases.period(times[0], times[-1]) if times else phrases.UNKNOWN_TIME,
        "subject": subject,
        "profile": selection.get("profile", "etcs"),
        "verdict": summary.verdict(findings, breaches),
        "findings": findings,
        "listed": foremost(findings, MOST_ROWS),
        "remarks": [
            *summary.patterns(breaches, health, odometry),
            *summary.doubts(basis, trips, odometry),
        ],
        "trips": trips,
        "breaches": breaches,
        "health": health,
        "odometry": odometry,
        "drivers": _drivers(subject) if driver else None,
        "sources": basis,
    }


def _records(finding: Finding) -> list[Row]:
    return [*finding.brakes, *finding.faults]


def _log(subject: Subject, findings: list[Finding], trips: int, driver: bool) -> dict[str, Any]:
    """The figures, the timelines and the cases: all that needs the log record by record."""
    spells = overview.spells(subject)
    single = len(subject.vehicles) == 1 and len(spells) <= 1
    single &= trips <= 1 or subject.kind != "selection" or not spells
    detailed = foremost(findings, MOST_DETAILED)
    drawn = subject.spans() if single else overview.busiest(spells, findings)
    nearby = [Span(each.engine, each.start_s, each.end_s) for each in detailed]
    traces = trace.load(subject, drawn + nearby)
    events = subject.rows(f"FROM timeline WHERE {trace.covering(nearby + drawn * single)}")
    pieces = {each: traces[each.engine].around(each) for each in detailed}
    cited = {each: evidence.citations(each, pieces[each]) for each in detailed}
    exhibits = evidence.exhibits(subject, cited, driver=driver)
    if single:
        (whole,) = trace.whole(subject, traces)
        figures = pictures.charts(whole, findings, subject.zone)
        anchors = [each.first for each in detailed]
        log = timeline(events, whole, anchors, MOST_EVENTS)
    else:
        figures, log = pictures.strips(drawn, traces, findings, subject.zone), None
    cases = []
    for finding, piece in pieces.items():
        picture = near = None
        if piece and not (single and subject.kind == "incident"):
            picture = pictures.close_up(piece, finding, findings, subject.zone)
        if piece and not single:
            anchors = [*_records(finding), *(each.row for each in exhibits[finding])]
            near = timeline(events, piece, anchors, MOST_EVENTS_NEARBY)
        left_out = len(cited[finding]) - len(exhibits[finding])
        broken = bool(piece and piece.broken)
        cases.append(Case(finding, picture, near, exhibits[finding], left_out, broken))
    timelines = [each for each in (log, *(case.timeline for case in cases)) if each]
    return {
        "single": single,
        "figures": figures,
        "spells": len(spells),
        "timeline": log,
        "cases": cases,
        "case_of": {case.finding: case for case in cases},
        "exhibit_of": {key_of(each.row): each for case in cases[::-1] for each in case.exhibits},
        "dumps": {event.row["dump"] for each in timelines for event in each.events},
    }


def _drivers(subject: Subject) -> list[Row]:
    return subject.rows(
        """SELECT nid_engine, driver_id, min(time) AS first, max(time) AS last
        FROM records WHERE in_period(time) AND driver_id <> ''
        GROUP BY nid_engine, driver_id, time::DATE ORDER BY first, nid_engine, driver_id"""
    )
