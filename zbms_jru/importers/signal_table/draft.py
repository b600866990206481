"""A first mapping for a table that has none, from its headings."""

import json
import re
import unicodedata
from collections.abc import Iterator, Sequence

from zbms_codec.files.entries import spec_entry
from zbms_codec.files.tables import Row, column_key
from zbms_jru.importers.signal_table.cells import read_cell
from zbms_jru.importers.signal_table.mapping import BRAKES, DISTANCE_UNITS, SIGNALS, SPEED_UNITS
from zbms_jru.importers.signal_table.rows import HEADING_ROWS
from zbms_jru.importers.times import CellError

_TIME_OF_DAY = re.compile(r"\d:\d\d")
_UNIT = re.compile(r"[\[( _](km/?h|m/s|mph|km|dm|cm|mm|m)[\])]?$", re.IGNORECASE)
_SHORTEST_PART = 5  # letters; a shorter word is found by chance within others
_MOST_VALUES = 20
_MOST_HEADINGS = 200


def find_headings(rows: Sequence[Row]) -> Row | None:
    """A row of at least two words, directly or nearly above rows that hold a time of day."""
    found, most = None, 0
    for index, row in enumerate(rows[:HEADING_ROWS]):
        below = rows[index + 1 : index + 4]
        if (
            len(row.cells) >= 2
            and not any(map(_TIME_OF_DAY.search, row.cells))
            and any(_TIME_OF_DAY.search(cell) for each in below for cell in each.cells)
        ):
            # One known heading could be chance; three columns of other words are a table too.
            known = len(_guess(row))
            named = sum(not any(map(str.isdigit, cell)) for cell in row.cells if cell)
            score = 100 * known + named if known >= 2 or named >= 3 else 0
            if score > most:
                found, most = row, score
    return found


def draft_mapping(headings: Row, rows: Sequence[Row]) -> list[str]:
    """The lines of a mapping file. What the table does not show is left for the user."""
    guessed = _guess(headings)
    below = [row for row in rows if row.line > headings.line and row.cells != headings.cells]
    if "time" not in guessed and "date" in guessed:
        guessed["time"] = guessed.pop("date")
    lines = ["rows: samples  # or events, or both"]
    for name in (*SIGNALS, "events"):
        if name in guessed:
            index = guessed[name]
            values = dict.fromkeys(row.cell(index) for row in below)
            lines += _entry(name, headings.cells[index], [value for value in values if value])
        elif name == "time":
            lines.append("time:  # the heading of the time")
        elif name == "zone":
            lines.append("zone:  # such as Europe/Zurich or UTC, unless the times state it")
        elif name == "vehicle":
            lines.append("vehicle:  # its number")
        elif name == "nid_c" and "group" in guessed:
            lines.append("nid_c:  # its number, unless the groups are written like 452/151")
    others = [cell for k, cell in enumerate(headings.cells) if cell and k not in guessed.values()]
    if others:
        lines.append(f"# Not recognised: {', '.join(map(_quoted, others[:_MOST_HEADINGS]))}")
    return lines


def _guess(headings: Row) -> dict[str, int]:
    """The column of each signal whose word a heading has."""
    guessed: dict[str, int] = {}
    for index, heading in enumerate(headings.cells[:_MOST_HEADINGS]):
        for name in signals_of(heading)[:1]:
            guessed.setdefault(name, index)
    return guessed


def signals_of(heading: str) -> list[str]:
    """The signals of which a heading has a word, the likeliest first."""
    plain = unicodedata.normalize("NFKD", _UNIT.sub("", heading[:100]).casefold())
    key = column_key(plain)
    parts = {key, *re.findall(r"\w+", plain.encode("ascii", "ignore").decode())}
    return [
        name
        for name, words in spec_entry("signal_table.yaml").value["headings"].items()
        if any(w in parts or (len(w) >= _SHORTEST_PART and w in key) for w in words)
    ]


def _entry(name: str, heading: str, values: list[str]) -> Iterator[str]:
    column = _quoted(heading)
    if "unit" in SIGNALS.get(name, ()):
        stated = _UNIT.search(heading)
        unit = stated[1].lower().replace("kmh", "km/h") if stated else ""
        units = DISTANCE_UNITS if name == "distance" else SPEED_UNITS
        yield from (f"{name}:", f"  column: {column}")
        yield f"  unit: {unit}" if unit in units else f"  unit:  # {', '.join(units)}"
    elif name == "events":
        # The texts are not listed: they may name a driver.
        yield from ("events:", f"  column: {column}", "  values:")
        yield '    # "Group {group} missed": {fault: linking}'
    elif name == "zone":
        yield f"zone: {{column: {column}}}"
    elif unknown := _unknown_values(name, values):
        meaning = "on or off" if name in BRAKES else "such as FS" if name == "mode" else "a number"
        yield from (f"{name}:", f"  column: {column}", "  values:")
        yield from (f"    # {_quoted(value)}: {meaning}" for value in unknown[:_MOST_VALUES])
    else:
        yield f"{name}: {column}"


def _unknown_values(name: str, values: list[str]) -> list[str]:
    unknown = []
    for value in values if name in ("mode", "level", "vehicle", *BRAKES) else ():
        try:
            read_cell(name, value, None, None, "")
        except CellError:
            unknown.append(value)
    return unknown


def _quoted(text: str) -> str:
    return json.dumps(text[:100], ensure_ascii=False)
