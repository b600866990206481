"""What a caller can choose: a vehicle, a period, a profile, a site list and a time zone."""

import re
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import cache
from os import PathLike
from typing import TypedDict
from zoneinfo import ZoneInfo, available_timezones

from zbms_codec.errors import InputError
from zbms_codec.railway.profiles import ProfileSource

Moment = datetime | date | str
YEARS = range(1900, 2200)
WINDOW_S = 60
MAX_WINDOW_S = 366 * 86_400


class Context(TypedDict, total=False):
    """How the log is judged and shown.

    `profile` is etcs (the default), ch, db, zbms, zbms-rack, or the path of a profile. `site` is a
    site list that gives the linking where the log has none. `tz` names the zone of results, and of
    any time given without one; the default is UTC. `national_values` and `train_data` are files
    that the replay uses where the log has none.
    """

    profile: ProfileSource
    site: str | PathLike[str] | None
    tz: str | None
    national_values: str | PathLike[str] | None
    train_data: str | PathLike[str] | None


class Period(Context, total=False):
    """From `start` up to, but not including, `end`. Text is ISO 8601; a date is its midnight."""

    start: Moment | None
    end: Moment | None


class Selection(Period, total=False):
    """`engine` is the NID_ENGINE of one vehicle."""

    engine: int | None


@cache
def time_zone(name: str | None) -> tzinfo:
    if name is None or name.upper() == "UTC":
        return UTC
    if name not in available_timezones():
        raise InputError("not a time zone: give a name like Europe/Zurich", name)
    return ZoneInfo(name)


def utc(moment: Moment, zone: tzinfo) -> datetime:
    """The time as the store holds it: UTC, with no zone attached."""
    time = _as_datetime(moment)
    if time.year not in YEARS:
        raise InputError(f"the year must be {YEARS[0]} to {YEARS[-1]}", str(moment))
    if time.tzinfo is None:
        time = time.replace(tzinfo=zone)
        if time.replace(fold=0).utcoffset() != time.replace(fold=1).utcoffset():
            cause = f"the clocks of {zone} skip or repeat this time: add the offset, like +01:00"
            raise InputError(cause, str(moment))
    return time.astimezone(UTC).replace(tzinfo=None)


def period(selection: Selection) -> tuple[datetime | None, datetime | None]:
    zone = time_zone(selection.get("tz"))
    start, end = (
        None if moment is None else utc(moment, zone)
        for moment in (selection.get("start"), selection.get("end"))
    )
    if start and end and start > end:
        raise InputError("the period ends before it starts")
    return start, end


def centred(selection: Selection, around: Moment | None, window_s: float) -> Selection:
    """The selection, with `window_s` seconds either side of `around` as its period."""
    if around is None:
        return selection
    if selection.get("start") is not None or selection.get("end") is not None:
        raise InputError("give a time to look around, or a start and an end, not both")
    if not 0 <= window_s <= MAX_WINDOW_S:
        raise InputError(f"the window must be 0 to {MAX_WINDOW_S} s")
    middle = utc(around, time_zone(selection.get("tz"))).replace(tzinfo=UTC)
    reach = timedelta(seconds=window_s)
    return selection | {"start": middle - reach, "end": middle + reach + timedelta(milliseconds=1)}


def _as_datetime(moment: Moment) -> datetime:
    if isinstance(moment, datetime):
        return moment
    if isinstance(moment, date):
        return datetime(moment.year, moment.month, moment.day)
    try:
        return datetime.fromisoformat(re.sub("z$", "Z", moment.strip()))
    except ValueError:
        cause = "not a time: write it like 2026-03-04T22:40:20Z, 2026-03-04 22:40 or 2026-03-04"
        raise InputError(cause, moment) from None
