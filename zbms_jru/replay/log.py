"""The log as the replay reads it: one array for each header value, and the events beside them.

A "record" is a row of these arrays. The input tables name records by `record_seq`, and give
NaN, -1 or an empty text for what is unknown.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import starmap
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from zbms_jru.replay.packets import Fields

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Columns = Mapping[str, NDArray[Any]]
Row = TypeVar("Row", bound=tuple[Any, ...])

KMH = 3.6  # km/h in one m/s
# Stretches are put this far apart on `time_s`, so that no search in time runs into the next one.
_BETWEEN_STRETCHES_S = 1e5
# Times are whole multiples of this, which floats add exactly. So a difference of two times does not
# depend on how many stretches come before them.
_TICK_S = 2.0**-20
# A recorded position is good to one step of Q_SCALE, and so is the doubt that is added to it.
_ROUNDING_STEPS = 2
# SUBSET-041 5.3.1.1. It also bounds a distance that is worked out from the speeds.
ODOMETRY_FIXED_M, ODOMETRY_SHARE = 5.0, 0.05
_ACCELERATION_OVER_S = 3.0  # over less, the rounding of the speeds alone is above 0.1 m/s²
_TOP_ACCELERATION = 1.5  # m/s²; no main line train does more
_BUILD_UP_S = 15.0  # this long after a command, a braked train loses speed
_SHOWN_AFTER_S = 3.0  # within this long a command is recorded, or a brake takes 1 km/h off
_RECENT_COMMANDS = 20  # the service brake may come and go under one emergency brake command


class Passage(NamedTuple):
    """A balise group that was passed, or that the header names as the LRBG."""

    first: int
    last: int
    group: int
    place_m: float  # on `along_m`
    orientation: int
    antenna_m: float
    is_lrbg: bool
    passed: bool  # false if it was the LRBG already when the log began
    linked: bool
    consistent: bool
    telegrams: int


class Command(NamedTuple):
    """A brake command. `held` is its release, or else the last record at which it may be on."""

    record: int
    held: int
    released: bool
    brake: str


class Log:
    """Whole stretches of log, of one or more vehicles.

    Args:
        records: The headers, in order of `record_seq`.
        fields: The variables of the records that can change the track picture.
        names: The `name` of each `variable`, which is a number in `fields`.
        passages: The balise groups, in the order of `Passage`.
        commands: The brake commands, in the order of `Command`.
    """

    def __init__(
        self,
        records: Columns,
        fields: Columns,
        names: Columns,
        passages: Columns,
        commands: Columns,
    ) -> None:
        self.columns = records
        self.record_seq: NDArray[np.int64] = records["record_seq"]
        self.topic: NDArray[Any] = records["topic"]
        self.mode: NDArray[Any] = records["mode"]
        self.level: NDArray[Any] = records["level"]
        self.speed_kmh: Floats = records["speed_kmh"]
        self.begins: Mask = self.record_seq == records["stretch"]
        clock_s = np.round(records["clock_s"] / _TICK_S) * _TICK_S
        self.time_s: Floats = clock_s + self._stretch_starts_s()
        # Where the position jumps, `along_m` goes on by the speed. The on-board goes by the jump.
        self.correction_m = self._corrections_m()
        self.along_m: Floats = records["along_m"] + self.correction_m
        self.doubt_over_m = self._carried(records["doubt_over_m"])
        self.doubt_under_m = self._carried(records["doubt_under_m"])
        name_of = dict(zip(names["variable"].tolist(), names["name"].tolist(), strict=True))
        self.fields = Fields(self.rows(fields["record_seq"]), fields, name_of, len(self))
        self.passages = list(self.table(Passage, passages))
        self.has_radio_errors = bool((self.topic == "radio_error").any())
        self.commands = list(self.table(Command, commands))
        self.command_times_s = self.time_s[[command.record for command in self.commands]]

    def __len__(self) -> int:
        return len(self.record_seq)

    def rows(self, record_seq: NDArray[Any]) -> NDArray[np.intp]:
        if len(self) and self.record_seq[-1] - self.record_seq[0] == len(self) - 1:
            return np.asarray(record_seq - self.record_seq[0], dtype=np.intp)
        return np.asarray(np.searchsorted(self.record_seq, record_seq))

    def table(self, row: type[Row], columns: Columns) -> Iterator[Row]:
        """The rows of an input table. Each column `*_seq` becomes a record, or -1."""
        values = [
            np.where(column < 0, -1, self.rows(column)) if name.endswith("_seq") else column
            for name, column in columns.items()
        ]
        return starmap(row, zip(*(column.tolist() for column in values), strict=True))

    def first_at(self, time_s: float) -> int:
        """The first record at or after this time."""
        return int(self.time_s.searchsorted(time_s - 1e-4))

    def last_at(self, time_s: float) -> int:
        """The last record at or before this time."""
        return int(self.time_s.searchsorted(time_s + 1e-4)) - 1

    def between(self, start_s: float, end_s: float) -> slice:
        first = self.first_at(start_s)
        return slice(first, max(self.last_at(end_s) + 1, first))

    def stretch_end(self, record: int) -> int:
        """The first record after this one's stretch."""
        stretch = self.columns["stretch"]
        return int(stretch.searchsorted(stretch[record], side="right"))

    def cycle(self, record: int) -> slice:
        """The records from the last entry into Stand By, or the stretch's start, to the next."""
        cycles = self.columns["standby_cycle"]
        return slice(*cycles.searchsorted((cycles[record], cycles[record] + 1)).tolist())

    def commands_between(self, start_s: float, end_s: float) -> list[Command]:
        first, stop = self.command_times_s.searchsorted((start_s - 1e-4, end_s + 1e-4)).tolist()
        return self.commands[first:stop]

    def commands_up_to(self, time_s: float) -> list[Command]:
        """The last commands that began by this time, among which are any that are still on."""
        stop = int(self.command_times_s.searchsorted(time_s + 1e-4))
        return self.commands[max(stop - _RECENT_COMMANDS, 0) : stop]

    def shows_commands(self, record: int, due_s: float | None = None) -> bool:
        """Whether a brake command in force at this record, or just after, would be in the log.

        After a gap, a brake may be on whose command was not recorded. A train that holds its
        speed shows that none is.
        """
        columns, gaps = self.columns, self.columns["log_gap_count"]
        after = self.first_at((due_s or float(self.time_s[record])) + _SHOWN_AFTER_S)
        if after >= self.stretch_end(record) or gaps[after] != gaps[record]:
            return False
        if not columns["records_brakes"][record] or columns["undated"][record]:
            return False
        since = max(int(gaps.searchsorted(gaps[record])), self.cycle(record).start)
        if self.mode[since] == "SB":
            return True
        first = self.first_at(self.time_s[since] + _BUILD_UP_S)
        speeds, times = self.speed_kmh[first : after + 1], self.time_s[first : after + 1]
        later = np.minimum(times.searchsorted(times + _SHOWN_AFTER_S), len(times) - 1)
        held = (speeds[later] >= speeds) & (speeds[later] > 0)
        return bool((held & (times[later] >= times + _SHOWN_AFTER_S)).any())

    def along_at(self, time_s: float) -> float:
        """`along_m` between two records, with the acceleration taken as constant."""
        before = max(self.last_at(time_s), 0)
        after = min(before + 1, len(self) - 1)
        step_s = self.time_s[after] - self.time_s[before]
        if step_s <= 0 or self.begins[after]:
            return float(self.along_m[before])
        share = (time_s - self.time_s[before]) / step_s
        run = self.along_m[after] - self.along_m[before]
        first, last = self.speed_kmh[before], self.speed_kmh[after]
        if first + last > 0:
            share *= (2 * first + (last - first) * share) / (first + last)
        return float(self.along_m[before] + share * run)

    def time_at(self, along_m: float, record: int) -> float:
        """When the train was at this place, which lies in the step that ends at `record`."""
        early, late = float(self.time_s[max(record - 1, 0)]), float(self.time_s[record])
        for _ in range(10):  # halves a step of 5 s down to 5 ms
            middle = (early + late) / 2
            early, late = (middle, late) if self.along_at(middle) < along_m else (early, middle)
        return late

    @cached_property
    def tolerance_m(self) -> Floats:
        """How far each record's position may be from the on-board's own."""
        known = ~np.isnan(self.columns["ahead_m"])
        rounding: Floats = _ROUNDING_STEPS * self.columns["position_step_m"]
        since_m = np.abs(self.along_m - self.along_m[self._last(known)])
        return rounding + np.where(known, 0, ODOMETRY_FIXED_M + ODOMETRY_SHARE * since_m)

    @cached_property
    def highest_acceleration(self) -> Floats:
        """What the whole km/h of the records before and after each one allow, in m/s²."""
        time, speed = self.time_s, self.speed_kmh
        before = np.maximum(time.searchsorted(time - _ACCELERATION_OVER_S, side="right") - 1, 0)
        after = np.minimum(time.searchsorted(time + _ACCELERATION_OVER_S), len(self) - 1)
        with np.errstate(divide="ignore", invalid="ignore"):
            rear = (speed - speed[before] + 1) / KMH / (time - time[before])
            front = (speed[after] - speed + 1) / KMH / (time[after] - time)
        highest = np.nan_to_num(np.fmax(rear, front), nan=_TOP_ACCELERATION)
        return np.asarray(np.clip(highest, 0, _TOP_ACCELERATION))

    def _last(self, mask: Mask) -> NDArray[np.intp]:
        """For each record, the last one of the mask, or else the first of its stretch."""
        return np.maximum.accumulate(np.where(mask | self.begins, np.arange(len(self)), 0))

    def _carried(self, values: Floats) -> Floats:
        return np.nan_to_num(values[self._last(~np.isnan(values))])

    def _stretch_starts_s(self) -> Floats:
        ended = np.where(self.begins, np.roll(self.columns["clock_s"], 1) + _BETWEEN_STRETCHES_S, 0)
        ended[:1] = 0
        return np.cumsum(np.ceil(ended))

    def _corrections_m(self) -> Floats:
        columns = self.columns
        known = np.flatnonzero(~np.isnan(columns["ahead_m"]))
        same = np.ones(max(len(known) - 1, 0), dtype=bool)
        for name in ("stretch", "lrbg", "orientation"):
            same &= np.diff(columns[name][known]) == 0
        jumps = np.zeros(len(self))
        jumps[known[1:]] = np.diff(columns["ahead_m"][known] - columns["along_m"][known]) * same
        total = np.cumsum(jumps.round(2))
        return np.asarray(total - total[self._last(self.begins)])
