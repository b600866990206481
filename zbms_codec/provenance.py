"""Where a telegram came from, and what was found wrong with it on the way."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Severity = Literal["error", "warning", "info"]


@dataclass(frozen=True, slots=True)
class Problem:
    """One fault or doubt. `code` is stable and meant for programs, `message` for people."""

    code: str
    severity: Severity
    message: str
    bit_offset: int | None = None
    clause: str = ""

    def __str__(self) -> str:
        return self.message if self.bit_offset is None else f"bit {self.bit_offset}: {self.message}"


@dataclass(frozen=True, slots=True)
class Origin:
    """The file and line, the labels that stood beside the telegram, and what was detected."""

    file: str = ""
    line: int | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    detected: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}:{self.line}"
