"""Many telegrams or radio messages, with the same results as `zbms_codec.language.parse`."""

from dataclasses import dataclass
from enum import IntEnum, auto

import numpy as np

from zbms_codec.language import VERSION_CODES, VERSIONS, Language, Layouts, language, version_for
from zbms_codec.language.columnar.packets import Packets
from zbms_codec.language.definitions import TO_TRAIN
from zbms_codec.language.frame import M_VERSION_AT, NUMBER_BITS
from zbms_codec.layout import Layout, Rest
from zbms_codec.layout.columnar.bits import BitBuffer, Ints, Mask, groups
from zbms_codec.layout.columnar.cursor import ABSENT, Block, Cursors

_UNDECODED: Layout = (Rest("UNDECODED"),)
_LENGTH = frozenset({"L_MESSAGE"})
_COUNTRY = frozenset({"NID_C"})


class Fault(IntEnum):
    """What ends or spoils the reading, named like the code of the `Problem` that `parse` gives.

    A message with several faults has the one that is listed first.
    """

    UNKNOWN_MESSAGE = 0
    UNKNOWN_VERSION = auto()
    VERSION_0 = auto()
    WRONG_L_MESSAGE = auto()
    TRUNCATED = auto()
    WRONG_L_PACKET = auto()
    NO_PACKET_255 = auto()
    MISSING_PACKET = auto()
    UNKNOWN_PACKET = auto()
    NONE = auto()


@dataclass(frozen=True, slots=True)
class Spans:
    """Where messages lie: in which row, and from which bit of the buffer to which."""

    rows: Ints
    start: Ints
    stop: Ints

    def __getitem__(self, which: Ints | Mask) -> "Spans":
        return Spans(self.rows[which], self.start[which], self.stop[which])

    def cursors(self, buffer: BitBuffer, part: str) -> Cursors:
        return Cursors(buffer, self.rows, self.start, self.stop, part)


