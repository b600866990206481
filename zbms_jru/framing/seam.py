"""Where a ring buffer has its seam.

The file of a ring buffer holds the newer records, then the seam, then the older ones. Its last
record is followed in time by its first. A clock that was set back gives the same jump in time, so
the speed and the position decide: they go on across a clock step, and not across a seam.
"""

from collections.abc import Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from zbms_jru.columnar import Reader
from zbms_jru.containers import Stream
from zbms_jru.editions import Edition
from zbms_jru.editions.model import GENERAL_MS, LATE_MS, UNBROKEN_MS
from zbms_jru.framing.index import Index
from zbms_jru.framing.order import Clock, Jump
from zbms_jru.framing.split_record import Split

_KMH_PER_S = 7  # 2 m/s², which only track brakes exceed
_KMH_ROUNDING = 5  # the step of V_TRAIN in Baseline 2
_POSITION_SLACK_M = 20  # two steps of the coarsest Q_SCALE
# A group becomes the LRBG once it has been read whole: up to 8 balises 12 m apart (SUBSET-040
# 4.1.1.2), by an antenna behind the front end.
_NEW_GROUP_M = 150

Header = dict[str, Any]  # some columns of `records`


class Passage(Enum):
    """What two records show of the train between them."""

    RUNS_ON = auto()  # it moves, and keeps its LRBG
    MAY_RUN_ON = auto()  # it moves, and has no known position or has just passed a group
    STAYS = auto()  # it stands, and keeps its LRBG
    STANDS = auto()  # it stands, and may have been switched off and moved
    IMPOSSIBLE = auto()
    OTHER_VEHICLE = auto()


_UNDECIDED = (Passage.MAY_RUN_ON, Passage.STANDS)
_NOT_RUNNING_ON = (Passage.MAY_RUN_ON, Passage.IMPOSSIBLE)


class Seam(NamedTuple):
    """`record` is the number, in file order, of the record behind the seam, or 0 without one."""

    record: int = 0
    warning: str = ""


def find_seam(
    stream: Stream, edition: Edition, index: Index, clock: Clock, split: Split | None
) -> Seam:
    """`index` and `clock` include the `split` record."""
    wraps, back, forward = clock.wraps(), clock.jumps(back=True), clock.jumps(back=False)
    complete = sum(index.place(index.count - 1)) >= stream.size
    # So looks a ring whose copy stopped early. With the lost part, a clock step may have gone.
    cut_twice = not complete and index.place(0)[0] > stream.head + stream.lead
    if not (back or (forward and cut_twice)):
        return Seam()
    if split and wraps and wraps[0].right == index.count - 1:
        return Seam(wraps[0].right)  # the split record is the oldest
    file_ends = Jump(clock.pause, 0, index.count - 1, 0)
    passages = _passages(stream, edition, index, clock, split, [*back, *forward, file_ends])
    ends = Passage.RUNS_ON if split and split.proven else passages[file_ends]
    # In a ring whose clock was also set back, the time can jump forward at the seam. Beside
    # damage, such a jump more likely stands for the records that were lost there.
    leaps = [each for each in forward if passages[each] in _NOT_RUNNING_ON]
    leap = next((each for each in leaps if not _hole(stream, index, each)), None)
    jump, is_seam, is_sure = _decide(clock, passages, ends, leap, complete=complete)
    if jump is None and back and cut_twice:
        jump = next((each for each in forward if passages[each] == Passage.STANDS), None)
    if jump is None:
        return Seam()
    # A hole says where among records without a time the seam lies.
    hole = _hole(stream, index, jump)
    record = hole[0] if hole else jump.right
    if hole and ends == Passage.IMPOSSIBLE and complete:
        is_sure = False  # the records in the hole may be what makes the passage look impossible
    elif hole and not is_sure and jump in wraps:
        is_seam = True
    if is_sure:
        return Seam(record * is_seam)
    taken, other = ("a ring buffer's seam", "a clock step or a pause")[:: 1 if is_seam else -1]
    warning = f"the time jumps at byte {index.place(record)[0]:,}; this was taken as {taken}. "
    return Seam(record * is_seam, f"{warning}If it is {other}, the records are in the wrong order")


def _hole(stream: Stream, index: Index, jump: Jump) -> tuple[int, int, int] | None:
    return next(index.holes(jump.left, jump.right + 1, stream.lead), None)


