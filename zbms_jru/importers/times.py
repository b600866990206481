"""The times of an export's rows, from date, time of day and zone to UTC."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from itertools import groupby, pairwise
from zoneinfo import ZoneInfo, available_timezones

_ISO_DATE = re.compile(r"(?P<y>\d{4})[-/.](?P<m>\d\d?)[-/.](?P<d>\d\d?)(?!\d)")
_DAY_FIRST = re.compile(r"(?P<d>\d\d?)\. ?(?P<m>\d\d?)\. ?(?P<y>\d{4}|\d\d)(?![\d:])")
_EITHER_FIRST = re.compile(r"(?P<d>\d\d?)[-/](?P<m>\d\d?)[-/](?P<y>\d{4}|\d\d)(?![\d:])")
_CLOCK = re.compile(
    r"(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9})|:(\d{3}))?)? ?([ap]m)?"
    r" ?(z|utc|[-+]\d\d:?(?:\d\d)?)?",
    re.IGNORECASE,
)
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+])(\d\d?):?(\d\d)?")
_FIXED_HOURS = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "mez": 1, "cest": 2, "mesz": 2}
_YEARS = range(1970, 2200)
# A time of day that falls back by more than this has passed midnight; a clock is set by less.
_MIDNIGHT_STEP = timedelta(hours=12)


class CellError(ValueError):
    """Why a cell is not understood. It quotes no value, since a dry run is sent to others."""


def local_time(day: str, clock: str, day_format: str | None, format_: str | None) -> datetime:
    """The time as written. `clock` may hold the date too. It has a zone only if it states one."""
    stated, of_day = _date_and_time(clock, format_)
    if of_day is None:
        raise CellError("a time that is not understood; give its `format`")
    found = stated or _day(day, day_format)
    if found is None:
        raise CellError("no date; give `date` as a column or as a value")
    if found.year not in _YEARS:
        raise CellError(f"a date outside the years {_YEARS[0]} to {_YEARS[-1]}")
    return datetime.combine(found, of_day)


@lru_cache(maxsize=64)
def _day(text: str, format_: str | None) -> date | None:
    return _date_and_time(text, format_)[0] if text else None


def _date_and_time(text: str, format_: str | None) -> tuple[date | None, time | None]:
    """A workbook's own dates and times arrive as ISO 8601, whatever format it shows."""
    if format_:
        try:
            moment = datetime.strptime(text, format_)
        except (ValueError, re.error):
            pass
        else:
            return moment.date() if re.search("%[Yy]", format_) else None, moment.timetz()
    day = _ISO_DATE.match(text) or _DAY_FIRST.match(text)
    if not day and _EITHER_FIRST.match(text):
        raise CellError('a date with day or month first; give its `format`, such as "%d/%m/%Y"')
    clock = _CLOCK.fullmatch(text[day.end() :].lstrip(" T,") if day else text)
    if not day and not clock:
        raise CellError("a date or time that is not understood; give its `format`")
    try:
        year = day and int(day["y"]) + (2000 if len(day["y"]) == 2 else 0)
        return (
            date(year, int(day["m"]), int(day["d"])) if day and year else None,
            _time_of_day(clock) if clock else None,
        )
    except ValueError:
        raise CellError("a date or time that does not exist") from None


def _time_of_day(clock: re.Match[str]) -> time:
    hour, minute, second, fraction, milliseconds, half, zone = clock.groups("")
    hours = int(hour) % 12 + 12 * (half.lower() == "pm") if half else int(hour)
    microseconds = int((fraction or milliseconds)[:6].ljust(6, "0"))
    return time(hours, int(minute), int(second or 0), microseconds, zone_of(zone) if zone else None)


@lru_cache(maxsize=64)
def zone_of(name: str, *, by_rules: bool = False) -> tzinfo:
    """A zone from an IANA name, an offset, or an abbreviation.

    In a cell, CET is winter time. `by_rules` takes it as the IANA zone, which has summer time.
    """
    key = name.strip().lower()
    if key in _FIXED_HOURS and not (by_rules and key == "cet"):
        return timezone(timedelta(hours=_FIXED_HOURS[key]))
    if (offset := _OFFSET.fullmatch(key)) and int(offset[2]) <= 14:
        size = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(size if offset[1] == "+" else -size)
    if key not in _zone_names():
        raise CellError("a zone that is not known; write one like Europe/Zurich, UTC or +01:00")
    return ZoneInfo(_zone_names()[key])


@cache
def _zone_names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


def past_midnight(times: Sequence[datetime]) -> list[datetime]:
    """Times on one stated date, which is that of the first row, with the later days counted."""
    days, counted = timedelta(), list(times[:1])
    for before, after in pairwise(times):
        step = after.replace(tzinfo=None) - before.replace(tzinfo=None)
        days += timedelta(days=(step < -_MIDNIGHT_STEP) - (step > _MIDNIGHT_STEP))
        counted.append(after + days)
    return counted


def check_exists(moment: datetime) -> None:
    if _fold_size(moment) < timedelta():
        raise CellError("a time that the start of summer time skips; is the zone right?")


def in_utc(times: Sequence[datetime]) -> tuple[list[datetime], bool]:
    """Times of one vehicle, oldest first, in UTC without a zone; and whether one was a guess.

    At the end of summer time an hour is written twice. The clock's step back, or the nearer of
    the rows around that hour, shows which is meant.
    """
    folded: list[datetime] = []
    guessed = False
    for twice, run in groupby(times, lambda moment: _fold_size(moment) > timedelta()):
        moments = list(run)
        second = len(moments)  # the first of them in winter time
        if twice:
            half = _fold_size(moments[0]) / 2
            steps = (k for k, (a, b) in enumerate(pairwise(moments), 1) if b < a - half / 30)
            if (step := next(steps, None)) is not None:
                second = step
            else:
                end = len(folded) + len(moments)
                before = moments[0] - folded[-1] if folded else timedelta.max
                after = times[end] - moments[-1] if end < len(times) else timedelta.max
                second = 0 if after < before else second
                guessed |= min(before, after) > half or max(before, after) <= half
        folded += [*moments[:second], *(each.replace(fold=1) for each in moments[second:])]
    return [moment.astimezone(UTC).replace(tzinfo=None) for moment in folded], guessed


def _fold_size(moment: datetime) -> timedelta:
    """Positive in an hour that is repeated, negative in one that is skipped (PEP 495)."""
    first, second = moment.utcoffset(), moment.replace(fold=1).utcoffset()
    return (first or timedelta()) - (second or timedelta())
