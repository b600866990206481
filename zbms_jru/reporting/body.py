"""The parts of a report that need the log record by record: figures, timelines and evidence."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from zbms_jru.reporting import evidence, overview, pictures, trace
from zbms_jru.reporting.events import Timeline, timeline
from zbms_jru.reporting.evidence import Exhibit
from zbms_jru.reporting.findings import Finding, Key, foremost, key_of
from zbms_jru.reporting.pictures import Picture
from zbms_jru.reporting.subject import Subject

MOST_DETAILED = 20
MOST_EVENTS, MOST_EVENTS_NEARBY = 300, 25


@dataclass(frozen=True)
class Case:
    """A finding in detail. The report's own charts or timeline may stand in for its own."""

    picture: Picture | None
    timeline: Timeline | None
    exhibits: list[Exhibit]
    records_left_out: int
    near_hole: bool


@dataclass(frozen=True)
class Body:
    """Only a report on a single run has a `timeline`. Any other has `strips` to choose from."""

    figures: list[Picture]
    strips: int
    timeline: Timeline | None
    cases: Mapping[Finding, Case]

    @property
    def exhibits(self) -> dict[Key, Exhibit]:
        """A record that two findings cite goes by its name in the later."""
        return {key_of(each.row): each for case in self.cases.values() for each in case.exhibits}

    @property
    def dumps(self) -> set[str]:
        """Those that it cites."""
        timelines = filter(None, [self.timeline, *(case.timeline for case in self.cases.values())])
        rows = [event.row for each in timelines for event in each.events]
        return {row["dump"] for row in rows} | {dump for dump, _ in self.exhibits}


def compose(subject: Subject, findings: Sequence[Finding], trips: int, *, driver: bool) -> Body:
    spans = overview.wrapped(overview.spells(subject), overview.MOST_STRIPS)
    single = len(subject.vehicles) == 1 and (
        subject.kind != "selection" or not spans or (trips <= 1 and len(spans) == 1)
    )
    drawn = subject.spans() if single else overview.busiest(spans, findings)
    detailed = foremost(findings, MOST_DETAILED)
    nearby = [each.span for each in detailed]
    traces = trace.load(subject, drawn + nearby)
    events = subject.rows(f"FROM timeline WHERE {trace.covering(drawn if single else nearby)}")
    pieces = {each: traces[each.engine].around(each) for each in detailed}
    cited = {each: evidence.citations(each, pieces[each]) for each in detailed}
    exhibits = evidence.exhibits(subject, cited, driver=driver)
    cases = {}
    for finding, piece in pieces.items():
        own, picture, near = exhibits[finding], None, None
        if piece and not (single and subject.kind == "incident"):
            picture = pictures.close_up(piece, finding, findings, subject.zone)
        if piece and not single:
            near = timeline(events, piece, [each.row for each in own], MOST_EVENTS_NEARBY)
        left_out = len(cited[finding]) - len(own)
        cases[finding] = Case(picture, near, own, left_out, bool(piece and piece.broken))
    found = trace.pieces(traces, drawn)
    if not single:
        strips = [pictures.strip(each, findings, subject.zone) for each in found]
        return Body(strips, len(spans), None, cases)
    whole = replace(found[0], stop=found[-1].stop)
    records = [each.row for own in exhibits.values() for each in own]
    log = timeline(events, whole, records, MOST_EVENTS)
    return Body(pictures.charts(whole, findings, subject.zone), 0, log, cases)
