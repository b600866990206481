"""A finding of a check, and the result of one rule."""

from dataclasses import dataclass
from typing import Any

from zbms_codec.commissioning.groups import Group
from zbms_codec.commissioning.rules.outcomes import Subject
from zbms_codec.commissioning.telegrams import Telegram
from zbms_codec.provenance import Severity
from zbms_codec.railway.groups import SiteGroup
from zbms_codec.railway.profiles import Rule
from zbms_codec.railway.site import Site


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One error or warning. The severity `info` says what was not checked or not used, and why.

    `measured` is the value under test, as a telegram or the site list gives it. `allowed` is what
    the rule requires of that value. `place` is the file and line; `line`, `track` and `km` are
    where the plans have the group.

    `row` numbers the findings of a check from 1. A symptom has the row of its cause in
    `caused_by`. A finding that an accepted deviation covers has `accepted_by` and
    `accepted_reason`; it keeps its severity, but does not count.
    """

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
    line: str = ""
    track: str = ""
    km: str = ""
    row: int = 0
    caused_by: int | None = None
    accepted_by: str = ""
    accepted_reason: str = ""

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


def locate(subject: Subject, site: Site) -> dict[str, Any]:
    """The identity and place, as the fields of a finding."""
    fields: dict[str, Any]
    if isinstance(subject, str):
        return {"place": subject}
    if isinstance(subject, tuple):
        fields = {"nid_c": subject[0], "nid_bg": subject[1]}
    elif isinstance(subject, SiteGroup):
        fields = {"nid_c": subject.nid_c, "nid_bg": subject.nid_bg, "place": subject.place}
    elif isinstance(subject, Group):
        fields = {**_telegram_fields(subject.telegrams[0]), "n_pig": None, "aspect": ""}
    else:
        fields = _telegram_fields(subject)
    if entry := site.groups.get((fields.get("nid_c", -1), fields.get("nid_bg", -1))):
        fields |= {"line": entry.line, "track": entry.track, "km": str(entry.kilometre())}
    return fields


def _telegram_fields(telegram: Telegram) -> dict[str, Any]:
    fields: dict[str, Any] = {"place": telegram.labels.place, "aspect": telegram.aspect}
    if telegram.kind == "balise":
        fields |= {"nid_c": telegram.key[0], "nid_bg": telegram.key[1], "n_pig": telegram.n_pig}
    elif telegram.kind == "loop":
        fields |= {"nid_c": telegram.key[0], "nid_loop": telegram.key[1]}
    return fields


@dataclass(frozen=True, kw_only=True)
class RuleResult:
    """`tests` is how many times the rule was decided; `needs` is what it lacked elsewhere.

    `errors` and `warnings` include symptoms, but not the findings that are `accepted`. The rule is
    `left_out` if it is optional and the site list has none of the data that it lacked.
    """

    rule: Rule
    tests: int = 0
    errors: int = 0
    warnings: int = 0
    needs: tuple[str, ...] = ()
    accepted: int = 0
    left_out: bool = False

    @property
    def status(self) -> str:
        """A rule has `passed` only if it had something to test and lacked nothing."""
        if not self.rule.enabled:
            return "switched off"
        if self.errors or self.warnings:
            return "failed" if self.errors else "warnings"
        if self.needs:
            return "partly checked" if self.tests else "not checked"
        if self.accepted:
            return "accepted"
        return "passed" if self.tests else "nothing to check"
