"""Profiles: which rules run, and with which limits.

The bundled profiles in `specs/profiles` define the rules. An operator's profile extends them: it
changes limits or severities, switches rules off, or takes in a rule of another profile.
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
from zbms_codec.files.text import decode_text, guessed_encoding, read_bytes
from zbms_codec.files.yaml_files import load_spec, load_yaml
from zbms_codec.provenance import Severity

BUNDLED = ("etcs", "zbms", "db")
MAX_BYTES = 2**20

_LEVELS = {"C": "coding", "T": "telegram", "G": "group", "L": "line", "S": "line"}
_LARGEST_LIMIT = 10**6


@dataclass(frozen=True, kw_only=True)
class Rule:
    """`severity`, if set, replaces that of the rule's errors and warnings."""

    id: str
    level: str
    title: str
    clause: str
    limits: Mapping[str, Any]
    enabled: bool = True
    severity: Severity | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Profile:
    """`undecided` are the sources' rules that no check can decide; `changes` an operator's own."""

    name: str
    title: str
    rules: Mapping[str, Rule]
    notes: tuple[str, ...] = ()
    undecided: Mapping[str, str] = field(default_factory=dict)
    changes: tuple[str, ...] = ()
    file: str = ""
    sha256: str = ""
    note: str = ""

    def limits(self, rule: str) -> Mapping[str, Any]:
        """The limits of a rule; the bundled ones if this profile does not have the rule."""
        return (self.rules.get(rule) or all_rules()[rule]).limits


ProfileSource = str | os.PathLike[str] | Profile


def load_profile(profile: ProfileSource) -> Profile:
    """A bundled profile by name (etcs, zbms, db), or an operator's own from a YAML file."""
    if isinstance(profile, Profile):
        return profile
    if isinstance(profile, str) and profile.lower() in BUNDLED:
        return _bundled(profile.lower())
    place = str(profile)
    if not os.path.exists(place):  # noqa: PTH110 (Path.exists raises on an overlong name)
        raise InputError(f"neither a file nor one of the profiles {', '.join(BUNDLED)}", place)
    data = read_bytes(place, limit=MAX_BYTES)
    document = load_yaml(decode_text(data, place), place)
    try:
        own = _own(document, Path(place).stem)
    except InputError as error:
        raise InputError(error.cause, f"{place}: {error.place}") from None
    guess = None if own.title.isascii() else guessed_encoding(data)
    note = f"title taken as {guess} (saving the file as UTF-8 settles it)" if guess else ""
    return replace(own, file=place, sha256=hashlib.sha256(data).hexdigest(), note=note)


@cache
def all_rules() -> Mapping[str, Rule]:
    return MappingProxyType({i: r for name in BUNDLED for i, r in _bundled(name).rules.items()})


@cache
def _bundled(name: str) -> Profile:
    spec = load_spec(f"profiles/{name}.yaml")
    rules = {
        rule: Rule(
            id=rule,
            level=_LEVELS.get(rule[0], "profile"),
            title=entry["title"],
            clause=", ".join(filter(None, (spec.get("source"), entry.get("clause")))),
            limits=MappingProxyType(entry.get("limits", {})),
        )
        for rule, entry in spec["rules"].items()
    }
    own = Profile(
        name=name,
        title=spec["title"],
        rules=MappingProxyType(rules),
        notes=tuple(spec["notes"]),
        undecided=spec["undecided"],
    )
    return _extend(_bundled(spec["extends"]), own) if "extends" in spec else own


def _extend(base: Profile, own: Profile) -> Profile:
    return replace(
        own,
        rules=MappingProxyType({**base.rules, **own.rules}),
        notes=tuple(dict.fromkeys(base.notes + own.notes)),
        undecided=MappingProxyType({**base.undecided, **own.undecided}),
    )


def _own(document: object, name: str) -> Profile:
    top = _mapping(document, ("title", "extends", "rules"), "top level")
    extends = top.get("extends")
    bases = [str(base).lower() for base in (extends if isinstance(extends, list) else [extends])]
    if not bases or any(base not in BUNDLED for base in bases):
        raise InputError(f"name one or more of {', '.join(BUNDLED)}", "extends")
    if not isinstance(title := top.get("title", name), str):
        raise InputError("text is expected", "title")
    changes: list[str] = []
    rules = {
        rule: _changed(all_rules()[rule], entry, changes)
        for rule, entry in _mapping(top.get("rules"), tuple(all_rules()), "rules").items()
    }
    profile = _bundled("etcs")
    for base in dict.fromkeys(bases):
        profile = _extend(profile, _bundled(base))
    return _extend(profile, Profile(name=name, title=title, rules=rules, changes=tuple(changes)))


def _changed(rule: Rule, entry: object, changes: list[str]) -> Rule:
    place = f"rules.{rule.id}"
    given = _mapping(entry, ("enabled", "severity", "limits"), place)
    if not isinstance(enabled := given.get("enabled", True), bool):
        raise InputError("true or false is expected", f"{place}.enabled")
    if (severity := given.get("severity")) not in (None, "error", "warning"):
        raise InputError("error or warning is expected", f"{place}.severity")
    limits = dict(rule.limits)
    for name, value in _mapping(given.get("limits"), tuple(limits), f"{place}.limits").items():
        limits[name] = _limit(limits[name], value, f"{place}.limits.{name}")
        changes.append(f"{rule.id}: {name} is {value}, not {rule.limits[name]}")
    if severity:
        changes.append(f"{rule.id}: every finding is of severity {severity}")
    if not enabled:
        changes.append(f"{rule.id}: switched off")
    return replace(rule, enabled=enabled, severity=severity, limits=MappingProxyType(limits))


def _limit(default: Any, value: Any, place: str) -> Any:
    """A value of the bundled one's shape. A table keeps the entries that are not given."""
    if isinstance(default, dict):
        given = _mapping(value, tuple(default), place)
        return default | {k: _limit(default[k], v, f"{place}.{k}") for k, v in given.items()}
    if isinstance(default, list):
        if not isinstance(value, list):
            raise InputError(f"a list is expected, like {default}", place)
        return [_limit(default[0], each, place) for each in value]
    if type(value) not in (int, float) or not 0 <= value <= _LARGEST_LIMIT:
        raise InputError(f"a number from 0 to {_LARGEST_LIMIT} is expected, like {default}", place)
    return value


def _mapping(value: object, keys: tuple[object, ...], place: str) -> dict[Any, Any]:
    if value is None:
        return {}
    if not isinstance(value, dict):
        raise InputError("a mapping is expected", place)
    for key in value:
        if key not in keys:
            known = ", ".join(map(str, keys)) or "none"
            raise InputError(f"unknown key {str(key)[:40]!r}; known are: {known}", place)
    return value
