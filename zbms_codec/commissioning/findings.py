"""What a check gives back."""

from dataclasses import dataclass, field

from zbms_codec.commissioning.line import Line
from zbms_codec.commissioning.loading import InputFile
from zbms_codec.provenance import Severity
from zbms_codec.railway.profiles import Profile, Rule
from zbms_codec.wording import counted


@dataclass(frozen=True, kw_only=True)
class Finding:
    """`info` is what was not checked, and why. `place` is the file and line."""

    rule: str
    severity: Severity
    nid_c: int | None = None
    nid_bg: int | None = None
    message: str
    clause: str
    measured: str = ""
    allowed: str = ""
    n_pig: int | None = None
    nid_loop: int | None = None
    aspect: str = ""
    place: str = ""

    @property
    def subject(self) -> str:
        """The group, balise or loop, such as `452/111 pig 1 (stop)`; empty if there is none."""
        return identity(self.nid_c, self.nid_bg, self.n_pig, self.nid_loop, self.aspect)


def identity(
    nid_c: int | None, nid_bg: int | None, n_pig: int | None, nid_loop: int | None, aspect: str
) -> str:
    if nid_c is None:
        return ""
    name = f"{nid_c}/{nid_bg}" if nid_loop is None else f"loop {nid_c}/{nid_loop}"
    return name + ("" if n_pig is None else f" pig {n_pig}") + (f" ({aspect})" if aspect else "")


@dataclass(frozen=True, kw_only=True)
class RuleResult:
    """`tests` is how many times the rule was decided; `needs` is what it lacked elsewhere."""

    rule: Rule
    tests: int = 0
    errors: int = 0
    warnings: int = 0
    needs: tuple[str, ...] = ()

    @property
    def status(self) -> str:
        """A rule has `passed` only if it had something to test and lacked nothing."""
        if not self.rule.enabled:
            return "switched off"
        if self.errors or self.warnings:
            return "failed" if self.errors else "warnings"
        if self.needs:
            return "partly checked" if self.tests else "not checked"
        return "passed" if self.tests else "nothing to check"


@dataclass(frozen=True, kw_only=True, eq=False)
class CheckResult:
    """Findings come errors first, then warnings, then what was not checked."""

    findings: tuple[Finding, ...]
    rules: tuple[RuleResult, ...]
    inputs: tuple[InputFile, ...]
    profile: Profile
    _line: Line = field(repr=False)

    @property
    def ok(self) -> bool:
        """No finding is an error. Rules may still be unchecked: see `verdict`."""
        return not any(rule.errors for rule in self.rules)

    @property
    def verdict(self) -> str:
        """`failed`; `incomplete` if a rule lacked data; `passed with warnings`; or `passed`."""
        if not self.ok:
            return "failed"
        if any(rule.needs for rule in self.rules):
            return "incomplete"
        return "passed with warnings" if any(rule.warnings for rule in self.rules) else "passed"

    @property
    def summary(self) -> str:
        line, rules = self._line, self.rules
        return (
            f"{counted(sum(t.message.kind is not None for t in line.readings), 'telegram')} of "
            f"{counted(len(line.groups), 'group')} and {counted(len(line.loops), 'loop')}: "
            f"{counted(sum(rule.errors for rule in rules), 'error')}, "
            f"{counted(sum(rule.warnings for rule in rules), 'warning')}, "
            f"{sum(bool(rule.needs) for rule in rules)} of {len(rules)} rules not fully checked"
        )

    def html(self) -> str:
        """The printable protocol, as one page that needs no other file."""
        from zbms_codec.commissioning.protocol import check_protocol

        return check_protocol(self, self._line)
