"""The system version of each radio message in a log, as message 32 of its session states it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TypeVar

from zbms_codec.inputs.reading import Reading
from zbms_codec.language import VERSIONS, Message, parse
from zbms_codec.language.catalogue import version_text
from zbms_codec.language.message import RADIO_KINDS
from zbms_codec.language.session import (
    ESTABLISHED,
    INITIATION,
    SYSTEM_VERSION,
    TERMINATED,
    WITH_PACKETS_2_AND_3,
    Session,
)
from zbms_codec.provenance import Problem, Severity

_Item = TypeVar("_Item")


def with_versions(readings: Iterable[_Item], asked: str | None) -> Iterator[Reading | _Item]:
    """Each file, and each connection of a capture, has sessions of its own.

    A version that the user has `asked` for, or that the file gives beside a message, is kept.
    Whatever is no `Reading` is passed on.
    """
    logs: defaultdict[tuple[str, str], _Log] = defaultdict(lambda: _Log(asked))
    for reading in readings:
        if (
            isinstance(reading, Reading)
            and reading.kind in RADIO_KINDS
            and reading.user_bits
            and not reading.version
        ):
            yield logs[reading.origin.file, reading.connection].read(reading)
        else:
            yield reading


class _Log:
    """Follows the sessions between one train and one RBC or RIU."""

    def __init__(self, asked: str | None) -> None:
        self.asked = asked
        self.session = Session(VERSIONS[-1])
        self.stated_at = ""
        self.unfinished: str | None = None  # the version of a session that a new one overlaps

    def read(self, reading: Reading) -> Reading:
        assert reading.user_bits is not None
        number = reading.user_bits[:8].tobytes()[0]
        if number == TERMINATED:  # the message that ends a session is still part of it
            reading = self._versioned(reading)
        if number in (INITIATION, SYSTEM_VERSION, ESTABLISHED, TERMINATED):
            reading = self._follow(reading, number)
        return reading if number == TERMINATED else self._versioned(reading)

    def _follow(self, reading: Reading, number: int) -> Reading:
        message = _parse(reading, WITH_PACKETS_2_AND_3)
        if not message.ok:  # a damaged message 32 leaves the version of its session unknown
            if number == SYSTEM_VERSION:
                self.session = Session(VERSIONS[-1])
            return reading
        if number in (INITIATION, TERMINATED):
            self.unfinished = self.session.agreed if number == INITIATION else None
        codes = (each.raw for each in message.fields if each.variable.name == "M_VERSION")
        code = max(codes, default=None)
        self.session = self.session.following(number, code, VERSIONS[-1])
        if number != SYSTEM_VERSION or code is None:
            return reading
        self.stated_at = f" at {reading.origin}" if reading.origin.file else ""
        stated = f"message 32 states version {version_text(code)}"
        if self.asked and self.session.agreed != self.asked:
            return _noted(reading, "warning", f"{stated}; all is read as {self.asked}, as asked")
        if self.session.agreed is None:
            return _noted(reading, "warning", f"{stated}, which is not known")
        return reading

    def _versioned(self, reading: Reading) -> Reading:
        session = self.session
        if self.asked or session.agreed is None or session.announced is None:
            return reading
        version, message = session.agreed, _parse(reading, session.agreed)
        stated = f"message 32{self.stated_at} states {version_text(session.announced)}"
        if session.stated and session.highest == version != version_text(session.announced):
            stated += f", and the on-board supports up to {version}"
        if not message.ok:
            others = session.others(version, to_train=reading.kind == RADIO_KINDS[0])
            if fitting := next((each for each in others if _parse(reading, each).ok), None):
                text = (
                    f"read as version {fitting}: {stated}, but the message does not fit {version}"
                )
                return _noted(reading._replace(version=fitting), "warning", text)
        text = f"read as version {version}: {stated}"
        if self.unfinished and _reads_otherwise(message, _parse(reading, self.unfinished)):
            text += (
                f"; a session of version {self.unfinished} is still open, and reads it differently"
            )
            return _noted(reading._replace(version=version), "warning", text)
        return _noted(reading._replace(version=version), "info", text)


def _parse(reading: Reading, version: str) -> Message:
    assert reading.user_bits is not None
    return parse(reading.user_bits, kind=reading.kind, version=version)


def _reads_otherwise(message: Message, other: Message) -> bool:
    meanings = [[field.meaning for field in each.fields] for each in (message, other)]
    return other.ok and meanings[0] != meanings[1]


def _noted(reading: Reading, severity: Severity, text: str) -> Reading:
    problem = Problem("session_version", severity, text)
    return reading._replace(problems=(*reading.problems, problem))
