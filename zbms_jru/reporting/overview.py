"""A long log cut into spans short enough to be read across the width of a page."""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

import numpy as np

from zbms_jru.reporting.findings import Finding
from zbms_jru.reporting.subject import Span, Subject

MOST_STRIPS = 10
_PAUSE_S = 3 * 3600
_STRIP_HOURS = (4, 8)


def spells(subject: Subject) -> list[Span]:
    """A spell ends at a long pause in a vehicle's log."""
    hours = subject.rows(
        """SELECT
            nid_engine, min(epoch_ms(time)) / 1000 AS first, max(epoch_ms(time)) / 1000 AS last
        FROM _log WHERE in_period(time) AND time IS NOT NULL
        GROUP BY nid_engine, date_trunc('hour', time) ORDER BY ALL"""
    )
    found: list[Span] = []
    for hour in hours:
        span = Span(hour["nid_engine"], hour["first"], hour["last"])
        if found and found[-1].engine == span.engine and span.start - found[-1].end < _PAUSE_S:
            found[-1] = Span(span.engine, found[-1].start, span.end)
        else:
            found.append(span)
    return found


def wrapped(spans: Sequence[Span], most: int) -> list[Span]:
    """In equal parts of a few hours; of more hours if that would make over `most` parts."""
    parts: list[Span] = []
    for hours in _STRIP_HOURS:
        parts = [part for span in spans for part in _split(span, 3600 * hours)]
        if len(parts) <= most:
            break
    return parts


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


def _split(span: Span, longest_s: float) -> list[Span]:
    edges = np.linspace(span.start, span.end, 2 + int((span.end - span.start) // longest_s))
    return [Span(span.engine, start, end) for start, end in pairwise(edges.tolist())]
