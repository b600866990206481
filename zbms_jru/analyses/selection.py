"""What a caller can choose: a vehicle or a train, a period, the settings, and how to work."""

import operator
import re
from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from functools import cache
from os import PathLike
from typing import Any, TypedDict
from zoneinfo import ZoneInfo, available_timezones

from zbms_codec.errors import InputError
from zbms_codec.railway.profiles import ProfileSource

Moment = datetime | date | str
YEARS = range(1900, 2200)
WINDOW_S = 60
MAX_WINDOW_S = 366 * 86_400
_OFFSET = re.compile(r"[-+]([01][0-9]|2[0-3]):[0-5][0-9]")
# NID_OPERATIONAL has up to eight digits. An export may give letters too.
_TRAIN = re.compile(r"[0-9A-Z]{1,16}")


class Context(TypedDict, total=False):
    """How the log is judged and shown, and how the work is done. `Store` explains the keys."""

    profile: ProfileSource
    site: str | PathLike[str] | None
    tz: str | tzinfo | None
    national_values: str | PathLike[str] | None
    train_data: str | PathLike[str] | None
    memory: str | None
    threads: int | None
    scheduler: str | None
    cache: bool | str | PathLike[str] | None
    progress: Callable[[int, int], None] | None


class Period(Context, total=False):
    """From `start` up to, but not including, `end`. Text is ISO 8601; a date is its midnight."""

    start: Moment | None
    end: Moment | None


class Selection(Period, total=False):
    """`engine` is the NID_ENGINE of one vehicle, and `train` a train running number."""

    engine: int | None
    train: int | str | None


def checked(selection: Selection) -> Selection:
    """With plain Python values in place of the scalars of NumPy and pandas."""
    if unknown := selection.keys() - Selection.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    plain = selection.copy()
    if (engine := selection.get("engine")) is not None:
        plain["engine"] = _whole(engine, "engine")
    if (threads := selection.get("threads")) is not None:
        plain["threads"] = _whole(threads, "threads")
    if (train := selection.get("train")) is not None:
        plain["train"] = train_number(train)
    return plain


def train_number(given: int | str) -> str:
    text = given.strip().upper() if isinstance(given, str) else str(_whole(given, "train"))
    if not _TRAIN.fullmatch(text):
        raise InputError("not a train number: give its digits, like 2207", str(given)[:60])
    return text


def zone_name(zone: str | tzinfo | None) -> str:
    """UTC, a name like Europe/Zurich, or an offset like +01:00."""
    if zone is None or isinstance(zone, str):
        name = "UTC" if zone is None or zone.upper() == "UTC" else zone
    elif isinstance(zone, tzinfo) and (offset := zone.utcoffset(None)) is not None:
        name = str(timezone(offset))[3:9] or "UTC"
    else:  # zoneinfo and pytz
        name = getattr(zone, "key", None) or getattr(zone, "zone", None) or str(zone)
    _zone(name)
    return name


def time_zone(zone: str | tzinfo | None) -> tzinfo:
    return _zone(zone_name(zone))


@cache
def _zone(name: str) -> tzinfo:
    if name == "UTC":
        return UTC
    if _OFFSET.fullmatch(name):
        return datetime.strptime(name, "%z").tzinfo or UTC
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
    if _is_empty(window_s) or not 0 <= window_s <= MAX_WINDOW_S:
        raise InputError(f"the window must be 0 to {MAX_WINDOW_S} s")
    middle = utc(around, time_zone(selection.get("tz"))).replace(tzinfo=UTC)
    reach = timedelta(seconds=float(window_s))
    return selection | {"start": middle - reach, "end": middle + reach + timedelta(milliseconds=1)}


def _whole(value: Any, keyword: str) -> int:
    """pandas gives a whole number as a float if its column has an empty cell."""
    if _is_empty(value):
        raise InputError(f"{keyword} is an empty cell; give a number, or None")
    if hasattr(value, "is_integer") and not hasattr(value, "__index__"):
        if not value.is_integer():
            raise InputError(f"{keyword} must be a whole number", str(value))
        return int(value)
    return operator.index(value)


def _is_empty(value: object) -> bool:
    """NaN and NaT differ from themselves. Comparing pandas.NA gives neither true nor false."""
    try:
        return bool(value != value)
    except TypeError:
        return True
    except ValueError:
        raise InputError("give one value, not several", type(value).__name__) from None


def _as_datetime(moment: Any) -> datetime:
    if _is_empty(moment):
        raise InputError("the time is an empty cell; give a time, or None")
    if getattr(getattr(moment, "dtype", None), "kind", None) == "M":  # numpy.datetime64
        moment = moment.astype("datetime64[us]").item()
    if isinstance(moment, datetime):  # which a pandas.Timestamp is, with rules of its own
        return datetime.combine(moment.date(), moment.timetz())
    if isinstance(moment, date):
        return datetime(moment.year, moment.month, moment.day)
    try:
        return datetime.fromisoformat(re.sub("z$", "Z", moment.strip()))
    except (ValueError, AttributeError, TypeError):
        cause = "not a time: write it like 2026-03-04T22:40:20Z, 2026-03-04 22:40 or 2026-03-04"
        raise InputError(cause, str(moment)) from None
