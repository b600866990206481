"""Which records of two runs are the same record, as two downloads of one recorder give them.

1. Equal bytes with a known time are the same record, as often as both runs have it. Equal bytes
   without a time recur at every start-up, so those are the same only between shared records.
2. An export has no bytes. Its records are compared by their time, message and values.
3. Different bytes in the same place between shared records are two versions of one record.

Each step looks only at the records that the steps before it have left without a partner.
"""

import numpy as np

from zbms_codec.layout.columnar.bits import Codes, Ints, Mask
from zbms_jru.store.coverage import UNKNOWN
from zbms_jru.store.fingerprints import Rank, Run, is_exported

NONE = -1
# A clock that is set back at standstill repeats the general messages of that time: 16 of them in
# 80 s. So few shared records prove no overlap by themselves.
EQUAL_BY_CHANCE = 16
_VARIED = 3  # different records: every start-up or standstill can write the same one or two
_SHIFTS_TRIED = 8  # bounds the work; the true shift is among those that most equal records give
SECOND_MS = 1000
_MIX = np.uint64(0x9E3779B97F4A7C15)  # odd, so that multiplying by it loses nothing
# What a record and its exported form must share, the surest first: the step in ms to which the
# time agrees, and the other columns. The last three allow a value to be unstated, or to differ.
_BY_VALUES = (
    (1, ("topic", "body", "header")),
    (SECOND_MS, ("topic", "body", "header")),
    (1, ("topic", "body")),
    (SECOND_MS, ("topic", "body")),
    (1, ("topic",)),
    (SECOND_MS, ("topic",)),
)
_SURE = 3  # how many of those suffice where one run ends in the second in which the other starts


def find_partners(old: Run, new: Run) -> Ints:
    """For each new record the index of the same one in `old`, or NONE."""
    partners = _equal_records(old, new)
    if is_exported(new).any() or is_exported(old).any():
        _add_exported(old, new, partners)
    _add_same_time(old, new, partners)
    for step in (1, -1):
        _add_same_place(old, new, partners, step)
    return partners


def _equal_records(old: Run, new: Run) -> Ints:
    partners = np.full(len(new), NONE)
    undated_old, undated_new = (np.flatnonzero(run["time"] == UNKNOWN) for run in (old, new))
    dated_old, dated_new = _in_period_of(old, new), _in_period_of(new, old)
    left, right = _pairs_in_order(
        old["key"][dated_old], new["key"][dated_new], new["rest"][dated_new]
    )
    partners[dated_new[right]] = dated_old[left]
    if not len(left):
        return _partners_without_time(old, new, undated_old, undated_new)
    _pair_between_shared(old, new, partners, (undated_old, undated_new), ("key",))
    return partners


def _in_period_of(run: Run, other: Run) -> Ints:
    """The indices of the records whose time `other` may have too. That spares sorting the rest."""
    times = other["time"][other["time"] != UNKNOWN]
    if not len(times):
        return np.zeros(0, np.int64)
    return np.flatnonzero((run["time"] >= times.min()) & (run["time"] <= times.max()))


def _partners_without_time(old: Run, new: Run, undated_old: Ints, undated_new: Ints) -> Ints:
    """With no time to go by, the runs must agree on all of their overlap, and it must vary."""
    partners = np.full(len(new), NONE)
    left, right = _pairs(old["key"][undated_old], new["key"][undated_new])
    shifts, counts = np.unique(undated_old[left] - undated_new[right], return_counts=True)
    for shift in shifts[np.argsort(-counts)[:_SHIFTS_TRIED]].tolist():
        overlap = np.arange(max(0, -shift), min(len(new), len(old) - shift))
        keys = new["key"][overlap]
        varied = len(np.unique(keys)) >= _VARIED
        if varied and np.array_equal(keys, old["key"][overlap + shift]):
            partners[overlap] = overlap + shift
            break
    return partners


