"""Run a profile's rules over telegrams and a site list."""

import os
from collections.abc import Iterator
from typing import Any, Unpack

from zbms_codec.api import LayoutsArgument
from zbms_codec.commissioning.findings import CheckResult, Finding, RuleResult
from zbms_codec.commissioning.groups import Group
from zbms_codec.commissioning.line import Line
from zbms_codec.commissioning.loading import Inputs, load, settings_file
from zbms_codec.commissioning.rules.base import TESTS, Fault, Lack, Outcome, Subject, listed
from zbms_codec.commissioning.telegrams import Telegram
from zbms_codec.inputs import ReadOptions
from zbms_codec.language import Message
from zbms_codec.railway.profiles import ProfileSource, Rule, load_profile
from zbms_codec.railway.site import Site, SiteGroup
from zbms_codec.railway.site_list.reader import read_site

SiteSource = str | os.PathLike[str] | Site | None

_ORDER = {"error": 0, "warning": 1, "info": 2}
_DECIDED_ALONE = ("G04", "G05", "G06")
_NAMED = 3  # subjects named in a "not checked" finding


def check(
    inputs: Inputs,
    *,
    site: SiteSource = None,
    profile: ProfileSource = "etcs",
    layouts: LayoutsArgument = None,
    **options: Unpack[ReadOptions],
) -> CheckResult:
    """Check a whole site's telegrams, given as for `decode_all`, as design YAML or as messages.

    A bad telegram or site list row is a finding. InputError is raised only if the profile, or
    the site list as a whole, cannot be read.
    """
    rules = load_profile(profile)
    if site is not None and not isinstance(site, Site):
        site = read_site(site, encoding=options.get("encoding"), strict=False)
    telegrams, files = load(inputs, "telegrams", layouts, options)
    if site:
        files.append(settings_file("site list", site))
    if rules.file:
        files.append(settings_file("profile", rules))
    line = Line(telegrams, site, rules)
    runs = [_run(rule, line) for rule in rules.rules.values()]
    findings = [finding for _, found in runs for finding in found]
    return CheckResult(
        findings=tuple(sorted(findings, key=lambda finding: _ORDER[finding.severity])),
        rules=tuple(result for result, _ in runs),
        inputs=tuple(files),
        profile=rules,
        _line=line,
    )


def telegram_findings(message: Message) -> list[Finding]:
    """The errors and warnings that one message shows by itself, whatever stands around it."""
    profile = load_profile("etcs")
    line = Line([Telegram(message)], None, profile)
    return [
        _finding(rule, outcome)
        for rule in profile.rules.values()
        if rule.level == "telegram" or rule.id in _DECIDED_ALONE
        for outcome in _outcomes(rule, line)
        if isinstance(outcome, Fault) and outcome.severity != "info"
    ]


def _outcomes(rule: Rule, line: Line) -> Iterator[Outcome]:
    for test, columns in TESTS[rule.id] if rule.enabled else ():
        if missing := tuple(name for name in columns if name not in line.site.columns):
            yield Lack(None, missing)
            continue
        if "role" in columns:
            yield from (Lack(group, ("role",)) for group in line.listed if group.role is None)
        yield from test(line, rule.limits)


def _run(rule: Rule, line: Line) -> tuple[RuleResult, list[Finding]]:
    tests = 0
    found: dict[Finding, None] = {}
    lacking: dict[str, dict[Subject | None, None]] = {}
    absent: dict[str, None] = {}
    without_column: dict[Subject | None, None] = {}
    for outcome in _outcomes(rule, line):
        if isinstance(outcome, Lack):
            if columns := [name for name in outcome.columns if name not in line.site.columns]:
                absent |= dict.fromkeys(columns)
                without_column[outcome.subject] = None
            else:
                need = outcome.what or f"a value for {listed(outcome.columns)} in the site list"
                lacking.setdefault(need, {})[outcome.subject] = None
            continue
        tests += 1
        if outcome:
            found[_finding(rule, outcome)] = None
    if absent:
        need = "the site list column" if line.site.columns else "a site list with the column"
        need += f"{'s' * (len(absent) > 1)} {listed(absent)}"
        lacking[need] = without_column
    result = RuleResult(
        rule=rule,
        tests=tests,
        errors=sum(finding.severity == "error" for finding in found),
        warnings=sum(finding.severity == "warning" for finding in found),
        needs=tuple(lacking),
    )
    unchecked = [
        _not_checked(rule, need, list(subjects), line) for need, subjects in lacking.items()
    ]
    return result, [*found, *unchecked]


def _finding(rule: Rule, fault: Fault) -> Finding:
    return Finding(
        rule=rule.id,
        severity=fault.severity if fault.severity == "info" else rule.severity or fault.severity,
        message=fault.message,
        clause=rule.clause,
        measured=fault.measured,
        allowed=fault.allowed,
        **locate(fault.subject),
    )


def locate(subject: Subject) -> dict[str, Any]:
    """The identity and place, as the fields of a finding."""
    if isinstance(subject, str):
        return {"place": subject}
    if isinstance(subject, SiteGroup):
        return {"nid_c": subject.nid_c, "nid_bg": subject.nid_bg, "place": subject.place}
    if isinstance(subject, Group):
        return {**locate(subject.telegrams[0]), "n_pig": None, "aspect": ""}
    return _telegram_fields(subject)


def _telegram_fields(telegram: Telegram) -> dict[str, Any]:
    fields: dict[str, Any] = {"place": telegram.place, "aspect": telegram.aspect}
    if telegram.kind == "balise":
        fields |= {"nid_c": telegram.key[0], "nid_bg": telegram.key[1], "n_pig": telegram.n_pig}
    elif telegram.kind == "loop":
        fields |= {"nid_c": telegram.key[0], "nid_loop": telegram.key[1]}
    return fields


def _not_checked(rule: Rule, need: str, subjects: list[Subject | None], line: Line) -> Finding:
    """One finding for all that lack the same. They are named unless nothing has it."""
    everywhere = None in subjects or len(subjects) >= max(len(line.readings), _NAMED + 1)
    places = [] if everywhere else [locate(each) for each in subjects if each is not None]
    blank: dict[str, Any] = {"rule": rule.id, "severity": "info", "clause": rule.clause}
    names = list(dict.fromkeys(Finding(message="", **blank, **p).subject for p in places))
    if len(names) == 1:
        return Finding(message=f"not checked: needs {need}", **blank, **places[0])
    more = f" and {len(names) - _NAMED:,} more" if len(names) > _NAMED else ""
    scope = f" for {listed(names[:_NAMED])}{more}" if names else ""
    return Finding(message=f"not checked{scope}: needs {need}", **blank)
