"""The parts of a report that need the log record by record: figures, timelines and evidence."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import tzinfo

from markupsafe import Markup

from zbms_codec.translation import _, joined
from zbms_jru.reporting import evidence, formatting, trace
from zbms_jru.reporting.evidence import Exhibit
from zbms_jru.reporting.figures.canvas import canvas
from zbms_jru.reporting.figures.chart import Against, draw_chart, draw_strip
from zbms_jru.reporting.findings import Finding, most_severe
from zbms_jru.reporting.rows import Key, key_of
from zbms_jru.reporting.subject import Span, Subject, wrapped
from zbms_jru.reporting.timeline import Timeline, timeline
from zbms_jru.reporting.trace import Piece

# These keep the report of a day to some tens of pages, and to a few seconds.
MOST_DETAILED, MOST_STRIPS = 20, 10
MOST_EVENTS, MOST_EVENTS_NEARBY = 300, 25
# Over a shorter run, or from a lower speed, a chart against distance hides what happened.
_SHORT_M, _SLOW_KMH = 50, 10


@dataclass(frozen=True)
class Picture:
    svg: Markup
    caption: str


@dataclass(frozen=True)
class Detail:
    """A finding in detail. The report's own charts or timeline may stand in for its own."""

    picture: Picture | None
    timeline: Timeline | None
    exhibits: list[Exhibit]
    records_left_out: int
    near_log_gap: bool


@dataclass(frozen=True)
class Body:
    """Only a report on a single run has a `timeline`. Any other has `strips` to choose from."""

    figures: list[Picture]
    strips: int
    timeline: Timeline | None
    details: Mapping[Finding, Detail]

    @property
    def exhibits(self) -> dict[Key, Exhibit]:
        """A record that two findings cite goes by its name in the later."""
        return {each.key: each for detail in self.details.values() for each in detail.exhibits}

    @property
    def cited(self) -> set[Key]:
        timelines = [self.timeline, *(detail.timeline for detail in self.details.values())]
        events = (event for each in timelines if each for event in each.events)
        return {key_of(event.row) for event in events} | self.exhibits.keys()


def compose(
    subject: Subject, findings: Sequence[Finding], trips: int, *, driver: bool, language: str
) -> Body:
    spans = wrapped(subject.shifts(), MOST_STRIPS)
    single = len(subject.vehicles) == 1 and (
        subject.kind != "selection" or not spans or (trips <= 1 and len(spans) == 1)
    )
    drawn = subject.spans() if single else _busiest(spans, findings)
    detailed = most_severe(findings, MOST_DETAILED)
    nearby = [each.span for each in detailed]
    traces = trace.load(subject, drawn + nearby)
    events = subject.rows(f"FROM timeline WHERE {trace.covering(drawn if single else nearby)}")
    pieces = {each: traces[each.engine].around(each) for each in detailed}
    cited = {each: evidence.citations(each, pieces[each]) for each in detailed}
    exhibits = evidence.exhibits(subject, cited, driver=driver)
    pictures = _Pictures(findings, subject.zone, language)
    details = {}
    for finding, piece in pieces.items():
        own, picture, near = exhibits[finding], None, None
        if piece and not (single and subject.kind == "incident"):
            picture = pictures.close_up(piece, finding)
        if piece and not single:
            near = timeline(events, piece, [each.key for each in own], MOST_EVENTS_NEARBY)
        left_out = len(cited[finding]) - len(own)
        near_log_gap = bool(piece and (piece.broken or piece.stops_at(finding)))
        details[finding] = Detail(picture, near, own, left_out, near_log_gap)
    found = trace.pieces(traces, drawn)
    if not single:
        return Body([pictures.strip(each) for each in found], len(spans), None, details)
    whole = replace(found[0], stop=found[-1].stop)
    records = [each.key for own in exhibits.values() for each in own]
    return Body(pictures.charts(whole), 0, timeline(events, whole, records, MOST_EVENTS), details)


def _busiest(spans: Sequence[Span], findings: Sequence[Finding]) -> list[Span]:
    """Up to MOST_STRIPS, in their order: those with the most findings, then the longest."""
    starts: dict[int | None, list[float]] = {}
    for finding in findings:
        starts.setdefault(finding.engine, []).append(finding.start_s)

    def weight(span: Span) -> tuple[int, float]:
        inside = (span.start <= start <= span.end for start in starts.get(span.engine, ()))
        return sum(inside), span.end - span.start

    chosen = set(sorted(spans, key=weight, reverse=True)[:MOST_STRIPS])
    return [span for span in spans if span in chosen]


@dataclass(frozen=True)
class _Pictures:
    """Draws the figures of one report, as SVG to stand in its page."""

    findings: Sequence[Finding]
    zone: tzinfo
    language: str

    def charts(self, piece: Piece) -> list[Picture]:
        """Against distance and against time, as far as the log gives them."""
        axes: list[Against] = ["distance"] if piece.length_m >= _SHORT_M or not piece.dated else []
        axes += ["time"] if piece.dated else []
        return [self._chart(piece, against, None) for against in axes]

    def close_up(self, piece: Piece, focus: Finding) -> Picture:
        slow = piece.length_m < _SHORT_M or (focus.first["speed_kmh"] or 0) < _SLOW_KMH
        return self._chart(piece, "time" if slow and piece.dated else "distance", focus)

    def strip(self, piece: Piece) -> Picture:
        name = self._name(piece)
        with canvas(name, self.language) as sheet:
            title = formatting.capital(sheet.say(name))
            draw_strip(sheet, piece, self.findings, zone=self.zone, title=title)
            return Picture(sheet.inline(_("Speed against time: {name}.", name=name)), "")

    def _chart(self, piece: Piece, against: Against, focus: Finding | None) -> Picture:
        if against == "time":
            caption = _("Speed against time: {name}.", name=self._name(piece))
        else:
            caption = _("Speed against distance: {name}.", name=self._name(piece))
        with canvas(f"{caption} {focus.number if focus else ''}", self.language) as sheet:
            height = 105 if focus else 150
            draw_chart(
                sheet, piece, self.findings, against=against, zone=self.zone, height=height,
                focus=focus,
            )  # fmt: skip
            return Picture(sheet.inline(caption), caption)

    def _name(self, piece: Piece) -> str:
        return joined([formatting.vehicle(piece.trace.engine), piece.extent(self.zone)])
