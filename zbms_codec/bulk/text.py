"""Text for the fields of many telegrams, put together by Arrow.

Each field is written as the same sequence of pieces. A piece has few different texts, such as the
names of the variables, and an index that chooses one of them for each field.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from zbms_codec.bulk.columns import Columns
from zbms_codec.bulk.meanings import Meanings, NumberText
from zbms_codec.bulk.wire_order import Part
from zbms_codec.layout import Field, Variable
from zbms_codec.layout.columnar.arrays import numbers, strings
from zbms_codec.layout.columnar.bits import Mask

_FIELDS_AT_ONCE = 1 << 14  # about 2 MB of text, which stays in the processor's cache


class Piece(NamedTuple):
    texts: Any
    choice: NDArray[Any]

    def where(self, wanted: Mask) -> "Piece":
        """Empty for the other fields."""
        texts = pa.concat_arrays([self.texts, strings([""])])
        return Piece(texts, np.where(wanted, self.choice, len(self.texts)))


class FieldText:
    """Makes pieces from functions that give the text for one value, and joins them."""

    def __init__(self, columns: Columns) -> None:
        self.columns = columns
        self._sizes = np.diff(columns.field_edges)
        self._edges = columns.field_edges[columns.part_edges]
        self._set = columns.of_each_code()[columns.code]

    def constant(self, text: str) -> Piece:
        return Piece(strings([text]), np.zeros(len(self._set), np.int32))

    def by_telegram(self, values: Sequence[str]) -> Piece:
        return Piece(
            strings(values), np.arange(len(values), dtype=np.int32).repeat(np.diff(self._edges))
        )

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

    def joined(self, *pieces: Piece) -> Iterator[memoryview]:
        """For each telegram, the pieces of all its fields, in UTF-8."""
        pool = pa.concat_arrays([each.texts for each in pieces])
        bases = np.cumsum([0, *(len(each.texts) for each in pieces[:-1])], dtype=np.int32)
        steps = np.searchsorted(self._edges, np.arange(0, self._edges[-1], _FIELDS_AT_ONCE))
        for first, end in pairwise(dict.fromkeys([*steps.tolist(), len(self._edges) - 1])):
            edges = self._edges[first : end + 1]
            index = np.empty((edges[-1] - edges[0], len(pieces)), np.int32)
            for at, (each, base) in enumerate(zip(pieces, bases, strict=True)):
                np.add(each.choice[edges[0] : edges[-1]], base, out=index[:, at])
            _, offsets, data = pool.take(numbers(index.ravel(), pa.int32())).buffers()
            places = np.frombuffer(offsets, np.int32)[(edges - edges[0]) * len(pieces)].tolist()
            view = memoryview(data).cast("B")
            yield from (view[start:stop] for start, stop in pairwise(places))
