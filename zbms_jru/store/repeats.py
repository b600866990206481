"""The first records of a download that only repeat the one before it, and so need not be read.

A ring buffer that is downloaded every night gives each record many times. An ingest compares such
a dump with the one before (`repeat_check`), and notes the result in `repeats/NID_ENGINE.json`.
Without the notes all overlaps are compared whenever they are opened, with the same result.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import accumulate, groupby, pairwise, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from zbms_jru.store.checked_json import read_checked
from zbms_jru.store.coverage import Coverage
from zbms_jru.store.folder import Folder

_VERSION = 1  # notes of another version are made anew
_LEAST_SHARE = 0.25  # of a dump's period; a smaller overlap is not worth a note
_SECOND = timedelta(seconds=1)  # an export may state its times no more finely


class Repeat(NamedTuple):
    """A dump's first `records` are left out. None of the others is dated before `rest_from`."""

    records: int
    rest_from: datetime


Repeats = Mapping[str, Repeat]  # by the hash of the dump
Pair = tuple[Coverage, Coverage]  # the earlier dump, and the later


def pairs_to_note(dumps: Sequence[Coverage]) -> dict[str, Pair]:
    """Of one vehicle's dumps, those that overlap much, by the key of their note."""
    return {_pair_key(*pair): pair for pair in _pairs(dumps) if _overlap_much(*pair)}


def _pairs(dumps: Sequence[Coverage]) -> Iterator[Pair]:
    """Each dump but the first is paired with an earlier one: the one just before it, if that holds
    its whole period, or else the one that ends last.
    """
    furthest = dumps[0]
    for before, dump in pairwise(dumps):
        furthest = max(furthest, before, key=_end)
        yield before if _end(before) >= _end(dump) else furthest, dump


def _end(dump: Coverage) -> datetime:
    return dump.usual_to or datetime.min


def _overlap_much(earlier: Coverage, later: Coverage) -> bool:
    if not (earlier.usual_to and later.usual_from and later.usual_to):
        return False
    return earlier.usual_to - later.usual_from > _LEAST_SHARE * (later.usual_to - later.usual_from)


def notes_file(folder: Folder, engine: int | None) -> Path:
    return folder.repeats / f"{engine}.json"


def _pair_key(earlier: Coverage, later: Coverage) -> str:
    """A note holds only while neither dump is stored again, and they are still a pair."""
    return f"{_VERSION} {earlier.sha256} {earlier.revision} {later.sha256} {later.revision}"


def find_repeats(folder: Folder, dumps: Sequence[Coverage]) -> dict[str, Repeat]:
    """What may be left out of these dumps, which are in the order of the catalogue.

    Where downloads disagree, the version that most of them have counts. So nothing is left out of
    a period that a dump also holds which is not known to agree.
    """
    if not folder.repeats.is_dir():
        return {}
    found: dict[str, Repeat] = {}
    for engine, own in groupby(dumps, lambda each: each.nid_engine):
        found |= _agreed(list(own), read_checked(notes_file(folder, engine)))
    return found


def _agreed(dumps: Sequence[Coverage], notes: Mapping[str, Any]) -> Iterator[tuple[str, Repeat]]:
    """The repeats in periods that only dumps of one run hold.

    A run is a series of dumps that each agree with an earlier one. Any other dump begins a new run.
    """
    runs: list[list[Pair]] = [[]]
    firsts = [dumps[0]]
    for pair in _pairs(dumps):
        if notes.get(_pair_key(*pair)):
            runs[-1].append(pair)
        else:
            runs.append([])
            firsts.append(pair[1])
    ended = datetime.min  # of all earlier runs
    for first, run, following in zip_longest(firsts, runs, firsts[1:]):
        next_start = (following and following.usual_from) or datetime.max
        for earlier, later in run:
            start, end = later.usual_from or datetime.min, min(_end(earlier), _end(later))
            if start - ended > _SECOND and next_start - end > _SECOND:
                records, rest_from = notes[_pair_key(earlier, later)]
                yield later.sha256, Repeat(records, datetime.fromisoformat(rest_from))
        ended = max([ended, _end(first), *(_end(later) for _, later in run)])


def without_repeats(dumps: Sequence[Coverage], repeats: Repeats) -> list[Coverage]:
    """The dumps as far as they are read. They stay in order: none begins after a later one."""
    if not repeats:
        return list(dumps)
    shortened = []
    for _, group in groupby(dumps, lambda each: each.nid_engine):
        own = list(group)
        starts = [
            repeats[each.sha256].rest_from if each.sha256 in repeats else each.usual_from
            for each in own
        ]
        earliest = [*accumulate((start or datetime.max for start in reversed(starts)), min)][::-1]
        shortened += [
            _shortened(each, repeats[each.sha256].records, start)
            if each.sha256 in repeats
            else each
            for each, start in zip(own, earliest, strict=True)
        ]
    return shortened


def _shortened(dump: Coverage, left_out: int, start: datetime) -> Coverage:
    """`earliest` stays if it is from a clock that was reset: that record may still be read."""
    earliest = start if dump.earliest == dump.usual_from else dump.earliest
    return dump._replace(records=dump.records - left_out, usual_from=start, earliest=earliest)
