"""Profiles: one file for each railway, with its planning rules and its operating rules.

The bundled profiles in `specs/profiles` define the planning rules. A user's profile extends them:
it changes limits or severities, switches rules off, or takes in a rule of another profile. In the
operating section it can replace every value.
"""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from types import MappingProxyType
from typing import Any

from zbms_codec.errors import InputError
from zbms_codec.files.entries import Entry, spec_entry
from zbms_codec.files.text import decode_text, guessed_encoding, read_bytes
from zbms_codec.files.yaml_files import load_yaml
from zbms_codec.provenance import Severity
from zbms_codec.railway.operating import Operating, read_operating
from zbms_codec.railway.windows import ACCURACY_CHOICES, ZbmsWindow
from zbms_codec.translation import _
from zbms_codec.wording import spelling_hint

BUNDLED = ("etcs", "ch", "db", "zbms", "zbms-rack")
MAX_BYTES = 2**20

_PLANNING = ("etcs", "zbms", "db")  # the profiles that define planning rules
_LEVELS = {"C": "coding", "T": "telegram", "G": "group", "L": "line", "S": "line"}
_SEVERITIES: dict[str, Severity] = {"error": "error", "warning": "warning"}
_WORDS = {"accuracy_of": ACCURACY_CHOICES}  # the limits that are not numbers
_LARGEST_LIMIT = 10**6
_MOST_ENTRIES = 1024  # in a list; the longest that makes sense has every NID_C


@dataclass(frozen=True, kw_only=True)
class Rule:
    """A planning rule. `severity`, if set, replaces that of the rule's errors and warnings.

    An `optional` rule tests design values that most site lists do not hold. If a list has none of
    them, the rule is shown as not checked, but the verdict is not `incomplete` for that.
    """

    id: str
    level: str
    title: str
    clause: str
    limits: Mapping[str, Any]
    enabled: bool = True
    severity: Severity | None = None
    optional: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class Profile:
    """A railway's rules. `rules` are those of planning, and `operating` those of the analyses.

    `notes` say what is not verified, and `undecided` which rules of the sources no check decides.
    A user's profile has its `changes` to the planning rules, its `file` and that file's `sha256`;
    `note` says if its encoding is a guess.
    """

    name: str
    title: str
    rules: Mapping[str, Rule]
    notes: tuple[str, ...] = ()
    undecided: Mapping[str, str] = field(default_factory=dict)
    changes: tuple[str, ...] = ()
    file: str = ""
    sha256: str = ""
    note: str = ""
    operating: Operating = field(default_factory=lambda: load_profile("etcs").operating)

    def limits(self, rule: str) -> Mapping[str, Any]:
        """The limits of a rule; the bundled ones if this profile does not have the rule."""
        return (self.rules.get(rule) or all_rules()[rule]).limits

    @property
    def zbms_window(self) -> ZbmsWindow:
        """The ZBMS expectation window, by the limits of rule Z12."""
        return ZbmsWindow(**self.limits("Z12"))


ProfileSource = str | os.PathLike[str] | Profile


def load_profile(profile: ProfileSource) -> Profile:
    """The profile that a name or a file stands for.

    `profile` is one of etcs, ch, db, zbms and zbms-rack (in any case), the path of a user's YAML
    file, or a `Profile`, which is given back. Raises `InputError`, with the file and the path in
    it, if there is no such profile or the file is not valid.
    """
    if isinstance(profile, Profile):
        return profile
    if isinstance(profile, str) and profile.lower() in BUNDLED:
        return _bundled(profile.lower())
    place = str(profile)
    if not os.path.exists(place):  # noqa: PTH110 (Path.exists raises on an overlong name)
        names, hint = ", ".join(BUNDLED), spelling_hint(place, BUNDLED)
        raise InputError(f"neither a file nor one of the profiles {names}{hint}", place)
    data = read_bytes(place, limit=MAX_BYTES)
    own = _users(Entry(load_yaml(decode_text(data, place), place), place), Path(place).stem)
    guess = None if own.title.isascii() else guessed_encoding(data)
    note = (
        _("title taken as {guess} (saving the file as UTF-8 settles it)", guess=guess)
        if guess
        else ""
    )
    return replace(own, file=place, sha256=hashlib.sha256(data).hexdigest(), note=note)


@cache
def all_rules() -> Mapping[str, Rule]:
    """Every planning rule of every bundled profile, by id."""
    return MappingProxyType({i: r for name in _PLANNING for i, r in _bundled(name).rules.items()})


