"""What a rule is: a generator that yields one outcome for each thing it tests.

The outcome is None (passed), a Fault, or a Lack if the data to decide are missing. A rule may
consist of several such functions, each with the site-list columns that it needs.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from zbms_codec.commissioning.groups import Group
from zbms_codec.commissioning.line import Line
from zbms_codec.commissioning.telegrams import Telegram
from zbms_codec.provenance import Severity
from zbms_codec.railway.site import SiteGroup

Subject = Telegram | Group | SiteGroup | str  # a str is a place in a file


class Fault(NamedTuple):
    severity: Severity
    subject: Subject
    message: str
    measured: str = ""
    allowed: str = ""


class Lack(NamedTuple):
    """`columns` of the site list, or else `what` in words."""

    subject: Subject | None
    columns: tuple[str, ...] = ()
    what: str = ""


Outcome = Fault | Lack | None
Outcomes = Iterable[Outcome]
Limits = Mapping[str, Any]
Test = Callable[[Line, Limits], Outcomes]

TESTS: dict[str, list[tuple[Test, tuple[str, ...]]]] = defaultdict(list)


def rule(rule_id: str, *columns: str) -> Callable[[Test], Test]:
    """Register a test. It is run only if there is a site list with all of `columns`."""

    def register(test: Test) -> Test:
        TESTS[rule_id].append((test, columns))
        return test

    return register


def require(
    holds: bool, subject: Subject, message: str, measured: str = "", allowed: str = ""
) -> Outcome:
    """A requirement: an error if it does not hold."""
    return None if holds else Fault("error", subject, message, measured, allowed)


def advise(
    holds: bool, subject: Subject, message: str, measured: str = "", allowed: str = ""
) -> Outcome:
    """What a source says "should" or "normally" be: a warning if it does not hold."""
    return None if holds else Fault("warning", subject, message, measured, allowed)


def lacks(group: SiteGroup, *columns: str) -> Lack:
    """Those of the columns for which the group has no value."""
    return Lack(group, tuple(name for name in columns if getattr(group, name, None) is None))


def metres(value: float) -> str:
    return f"{round(value, 2) + 0.0:.10g} m"


def listed(values: Iterable[object]) -> str:
    return ", ".join(map(str, values))
