"""From the blocks that the columnar reader gives, layout by layout, to fields in wire order."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from bitarray import bitarray
from bitarray.util import ba2int
from numpy.typing import NDArray

from zbms_codec.language import PacketDef
from zbms_codec.layout import Variable
from zbms_codec.layout.columnar.bits import Codes, Ints, Mask, groups
from zbms_codec.layout.columnar.cursor import ABSENT, Block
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

    `variable`, `iteration` and `part` are indices in the dicts of those names. `part` has an entry
    for each part, and the other arrays one for each field.
    """

    def __init__(self, blocks: list[Block]) -> None:
        self.variables: dict[Variable, int] = {}
        self.parts: dict[Part, int] = {}
        self.iterations: dict[tuple[int, ...], int] = {(): 0}
        sizes = [len(block.variables) * len(block.rows) for block in blocks]
        total = sum(sizes)
        position, raw = np.empty(total, np.int64), np.empty(total, np.uint64)
        # A slot is one variable of one block. What its fields share is kept once, in `slots`.
        slots: list[tuple[int, int, int]] = []
        slot, place = np.empty((2, total), np.int32)
        rounds_at_once = []
        for block, end, size in zip(blocks, accumulate(sizes), sizes, strict=True):
            here, shape = slice(end - size, end), (len(block.variables), len(block.rows))
            part = _index(self.parts, Part(*block.read_as))
            *outer, last = block.iteration or [0]
            iteration = _index(self.iterations, block.iteration) if isinstance(last, int) else 0
            if not isinstance(last, int):
                own = [_index(self.iterations, (*outer, each)) for each in range(last.max() + 1)]
                rounds_at_once.append((here, shape, np.array(own)[last]))
            first = len(slots)
            slots += [(_index(self.variables, each), part, iteration) for each in block.variables]
            slot[here].reshape(shape)[:] = np.arange(first, len(slots))[:, None]
            np.add(block.positions, _offsets(block.variables), out=position[here].reshape(shape))
            place[here].reshape(shape)[:] = block.packet_index
            if block.codes is not None:
                raw[here] = block.codes.ravel()
            elif block.widths is not None:
                raw[here] = block.widths
        variables, parts, iterations = np.array(slots, np.int32).T.copy()
        iteration_of_field = iterations.take(slot)
        for here, shape, rounds in rounds_at_once:
            iteration_of_field[here].reshape(shape)[:] = rounds
        self.position, order = _sorted(position)
        slot = slot.take(order)
        self.variable, self.iteration = variables.take(slot), iteration_of_field.take(order)
        self._raw: Codes = raw.take(order)  # of opaque data: its length
        # A header has the place 0 and the packets count from 1, so neighbours differ.
        self.opens_part: Mask = np.diff(place.take(order), prepend=ABSENT) != 0
        self.part = parts.take(slot[self.opens_part])

    def codes(self, data: bitarray) -> tuple[Indices, list[CodeSet]]:
        """The codes that occur, each once, and for each field the index of its own."""
        index, sets, count = np.empty(len(self._raw), np.int32), [], 0
        for variable, scale, which in self._alike():
            raws: NDArray[Any] = self._raw[which]
            if variable.kind == "opaque" or variable.bits > 64:
                starts = self.position[which].tolist()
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
        is_scale = np.array([each.name == name for each in self.variables])[self.variable]
        changes = (is_scale | self.opens_part).nonzero()[0]
        codes = np.where(is_scale[changes], self._raw[changes].view(np.int64), ABSENT)
        return codes.repeat(np.diff(changes, append=len(is_scale)))


def _index(known: dict[Any, int], key: Any) -> int:
    return known.setdefault(key, len(known))


@lru_cache(maxsize=8192)
def _offsets(variables: tuple[Variable, ...]) -> Ints:
    """A column with the bit at which each starts."""
    return np.cumsum([0, *(each.bits for each in variables[:-1])])[:, None]


def _sorted(positions: Ints) -> tuple[Ints, Ints]:
    """The positions in order, and where each was. This is several times as fast as `argsort`."""
    shift = len(positions).bit_length()
    keys = positions << shift
    keys |= np.arange(len(positions))
    keys.sort()
    return keys >> shift, keys & (1 << shift) - 1


def _spare(variable: Variable, codes: NDArray[Any]) -> Mask:
    """Only a code in a spare range, or one of a kind with spare parts, has to be asked about."""
    found = np.full(len(codes), variable.kind == "bcd" or bool(variable.spare_bits))
    for low, high in variable.spare:
        found |= (codes >= low) & (codes <= high)
    found[found] = [is_spare(variable, code) for code in codes[found].tolist()]
    return found


def _distinct(raws: NDArray[Any], bits: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """As `np.unique` with its inverse. Counting is faster where the codes are few enough."""
    if raws.dtype == object or 1 << bits > 16 * len(raws):
        return np.unique(raws, return_inverse=True)
    indices = raws.view(np.int64)
    occurs = np.zeros(1 << bits, np.bool_)
    occurs[indices] = True
    return occurs.nonzero()[0].astype(np.uint64), (occurs.cumsum() - 1).take(indices)
