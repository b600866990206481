"""One pass over a stream that finds its records, its edition and its order."""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from zbms_codec.errors import InputError
from zbms_codec.language import Layouts
from zbms_codec.layout.columnar.arrays import numbers, texts
from zbms_codec.layout.columnar.bits import Ints
from zbms_jru.columnar import Reader
from zbms_jru.containers import Stream
from zbms_jru.editions import Edition
from zbms_jru.editions.status import Status
from zbms_jru.framing.edition_by_body import BodyEvidence
from zbms_jru.framing.edition_by_header import Family, detect_headers, families
from zbms_jru.framing.gaps import Gap, ends_in_fill, find_gaps, written_size
from zbms_jru.framing.header_probe import HeaderProbe, Words, probe_of
from zbms_jru.framing.index import Index
from zbms_jru.framing.order import Clock
from zbms_jru.framing.scan import scan
from zbms_jru.framing.seam import find_seam
from zbms_jru.framing.split_record import Split, find_split
from zbms_jru.framing.window import Window

_INDEX_IN_MEMORY = 2**21  # bytes: 200,000 records, more than a vehicle writes in a day
# Programs and fonts hold tables that pass for a few records in a row. Nearly all of those read as
# messages of variable length, and they are a small part of their file. In a dump, the general
# message alone, written every 5 s with a fixed length, is more than this share of the records.
_ENOUGH, _SHARE = 3, 0.1
_SHORT_FILE_HEADER = 256  # bytes that may stand beside a dump of only one or two records
_NO_DUMP = "not a recorder dump: no SUBSET-027 records found"


@dataclass(frozen=True)
class Framed:
    """`seam` is the number, in file order, of the record behind a ring buffer's seam, or 0.

    `doubts` has the status of each record, by its offset, whose bytes may not all be its own.
    """

    stream: Stream
    edition: Edition
    index: Index
    newest_first: bool
    seam: int
    split: Split | None
    doubts: Mapping[int, Status]
    warnings: tuple[str, ...]

    @property
    def least_format(self) -> int:
        """Store format 1 has no record that goes on at the start of its file."""
        return 2 if self.split else 1

    @property
    def seam_offset(self) -> int | None:
        return self.index.place(self.seam)[0] if self.seam else None

    def gaps(self) -> Iterator[Gap]:
        """The bytes that are in no record, in file order."""
        rest = self.split.rest if self.split else range(0)
        return find_gaps(self.stream, probe_of(self.edition), self.index, self.seam, rest)

    def tables(self, count: int, size: int, layouts: Layouts | None) -> Iterator[tuple[Any, Any]]:
        """Oldest first: the Arrow tables `records` and `fields` for each of the `batches`."""
        reader, doubted = Reader(self.edition, layouts=layouts), list(self.doubts)
        for data, origin, starts, lengths in self.batches(count, size):
            offsets = starts + origin
            records, fields = reader.read(data, starts, lengths, byte_offsets=offsets)
            if rows := np.flatnonzero(np.isin(offsets, doubted)).tolist():
                records = _with_status(records, {at: self.doubts[offsets[at]] for at in rows})
                fields = _without_records(fields, offsets[rows])
            yield records, fields

    def batches(self, records: int, size: int) -> Iterator[tuple[bytes, int, Ints, Ints]]:
        """Oldest first: some bytes, their offset, and the starts and lengths of their records."""
        parts = [(self.seam, self.index.count), (0, self.seam)]
        for start, stop in reversed(parts) if self.newest_first else parts:
            while start < stop:
                if self.newest_first:
                    block = self.index.read(max(start, stop - records), stop)
                    offsets, lengths = (column[::-1] for column in block)
                else:
                    offsets, lengths = self.index.read(start, min(stop, start + records))
                count = int(np.searchsorted(np.abs(offsets - offsets[0]), size, "right"))
                offsets, lengths = offsets[:count], lengths[:count]
                origin = int(offsets.min())
                data = self.stream.read(origin, int((offsets + lengths).max()))
                if self.split and self.split.offset in (offsets[0], offsets[-1]):
                    data = data[: self.split.offset - origin] + self.split.raw
                yield data, origin, offsets - origin, lengths.copy()
                start, stop = (start, stop - count) if self.newest_first else (start + count, stop)


