"""The one validator of YAML, ours and the users'. Each error names the file and the path in it.

root = read_entry("line.yaml").mapping("name", "groups")
for group in root["groups"].items(most=1000):
    number = group.mapping("nid_bg")["nid_bg"].whole(0, 16382)
"""

import os
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from zbms_codec.errors import InputError, ZbmsError
from zbms_codec.files.text import place_of, read_text
from zbms_codec.files.yaml_files import load_spec, load_yaml
from zbms_codec.wording import spelling_hint

MAX_FILE_BYTES = 16 * 2**20
_NUMBER = re.compile(r"[-+]?[0-9]{1,20}(\.[0-9]{1,20})?([eE][-+]?[0-9]{1,2})?")


@dataclass(frozen=True)
class Entry:
    """A value and its place. An absent value is None, which is refused unless there is a default.

    `raises` is the class of the errors, for this entry and those within it.
    """

    value: Any
    file: str
    path: str = ""
    raises: type[ZbmsError] = InputError

    @property
    def place(self) -> str:
        return ": ".join(filter(None, (self.file, self.path)))

    @property
    def given(self) -> bool:
        return self.value is not None

    def error(self, cause: str) -> ZbmsError:
        return self.raises(cause, self.place)

    def __getitem__(self, key: Any) -> "Entry":
        name = str(key)[:60]
        path = f"{self.path}.{name}" if self.path else name
        if self.given and not isinstance(self.value, Mapping):
            raise self.refusal("a mapping")
        return Entry((self.value or {}).get(key), self.file, path, self.raises)

    def mapping(self, *keys: str) -> "Entry":
        """This entry, if it is absent or a mapping with no other keys."""
        if self.given and not isinstance(self.value, Mapping):
            raise self.refusal(f"a mapping with the keys {', '.join(keys)}")
        for key in self.value or ():
            if key not in keys:
                hint = spelling_hint(key, keys)
                raise self[key].error(f"unknown key{hint}; known: {', '.join(keys)}")
        return self

    def pairs(self) -> Iterator[tuple["Entry", "Entry"]]:
        if self.given and not isinstance(self.value, Mapping):
            raise self.refusal("a mapping")
        for key in self.value or ():
            yield Entry(key, self.file, self[key].path, self.raises), self[key]

    def items(self, *, most: int, least: int = 0) -> list["Entry"]:
        """The entries of a list. One entry may stand without the list around it."""
        if isinstance(self.value, list | tuple):
            items = [
                Entry(value, self.file, f"{self.path}[{number}]", self.raises)
                for number, value in enumerate(self.value, 1)
            ]
        else:
            items = [self] if self.given else []
        if not least <= len(items) <= most:
            found = f"{len(items):,} entries" if self.given else "missing"
            raise self.error(f"{found}; allowed: a list of {least} to {most:,}")
        return items

    def number(self, low: float, high: float, default: float | None = None) -> float:
        value = self._numeric(default)
        if value is None or not low <= value <= high:
            raise self.refusal(f"a number from {low:,} to {high:,}, without a unit")
        return float(value)

    def whole(self, low: int, high: int, default: int | None = None, *, step: int = 1) -> int:
        value = self._numeric(default)
        if value is None or not low <= value <= high or value % step:
            steps = f", in steps of {step}" if step > 1 else ""
            raise self.refusal(f"a whole number from {low:,} to {high:,}{steps}")
        return int(value)

    def flag(self, default: bool) -> bool:
        value = self.value if self.given else default
        if not isinstance(value, bool):
            raise self.refusal("true, false")
        return value

    def text(self, what: str) -> str:
        """Text. A name such as `1` or `2.1` may stand without quotes."""
        if type(self.value) not in (str, int, float):
            raise self.refusal(what)
        return str(self.value).strip()

    def choice(self, choices: Collection[str], default: str | None = None) -> str:
        if not self.given and default is not None:
            return default
        if (value := self.text(", ".join(choices))) not in choices:
            raise self.refusal(", ".join(choices), spelling_hint(value, choices))
        return value

    def _numeric(self, default: float | None) -> float | None:
        """A number may stand in quotes, or have an exponent as JSON writes it."""
        value = self.value if self.given else default
        if isinstance(value, str) and _NUMBER.fullmatch(value):
            return int(value) if value.lstrip("+-").isdigit() else float(value)
        return value if type(value) in (int, float) else None

    def refusal(self, allowed: str, hint: str = "") -> ZbmsError:
        """The error for a value that is missing, or is not what `allowed` describes."""
        if not self.given:
            return self.error(f"missing; allowed: {allowed}")
        plain = isinstance(self.value, str | int | float)
        shown = repr(self.value)[:60] if plain else f"a {type(self.value).__name__}"
        return self.error(f"{shown} is not understood{hint}; allowed: {allowed}")


def read_entry(path: str | os.PathLike[str], *, limit: int = MAX_FILE_BYTES) -> Entry:
    """The one document of a user's YAML or JSON file."""
    place = place_of(path)
    return Entry(load_yaml(read_text(path, limit=limit), place), place)


def spec_entry(name: str) -> Entry:
    """A file of `specs/`, by its path there."""
    return Entry(load_spec(name), f"specs/{name}")
