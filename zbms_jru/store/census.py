"""Which vehicles and times a dump holds, gathered batch by batch for its manifest."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from zbms_codec.layout.columnar.bits import Ints
from zbms_codec.wording import counted
from zbms_jru.editions.model import DAY_MS
from zbms_jru.store.coverage import UNKNOWN, Coverage, from_milliseconds, is_changed_bit, is_stray

_USUAL_DAYS = 366  # no download spans more; a clock that was reset is wrong by years
_STRAYS_NAMED = 5


@dataclass
class _Day:
    """`first` and `last` are a record's ordinal and its time."""

    records: int
    earliest: int
    latest: int
    first: tuple[int, int]
    last: tuple[int, int]


class Census:
    def __init__(self) -> None:
        self._vehicles: dict[int, dict[int, _Day]] = {}
        self._count = 0

    def add(self, engines: Ints, times: Ints) -> None:
        """The next records in order. Times are in ms since 1970; either may be UNKNOWN."""
        days = times // DAY_MS
        changes = (engines[1:] != engines[:-1]) | (days[1:] != days[:-1])
        starts = np.append(0, np.flatnonzero(changes) + 1)
        lasts = np.append(starts[1:], len(times)) - 1
        bounds = np.minimum.reduceat(times, starts), np.maximum.reduceat(times, starts)
        runs = np.column_stack([engines[starts], days[starts], starts, lasts, *bounds])
        for engine, day, start, end, earliest, latest in runs.tolist():
            first = self._count + start, int(times[start])
            last = self._count + end, int(times[end])
            known = self._vehicles.setdefault(engine, {})
            seen = known.setdefault(day, _Day(0, earliest, latest, first, last))
            seen.records, seen.last = seen.records + end - start + 1, last
            seen.earliest, seen.latest = min(seen.earliest, earliest), max(seen.latest, latest)
        self._count += len(times)

    def coverage(self, sha256: str) -> tuple[Coverage, ...]:
        return tuple(_coverage(sha256, *vehicle) for vehicle in sorted(self._vehicles.items()))


def stray_vehicles(vehicles: Sequence[Coverage]) -> list[str]:
    """Warnings of records whose NID_ENGINE may be damaged."""
    named = [each for each in vehicles if each.nid_engine is not None]
    if not named:
        return []
    main = max(named, key=lambda each: each.records)
    changed = [each for each in named if is_changed_bit(each, main)]
    others = [each for each in named if is_stray(each, main) and each not in changed]
    outcomes = (
        (changed, f"one bit differs; stored as written, and kept in the log of {main.nid_engine}"),
        (others, f"stored as written, and so not in the log of {main.nid_engine}"),
    )
    return [
        f"{_records_of(strays)} among those of {main.nid_engine}: perhaps damaged; {outcome}"
        for strays, outcome in outcomes
        if strays
    ]


def _records_of(strays: Sequence[Coverage]) -> str:
    names = ", ".join(str(each.nid_engine) for each in strays[:_STRAYS_NAMED])
    names += ", ..." if len(strays) > _STRAYS_NAMED else ""
    return f"{counted(sum(each.records for each in strays), 'record')} with NID_ENGINE {names}"


def _coverage(sha256: str, engine: int, days: dict[int, _Day]) -> Coverage:
    records = sum(day.records for day in days.values())
    nid_engine = None if engine == UNKNOWN else engine
    numbers = sorted(number for number in days if number != UNKNOWN)
    if not numbers:
        return Coverage(sha256, nid_engine, records, None, None, None, None, None, None, True, True)
    counts = np.cumsum([days[number].records for number in numbers])
    median = numbers[int(np.searchsorted(counts, counts[-1] / 2, "right"))]
    usual = [days[number] for number in numbers if abs(number - median) <= _USUAL_DAYS]
    first, last = min(day.first for day in usual), max(day.last for day in usual)
    return Coverage(
        sha256,
        nid_engine,
        records,
        earliest=from_milliseconds(days[numbers[0]].earliest),
        latest=from_milliseconds(days[numbers[-1]].latest),
        usual_from=from_milliseconds(usual[0].earliest),
        usual_to=from_milliseconds(usual[-1].latest),
        first=from_milliseconds(first[1]),
        last=from_milliseconds(last[1]),
        undated_start=first != min(day.first for day in days.values()),
        undated_end=last != max(day.last for day in days.values()),
    )
