"""The words and amounts of many codes, as `zbms_codec.layout.meaning` gives them for one.

A distance or an identity has thousands of codes, so plain numbers are written by Arrow. Every
other code is looked up once, however often it occurs.
"""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from zbms_codec.bulk.wire_order import CodeSet
from zbms_codec.layout import Field
from zbms_codec.layout.columnar.arrays import joined, numbers, strings
from zbms_codec.layout.columnar.bits import Codes, Ints, Mask
from zbms_codec.layout.meaning import step_of

# From Arrow arrays of names, codes and meanings to one of texts.
NumberText = Callable[[Any, Any, Any], Any]

# Amounts are worked out exactly, as whole thousandths. These bounds keep them within 63 bits.
_THOUSAND = 1000
_MOST_BITS = 32
_MOST_THOUSANDTHS = 1 << 20
_DECIMALS = strings([f".{each:03}".rstrip(".0") for each in range(_THOUSAND)])
_PLAIN_UNIT = re.compile("[A-Za-z/2]*")  # needs no quotes or escapes in any format
_FEW = 16  # codes; so few are looked up sooner than they are worked out


class Meanings:
    """Arrow arrays over the codes of all `code_sets`, end to end."""

    def __init__(self, code_sets: Sequence[CodeSet]) -> None:
        plain, amounts = map(np.concatenate, zip(*map(_thousandths, code_sets), strict=True))
        sizes = [len(each.codes) for each in code_sets]
        self._plain, self._amounts, self._sets = plain, amounts, code_sets
        self._owner = np.arange(len(sizes)).repeat(sizes)
        self._others = [
            Field(each.variable, code, 0, (), each.scale)
            for each, own in zip(code_sets, np.split(plain, np.cumsum(sizes)), strict=False)
            for code in each.codes[~own].tolist()
        ]

    def texts(
        self,
        text: Callable[[Field], str] = lambda each: each.meaning,
        number_text: NumberText = lambda name, raw, meaning: meaning,
    ) -> Any:
        """A text for each code, by default its `Field.meaning`."""
        amounts, owner = self._amounts[self._plain], numbers(self._owner[self._plain], pa.int32())
        whole, decimals = np.divmod(np.abs(amounts), _THOUSAND)
        variables = [each.variable for each in self._sets]
        units = [f" {v.unit}".rstrip() if v.kind == "number" else "" for v in variables]
        meanings = joined(
            strings(["", "-"]).take(numbers(amounts < 0, pa.int8())),
            numbers(whole, pa.int64()).cast(pa.string()),
            _DECIMALS.take(numbers(decimals, pa.int32())),
            strings(units).take(owner),
        )
        names = strings([each.shown for each in variables]).take(owner)
        raws = numbers(self._codes()[self._plain], pa.uint64()).cast(pa.string())
        plain, others = number_text(names, raws, meanings), strings(list(map(text, self._others)))
        place = np.where(self._plain, self._plain.cumsum(), len(plain) + (~self._plain).cumsum())
        return pa.concat_arrays([plain, others]).take(numbers(place - 1, pa.int32()))

    def values(self) -> Any:
        """As `Field.value`, in floating point."""
        is_number = np.array([each.variable.kind == "number" for each in self._sets])[self._owner]
        values = np.where(is_number, self._amounts / _THOUSAND, np.nan)
        values[~self._plain] = np.array([each.value for each in self._others], np.float64)
        return numbers(values, pa.float64(), ~np.isnan(values))

    def raws(self) -> Any:
        """The codes; NULL for opaque data and for variables of more than 64 bits."""
        narrow = np.array([each.is_narrow for each in self._sets])
        return numbers(self._codes(), pa.uint64(), narrow[self._owner])

    def _codes(self) -> Codes:
        return np.concatenate([each.narrow_codes for each in self._sets])


def _thousandths(found: CodeSet) -> tuple[Mask, Ints]:
    """Which codes are written as a plain number, and 1000 times that number."""
    variable, count = found.variable, len(found.codes)
    none = np.zeros(count, np.bool_), np.zeros(count, np.int64)
    if variable.kind not in ("number", "id") or variable.parts or variable.ranges:
        return none
    if not _PLAIN_UNIT.fullmatch(variable.unit):
        return none
    is_number = variable.kind == "number"
    step = step_of(variable, found.scale) if is_number else 1
    if step is None or variable.bits > _MOST_BITS or count < _FEW:
        return none
    factor, offset = step * _THOUSAND, variable.offset * _THOUSAND
    if factor.denominator != 1 or offset.denominator != 1 or factor > _MOST_THOUSANDTHS:
        return none
    codes = found.codes.view(np.int64)
    named = np.isin(codes, [*variable.values, *variable.later_values], kind="sort")
    if variable.signed and is_number:
        codes = codes - (codes >> variable.bits - 1 << variable.bits)
    return ~named & ~found.spare, codes * int(factor) + int(offset)
