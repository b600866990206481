"""Times, amounts and names as a reader wants them, the same in plots and on pages."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cache
from typing import Any

from zbms_codec.files.yaml_files import load_spec

Row = Mapping[str, Any]
UNKNOWN_TIME = "time unknown"


def clock(time: datetime | None, to: str = "milliseconds") -> str:
    return UNKNOWN_TIME if time is None else time.time().isoformat(to)


def day(time: datetime | None) -> str:
    """With the zone's short name, which tells the two hours apart when the clocks go back."""
    return "date unknown" if time is None else f"{time:%Y-%m-%d} ({time:%Z})"


def moment(time: datetime | None) -> str:
    return UNKNOWN_TIME if time is None else f"{time:%Y-%m-%d %H:%M:%S %Z}"


def period(start: datetime | None, end: datetime | None) -> str:
    if start is None or end is None:
        return UNKNOWN_TIME
    if day(start) == day(end):
        return f"{start:%Y-%m-%d %H:%M:%S} to {end:%H:%M:%S %Z}"
    return f"{moment(start)} to {moment(end)}"


def duration(seconds: float) -> str:
    if seconds < 99.95:
        return f"{seconds:.1f} s".replace(".0", "")
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"


def metres(distance: float) -> str:
    return f"{distance:,.0f}\xa0m"


def kilometres(distance_m: float) -> str:
    return metres(distance_m) if distance_m < 1000 else f"{distance_m / 1000:,.1f}\xa0km"


def speed(kmh: float | None) -> str:
    return "unknown speed" if kmh is None else f"{kmh:g}\xa0km/h" if kmh else "standstill"


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listing(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def words(name: str) -> str:
    return " ".join(word.upper() if word in ("sr", "sh") else word for word in name.split("_"))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def vehicle(engine: int | None) -> str:
    """The oldest editions record no NID_ENGINE."""
    return "unnamed vehicle" if engine is None else f"vehicle {engine}"


def running(engine: int | None, trips: Sequence[Row]) -> str:
    """The vehicle, and the train it ran as if there was just one."""
    numbers = {trip["train_number"] for trip in trips}
    number = numbers.pop() if len(numbers) == 1 else None
    return vehicle(engine) + (f", train {number}" if number else "")


def group(row: Row, prefix: str = "") -> str:
    """NID_C/NID_BG; empty if the row names no group."""
    country, number = row[f"{prefix}nid_c"], row[f"{prefix}nid_bg"]
    return "" if number is None else f"{country}/{number}"


def place(row: Row) -> str:
    if not group(row) or row["d_lrbg_m"] is None:
        return ""
    return f"{metres(row['d_lrbg_m'])} from {group(row)}"


def mode_name(mode: str) -> str:
    return _mode_names().get(mode, mode)


@cache
def _mode_names() -> dict[str, str]:
    return {each["mode"]: each["en"] for each in load_spec("terms/modes.yaml")}
