"""A long file of `hex_lines` that holds only user data, kept as its lines.

Making a `Reading` for each line takes longer than decoding the lines by column. So the bulk decoder
takes their bits and origins from here, and asks for readings only where it needs them.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from bitarray.util import hex2ba
from numpy.typing import NDArray

from zbms_codec.airgap.formats import SHORT
from zbms_codec.inputs.classify import USER_WORDS, classify, is_plain_user_data
from zbms_codec.inputs.formats import hex_lines
from zbms_codec.inputs.interface import Source
from zbms_codec.inputs.length_checks import USER_LENGTHS
from zbms_codec.inputs.reading import Reading, ReadOptions

LEAST_LINES = 1000  # a shorter file gains little

_SIZES = {given // 4: size for given, size in USER_LENGTHS.items() if given % 4 == 0}  # by digits
_DETECTED = {digits: hex_lines.DETECTED + USER_WORDS[size] for digits, size in _SIZES.items()}


class UserData(NamedTuple):
    """The telegrams at some `places`, end to end. Each is padded with zeros to whole bytes."""

    places: list[int]
    data: bytes
    sizes: NDArray[np.int64]  # in bits
    kinds: list[str | None]


class Origins(NamedTuple):
    """The attributes of many an `Origin`, in their order."""

    files: list[str]
    lines: Sequence[int | None]
    labels: Sequence[Mapping[str, str]]
    detected: list[tuple[str, ...]]


@dataclass(frozen=True)
class UserDataList:
    """The lists have an entry for each line that is not empty. A place is an index in them."""

    file: str
    sha256: str
    options: ReadOptions
    numbers: list[int]
    labels: list[str]
    digits: list[str]
    kind: str | None = None

    def __len__(self) -> int:
        return len(self.digits)

    def cut(self, first: int, size: int) -> Iterator["UserDataList"]:
        """The `first` so many lines, and then the others in pieces of `size`."""
        for start, stop in pairwise([0, *range(first, len(self), size), len(self)]):
            numbers, labels = self.numbers[start:stop], self.labels[start:stop]
            yield replace(self, numbers=numbers, labels=labels, digits=self.digits[start:stop])

    def user_data(self) -> UserData:
        """The lines whose readings have 210 or 830 bits and no problem."""
        counts = list(map(len, self.digits))
        sizes = np.fromiter(map(_SIZES.__getitem__, counts), np.int64, len(counts))
        whole_bytes = [each + "0" if len(each) % 2 else each for each in self.digits]
        data = np.frombuffer(bytearray.fromhex("".join(whole_bytes)), np.uint8)
        lengths = (sizes + 7) // 8
        lasts = lengths.cumsum() - 1
        # Most lines end in fill, and the short ones in padding of zeros. The others are tested.
        plain = (data[lasts[:, None] - np.arange(1, 5)] == 0xFF).all(axis=1)
        padding = (0xFF >> sizes % 8).astype(np.uint8)
        plain &= (sizes != SHORT.user_bits) | (data[lasts] & padding == 0)
        for place in (~plain).nonzero()[0].tolist():
            plain[place] = is_plain_user_data(hex2ba(self.digits[place], "big"))
        data[lasts] &= ~padding
        if not plain.all():
            data, sizes = data[plain.repeat(lengths)], sizes[plain]
        return UserData(
            plain.nonzero()[0].tolist(), data.tobytes(), sizes, [self.kind] * len(sizes)
        )

    def with_problems(self) -> list[int]:
        """None of the lines that `user_data` gives has one."""
        return []

    def origins(self, places: list[int]) -> Origins:
        """For lines that `user_data` gives."""
        labels = {label: hex_lines.labels_of(label) for label in set(self.labels)}
        return Origins(
            [self.file] * len(places),
            [self.numbers[at] for at in places],
            [labels[self.labels[at]] for at in places],
            [_DETECTED[len(self.digits[at])] for at in places],
        )

    def readings(self, places: Sequence[int]) -> list[Reading]:
        lines = ((self.numbers[at], self.labels[at], self.digits[at]) for at in places)
        entries = [(self.sha256, hex_lines.entry(self.file, *line)) for line in lines]
        readings = classify(entries, self.options)
        return [each._replace(kind=self.kind) if self.kind else each for each in readings]


def user_data_list(source: Source, sha256: str) -> UserDataList | None:
    """For a source that `hex_lines` recognises; None if it is short, or has other telegrams."""
    if len(source.lines) < LEAST_LINES or source.lines[0] == hex_lines.PAIR_HEADER:
        return None
    numbers, labels, digits = hex_lines.columns(source)
    if not set(map(len, digits)) <= _SIZES.keys():
        return None
    return UserDataList(source.place, sha256, source.options, numbers, labels, digits)
