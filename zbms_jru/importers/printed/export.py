"""From the entries of a file to an `Export`, in two passes and in bounded memory.

The first pass rebuilds the records into a temporary file. Only then are the order of the records
and the unit of their milliseconds known. The second pass gives them out, oldest first.
"""

import pickle
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import IO

import pyarrow as pa

from zbms_codec.language.definitions import locate
from zbms_codec.language.frame import END_PACKET
from zbms_jru import editions
from zbms_jru.columnar import Reader
from zbms_jru.importers.batches import NOT_UNDERSTOOD, Batch, SourceText
from zbms_jru.importers.interface import Export, Options
from zbms_jru.importers.notes import Notes
from zbms_jru.importers.printed.edition_choice import best_fitting
from zbms_jru.importers.printed.entries import Entries, Entry
from zbms_jru.importers.printed.header import DIRECT
from zbms_jru.importers.printed.rebuilding import Plan, Rebuilder
from zbms_jru.importers.printed.tables import LAST_TTS, Chunk, batch_of, driver_identity
from zbms_jru.importers.printed.vendors import vendor

# Enough for the reader's fixed cost to vanish, and about 100 MB of memory in all.
_CHUNK_CHARACTERS, _CHUNK_ENTRIES = 2**23, 2**14
_SPOOL_IN_MEMORY = 2**23
_UNKNOWN_TTS = 31
_NOTES_IN_A_RECORD = 5
_SHORTEST_IDENTITY = 3  # a shorter one is found in any word
_SIGNALS = {
    "time": "time",
    "vehicle": "nid_engine",
    "speed": "speed_kmh",
    "position": "d_lrbg_m",
    "mode": "mode",
    "level": "level",
}


def read_entries(
    export: Export,
    entries: Entries,
    options: Options,
    *,
    fraction_may_be_tts: bool = False,
    has_all_packets: bool = True,
) -> Export:
    """Give an export its edition and its batches. Its container names a file in `specs/exports`.

    The first chunk of entries decides the edition, unless the user has. `has_all_packets` is false
    if the file may lack packets: a telegram without packet 255 is then never taken as whole.
    """
    own, chunks = vendor(export.container), _in_chunks(entries)
    sample = next(chunks, [])
    omits_255 = has_all_packets and own.may_omit_packet_255 and not any(map(_prints_255, sample))
    asked = options.edition
    names = (asked, *editions.edition(asked).rivals) if asked else own.editions
    rebuilders = [Rebuilder(own, editions.edition(name), omits_255=omits_255) for name in names]
    rebuilder, *equals = best_fitting(rebuilders, sample)
    if equals and not asked:
        others = " or ".join(each.edition.name for each in equals)
        export.remarks.append(f"the edition could also be {others}; --edition sets it")
    export.edition = rebuilder.edition.name
    first = _FirstPass(rebuilder, export.notes)

    def batches() -> Iterator[Batch]:
        with tempfile.SpooledTemporaryFile(_SPOOL_IN_MEMORY, dir=options.scratch) as file:
            places = [_put(first.rebuild(each), file) for each in chain([sample], chunks)]
            export.notes.hide(first.drivers)
            export.newest_first = first.falls > first.rises or (
                first.falls == first.rises and own.newest_first
            )
            is_tts = fraction_may_be_tts and first.fractions_are_tts
            if is_tts:
                export.remarks.append("the milliseconds are read as TTS, in steps of 50 ms")
            reader, present = Reader(rebuilder.edition, options.layouts), set[str]()
            for place in reversed(places) if export.newest_first else places:
                chunk = _get(file, *place)
                if export.newest_first:
                    chunk.reverse()
                batch = batch_of(chunk, reader, fraction_is_tts=is_tts)
                present |= _signals(batch)
                yield batch
            export.lacks += [signal for signal in _SIGNALS if signal not in present]

    export.batches = batches()
    return export


def _in_chunks(entries: Entries) -> Iterator[list[Entry]]:
    chunk: list[Entry] = []
    size = 0
    for entry in entries:
        chunk.append(entry)
        size += len(entry.source.text)
        if size >= _CHUNK_CHARACTERS or len(chunk) >= _CHUNK_ENTRIES:
            yield chunk
            chunk, size = [], 0
    yield chunk


