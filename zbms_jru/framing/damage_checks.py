"""Is a record intact if no header follows it? The damage may start after it, or within it."""

import numpy as np

from zbms_codec.layout import Embed, Rest, walk
from zbms_codec.layout.columnar.bits import Ints
from zbms_jru.columnar import Reader
from zbms_jru.editions.status import Status
from zbms_jru.framing.candidates import BYTES_BEFORE_TIME, Candidates
from zbms_jru.framing.header_probe import HeaderProbe
from zbms_jru.framing.window import FILL_BYTES, Window

# How many records of the same message must end otherwise, before one that ends in so many erased
# bytes is taken for overwritten. One such byte is common at the end of an intact record, two or
# three are rare, and a longer run needs no comparison.
_PEERS_NEEDED = {1: 20, 2: 3, 3: 3}
_PEERS_READ = 200  # bounds the work: ten times what is needed
_DECODES = {Status.OK.label, Status.HEADER_SPARE.label}
# Rare in a whole record, and what a telegram or radio message gives if its end is not its own.
_CUT_EMBEDDED = {
    Status.EMBEDDED_TRUNCATED.label,
    Status.EMBEDDED_WRONG_L_MESSAGE.label,
    Status.EMBEDDED_WRONG_L_PACKET.label,
    Status.EMBEDDED_NO_PACKET_255.label,
}


class DamageChecks:
    """Compares a record that no header follows with those of its window that one does follow."""

    def __init__(self, window: Window, probe: HeaderProbe, found: Candidates) -> None:
        self._window, self._shape, self._found = window, probe, found
        self._chained = found.trusted & found.followed & (found.ends <= window.size)
        numbers, lengths = found.numbers[self._chained], found.lengths[self._chained]
        self._usual = set(zip(numbers.tolist(), lengths.tolist(), strict=True))
        self._headers = set(found.starts[found.trusted].tolist()) | {window.size + window.lead}
        self._endings: dict[tuple[int, int], tuple[int, int]] = {}

    def intact(self, unfollowed: Ints) -> list[bool]:
        if not len(unfollowed):
            return []
        found = self._found
        starts, lengths = found.starts[unfollowed], found.lengths[unfollowed]
        records, _ = Reader(self._shape.edition).read(self._window.data, starts, lengths)
        rows = zip(starts.tolist(), lengths.tolist(), records["status"].to_pylist(), strict=True)
        return [not self._is_damaged(*row) for row in rows]

    def _is_damaged(self, start: int, length: int, status: str) -> bool:
        decodes = status in _DECODES
        return (
            status in _CUT_EMBEDDED
            or self._holds_another_start(start, length)
            or self._wrong_length(start, length, decodes)
            or self._overwritten(start, length, decodes)
        )

    def _holds_another_start(self, start: int, length: int) -> bool:
        """Whether its date, hour and minute recur within it, from a damaged successor."""
        words, offsets = self._window.words, start + np.arange(length - BYTES_BEFORE_TIME)
        parts = [self._shape.field(name, words, offsets) for name in ("HOUR", "MINUTES")]
        stamps = np.array([self._shape.days(words, offsets), *parts])
        return bool((stamps[:, 1:] == stamps[:, :1]).all(axis=0).any())

    def _wrong_length(self, start: int, length: int, decodes: bool) -> bool:
        """Whether one flipped bit in L_MESSAGE explains what is seen better than damage does."""
        number = self._window.data[start]
        flips = [length ^ 1 << bit for bit in range(self._shape.edition.length_bits)]
        lands = any(start + flip + self._window.lead in self._headers for flip in flips)
        unusual = (number, length) not in self._usual
        if decodes and not self._is_open_ended(number):
            return False
        if not decodes and lands and self._shape.known[number]:
            return True
        return unusual and any((number, flip) in self._usual for flip in flips)

    def _overwritten(self, start: int, length: int, decodes: bool) -> bool:
        """Whether the erased flash behind the record begins within it."""
        data, number = self._window.data, self._window.data[start]
        # Three equal bytes, since noise has one or two of them by chance.
        after = set(data[start + length : start + length + 3])
        if len(after) != 1 or (fill := after.pop()) not in FILL_BYTES:
            return False
        run = self._run(start, length, fill)
        if not decodes and self._shape.known[number]:
            return run > 1
        if fill == 0xFF and self._is_open_ended(number):
            return False  # a telegram is filled up with ones
        peers, longest = self._ending(number, fill)
        return run > longest and peers >= _PEERS_NEEDED.get(run, 0)

    def _ending(self, number: int, fill: int) -> tuple[int, int]:
        """How many records of a message there are to compare, and their longest final run."""
        if (number, fill) not in self._endings:
            found = self._found
            peers = np.flatnonzero(self._chained & (found.numbers == number))[:_PEERS_READ]
            rows = zip(found.starts[peers].tolist(), found.lengths[peers].tolist(), strict=True)
            runs = [self._run(start, length, fill) for start, length in rows]
            self._endings[number, fill] = len(runs), max(runs, default=0)
        return self._endings[number, fill]

    def _run(self, start: int, length: int, fill: int) -> int:
        return length - len(self._window.data[start : start + length].rstrip(bytes([fill])))

    def _is_open_ended(self, number: int) -> bool:
        """Whether the body would decode at another length too. A radio message has its own."""
        message = self._shape.edition.messages.get(number)
        return message is None or any(
            isinstance(item, Rest) or (isinstance(item, Embed) and "radio" not in item.kind)
            for item in walk(message.layout)
        )
