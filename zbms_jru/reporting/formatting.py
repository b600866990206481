"""Times, amounts and names as a reader wants them, the same in plots and on pages.

What has words in it is a `Text`, which a page or a plot shows in its own language.
"""

from collections.abc import Sequence
from datetime import datetime
from functools import cache

from zbms_codec.railway.groups import label
from zbms_codec.translation import _, joined, ngettext
from zbms_jru.analyses.terms import mode_names
from zbms_jru.reporting.phrase_book import recognised, with_thousands
from zbms_jru.reporting.rows import Row

DOMAIN = "report"  # of the gettext catalogues
UNKNOWN_TIME = _("time unknown")
MOST_NAMED = 5  # in one sentence, and remarks of one kind
_MOST_TRAINS = 2  # in a title


def clock(time: datetime | None, to: str = "milliseconds") -> str:
    return UNKNOWN_TIME if time is None else time.time().isoformat(to)


def day(time: datetime | None) -> str:
    """With the zone's short name, which tells the two hours apart when the clocks go back."""
    return _("date unknown") if time is None else f"{time:%Y-%m-%d} ({time:%Z})"


def moment(time: datetime | None) -> str:
    return UNKNOWN_TIME if time is None else f"{time:%Y-%m-%d %H:%M:%S %Z}"


def period(start: datetime | None, end: datetime | None) -> str:
    if start is None or end is None:
        return UNKNOWN_TIME
    if day(start) == day(end):
        return between(f"{start:%Y-%m-%d %H:%M:%S}", f"{end:%H:%M:%S %Z}")
    return between(moment(start), moment(end))


def between(first: object, last: object) -> str:
    return _("{first} to {last}", first=first, last=last)


def duration(seconds: float) -> str:
    if seconds < 99.95:
        return f"{seconds:.1f} s".replace(".0", "")
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"


def number(value: float, decimals: int = 0) -> str:
    return with_thousands(f"{value:,.{decimals}f}")


def metres(distance: float) -> str:
    return joined([number(round(distance)), "m"], "\xa0")


def kilometres(distance_m: float) -> str:
    if distance_m < 1000:
        return metres(distance_m)
    return joined([number(distance_m / 1000, 1), "km"], "\xa0")


def kmh(speed_kmh: float) -> str:
    return f"{round(speed_kmh, 1):g}\xa0km/h"


def at_speed(speed_kmh: float | None) -> str:
    if speed_kmh is None:
        return _("at unknown speed")
    return _("at {speed}", speed=kmh(speed_kmh)) if speed_kmh else _("at standstill")


def listing(items: Sequence[str]) -> str:
    """A, B and C."""
    if len(items) < 2:
        return joined(items)
    return _("{some} and {last}", some=joined(items[:-1]), last=items[-1])


def some(names: Sequence[str]) -> str:
    """The first few, and how many more there are."""
    rest = len(names) - MOST_NAMED
    return listing([*names[:MOST_NAMED], _("{n} more", n=rest)] if rest > 0 else names)


def sentences(parts: Sequence[str]) -> str:
    return joined(filter(None, parts), " ")


def words(name: str) -> str:
    """An identifier in a view, such as a cause or a status."""
    parts = (word.upper() if word in ("sr", "sh") else word for word in name.split("_"))
    return recognised(" ".join(parts))


def capital(text: str) -> str:
    """For text that is already translated."""
    return text[:1].upper() + text[1:]


def vehicle(engine: int | None) -> str:
    """The oldest editions record no NID_ENGINE."""
    return _("unnamed vehicle") if engine is None else _("vehicle {engine}", engine=engine)


def running_as(engine: int | None, train_numbers: Sequence[str]) -> str:
    """The vehicle, and the trains that it ran as if they are few."""
    if not 0 < len(train_numbers) <= _MOST_TRAINS:
        return vehicle(engine)
    numbers = listing(train_numbers)
    trains = ngettext("train {numbers}", "trains {numbers}", len(train_numbers), numbers=numbers)
    return joined([vehicle(engine), trains])


def group(row: Row, prefix: str = "") -> str:
    """NID_C/NID_BG; empty if the row names no group."""
    country, nid_bg = row[f"{prefix}nid_c"], row[f"{prefix}nid_bg"]
    return "" if nid_bg is None else label((country, nid_bg))


def place(row: Row) -> str:
    return recognised(row["place"] or "")


def mode_name(mode: str) -> str:
    return _(_mode_names().get(mode, mode))


@cache
def _mode_names() -> dict[str, str]:
    return {each["mode"]: each["en"] for each in mode_names()}
