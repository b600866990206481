"""Brake commands and balise group faults, gathered into one finding per thing that happened."""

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
    """Brake commands that overlap, with the faults they cite; or a fault that braked nothing.

    `conflicts` and `flagged` are those of its records that are in doubt: rows of the view
    `conflicts`, and rows of the log with their `status`.
    """

    brakes: list[Row] = field(default_factory=list)
    faults: list[Row] = field(default_factory=list)
    conflicts: list[Row] = field(default_factory=list)
    flagged: list[Row] = field(default_factory=list)
    number: int = 0

    @property
    def first(self) -> Row:
        return (self.brakes or self.faults)[0]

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
        return any(brake["train_trip"] for brake in self.brakes)

    @property
    def tone(self) -> str:
        if any(brake["brake"] == "emergency" for brake in self.brakes):
            return "error"
        return "warning" if self.brakes else "info"

    @property
    def severity_rank(self) -> int:
        """0 is the most severe."""
        return TONES.index(self.tone)

    @property
    def records(self) -> set[Key]:
        """Those that it rests on."""
        cited = [each for brake in self.brakes for each in brake["evidence"]]
        announcements = {
            (fault["announced_dump"], fault["announced_byte_offset"])
            for fault in self.faults
            if fault["announced_dump"]
        }
        return announcements | set(map(key_of, (*self.brakes, *self.faults, *cited)))

    @property
    def causes(self) -> list[str]:
        """Those the log gives evidence for, in the order of the commands."""
        return [*dict.fromkeys(b["cause"] for b in self.brakes if b["cause"] != "unknown")]


def find(subject: Subject) -> list[Finding]:
    """The findings of the period, numbered in order of time."""
    findings: list[Finding] = []
    for brake in subject.lasting("brakes", "held_until"):
        if findings and _belongs(brake, findings[-1]):
            findings[-1].brakes.append(brake)
        else:
            findings.append(Finding([brake]))
    citing = {
        key_of(cited): finding
        for finding in findings
        for brake in finding.brakes
        for cited in brake["evidence"]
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


def _note_doubts(subject: Subject, findings: Sequence[Finding]) -> None:
    resting: dict[Key, list[Finding]] = {}
    for finding in findings:
        for key in finding.records:
            resting.setdefault(key, []).append(finding)
    for row in subject.conflicts:
        for finding in resting.get(key_of(row), ()):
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
