"""Run a profile's rules over telegrams and a site list."""

import datetime
import os
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Unpack

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.causes import Causes, by_cause
from zbms_codec.commissioning.deviations import Deviation, Deviations, decide, read_deviations
from zbms_codec.commissioning.findings import Finding, RuleResult
from zbms_codec.commissioning.input_files import (
    InputFile,
    Inputs,
    InputSet,
    Settings,
    SiteSource,
    settings_file,
)
from zbms_codec.commissioning.rule_runs import RuleRun, not_checked, run_rule
from zbms_codec.commissioning.telegrams import Telegram
from zbms_codec.inputs import ReadOptions
from zbms_codec.language import LayoutsArgument, Message
from zbms_codec.railway.profiles import Profile, ProfileSource, load_profile
from zbms_codec.railway.site import Site
from zbms_codec.railway.site_list.reader import read_site
from zbms_codec.translation import Text, _, joined, ngettext

_DECIDED_ALONE = ("G04", "G05", "G06")
_DEVIATIONS_RULE = "S06"


@dataclass(frozen=True, kw_only=True, eq=False)
class CheckResult:
    """Findings come errors first, then warnings, then info. Symptoms follow their cause.

    `deviations` are the accepted deviations that apply, by the row of their finding.
    """

    findings: tuple[Finding, ...]
    rules: tuple[RuleResult, ...]
    inputs: tuple[InputFile, ...]
    profile: Profile
    deviations: Mapping[int, Deviation] = field(default_factory=dict)
    _area: Area = field(repr=False)
    _texts: Mapping[str, Text] = field(default_factory=dict, repr=False)

    @property
    def ok(self) -> bool:
        """No error is left. Rules may still be unchecked: see `verdict`."""
        return not any(rule.errors for rule in self.rules)

    @property
    def verdict(self) -> str:
        """The first that applies: `failed`; `incomplete` if a rule lacked data; `passed with
        deviations`; `passed with warnings`; `passed`."""
        if not self.ok:
            return "failed"
        if any(rule.needs and not rule.left_out for rule in self.rules):
            return "incomplete"
        if self.deviations:
            return "passed with deviations"
        return "passed with warnings" if any(rule.warnings for rule in self.rules) else "passed"

    @property
    def summary(self) -> str:
        """One line of counts. A cause counts once, however many symptoms it has."""
        return str(self._summary())

    def html(
        self,
        *,
        language: str = "en",
        site_name: str | None = None,
        stage: str = "",
        document_version: str = "",
        date: datetime.date | str = "",
    ) -> str:
        """The printable protocol, as one page that needs no other file.

        `language` is en, de, fr or it. The other arguments fill the title block; what is empty is
        left to be written in. `site_name` is by default the title of the site list.
        """
        from zbms_codec.commissioning.protocol import Heading, check_protocol

        name = self._area.site.title if site_name is None else site_name
        heading = Heading(language, name, stage, document_version, str(date), self._summary())
        return check_protocol(self, self.findings, self._area, self._texts, heading)

    def _summary(self) -> str:
        area, rules = self._area, self.rules
        open_ = [each for each in self.findings if not each.accepted_by]
        causes = Counter(each.severity for each in open_ if each.caused_by is None)
        read = sum(telegram.message.kind is not None for telegram in area.readings)
        counts = _(
            "{telegrams} of {groups} and {loops}: {errors}, {warnings}, "
            "{unchecked} of {rules} rules not fully checked",
            telegrams=ngettext("{n} telegram", "{n} telegrams", read),
            groups=ngettext("{n} group", "{n} groups", len(area.groups)),
            loops=ngettext("{n} loop", "{n} loops", len(area.loops)),
            errors=ngettext("{n} error", "{n} errors", causes["error"]),
            warnings=ngettext("{n} warning", "{n} warnings", causes["warning"]),
            unchecked=sum(bool(rule.needs) and not rule.left_out for rule in rules),
            rules=len(rules),
        )
        symptoms, left_out = len(open_) - causes.total(), sum(rule.left_out for rule in rules)
        more = (
            symptoms and ngettext("{n} symptom", "{n} symptoms", symptoms),
            self.deviations
            and ngettext("{n} accepted deviation", "{n} accepted deviations", len(self.deviations)),
            left_out
            and ngettext(
                "{n} optional rule without data", "{n} optional rules without data", left_out
            ),
        )
        return joined([counts, *filter(None, more)], "; ")


