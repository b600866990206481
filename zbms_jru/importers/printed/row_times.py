"""The date and the time of a row, as lines of a header."""

import re
from datetime import UTC

from zbms_jru.editions import CENTURY
from zbms_jru.editions.model import TIME_NAMES
from zbms_jru.importers.notes import form_of
from zbms_jru.importers.printed.entries import (
    MILLISECONDS,
    Form,
    Line,
    code_line,
    named,
    noted_line,
)
from zbms_jru.importers.times import CellError, local_time

DATE = re.compile(r"\d{1,4}[-/.] ?\d\d?[-/.] ?\d{1,4}(?!\d)")
TIME_OF_DAY = re.compile(r"\d\d?:\d\d?:\d\d?")
_DAY_FIRST = re.compile(r"^(\d\d?)[-/](\d\d?)[-/]")
_ONE_DIGIT = re.compile(r"(?<=:)\d(?!\d)")
_MILLISECONDS_AFTER_COLON = re.compile(r"^(\d+:\d+:\d+:)(\d\d?)$")
_PARTS = TIME_NAMES[:-1]
_UNKNOWN = [(named(name, Form.UNKNOWN), None) for name in _PARTS]


def time_lines(day: str, clock: str, unknown: frozenset[str]) -> list[Line]:
    """YEAR to SECONDS, and MILLISECONDS. The day stands before the month in every language."""
    if not day or not clock or not unknown.isdisjoint((day.casefold(), clock.casefold())):
        return _UNKNOWN
    padded = _MILLISECONDS_AFTER_COLON.sub(lambda found: found[1] + found[2].zfill(3), clock)
    try:
        time = local_time(
            _DAY_FIRST.sub(r"\1.\2.", day), _ONE_DIGIT.sub(r"0\g<0>", padded), None, None
        )
    except CellError:
        time = None
    if time and time.tzinfo:
        time = time.astimezone(UTC)
    if time is None or not CENTURY <= time.year < CENTURY + 100:
        form = form_of(f"{day} {clock}")
        return [*_UNKNOWN, noted_line(f"a date and time `{form}` that is not understood")]
    codes = time.year - CENTURY, time.month, time.day, time.hour, time.minute, time.second
    return [*map(code_line, _PARTS, codes), code_line(MILLISECONDS, time.microsecond // 1000)]
