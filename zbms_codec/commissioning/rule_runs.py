"""Run one rule over an area: its faults, how often it was decided, and what it lacked."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.findings import Finding, locate
from zbms_codec.commissioning.rules.outcomes import (
    EACH_BALISE,
    TESTS,
    Fault,
    Lack,
    Outcome,
    Subject,
    listed,
)
from zbms_codec.railway.groups import SiteGroup
from zbms_codec.railway.profiles import Rule
from zbms_codec.translation import _, ngettext

_NAMED = 3  # subjects named in a "not checked" finding


@dataclass
class RuleRun:
    """`lacking` has the subjects of each need. None among them means that all have that need."""

    rule: Rule
    tests: int = 0
    faults: dict[Finding, Fault] = field(default_factory=dict)
    lacking: dict[str, dict[Subject | None, None]] = field(default_factory=dict)


def run_rule(rule: Rule, area: Area) -> RuleRun:
    run = RuleRun(rule)
    absent: dict[str, None] = {}
    without_column: dict[Subject | None, None] = {}
    for outcome in _outcomes(rule, area):
        if not isinstance(outcome, Lack):
            run.tests += 1
            if outcome:
                run.faults.setdefault(_finding(rule, outcome, area), outcome)
        elif columns := [name for name in outcome.columns if name not in area.site.columns]:
            absent |= dict.fromkeys(columns)
            without_column[outcome.subject] = None
        else:
            need = outcome.what or _(
                "a value for {columns} in the site list", columns=listed(outcome.columns)
            )
            run.lacking.setdefault(need, {})[outcome.subject] = None
    if absent:
        run.lacking[_columns_needed(list(absent), area)] = without_column
    return run


def not_checked(run: RuleRun, area: Area) -> Iterator[Finding]:
    """One finding for all subjects that lack the same. They are named unless nothing has it."""

    def finding(message: str, subject: Subject = "") -> Finding:
        rule, where = run.rule, locate(subject, area.site)
        return Finding(rule=rule.id, severity="info", clause=rule.clause, message=message, **where)

    for need, lacking in run.lacking.items():
        everywhere = None in lacking or len(lacking) >= max(len(area.readings), _NAMED + 1)
        subjects = [] if everywhere else [each for each in lacking if each is not None]
        names = list(dict.fromkeys(finding("", each).subject for each in subjects))
        if len(names) < 2:
            yield finding(_("not checked: needs {need}", need=need), *subjects[:1])
            continue
        shown = listed(names[:_NAMED])
        if (more := len(names) - _NAMED) > 0:
            shown = _("{names} and {count} more", names=shown, count=more)
        yield finding(_("not checked for {subjects}: needs {need}", subjects=shown, need=need))


def _outcomes(rule: Rule, area: Area) -> Iterator[Outcome]:
    for function, columns, each_balise, on_routes in TESTS[rule.id] if rule.enabled else ():
        if missing := tuple(name for name in columns if name not in area.site.columns):
            yield Lack(None, missing)
            continue
        if columns and rule.id != "S01":
            what = _("readable rows in the site list")
            yield from (Lack(key, what=what) for key in sorted(area.site.refused))
        if "role" in columns:
            yield from (Lack(group, ("role",)) for group in area.listed if group.role is None)
        outcomes = function(area, rule.limits)
        if each_balise and (unplaced := [group for group in area.listed if group.only_reference]):
            yield from (Lack(group, what=EACH_BALISE) for group in unplaced)
            outcomes = (each for each in outcomes if isinstance(each, Fault) and _placed(each))
        yield from (_after_gap(each, area) for each in outcomes) if on_routes else outcomes


def _after_gap(outcome: Outcome, area: Area) -> Outcome:
    if isinstance(outcome, Fault) and isinstance(outcome.subject, SiteGroup):
        return outcome._replace(follows=outcome.follows + area.unplaced_near(outcome.subject))
    return outcome


def _placed(fault: Fault) -> bool:
    return not (isinstance(fault.subject, SiteGroup) and fault.subject.only_reference)


def _finding(rule: Rule, fault: Fault, area: Area) -> Finding:
    return Finding(
        rule=rule.id,
        severity=fault.severity if fault.severity == "info" else rule.severity or fault.severity,
        message=fault.message,
        clause=rule.clause,
        measured=fault.measured,
        allowed=fault.allowed,
        **locate(fault.subject, area.site),
    )


def _columns_needed(columns: list[str], area: Area) -> str:
    count, names = len(columns), listed(columns)
    if area.site.columns:
        return ngettext(
            "the site list column {names}", "the site list columns {names}", count, names=names
        )
    return ngettext(
        "a site list with the column {names}",
        "a site list with the columns {names}",
        count,
        names=names,
    )
