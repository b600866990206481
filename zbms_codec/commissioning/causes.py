"""One cause, one finding: put the symptoms of each mistake beneath the finding that names it.

Most relations are stated by the rules (see `Fault`). That of a misplaced group is tested: the
rules run again with the group where its links put it, and what is then gone was its symptom.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.findings import Finding
from zbms_codec.commissioning.misplacement import misplacements
from zbms_codec.commissioning.rule_runs import run_rule
from zbms_codec.commissioning.rules.outcomes import Fault
from zbms_codec.railway.groups import label

MISPLACED = "L10"

_RANK = {"error": 0, "warning": 1, "info": 2}
_LINK_RULES = ("L03", "L04", "Z13")
_GROUP = re.compile(r"\b\d+/\d+\b")
_FIGURE = re.compile(r"km -?[\d.]+[ab]?|-?[\d.]+ (m\b|to\b)")

Causes = dict[Finding, list[Finding]]


def by_cause(faults: Mapping[Finding, Fault], area: Area) -> Causes:
    """Each cause with its symptoms; errors first, and otherwise in the order of `faults`."""
    placings = [finding for finding in faults if finding.rule == MISPLACED]
    others = sorted((f for f in faults if f.rule != MISPLACED), key=lambda f: _RANK[f.severity])
    causes = _misplaced(placings, others, area) if placings else {}
    explained = {symptom for symptoms in causes.values() for symptom in symptoms}
    causes |= _stated({f: faults[f] for f in others if f not in explained})
    return dict(sorted(causes.items(), key=lambda each: _RANK[each[0].severity]))


def _stated(faults: Mapping[Finding, Fault]) -> Causes:
    """The first finding that states a mistake is its cause, if it is at least as severe."""
    first: dict[Hashable, Finding] = {}
    for finding, fault in faults.items():
        for mistake in (fault.states, _repeated(finding)):
            if mistake is not None:
                first.setdefault(mistake, finding)

    def parent(finding: Finding) -> Finding | None:
        fault = faults[finding]
        for mistake in (fault.states, _repeated(finding), *fault.follows):
            other = first.get(mistake)
            if other and other is not finding and _RANK[other.severity] <= _RANK[finding.severity]:
                return other
        return None

    roots = {}
    for finding in faults:
        chain = [finding]
        while (other := parent(chain[-1])) and other not in chain:
            chain.append(other)
        roots[finding] = finding if other else chain[-1]  # findings that explain each other stay
    causes: Causes = {finding: [] for finding, root in roots.items() if root is finding}
    for finding, root in roots.items():
        if root is not finding:
            causes[root].append(finding)
    return causes


def _repeated(finding: Finding) -> Hashable:
    """The same fault in several telegrams of one group, such as two aspects, is one mistake."""
    if finding.nid_c is None or finding.severity == "info" or finding.rule.startswith("C"):
        return None
    where = finding.nid_c, finding.nid_bg, finding.nid_loop
    return finding.rule, where, finding.message, finding.measured, finding.allowed


def _misplaced(placings: list[Finding], others: list[Finding], area: Area) -> Causes:
    """A group counts as misplaced only if that explains a broken rule of linking."""
    corrected = {each.group.key: each.corrected for each in misplacements(area)}
    site = replace(area.site, groups={**area.site.groups, **corrected})
    moved = Area(area.readings, site, area.profile)
    rules = (area.profile.rules[rule] for rule in dict.fromkeys(f.rule for f in others))
    remaining = {_without_figures(f) for rule in rules for f in run_rule(rule, moved).faults}
    by_name = {placing.subject: placing for placing in placings}
    symptoms = defaultdict(list)
    for finding in others:
        if _without_figures(finding) not in remaining:
            named = (by_name[name] for name in _groups_named(finding) if name in by_name)
            symptoms[next(named, placings[0] if len(placings) == 1 else None)].append(finding)
    causes = {}
    for placing in placings:
        own = symptoms[placing]
        if any(each.rule in _LINK_RULES for each in own):
            causes[replace(placing, severity=own[0].severity)] = own  # that of its worst symptom
    return causes


def _groups_named(finding: Finding) -> Iterable[str]:
    own = (
        [] if finding.nid_c is None or finding.nid_bg is None else [(finding.nid_c, finding.nid_bg)]
    )
    return [*map(label, own), *_GROUP.findall(finding.message)]


def _without_figures(finding: Finding) -> Hashable:
    """The same for a finding that is still there, with other distances, after a group is moved."""
    return finding.rule, finding.subject, finding.place, _FIGURE.sub("", finding.message)
