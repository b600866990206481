"""From blocks to the `fields` table: a row for each variable of each block's records."""

from itertools import accumulate
from typing import Any

import numpy as np
import pyarrow as pa

from zbms_codec.layout.columnar.arrays import binaries, numbers, texts
from zbms_codec.layout.columnar.bits import BitBuffer, Ints
from zbms_codec.layout.columnar.cursor import ABSENT, Block
from zbms_jru.columnar.schema import FIELDS_SCHEMA

PARTS = ("body", "header", "packet", "undecoded")


def fields_table(blocks: list[Block], buffer: BitBuffer, starts: Ints, byte_offsets: Ints) -> Any:
    """`starts` holds the bit at which each record starts in the buffer.

    Rows come variable by variable, not in wire order. Most columns are then long stretches of one
    value, which are cheap to make, to write and to store.
    """
    blocks = sorted(blocks, key=lambda block: block.codes is None)
    sizes = [len(block.variables) * len(block.rows) for block in blocks]
    total = sum(sizes)
    byte_offset, raw = np.empty(total, np.int64), np.empty(total, np.uint64)
    bit_offset = np.empty(total, np.int16)
    counters = np.zeros((3, total), np.int16)  # packet_index, iteration, sub_iteration
    for block, end, size in zip(blocks, accumulate(sizes), sizes, strict=True):
        here, shape = slice(end - size, end), (len(block.variables), len(block.rows))
        byte_offset[here].reshape(shape)[:] = byte_offsets[block.rows]
        within = list(accumulate((each.bits for each in block.variables[:-1]), initial=0))
        first = (block.positions - starts[block.rows]).astype(np.int16)
        np.add(first, np.array(within, np.int16)[:, None], out=bit_offset[here].reshape(shape))
        raw[here] = 0 if block.codes is None else block.codes.ravel()
        for column, counter in zip(counters, (block.packet_index, *block.iteration), strict=False):
            if not isinstance(counter, int):
                column[here].reshape(shape)[:] = counter.astype(np.int16)
            elif counter:
                column[here] = counter

    each = [(block, variable) for block in blocks for variable in block.variables]
    lengths = np.array([len(block.rows) for block, _ in each], np.int64)

    def stretches(values: list[int], dtype: Any) -> Any:
        return np.array(values, dtype).repeat(lengths)

    names = sorted({variable.name for _, variable in each})
    index = {name: at for at, name in enumerate(names)}
    packet = stretches([block.packet for block, _ in each], np.int16)
    bits = stretches([variable.bits for _, variable in each], np.int16)
    data, coded = _data(blocks, buffer, bits)
    columns = [
        numbers(byte_offset, pa.int64()),
        numbers(bit_offset, pa.int16()),
        numbers(bits, pa.int16()),
        texts(stretches([PARTS.index(block.part) for block, _ in each], np.int32), PARTS),
        numbers(packet, pa.int16(), packet != ABSENT),
        *(numbers(column, pa.int16()) for column in counters),
        texts(stretches([index[variable.name] for _, variable in each], np.int32), names),
        numbers(raw, pa.uint64(), coded),
        data,
    ]
    return pa.Table.from_arrays(columns, schema=FIELDS_SCHEMA)


def _data(blocks: list[Block], buffer: BitBuffer, bits: Any) -> tuple[Any, Any]:
    """The `data` column, and which rows have a code instead. Fills in the widths of the data."""
    total = len(bits)
    wide = [(block.positions, block.widths) for block in blocks if block.widths is not None]
    edges = np.zeros(total + 1, np.int32)
    coded = np.ones(total, np.bool_)
    if not wide:
        return binaries(b"", edges, ~coded), None
    positions, widths = map(np.concatenate, zip(*wide, strict=True))
    tail = slice(-len(widths), None)
    bits[tail], coded[tail], edges[tail] = widths, False, ((widths + 7) // 8).cumsum()
    return binaries(buffer.strings(positions, widths), edges, ~coded), coded
