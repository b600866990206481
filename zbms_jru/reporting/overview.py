"""The fleet's log cut into spells of service of at most a day, each drawn as one strip."""

from collections.abc import Sequence
from datetime import datetime

from zbms_jru.reporting.findings import Finding
from zbms_jru.reporting.subject import Span, Subject

MOST_STRIPS = 10
_PAUSE_S = 3 * 3600
_LONGEST_S = 24 * 3600


def spells(subject: Subject) -> list[Span]:
    """A spell ends at a long pause in the log, or after a day."""
    hours = subject.rows(
        """SELECT nid_engine, min(epoch_ms(time)) / 1000 AS first, max(epoch_ms(time)) / 1000 AS last
        FROM records WHERE in_period(time) AND time IS NOT NULL
        GROUP BY nid_engine, date_trunc('hour', time) ORDER BY ALL"""
    )
    found: list[Span] = []
    for hour in hours:
        span = Span(hour["nid_engine"], hour["first"], hour["last"])
        if found and _continues(found[-1], span):
            found[-1] = Span(span.engine, found[-1].start, span.end)
        else:
            found.append(span)
    return found


def busiest(spans: Sequence[Span], findings: Sequence[Finding]) -> list[Span]:
    """Up to MOST_STRIPS, in their order: those with the most findings, then the longest."""
    times: dict[int | None, list[datetime]] = {}
    for finding in findings:
        if finding.time:
            times.setdefault(finding.engine, []).append(finding.time)

    def weight(span: Span) -> tuple[int, float]:
        inside = (span.start <= time.timestamp() <= span.end for time in times.get(span.engine, ()))
        return sum(inside), span.end - span.start

    chosen = set(sorted(spans, key=weight, reverse=True)[:MOST_STRIPS])
    return [span for span in spans if span in chosen]


def _continues(spell: Span, hour: Span) -> bool:
    return (
        spell.engine == hour.engine
        and hour.start - spell.end < _PAUSE_S
        and hour.end - spell.start <= _LONGEST_S
    )
