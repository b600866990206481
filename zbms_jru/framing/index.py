"""The places of a stream's records, in file order, kept in a file once they are many."""

from collections.abc import Iterator
from typing import IO

import numpy as np

from zbms_codec.layout.columnar.bits import Ints

_ENTRY = np.dtype([("offset", np.int64), ("length", np.uint16)])
_BLOCK = 2**16  # entries read at once


class Index:
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.count = 0

    def append(self, offsets: Ints, lengths: Ints) -> None:
        entries = np.empty(len(offsets), _ENTRY)
        entries["offset"], entries["length"] = offsets, lengths
        self._file.seek(self.count * _ENTRY.itemsize)
        self._file.write(entries.tobytes())
        self.count += len(entries)

    def read(self, start: int, stop: int) -> tuple[Ints, Ints]:
        """Offsets and lengths of the records numbered `start` up to `stop`."""
        self._file.seek(start * _ENTRY.itemsize)
        entries = np.frombuffer(self._file.read((stop - start) * _ENTRY.itemsize), _ENTRY)
        return entries["offset"].astype(np.int64), entries["length"].astype(np.int64)

    def place(self, number: int) -> tuple[int, int]:
        """The offset and the length of one record."""
        offsets, lengths = self.read(number, number + 1)
        return int(offsets[0]), int(lengths[0])

    def holes(self, start: int, stop: int, lead: int) -> Iterator[tuple[int, int, int]]:
        """Between those records: the number of the record behind each hole, its start and end."""
        for first in range(start, stop - 1, _BLOCK):
            offsets, lengths = self.read(first, min(first + _BLOCK + 1, stop))
            opens, closes = (offsets + lengths)[:-1], offsets[1:] - lead
            for at in np.flatnonzero(opens < closes).tolist():
                yield first + at + 1, int(opens[at]), int(closes[at])
