"""The variables of a record, packet by packet, as raw codes in the order of transmission."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

NO_PACKET = -1  # stands for the record's body and the header of the message in it
BOTH_DIRECTIONS = 2  # Q_DIR
UNLIMITED_DISTANCE = 32767  # "infinite", or "now" for the place at which something begins
SPEED_STEP_KMH = 5
_SCALES_M = {0: 0.1, 1: 1.0, 2: 10.0}  # Q_SCALE


class Packet:
    """A packet, or a part of one. Reading a variable that it lacks raises `KeyError`.

    `record` is the row of the log that holds it.
    """

    __slots__ = ("codes", "names", "number", "record")

    def __init__(self, number: int, record: int, names: list[str], codes: list[int]) -> None:
        self.number, self.record, self.names, self.codes = number, record, names, codes

    def __contains__(self, name: str) -> bool:
        return name in self.names

    def __getitem__(self, name: str) -> int:
        """The first code of this name."""
        try:
            return self.codes[self.names.index(name)]
        except ValueError:
            raise KeyError(name) from None

    def get(self, name: str) -> int | None:
        return self[name] if name in self.names else None

    def every(self, name: str) -> list[int]:
        return [code for each, code in zip(self.names, self.codes, strict=True) if each == name]

    def speed_kmh(self, name: str) -> float:
        return self[name] * SPEED_STEP_KMH

    @property
    def scale_m(self) -> float:
        return _SCALES_M[self["Q_SCALE"]]

    def rounds(self, *first: str) -> list["Packet"]:
        """The rounds of a list: each runs from a variable named in `first` to the next one."""
        names, codes = self.names, self.codes
        starts = [at for at, name in enumerate(names) if name in first]
        return [
            Packet(self.number, self.record, names[start:end], codes[start:end])
            for start, end in zip(starts, [*starts[1:], len(names)], strict=False)
        ]

    def holds_for(self, orientation: int | None) -> bool:
        """Whether Q_DIR fits the train's orientation. If that is unknown, only "both" does."""
        return "Q_DIR" not in self.names or self["Q_DIR"] in (BOTH_DIRECTIONS, orientation)


class Fields:
    """The variables of all records. Packets are put together only when they are asked for.

    Args:
        records: The row of the log for each variable.
        columns: `packet`, `packet_index`, `bit_offset` and `raw` as in the store's `fields`, and
            `variable` as a number. They may be in any order.
        names: The name for each such number.
        count: The number of records in the log.
    """

    def __init__(
        self,
        records: NDArray[np.intp],
        columns: Mapping[str, NDArray[Any]],
        names: Mapping[int, str],
        count: int,
    ) -> None:
        indices = columns["packet_index"].astype(np.int64)
        places = records.astype(np.int64) << 32 | indices << 16 | columns["bit_offset"]
        order = places.argsort(kind="stable")
        self._records, self._indices, self._names = records[order], indices[order], names
        self._numbers, self._variables, self._codes = (
            columns[name][order].astype(np.int64) for name in ("packet", "variable", "raw")
        )
        # One number for each variable with its packet and its code, which has at most 32 bits.
        self._words = self._variables + self._codes + (self._indices << 32) + (self._numbers << 48)
        self._starts = self._records.searchsorted(np.arange(count + 1))

    @property
    def with_packets(self) -> NDArray[np.intp]:
        return np.asarray(self._records[self._numbers != NO_PACKET])

    def with_code(self, name: str, codes: Sequence[int]) -> NDArray[np.intp]:
        """The records in which this variable has one of these codes."""
        numbers = [number for number, each in self._names.items() if each == name]
        rows = np.flatnonzero(self._variables == numbers[0]) if numbers else np.empty(0, np.intp)
        return np.asarray(self._records[rows[(self._codes[rows, None] == codes).any(axis=1)]])

    def key(self, first: int, last: int, *, skip: int = 0) -> bytes:
        """The same for any records with the same variables, apart from the first `skip` of them."""
        rows = slice(self._starts.item(first) + skip, self._starts.item(last + 1))
        return bytes(self._words[rows].tobytes() + (self._records[rows] - first).tobytes())

    def head(self, record: int) -> Packet:
        """The variables outside any packet."""
        start, stop = self._starts.item(record), self._starts.item(record + 1)
        numbers = self._numbers[start:stop].tolist()
        return self._packet(NO_PACKET, record, start, start + numbers.count(NO_PACKET))

    def packets(self, record: int, base: int) -> list[Packet]:
        """Their `record` counts from `base`."""
        start, stop = self._starts.item(record), self._starts.item(record + 1)
        found = []
        for _, rows in groupby(self._indices[start:stop].tolist()):
            end = start + len(list(rows))
            if (number := self._numbers.item(start)) != NO_PACKET:
                found.append(self._packet(number, record - base, start, end))
            start = end
        return found

    def _packet(self, number: int, record: int, start: int, stop: int) -> Packet:
        names = list(map(self._names.__getitem__, self._variables[start:stop].tolist()))
        return Packet(number, record, names, self._codes[start:stop].tolist())
