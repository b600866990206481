"""What an importer did not understand: each kind once, with its count and its first place."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

# A file of another format has a new form on every line. More kinds than this help nobody.
MAX_KINDS = 1000
_OTHERS = "further names and line forms"
_HARMLESS_OTHERS = "further names that are kept as text only"
_LONGEST_FORM = 60


class Place(NamedTuple):
    """A line of a text file, or a row of a sheet. Both count from 1."""

    line: int
    sheet: str | None = None

    def __str__(self) -> str:
        return f"line {self.line}" if self.sheet is None else f"sheet {self.sheet}, row {self.line}"


@dataclass
class Note:
    """`what` names a kind of fault and quotes no value, so that it can be sent to others.

    A `harmless` note tells of something that costs no analysis anything. Only a dry run shows it.
    """

    what: str
    count: int
    first: Place
    harmless: bool = False

    def __str__(self) -> str:
        if self.count == 1:
            return f"{self.first}: {self.what}"
        return f"{self.first}: {self.what} ({self.count:,} times in all)"


class Notes:
    def __init__(self) -> None:
        self._notes: dict[str, Note] = {}

    def add(self, what: str, place: Place, *, harmless: bool = False) -> None:
        if what not in self._notes and len(self._notes) >= MAX_KINDS:
            what = _HARMLESS_OTHERS if harmless else _OTHERS
        if (note := self._notes.get(what)) is None:
            note = self._notes[what] = Note(what, 0, place, harmless)
        note.count += 1
        if place.line < note.first.line and place.sheet == note.first.sheet:
            note.first = place

    def __iter__(self) -> Iterator[Note]:
        return iter(sorted(self._notes.values(), key=lambda n: (n.first.sheet or "", n.first.line)))

    def hide(self, identities: Iterable[str]) -> None:
        """Take the drivers' identities out of the notes, should one stand where a name does."""
        pattern = "|".join(map(re.escape, sorted(identities, key=len, reverse=True)))
        for note in self._notes.values() if pattern else ():
            note.what = re.sub(rf"(?i)(?<![^\W_])(?:{pattern})(?![^\W_])", "<driver>", note.what)

    @property
    def total(self) -> int:
        """How often something was not understood, harmless notes apart."""
        return sum(note.count for note in self._notes.values() if not note.harmless)


def form_of(text: str) -> str:
    """The shape of a text without its content: `a` for letters and `9` for digits."""
    form = re.sub(r"[^\W\d_]+", "a", re.sub(r"\d+", "9", " ".join(text[:1000].split())))
    return form if len(form) <= _LONGEST_FORM else f"{form[:_LONGEST_FORM]}..."
