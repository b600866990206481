"""A mapping file: which column holds which signal, and what its values mean."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from zbms_codec.files.entries import Entry, read_entry, spec_entry
from zbms_codec.files.tables import column_key

MAX_FILE_BYTES = 2**20
MAX_ENGINE = 2**24 - 1
BRAKES = ("service_brake", "emergency_brake")
LEVELS = ("0", "NTC", "1", "2", "3")
FAULTS = {"linking": 0, "message": 1}  # M_ERROR, SUBSET-026 7.5.1.64
SPEED_UNITS = {"km/h": 1.0, "m/s": 3.6, "mph": 1.609344}
DISTANCE_UNITS = {"m": 1.0, "km": 1000.0, "dm": 0.1, "cm": 0.01, "mm": 0.001}

# The keys that each signal takes beside `column`.
SIGNALS = {
    "date": ("value", "format"),
    "time": ("format",),
    "zone": ("value", "values"),
    "vehicle": ("value", "values"),
    "train_number": ("value", "values"),
    "driver": (),
    "speed": ("unit", "values"),
    "distance": ("unit", "counts", "values"),
    "mode": ("values",),
    "level": ("value", "values"),
    "nid_c": ("value", "values"),
    "group": ("values",),
    "service_brake": ("values",),
    "emergency_brake": ("values",),
    "permitted_speed": ("unit", "values"),
}
_PLACEHOLDERS = {
    "{group}": r"(?P<group>\d{1,8}(?: ?[/_-] ?\d{1,5})?)",
    "{train_number}": r"(?P<train_number>\d{1,8})",
}
_MOST_WILDCARDS = 2  # each one multiplies the time that a long text can take to match
_MOST_COLUMNS = 1000


@dataclass(frozen=True)
class Signal:
    """A column, or one `value` for all rows. `values` says what a cell stands for, by its `word`.

    `factor` turns a number into km/h or metres.
    """

    column: str | None
    value: str = ""
    values: Mapping[str, str] = field(default_factory=dict)
    format: str | None = None
    unit: str = ""
    factor: float = 1.0


@dataclass(frozen=True)
class Event:
    """What a text means: new values of signals, a balise group `fault`, or a brake's `cause`."""

    pattern: re.Pattern[str]
    signals: Mapping[str, str]
    fault: str | None
    cause: str | None


@dataclass(frozen=True)
class TableMapping:
    """`rows` is `samples`, `events` or `both`."""

    file: str
    signals: Mapping[str, Signal]
    rows: str
    since_group: bool
    event_columns: tuple[str, ...]
    events: tuple[Event, ...]
    ignored: tuple[str, ...]
    decimal: str | None
    encoding: str | None
    sheet: str | None

    @property
    def columns(self) -> list[str]:
        named = (signal.column for signal in self.signals.values() if signal.column)
        return list(dict.fromkeys([*named, *self.event_columns]))

    def gives(self, name: str) -> bool:
        return name in self.signals or any(
            name in event.signals or (name in event.pattern.groupindex and not event.fault)
            for event in self.events
        )


