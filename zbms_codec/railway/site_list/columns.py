"""The known columns of a site list, and how a cell of each is read."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cache
from typing import Any

from zbms_codec.files.entries import Entry, spec_entry
from zbms_codec.files.numbers import parse_kilometres, parse_number
from zbms_codec.files.tables import column_key
from zbms_codec.railway.chainage import Kilometre
from zbms_codec.translation import _

NEARLY = 0.8  # difflib's ratio: one wrong letter in five

_KINDS = ("integer", "number", "position", "text", "word", "flag", "group", "jump")
_BLANK = frozenset({"", "-", "–", "—", "n/a", "N/A"})
_YES = ("yes", "y", "ja", "j", "x", "1", "true", "wahr", "oui", "vrai", "si", "vero")
_NO = ("no", "n", "nein", "0", "false", "falsch", "non", "faux", "falso")
_UNITS = {"m": "m", "mm": "mm", "kmh": "km/h", "s": "s", "ms2": "m/s2", "permille": "‰"}
_GROUP = re.compile(r"(?:([0-9]{1,4})\s*[-/:_]\s*)?([0-9]{1,5})(?:[.,]0)?")
_SIDE = re.compile(r"(.*[0-9])\s*([ab])", re.IGNORECASE)
_JUMP = re.compile(r"\s*(?:=|/|->|→)\s*")
_BETWEEN_WORDS = re.compile(r"[|+,]| (?:and|und|et|e) ")
_SPREADSHEET_ERROR = re.compile(r"#(?:[A-ZÀ-Þ¡¿/0_]{3,12}[!?]|N/?[ABDV])")
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "‰": "permille"})
_FARTHEST_M = 10**8
_MOST_SPELLINGS = 100


def spelling_key(text: str) -> str:
    """A heading or word without case, spaces, punctuation, accents and umlaut spelling."""
    spelled = unicodedata.normalize("NFC", text.lower()).translate(_SPELLED_OUT)
    return column_key(unicodedata.normalize("NFKD", spelled))


@dataclass(frozen=True, eq=False)
class Column:
    """A column under one of its headings. `rank` is the place of `heading` among them."""

    name: str
    kind: str
    of: str
    many: bool
    all_as: str
    range: tuple[float, float]
    words: Mapping[str, Any] = field(default_factory=dict)  # by spelling key
    german: tuple[str, ...] = ()
    heading: str = ""
    rank: int = 0
    in_km: bool = False

    @property
    def shown(self) -> str:
        """The name for messages."""
        return self.name.removesuffix("_m") + "_km" if self.in_km else self.name

    def parts(self, cell: str) -> list[str]:
        if cell in _BLANK:
            return []
        if not self.many:
            return [cell]
        parts = _BETWEEN_WORDS.split(cell) if self.kind == "word" else cell.split("|")
        return [part.strip() for part in parts]

    def read(self, text: str, mark: str | None) -> Any:
        """One value. ValueError says what is wrong with it. `mark` is the decimal mark."""
        if self.kind == "text":
            return _plain(text)
        if self.kind == "group":
            return _group(text)
        if self.kind == "jump":
            return _jump(text, self.range)
        if self.words:
            return self._word(text)
        side = ""
        if self.kind == "position" and (sided := _SIDE.fullmatch(text)):
            text, side = sided[1], sided[2].lower()
        unit = _UNITS.get(self.name.rpartition("_")[2], "")
        value = parse_kilometres(text) if self.in_km else parse_number(text, mark, unit)
        number = _within(float(value), self.range)
        if self.kind == "integer" and value != int(value):
            raise ValueError(_("is not a whole number"))
        if self.kind == "position":
            return Kilometre(number, side)
        return int(value) if self.kind == "integer" else number

    def _word(self, text: str) -> Any:
        if (key := spelling_key(text)) in self.words:
            return self.words[key]
        if self.name == "train_length" and text in _BLANK:
            return None  # for a step at which the speed falls
        english = dict.fromkeys(self.words.values()) if self.kind == "word" else ("yes", "no")
        known = _(
            "is none of: {english}; in German: {german}",
            english=", ".join(english),
            german=", ".join(self.german),
        )
        if near := get_close_matches(key[:60], self.words, n=1, cutoff=NEARLY):
            raise ValueError(_("{known} (did you mean {word}?)", known=known, word=near[0]))
        raise ValueError(known)


def _within(value: float, limits: tuple[float, float]) -> float:
    if not limits[0] <= value <= limits[1]:
        raise ValueError(_("is outside {low:.10g} to {high:.10g}", low=limits[0], high=limits[1]))
    return value


def _plain(text: str) -> str:
    """One spelling of a name, so that `1.0` from a spreadsheet is still track `1`."""
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise ValueError(_("is the error value of a formula"))
    text = " ".join(unicodedata.normalize("NFC", text).split())
    return text.removesuffix(".0") if text.removesuffix(".0").isdecimal() else text


def _group(text: str) -> tuple[int | None, int]:
    found = _GROUP.fullmatch(text)
    if not found or int(found[1] or 0) > 1023 or int(found[2]) > 16382:
        raise ValueError(_("is not a group: write NID_BG or NID_C-NID_BG, and | between groups"))
    return int(found[1]) if found[1] else None, int(found[2])


def _jump(text: str, limits: tuple[float, float]) -> tuple[float, float]:
    if len(sides := _JUMP.split(text[:200])) != 2:
        raise ValueError(_("is not a kilometre jump: write the km before and after, 12.5 = 12.6"))
    before, after = (_within(float(parse_kilometres(side)), limits) for side in sides)
    if before == after:
        raise ValueError(_("is no jump: both kilometres are the same"))
    return before, after


@cache
def known_columns() -> dict[str, Column]:
    """Every heading, by its spelling key."""
    known: dict[str, Column] = {}
    for name, entry in spec_entry("site/columns.yaml").pairs():
        column = _column(name.value, entry)
        headings = [(heading, False) for heading in (name.value, *_texts(entry["aliases"]))]
        if column.kind == "position":
            twins = [heading.removesuffix("_m") + "_km" for heading, _in_km in headings]
            in_km = (twins[0], *_texts(entry["km_aliases"]), *twins[1:])
            headings += [(heading, True) for heading in in_km]
        for rank, (heading, km) in enumerate(headings):
            under = replace(column, heading=heading, rank=rank, in_km=km)
            known.setdefault(spelling_key(heading), under)
    return known


def _column(name: str, entry: Entry) -> Column:
    entry.mapping("kind", "of", "many", "all_as", "range", "aliases", "km_aliases", "words")
    kind = entry["kind"].choice(_KINDS)
    spellings = {word.value: _texts(others) for word, others in entry["words"].pairs()}
    words: dict[str, Any] = {
        spelling_key(each): word for word, others in spellings.items() for each in (word, *others)
    }
    german = tuple(others[0] for others in spellings.values())
    if kind == "flag":
        words, german = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False), ("ja", "nein")
    limits = [each.number(-_FARTHEST_M, _FARTHEST_M) for each in entry["range"].items(most=2)]
    low, high = limits or (-_FARTHEST_M, _FARTHEST_M)
    return Column(
        name=name,
        kind=kind,
        of=entry["of"].choice(("balise", "group", "link", "track"), "group"),
        many=entry["many"].flag(False),
        all_as=entry["all_as"].text("an attribute") if entry["all_as"].given else "",
        range=(low, high),
        words=words,
        german=german,
    )


def _texts(entry: Entry) -> list[str]:
    return [each.text("text") for each in entry.items(most=_MOST_SPELLINGS)]
