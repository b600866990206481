"""One pass over a stream that finds its records, its edition and its order."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from zbms_codec.errors import InputError
from zbms_jru.columnar.bits import Ints
from zbms_jru.containers import Stream
from zbms_jru.editions import Edition
from zbms_jru.framing.detection import Family, detect_headers, families
from zbms_jru.framing.gaps import Gap, find_gaps
from zbms_jru.framing.index import Index
from zbms_jru.framing.order import Clock
from zbms_jru.framing.plausibility import fills_stream, is_convincing
from zbms_jru.framing.scan import scan
from zbms_jru.framing.shape import Shape, shape_of
from zbms_jru.framing.siblings import Siblings

_INDEX_IN_MEMORY = 2**21
_UNKNOWN_GROUP = 2**24 - 1  # of NID_LRBG and NID_SOLR
_NO_DUMP = "not a recorder dump: no SUBSET-027 records found"


@dataclass(frozen=True)
class Framed:
    """`seam` is the number, in file order, of the record behind a ring buffer's seam, or 0."""

    stream: Stream
    edition: Edition
    index: Index
    newest_first: bool
    seam: int
    warnings: tuple[str, ...]

    @property
    def seam_offset(self) -> int | None:
        return int(self.index.read(self.seam, self.seam + 1)[0][0]) if self.seam else None

    def gaps(self) -> Iterator[Gap]:
        return find_gaps(self.stream, shape_of(self.edition), self.index, self.seam)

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
                yield data, origin, offsets - origin, lengths.copy()
                start, stop = (start, stop - count) if self.newest_first else (start + count, stop)


@contextmanager
def frame(
    stream: Stream, place: str, *, edition: Edition | None = None, scratch: str | None = None
) -> Iterator[Framed]:
    """Raises InputError if the stream is no dump, or if nothing settles its edition.

    A given `edition` is obeyed, with a warning if the bytes speak against it.
    """
    detected = detect_headers(stream)
    family, edition = _choose_header(detected, edition, place)
    shape = shape_of(edition or family[0])
    clock, siblings = Clock(), Siblings(family)
    with tempfile.SpooledTemporaryFile(_INDEX_IN_MEMORY, dir=scratch) as file:
        index, is_dump = Index(file), False
        for window, starts, lengths in scan(stream, shape, lenient=family not in detected):
            index.append(starts + window.origin, lengths)
            clock.add(shape.times(window.words, starts))
            siblings.add(window, starts, lengths)
            is_dump = is_dump or is_convincing(window, shape, starts, lengths)
        likely = [each for other in detected for each in other]
        if detected == [family] or (edition and family in detected):
            likely = siblings.remaining()
        if not (is_dump or (index.count and detected and fills_stream(stream, shape, index))):
            wrong = f"no records of edition {shape.edition.name}; try without --edition"
            raise InputError(wrong if detected and family not in detected else _NO_DUMP, place)
        if edition is None and len(likely) > 1:
            cause = f"the bytes do not settle the edition, which may be {_names(likely)}"
            raise InputError(f"{cause}: give --edition", place)
        warnings: tuple[str, ...] = ()
        if edition is not None and edition not in likely:
            looks = f"look like {_names(likely)}" if likely else "fit no edition"
            warnings = (f"read as edition {edition.name} as asked, but the bytes {looks}",)
        seam = _seam(clock, index, stream, shape)
        yield Framed(stream, edition or likely[0], index, clock.newest_first, seam, warnings)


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


def _seam(clock: Clock, index: Index, stream: Stream, shape: Shape) -> int:
    """A hole at the jump in time marks a seam, and says where among undated records it lies."""
    if (wrap := clock.wrap()) is None:
        return 0
    if hole := next(index.holes(wrap.left, wrap.right + 1, stream.lead), None):
        return hole[0]
    places = [
        int(index.read(at, at + 1)[0][0]) for at in (wrap.left, wrap.right, 0, index.count - 1)
    ]
    left, right, first, last = (shape.group(stream.read(at, at + shape.shortest)) for at in places)
    # A clock that is set back leaves the train where it was; a seam does so at the file's ends.
    clock_step = left == right != _UNKNOWN_GROUP and first != last
    return wrap.right if wrap.likely and not clock_step else 0


def _names(editions: list[Edition]) -> str:
    return " or ".join(each.name for each in editions)
