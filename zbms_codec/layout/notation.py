"""From the YAML notation (docs/layouts.md) to the model, refusing what breaks its rules."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, get_args

from zbms_codec.errors import LayoutError
from zbms_codec.layout.model import Branch, Embed, Item, Kind, Layout, Read, Repeat, Rest, Variable

MAX_BITS = 512
MAX_COUNT_BITS = 13
MAX_DEPTH = 12
MAX_ITEMS = 2000

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,63}\Z")
_PLAIN_KEYS: dict[str, type] = {
    "title": str,
    "signed": bool,
    "unit": str,
    "scaled_by": str,
    "verified": bool,
    "note": str,
}
_OTHER_KEYS = ("bits", "shown", "aliases", "kind", "step", "values", "ranges", "spare", "flags")
_VARIABLE_KEYS = {*_PLAIN_KEYS, *_OTHER_KEYS, "spare_bits", "parts", "table"}
_ITEM_KEYS = {
    "if": {"fields"},
    "unless": {"fields"},
    "repeat": {"fields", "plus"},
    "for": {"fields"},
    "use": set(),
    "rest": set(),
    "embed": set(),
}


def expect(value: Any, kind: type, what: str, place: str) -> Any:
    """`value`, if it is of that type."""
    if type(value) is not kind:
        words = {dict: "a mapping", list: "a list", str: "text", int: "a whole number"}
        raise LayoutError(f"{what} must be {words.get(kind, 'true or false')}", place)
    return value


def expect_keys(entry: Any, allowed: Collection[str], place: str) -> None:
    for key in expect(entry, dict, "this", place):
        if key not in allowed:
            raise LayoutError(f"unknown key {key!r}; known: {', '.join(sorted(allowed))}", place)


def parse_variable(name: str, entry: Mapping[str, Any], place: str) -> Variable:
    place = f"{place}: {name}"
    expect_keys(entry, _VARIABLE_KEYS, place)
    bits = expect(entry.get("bits"), int, "bits", place)
    if not 1 <= bits <= MAX_BITS:
        raise LayoutError(f"bits must be 1 to {MAX_BITS}", place)
    kind = entry.get("kind", "number")
    if kind not in get_args(Kind) or kind == "opaque":
        raise LayoutError(f"unknown kind {kind!r}", place)
    aliases = expect(entry.get("aliases", []), list, "aliases", place)
    variable = Variable(
        name=_name(name, place),
        bits=bits,
        shown=_name(entry.get("shown", name), place),
        kind=kind,
        aliases=tuple(_name(alias, place) for alias in aliases),
        step=_step(entry.get("step", 1), place),
        values=_labels(entry, "values", 1 << bits, place),
        flags=_labels(entry, "flags", bits, place),
        ranges=_rows(entry, "ranges", (int, int, str), place),
        spare=_rows(entry, "spare", (int, int), place),
        spare_bits=_rows(entry, "spare_bits", (int, int), place),
        parts=_rows(entry, "parts", (str, int), place),
        table=tuple(
            expect(cell, int, "each entry of table", place)
            for cell in expect(entry.get("table", []), list, "table", place)
        ),
        **{k: expect(entry[k], type_, k, place) for k, type_ in _PLAIN_KEYS.items() if k in entry},
    )
    _check_variable(variable, place)
    return variable


def _check_variable(variable: Variable, place: str) -> None:
    widths = [width for _, width in variable.parts]
    if widths and (sum(widths) != variable.bits or min(widths) < 1):
        raise LayoutError(f"parts must add up to {variable.bits} bits", place)
    if variable.kind == "version" and len(widths) != 2:
        raise LayoutError("a version needs two parts", place)
    if variable.kind == "table" and len(variable.table) != 1 << variable.bits:
        raise LayoutError(f"table needs {1 << variable.bits} entries", place)
    unit = {"bcd": 4, "latin1": 8}.get(variable.kind, 1)
    if variable.bits % unit:
        raise LayoutError(f"{variable.kind} needs a multiple of {unit} bits", place)
    for key, size in (("spare", 1 << variable.bits), ("spare_bits", variable.bits)):
        if not all(0 <= low <= high < size for low, high in getattr(variable, key)):
            raise LayoutError(f"{key} needs [low, high] within 0 to {size - 1}", place)


def _name(name: Any, place: str) -> str:
    if not isinstance(name, str) or not _NAME.match(name):
        raise LayoutError(f"{name!r} is no name: use letters, digits and _", place)
    return name


def _step(step: Any, place: str) -> Fraction:
    if type(step) not in (int, float) or not 1e-9 <= step <= 1e9:
        raise LayoutError("step must be a positive number", place)
    return Fraction(str(step))


def _labels(entry: Mapping[str, Any], key: str, size: int, place: str) -> dict[int, str]:
    labels = expect(entry.get(key, {}), dict, key, place)
    for code, label in labels.items():
        if type(code) is not int or not 0 <= code < size:
            raise LayoutError(f"{key}: {code!r} is not within 0 to {size - 1}", place)
        if type(label) not in (str, int):
            raise LayoutError(f"{key}: the label of {code} must be text", place)
    return {code: str(label) for code, label in labels.items()}


def _rows(entry: Mapping[str, Any], key: str, types: tuple[type, ...], place: str) -> Any:
    rows = expect(entry.get(key, []), list, key, place)
    if not all(isinstance(row, list) and tuple(map(type, row)) == types for row in rows):
        form = ", ".join("number" if type_ is int else "text" for type_ in types)
        raise LayoutError(f"{key} must be a list of [{form}]", place)
    return tuple(map(tuple, rows))


def parse_layout(
    items: Any,
    variables: Mapping[str, Variable],
    place: str,
    *,
    groups: Mapping[str, Any] | None = None,
    version: str | None = None,
) -> Layout:
    """Resolve a field list for one version: `use` is expanded, `for` is kept or dropped."""
    parser = _Parser(variables, groups or {}, version, place)
    layout: list[Item] = []
    parser.extend(layout, items, {}, 0)
    missing = parser.scales - parser.names
    if missing:
        raise LayoutError(f"a distance is scaled by {min(missing)}, which is never read", place)
    return tuple(layout)


@dataclass
class _Parser:
    variables: Mapping[str, Variable]
    groups: Mapping[str, Any]
    version: str | None
    place: str

    def __post_init__(self) -> None:
        self.names: set[str] = set()
        self.scales: set[str] = set()
        self.count = 0
        self.ended = False
        self.in_repeat = False

    def fail(self, cause: str) -> LayoutError:
        return LayoutError(cause, self.place)

    def extend(self, layout: list[Item], items: Any, seen: dict[str, Variable], depth: int) -> None:
        """Append to `layout`. `seen` holds what this list and those around it have read."""
        if depth > MAX_DEPTH:
            raise self.fail(f"fields are nested more than {MAX_DEPTH} deep")
        for item in expect(items, list, "fields", self.place):
            self.count += 1
            if self.count > MAX_ITEMS:
                raise self.fail(f"more than {MAX_ITEMS} fields")
            word = "" if isinstance(item, str) else self.keyword(item)
            if word == "use":
                if not isinstance(item["use"], str) or item["use"] not in self.groups:
                    raise self.fail(f"no group is named {item['use']!r}")
                self.extend(layout, self.groups[item["use"]], seen, depth + 1)
            elif word == "for":
                if self.version in expect(item["for"], list, "for", self.place):
                    self.extend(layout, item.get("fields"), seen, depth + 1)
            elif self.ended:
                raise self.fail("nothing can follow rest or embed")
            elif word == "repeat":
                layout.append(self.repeat(item, layout[-1] if layout else None, seen, depth))
            elif word in ("if", "unless"):
                layout.append(self.branch(item, word, seen, depth))
            elif word:
                layout.append(self.last(word, _name(item[word], self.place)))
            else:
                layout.append(self.read(item, seen))

    def keyword(self, item: Any) -> str:
        words = [word for word in _ITEM_KEYS if isinstance(item, dict) and word in item]
        if len(words) != 1:
            raise self.fail(f"a field is a name, or has one of {', '.join(_ITEM_KEYS)}")
        expect_keys(item, {words[0], *_ITEM_KEYS[words[0]]}, self.place)
        return words[0]

    def variable(self, name: Any) -> Variable:
        if not isinstance(name, str) or name not in self.variables:
            raise self.fail(f"the variable {name} is not defined")
        return self.variables[name]

    def read(self, name: str, seen: dict[str, Variable]) -> Read:
        variable = self.variable(name)
        seen[variable.name] = variable
        self.names.add(variable.name)
        if variable.scaled_by:
            self.scales.add(variable.scaled_by)
        return Read(variable)

    def last(self, word: str, name: str) -> Rest | Embed:
        if self.in_repeat:
            raise self.fail(f"{word} cannot be repeated")
        self.ended = True
        return Rest(name) if word == "rest" else Embed(name)

    def nested(self, item: Mapping[str, Any], seen: dict[str, Variable], depth: int) -> Layout:
        layout: list[Item] = []
        self.extend(layout, item.get("fields"), dict(seen), depth + 1)
        return tuple(layout)

    def branch(self, item: Any, word: str, seen: dict[str, Variable], depth: int) -> Branch:
        if len(expect(item[word], dict, word, self.place)) != 1:
            raise self.fail(f"{word} tests one variable")
        ((name, codes),) = item[word].items()
        variable = self.variable(name)
        if variable.name not in seen:
            raise self.fail(f"{word} tests {name}, which is not read before it")
        if variable.bits > 32:
            raise self.fail(f"{word} cannot test {name}: it has more than 32 bits")
        for code in expect(codes, list, f"the codes of {name}", self.place):
            if type(code) is not int or not 0 <= code < 1 << variable.bits:
                raise self.fail(f"{name} cannot hold {code!r}")
        items = self.nested(item, seen, depth)
        return Branch(variable.name, frozenset(codes), word == "unless", items)

    def repeat(self, item: Any, before: Item | None, seen: dict[str, Variable], depth: int) -> Item:
        count = self.variable(item["repeat"])
        if not isinstance(before, Read) or before.variable is not count:
            raise self.fail(f"repeat: {count.name} must be the field just before it")
        if count.bits > MAX_COUNT_BITS or item.get("plus", 0) not in (0, 1):
            raise self.fail(f"a count has at most {MAX_COUNT_BITS} bits, and plus is 0 or 1")
        outer, self.in_repeat = self.in_repeat, True
        items = self.nested(item, seen, depth)
        self.in_repeat = outer
        if not any(isinstance(each, Read) for each in items):
            raise self.fail(f"repeat: {count.name} needs a field that is always present")
        return Repeat(count.name, int(item.get("plus", 0)), items)
