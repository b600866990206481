"""A vendor's names and labels, from `specs/exports`, and what the standards say of each name."""

import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from zbms_codec.files.entries import Entry, spec_entry
from zbms_codec.files.tables import column_key
from zbms_codec.language import VERSIONS
from zbms_codec.language.catalogue import standard_variables
from zbms_codec.layout import Variable
from zbms_jru.editions import edition

_LISTS = ("editions", "prefixes", "ignored", "optional", "own_messages")
_FLAGS = ("newest_first", "may_omit_packet_255", "may_be_longer", "reads_labels", "in_wire_order")
_LONGEST_LIST = 100


@dataclass(frozen=True, eq=False)
class Vendor:
    """The keys of a file in `specs/exports`, which docs/exports.md explains."""

    editions: tuple[str, ...]
    prefixes: tuple[str, ...]
    ignored: tuple[str, ...]
    optional: tuple[str, ...]
    own_messages: tuple[str, ...]
    newest_first: bool
    may_omit_packet_255: bool
    may_be_longer: bool
    reads_labels: bool
    in_wire_order: bool
    names: Mapping[str, str]
    messages: Mapping[str, int]
    columns: Mapping[str, tuple[str, ...]]
    aliases: Mapping[str, tuple[str, ...]]
    unknown: frozenset[str]
    labels: Mapping[tuple[str, str], int]

    def variable_name(self, printed: str) -> str:
        """The name in the standards, for a printed name without its index."""
        name = printed.upper()
        for prefix in self.prefixes:
            name = name.removeprefix(prefix)
        return self.names.get(name, name)

    @cached_property
    def variables(self) -> Mapping[str, list[Variable]]:
        """For each name, its definitions in this vendor's editions and in the system versions."""
        found: dict[str, list[Variable]] = {}
        tables = [edition(name).variables for name in self.editions]
        tables += map(standard_variables, VERSIONS)
        for variable in dict.fromkeys(each for table in tables for each in table.values()):
            for name in variable.names:
                found.setdefault(name, []).append(variable)
        for name, aliases in self.aliases.items():
            found |= {
                alias: found[name] for alias in aliases if name in found and alias not in found
            }
        return found

    def code_of(self, name: str, label: str) -> int | None:
        """The code for a label. One of ours counts only if it has the same code everywhere."""
        key = label_key(label)
        if (name, key) in self.labels:
            return self.labels[name, key]
        codes = {
            code
            for variable in self.variables.get(name, ())
            for code, text in variable.values.items()
            if label_key(text) == key
        }
        return codes.pop() if len(codes) == 1 else None


def label_key(label: str) -> str:
    """A label without case, spaces, accents and punctuation."""
    return column_key(unicodedata.normalize("NFD", label))


@cache
def vendor(name: str) -> Vendor:
    common = spec_entry("exports/common.yaml").mapping("aliases", "unknown", "labels")
    own = spec_entry(f"exports/{name}.yaml")
    own.mapping(*_LISTS, *_FLAGS, "names", "messages", "columns", "labels")
    plain: dict[str, Any] = {key: _texts(own[key]) for key in _LISTS}
    plain |= {key: own[key].flag(False) for key in _FLAGS}
    return Vendor(
        **plain,
        names={key.text("a name"): value.text("a name") for key, value in own["names"].pairs()},
        messages={
            label_key(key.text("a name")): value.whole(0, 255)
            for key, value in own["messages"].pairs()
        },
        columns=_lists(own["columns"]),
        aliases=_lists(common["aliases"]),
        unknown=frozenset(_texts(common["unknown"])),
        labels=dict([*_labels(common["labels"]), *_labels(own["labels"])]),
    )


def _texts(entry: Entry) -> tuple[str, ...]:
    return tuple(each.text("text") for each in entry.items(most=_LONGEST_LIST))


def _lists(entry: Entry) -> dict[str, tuple[str, ...]]:
    return {key.text("a name"): _texts(value) for key, value in entry.pairs()}


def _labels(entry: Entry) -> Iterator[tuple[tuple[str, str], int]]:
    for name, codes in entry.pairs():
        for code, labels in codes.pairs():
            for label in _texts(labels):
                yield (name.text("a name"), label_key(label)), code.whole(0, 255)
