"""What a rule is: a generator that yields one outcome for each thing it tests.

The outcome is None (passed), a Fault, or a Lack if the data to decide are missing. A rule may
consist of several such functions, each with the site-list columns that it needs.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, NamedTuple, TypedDict, Unpack

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.groups import Group
from zbms_codec.commissioning.telegrams import Telegram
from zbms_codec.provenance import Severity
from zbms_codec.railway.groups import Key, SiteGroup
from zbms_codec.translation import _

Subject = Telegram | Group | SiteGroup | Key | str  # a str is a place in a file


class Fault(NamedTuple):
    """`measured` is the value under test, and `allowed` what the rule and the site require of it.

    `states` names the mistake, in any hashable form. Faults that state the same mistake are one
    cause. A fault is a symptom if another states one of the mistakes that it `follows`.
    """

    severity: Severity
    subject: Subject
    message: str
    measured: str = ""
    allowed: str = ""
    states: Hashable = None
    follows: tuple[Hashable, ...] = ()


class Lack(NamedTuple):
    """`columns` of the site list, or else `what` in words. No subject means everywhere."""

    subject: Subject | None
    columns: tuple[str, ...] = ()
    what: str = ""


class Relations(TypedDict, total=False):
    states: Hashable
    follows: tuple[Hashable, ...]


Outcome = Fault | Lack | None
Outcomes = Iterable[Outcome]
Limits = Mapping[str, Any]
Function = Callable[[Area, Limits], Outcomes]


class Test(NamedTuple):
    function: Function
    columns: tuple[str, ...]
    each_balise: bool
    on_routes: bool


EACH_BALISE = _("the position of each balise in the site list")
TESTS: dict[str, list[Test]] = defaultdict(list)


def rule(
    rule_id: str, *columns: str, each_balise: bool = False, on_routes: bool = False
) -> Callable[[Function], Function]:
    """Register a test. It is run only if there is a site list with all of `columns`.

    With `each_balise`, it is not decided for a group of which only N_PIG 0 is placed. A test
    `on_routes` looks at the groups around its subject: if one of those is missing from the site
    list, its faults are symptoms of that.
    """

    def register(function: Function) -> Function:
        TESTS[rule_id].append(Test(function, columns, each_balise, on_routes))
        return function

    return register


def require(
    holds: bool,
    subject: Subject,
    message: str,
    measured: str = "",
    allowed: str = "",
    **relations: Unpack[Relations],
) -> Outcome:
    """A requirement: an error if it does not hold."""
    return None if holds else Fault("error", subject, message, measured, allowed, **relations)


def advise(
    holds: bool,
    subject: Subject,
    message: str,
    measured: str = "",
    allowed: str = "",
    **relations: Unpack[Relations],
) -> Outcome:
    """What a source says "should" ("soll") or "normally" be: a warning if it does not hold."""
    return None if holds else Fault("warning", subject, message, measured, allowed, **relations)


def lacks(group: SiteGroup, *columns: str) -> Lack:
    """Those of the columns for which the group has no value."""
    return Lack(group, tuple(name for name in columns if getattr(group, name, None) in (None, ())))


def no_orientation(subject: Subject, entry: SiteGroup | None) -> Lack:
    """What the site list lacks to give a group's nominal direction."""
    if entry and entry.only_reference:
        return Lack(subject, what=EACH_BALISE)
    return Lack(subject, ("direction",) if entry else ("position_m",))


def no_route(subject: Subject) -> Lack:
    return Lack(subject, what=_("the junction or points between two groups in the site list"))


def metres(value: float) -> str:
    return f"{round(value, 2) + 0.0:.10g} m"


def kmh(value: float) -> str:
    return f"{value:g} km/h"


def km(group: SiteGroup, position_m: float | None = None) -> str:
    """A position on the group's track, as the plans name it."""
    return f"km {group.kilometre(position_m)}"


def at_least(value: object) -> str:
    return _("at least {value}", value=value)


def at_most(value: object) -> str:
    return _("at most {value}", value=value)


def normally(value: object) -> str:
    return _("normally {value}", value=value)


def between(low: object, high: object) -> str:
    return _("{low} to {high}", low=low, high=high)


def listed(values: Iterable[object]) -> str:
    return ", ".join(map(str, values))