def _decide(
    clock: Clock, passages: dict[Jump, Passage], ends: Passage, leap: Jump | None, *, complete: bool
) -> tuple[Jump | None, bool, bool]:
    """The jump in question, whether it is a seam, and whether that is sure.

    `ends` is the passage from the last record of the file to the first. `leap` is a jump forward
    that neither the train nor damage explains. A file is `complete` if it ends with a record.
    """

    def first(jumps: Sequence[Jump], *kinds: Passage) -> Jump | None:
        return next((each for each in jumps if passages[each] in kinds), None)

    wraps, back, forward = clock.wraps(), clock.jumps(back=True), clock.jumps(back=False)
    ends_fit = ends not in (Passage.IMPOSSIBLE, Passage.OTHER_VEHICLE)
    if jump := first(wraps, Passage.IMPOSSIBLE):
        return jump, True, True
    if ends_fit and -LATE_MS <= clock.pause <= UNBROKEN_MS:  # the file looks like a whole ring
        if leap and back:
            return leap, True, False
        if jump := first(wraps, *_UNDECIDED, Passage.STAYS):
            no_rival = len(back) == 1 and not first(forward, Passage.RUNS_ON, *_NOT_RUNNING_ON)
            ends_fit_better = ends == Passage.RUNS_ON or passages[jump] == Passage.STANDS
            return jump, True, no_rival and ends_fit_better
        if back and (jump := first(forward, Passage.IMPOSSIBLE)):
            return jump, True, False
        if jump := first(back, Passage.RUNS_ON):
            return jump, False, False
    if jump := first(wraps, *_UNDECIDED):
        return jump, not complete or (ends_fit and clock.pause_is_usual), False
    if (jump := first(wraps, Passage.STAYS)) and (ends == Passage.STAYS or not complete):
        return jump, ends == Passage.STAYS and clock.pause_is_usual, False
    return first(back, Passage.IMPOSSIBLE) or leap, False, False


def _passages(
    stream: Stream,
    edition: Edition,
    index: Index,
    clock: Clock,
    split: Split | None,
    jumps: Sequence[Jump],
) -> dict[Jump, Passage]:
    """The last of `jumps` leads from the end of the file to its start."""
    places = [index.place(number) for jump in jumps for number in (jump.left, jump.right)]
    records = [
        split.raw if split and offset == split.offset else stream.read(offset, offset + length)
        for offset, length in places
    ]
    lengths = np.array([len(each) for each in records])
    table, _ = Reader(edition).read(b"".join(records), lengths.cumsum() - lengths, lengths)
    headers = table.select(["nid_engine", "speed_kmh", "nid_c", "nid_bg", "d_lrbg_m"]).to_pylist()
    found: dict[Jump, Passage] = {}
    for at, jump in enumerate(jumps):
        earlier, later = headers[2 * at : 2 * at + 2][:: -1 if clock.newest_first else 1]
        # Across a jump the clock says nothing. Neighbours are at most a general message apart.
        pause = jump.size if jump is jumps[-1] else GENERAL_MS * (jump.right - jump.left)
        found[jump] = _passage(earlier, later, pause, unbroken=jump is not jumps[-1])
    return found


def _group(header: Header) -> tuple[int, int] | None:
    return None if header["nid_bg"] is None else (header["nid_c"], header["nid_bg"])


def _passage(earlier: Header, later: Header, pause_ms: int, *, unbroken: bool) -> Passage:
    """`unbroken` says that the records of the pause, if any, are there."""
    engines, speeds = ((earlier[key], later[key]) for key in ("nid_engine", "speed_kmh"))
    if None not in engines and engines[0] != engines[1]:
        return Passage.OTHER_VEHICLE
    placed = None not in (_group(earlier), _group(later), earlier["d_lrbg_m"], later["d_lrbg_m"])
    same_group = placed and _group(earlier) == _group(later)
    if None in speeds or not any(speeds):
        return Passage.STAYS if same_group else Passage.STANDS
    seconds = (max(pause_ms, 0) + LATE_MS) / 1000
    run_m = (max(speeds) + _KMH_ROUNDING) / 3.6 * seconds + _POSITION_SLACK_M
    too_long = pause_ms > UNBROKEN_MS and not unbroken
    if too_long or abs(speeds[0] - speeds[1]) > _KMH_PER_S * seconds + _KMH_ROUNDING:
        return Passage.IMPOSSIBLE
    if same_group:
        return (
            Passage.RUNS_ON
            if abs(later["d_lrbg_m"] - earlier["d_lrbg_m"]) <= run_m
            else Passage.IMPOSSIBLE
        )
    if placed:
        return (
            Passage.MAY_RUN_ON if later["d_lrbg_m"] <= run_m + _NEW_GROUP_M else Passage.IMPOSSIBLE
        )
    return Passage.MAY_RUN_ON
