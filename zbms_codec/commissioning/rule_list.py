"""The rules as a list to read."""

import json
from collections.abc import Collection
from typing import NamedTuple

from zbms_codec.commissioning.rules.outcomes import TESTS
from zbms_codec.errors import InputError
from zbms_codec.railway.profiles import BUNDLED, ProfileSource, all_rules, load_profile


class RuleRow(NamedTuple):
    """`columns` are those without which the rule, or a part of it, is not run at all."""

    rule: str
    profile: str
    level: str
    title: str
    clause: str
    limits: str
    columns: str


def describe_rules(ids: Collection[str], *, profile: ProfileSource | None) -> list[RuleRow]:
    """The rules that run under a profile, or every rule there is; of those, the ones named."""
    rules = all_rules() if profile is None else load_profile(profile).rules
    wanted = [name.upper() for name in ids]
    if unknown := [name for name in wanted if name not in rules]:
        raise InputError(f"no rule {', '.join(unknown)}; zbms rules lists them")
    return [
        RuleRow(
            rule.id,
            next(name for name in BUNDLED if rule.id in load_profile(name).rules),
            rule.level,
            rule.title + ("" if rule.enabled else " (switched off)"),
            rule.clause,
            json.dumps(dict(rule.limits))[1:-1].replace('"', ""),
            ", ".join(dict.fromkeys(name for test in TESTS[rule.id] for name in test.columns)),
        )
        for rule in (rules[name] for name in wanted or rules)
    ]
