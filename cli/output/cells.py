"""One value as JSON or as text. Text never becomes a formula or a terminal command."""

import json
import math
import re
from collections.abc import Mapping
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from typing import Any

from zbms_cli.output.messages import printable

_FORMULA = re.compile(r"\s*[=+@-]")
_AMOUNT = re.compile(r"-\d+(\.\d+)?( [A-Za-z/2]+)?\Z")
_AS_THEY_ARE = (int, str)  # a bool is an int
readable_json = json.JSONEncoder(ensure_ascii=False).encode


def time_text(time: datetime) -> str:
    """Milliseconds, and Z or the offset. A time without a zone is UTC."""
    zoned = time if time.tzinfo else time.replace(tzinfo=UTC)
    return zoned.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def plain(value: Any) -> Any:
    """The value in JSON's types. Bytes become hex, a duration seconds."""
    if value is None or isinstance(value, _AS_THEY_ARE):
        return value
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, float | Decimal):
        if not math.isfinite(value):
            return None if math.isnan(value) else str(value)
        return int(value) if isinstance(value, Decimal) and value == int(value) else float(value)
    if isinstance(value, datetime):
        return time_text(value)
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, bytes):
        return value.hex().upper()
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return str(value)


def json_line(value: Any) -> str:
    """Letters stay readable; characters that could steer a terminal are escaped."""
    text = readable_json(value)
    return text if text.isprintable() else json.dumps(value)


def text(value: Any) -> str:
    simple = plain(value)
    if simple is None:
        return ""
    return printable(simple) if isinstance(simple, str) else json_line(simple)


def csv_text(value: Any) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    cell = text(value)
    risky = isinstance(value, str) and _FORMULA.match(cell) and not _AMOUNT.match(cell)
    return "'" + cell if risky else cell
