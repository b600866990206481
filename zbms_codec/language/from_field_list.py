"""Builds from a list of fields in wire order, as `to_record` writes them."""

from collections import deque
from collections.abc import Mapping
from typing import Any

from bitarray import bitarray

from zbms_codec.errors import EncodeError
from zbms_codec.layout import Layout, Repeat, Variable, build_fields
from zbms_codec.layout.from_mapping import opaque_bits
from zbms_codec.layout.meaning import describe
from zbms_codec.layout.values import to_raw, written_raw


def build_from_field_list(layout: Layout, entries: list[Any], place: str) -> bitarray:
    """The bits of a layout. Raises EncodeError, whose place is `place` and the field's number."""
    source = _FieldListSource(entries, place)
    bits = build_fields(layout, source)
    source.finish()
    return bits


class _FieldListSource:
    """A field gives `raw`, `meaning`, or both. If both, they must agree: an edit may miss one."""

    def __init__(self, entries: list[Any], place: str) -> None:
        if not all(isinstance(e, Mapping) for e in entries):
            raise EncodeError("a list of fields is expected", place)
        self._entries, self._total, self._place = deque(entries), len(entries), place

    def value(self, variable: Variable, last: Mapping[str, int]) -> int:
        place, entry = self._next(variable.names)
        scale = last.get(variable.scaled_by or "")
        raw, meaning = entry.get("raw"), entry.get("meaning")
        try:
            code = to_raw(variable, meaning if raw is None else written_raw(raw), scale)
        except EncodeError as error:
            raise EncodeError(error.cause, place) from None
        means = describe(variable, code, scale)
        readings = (means, means.partition(" (")[0]) if code in variable.later_values else (means,)
        if raw is not None and meaning is not None and str(meaning) not in readings:
            cause = f"raw {code} means {means!r}, not {meaning!r}; correct or remove one of the two"
            raise EncodeError(cause, place)
        return code

    def count(self, variable: Variable, repeat: Repeat, last: Mapping[str, int]) -> int:
        return self.value(variable, last)

    def enter(self, repeat: Repeat) -> None:
        """The list is flat."""

    def leave(self) -> None:
        """The list is flat."""

    def rest(self, name: str) -> bitarray:
        if not self._entries:
            return bitarray(endian="big")
        place, entry = self._next((name,))
        return opaque_bits({"bits": entry.get("bits"), "hex": entry.get("meaning")}, place)

    def finish(self) -> None:
        if self._entries:
            raise EncodeError("the layout ends before this field", self._here())

    def _here(self) -> str:
        return f"{self._place}[{self._total - len(self._entries) + 1}]"

    def _next(self, names: tuple[str, ...]) -> tuple[str, Mapping[str, Any]]:
        place = self._here()
        if not self._entries or self._entries[0].get("variable") not in names:
            raise EncodeError(f"{names[0]} is missing here", place)
        return f"{place}.{names[0]}", self._entries.popleft()
