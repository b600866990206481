"""What every container module provides, and what it hands to the framing."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import IO, Protocol

from zbms_jru.containers.content import Content

SHORTEST_RECORD = 27  # bytes: the header of edition 2.0.0


@dataclass(frozen=True)
class Stream:
    """Bytes that hold records, not yet framed. Offsets in the store count in these bytes.

    `lead` bytes of wrapping stand before each record, and `head` bytes before all of them.
    `foreign` tells whether bytes between records are entries of another kind, not damage.
    """

    container: str
    file: IO[bytes]
    size: int
    lead: int = 0
    head: int = 0
    foreign: Callable[[bytes], bool] | None = None
    warnings: tuple[str, ...] = ()

    def read(self, start: int, stop: int) -> bytes:
        self.file.seek(start)
        return self.file.read(min(stop, self.size) - start)


class Container(Protocol):
    """A module that knows one way to wrap records."""

    def recognises(self, content: Content) -> bool:
        """Judge by `content.head`, the first bytes, or by `content.text_head`."""

    def unwrap(self, content: Content) -> Stream:
        """The records' bytes. Raises InputError if there can be none."""
