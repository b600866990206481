"""From the blocks that the columnar reader gives, layout by layout, to fields in wire order."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from bitarray import bitarray
from bitarray.util import ba2int
from numpy.typing import NDArray

from zbms_codec.language import PacketDef
from zbms_codec.layout import Variable
from zbms_codec.layout.columnar.bits import Codes, Ints, Mask, groups
from zbms_codec.layout.columnar.cursor import ABSENT, Block, Numbers
from zbms_codec.layout.meaning import is_spare
from zbms_codec.layout.model import opaque_variable

Indices = NDArray[np.int32]


class Part(NamedTuple):
    """A header, which has no `packet`, or a packet and the user's layout that read its data."""

    packet: PacketDef | None = None
    payload: PacketDef | None = None

    @property
    def payload_name(self) -> str | None:
        return self.payload.name if self.payload else None


class CodeSet(NamedTuple):
    """The codes that occur of one variable under one scale, and which of them are `spare`.

    Opaque data and variables of more than 64 bits have Python integers for codes. Opaque data
    has a variable for each length.
    """

    variable: Variable
    scale: int | None
    codes: NDArray[Any]
    spare: Mask

    @property
    def is_narrow(self) -> bool:
        return bool(self.codes.dtype != object)

    @property
    def narrow_codes(self) -> Codes:
        """Zeros if they do not fit in 64 bits."""
        return self.codes if self.is_narrow else np.zeros(len(self.codes), np.uint64)


class OrderedFields:
    """The fields of all blocks, ordered by their position in the buffer.

    `starts` has the bit at which the telegram of each row starts. The arrays are as in `Columns`;
    `variable` has an index in `variables` for each field.
    """

    def __init__(self, blocks: list[Block], starts: Ints) -> None:
        self.variables: dict[Variable, int] = {}
        self.parts: dict[Part, int] = {}
        self.iterations: dict[tuple[int, ...], int] = {(): 0}
        widths = np.array([len(block.variables) for block in blocks])
        heights = np.array([len(block.rows) for block in blocks])

        # A run is one row of one block. Its fields are neighbours, so only the runs are sorted.
        positions, order = _sorted(np.concatenate([block.positions for block in blocks]))
        owner = np.arange(len(blocks)).repeat(heights).take(order)
        sizes = widths.take(owner)
        iterations = _of_runs(map(self._iteration, blocks), heights).take(order)
        places = _of_runs((block.packet_index for block in blocks), heights).take(order)
        own_starts = starts.take(np.concatenate([block.rows for block in blocks]).take(order))

        # A header has the place 0 and the packets count from 1, so neighbouring parts differ.
        openers = np.diff(places, prepend=ABSENT).nonzero()[0]
        parts = [_index(self.parts, Part(*block.read_as)) for block in blocks]
        self.part = np.array(parts, np.int32)[owner[openers]]
        self.part_edges = np.append((places[openers] == 0).nonzero()[0], len(openers))
        self.field_edges = np.append((sizes.cumsum() - sizes)[openers], sizes.sum())
        self._telegram_start = own_starts[openers]  # for each part

        # A slot is one variable of one block.
        slot = _ranges((widths.cumsum() - widths).take(owner), sizes)
        variables = [_index(self.variables, each) for block in blocks for each in block.variables]
        self.variable = np.array(variables, np.min_scalar_type(len(self.variables))).take(slot)
        self.iteration = iterations.repeat(sizes)
        self.bit_offset = (positions - own_starts).astype(np.int32).repeat(sizes)
        self.bit_offset += np.concatenate([_offsets(each.variables) for each in blocks]).take(slot)
        unsorted = widths.repeat(heights)
        stored = _ranges((unsorted.cumsum() - unsorted).take(order), sizes)
        self._raw: Codes = np.concatenate(list(map(_raws, blocks))).take(stored)

    def _iteration(self, block: Block) -> Numbers:
        *outer, last = block.iteration or [0]
        if isinstance(last, int):
            return _index(self.iterations, block.iteration)
        own = [_index(self.iterations, (*outer, each)) for each in range(last.max() + 1)]
        return np.array(own).take(last)

    def codes(self, data: bitarray) -> tuple[Indices, list[CodeSet]]:
        """The codes that occur, each once, and for each field the index of its own."""
        index, sets, count = np.empty(len(self._raw), np.int32), [], 0
        for variable, scale, which in self._alike():
            raws: NDArray[Any] = self._raw[which]
            if variable.kind == "opaque" or variable.bits > 64:
                parts = self.field_edges.searchsorted(which, "right") - 1
                starts = (self._telegram_start[parts] + self.bit_offset[which]).tolist()
                raws = np.array([ba2int(data[at : at + variable.bits]) for at in starts], object)
            codes, own = _distinct(raws, variable.bits)
            index[which], count = own + count, count + len(codes)
            sets.append(CodeSet(variable, scale, codes, _spare(variable, codes)))
        return index, sets

    def _alike(self) -> Iterator[tuple[Variable, int | None, Ints]]:
        """The fields of each variable and scale. Opaque data goes by its length."""
        variables = list(self.variables)
        scales = {name: self._scales(name) for name in {v.scaled_by for v in variables} if name}
        for at, which in groups(self.variable):
            variable = variables[at]
            if variable.kind == "opaque":
                for bits, some in groups(self._raw[which]):
                    yield opaque_variable(variable.name, bits), None, which[some]
            elif variable.scaled_by:
                for scale, some in groups(scales[variable.scaled_by][which] + 1):
                    yield variable, scale - 1 if scale else None, which[some]
            else:
                yield variable, None, which

    def _scales(self, name: str) -> Ints:
        """For each field, the code that its part read last under this name; else ABSENT."""
        is_scale = np.array([each.name == name for each in self.variables]).take(self.variable)
        is_change = is_scale.copy()
        is_change[self.field_edges[:-1]] = True
        changes = is_change.nonzero()[0]
        codes = np.where(is_scale[changes], self._raw[changes].view(np.int64), ABSENT)
        return codes.repeat(np.diff(changes, append=len(is_scale)))


