"""Text for the fields of many telegrams, put together by Arrow.

Each field is written as the same sequence of pieces. A piece has few different texts, such as the
names of the variables, and an index that chooses one of them for each field. What stands
before and after the fields of a telegram is made of pieces too, with a choice for each telegram.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from zbms_codec.bulk.columns import Columns
from zbms_codec.bulk.meanings import Meanings, NumberText
from zbms_codec.bulk.wire_order import Indices, Part
from zbms_codec.layout import Field, Variable
from zbms_codec.layout.columnar.arrays import binaries, numbers, strings
from zbms_codec.layout.columnar.bits import Ints, Mask
from zbms_codec.layout.columnar.cursor import ABSENT

_ROWS_AT_ONCE = 128  # up to about 500 kB of text, which stays in the processor's cache
_DEL = 0x7F

_Value = TypeVar("_Value", bound=Hashable)


class Piece(NamedTuple):
    texts: Any
    choice: NDArray[Any]

    def where(self, wanted: Mask) -> "Piece":
        """Empty for the other fields."""
        texts = pa.concat_arrays([self.texts, strings([""])])
        return Piece(texts, np.where(wanted, self.choice, len(self.texts)))

    def unprintable(self) -> Ints:
        """The places in `choice` of texts with an unprintable character from DEL on."""
        data, edges = _contents(self.texts), np.frombuffer(self.texts.buffers()[1], np.int32)
        beyond_ascii = (np.frombuffer(data, np.uint8) >= _DEL).nonzero()[0]
        refused = np.zeros(len(self.texts), np.bool_)
        for at in set((edges[: len(refused)].searchsorted(beyond_ascii, "right") - 1).tolist()):
            text = str(data[edges[at] : edges[at + 1]], "utf-8", "surrogatepass")
            refused[at] = not text.isprintable()
        return refused[self.choice].nonzero()[0] if refused.any() else np.zeros(0, np.int64)


def piece_of(values: Iterable[_Value], text: Callable[[_Value], str]) -> Piece:
    """A piece with a choice for each value. `text` is called once for equal values."""
    known: defaultdict[_Value, int] = defaultdict(count().__next__)
    choice = np.fromiter(map(known.__getitem__, values), np.int32)
    return Piece(strings(list(map(text, known))), choice)


def piece_of_each(texts: Sequence[str]) -> Piece:
    """A piece that gives these texts, one after the other."""
    return Piece(strings(texts), np.arange(len(texts), dtype=np.int32))


def piece_of_ending(columns: Columns, text: Callable[[int], str], apart: Iterable[int]) -> Piece:
    """A piece with a choice for each row.

    `text` is given one of the rows that have the same size, end and fill, and each that is `apart`.
    """
    keys = (columns.size * (columns.end.max() + 1) + columns.end) * 2 + columns.fill
    unlike = np.array([*(columns.fill == ABSENT).nonzero()[0], *apart], np.int64)
    keys[unlike] = -1 - unlike
    _, firsts, choice = np.unique(keys, return_index=True, return_inverse=True)
    return Piece(strings(list(map(text, firsts.tolist()))), choice)


class FieldText:
    """Makes pieces from functions that give the text for one value, and joins them."""

    def __init__(self, columns: Columns) -> None:
        self.columns = columns
        self._sizes = np.diff(columns.field_edges)
        self._edges = columns.field_edges[columns.part_edges]
        self._set = columns.of_each_code()[columns.code]

    def constant(self, text: str) -> Piece:
        return Piece(strings([text]), np.zeros(len(self._set), np.int32))

    def by_telegram(self, piece: Piece) -> Piece:
        """From a piece with a choice for each telegram."""
        return Piece(piece.texts, piece.choice.repeat(np.diff(self._edges)))

    def by_part(self, text: Callable[[Part], str]) -> Piece:
        texts = strings(list(map(text, self.columns.parts)))
        return Piece(texts, self.columns.part.repeat(self._sizes))

    def openings(self, text: Callable[[Part, bool], str], otherwise: Piece) -> Piece:
        """`text` is for the first field of a part, and is told whether that is the first packet."""
        columns = self.columns
        texts = [text(part, first) for part in columns.parts for first in (False, True)]
        own = columns.part * 2
        own[columns.part_edges[:-1] + 1] += 1
        choice = otherwise.choice + np.int32(len(texts))
        choice[columns.field_edges[:-1]] = own
        return Piece(pa.concat_arrays([strings(texts), otherwise.texts]), choice)

    def by_offset(self, text: Callable[[int], str]) -> Piece:
        offsets = self.columns.bit_offset
        return Piece(strings(list(map(text, range(offsets.max() + 1)))), offsets)

    def by_variable(self, text: Callable[[Variable], str]) -> Piece:
        return Piece(strings([text(each.variable) for each in self.columns.code_sets]), self._set)

    def by_round(self, text: Callable[[Variable, tuple[int, ...]], str]) -> Piece:
        """By the variable and the field's `iteration`."""
        sets, iterations = self.columns.code_sets, self.columns.iterations
        repeated = self.columns.iteration.nonzero()[0]
        keys = self._set[repeated] * np.int64(len(iterations)) + self.columns.iteration[repeated]
        distinct, own = np.unique(keys, return_inverse=True)
        pairs = (divmod(key, len(iterations)) for key in distinct.tolist())
        texts = [text(each.variable, ()) for each in sets]
        texts += [text(sets[at].variable, iterations[rounds]) for at, rounds in pairs]
        choice = self._set.copy()
        choice[repeated] = own + len(sets)
        return Piece(strings(texts), choice)

    def by_code(self, text: Callable[[Field], str], number_text: NumberText) -> Piece:
        """`number_text` must give the same as `text`, for many plain numbers at once."""
        return Piece(Meanings(self.columns.code_sets).texts(text, number_text), self.columns.code)

    def characters(self) -> tuple[Mask, Mask]:
        """Which fields are no later character of a text, and which are the last of one."""
        is_text = np.array([v.variable.kind == "latin1" for v in self.columns.code_sets])[self._set]
        # A part begins with a field that is no text, so no text runs over from one to the next.
        return ~(is_text & np.roll(is_text, 1)), is_text & ~np.roll(is_text, -1)

    def hex(self) -> Piece:
        """For each telegram, its bits as `to_hex` writes them."""
        starts, digits = self.columns.start // 4, self.columns.data.tobytes().hex().upper().encode()
        stops = starts + (self.columns.size + 7) // 8 * 2
        # Every second text is what lies between two telegrams.
        texts = binaries(digits, np.stack([starts, stops], axis=1).ravel(), kind=pa.string())
        return Piece(texts, np.arange(0, len(texts), 2))

    def unprintable_rows(self, pieces: Iterable[Piece], around: Iterable[Piece]) -> list[int]:
        """The rows with an `unprintable` text. `around` have a choice for each telegram."""
        rows = [self._edges.searchsorted(each.unprintable(), "right") - 1 for each in pieces]
        rows += [each.unprintable() for each in around]
        return sorted(set(np.concatenate(rows).tolist()))

    def joined(
        self, *pieces: Piece, before: Sequence[Piece] = (), after: Sequence[Piece] = ()
    ) -> "TelegramTexts":
        """The pieces `before` and `after` the fields have a choice for each telegram."""
        around, edges = [*before, *after], self._edges * len(pieces)
        index = _index(pieces, 0)
        if around:
            places = np.stack([edges[:-1]] * len(before) + [edges[1:]] * len(after), axis=1)
            own = _index(around, sum(len(each.texts) for each in pieces))
            index = np.insert(index, places.ravel(), own)
        pool = pa.concat_arrays([each.texts for each in (*pieces, *around)])
        return TelegramTexts(pool, index, edges + np.arange(len(edges)) * len(around))


def _index(pieces: Sequence[Piece], first: int) -> Indices:
    """The choices of the pieces in turn, in a pool that has their texts from `first` on."""
    index = np.empty((len(pieces[0].choice), len(pieces)), np.int32)
    for at, each in enumerate(pieces):
        np.add(each.choice, first, out=index[:, at])
        first += len(each.texts)
    return index.ravel()


class TelegramTexts:
    """The text of each row: the entries of `pool` that `index` names between two `edges`."""

    def __init__(self, pool: Any, index: Indices, edges: Ints) -> None:
        self._pool, self._index, self._edges = pool, index, edges

    def of(self, rows: range) -> Iterator[memoryview]:
        """The text of these rows in UTF-8, some rows at a time."""
        for first in rows[::_ROWS_AT_ONCE]:
            start, stop = self._edges[first], self._edges[min(first + _ROWS_AT_ONCE, rows.stop)]
            yield _contents(self._pool.take(numbers(self._index[start:stop], pa.int32())))


def _contents(texts: Any) -> memoryview:
    """The bytes of a new Arrow array of texts, end to end."""
    _, edges, data = texts.buffers()
    return memoryview(data).cast("B")[: np.frombuffer(edges, np.int32)[len(texts)]]
