"""The variables of a record, packet by packet, as raw codes in the order of transmission."""

from collections.abc import Mapping, Sequence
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
    """The variables of all records. A record's packets are put together only when asked for.

    Args:
        records: The row of the log for each variable, in rising order.
        columns: `packet`, `packet_index`, `variable` and `raw`, as in the store's `fields`.
    """

    def __init__(self, records: NDArray[np.intp], columns: Mapping[str, NDArray[Any]]) -> None:
        index = columns["packet_index"]
        begins = np.ones(len(records), dtype=bool)
        begins[1:] = (records[1:] != records[:-1]) | (index[1:] != index[:-1])
        starts = np.flatnonzero(begins)
        owners, firsts = np.unique(records[starts], return_index=True)
        self._firsts: list[int] = [*firsts.tolist(), len(starts)]
        self._number_of = {record: at for at, record in enumerate(owners.tolist())}
        self._edges: list[int] = [*starts.tolist(), len(records)]
        self._numbers: list[int] = columns["packet"][starts].tolist()
        self._names: list[str] = columns["variable"].tolist()
        self._codes: list[int] = columns["raw"].tolist()
        self.with_packets = np.unique(records[starts][columns["packet"][starts] != NO_PACKET])
        numbers = columns["variable"] == "NID_MESSAGE"
        self._messages = records[numbers], columns["raw"][numbers]

    def with_messages(self, numbers: Sequence[int]) -> NDArray[np.intp]:
        """The records that hold one of these radio messages."""
        records, own = self._messages
        return np.asarray(records[np.isin(own, numbers)])

    def of(self, record: int) -> tuple[Packet, list[Packet]]:
        """The variables outside any packet, and the packets."""
        head, packets = Packet(NO_PACKET, record, [], []), []
        if (at := self._number_of.get(record)) is not None:
            for each in range(self._firsts[at], self._firsts[at + 1]):
                start, end = self._edges[each], self._edges[each + 1]
                names, codes = self._names[start:end], self._codes[start:end]
                packet = Packet(self._numbers[each], record, names, codes)
                if packet.number == NO_PACKET:
                    head = packet
                else:
                    packets.append(packet)
        return head, packets