def _index(known: dict[Any, int], key: Any) -> int:
    return known.setdefault(key, len(known))


@lru_cache(maxsize=8192)
def _offsets(variables: tuple[Variable, ...]) -> Indices:
    """The bit at which each starts."""
    return np.cumsum([0, *(each.bits for each in variables[:-1])], dtype=np.int32)


def _raws(block: Block) -> Codes:
    """The codes, run after run. Data that has none gives its length."""
    if block.codes is not None:
        return block.codes.ravel("F")
    assert block.widths is not None
    return block.widths.astype(np.uint64)


def _of_runs(values: Iterable[Numbers], heights: Ints) -> Indices:
    """A number for each run, from one or many for each block."""
    found = np.empty(heights.sum(), np.int32)
    for value, (first, end) in zip(values, pairwise([0, *heights.cumsum().tolist()]), strict=True):
        found[first:end] = value
    return found


def _ranges(firsts: Ints, sizes: Ints) -> Ints:
    """For the firsts [7, 2] and the sizes [2, 3]: [7, 8, 2, 3, 4]."""
    found: Ints = (firsts - sizes.cumsum() + sizes).repeat(sizes)
    found += np.arange(len(found))
    return found


def _sorted(positions: Ints) -> tuple[Ints, Ints]:
    """The positions in order, and where each was. This is several times as fast as `argsort`."""
    shift = len(positions).bit_length()
    keys = positions << shift
    keys |= np.arange(len(positions))
    keys.sort()
    return keys >> shift, keys & (1 << shift) - 1


def _spare(variable: Variable, codes: NDArray[Any]) -> Mask:
    """Only a code in a spare range, with a spare digit, or with spare bits is asked about."""
    if not variable.has_spare_codes:
        return np.zeros(len(codes), np.bool_)
    found = np.full(len(codes), bool(variable.spare_bits))
    if variable.kind == "bcd":
        for shift in range(0, variable.bits, 4):
            digits = codes >> shift & 0xF
            found |= (digits > 9) & (digits < 0xF)
    for low, high in variable.spare:
        found |= (codes >= low) & (codes <= high)
    found[found] = [is_spare(variable, code) for code in codes[found].tolist()]
    return found


def _distinct(raws: NDArray[Any], bits: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """As `np.unique` with its inverse. Counting is faster where the codes are few enough."""
    if raws.dtype == object or 1 << bits > 64 * len(raws):
        return np.unique(raws, return_inverse=True)
    indices = raws.view(np.int64)
    occurs = np.zeros(1 << bits, np.bool_)
    occurs[indices] = True
    codes, ranks = occurs.nonzero()[0], np.empty(len(occurs), np.int32)
    ranks[codes] = np.arange(len(codes))
    return codes.view(np.uint64), ranks.take(indices)
