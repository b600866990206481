"""The tables of specs/terms and the figures of specs/operating, checked as they are read."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from zbms_codec.files.entries import Entry, spec_entry
from zbms_codec.railway.operating import MODES

Row = dict[str, Any]
_MOST_ROWS = 1000


@cache
def mode_names() -> list[Row]:
    return _rows("terms/modes.yaml", ("mode", "en"), ("de", "fr", "it"))


@cache
def status_names() -> list[Row]:
    entries = spec_entry("terms/system_status.yaml").items(most=_MOST_ROWS)
    return [_row(e, ("bit", "en"), ("de",)) | {"bit": e["bit"].whole(0, 63)} for e in entries]


def moments() -> Iterator[str]:
    """What an operating rule can name in `when`. An edition is read only once it is reached."""
    yield from ("running", "entering", "leaving")
    yield from (row["en"] for row in status_names())

    from zbms_jru.editions import EDITIONS, edition

    for name in EDITIONS:
        yield from edition(name).variables["M_DRIVERACTIONS"].values.values()


def track_texts() -> list[Row]:
    return _rows("terms/track_texts.yaml", ("text", "meaning"), ())


def group_errors() -> list[Row]:
    rows = []
    for entry in spec_entry("operating/group_errors.yaml").items(most=_MOST_ROWS):
        entry["error"].choice(("linking", "message", "repositioning"))
        entry["reaction"].choice(("trip", "service_brake", "none"), "none")
        rows.append(_row(entry, ("label", "error"), ("reaction",)))
    return rows


@cache
def thresholds() -> Row:
    """By its name a threshold is a list of modes, a list of driver's actions, or a number."""
    found: Row = {}
    for key, entry in spec_entry("operating/thresholds.yaml").pairs():
        if key.value.endswith("_modes"):
            found[key.value] = modes(entry)
        elif key.value.endswith("_acknowledgements"):
            found[key.value] = [each.text("an action") for each in entry.items(most=_MOST_ROWS)]
        else:
            number = entry.number(0, 1_000_000)
            found[key.value] = int(number) if number.is_integer() else number
    return found


def modes(entry: Entry) -> list[str]:
    """A list of modes, each by its two letters."""
    return [each.choice(MODES) for each in entry.items(least=1, most=len(MODES))]


def _rows(name: str, needed: Sequence[str], optional: Sequence[str]) -> list[Row]:
    return [_row(entry, needed, optional) for entry in spec_entry(name).items(most=_MOST_ROWS)]


def _row(entry: Entry, needed: Sequence[str], optional: Sequence[str]) -> Row:
    entry.mapping(*needed, *optional)
    keys = [*needed, *(key for key in optional if entry[key].given)]
    return {key: entry[key].text("text") for key in keys}
