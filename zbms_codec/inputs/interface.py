"""What a format is given, and what it gives back.

To add a format, write a module with the two functions of `Format`, and list it in `reader`.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, Protocol

from bitarray import bitarray

from zbms_codec.errors import ZbmsError
from zbms_codec.files.tables import split_lines
from zbms_codec.files.text import decode_text, guessed_encoding
from zbms_codec.inputs.reading import ReadOptions
from zbms_codec.provenance import Problem

Role = Literal["shaped", "user", "message"]


@dataclass
class Source:
    """The content of one file. `place` is its name in messages."""

    data: bytes
    place: str
    options: ReadOptions

    @cached_property
    def text(self) -> str:
        """Without the colour codes that a log keeps from the terminal."""
        text = decode_text(self.data, self.place, self.options.get("encoding"))
        return re.sub(r"\x1b\[[\d;]{0,20}m", "", text) if "\x1b" in text else text

    @cached_property
    def guessed_encoding(self) -> str | None:
        """The legacy code page of the text, if neither the file nor the user names one."""
        return guessed_encoding(self.data, self.options.get("encoding"))

    @cached_property
    def lines(self) -> list[str]:
        return split_lines(self.text, self.place)


class Found(NamedTuple):
    """Bits as they stand in a file, not yet unshaped; or, without bits, why there are none.

    `role` is what the file says the bits are. `stated` is user data given beside shaped bits.
    The other attributes are as in `Origin` and `Reading`.
    """

    place: str
    line: int | None
    labels: Mapping[str, str]
    detected: tuple[str, ...]
    bits: bitarray | None
    role: Role | None = None
    stated: bitarray | None = None
    problems: tuple[Problem, ...] = ()
    kind: str | None = None
    version: str | None = None
    connection: str = ""

    @property
    def is_skipped(self) -> bool:
        return self.bits is None and self.problems[0].code == "skipped"

    def noting(self, *words: str) -> "Found":
        """A copy with more words on what was detected."""
        return self._replace(detected=self.detected + words)


class Format(Protocol):
    """A module of `formats`."""

    def recognises(self, source: Source) -> bool:
        """Whether the content is of this format. The name of the file plays no part."""

    def read(self, source: Source) -> Iterator[Found]:
        """An entry for each telegram and each bad line. InputError ends the file."""


def fault(
    place: str,
    line: int | None,
    cause: str,
    labels: Mapping[str, str] | None = None,
    *,
    code: str = "unreadable",
) -> Found:
    """The entry for something that should have been a telegram."""
    return Found(place, line, labels or {}, (), None, problems=(Problem(code, "error", cause),))


def refusal(error: ZbmsError, place: str) -> Found:
    """The entry for a file that cannot be read any further."""
    return fault(error.place or place, None, error.cause)


def skipped(
    place: str, line: int | None, why: str, labels: Mapping[str, str] | None = None
) -> Found:
    """The entry for something that was not meant to be a telegram."""
    problem = Problem("skipped", "warning", f"skipped: {why}")
    return Found(place, line, labels or {}, (), None, problems=(problem,))
