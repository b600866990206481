"""A ring buffer: its seam, and the record that it splits at the end of the file.

The file of a ring buffer holds the newer records, then the seam, then the older ones. Its last
record is followed in time by its first. A clock that was set back gives the same jump in time, so
the speed and the position decide: they go on across a clock step, and not across a seam.
"""

from typing import Any, NamedTuple

import numpy as np

from zbms_jru.columnar import Reader
from zbms_jru.containers import Stream, bare
from zbms_jru.editions.model import LATE_MS, UNBROKEN_MS, UNKNOWN_IDENTITY
from zbms_jru.framing.header_probe import UNKNOWN_TIME, HeaderProbe, Words
from zbms_jru.framing.index import Index
from zbms_jru.framing.order import Clock
from zbms_jru.framing.window import LONGEST_RECORD

_KMH_PER_S = 7  # 2 m/s², which only track brakes exceed
_KMH_ROUNDING = 5  # the step of V_TRAIN in Baseline 2
_POSITION_SLACK_M = 20  # two steps of the coarsest Q_SCALE
# A group becomes the LRBG once it has been read whole: up to 8 balises 12 m apart (SUBSET-040
# 4.1.1.2), by an antenna behind the front end.
_NEW_GROUP_M = 150
_BYTES_TO_TIME = 8  # TTS ends in the eighth byte of every header

Header = dict[str, Any]  # a row of `records`


class Split(NamedTuple):
    """A record that starts at `offset`, reaches the end of the file, and goes on at `resumes`."""

    offset: int
    resumes: int
    raw: bytes
    proven: bool

    @property
    def warning(self) -> str:
        """Behind a file header, the length of the second part is no check."""
        if not self.resumes:
            return ""
        return (
            f"the record at byte {self.offset:,} was put together from the end of the file and the "
            f"bytes from {self.resumes:,} on; that is right only if the file is complete"
        )


class Seam(NamedTuple):
    """`record` is the number, in file order, of the record behind the seam, or 0 without one."""

    record: int = 0
    warning: str = ""


def find_split(stream: Stream, probe: HeaderProbe, index: Index, clock: Clock) -> Split | None:
    """The bytes behind the last record and those before the first, if they make one record."""
    first, _ = index.place(0)
    last, length = index.place(index.count - 1)
    offset = last + length
    if stream.container != bare.NAME or not first or not 0 < stream.size - offset < LONGEST_RECORD:
        return None
    tail = stream.read(offset, stream.size)
    head = stream.read(max(0, first - LONGEST_RECORD), first)
    at = np.array([0])
    neighbours = (Words(stream.read(each, each + LONGEST_RECORD)) for each in (last, first))
    vehicles = [UNKNOWN_IDENTITY, *(probe.identities(words, at)[0] for words in neighbours)]
    # A file header may stand before the ring, so the second part may be shorter than `head`.
    for taken in range(len(head), 0, -1):
        raw = tail + head[-taken:]
        if probe.stated_length(raw) != len(raw):
            continue
        words = Words(raw)
        fits = probe.fits(np.array([raw[0]]), np.array([len(raw)]))[0]
        named = probe.identities(words, at)[0] in vehicles
        if fits and named and probe.valid(words, at, "or_unknown")[0]:
            proven = _is_one_instant(int(probe.times(words, at)[0]), len(tail), clock)
            if proven or taken == first:
                return Split(offset, first - taken, raw, proven)
    return None


def _is_one_instant(time: int, tail_bytes: int, clock: Clock) -> bool:
    """Whether the time, which one part holds, is close to that of the record beside the other.

    A download that is cut at both ends leaves the end of an old record and the start of a new one.
    These add up to the length of a general message in one case of about forty.
    """
    start, end = clock.ends
    beside_other = start if tail_bytes >= _BYTES_TO_TIME else end
    # In a dump of a few seconds every time is close to every other, unless it has a seam.
    telling = abs(end - start) > 2 * UNBROKEN_MS or clock.wrap() is not None
    return time != UNKNOWN_TIME and abs(time - beside_other) <= UNBROKEN_MS and telling


def find_seam(
    stream: Stream, probe: HeaderProbe, index: Index, clock: Clock, split: Split | None
) -> Seam:
    """`index` and `clock` include the `split` record."""
    if (wrap := clock.wrap()) is None:
        return Seam()
    # A hole also says where among records without a time the seam lies.
    hole = next(index.holes(wrap.left, wrap.right + 1, stream.lead), None)
    seam = hole[0] if hole else wrap.right
    if split and (split.proven or wrap.right == index.count - 1):
        return Seam(seam)
    numbers = (wrap.left, wrap.right, index.count - 1 - bool(split), 0)
    left, right, last, first = _headers(stream, probe, index, numbers)
    if clock.newest_first:
        left, right, last, first = right, left, first, last
    if not _can_follow(left, right, UNBROKEN_MS if not hole else 2 * UNBROKEN_MS):
        return Seam(seam)
    ends_meet = _can_follow(last, first, wrap.pause)
    same_place = _group(left) is not None and _group(left) == _group(right)
    if (
        ends_meet
        and wrap.pause <= UNBROKEN_MS
        and not (same_place and _group(last) != _group(first))
    ):
        return Seam(seam)
    if same_place and not (ends_meet and _group(last) == _group(first)):
        return Seam()
    if not ends_meet and left["speed_kmh"] and right["speed_kmh"]:
        return Seam()
    is_seam = ends_meet and (wrap.likely or hole is not None)
    taken, other = ("a ring buffer's seam", "a clock step")[:: 1 if is_seam else -1]
    offset, _ = index.place(seam)
    warning = f"the time jumps back at byte {offset:,}; taken as {taken}, but it may be {other}"
    return Seam(seam * is_seam, f"{warning}, and the order of the records then wrong")


def _headers(
    stream: Stream, probe: HeaderProbe, index: Index, numbers: tuple[int, ...]
) -> list[Header]:
    places = list(map(index.place, numbers))
    data = b"".join(stream.read(offset, offset + length) for offset, length in places)
    lengths = np.array([length for _, length in places])
    records, _ = Reader(probe.edition).read(data, lengths.cumsum() - lengths, lengths)
    columns = ["speed_kmh", "nid_c", "nid_bg", "d_lrbg_m"]
    rows: list[Header] = records.select(columns).to_pylist()
    return rows


def _group(header: Header) -> tuple[int, int] | None:
    return None if header["nid_bg"] is None else (header["nid_c"], header["nid_bg"])


def _can_follow(earlier: Header, later: Header, pause_ms: int) -> bool:
    """Whether a train can write these two records one after the other, this long apart."""
    speeds = earlier["speed_kmh"], later["speed_kmh"]
    if None in speeds or not any(speeds):
        return True  # at standstill it may have been switched off, and moved
    if pause_ms > 2 * UNBROKEN_MS:
        return False  # a moving train writes a general message long before that
    seconds = (max(pause_ms, 0) + LATE_MS) / 1000
    if abs(speeds[0] - speeds[1]) > _KMH_PER_S * seconds + _KMH_ROUNDING:
        return False
    if None in (_group(earlier), _group(later), earlier["d_lrbg_m"], later["d_lrbg_m"]):
        return True
    run_m = (max(speeds) + _KMH_ROUNDING) / 3.6 * seconds + _POSITION_SLACK_M
    if _group(earlier) == _group(later):
        return bool(abs(later["d_lrbg_m"] - earlier["d_lrbg_m"]) <= run_m)
    return bool(later["d_lrbg_m"] <= run_m + _NEW_GROUP_M)
