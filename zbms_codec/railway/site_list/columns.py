"""Recognise the columns of a site list and read one cell of each."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from zbms_codec.files.tables import column_key
from zbms_codec.files.yaml_files import load_spec
from zbms_codec.railway.site_list.numbers import parse_kilometres, parse_number

_BLANK = frozenset({"", "-", "–", "—", "n/a", "N/A"})
_FLAGS = {
    **dict.fromkeys(("yes", "y", "ja", "j", "x", "1", "true", "wahr"), True),
    **dict.fromkeys(("no", "n", "nein", "0", "false", "falsch"), False),
}
_UNITS = {"m": "m", "mm": "mm", "kmh": "km/h", "s": "s", "ms2": "m/s2", "permille": "‰"}
_GROUP = re.compile(r"(?:([0-9]{1,4})\s*[-/:_]\s*)?([0-9]{1,5})(?:[.,]0)?")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "\u0308": "e"})
_FARTHEST_M = 10**8


def _key(text: str) -> str:
    return column_key(text.lower().translate(_UMLAUTS))


@dataclass(frozen=True)
class Column:
    name: str
    kind: str
    of: str = "group"
    many: bool = False
    range: tuple[float, float] = (-_FARTHEST_M, _FARTHEST_M)
    words: Mapping[str, Any] = field(default_factory=dict)
    in_km: bool = False

    def parts(self, cell: str) -> list[str]:
        if cell in _BLANK:
            return []
        return [part.strip() for part in cell.split("|")] if self.many else [cell]

    def read(self, text: str, mark: str | None) -> Any:
        """One value. ValueError says what is wrong with it."""
        if self.kind == "text":
            return _plain(text)
        if self.kind == "group":
            return _group(text)
        if self.words:
            if _key(text) not in self.words:
                choices = (
                    dict.fromkeys(self.words.values()) if self.kind == "word" else ("yes", "no")
                )
                raise ValueError(f"is none of: {', '.join(choices)}")
            return self.words[_key(text)]
        unit = _UNITS.get(self.name.rpartition("_")[2], "")
        value = parse_kilometres(text) if self.in_km else parse_number(text, mark, unit)
        if not self.range[0] <= float(value) <= self.range[1]:
            raise ValueError("is outside {} to {}".format(*self.range))
        if self.kind == "integer" and value != int(value):
            raise ValueError("is not a whole number")
        return int(value) if self.kind == "integer" else float(value)


def _plain(text: str) -> str:
    """One spelling of a name, so that `1.0` from a spreadsheet is still track `1`."""
    text = " ".join(unicodedata.normalize("NFC", text).split())
    return text.removesuffix(".0") if text.removesuffix(".0").isdecimal() else text


def _group(text: str) -> tuple[int | None, int]:
    found = _GROUP.fullmatch(text)
    if not found or int(found[1] or 0) > 1023 or int(found[2]) > 16382:
        raise ValueError("is not a group: write NID_BG or NID_C-NID_BG, and | between groups")
    return int(found[1]) if found[1] else None, int(found[2])


def find_column(heading: str) -> Column | None:
    return _headings().get(_key(heading))


@cache
def _headings() -> dict[str, Column]:
    headings: dict[str, Column] = {}
    for name, spec in load_spec("site/columns.yaml").items():
        aliases, km_aliases = spec.pop("aliases", ()), spec.pop("km_aliases", ())
        words = {
            _key(spelling): word
            for word, others in spec.pop("words", {}).items()
            for spelling in (word, *others)
        }
        column = Column(name, words=_FLAGS if spec["kind"] == "flag" else words, **spec)
        headings |= {_key(heading): column for heading in (name, *aliases)}
        if column.kind == "position":
            twins = (name.removesuffix("_m") + "_km", *km_aliases)
            headings |= {_key(heading): replace(column, in_km=True) for heading in twins}
    return headings