def word(text: str) -> str:
    """A cell as it is compared: without case, and with single spaces."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


@cache
def modes() -> tuple[str, ...]:
    return tuple(row["mode"] for row in spec_entry("terms/modes.yaml").value)


def load_mapping(path: Path) -> TableMapping:
    root = read_entry(path, limit=MAX_FILE_BYTES)
    root.mapping(*SIGNALS, "events", "rows", "ignore", "decimal", "encoding", "sheet")
    signals = {name: _signal(name, root[name]) for name in SIGNALS if root[name].given}
    if "time" not in signals:
        raise root["time"].refusal("the heading of the column that holds the time")
    distance, events = _long_form(root["distance"]), _long_form(root["events"])
    events.mapping("column", "values")
    columns = events["column"].items(least=int(events.given), most=_MOST_COLUMNS)
    mapping = TableMapping(
        file=root.file,
        signals=signals,
        rows=root["rows"].choice(("samples", "events", "both"), "samples"),
        since_group=distance["counts"].choice(("total", "since_group"), "total") != "total",
        event_columns=tuple(each.text("a heading") for each in columns),
        events=tuple(_event(text, meaning) for text, meaning in events["values"].pairs()),
        ignored=tuple(each.text("a heading") for each in root["ignore"].items(most=_MOST_COLUMNS)),
        decimal=root["decimal"].choice((".", ","), "") or None,
        encoding=_optional(root["encoding"], "the name of a code page"),
        sheet=_optional(root["sheet"], "the name of a sheet"),
    )
    if mapping.since_group and not mapping.gives("group"):
        raise distance["counts"].error("since_group needs `group`, or an event with {group}")
    return mapping


def _long_form(entry: Entry, key: str = "column") -> Entry:
    """`speed: V` is short for `speed: {column: V}`."""
    if not entry.given or isinstance(entry.value, Mapping):
        return entry
    return Entry({key: entry.value}, entry.file, entry.path)


def _optional(entry: Entry, what: str) -> str | None:
    return entry.text(what) if entry.given else None


def _signal(name: str, entry: Entry) -> Signal:
    is_value = name == "zone" or ("value" in SIGNALS[name] and type(entry.value) is int)
    entry = _long_form(entry, "value" if is_value else "column").mapping("column", *SIGNALS[name])
    if entry["value"].given:
        if entry["column"].given:
            raise entry.error("give `column` or `value`, not both")
        return Signal(None, _meaning(name, entry["value"]), format=_format(entry))
    column = entry["column"].text("a heading")
    if not column_key(column):
        raise entry["column"].refusal("a heading with a letter or a digit")
    units = DISTANCE_UNITS if name == "distance" else SPEED_UNITS
    # Metres and kilometres are both usual, so a distance has no default.
    unit = "" if "unit" not in SIGNALS[name] else "km/h" if name != "distance" else None
    if unit != "":
        unit = entry["unit"].choice(units, unit)
    values = {_cell(cell): _meaning(name, meaning) for cell, meaning in entry["values"].pairs()}
    return Signal(column, "", values, _format(entry), unit, units.get(unit, 1.0))


def _format(entry: Entry) -> str | None:
    return _optional(entry["format"], 'a format such as "%d/%m/%Y" or "%H:%M:%S.%f"')


def _cell(entry: Entry) -> str:
    value: Any = entry.value
    return "" if value is None else word(str(value))


def _meaning(name: str, entry: Entry) -> str:
    """The value as a plain cell would give it. Empty for `null`, which means "not stated"."""
    if not entry.given:
        return ""
    if name in BRAKES:
        plain = isinstance(entry.value, bool)
        return str(int(entry.value if plain else entry.choice(("on", "off")) == "on"))
    if name in ("mode", "level"):
        return entry.choice(modes() if name == "mode" else LEVELS)
    if name in ("vehicle", "nid_c"):
        return str(entry.whole(0, MAX_ENGINE if name == "vehicle" else 1023))
    return entry.text("a text or a number")


def _event(text: Entry, meaning: Entry) -> Event:
    settable = ("mode", "level", *BRAKES)
    meaning.mapping(*settable, "fault", "cause")
    typed = _cell(text)
    if typed.count("*") > _MOST_WILDCARDS:
        raise text.error(f"more than the limit of {_MOST_WILDCARDS} times *")
    parts = re.split(r"(\{\w*\}|\*)", typed)
    for part in parts[1::2]:
        if part != "*" and (part not in _PLACEHOLDERS or parts.count(part) > 1):
            raise text.error(f"{part} is not understood; allowed once: {', '.join(_PLACEHOLDERS)}")
    known = {"*": ".*?", **_PLACEHOLDERS}
    causes = spec_entry("operating/brake_causes.yaml").value if meaning["cause"].given else ()
    return Event(
        re.compile("".join(known.get(part) or re.escape(part) for part in parts)),
        {name: _meaning(name, meaning[name]) for name in settable if meaning[name].given},
        meaning["fault"].choice(FAULTS, "") or None,
        meaning["cause"].choice(causes, "") or None,
    )
