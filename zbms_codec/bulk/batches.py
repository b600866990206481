"""Readings in batches, each telegram either in the batch's columns or decoded by itself."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from zbms_codec.api import decode_reading
from zbms_codec.inputs import Reading
from zbms_codec.language import Layouts, Message
from zbms_codec.language.message import TELEGRAM_KINDS
from zbms_codec.provenance import Origin, Problem

if TYPE_CHECKING:
    from zbms_codec.bulk.columns import Columns

# Each layout costs a fixed time in each batch, so batches are large: about 100 MB of memory.
BATCH_TELEGRAMS = 25_000
# Fewer are decoded sooner one by one than Arrow is imported and the layouts are prepared.
LEAST_TELEGRAMS = 600


class Telegram(NamedTuple):
    """One reading, decoded. It has a `row` in the batch's columns, a `message`, or both.

    `number` counts from 1. It is None for input that was only passed over, such as a footer row.
    One in the columns has a `message` too only if the decoder has something to say about it.
    """

    number: int | None
    reading: Reading
    row: int | None
    message: Message | None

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
    """Telegrams in the order of the input. `columns` is None if none has a row."""

    telegrams: list[Telegram]
    columns: Columns | None


def _decode_one(reading: Reading, *, version: str | None, layouts: Layouts | None) -> list[Message]:
    return [decode_reading(reading, version=version, layouts=layouts)]


def read_batches(
    readings: Iterable[Reading],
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
    readings, count = iter(readings), 0
    while batch := list(islice(readings, BATCH_TELEGRAMS if columnar else LEAST_TELEGRAMS)):
        columns, rows = _in_columns(batch, version, layouts) if columnar else (None, {})
        telegrams = []
        for place, reading in enumerate(batch):
            row = rows.get(place)
            if columns and row is not None and not columns.has_warning[row]:
                telegrams.append(Telegram(count := count + 1, reading, row, None))
                continue
            for message in decode_one(reading, version=version, layouts=layouts):
                passed_over = message.kind is None and message.ok
                count += not passed_over
                telegrams.append(Telegram(None if passed_over else count, reading, row, message))
        yield Batch(telegrams, columns)
        del batch, telegrams, columns  # before the next is read, so that memory holds only one


def _in_columns(
    batch: list[Reading], version: str | None, layouts: Layouts | None
) -> tuple[Columns | None, dict[int, int]]:
    """The columns, and for each place in the batch that has a row in them, that row."""
    wanted = [
        (place, each.user_bits, each.kind)
        for place, each in enumerate(batch)
        if each.user_bits and (each.kind is None or each.kind in TELEGRAM_KINDS) and each.ok
    ]
    if len(wanted) < LEAST_TELEGRAMS:
        return None, {}
    from zbms_codec.bulk.columns import read_columns

    places, bits, kinds = zip(*wanted, strict=True)
    columns = read_columns(bits, kinds, version, layouts)
    return columns, {places[at]: row for row, at in enumerate(columns.chosen if columns else ())}
