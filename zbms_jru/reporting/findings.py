"""Brake commands and balise group faults, gathered into one finding per thing that happened."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from math import inf

from zbms_jru.reporting.phrases import Row
from zbms_jru.reporting.subject import Span, Subject

Key = tuple[str, int]
TONES = ("error", "warning", "info")
_SAME_MOMENT_S = 1


def key_of(row: Row) -> Key:
    return row["dump"], row["byte_offset"]


@dataclass(eq=False)
class Finding:
    """Brake commands that overlap, with the faults they cite; or a fault that braked nothing."""

    brakes: list[Row] = field(default_factory=list)
    faults: list[Row] = field(default_factory=list)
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
    def gravity(self) -> int:
        """0 is the gravest."""
        return TONES.index(self.tone)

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
    return findings


def _belongs(brake: Row, finding: Finding) -> bool:
    if brake["nid_engine"] != finding.engine:
        return False
    if brake["escalated"] and finding.brakes[-1]["brake"] == "service":
        return True
    start = brake["start"].timestamp() if brake["start"] else -inf
    return finding.start_s <= start <= finding.end_s + _SAME_MOMENT_S


def foremost(findings: Sequence[Finding], most: int) -> list[Finding]:
    """The gravest, in their order. One of each sort comes before the second of any."""
    seen: Counter[tuple[object, ...]] = Counter()
    ranks = {}
    for finding in findings:
        sort = (finding.tone, *finding.causes, *(fault["kind"] for fault in finding.faults))
        seen[sort] += 1
        ranks[finding] = (seen[sort] > 1, finding.gravity, not finding.tripped, seen[sort])
    return sorted(sorted(findings, key=ranks.__getitem__)[:most], key=lambda each: each.number)
