"""From the records of a dump to the `records` and `fields` tables."""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from zbms_codec.language import VERSIONS, Layouts
from zbms_codec.language.columnar.messages import Fault, Messages, Spans
from zbms_codec.language.message import TELEGRAM_KINDS
from zbms_codec.layout import Embed, Layout
from zbms_codec.layout.columnar.arrays import binaries, labelled, numbers, texts
from zbms_codec.layout.columnar.bits import BitBuffer, Ints, Mask, groups
from zbms_codec.layout.columnar.cursor import Block, Cursors
from zbms_jru import editions
from zbms_jru.columnar.fields import fields_table
from zbms_jru.columnar.header import Headers
from zbms_jru.columnar.radio import Sessions, Traffic
from zbms_jru.columnar.schema import RECORDS_SCHEMA
from zbms_jru.editions import Edition, MessageType
from zbms_jru.editions.model import EMBEDDED_KINDS
from zbms_jru.editions.status import Status

# How much to read in one call: enough to spread its fixed cost, little enough for the CPU's cache.
CHUNK_RECORDS = 1 << 15
CHUNK_BYTES = 1 << 21

_PEER = frozenset({"NID_C", "NID_RBC", "NID_RIU"})
_STATUSES = [each.label for each in Status]
_STATUS_OF_FAULT = np.array(
    [Status.OK if each is Fault.NONE else Status[f"EMBEDDED_{each.name}"] for each in Fault],
    np.int8,
)


class Reader:
    """Reads one dump, a chunk at a time, oldest record first. It remembers the radio sessions."""

    def __init__(self, edition: str | Edition, layouts: Layouts | None = None) -> None:
        self._edition = editions.edition(edition)
        self._layouts = layouts
        self._sessions = Sessions(self._edition.highest_version)
        # Once it has freed a block this large, glibc keeps a chunk's memory for the next chunk
        # instead of faulting it in anew (mallopt(3), M_MMAP_THRESHOLD). The block is never touched.
        np.empty(31 << 20, np.uint8)

    def read(
        self,
        data: Any,
        offsets: ArrayLike,
        lengths: ArrayLike,
        byte_offsets: ArrayLike | None = None,
    ) -> tuple[Any, Any]:
        """The Arrow tables `records` and `fields`, for the records at `offsets` in `data`.

        `byte_offsets` are the records' keys, by default `offsets`. A faulty record is flagged in
        its `status`; nothing in the data raises.
        """
        keys = np.asarray(offsets if byte_offsets is None else byte_offsets, np.int64)
        raw, edges = _end_to_end(data, offsets, lengths)
        buffer, starts, stops = BitBuffer(raw), edges[:-1] * 8, edges[1:] * 8
        headers = Headers(self._edition, buffer, starts, stops)
        chunk = _Chunk(buffer, headers, Messages(buffer, len(keys), self._layouts))
        whole = (~headers.cut).nonzero()[0]
        for number, which in groups(headers.codes("NID_MESSAGE")[whole]):
            rows = whole[which]
            bodies = Spans(rows, headers.end[rows], stops[rows])
            chunk.read_bodies(self._edition.messages.get(number), bodies)
        radio, inferred = np.zeros((2, len(keys)), np.bool_)
        if chunk.traffic:
            rows, unsure = self._sessions.read(Traffic.joined(chunk.traffic), chunk.found)
            radio[rows], inferred[rows] = True, unsure
        status = np.minimum(chunk.status, _STATUS_OF_FAULT[chunk.found.fault])
        status[headers.cut] = Status.SHORT_HEADER
        status[headers.spare() & (status == Status.OK)] = Status.HEADER_SPARE
        columns = [
            numbers(keys, pa.int64()),
            binaries(raw, edges),
            *headers.columns(),
            labelled(chunk.found.version, VERSIONS),
            numbers(inferred, pa.bool_(), radio),
            texts(status, _STATUSES),
            numbers(chunk.verified(self._edition), pa.bool_()),
        ]
        records = pa.Table.from_arrays(columns, schema=RECORDS_SCHEMA)
        return records, fields_table(chunk.found.blocks, buffer, starts, keys)