def check(
    inputs: Inputs,
    *,
    site: SiteSource = None,
    profile: ProfileSource = "etcs",
    layouts: LayoutsArgument = None,
    accepted: str | os.PathLike[str] | None = None,
    **options: Unpack[ReadOptions],
) -> CheckResult:
    """Check a whole site's telegrams against the rules of a profile.

    Args:
        inputs: Whatever `decode_all` takes, design YAML, decoded messages, or a list of these.
        site: The site list: a path, or what `read_site` gave. Rules that need it are otherwise
            reported as not checked.
        profile: etcs, ch, db, zbms, zbms-rack, or the path of a user's profile.
        layouts: A user's packet layouts, as for `decode`.
        accepted: The path of a file of accepted deviations.
        **options: How the telegrams are read, as for `decode_all`: `unshaped`, `stream`, `form`,
            `encoding` and `column`. `encoding` also holds for the site list and the deviations.

    A bad telegram or site list row is a finding. `InputError` is raised only if there is no input,
    or if the profile, the deviations, or the site list as a whole cannot be read.
    """
    rules, encoding = load_profile(profile), options.get("encoding")
    if site is not None and not isinstance(site, Site):
        site = read_site(site, encoding=encoding, strict=False)
    deviations = None if accepted is None else read_deviations(accepted, encoding)
    given = InputSet("telegrams", inputs, layouts, options)
    area = Area(map(Telegram, given), site, rules)
    settings: dict[str, Settings | None] = {
        "site list": site,
        "profile": rules if rules.file else None,
        "accepted deviations": deviations,
    }
    runs = [run_rule(rule, area) for rule in rules.rules.values()]
    causes = by_cause({f: fault for run in runs for f, fault in run.faults.items()}, area)
    signed = _signed(
        causes, deviations, next(run for run in runs if run.rule.id == _DEVIATIONS_RULE)
    )
    causes |= {finding: [] for run in runs for finding in not_checked(run, area)}
    texts: dict[str, Text] = {}
    findings, applied = _numbered(causes, signed, texts)
    return CheckResult(
        findings=findings,
        rules=tuple(_rule_results(runs, findings)),
        inputs=(
            *given.files,
            *(settings_file(role, each) for role, each in settings.items() if each),
        ),
        profile=rules,
        deviations=applied,
        _area=area,
        _texts=texts,
    )


def telegram_findings(message: Message) -> list[Finding]:
    """The errors and warnings that one message shows by itself, whatever stands around it."""
    profile = load_profile("etcs")
    area = Area([Telegram(message)], None, profile)
    return [
        finding
        for rule in profile.rules.values()
        if rule.level == "telegram" or rule.id in _DECIDED_ALONE
        for finding in run_rule(rule, area).faults
        if finding.severity != "info"
    ]


def _signed(
    causes: Causes, deviations: Deviations | None, run: RuleRun
) -> dict[Finding, Deviation]:
    """The findings that are accepted. A deviation that covers none is added to `causes`."""
    entries = deviations.entries if deviations else ()
    accepted, lapsed = decide(entries, (f for cause, own in causes.items() for f in (cause, *own)))
    run.tests += len(entries)
    for each, why in lapsed if run.rule.enabled else ():
        finding = Finding(
            rule=run.rule.id,
            severity=run.rule.severity or "warning",
            message=_(
                "the deviation from {rule} that {author} accepted has lapsed: {why}",
                rule=each.rule,
                author=each.author,
                why=why,
            ),
            clause=run.rule.clause,
            nid_c=each.nid_c,
            nid_bg=each.nid_bg,
            n_pig=each.n_pig,
            nid_loop=each.nid_loop,
            aspect=each.aspect,
            place=each.place,
        )
        causes[finding] = []
    return accepted


def _numbered(
    causes: Causes, signed: Mapping[Finding, Deviation], texts: dict[str, Text]
) -> tuple[tuple[Finding, ...], dict[int, Deviation]]:
    """The rows in their final order. Their texts become plain strings, and are kept in `texts`."""
    rows: list[Finding] = []
    applied = {}
    for cause in sorted(causes, key=lambda each: ("error", "warning", "info").index(each.severity)):
        first = len(rows) + 1
        for finding in (cause, *causes[cause]):
            shown = {
                name: getattr(finding, name) for name in ("message", "measured", "allowed", "place")
            }
            texts |= {str(text): text for text in shown.values() if isinstance(text, Text)}
            deviation = signed.get(finding) or signed.get(cause)
            if deviation and (finding is cause or cause not in signed):
                applied[len(rows) + 1] = deviation
            rows.append(
                replace(
                    finding,
                    row=len(rows) + 1,
                    caused_by=None if finding is cause else first,
                    accepted_by=deviation.author if deviation else "",
                    accepted_reason=deviation.reason if deviation else "",
                    **{name: str(text) for name, text in shown.items()},  # type: ignore[arg-type]
                )
            )
    return tuple(rows), applied


def _rule_results(runs: list[RuleRun], findings: tuple[Finding, ...]) -> Iterator[RuleResult]:
    counts = Counter((f.rule, "accepted" if f.accepted_by else f.severity) for f in findings)
    for run in runs:
        nothing_given = bool(run.lacking) and all(None in each for each in run.lacking.values())
        yield RuleResult(
            rule=run.rule,
            tests=run.tests,
            errors=counts[run.rule.id, "error"],
            warnings=counts[run.rule.id, "warning"],
            accepted=counts[run.rule.id, "accepted"],
            needs=tuple(map(str, run.lacking)),
            left_out=run.rule.optional and nothing_given,
        )
