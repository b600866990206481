"""`report`: one HTML file that needs nothing else, from the findings down to the bytes."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

from zbms_codec.files.output import write_file
from zbms_codec.html import render
from zbms_codec.translation import Translator
from zbms_jru.analyses.selection import WINDOW_S, Moment, Selection, zone_name
from zbms_jru.reporting import finding_text, formatting, patterns, replay_text, sources, summary
from zbms_jru.reporting.body import compose
from zbms_jru.reporting.case_header import CaseHeader
from zbms_jru.reporting.findings import Finding, find, most_severe
from zbms_jru.reporting.phrase_book import recognised
from zbms_jru.reporting.rows import Row, key_of
from zbms_jru.reporting.sources import MOST_ROWS
from zbms_jru.reporting.subject import Subject, open_subject, target

TEMPLATE = Path(__file__).parent / "templates" / "report.html"
SUFFIXES = (".html", ".htm")


def report(
    store: str | PathLike[str],
    out: str | PathLike[str],
    *,
    trip: Moment | None = None,
    around: Moment | None = None,
    window_s: float = WINDOW_S,
    driver: bool = False,
    language: str = "en",
    reference: str | None = None,
    author: str | None = None,
    notes: str | None = None,
    clock_offset_s: float | None = None,
    **selection: Unpack[Selection],
) -> Path:
    """Write the findings, with plots, timeline, evidence records and sources, as one HTML file.

    Args:
        store: The folder that `ingest` wrote, or a `Store`.
        out: The file to write. Its name ends in .html.
        trip: Any time during a trip, to report on that trip. A time is ISO 8601 text, a
            `datetime`, a pandas `Timestamp` or a NumPy `datetime64`.
        around: The time of an incident, to report on the log around it.
        window_s: How many seconds to cover either side of `around`.
        driver: Include the driver's identity. Without it, the identity is masked in the fields,
            the hex and the source text of every record.
        language: "en", "de", "fr" or "it". The translations are model-made, and the page says so.
        reference: The name or number of the case, for the head of the page.
        author: Who made the report.
        notes: Any text; its line breaks are kept.
        clock_offset_s: By how many seconds the recorder's clock is known to have been ahead of
            the true time; negative if it was behind. All times, given and shown, stay the
            recorder's. Each finding also shows the corrected time.
        **selection: As for the methods of `Store`: `engine`, `train`, `start`, `end`, `tz`,
            `profile`, `site`, `national_values` and `train_data`. Give at most one of `trip`,
            `around` and a period; with none, the report covers all that is selected.

    Returns:
        The path of `out`. An older file is replaced only when the new one is complete.

    Raises:
        InputError: An argument is not understood, the store cannot be read, or the selection has
            no records.
    """
    path = target(store, out, SUFFIXES)
    case = CaseHeader(reference, author, notes, clock_offset_s)
    translate = Translator(formatting.DOMAIN, language)
    with open_subject(store, selection, trip, around, window_s) as subject:
        page = render(
            TEMPLATE,
            domain=formatting.DOMAIN,
            language=language,
            case=case,
            say=formatting,
            told=finding_text,
            violation=replay_text.violation,
            recognised=recognised,
            capital=lambda text: formatting.capital(translate(text)),
            most_rows=MOST_ROWS,
            **_content(subject, selection, driver, language),
        )
    write_file(path, page)
    return path


def _content(subject: Subject, selection: Selection, driver: bool, language: str) -> dict[str, Any]:
    findings, trips = find(subject), subject.lasting("trips")
    if subject.kind == "trip":
        trips = [each for each in trips if each["start"].timestamp() == subject.start]
    listed = most_severe(findings, MOST_ROWS)
    violations = subject.lasting("violations")
    odometry = patterns.Odometry.of(subject)
    health = subject.rows("FROM balise_health WHERE faults > 0") if len(trips) > 1 else []
    body = compose(subject, findings, len(trips), driver=driver, language=language)
    rows = (*violations[:MOST_ROWS], *(each.first for each in listed), *odometry.failed[:MOST_ROWS])
    basis = sources.gather(subject, body.cited | set(map(key_of, rows)), selection)
    announced = (fault["expected_m"] is not None for each in findings for fault in each.faults)
    remarks = [
        *summary.begun_before(subject, findings),
        *patterns.remarks(violations, health, odometry),
        *summary.limits(subject, basis, trips, linked=bool(odometry.trend) or any(announced)),
        *(summary.nearest_brake(subject) if subject.kind == "incident" and not findings else ()),
        *summary.brake_tests(subject),
    ]
    times = [row[name] for row in subject.vehicles for name in ("first", "last") if row[name]]
    times.sort(key=lambda time: time.timestamp())
    return {
        "title": summary.title(subject, findings),
        "period": formatting.period(times[0], times[-1]) if times else formatting.UNKNOWN_TIME,
        "subject": subject,
        "zone": zone_name(subject.zone),
        "profile": subject.session.settings.profile.name,
        "verdict": summary.verdict(subject, findings, remarks),
        "remarks": remarks,
        "findings": findings,
        "listed": listed,
        "body": body,
        "single": body.timeline is not None,
        "exhibits": body.exhibits,
        "totals": _totals(findings, trips),
        "trips": trips,
        "violations": violations,
        "health": health,
        "odometry": odometry,
        "drivers": subject.rows("FROM _drivers") if driver else None,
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
