"""Fields as a nested mapping, the form people read and write, and back.

    {"D_GRADIENT": "0 m", "G_A": "5 permille", "N_ITER": [{"D_GRADIENT": "300 m", ...}]}

A repeat stands under the name of its count, as a list, or as text if it repeats one character.
The second use of a name within one mapping is `NAME#2`. Opaque data is `{bits, hex}`.
"""

from collections import Counter, deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from bitarray import bitarray

from zbms_codec.bits import from_hex
from zbms_codec.errors import EncodeError, ZbmsError
from zbms_codec.layout.fields import Field
from zbms_codec.layout.model import Branch, Layout, Read, Repeat, Variable, walk
from zbms_codec.layout.scalar import build_fields
from zbms_codec.layout.values import allowed, to_raw, to_written
from zbms_codec.wording import spelling_hint


def _key(name: str, use: int) -> str:
    return name if use == 1 else f"{name}#{use}"


def _only_variable(repeat: Repeat) -> Variable | None:
    first = repeat.items[0]
    return first.variable if len(repeat.items) == 1 and isinstance(first, Read) else None


def _repeats_text(repeat: Repeat) -> bool:
    only = _only_variable(repeat)
    return only is not None and only.kind == "latin1" and only.bits == 8


def opaque_bits(value: Any, place: str) -> bitarray:
    """The bits of `{bits, hex}`."""
    if (
        not isinstance(value, Mapping)
        or set(value) != {"bits", "hex"}
        or type(value["bits"]) is not int
        or not isinstance(value["hex"], str)
    ):
        raise EncodeError('write opaque data as {bits: 12, hex: "ABC0"}, in quotes', place)
    try:
        bits = from_hex("".join(value["hex"].split()))
    except ZbmsError as error:
        raise EncodeError(error.cause, place) from None
    size = value["bits"]
    if size < 0 or not 0 <= len(bits) - size < 8 or bits[size:].any():
        raise EncodeError(f"the hex is not {size} bits, padded on the right with zeros", place)
    return bits[:size]


@dataclass
class _Scope:
    values: Mapping[Any, Any]
    place: str
    uses: Counter[str] = field(default_factory=Counter)
    taken: set[str] = field(default_factory=set)
    rounds: dict[Repeat, deque["_Scope"]] = field(default_factory=dict)


