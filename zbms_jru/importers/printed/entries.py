"""An entry of an export: its text, and the value on each of its lines."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from typing import Any, NamedTuple

from zbms_jru.importers.batches import SourceText
from zbms_jru.importers.notes import Place, form_of


class Form(Enum):
    """What a line holds. The first four have the name of a variable."""

    CODE = auto()  # the unsigned bit pattern
    TEXT = auto()  # characters
    UNKNOWN = auto()  # the vendor's word for a value that it does not know
    UNREADABLE = auto()  # a value in no known form; the value is what a note may show of it
    BLOCK = auto()  # the start of a block: the first one ends the header
    NOTHING = auto()  # a heading, a closing bracket, an empty line
    ODD = auto()  # no known form of line; the name is the text of its note


VALUE_FORMS = frozenset({Form.CODE, Form.TEXT, Form.UNKNOWN, Form.UNREADABLE})


@dataclass(frozen=True, eq=False, slots=True)
class Name:
    """All of a line but its value. `bits` is the printed width, or 0.

    Equal names are mostly one object, so the lines of two records are compared quickly.
    """

    variable: str
    form: Form
    bits: int


@lru_cache(maxsize=2**14)
def named(variable: str, form: Form, bits: int = 0) -> Name:
    return Name(variable, form, bits)


Line = tuple[Name, Any]
BLOCK: Line = (named("", Form.BLOCK), None)
NOTHING: Line = (named("", Form.NOTHING), None)

# Names of ours. MILLISECONDS is the fraction of the record's time. SPEED_KMH is a speed that may be
# finer than V_TRAIN. OWN_MESSAGE stands for NID_MESSAGE in a record that only the vendor has.
MILLISECONDS, SPEED_KMH, OWN_MESSAGE = "MILLISECONDS", "SPEED_KMH", "OWN_MESSAGE"


def code_line(variable: str, code: int, bits: int = 0) -> Line:
    return named(variable, Form.CODE, bits), code


def odd_line(text: str) -> Line:
    return noted_line(f"a line of the unknown form `{form_of(text)}`")


def noted_line(note: str) -> Line:
    return named(note, Form.ODD), None


class Entry(NamedTuple):
    """`lines` is empty if `source` has a `gap_reason`.

    If `numbered`, they are the lines of the source's text one for one, and a note cites its own.
    """

    source: SourceText
    lines: Sequence[Line] = ()
    numbered: bool = False

    def place(self, index: int = 0) -> Place:
        return Place(self.source.line + index * self.numbered, self.source.sheet)


Entries = Iterator[Entry]
LineReader = Callable[[str], Line]


class LineCache(dict[str, Line]):
    """A log repeats its lines very often, so each is parsed once.

    `met_odd` is set whenever a line of no known form is looked up.
    """

    # About 30 MB. A header has some 100,000 distinct lines, nearly all of them distances.
    _MOST_LINES = 2**17
    _LONGEST_LINE = 400

    def __init__(self, read: LineReader) -> None:
        self._read = read
        self.met_odd = False

    def __missing__(self, text: str) -> Line:
        line = self._read(text)
        if line[0].form is Form.ODD:
            self.met_odd = True
            return line
        if len(self) >= self._MOST_LINES:
            self.clear()
        if len(text) <= self._LONGEST_LINE:
            self[text] = line
        return line
