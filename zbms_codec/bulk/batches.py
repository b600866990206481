"""Readings in batches, each telegram either in the batch's columns or decoded by itself."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import compress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from zbms_codec.api import decode_reading
from zbms_codec.bulk.portions import Portion, portions
from zbms_codec.inputs import Reading
from zbms_codec.inputs.user_data_list import Origins, UserDataList
from zbms_codec.language import Layouts, Message
from zbms_codec.provenance import Origin, Problem

if TYPE_CHECKING:
    from zbms_codec.bulk.columns import Columns

# Each layout costs a fixed time in each batch, so batches are large: about 100 MB of memory.
BATCH_TELEGRAMS = 25_000
# Fewer are decoded sooner one by one than Arrow is imported and the layouts are prepared.
LEAST_TELEGRAMS = 600


class Telegram(NamedTuple):
    """A reading that has a `message` or problems. It may have a `row` in the batch's columns too.

    One in the columns has a `message` only if the decoder has something to say about it. Up to and
    including it, the input has `counted` telegrams, and the columns have `rows` rows.
    """

    reading: Reading
    row: int | None
    message: Message | None
    counted: int
    rows: int

    @property
    def number(self) -> int | None:
        """From 1. None for input that was only passed over, such as a footer row."""
        return None if self.message and _is_passed_over(self.message) else self.counted

    @property
    def origin(self) -> Origin:
        return (self.message or self.reading).origin

    @property
    def problems(self) -> tuple[Problem, ...]:
        return (self.message or self.reading).problems

    @property
    def ok(self) -> bool:
        return (self.message or self.reading).ok


@dataclass(frozen=True)
class Batch:
    """A portion of the input, decoded. `places` and `numbers` have an entry for each row.

    `singles` are the telegrams that need attention one by one, in the order of the input.
    """

    portion: Portion
    columns: Columns | None  # None if there is no row
    places: list[int]  # in the portion
    numbers: list[int]  # in the input, from 1
    singles: list[Telegram]

    def origins(self) -> Origins:
        """For each row."""
        return self.portion.origins(self.places)

    def problems(self) -> list[tuple[Problem, ...]]:
        """For each row. None of them is an error."""
        found: list[tuple[Problem, ...]] = [()] * len(self.places)
        for each in self.singles:
            if each.row is not None:
                found[each.row] = each.problems
        return found

    def in_order(self) -> Iterator[range | Telegram]:
        """Each of the `singles`, and the stretches of other rows between them."""
        done = 0
        for each in self.singles:
            if rows := range(done, each.rows if each.row is None else each.row):
                yield rows
            yield each
            done = each.rows
        if rows := range(done, len(self.places)):
            yield rows


def _is_passed_over(message: Message) -> bool:
    return message.kind is None and message.ok


def _decode_one(reading: Reading, *, version: str | None, layouts: Layouts | None) -> list[Message]:
    return [decode_reading(reading, version=version, layouts=layouts)]


def read_batches(
    readings: Iterable[Reading | UserDataList],
    *,
    version: str | None = None,
    layouts: Layouts | None = None,
    columnar: bool = True,
    decode_one: Callable[..., list[Message]] = _decode_one,
) -> Iterator[Batch]:
    """Decode as `decode_reading` does. Without `columnar`, every telegram has a message.

    `decode_one` takes the place of `decode_reading`, and may find several messages in a reading
    that is no whole telegram.
    """
    decode = partial(decode_one, version=version, layouts=layouts)
    counted = 0
    for portion in portions(readings, BATCH_TELEGRAMS if columnar else LEAST_TELEGRAMS):
        columns, places = _in_columns(portion, version, layouts) if columnar else (None, [])
        batch, counted = _batch(portion, columns, places, decode, counted)
        yield batch
        del portion, batch, columns  # before the next is read, so that memory holds only one


def _in_columns(
    portion: Portion, version: str | None, layouts: Layouts | None
) -> tuple[Columns | None, list[int]]:
    """The columns, and for each of their rows its place in the portion."""
    telegrams = portion.user_data()
    if len(telegrams.places) < LEAST_TELEGRAMS:
        return None, []
    from zbms_codec.bulk.columns import read_columns

    columns = read_columns(telegrams, version, layouts)
    return columns, [telegrams.places[at] for at in columns.chosen] if columns else []


def _batch(
    portion: Portion,
    columns: Columns | None,
    places: list[int],
    decode: Callable[[Reading], list[Message]],
    counted: int,
) -> tuple[Batch, int]:
    """`counted` telegrams came before. Gives the batch, and that count after it."""
    without_row = set(range(len(portion))).difference(places)
    to_decode = without_row.union(compress(places, columns.has_warning if columns else ()))
    single_places = sorted(to_decode.union(portion.with_problems()))
    singles = []
    rows_before = []  # for each telegram that has a number and no row
    for place, reading in zip(single_places, portion.readings(single_places), strict=True):
        rows = bisect_right(places, place)
        row = None if place in without_row else rows - 1
        for message in decode(reading) if place in to_decode else [None]:
            if row is None and message and not _is_passed_over(message):
                rows_before.append(rows)
            singles.append(Telegram(reading, row, message, counted + rows + len(rows_before), rows))
    own = np.arange(len(places))
    numbers = counted + 1 + own + np.searchsorted(rows_before, own, "right")
    batch = Batch(portion, columns, places, numbers.tolist(), singles)
    return batch, counted + len(places) + len(rows_before)
