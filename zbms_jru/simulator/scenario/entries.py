"""A value of the scenario that knows where it stands, so that each refusal names file and path."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from zbms_codec.errors import InputError

MAX_POSITION_M = 10_000_000
_NUMBER = re.compile(r"[-+]?[0-9]{1,20}(\.[0-9]{1,20})?")


@dataclass(frozen=True)
class Entry:
    """A value that is absent is None. Each reader refuses that unless it is given a default."""

    value: Any
    file: str
    path: str = ""

    @property
    def place(self) -> str:
        return f"{self.file}: {self.path}" if self.path else self.file

    @property
    def given(self) -> bool:
        return self.value is not None

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.place)

    def __getitem__(self, key: Any) -> "Entry":
        name = str(key)[:60]
        path = f"{self.path}.{name}" if self.path else name
        return Entry((self.value or {}).get(key), self.file, path)

    def mapping(self, *keys: str) -> "Entry":
        """This entry, if it is absent or a mapping with no other keys."""
        if self.given and not isinstance(self.value, Mapping):
            raise self._refusal(f"a mapping with the keys {', '.join(keys)}")
        for key in self.value or ():
            if key not in keys:
                raise self[key].error(f"unknown key{_hint(key, keys)}; known: {', '.join(keys)}")
        return self

    def pairs(self) -> Iterator[tuple["Entry", "Entry"]]:
        if self.given and not isinstance(self.value, Mapping):
            raise self._refusal("a mapping")
        for key in self.value or ():
            yield Entry(key, self.file, self[key].path), self[key]

    def items(self, *, most: int, least: int = 0) -> list["Entry"]:
        """The entries of a list. One entry may stand without the list around it."""
        if isinstance(self.value, list | tuple):
            paths = (f"{self.path}[{number}]" for number in range(1, len(self.value) + 1))
            items = [Entry(v, self.file, path) for v, path in zip(self.value, paths, strict=True)]
        else:
            items = [self] if self.given else []
        if not least <= len(items) <= most:
            found = f"{len(items):,} entries" if self.given else "missing"
            raise self.error(f"{found}; allowed: a list of {least} to {most:,}")
        return items

    def number(self, low: float, high: float, default: float | None = None) -> float:
        value = self._numeric(default)
        if value is None or not low <= value <= high:
            raise self._refusal(f"a number from {low:,} to {high:,}, without a unit")
        return float(value)

    def whole(self, low: int, high: int, default: int | None = None, *, step: int = 1) -> int:
        value = self._numeric(default)
        if value is None or not low <= value <= high or value % step:
            steps = f", in steps of {step}" if step > 1 else ""
            raise self._refusal(f"a whole number from {low:,} to {high:,}{steps}")
        return int(value)

    def position(self, default: float | None = None) -> float:
        return self.number(-MAX_POSITION_M, MAX_POSITION_M, default)

    def flag(self, default: bool) -> bool:
        value = self.value if self.given else default
        if not isinstance(value, bool):
            raise self._refusal("true, false")
        return value

    def text(self, what: str) -> str:
        """Text. A name such as `1` or `2.1` may stand without quotes."""
        if type(self.value) not in (str, int, float):
            raise self._refusal(what)
        return str(self.value).strip()

    def choice(self, choices: Collection[str], default: str | None = None) -> str:
        if not self.given and default is not None:
            return default
        if (value := self.text(", ".join(choices))) not in choices:
            raise self._refusal(", ".join(choices), _hint(value, choices))
        return value

    def _numeric(self, default: float | None) -> float | None:
        """A number may stand in quotes."""
        value = self.value if self.given else default
        if isinstance(value, str) and _NUMBER.fullmatch(value):
            return float(value) if "." in value else int(value)
        return value if type(value) in (int, float) else None

    def _refusal(self, allowed: str, hint: str = "") -> InputError:
        if not self.given:
            return self.error(f"missing; allowed: {allowed}")
        plain = isinstance(self.value, str | int | float)
        shown = repr(self.value)[:60] if plain else f"a {type(self.value).__name__}"
        return self.error(f"{shown} is not understood{hint}; allowed: {allowed}")


def _hint(word: Any, known: Collection[str]) -> str:
    close = get_close_matches(str(word)[:60].lower(), list(known), n=1, cutoff=0.8)
    return f" (did you mean {close[0]}?)" if close else ""
