"""`report`: one HTML file that needs nothing else, from the findings down to the bytes."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

from zbms_codec.files.output import write_file
from zbms_codec.html import render
from zbms_jru.analyses.selection import WINDOW_S, Moment, Selection
from zbms_jru.reporting import phrases, sources, story, summary
from zbms_jru.reporting.body import compose
from zbms_jru.reporting.findings import Finding, find, foremost
from zbms_jru.reporting.phrases import Row
from zbms_jru.reporting.subject import Subject, open_subject, target

TEMPLATE = Path(__file__).parent / "templates" / "report.html"
SUFFIXES = (".html", ".htm")
MOST_ROWS = 100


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
    write_file(path, page)
    return path


def _context(subject: Subject, selection: Selection, driver: bool) -> dict[str, Any]:
    findings, trips = find(subject), subject.lasting("trips")
    if subject.kind == "trip":
        trips = [each for each in trips if each["start"].timestamp() == subject.start]
    breaches = subject.lasting("violations")
    odometry = subject.rows("FROM odometry_trend")
    health = subject.rows("FROM balise_health WHERE faults > 0") if len(trips) > 1 else []
    body = compose(subject, findings, len(trips), driver=driver)
    cited = body.dumps | {row["dump"] for row in (*breaches, *(each.first for each in findings))}
    basis = sources.gather(subject, cited, selection.get("site"))
    announced = (fault["expected_m"] is not None for each in findings for fault in each.faults)
    remarks = [
        *summary.bare_trips(subject),
        *summary.begun_before(subject, findings),
        *summary.patterns(breaches, health, odometry),
        *summary.doubts(basis, trips, linked=bool(odometry) or any(announced)),
        *(summary.nearest(subject) if subject.kind == "incident" and not findings else ()),
    ]
    times = [row[name] for row in subject.vehicles for name in ("first", "last") if row[name]]
    times.sort(key=lambda time: time.timestamp())
    return {
        "say": phrases,
        "story": story,
        "most_rows": MOST_ROWS,
        "title": summary.title(subject, trips),
        "period": phrases.period(times[0], times[-1]) if times else phrases.UNKNOWN_TIME,
        "subject": subject,
        "profile": selection.get("profile", "etcs"),
        "verdict": summary.verdict(findings, remarks),
        "remarks": remarks,
        "findings": findings,
        "listed": foremost(findings, MOST_ROWS),
        "body": body,
        "single": body.timeline is not None,
        "exhibits": body.exhibits,
        "totals": _totals(findings, trips),
        "trips": trips,
        "breaches": breaches,
        "health": health,
        "odometry": odometry,
        "drivers": _drivers(subject) if driver else None,
        "sources": basis,
    }


def _totals(findings: Sequence[Finding], trips: Sequence[Row]) -> dict[int | None, Counter[str]]:
    """By vehicle."""
    totals: dict[int | None, Counter[str]] = defaultdict(Counter)
    for trip in trips:
        totals[trip["nid_engine"]].update(trips=1, distance_m=round(trip["distance_m"]))
    for finding in findings:
        brakes = (brake["brake"] for brake in finding.brakes)
        totals[finding.engine].update(brakes, tripped=finding.tripped, faults=len(finding.faults))
    return totals


def _drivers(subject: Subject) -> list[Row]:
    return subject.rows(
        """SELECT nid_engine, driver_id, min(time) AS first, max(time) AS last
        FROM records WHERE in_period(time) AND driver_id <> ''
        GROUP BY nid_engine, driver_id, time::DATE ORDER BY first, nid_engine, driver_id"""
    )
