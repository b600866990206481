"""Many `Message` objects, made from columns. For callers that keep them all, as a check does."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

from zbms_codec.bulk.batches import Batch, read_batches
from zbms_codec.inputs import Reading
from zbms_codec.inputs.user_data_list import UserDataList
from zbms_codec.language import Block, Layouts, Message, Packet, language
from zbms_codec.language.message import TELEGRAM_NAMES
from zbms_codec.layout import Field

if TYPE_CHECKING:
    from zbms_codec.bulk.columns import Columns
    from zbms_codec.bulk.wire_order import Part


def decode_readings(
    readings: Iterable[Reading | UserDataList],
    *,
    version: str | None = None,
    layouts: Layouts | None = None,
) -> Iterator[tuple[Reading, Message]]:
    """Each reading with the message that `decode_reading` gives, in less time and memory.

    Equal fields and packets of different messages may be the same object: do not change them.
    """
    for batch in read_batches(readings, version=version, layouts=layouts):
        yield from _messages(batch, layouts)


def _messages(batch: Batch, layouts: Layouts | None) -> Iterator[tuple[Reading, Message]]:
    columns, readings = batch.columns, batch.portion.readings(batch.places)
    blocks, edges = (_blocks(columns), columns.part_edges.tolist()) if columns else ([], [])
    headers = {
        (version, kind): layout
        for version in set(columns.version if columns else ())
        for kind, layout in language(version, layouts).headers.items()
    }

    def from_columns(row: int) -> tuple[Reading, Message]:
        reading = readings[row]
        assert columns and reading.user_bits is not None
        kind, version = columns.kind[row], columns.version[row]
        return reading, Message(
            kind=kind,
            version=version,
            name=TELEGRAM_NAMES[kind],
            bits=reading.user_bits,
            header=blocks[edges[row]],
            packets=blocks[edges[row] + 1 : edges[row + 1]],  # type: ignore[arg-type]
            end=int(columns.end[row]),
            complete=True,
            problems=reading.problems,
            origin=reading.origin,
            header_layout=headers[version, kind],
        )

    for each in batch.in_order():
        if isinstance(each, range):
            yield from map(from_columns, each)
        else:
            yield (each.reading, each.message) if each.message else from_columns(each.rows - 1)


def _blocks(columns: "Columns") -> tuple[Block, ...]:
    """The header or packet for each part."""
    import numpy as np

    codes = [
        (each.variable, code, each.scale)
        for each in columns.code_sets
        for code in each.codes.tolist()
    ]
    shape = len(codes), int(columns.bit_offset.max()) + 1, len(columns.iterations)
    keys = np.ravel_multi_index((columns.code, columns.bit_offset, columns.iteration), shape)
    distinct, index = np.unique(keys, return_inverse=True)
    shared = np.empty(len(distinct), object)
    shared[:] = [
        Field(codes[at][0], codes[at][1], offset, columns.iterations[iteration], codes[at][2])
        for at, offset, iteration in zip(
            *(each.tolist() for each in np.unravel_index(distinct, shape)), strict=True
        )
    ]
    fields, identities, size = tuple(shared[index].tolist()), index.tobytes(), index.itemsize
    known: dict[tuple[int, bytes], Block] = {}
    blocks = []
    spans = pairwise(columns.field_edges.tolist())
    for part, (first, end) in zip(columns.part.tolist(), spans, strict=True):
        if (block := known.get(key := (part, identities[first * size : end * size]))) is None:
            block = known[key] = _block(columns.parts[part], fields[first:end])
        blocks.append(block)
    return tuple(blocks)


def _block(part: "Part", fields: tuple[Field, ...]) -> Block:
    packet, payload = part
    if packet is None:
        return Block(fields)
    layout = (payload or packet).layout
    return Packet(fields, packet.number, packet.name, part.payload_name, False, layout)