def _prints_255(entry: Entry) -> bool:
    return any(value == END_PACKET and name.variable == "NID_PACKET" for name, value in entry.lines)


class _FirstPass:
    """Rebuilds the entries, and gathers what only the whole file shows."""

    def __init__(self, rebuilder: Rebuilder, notes: Notes) -> None:
        self._rebuilder, self._notes = rebuilder, notes
        self.rises = self.falls = 0
        self.drivers: set[str] = set()
        self._fractions: set[int | None] = set()
        self._last_time: tuple[int, int] | None = None
        year, seconds = (locate(rebuilder.edition.header, name) for name in ("YEAR", "SECONDS"))
        assert year is not None
        assert seconds is not None
        self._time_bytes = (seconds.stop + 7) // 8
        self._time_mask = (1 << seconds.stop - year.start) - 1 << -seconds.stop % 8

    @property
    def fractions_are_tts(self) -> bool:
        known = {each for each in self._fractions if each and each != _UNKNOWN_TTS}
        return bool(self._fractions - {None, 0}) and max(known, default=0) <= LAST_TTS

    def rebuild(self, entries: Sequence[Entry]) -> Chunk:
        chunk = Chunk()
        for entry in entries:
            source = entry.source
            if entry.lines:
                plan, bits, values = self._rebuilder.rebuild(entry.lines)
                if plan.findings:
                    source = self._noted(entry, plan)
                if plan.outcome:
                    chunk.offsets.append(source.byte_offset)
                    chunk.bits.append(bits)
                    chunk.outcomes.append(plan.outcome)
                    chunk.direct.append(tuple(map(values.__getitem__, plan.direct)))
            elif source.note:
                self._notes.add(source.note, entry.place())
            chunk.texts.append(source)
        self._gather(chunk)
        return chunk

    def _noted(self, entry: Entry, plan: Plan) -> SourceText:
        shown: list[str] = []
        for line, what, harmless in plan.findings:
            self._notes.add(what, entry.place(line), harmless=harmless)
            if not harmless and len(shown) < _NOTES_IN_A_RECORD:
                shown.append(f"{entry.place(line)}: {what}" if entry.numbered else what)
        if not shown:
            return entry.source
        reason = None if plan.outcome else NOT_UNDERSTOOD
        return entry.source._replace(note="; ".join(shown), gap_reason=reason)

    def _gather(self, chunk: Chunk) -> None:
        """The bits of the time, from YEAR to SECONDS, sort as the times do."""
        last, size, mask = self._last_time, self._time_bytes, self._time_mask
        for bits, (tts, fraction, *_) in zip(chunk.bits, chunk.direct, strict=True):
            time = int.from_bytes(bits[:size]) & mask, tts or fraction or 0
            if last and time != last:
                self.rises += time > last
                self.falls += time < last
            last = time
        self._last_time = last
        values = dict(zip(DIRECT, map(set, zip(*chunk.direct, strict=True)), strict=False))
        self._fractions |= values.get("MILLISECONDS", set())
        identities = map(driver_identity, filter(None, values.get("DRIVER_ID", ())))
        self.drivers.update(each for each in identities if each and len(each) >= _SHORTEST_IDENTITY)


def _signals(batch: Batch) -> set[str]:
    count = len(batch.records)
    return {
        signal
        for signal, column in _SIGNALS.items()
        if count and batch.records[column].null_count < count
    }


def _put(chunk: Chunk, file: IO[bytes]) -> tuple[int, int, int]:
    """Where the chunk lies in the file, and its size there and unpacked."""
    plain = list(map(tuple, chunk.texts))  # named tuples are slow to pickle
    data = pickle.dumps((plain, replace(chunk, texts=[])), pickle.HIGHEST_PROTOCOL)
    return file.tell(), file.write(pa.compress(data, "lz4", asbytes=True)), len(data)


def _get(file: IO[bytes], start: int, packed: int, size: int) -> Chunk:
    file.seek(start)
    parts = pickle.loads(pa.decompress(file.read(packed), size, "lz4"))
    chunk: Chunk = parts[1]
    chunk.texts = list(map(SourceText._make, parts[0]))
    return chunk
