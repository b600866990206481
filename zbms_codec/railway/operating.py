"""The operating section of a profile: what the recorder analyses hold a train's run against."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from zbms_codec.files.entries import Entry

TOP_SPEED_KMH = 600  # V_TRAIN
WINDOWS = ("etcs", "zbms")
# SUBSET-026 4.3.2, with SE of the system versions before 2.0.
MODES = (
    *("AD", "FS", "IS", "LS", "NL", "NP", "OS", "PS", "PT", "RV"),
    *("SB", "SE", "SF", "SH", "SL", "SM", "SN", "SR", "TR", "UN"),
)
LEVELS = ("0", "NTC", "1", "2", "3")
NATIONAL_SPEEDS = ("V_NVSHUNT", "V_NVSTFF", "V_NVONSIGHT", "V_NVLIMSUPERV", "V_NVUNFIT")

_MOST_ENTRIES = 1000
_RULE_KEYS = ("rule", "clause", "message", "when", "modes", "levels", "above_kmh")

Points = tuple[tuple[float, float], ...]


class Thresholds(NamedTuple):
    """The speeds above which the on-board warns, and commands each brake."""

    warning_kmh: float
    service_kmh: float
    emergency_kmh: float


@dataclass(frozen=True, kw_only=True)
class Margins:
    """How far above a ceiling speed the on-board reacts, as (permitted speed, margin) in km/h.

    A margin is linear between two points and level outside them.
    """

    rule: str
    clause: str
    warning: Points
    service: Points
    emergency: Points

    def at(self, permitted_kmh: float) -> Thresholds:
        """The permitted speed plus each margin."""
        tables = (self.warning, self.service, self.emergency)
        return Thresholds(*(permitted_kmh + _margin(each, permitted_kmh) for each in tables))


@dataclass(frozen=True, kw_only=True)
class OperatingRule:
    """One limit of the operating rules. `clause` includes the name of the source.

    `when` is running, entering or leaving (a mode), or the name of a driver's action or system
    status message. `modes` and `levels` are None if the rule holds in all. Without `above_kmh` the
    event alone breaks the rule. `national_value` is the variable of packet 3 that replaces
    `above_kmh`. A `severity` other than error means that the log alone cannot show a breach.
    """

    rule: str
    clause: str
    message: str
    when: str
    modes: tuple[str, ...] | None
    levels: tuple[str, ...] | None
    above_kmh: int | None
    national_value: str | None
    severity: str


@dataclass(frozen=True, kw_only=True)
class Operating:
    """`window` is the kind of expectation window: etcs or zbms."""

    window: str
    margins: Margins
    rules: tuple[OperatingRule, ...] = ()
    not_verified: tuple[str, ...] = ()


def read_operating(entry: Entry, base: Operating | None) -> Operating:
    """An operating section. Each key that is given replaces that of `base`."""
    entry.mapping("window", "margins", "source", "rules", "not_verified")
    window = entry["window"].choice(WINDOWS, base.window if base else None)
    margins = _margins(entry["margins"], base.margins if base else None)
    section = Operating(window=window, margins=margins)
    if base:
        section = replace(base, window=window, margins=margins)
    if entry["rules"].given:
        source = entry["source"].text("the name of the rule book")
        rules = tuple(_rule(each, source) for each in entry["rules"].items(most=_MOST_ENTRIES))
        section = replace(section, rules=rules)
    notes = tuple(each.text("text") for each in entry["not_verified"].items(most=_MOST_ENTRIES))
    return replace(section, not_verified=section.not_verified + notes)


def _margins(entry: Entry, base: Margins | None) -> Margins:
    entry.mapping("rule", "clause", "warning", "service", "emergency")
    if base and not entry.given:
        return base

    def points(name: str) -> Points:
        return getattr(base, name) if base and not entry[name].given else _points(entry[name])

    # Changed figures must not be shown under the clause of the bundled ones.
    return Margins(
        rule=entry["rule"].text("an id for findings") if entry["rule"].given else "overspeed",
        clause=entry["clause"].text("the source of these margins"),
        warning=points("warning"),
        service=points("service"),
        emergency=points("emergency"),
    )


def _points(entry: Entry) -> Points:
    pairs = (each.items(least=2, most=2) for each in entry.items(least=1, most=_MOST_ENTRIES))
    points = tuple((a.number(0, TOP_SPEED_KMH), b.number(0, TOP_SPEED_KMH)) for a, b in pairs)
    if any(a[0] >= b[0] for a, b in pairwise(points)):
        raise entry.error("the permitted speeds must rise from one point to the next")
    return points


def _margin(points: Points, speed: float) -> float:
    for (x0, y0), (x1, y1) in pairwise(points):
        if speed < x1:
            return y0 + (y1 - y0) * max(speed - x0, 0) / (x1 - x0)
    return points[-1][1]


def _rule(entry: Entry, source: str) -> OperatingRule:
    entry.mapping(*_RULE_KEYS, "national_value", "severity")
    when, above, national = entry["when"], entry["above_kmh"], entry["national_value"]
    rule = OperatingRule(
        rule=entry["rule"].text("an id"),
        clause=f"{source}, {entry['clause'].text('a clause of the source')}",
        message=entry["message"].text("the text of the finding"),
        when=when.text("running, entering, leaving, or an event") if when.given else "running",
        modes=_choices(entry["modes"], MODES),
        levels=_choices(entry["levels"], LEVELS),
        above_kmh=above.whole(0, TOP_SPEED_KMH) if above.given else None,
        national_value=national.choice(NATIONAL_SPEEDS) if national.given else None,
        severity=entry["severity"].choice(("error", "warning", "info"), "error"),
    )
    if rule.when == "running" and rule.above_kmh is None:
        raise above.refusal("a speed, since the rule applies while running")
    return rule


def _choices(entry: Entry, choices: tuple[str, ...]) -> tuple[str, ...] | None:
    return tuple(each.choice(choices) for each in entry.items(most=len(choices))) or None