class Messages:
    """Collects, for `count` rows, their `blocks`, `fault` and `version` (an index in VERSIONS)."""

    def __init__(self, buffer: BitBuffer, count: int, layouts: Layouts | None) -> None:
        self.buffer, self.layouts = buffer, layouts
        self.blocks: list[Block] = []
        self.fault = np.full(count, Fault.NONE, np.int8)
        self.version = np.full(count, ABSENT, np.int8)

    def blank(self) -> "Messages":
        """Another collector for the same rows, for a trial."""
        return Messages(self.buffer, len(self.fault), self.layouts)

    def _flag(self, rows: Ints, fault: Fault) -> None:
        if len(rows):
            self.fault[rows] = np.minimum(self.fault[rows], fault)

    def read_telegrams(self, kind: str, spans: Spans, forced: str | None = None) -> None:
        """Each by its own M_VERSION (SUBSET-026 6.5.1.1.3), unless a version is `forced`."""
        codes = self.buffer.read(
            spans.start + M_VERSION_AT.start, M_VERSION_AT.stop - M_VERSION_AT.start
        )
        codes[spans.stop - spans.start < M_VERSION_AT.stop] = 0
        bodies, languages = [], []
        for code, which in groups(codes):
            version = forced or version_for(code)
            spoken = language(version or VERSIONS[-1], self.layouts)
            if version:
                self.version[spans.rows[which]] = VERSIONS.index(version)
            rest, header = self._header(spans[which], spoken.headers[kind], _COUNTRY)
            if version is None:
                older = code < min(VERSION_CODES.values())
                foreign = Fault.VERSION_0 if older else Fault.UNKNOWN_VERSION
                self._flag(rest.rows, foreign)
                self._undecoded(rest)
                continue
            nid_c = header.codes("NID_C")[~header.cut]
            if spoken not in languages:
                languages.append(spoken)
            index = np.full(len(nid_c), languages.index(spoken))
            # A higher Y may bring new packets (3.17.3.11).
            all_known = np.full(len(nid_c), bool(forced) or code == VERSION_CODES[version])
            bodies.append((rest.rows, rest.start, rest.stop, nid_c, index, all_known))
        if not bodies:
            return
        rows, start, stop, nid_c, index, all_known = map(np.concatenate, zip(*bodies, strict=True))
        rest = Spans(rows, start, stop)
        packets, intact = self._packets(tuple(languages), index, TO_TRAIN, rest, nid_c)
        self._flag(rows[packets.unknown & all_known], Fault.UNKNOWN_PACKET)
        self._flag(rows[intact & ~packets.ended], Fault.NO_PACKET_255)
        self._undecoded(Spans(rows, packets.end, stop)[~packets.ended])

    def read_radio(self, version: str, direction: str, spans: Spans) -> None:
        spoken = language(version, self.layouts)
        self.version[spans.rows] = VERSIONS.index(version)
        bodies, kinds = [], []
        for number, which in groups(self.buffer.read(spans.start, NUMBER_BITS)):
            definition = spoken.messages.get(number)
            if definition is None or definition.direction != direction:
                rest = self._header(spans[which], spoken.unknown["message"])[0]
                self._flag(rest.rows, Fault.UNKNOWN_MESSAGE)
                continue
            some = spans[which]
            rest, header = self._header(some, definition.layout, _LENGTH)
            length, start = header.codes("L_MESSAGE")[~header.cut], some.start[~header.cut]
            bodies.append((rest.rows, rest.start, rest.stop, start + length * 8))
            kinds.append((definition.mandatory, len(rest.rows)))
        if not bodies:
            return
        rows, start, stop, stated = map(np.concatenate, zip(*bodies, strict=True))
        fits = (stated <= stop) & (stop - stated < 8) & (start <= stated)
        self._flag(rows[~fits], Fault.WRONG_L_MESSAGE)
        within = Spans(rows, start, np.minimum(stated, stop))
        packets, intact = self._packets((spoken,), np.zeros_like(rows), direction, within, None)
        self._flag(rows[packets.unknown], Fault.UNKNOWN_PACKET)
        self._flag(rows[intact & _lacking(packets, kinds)], Fault.MISSING_PACKET)
        self._undecoded(Spans(rows, packets.end, stop)[~(intact & fits)])

    def _header(
        self, spans: Spans, layout: Layout, watch: frozenset[str] = frozenset()
    ) -> tuple[Spans, Cursors]:
        """What follows the header, in the messages that hold all of it."""
        header = spans.cursors(self.buffer, "header").read(layout, watch)
        self.blocks += header.blocks
        rest = Spans(spans.rows, header.position, spans.stop)
        if not header.cut.any():
            return rest, header
        self._flag(spans.rows[header.cut], Fault.TRUNCATED)
        self._undecoded(rest[header.cut])
        return rest[~header.cut], header

    def _packets(
        self,
        languages: tuple[Language, ...],
        spoken: Ints,
        direction: str,
        spans: Spans,
        nid_c: Ints | None,
    ) -> tuple[Packets, Mask]:
        packets = Packets(
            self.buffer, languages, spoken, direction, spans.rows, spans.start, spans.stop, nid_c
        )
        self.blocks += packets.blocks
        self._flag(spans.rows[packets.cut], Fault.TRUNCATED)
        self._flag(spans.rows[packets.wrong_length], Fault.WRONG_L_PACKET)
        return packets, ~(packets.cut | packets.wrong_length)

    def _undecoded(self, spans: Spans) -> None:
        if len(spans.rows):
            self.blocks += spans.cursors(self.buffer, "undecoded").read(_UNDECODED).blocks


def _lacking(packets: Packets, kinds: list[tuple[tuple[tuple[int, ...], ...], int]]) -> Mask:
    """Which messages lack a mandatory packet. `kinds` has the slots of each stretch of messages."""
    lacking = np.zeros(len(packets.end), np.bool_)
    numbers = [packets.numbers_at(at + 1) for at in range(max(len(slots) for slots, _ in kinds))]
    first = 0
    for slots, count in kinds:
        here = slice(first, first := first + count)
        for slot, found in zip(slots, numbers, strict=False):
            lacking[here] |= np.logical_and.reduce([found[here] != number for number in slot])
    return lacking
