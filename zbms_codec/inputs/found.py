"""Bits as a file form yields them, before the air gap has had its say."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from bitarray import bitarray

from zbms_codec.errors import ZbmsError
from zbms_codec.provenance import Origin, Problem, Severity

Role = Literal["shaped", "user", "message"]


class Found(NamedTuple):
    """`role` is what the file says the bits are; `stated` is user data beside shaped bits."""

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

    def origin(self, words: tuple[str, ...] = ()) -> Origin:
        return Origin(self.place, self.line, self.labels, self.detected + words)


def fault(
    place: str,
    line: int | None,
    cause: str,
    labels: Mapping[str, str] | None = None,
    *,
    code: str = "unreadable",
    severity: Severity = "error",
) -> Found:
    return Found(place, line, labels or {}, (), None, problems=(Problem(code, severity, cause),))


def refusal(error: ZbmsError, place: str) -> Found:
    return fault(error.place or place, None, error.cause)


def remark(found: Found, *words: str) -> Found:
    """The same, with more words on what was detected."""
    return found._replace(detected=found.detected + words)
