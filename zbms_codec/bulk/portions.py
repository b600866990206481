"""The input, cut into the portions that make one batch each."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np
from bitarray import bitarray

from zbms_codec.inputs import Reading
from zbms_codec.inputs.user_data_list import Origins, UserData, UserDataList
from zbms_codec.language.message import TELEGRAM_KINDS
from zbms_codec.provenance import Origin


@dataclass(frozen=True)
class ReadingList:
    """Readings of any kind, with the methods of a `UserDataList`."""

    items: list[Reading]

    def __len__(self) -> int:
        return len(self.items)

    def user_data(self) -> UserData:
        """The balise and loop telegrams that were read without an error."""
        places = [
            place
            for place, each in enumerate(self.items)
            if each.user_bits and (each.kind is None or each.kind in TELEGRAM_KINDS) and each.ok
        ]
        readings = self.readings(places)
        bits = cast(list[bitarray], [each.user_bits for each in readings])
        data, sizes = b"".join(map(bitarray.tobytes, bits)), np.fromiter(map(len, bits), np.int64)
        return UserData(places, data, sizes, [each.kind for each in readings])

    def with_problems(self) -> list[int]:
        return [place for place, each in enumerate(self.items) if each.problems]

    def origins(self, places: list[int]) -> Origins:
        return origins_of([self.items[place].origin for place in places])

    def readings(self, places: Sequence[int]) -> list[Reading]:
        return [self.items[place] for place in places]


Portion = ReadingList | UserDataList


def origins_of(origins: list[Origin]) -> Origins:
    return Origins(
        [each.file for each in origins],
        [each.line for each in origins],
        [each.labels for each in origins],
        [each.detected for each in origins],
    )


def portions(items: Iterable[Reading | UserDataList], size: int) -> Iterator[Portion]:
    """Each but the last has `size` readings or lines, even if they are of several inputs."""
    waiting: list[Reading | UserDataList] = []
    room = size
    for item in items:
        for piece in [item] if isinstance(item, Reading) else item.cut(room, size):
            waiting.append(piece)
            room -= 1 if isinstance(piece, Reading) else len(piece)
            if not room:
                yield _portion(waiting)
                waiting, room = [], size
    if waiting:
        yield _portion(waiting)


def _portion(items: list[Reading | UserDataList]) -> Portion:
    """A list stays one if it has the portion to itself."""
    if len(items) == 1 and isinstance(items[0], UserDataList):
        return items[0]
    readings = []
    for each in items:
        readings += [each] if isinstance(each, Reading) else each.readings(range(len(each)))
    return ReadingList(readings)