class _MappingSource:
    """A `Source` over a mapping. Call `finish` afterwards, to refuse keys that were not used.

    `defaults` are raw codes for the first use of a name at the top level, if the mapping has none.
    A key whose value is None counts as absent, like an empty cell of a table.
    """

    def __init__(
        self, layout: Layout, values: Any, place: str, *, defaults: Mapping[str, int] | None = None
    ) -> None:
        self._scopes = [self._scope(values, place)]
        self._layout, self._defaults = layout, defaults or {}

    def value(self, variable: Variable, last: Mapping[str, int]) -> int:
        scale = last.get(variable.scaled_by or "")
        key, value = self._take(variable)
        if value is None:
            first = len(self._scopes) == 1 and key == variable.shown
            if first and variable.name in self._defaults:
                return self._defaults[variable.name]
            if variable.kind == "pad":
                return 0
            raise self._error(
                key, f"missing{self._misspelt(key)}; allowed: {allowed(variable, scale)}"
            )
        try:
            return to_raw(variable, value, scale)
        except EncodeError as error:
            raise self._error(key, error.cause) from None

    def count(self, variable: Variable, repeat: Repeat, last: Mapping[str, int]) -> int:
        key, rounds = self._take(variable)
        if _repeats_text(repeat) and isinstance(rounds, str):
            rounds = list(rounds)
        if rounds is None or rounds == 0:
            rounds = []
        if not isinstance(rounds, list):
            form = "the text, in quotes" if _repeats_text(repeat) else "the list of its entries"
            raise self._error(key, f"the count is worked out: write {form}")
        most = (1 << variable.bits) - 1 + repeat.plus
        if not repeat.plus <= len(rounds) <= most:
            raise self._error(key, f"{len(rounds)} entries; allowed: {repeat.plus} to {most}")
        scope, only = self._scopes[-1], _only_variable(repeat)
        queue = scope.rounds[repeat] = deque()
        for number, entry in enumerate(rounds, 1):
            values = {only.shown: entry} if only and not isinstance(entry, Mapping) else entry
            queue.append(self._scope(values, f"{scope.place}.{key}[{number}]"))
        return len(rounds) - repeat.plus

    def enter(self, repeat: Repeat) -> None:
        self._scopes.append(self._scopes[-1].rounds[repeat].popleft())

    def leave(self) -> None:
        self.finish()
        self._scopes.pop()

    def rest(self, name: str) -> bitarray:
        scope = self._scopes[-1]
        scope.taken.add(name)
        if scope.values.get(name) is None:
            return bitarray(endian="big")
        return opaque_bits(scope.values[name], f"{scope.place}.{name}")

    def finish(self) -> None:
        scope = self._scopes[-1]
        for key, value in scope.values.items():
            if key not in scope.taken and value is not None:
                cause = "not part of this layout, or of the branch that its qualifiers select"
                raise self._error(str(key), cause + spelling_hint(key, scope.taken))

    def _misspelt(self, key: str) -> str:
        """A hint, if a key that is written almost like this one names no variable that is read."""
        scope = self._scopes[-1]
        read = (item.variable for item in walk(self._layout) if isinstance(item, Read))
        known = {name for variable in read for name in variable.names}
        unused = {str(each).partition("#")[0] for each in scope.values} - known
        close = next((each for each in sorted(unused) if spelling_hint(each, [key])), None)
        return f" (is {close} meant to be {key}?)" if close else ""

    def _take(self, variable: Variable) -> tuple[str, Any]:
        scope = self._scopes[-1]
        scope.uses[variable.name] += 1
        keys = [_key(name, scope.uses[variable.name]) for name in variable.names]
        key = next((key for key in keys if key in scope.values), keys[0])
        scope.taken.add(key)
        return key, scope.values.get(key)

    def _error(self, key: str, cause: str) -> EncodeError:
        return EncodeError(cause, f"{self._scopes[-1].place}.{key}")

    @staticmethod
    def _scope(values: Any, place: str) -> _Scope:
        if not isinstance(values, Mapping):
            raise EncodeError("a mapping of variable names to values is expected", place)
        return _Scope(values, place)


def build_from_mapping(
    layout: Layout, values: Any, place: str, defaults: Mapping[str, int] | None = None
) -> bitarray:
    """The bits of a layout. Raises EncodeError, whose place is `place` and the path to the key."""
    source = _MappingSource(layout, values, place, defaults=defaults)
    bits = build_fields(layout, source)
    source.finish()
    return bits


def to_mapping(layout: Layout, fields: Iterable[Field]) -> dict[str, Any]:
    """The mapping that builds these fields, which must be all those of the layout."""
    queue = deque(fields)
    last: dict[str, int] = {}

    def fill(items: Layout, out: dict[str, Any], uses: Counter[str]) -> dict[str, Any]:
        keys: dict[str, str] = {}
        for item in items:
            if isinstance(item, Read):
                each = queue.popleft()
                uses[each.name] += 1
                key = keys[each.variable.name] = _key(each.name, uses[each.name])
                # The scale as the builder will know it: read before the distance, or not at all.
                scale = last.get(each.variable.scaled_by or "")
                if each.raw or each.variable.kind != "pad":
                    out[key] = to_written(each.variable, each.raw, scale)
                last[each.variable.name] = each.raw
            elif isinstance(item, Branch):
                if item.taken(last[item.on]):
                    fill(item.items, out, uses)
            elif isinstance(item, Repeat):
                out[keys[item.count]] = rounds(item, last[item.count] + item.plus)
            elif queue:
                each = queue.popleft()
                out[each.name] = {"bits": each.bits, "hex": each.meaning}
        return out

    def rounds(repeat: Repeat, count: int) -> str | list[dict[str, Any]]:
        if _repeats_text(repeat):
            return "".join(chr(queue.popleft().raw) for _ in range(count))
        return [fill(repeat.items, {}, Counter()) for _ in range(count)]

    return fill(layout, {}, Counter())
