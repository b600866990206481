"""Records taken out of text, put end to end so that the framing judges them like any others."""

import io

from zbms_codec.errors import InputError
from zbms_jru.containers.interface import Stream
from zbms_jru.containers.limits import MAX_UNREADABLE

_MAX_WARNINGS = 10


class Extracted:
    def __init__(self, container: str, place: str) -> None:
        self._container, self._place = container, place
        self._data = io.BytesIO()
        self._warnings: list[str] = []
        self._faults = 0
        self.found = False

    def add(self, record: bytes) -> None:
        self._data.write(record)
        self.found = self.found or bool(record)

    def add_unreadable(self, text: str, line: int, cause: str) -> None:
        """The text itself goes into the stream, where it becomes a gap and so is kept."""
        self._data.write(text.encode("utf-8", "replace") or b"?")
        self._faults += 1
        if self._faults > MAX_UNREADABLE:
            cause = f"more than the limit of {MAX_UNREADABLE:,} lines cannot be read"
            raise InputError(f"{cause}; {self._warnings[0]}", self._place)
        if self._faults <= _MAX_WARNINGS:
            self._warnings.append(f"line {line}: {cause}")

    def warn(self, warning: str) -> None:
        self._warnings.append(warning)

    def stream(self, if_none: str) -> Stream:
        if not self.found:
            raise InputError("; ".join([if_none, *self._warnings[:1]]), self._place)
        if self._faults > _MAX_WARNINGS:
            self._warnings.append(f"{self._faults - _MAX_WARNINGS:,} more faults like these")
        size = self._data.tell()
        return Stream(self._container, self._data, size, warnings=tuple(self._warnings))
