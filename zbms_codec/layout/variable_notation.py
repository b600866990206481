"""From the YAML notation of a variable (docs/layouts.md) to a `Variable`."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from zbms_codec.files.entries import Entry
from zbms_codec.layout.model import Variable

MAX_BITS = 512
_MOST_ROWS = 1 << 16  # the table of a variable of 16 bits
_MOST_AMOUNT = 10**9
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,63}\Z")
_KINDS = ("number", "id", "enum", "bitset", "bcd", "latin1", "table", "version")
_BITS_OF_A_CHARACTER = {"bcd": 4, "latin1": 8}


def parse_variable(name: Any, entry: Entry) -> Variable:
    """The variable that `entry` defines. Raises the entry's error if it breaks the notation."""
    bits = entry.mapping("bits", *_READERS)["bits"].whole(1, MAX_BITS)
    name = parse_name(Entry(name, entry.file, entry.path, entry.raises))
    given = {key: _READERS[key](entry[key], bits) for key in entry.value if key != "bits"}
    variable = Variable(name, bits, **{"shown": name, **given})
    _check(variable, entry)
    return variable


def parse_name(entry: Entry) -> str:
    if not isinstance(entry.value, str) or not _NAME.match(entry.value):
        raise entry.refusal("a name of letters, digits and _")
    return entry.value


def _check(variable: Variable, entry: Entry) -> None:
    """The rules that concern more than one key."""
    if variable.parts and sum(width for _, width in variable.parts) != variable.bits:
        raise entry["parts"].error(f"they must add up to {variable.bits} bits")
    if variable.kind == "version" and len(variable.parts) != 2:
        raise entry["parts"].error("a version needs two parts")
    if variable.kind == "table" and len(variable.table) != 1 << variable.bits:
        raise entry["table"].error(f"it needs {1 << variable.bits} entries")
    if variable.bits % (unit := _BITS_OF_A_CHARACTER.get(variable.kind, 1)):
        raise entry["bits"].error(f"{variable.kind} needs a multiple of {unit} bits")
    if variable.offset and (variable.kind != "number" or variable.parts):
        raise entry["offset"].error("only a plain number can have one")
    if variable.later_values and not variable.later_edition:
        raise entry["later_edition"].refusal("the edition that has the later_values")


def _text(entry: Entry, _bits: int) -> str:
    return entry.text("text")


def _integer(entry: Entry) -> int:
    if type(entry.value) is not int:
        raise entry.refusal("a whole number")
    return entry.value


def _exact(entry: Entry, least: float) -> Fraction:
    """The decimal number as it is written, not the nearest binary one."""
    return Fraction(str(entry.number(least, _MOST_AMOUNT)))


def _labels(entry: Entry, size: int) -> dict[int, str]:
    return {code.whole(0, size - 1): label.text("text") for code, label in entry.pairs()}


def _rows(entry: Entry, width: int) -> list[list[Entry]]:
    return [row.items(least=width, most=width) for row in entry.items(most=_MOST_ROWS)]


def _spans(entry: Entry, size: int) -> tuple[tuple[int, int], ...]:
    return tuple(
        (first := low.whole(0, size - 1), high.whole(first, size - 1))
        for low, high in _rows(entry, 2)
    )


# For each key: how to read its entry, given the variable's number of bits.
_READERS: dict[str, Callable[[Entry, int], Any]] = {
    "title": _text,
    "note": _text,
    "kind": lambda entry, _: entry.choice(_KINDS),
    "unit": _text,
    "step": lambda entry, _: _exact(entry, 1 / _MOST_AMOUNT),
    "offset": lambda entry, _: _exact(entry, -_MOST_AMOUNT),
    "signed": lambda entry, _: entry.flag(False),
    "scaled_by": lambda entry, _: parse_name(entry),
    "values": lambda entry, bits: _labels(entry, 1 << bits),
    "later_values": lambda entry, bits: _labels(entry, 1 << bits),
    "later_edition": _text,
    "spare": lambda entry, bits: _spans(entry, 1 << bits),
    "ranges": lambda entry, _: tuple(
        (_integer(low), _integer(high), label.text("text")) for low, high, label in _rows(entry, 3)
    ),
    "flags": _labels,
    "spare_bits": _spans,
    "parts": lambda entry, bits: tuple(
        (name.text("a name"), width.whole(1, bits)) for name, width in _rows(entry, 2)
    ),
    "table": lambda entry, _: tuple(map(_integer, entry.items(most=_MOST_ROWS))),
    "aliases": lambda entry, _: tuple(map(parse_name, entry.items(most=_MOST_ROWS))),
    "shown": lambda entry, _: parse_name(entry),
    "verified": lambda entry, _: entry.flag(True),
}