@cache
def _bundled(name: str) -> Profile:
    root = spec_entry(f"profiles/{name}.yaml").mapping("title", "extends", "planning", "operating")
    base = _bundled(root["extends"].choice(BUNDLED)) if root["extends"].given else None
    planning = root["planning"].mapping("source", "notes", "rules", "undecided")
    source = [planning["source"].text("text")] if planning["source"].given else []
    own = Profile(
        name=name,
        title=root["title"].text("text"),
        rules={i.value: _defined(i.value, rule, source) for i, rule in planning["rules"].pairs()},
        notes=tuple(note.text("text") for note in planning["notes"].items(most=_MOST_ENTRIES)),
        undecided={
            i.text("rule ids"): why.text("text") for i, why in planning["undecided"].pairs()
        },
        operating=read_operating(root["operating"], base.operating if base else None),
    )
    return _extend(base or own, own)


def _defined(rule: str, entry: Entry, source: list[str]) -> Rule:
    entry.mapping("title", "clause", "limits", "optional")
    return Rule(
        id=rule,
        level=_LEVELS.get(rule[0], "profile"),
        title=entry["title"].text("text"),
        clause=", ".join([*source, entry["clause"].text("text")]),
        limits=MappingProxyType({key.value: limit.value for key, limit in entry["limits"].pairs()}),
        optional=entry["optional"].flag(False),
    )


def _extend(base: Profile, own: Profile) -> Profile:
    return replace(
        own,
        rules=MappingProxyType({**base.rules, **own.rules}),
        notes=tuple(dict.fromkeys(base.notes + own.notes)),
        undecided=MappingProxyType({**base.undecided, **own.undecided}),
    )


def _users(root: Entry, name: str) -> Profile:
    root.mapping("title", "extends", "planning", "operating", "rules")
    bases = [_bundled(each) for each in _extended(root["extends"])]
    # The planning rules may also stand at the top level.
    given = root["planning"].mapping("rules")["rules"]
    if given.given and root["rules"].given:
        raise root["rules"].error("the planning rules are also under planning; give them once")
    changes: list[str] = []
    rules = {
        rule.value: _changed(all_rules()[rule.value], entry, changes)
        for rule, entry in (given if given.given else root["rules"]).mapping(*all_rules()).pairs()
    }
    planning = _bundled("etcs")
    for base in bases:
        planning = _extend(planning, base)
    # Operating rules are not merged: every other profile already builds on those of etcs.
    operating = next((base for base in bases if base.name != "etcs"), bases[0]).operating
    own = Profile(
        name=name,
        title=root["title"].text("text") if root["title"].given else name,
        rules=rules,
        changes=tuple(changes),
        operating=read_operating(root["operating"], operating),
    )
    return _extend(planning, own)


def _extended(entry: Entry) -> list[str]:
    if not (items := entry.items(most=_MOST_ENTRIES)):
        raise entry.error(f"name one or more of {', '.join(BUNDLED)}")
    lowered = (replace(each, value=each.text(", ".join(BUNDLED)).lower()) for each in items)
    return list(dict.fromkeys(each.choice(BUNDLED) for each in lowered))


def _changed(rule: Rule, entry: Entry, changes: list[str]) -> Rule:
    entry.mapping("enabled", "severity", "limits")
    limits = dict(rule.limits)
    for key, given in entry["limits"].mapping(*limits).pairs():
        name = key.value
        limits[name] = given.choice(_WORDS[name]) if name in _WORDS else _limit(given, limits[name])
        changes.append(
            _(
                "{rule}: {limit} is {value}, not {bundled}",
                rule=rule.id,
                limit=name,
                value=given.value,
                bundled=rule.limits[name],
            )
        )
    severity = None
    if entry["severity"].given:
        severity = _SEVERITIES[entry["severity"].choice(_SEVERITIES)]
        changes.append(
            _("{rule}: every finding is of severity {severity}", rule=rule.id, severity=severity)
        )
    if not (enabled := entry["enabled"].flag(True)):
        changes.append(_("{rule}: switched off", rule=rule.id))
    return replace(rule, enabled=enabled, severity=severity, limits=MappingProxyType(limits))


def _limit(entry: Entry, bundled: Any) -> Any:
    """A value of the same form as the bundled one. A table keeps the entries that are not given."""
    if isinstance(bundled, dict):
        known = {str(key): key for key in bundled}
        keys = {key.choice(known): given for key, given in entry.pairs()}
        return bundled | {known[k]: _limit(given, bundled[known[k]]) for k, given in keys.items()}
    if isinstance(bundled, list):
        if not entry.given:
            raise entry.refusal(f"a list, like {bundled}")
        return [_limit(each, bundled[0]) for each in entry.items(most=_MOST_ENTRIES)]
    value = entry.number(0, _LARGEST_LIMIT)
    return int(value) if value.is_integer() else value
