"""The fields of many whole telegrams as columns, in wire order."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from bitarray import bitarray

from zbms_codec.bits import from_bytes
from zbms_codec.bulk.wire_order import CodeSet, Indices, OrderedFields, Part
from zbms_codec.inputs.user_data_list import UserData
from zbms_codec.language import VERSION_CODES, VERSIONS, Layouts, language
from zbms_codec.language.columnar.messages import Fault, Messages, Spans
from zbms_codec.language.fill import is_fill
from zbms_codec.language.frame import M_VERSION_AT, NUMBER_BITS, Q_MEDIA_AT
from zbms_codec.language.message import TELEGRAM_KINDS
from zbms_codec.layout import Read
from zbms_codec.layout.columnar.bits import BitBuffer, Ints, Mask
from zbms_codec.layout.columnar.cursor import ABSENT, kept

_MOST_BITS = 1024  # more than any telegram has; it bounds the memory of a batch
_MEDIA = {None: ABSENT} | {kind: code for code, kind in enumerate(TELEGRAM_KINDS)}


@dataclass(frozen=True)
class Columns:
    """Three tables: telegrams, their parts, and the parts' fields.

    A list of `edges` has the index at which each element starts, and the total at its end.
    """

    data: bitarray  # all telegrams that were given, each padded with zeros to whole bytes

    # For each telegram. `chosen` is its place among those that were given.
    chosen: list[int]
    start: Ints  # in `data`
    size: Ints
    kind: list[str]
    version: list[str]
    end: Ints
    fill: Ints  # the value of all bits after `end`; ABSENT if they differ
    has_warning: list[bool]  # may have one: `parse` says for certain, and gives its text
    part_edges: Ints

    # For each part.
    part: Indices  # in `parts`
    field_edges: Ints

    # For each field.
    bit_offset: Indices
    iteration: Indices  # in `iterations`
    code: Indices  # in the codes of all `code_sets`, end to end

    parts: list[Part]
    iterations: list[tuple[int, ...]]
    code_sets: list[CodeSet]

    def bits(self, row: int) -> bitarray:
        return self.data[self.start[row] : self.start[row] + self.size[row]]

    def of_each_code(self) -> Indices:
        """The index in `code_sets` that each code belongs to."""
        sizes = [len(each.codes) for each in self.code_sets]
        return np.arange(len(sizes), dtype=np.int32).repeat(sizes)

    def header_codes(self) -> Iterator[dict[str, int]]:
        """For each telegram, the codes of its header by name."""
        most = int(np.diff(self.field_edges)[self.part_edges[:-1]].max())
        raws = np.concatenate([each.narrow_codes for each in self.code_sets])
        firsts = self.field_edges[self.part_edges[:-1]]
        rows = raws[self.code.take(firsts[:, None] + np.arange(most), mode="clip")].tolist()
        headers = language(VERSIONS[-1]).headers
        names = {
            kind: [item.variable.name for item in layout if isinstance(item, Read)]
            for kind, layout in headers.items()
        }
        return (
            dict(zip(names[kind], row, strict=False))
            for kind, row in zip(self.kind, rows, strict=True)
        )

    def packet_numbers(self) -> Iterator[list[int]]:
        """For each telegram, the NID_PACKET of its packets."""
        known = np.array([each.packet.number if each.packet else ABSENT for each in self.parts])
        numbers = known[self.part].tolist()
        return (numbers[header + 1 : end] for header, end in pairwise(self.part_edges.tolist()))


def read_columns(
    telegrams: UserData, version: str | None, layouts: Layouts | None
) -> Columns | None:
    """Those of the telegrams that can be read to packet 255 without a fault; None if none can.

    Their kinds, `version` and `layouts` are as for `parse`.
    """
    data, sizes, kinds = from_bytes(telegrams.data), telegrams.sizes, telegrams.kinds
    room = (sizes + 7) // 8 * 8
    starts = room.cumsum() - room
    buffer, spans = BitBuffer(data), Spans(np.arange(len(sizes)), starts, starts + sizes)
    stated = np.fromiter(map(_MEDIA.__getitem__, kinds), np.int64, len(kinds))
    medium = np.where(stated == ABSENT, buffer.read(starts + Q_MEDIA_AT, 1).view(np.int64), stated)
    found = Messages(buffer, len(sizes), layouts)
    for index, kind in enumerate(TELEGRAM_KINDS):
        found.read_telegrams(kind, spans[(medium == index) & (sizes <= _MOST_BITS)], version)
    whole = (found.fault == Fault.NONE) & (found.version != ABSENT)
    for block in found.blocks:
        if block.read_as and block.read_as[0].number == ABSENT:  # skipped under a higher Y
            whole[block.rows] = False
    if not whole.any():
        return None
    if not whole.all():
        found.blocks = kept(found.blocks, lambda block: whole[block.rows])
    fields = OrderedFields(found.blocks, starts)
    code, code_sets = fields.codes(data)
    chosen, edges = whole.nonzero()[0], fields.field_edges[fields.part_edges]
    ends = fields.bit_offset[edges[1:] - 1].astype(np.int64) + NUMBER_BITS  # packet 255
    warned = _warned(found, starts, medium)[chosen]
    if (spare := np.concatenate([each.spare for each in code_sets])).any():
        warned |= np.logical_or.reduceat(spare.take(code), edges[:-1])
    ones = buffer.ones(starts[chosen] + ends, spans.stop[chosen])
    fill = np.select([ones == 0, ones == sizes[chosen] - ends], [0, 1], ABSENT)
    for row in (fill == ABSENT).nonzero()[0]:
        bits = data[starts[chosen[row]] : spans.stop[chosen[row]]]
        warned[row] |= not is_fill(bits, int(ends[row]))
    return Columns(
        data=data,
        start=starts[chosen],
        size=sizes[chosen],
        chosen=chosen.tolist(),
        kind=np.array(TELEGRAM_KINDS, object)[medium[chosen]].tolist(),
        version=np.array(VERSIONS, object)[found.version[chosen]].tolist(),
        end=ends,
        fill=fill,
        has_warning=warned.tolist(),
        part_edges=fields.part_edges,
        part=fields.part,
        field_edges=fields.field_edges,
        bit_offset=fields.bit_offset,
        iteration=fields.iteration,
        code=code,
        parts=list(fields.parts),
        iterations=list(fields.iterations),
        code_sets=code_sets,
    )


def _warned(found: Messages, starts: Ints, medium: Ints) -> Mask:
    """Which telegrams `parse` may warn of, other than for a spare code or for their fill."""

    def codes(first: int, stop: int) -> Ints:
        return found.buffer.read(starts + first, stop - first).view(np.int64)

    warned: Mask = (codes(0, 1) == 0) | (codes(Q_MEDIA_AT, Q_MEDIA_AT + 1) != medium)  # Q_UPDOWN
    own = np.array([VERSION_CODES[each] for each in VERSIONS])[found.version]
    warned |= codes(M_VERSION_AT.start, M_VERSION_AT.stop) != own
    for block in found.blocks:
        if not block.read_as:
            continue
        packet, payload = block.read_as
        # Opaque data may be what a user's layout left over, or could not read.
        if not block.verified or (payload and block.variables[0].kind == "opaque"):
            warned[block.rows] = True
        elif block.variables[0].name == "NID_PACKET" and block.codes is not None:
            barred = np.array([kind not in packet.media for kind in TELEGRAM_KINDS])
            warned[block.rows[barred[medium[block.rows]]]] = True
            if packet.payloads and not payload:
                users = block.codes[[each.name for each in block.variables].index("NID_XUSER")]
                laid_out = [each.nid_xuser or 0 for each in packet.payloads]
                warned[block.rows[np.isin(users, laid_out)]] = True
    return warned
