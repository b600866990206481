"""From the blocks that the columnar reader gives, layout by layout, to fields in wire order."""

from collections.abc import Iterator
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
    """The fields of all blocks, ordered by their position in the buffer."""

    def __init__(self, blocks: list[Block]) -> None:
        self.variables: dict[Variable, int] = {}
        self.parts: dict[Part, int] = {}
        self.iterations: dict[tuple[int, ...], int] = {(): 0}
        sizes = [len(block.variables) * len(block.rows) for block in blocks]
        total = sum(sizes)
        position, raw = np.empty(total, np.int64), np.zeros(total, np.uint64)
        variable, width, part, place, iteration = np.empty((5, total), np.int32)
        for block, end, size in zip(blocks, accumulate(sizes), sizes, strict=True):
            here, shape = slice(end - size, end), (len(block.variables), len(block.rows))
            own = [[_index(self.variables, each), each.bits] for each in block.variables]
            indices, widths = np.array(own).T[:, :, None]
            position[here].reshape(shape)[:] = block.positions + (widths.cumsum(0) - widths)
            variable[here].reshape(shape)[:] = indices
            width[here].reshape(shape)[:] = widths if block.widths is None else block.widths
            part[here] = _index(self.parts, Part(*block.read_as))
            place[here].reshape(shape)[:] = block.packet_index
            iteration[here].reshape(shape)[:] = self._iteration(block)
            if block.codes is not None:
                raw[here] = block.codes.ravel()
        order = _order(position)
        self.position, self.variable, self.width = position[order], variable[order], width[order]
        self.raw: Codes = raw[order]
        self.part, self.iteration = part[order], iteration[order]
        # A header has the place 0 and the packets count from 1, so neighbours differ.
        self.opens_part: Mask = np.diff(place[order], prepend=ABSENT) != 0

    def _iteration(self, block: Block) -> Ints | int:
        *outer, last = block.iteration or [0]
        if isinstance(last, int):
            return _index(self.iterations, block.iteration)
        rounds = range(int(last.max()) + 1)
        return np.array([_index(self.iterations, (*outer, each)) for each in rounds])[last]

    def codes(self, data: bitarray) -> tuple[Indices, list[CodeSet]]:
        """The codes that occur, each once, and for each field the index of its own."""
        index, sets, count = np.empty(len(self.raw), np.int32), [], 0
        for variable, scale, which in self._alike():
            raws: NDArray[Any] = self.raw[which]
            if variable.kind == "opaque" or variable.bits > 64:
                starts = self.position[which].tolist()
                raws = np.array([ba2int(data[at : at + variable.bits]) for at in starts], object)
            codes, own = np.unique(raws, return_inverse=True)
            spare = np.zeros(len(codes), np.bool_)
            if variable.has_spare_codes:
                spare[:] = [is_spare(variable, code) for code in codes.tolist()]
            index[which], count = own + count, count + len(codes)
            sets.append(CodeSet(variable, scale, codes, spare))
        return index, sets

    def _alike(self) -> Iterator[tuple[Variable, int | None, Ints]]:
        """The fields of each variable and scale. Opaque data goes by its length."""
        variables = list(self.variables)
        scales = {name: self._scales(name) for name in {v.scaled_by for v in variables} if name}
        for at, which in groups(self.variable):
            variable = variables[at]
            if variable.kind == "opaque":
                for bits, some in groups(self.width[which]):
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
        codes = np.where(is_scale[changes], self.raw[changes].view(np.int64), ABSENT)
        return codes.repeat(np.diff(changes, append=len(is_scale)))


def _index(known: dict[Any, int], key: Any) -> int:
    return known.setdefault(key, len(known))


def _order(positions: Ints) -> Ints:
    """As `argsort`, but several times as fast: NumPy sorts plain numbers best."""
    shift = len(positions).bit_length()
    keys = positions << shift | np.arange(len(positions))
    keys.sort()
    return keys & (1 << shift) - 1
