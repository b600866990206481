"""The value of one cell. A cell that is not understood raises CellError."""

import re
from functools import cache

from zbms_codec.files.entries import spec_entry
from zbms_codec.files.numbers import parse_number
from zbms_codec.files.workbooks import is_unsaved_formula
from zbms_codec.language.definitions import UNKNOWN_NID_BG
from zbms_codec.railway.operating import TOP_SPEED_KMH
from zbms_jru.importers.signal_table.mapping import BRAKES, LEVELS, MAX_ENGINE, Signal, modes, word
from zbms_jru.importers.times import CellError

_FARTHEST_M = 1e11  # more than any vehicle runs
_GROUP = re.compile(r"(?:(\d{1,4}) ?[/_-] ?)?(\d{1,8})")

Value = float | str | bool | tuple[int, int] | None


def read_cell(name: str, cell: str, signal: Signal | None, mark: str | None, nid_c: str) -> Value:
    """Speeds in km/h, distances in metres, a group as NID_C and NID_BG.

    `mark` is the table's decimal mark, and `nid_c` the country of a group that names none.
    """
    if is_unsaved_formula(cell):
        raise CellError("a formula without a saved value")
    if signal and signal.unit:
        return _amount(name, cell, signal, mark)
    if name in BRAKES:
        return _listed(_brake_words().get(word(cell)))
    if name == "mode":
        return _listed(cell.upper() if cell.upper() in modes() else _mode_names().get(word(cell)))
    if name == "level":
        level = cell.upper().removeprefix("LEVEL").removeprefix("L").strip()
        return _listed(level if level in LEVELS else None)
    if name == "vehicle":
        whole = re.fullmatch("[0-9]{1,8}", cell) and int(cell) <= MAX_ENGINE
        return _listed(int(cell) if whole else None)
    if name == "group":
        return _group(cell, nid_c)
    return cell


def _listed(value: Value) -> Value:
    if value is None:
        raise CellError("a value that is not known; list it under `values`")
    return value


def _amount(name: str, cell: str, signal: Signal, mark: str | None) -> float:
    try:
        amount = float(parse_number(cell, mark, signal.unit)) * signal.factor
    except ValueError:
        raise CellError("not a number") from None
    if abs(amount) > (_FARTHEST_M if name == "distance" else TOP_SPEED_KMH):
        raise CellError("a number too large for it; if it means unknown, say so under `values`")
    # Some recorders write the speed of a train that moves backwards with a minus sign.
    return amount if name == "distance" else abs(amount)


def _group(cell: str, nid_c: str) -> tuple[int, int] | None:
    """None for the code that names no group. A number of over 14 bits holds NID_C too."""
    found = _GROUP.fullmatch(cell)
    if not found:
        raise CellError("not a group such as 151 or 452/151")
    packed_country, number = divmod(int(found[2]), UNKNOWN_NID_BG + 1)
    if number == UNKNOWN_NID_BG:
        return None
    country = found[1] or str(packed_country or nid_c)
    if not re.fullmatch("[0-9]{1,4}", country):
        raise CellError("a group without its country; give `nid_c`")
    if int(country) > 1023 or (found[1] and packed_country):
        raise CellError("NID_C above 1023, or NID_BG above 16383")
    return int(country), number


@cache
def _brake_words() -> dict[str, bool]:
    words = spec_entry("signal_table.yaml").value
    return dict.fromkeys(words["commanded"], True) | dict.fromkeys(words["not_commanded"], False)


@cache
def _mode_names() -> dict[str, str]:
    rows = spec_entry("terms/modes.yaml").value
    return {word(name): row["mode"] for row in rows for name in row.values()}