def _end_to_end(data: Any, offsets: ArrayLike, lengths: ArrayLike) -> tuple[bytes, Ints]:
    """A copy of the records without what lies between them, and the edges of the records in it."""
    starts, sizes = np.asarray(offsets, np.int64), np.asarray(lengths, np.int64)
    edges = np.zeros(len(sizes) + 1, np.int64)
    sizes.cumsum(out=edges[1:])
    ends = starts + sizes
    apart = np.ones(len(sizes) + 1, np.bool_)
    apart[1:-1] = starts[1:] != ends[:-1]
    with memoryview(data) as view:
        stretches = map(slice, starts[apart[:-1]].tolist(), ends[apart[1:]].tolist())
        raw = b"".join(map(view.__getitem__, stretches))
    if len(raw) != edges[-1]:
        raise ValueError("a record lies outside the data")
    return raw, edges


class _Chunk:
    """The bodies of one call's records. Radio messages wait in `traffic` for their version."""

    def __init__(self, buffer: BitBuffer, headers: Headers, found: Messages) -> None:
        self._buffer, self._headers, self.found = buffer, headers, found
        self.status = np.full(len(found.fault), Status.OK, np.int8)
        self._verified = np.ones(len(found.fault), np.bool_)
        self.traffic: list[Traffic] = []

    def read_bodies(self, message: MessageType | None, spans: Spans) -> None:
        if message is None:
            self.status[spans.rows] = Status.UNKNOWN_MESSAGE
            return
        self._verified[spans.rows] = message.verified
        body, fits = self._try(message.layout, spans)
        if fits.all():
            self._take(message.layout, body)
            return
        self._take(message.layout, self._try(message.layout, spans[fits])[0])
        spans, short = spans[~fits], body.cut[~fits]
        self.status[spans.rows] = np.where(short, Status.BODY_TOO_SHORT, Status.BODY_TOO_LONG)
        rivals = [self._try(layout, spans)[1] for layout in message.alternatives]
        for layout, fit in zip(message.alternatives, rivals, strict=True):
            alone = spans[fit & (np.sum(rivals, axis=0) == 1)]
            self.status[alone.rows] = Status.OK
            self._take(layout, self._try(layout, alone)[0])

    def _try(self, layout: Layout, spans: Spans) -> tuple[Cursors, Mask]:
        """A body fits if it ends in the last byte of its record."""
        embeds = _embedded_kind(layout) is not None
        body = spans.cursors(self._buffer, "body").read(layout, _PEER if embeds else frozenset())
        return body, ~body.cut & (embeds | (body.stop - body.position < 8))

    def _take(self, layout: Layout, body: Cursors) -> None:
        self.found.blocks += body.blocks
        kind, rest = _embedded_kind(layout), Spans(body.rows, body.position, body.stop)
        if kind in TELEGRAM_KINDS:
            self.found.read_telegrams(kind, rest)
        elif kind and len(rest.rows):
            # ABSENT counts as a code, so the editions that name no peer have just one.
            peer = sum(body.codes(name) + 1 << 16 * at for at, name in enumerate(sorted(_PEER)))
            to_train = np.full(len(rest.rows), kind == "radio_to_train")
            operated = self._headers.codes("M_VERSION")[rest.rows]
            self.traffic.append(Traffic(rest, np.asarray(peer), to_train, operated))

    def verified(self, edition: Edition) -> Mask:
        """Whether the layouts and every variable that was read in each record are verified."""
        blocks: list[Block] = [*self._headers.blocks, *self.found.blocks]
        for block in blocks:
            if not (block.verified and all(each.verified for each in block.variables)):
                self._verified[block.rows] = False
        return self._verified & edition.verified


def _embedded_kind(layout: Layout) -> str | None:
    return EMBEDDED_KINDS[layout[-1].kind] if layout and isinstance(layout[-1], Embed) else None
