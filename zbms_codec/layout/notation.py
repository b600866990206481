"""From the YAML notation of a field list (docs/layouts.md) to a `Layout`."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from zbms_codec.files.entries import Entry
from zbms_codec.layout.model import (
    Branch,
    Embed,
    Item,
    Layout,
    Read,
    Repeat,
    Rest,
    Variable,
    bit_range,
    count_of,
    padding,
    walk,
)
from zbms_codec.layout.variable_notation import MAX_BITS, parse_name
from zbms_codec.wording import spelling_hint

MAX_COUNT_BITS = 13  # as L_PACKET: no packet has more rounds than bits
MAX_TESTED_BITS = 32
MAX_DEPTH = 12
MAX_ITEMS = 2000

# The word that names an item, and the other keys that it takes.
_ITEM_KEYS = {
    "if": ("fields",),
    "unless": ("fields",),
    "repeat": ("fields", "plus"),
    "for": ("fields",),
    "use": (),
    "pad": (),
    "offset": (),
    "rest": (),
    "embed": (),
}


def parse_layout(
    fields: Entry,
    variables: Mapping[str, Variable],
    *,
    groups: Mapping[str, Entry] | None = None,
    version: str | None = None,
    versions: Collection[str] = (),
    read_before: Iterable[Read] = (),
) -> Layout:
    """Resolve a field list. Raises the entry's error if it breaks the notation.

    `use` is replaced by one of `groups`. `for` may name any of `versions`; its fields are kept if
    it names `version`. A condition may also test what was `read_before` the list.
    """
    parser = _Parser(variables, groups or {}, version, versions)
    whole = _List({read.variable.name: read for read in read_before})
    parser.extend(whole, fields, 0)
    read = [item.variable for item in walk(tuple(whole.items)) if isinstance(item, Read)]
    if missing := {each.scaled_by for each in read} - {None, *(each.name for each in read)}:
        raise fields.error(f"a distance is scaled by {min(map(str, missing))}, which is never read")
    return tuple(whole.items)


def groups_of(entry: Entry) -> dict[str, Entry]:
    """The field lists of a `groups` mapping, by name."""
    return {name.value: fields for name, fields in entry.pairs()}


class _Condition(NamedTuple):
    read: Read
    codes: frozenset[int]
    negate: bool

    def excludes(self, other: "_Condition") -> bool:
        """Whether no code meets both."""
        if self.read is not other.read or (self.negate and other.negate):
            return False
        if self.negate or other.negate:
            return other.codes <= self.codes if self.negate else self.codes <= other.codes
        return self.codes.isdisjoint(other.codes)


@dataclass
class _List:
    """A field list being read. `seen` holds what it and the lists around it have read."""

    seen: dict[str, Read]
    conditions: tuple[_Condition, ...] = ()
    repeated: bool = False
    items: list[Item] = field(default_factory=list)


@dataclass
class _Parser:
    variables: Mapping[str, Variable]
    groups: Mapping[str, Entry]
    version: str | None
    versions: Collection[str]
    count: int = 0
    # For each `rest` or `embed` so far, the conditions under which it ends the layout.
    endings: list[tuple[_Condition, ...]] = field(default_factory=list)

    def extend(self, into: _List, fields: Entry, depth: int) -> None:
        if not fields.given:
            raise fields.refusal("a list of fields")
        if depth > MAX_DEPTH:
            raise fields.error(f"fields are nested more than {MAX_DEPTH} deep")
        for entry in fields.items(most=MAX_ITEMS):
            self.count += 1
            if self.count > MAX_ITEMS:
                raise entry.error(f"the layout has more than {MAX_ITEMS} fields")
            word = "" if isinstance(entry.value, str) else _keyword(entry)
            if word == "use":
                self.extend(into, self.group(entry["use"]), depth + 1)
            elif word == "for":
                if self.version in listed_versions(entry["for"], self.versions):
                    self.extend(into, entry["fields"], depth + 1)
            elif word in ("if", "unless"):
                into.items.append(self.branch(into, entry, word, depth))
            else:
                self.refuse_after_end(into, entry)
                if item := self.unconditional(into, entry, word, depth):
                    into.items.append(item)

    def unconditional(self, into: _List, entry: Entry, word: str, depth: int) -> Item | None:
        if not word:
            read = Read(self.variable(entry))
            into.seen[read.variable.name] = read
            return read
        if word == "repeat":
            return self.repeat(into, entry, depth)
        if word == "pad":
            return Read(padding(entry[word].whole(1, MAX_BITS)))
        if word == "offset":
            return _padding_up_to(into, entry[word])
        if into.repeated:
            raise entry.error(f"{word} cannot be repeated")
        self.endings.append(into.conditions)
        return (Rest if word == "rest" else Embed)(parse_name(entry[word]))

    def refuse_after_end(self, into: _List, entry: Entry) -> None:
        for ending in self.endings:
            if not any(one.excludes(other) for one in ending for other in into.conditions):
                hint = ", except for other codes of the variable that it depends on"
                raise entry.error("nothing can follow rest or embed" + (hint if ending else ""))

    def group(self, entry: Entry) -> Entry:
        if (name := entry.text("the name of a group")) not in self.groups:
            hint = spelling_hint(name, map(str, self.groups))
            raise entry.error(f"no group is named {name[:60]!r}{hint}")
        return self.groups[name]

    def variable(self, entry: Entry) -> Variable:
        if (name := parse_name(entry)) not in self.variables:
            hint = spelling_hint(name, self.variables)
            raise entry.error(f"the variable {name} is not defined{hint}")
        return self.variables[name]

    def nested(self, outer: _List, entry: Entry, depth: int, test: _Condition | None) -> Layout:
        """The fields of a condition, or without a `test` those of a repeat."""
        conditions = (*outer.conditions, test) if test else outer.conditions
        inner = _List(dict(outer.seen), conditions, outer.repeated or test is None)
        self.extend(inner, entry["fields"], depth + 1)
        for item in walk(tuple(inner.items)):
            # After these fields the name may hold another code, so older tests prove nothing.
            if isinstance(item, Read) and item.variable.name in outer.seen:
                outer.seen[item.variable.name] = replace(outer.seen[item.variable.name])
        return tuple(inner.items)

    def branch(self, into: _List, entry: Entry, word: str, depth: int) -> Branch:
        if len(tests := list(entry[word].pairs())) != 1:
            raise entry[word].error("one variable is tested, as in {Q_DIR: [0, 1]}")
        ((name, listed),) = tests
        if (read := into.seen.get(self.variable(name).name)) is None:
            raise entry.error(f"{word} tests {name.value}, which is not read before it")
        if (bits := read.variable.bits) > MAX_TESTED_BITS:
            raise name.error(f"a tested variable has at most {MAX_TESTED_BITS} bits")
        if not listed.given:
            raise listed.refusal("a list of codes")
        codes = frozenset(each.whole(0, (1 << bits) - 1) for each in listed.items(most=1 << 16))
        test = _Condition(read, codes, word == "unless")
        return Branch(read.variable.name, codes, test.negate, self.nested(into, entry, depth, test))

    def repeat(self, into: _List, entry: Entry, depth: int) -> Repeat:
        count = self.variable(entry["repeat"])
        if count_of(count.name, into.items) is None:
            raise entry["repeat"].error(
                f"{count.name} must stand before the repeat in the same list, "
                "and cannot count two repeats"
            )
        if count.bits > MAX_COUNT_BITS:
            raise entry["repeat"].error(f"a count has at most {MAX_COUNT_BITS} bits")
        items = self.nested(into, entry, depth, None)
        if not any(isinstance(each, Read) for each in items):
            raise entry.error("a repeat needs a field that is always present")
        return Repeat(count.name, entry["plus"].whole(0, 1, 0), items)


def listed_versions(entry: Entry, known: Collection[str]) -> list[str]:
    """The system versions that a `for` or `versions` names."""
    if isinstance(entry.value, list) and all(each in tuple(known) for each in entry.value):
        return entry.value
    return [each.choice(known) for each in entry.items(least=1, most=len(known))]


def _keyword(entry: Entry) -> str:
    if not isinstance(entry.value, Mapping):
        raise entry.refusal(f"a variable's name, or a mapping with {', '.join(_ITEM_KEYS)}")
    words = [word for word in entry.value if word in _ITEM_KEYS]
    if len(words) != 1:
        entry.mapping(*_ITEM_KEYS, "fields", "plus")
        raise entry.error(f"an item has exactly one of {', '.join(_ITEM_KEYS)}")
    entry.mapping(words[0], *_ITEM_KEYS[words[0]])
    return str(words[0])


def _padding_up_to(into: _List, entry: Entry) -> Read | None:
    least, most = bit_range(tuple(into.items))
    if into.conditions or into.repeated or least != most:
        raise entry.error("it cannot stand in or after a condition or a repeat; use pad")
    gap = entry.whole(least, least + MAX_BITS) - least
    return Read(padding(gap)) if gap else None
