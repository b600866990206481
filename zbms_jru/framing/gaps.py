"""The bytes that are in no record, and why."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from zbms_jru.containers import Stream
from zbms_jru.framing.header_probe import HeaderProbe, Words
from zbms_jru.framing.index import Index
from zbms_jru.framing.window import FILL_BYTES, LONGEST_RECORD

LONGEST_GAP = 2**22  # a longer range takes several rows, which bounds the memory
DAMAGE = ("cut_record", "wrong_length", "noise")
_LONGEST_FILE_HEADER = 2**13  # room for a header of one 4 KiB block, and a cut record behind it
_BYTES_TO_DATE = 5  # DAY ends in the fifth byte of every header
_FILL_PAIRS = [bytes([fill, fill]) for fill in FILL_BYTES]
# An intact last record is the only one of n + 1 that ends in a zero in at most one case of n + 1.
_ENOUGH_TO_COMPARE, _RECENT = 20, 200


class Gap(NamedTuple):
    byte_offset: int
    reason: str
    raw: bytes

    @property
    def damage(self) -> bool:
        """Whether a healthy recorder and a complete copy would not have left this."""
        return self.reason in DAMAGE


def find_gaps(
    stream: Stream, probe: HeaderProbe, index: Index, seam: int, rest: range = range(0)
) -> Iterator[Gap]:
    """All that the index leaves out, in file order.

    `seam` is as in `Framed`. `rest` is where the second part of a split record lies.
    """
    before = [(0, 0, rest.start), (0, rest.stop, index.place(0)[0] - stream.lead)]
    after = [(index.count, sum(index.place(index.count - 1)), stream.size)]
    for holes in (before, index.holes(0, index.count, stream.lead), after):
        for behind, start, stop in holes:
            neighbour, _ = index.place(max(behind - 1, 0))
            for offset in range(start, stop, LONGEST_GAP):
                raw = stream.read(offset, min(stop, offset + LONGEST_GAP))
                reason = _harmless(stream, raw, offset, behind, seam)
                reason = reason or _damage(stream, probe, raw, neighbour)
                # Behind its last record a ring may leave the space that the next did not fit into.
                at_end = seam and behind == index.count and written_size(raw) < LONGEST_RECORD
                yield Gap(offset, "seam" if at_end and reason == "noise" else reason, raw)


def ends_in_fill(stream: Stream, index: Index) -> Iterator[int]:
    """The offsets of the records whose last bytes may be fill that began within them."""
    last, length = index.place(index.count - 1)
    at_end = (index.count, last + length, stream.size)
    for behind, start, stop in chain(index.holes(0, index.count, stream.lead), [at_end]):
        if start < stop and stream.read(start - 1, start + 1) in _FILL_PAIRS:
            yield index.place(behind - 1)[0]
    # A copy that reserved its space may also stop within the very last record. Nothing follows
    # that one, so a zero at its end shows only if the recorder ends no other record with one.
    if last + length == stream.size and stream.read(stream.size - 1, stream.size) == b"\0":
        offsets, lengths = index.read(max(0, index.count - 1 - _RECENT), index.count - 1)
        endings = [stream.read(end - 1, end) for end in (offsets + lengths).tolist()]
        if len(endings) >= _ENOUGH_TO_COMPARE and b"\0" not in endings:
            yield last


def written_size(raw: bytes) -> int:
    """The size without the erased flash at either end."""
    return min(len(raw.strip(bytes([fill]))) for fill in FILL_BYTES)


def _harmless(stream: Stream, raw: bytes, offset: int, behind: int, seam: int) -> str:
    written = written_size(raw)
    if not written:
        return "erased"
    if stream.foreign and stream.foreign(raw if offset else raw[stream.head :]):
        return "file_start" if len(raw) == stream.head and not offset else "other_data"
    # A file header cannot be told from the end of a record that the download cut.
    if not offset and behind == 0 and written <= _LONGEST_FILE_HEADER and not stream.warnings:
        return "file_start"
    # A ring buffer overwrites part of its oldest record.
    if seam and behind == seam and written < LONGEST_RECORD:
        return "seam"
    return ""


def _damage(stream: Stream, probe: HeaderProbe, raw: bytes, neighbour: int) -> str:
    """A gap is what remains of a record if it has the date of the record beside it, or nearly."""
    raw = raw[stream.lead :]
    if len(raw) < _BYTES_TO_DATE:
        return "cut_record" if raw and probe.known[raw[0]] else "noise"
    words = Words(raw[:8].ljust(8) + stream.read(neighbour, neighbour + 8))
    starts = np.array([0, 8])
    day, usual_day = probe.days(words, starts).tolist()
    if abs(day - usual_day) > 1:
        return "noise"
    stated = int(probe.lengths(words, starts)[0])
    fits = probe.fits(np.array([raw[0]]), np.array([len(raw)]))[0]
    if (stated ^ len(raw)).bit_count() == 1 and fits:
        return "wrong_length"
    return "cut_record" if stated >= probe.shortest else "noise"