@contextmanager
def frame(
    stream: Stream, place: str, *, edition: Edition | None = None, scratch: str | None = None
) -> Iterator[Framed]:
    """Find the records of a stream. The result can be read while the block lasts.

    Args:
        stream: The bytes, as a container gives them.
        place: Names the file in errors.
        edition: Is obeyed if given, with a warning if the bytes speak against it.
        scratch: A folder for the index of a large stream.

    Raises:
        InputError: The stream is no dump, or nothing settles its edition.
    """
    detected = detect_headers(stream)
    family, edition = _choose_header(detected, edition, place)
    probe = probe_of(edition or family[0])
    clock, bodies = Clock(), BodyEvidence(family)
    with tempfile.SpooledTemporaryFile(_INDEX_IN_MEMORY, dir=scratch) as file:
        index, is_dump = Index(file), False
        for window, starts, lengths in scan(stream, probe, lenient=family not in detected):
            index.append(starts + window.origin, lengths)
            clock.add(probe.times(window.words, starts))
            bodies.add(window, starts, lengths)
            is_dump = is_dump or _has_exact_lengths(window, probe, starts, lengths)
        likely = [each for other in detected for each in other]
        if detected == [family] or (edition and family in detected):
            likely = bodies.remaining()
        if not (is_dump or (index.count and detected and _fills_stream(stream, probe, index))):
            wrong = f"no records of edition {probe.edition.name}; try without --edition"
            raise InputError(wrong if detected and family not in detected else _NO_DUMP, place)
        if edition is None and len(likely) > 1:
            cause = f"the bytes do not settle the edition, which may be {_names(likely)}"
            raise InputError(f"{cause}: give --edition", place)
        warnings: tuple[str, ...] = ()
        if edition is not None and edition not in likely:
            looks = f"look like {_names(likely)}" if likely else "fit no edition"
            warnings = (f"read as edition {edition.name} as asked, but the bytes {looks}",)
        if split := find_split(stream, probe, index, clock):
            index.append(np.array([split.offset]), np.array([len(split.raw)]))
            clock.add(probe.times(Words(split.raw), np.array([0])))
        doubts = dict.fromkeys(ends_in_fill(stream, index), Status.END_MAY_BE_FILL)
        if split and not split.proven:
            doubts[split.offset] = Status.HALVES_UNPROVEN
        seam = find_seam(stream, probe.edition, index, clock, split)
        warnings += tuple(filter(None, (seam.warning, split.warning if split else "")))
        found = edition or likely[0]
        yield Framed(stream, found, index, clock.newest_first, seam.record, split, doubts, warnings)


def _without_records(fields: Any, offsets: Ints) -> Any:
    """So that no analysis can take the values of a doubtful body for the recorder's."""
    import pyarrow.compute as pc

    return fields.filter(pc.invert(pc.is_in(fields["byte_offset"], numbers(offsets, pa.int64()))))


def _with_status(records: Any, changes: Mapping[int, Status]) -> Any:
    """The table with another status in these rows."""
    labels = [each.label for each in Status]
    codes = np.array(records["status"].combine_chunks().indices.to_pylist(), np.int32)
    codes[list(changes)] = list(changes.values())
    at = records.schema.get_field_index("status")
    return records.set_column(at, records.schema.field(at), texts(codes, labels))


def _choose_header(
    detected: list[Family], edition: Edition | None, place: str
) -> tuple[Family, Edition | None]:
    """A given edition stands for its rival header too, where only that fits."""
    if edition is None:
        if not detected:
            raise InputError(_NO_DUMP, place)
        return detected[0], None
    if len(detected) == 1:
        edition = next((each for each in detected[0] if each.name in edition.rivals), edition)
    return next(family for family in families() if edition in family), edition


def _names(editions: list[Edition]) -> str:
    return " or ".join(each.name for each in editions)


def _has_exact_lengths(window: Window, probe: HeaderProbe, starts: Ints, lengths: Ints) -> bool:
    """Whether enough of these records have the one length that their message allows."""
    numbers = probe.field("NID_MESSAGE", window.words, starts)
    exact = probe.fits(numbers, lengths) & probe.has_fixed_length(numbers)
    exact &= probe.valid(window.words, starts, "time_only")
    return int(np.count_nonzero(exact)) >= max(_ENOUGH, _SHARE * len(starts))


def _fills_stream(stream: Stream, probe: HeaderProbe, index: Index) -> bool:
    """Whether the records take up at least as much as all else that is written."""
    rest = blank = 0
    for gap in find_gaps(stream, probe, index, 0):
        written = 0 if gap.reason == "other_data" else written_size(gap.raw)
        rest, blank = rest + written, blank + len(gap.raw) - written
    return rest <= max(stream.size - blank - rest, _SHORT_FILE_HEADER)