def _add_exported(old: Run, new: Run, partners: Ints) -> None:
    """`new` is one dump, so either all of its records are exported or none is."""
    usable = is_exported(old) | is_exported(new).any()
    dated = usable & (old["time"] != UNKNOWN), new["time"] != UNKNOWN
    if not (dated[0].any() and dated[1].any()):
        return
    seconds = [
        run["time"][which] // SECOND_MS for run, which in zip((old, new), dated, strict=True)
    ]
    overlap = min(each.max() for each in seconds) - max(each.min() for each in seconds)
    for step, columns in _BY_VALUES if overlap > 0 else _BY_VALUES[:_SURE]:
        free = _without_partner(old, partners, *dated)
        keys = [
            _mixed(run["time"][at] // step, *(run[name][at] for name in columns))
            for run, at in zip((old, new), free, strict=True)
        ]
        left, right = _pairs_in_order(keys[0], keys[1], new["header"][free[1]])
        left, right = free[0][left], free[1][right]
        # A clock that was set back gives a second twice. Then many shared records lie between.
        shared_before = _shared_before(partners, left, right)
        near = np.abs(shared_before[0] - shared_before[1]) <= EQUAL_BY_CHANCE
        partners[right[near]] = left[near]
    if (partners != NONE).any():
        undated = _without_partner(old, partners, usable & ~dated[0], ~dated[1])
        _pair_between_shared(old, new, partners, undated, ("topic", "body"))


def _add_same_time(old: Run, new: Run, partners: Ints) -> None:
    """Versions that agree in time, message and length.

    Where the runs share nothing else, these may be two records of one instant, one in each run.
    They are then taken for one only if the end of either is in doubt.
    """
    usable = [~is_exported(run) & (run["time"] != UNKNOWN) for run in (old, new)]
    alone = (partners == NONE).all()
    free = _without_partner(old, partners, *usable)
    _pair_between_shared(old, new, partners, free, ("time", "topic", "length"))
    if alone:
        found = np.flatnonzero(partners != NONE)
        partners[found[~(is_in_doubt(new[found]) | is_in_doubt(old[partners[found]]))]] = NONE


def _add_same_place(old: Run, new: Run, partners: Ints, step: int) -> None:
    """Versions whose time or message differs: both lie directly beside the same shared record.

    `step` is 1 to look behind the shared records, and -1 to look before them.
    """
    toward, onward = ("follows", "followed")[::step]
    shared = np.flatnonzero(partners != NONE)
    taken = np.zeros(len(old), np.bool_)
    taken[partners[shared]] = True
    for _ in range(EQUAL_BY_CHANCE):
        left, right = partners[shared] + step, shared + step
        inside = (left >= 0) & (left < len(old)) & (right >= 0) & (right < len(new))
        left, right = left[inside], right[inside]
        free = ~taken[left] & (partners[right] == NONE)
        left, right = left[free], right[free]
        if not len(left):
            return
        one, other = old[left], new[right]
        ends = ~(one[onward] & other[onward])
        distance = _distance_to_shared(partners, left, right, step)
        alike = (one["rest"] == other["rest"]) | (one["time"] == other["time"])
        same = (~ends & (distance == 1)) | (alike & (ends | (distance > 0)))
        same &= one[toward] & other[toward] & (one["length"] == other["length"])
        # Two downloads of different messages have different records between those they share.
        same &= np.isin(one["topic"], new["topic"]) | np.isin(other["topic"], old["topic"])
        shared = right[same]
        partners[shared], taken[left[same]] = left[same], True


def _distance_to_shared(partners: Ints, left: Ints, right: Ints, step: int) -> Ints:
    """How many records on the next shared one lies, if equally many in both runs; else 0."""
    shared = np.flatnonzero(partners != NONE)
    following = shared.take(np.searchsorted(shared, right) - (step < 0), mode="clip")
    distance = (following - right) * step
    return np.where((distance == (partners[following] - left) * step) & (distance > 0), distance, 0)


def is_in_doubt(run: Run) -> Mask:
    """Whether a record may not be whole. Older stores have no flag for an end that may be fill."""
    doubtful: Mask = (run["rank"] == Rank.IN_DOUBT) | (run["ends_in_fill"] & run["before_gap"])
    return doubtful


def _without_partner(old: Run, partners: Ints, in_old: Mask, in_new: Mask) -> tuple[Ints, Ints]:
    """The indices of those among `in_old` and `in_new` that have no partner yet."""
    free = np.ones(len(old), np.bool_)
    free[partners[partners != NONE]] = False
    return np.flatnonzero(free & in_old), np.flatnonzero((partners == NONE) & in_new)


def _shared_before(partners: Ints, left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """How many shared records lie before each of these indices, in the old run and the new."""
    shared = np.flatnonzero(partners != NONE)
    return np.searchsorted(np.sort(partners[shared]), left), np.searchsorted(shared, right)


def _pair_between_shared(
    old: Run, new: Run, partners: Ints, free: tuple[Ints, Ints], columns: tuple[str, ...]
) -> None:
    """Pair the `free` records that agree in `columns`, and lie between the same shared records."""
    if not all(map(len, free)):
        return
    rows = zip((old, new), free, _shared_before(partners, *free), strict=True)
    keys = [_mixed(before, *(run[name][at] for name in columns)) for run, at, before in rows]
    left, right = _pairs(*keys)
    partners[free[1][right]] = free[0][left]


def _pairs_in_order(old: Codes, new: Codes, contents: Codes) -> tuple[Ints, Ints]:
    """Without the few pairs that cross the longest shared stretch.

    A clock that was set back at standstill can write the same bytes again. Pairs that are many,
    or whose `contents` vary, mean instead that the order within one of the dumps is mistaken, and
    those are kept. `contents` is a hash of each new record without its time.
    """
    left, right = _pairs(old, new)
    partners = np.full(len(new), NONE)
    partners[right] = left
    right = np.flatnonzero(partners != NONE)
    left = partners[right]
    steps = np.diff(left)
    if not (steps < 0).any():
        return left, right
    edges = np.r_[0, np.flatnonzero((steps != 1) | (np.diff(right) != 1)) + 1, len(left)]
    longest = int(np.diff(edges).argmax())
    old_at, new_at = left[edges[longest]], right[edges[longest]]
    crossing = right[(left < old_at) != (right < new_at)]
    many = len(crossing) > EQUAL_BY_CHANCE or len(crossing) >= np.diff(edges)[longest]
    if many or len(np.unique(contents[crossing])) >= _VARIED:
        return left, right
    before = _pairs(old[:old_at][::-1], new[:new_at][::-1])
    after = _pairs(old[old_at:], new[new_at:])
    return (
        np.append(old_at - 1 - before[0], old_at + after[0]),
        np.append(new_at - 1 - before[1], new_at + after[1]),
    )


def _pairs(left: Codes, right: Codes) -> tuple[Ints, Ints]:
    """Indices of equal keys: the first of a kind with the first, the second with the second."""
    _, in_left, in_right = np.intersect1d(
        _numbered(left), _numbered(right), assume_unique=True, return_indices=True
    )
    return in_left, in_right


def _numbered(keys: Codes) -> Codes:
    """Each key mixed with the number of equal keys before it."""
    order = np.argsort(keys, kind="stable")
    ranked = keys[order]
    repeats = np.empty(len(keys), np.uint64)
    repeats[order] = np.arange(len(keys)) - np.searchsorted(ranked, ranked)
    return _mixed(keys, repeats)


def _mixed(*columns: Ints | Codes) -> Codes:
    """One 64-bit key for each row of these columns."""
    keys = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        keys = (keys ^ keys >> np.uint64(29)) * _MIX + column.astype(np.uint64)
    return keys
