"""Brake commands, train trips and balise group faults, gathered into one finding per incident."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from math import inf

from zbms_jru.reporting.rows import Key, Row, among, key_of
from zbms_jru.reporting.subject import Span, Subject

TONES = ("error", "warning", "info")
_SAME_MOMENT_S = 1  # a command this soon after a release belongs to the same intervention


@dataclass(eq=False)
class Finding:
    """Brake commands that overlap, with their train trips and the faults that they cite.

    A train trip with no brake command, or a fault that braked nothing, is a finding of its own.
    `conflicts` and `flagged` are those of its records that are in doubt: rows of the view
    `conflicts`, and rows of the log with their `status`.
    """

    brakes: list[Row] = field(default_factory=list)
    trips: list[Row] = field(default_factory=list)
    faults: list[Row] = field(default_factory=list)
    conflicts: list[Row] = field(default_factory=list)
    flagged: list[Row] = field(default_factory=list)
    number: int = 0

    @property
    def first(self) -> Row:
        return (self.brakes or self.trips or self.faults)[0]

    @property
    def engine(self) -> int | None:
        engine: int | None = self.first["nid_engine"]
        return engine

    @property
    def time(self) -> datetime | None:
        time: datetime | None = self.first["start" if self.brakes else "time"]
        return time

    @property
    def start_s(self) -> float:
        return self.time.timestamp() if self.time else inf

    @property
    def end_s(self) -> float:
        """The last time that is known to belong to it."""
        times = (brake["end"] or brake["start"] for brake in self.brakes)
        return max((time.timestamp() for time in times if time), default=self.start_s)

    @property
    def span(self) -> Span:
        return Span(self.engine, self.start_s, self.end_s)

    @property
    def tripped(self) -> bool:
        return bool(self.trips)

    @property
    def tone(self) -> str:
        if self.trips or any(brake["brake"] == "emergency" for brake in self.brakes):
            return "error"
        return "warning" if self.brakes else "info"

    @property
    def severity_rank(self) -> int:
        """0 is the most severe."""
        return TONES.index(self.tone)

    @property
    def evidence(self) -> list[Row]:
        """The records that its commands and trips cite, each with `what` it shows."""
        return [each for row in (*self.brakes, *self.trips) for each in row["evidence"]]

    @property
    def records(self) -> set[Key]:
        """Those that it rests on."""
        announcements = {
            (fault["announced_dump"], fault["announced_byte_offset"])
            for fault in self.faults
            if fault["announced_dump"]
        }
        return announcements | set(
            map(key_of, (*self.brakes, *self.trips, *self.faults, *self.evidence))
        )

    @property
    def causes(self) -> list[str]:
        """Those the log gives evidence for, of the commands and then of the trips."""
        causes = dict.fromkeys(row["cause"] for row in (*self.brakes, *self.trips))
        return [cause for cause in causes if cause != "unknown"]


def find(subject: Subject) -> list[Finding]:
    """The findings of the period, numbered in order of time. Brake tests are none."""
    findings: list[Finding] = []
    for brake in subject.lasting("brakes", "held_until"):
        if not brake["intervention"]:
            continue
        if findings and _belongs(brake, findings[-1]):
            findings[-1].brakes.append(brake)
        else:
            findings.append(Finding([brake]))
    _add_trips(subject, findings)
    citing = {
        key_of(cited): finding
        for finding in findings
        for cited in finding.evidence
        if cited["what"] != "announcement"
    }
    for fault in subject.rows("SELECT *, in_period(time) AS wanted FROM linking"):
        if key_of(fault) in citing:
            citing[key_of(fault)].faults.append(fault)
        elif fault["wanted"]:
            findings.append(Finding(faults=[fault]))
    findings.sort(key=lambda finding: finding.start_s)
    for number, finding in enumerate(findings, 1):
        finding.number = number
    _note_doubts(subject, findings)
    return findings


def _add_trips(subject: Subject, findings: list[Finding]) -> None:
    """A command gives the time of its trip. Without times, both are taken in their order."""
    waiting: dict[tuple[int | None, float | None], list[Finding]] = {}
    for finding in findings:
        times = {b["trip_time"] for b in finding.brakes if b["train_trip"] or b["trip_time"]}
        for time in times:
            waiting.setdefault((finding.engine, time and time.timestamp()), []).append(finding)
    for trip in subject.rows("SELECT *, in_period(time) AS wanted FROM train_trips"):
        if braked := waiting.get((trip["nid_engine"], trip["time"] and trip["time"].timestamp())):
            braked.pop(0).trips.append(trip)
        elif trip["wanted"]:
            findings.append(Finding(trips=[trip]))


def _note_doubts(subject: Subject, findings: Sequence[Finding]) -> None:
    resting: dict[Key, list[Finding]] = {}
    for finding in findings:
        for key in finding.records:
            resting.setdefault(key, []).append(finding)
    released = {
        (brake["nid_engine"], brake["end"], f"{brake['brake']}_brake"): [finding]
        for finding in findings
        for brake in finding.brakes
        if brake["conflict"] and brake["end"]
    }
    for row in subject.conflicts:
        release = row["log_engine"], row["time"], row["topic"]
        for finding in resting.get(key_of(row)) or released.get(release) or ():
            finding.conflicts.append(row)
    flagged = (
        f"SELECT dump, byte_offset, status FROM _log WHERE status <> 'ok' AND {among(resting)}"
    )
    for row in subject.rows(flagged):
        for finding in resting.get(key_of(row), ()):
            finding.flagged.append(row)


def _belongs(brake: Row, finding: Finding) -> bool:
    if brake["nid_engine"] != finding.engine:
        return False
    if brake["escalated"] and finding.brakes[-1]["brake"] == "service":
        return True
    start = brake["start"].timestamp() if brake["start"] else -inf
    return finding.start_s <= start <= finding.end_s + _SAME_MOMENT_S


def most_severe(findings: Sequence[Finding], most: int) -> list[Finding]:
    """The most severe, in their order. One of each kind comes before the second of any."""
    seen: Counter[tuple[object, ...]] = Counter()
    ranks = {}
    for finding in findings:
        sort = (finding.tone, *finding.causes, *(fault["kind"] for fault in finding.faults))
        seen[sort] += 1
        ranks[finding] = (seen[sort] > 1, finding.severity_rank, not finding.tripped, seen[sort])
    return sorted(sorted(findings, key=ranks.__getitem__)[:most], key=lambda each: each.number)
