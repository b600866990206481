"""A bit layout as data: variables, and the five kinds of item that arrange them."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Literal

Kind = Literal[
    "number", "id", "enum", "bitset", "bcd", "latin1", "table", "version", "pad", "opaque"
]

# Metres per step for each code of Q_SCALE (SUBSET-026 7.5.1.129).
SCALE_FACTORS: Mapping[int, Fraction] = {0: Fraction(1, 10), 1: Fraction(1), 2: Fraction(10)}
ENDLESS = 1 << 20  # in bits; more than any message or record has


@dataclass(frozen=True, eq=False)
class Variable:
    """One variable, as one system version or recorder edition defines it.

    `name` is the same in every version; `shown` is the name that this version uses.
    `flags` and `spare_bits` count from bit 0, the least significant. `later_values` are
    what codes mean from `later_edition` of the standard on, in the same system version.
    """

    name: str
    bits: int
    shown: str
    kind: Kind = "number"
    title: str = ""
    aliases: tuple[str, ...] = ()
    signed: bool = False
    unit: str = ""
    step: Fraction = Fraction(1)
    scaled_by: str | None = None
    values: Mapping[int, str] = field(default_factory=dict)
    ranges: tuple[tuple[int, int, str], ...] = ()
    spare: tuple[tuple[int, int], ...] = ()
    flags: Mapping[int, str] = field(default_factory=dict)
    spare_bits: tuple[tuple[int, int], ...] = ()
    parts: tuple[tuple[str, int], ...] = ()
    table: tuple[int, ...] = ()
    verified: bool = True
    note: str = ""
    offset: Fraction = Fraction(0)
    later_values: Mapping[int, str] = field(default_factory=dict)
    later_edition: str = ""

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Every name the variable goes by, this version's first."""
        return tuple(dict.fromkeys((self.shown, self.name, *self.aliases)))

    @cached_property
    def has_spare_codes(self) -> bool:
        return bool(self.spare or self.spare_bits or self.kind == "bcd")


@lru_cache(maxsize=4096)
def opaque_variable(name: str, bits: int) -> Variable:
    """Bits of no known layout."""
    return Variable(name, bits, name, "opaque")


def padding(bits: int) -> Variable:
    """Bits without a meaning. They are shown, and built as zeros unless they are given."""
    return Variable("PAD", bits, "PAD", "pad", "padding")


@dataclass(frozen=True, eq=False)
class Read:
    """One occurrence of a variable."""

    variable: Variable


@dataclass(frozen=True, eq=False)
class Branch:
    """Items present when the variable `on`, as read last, holds one of `codes` (or none)."""

    on: str
    codes: frozenset[int]
    negate: bool
    items: "Layout"

    def taken(self, raw: int) -> bool:
        return (raw in self.codes) != self.negate


@dataclass(frozen=True, eq=False)
class Repeat:
    """Items present `count` + `plus` times. `count` is read earlier in the same list."""

    count: str
    plus: int
    items: "Layout"


@dataclass(frozen=True, eq=False)
class Rest:
    """Opaque bits up to the end of the packet or record. Nothing is read after it.

    `left_over` says that none are expected: the item only keeps them from being lost.
    """

    name: str
    left_over: bool = False


@dataclass(frozen=True, eq=False)
class Embed:
    """A telegram or radio message that starts at the next bit. Nothing is read after it."""

    kind: str


Item = Read | Branch | Repeat | Rest | Embed
Layout = tuple[Item, ...]


def walk(layout: Layout) -> Iterator[Item]:
    """Every item of a layout, nested ones included, in wire order."""
    for item in layout:
        yield item
        if isinstance(item, Branch | Repeat):
            yield from walk(item.items)


def structure(layout: Layout) -> tuple[Hashable, ...]:
    """A key that is equal for layouts that arrange the same variables in the same way."""

    def key(item: Item) -> Hashable:
        if isinstance(item, Read):
            return item.variable
        if isinstance(item, Branch):
            return Branch, item.on, item.codes, item.negate, structure(item.items)
        if isinstance(item, Repeat):
            return Repeat, item.count, item.plus, structure(item.items)
        return (Rest, item.name, item.left_over) if isinstance(item, Rest) else (Embed, item.kind)

    return tuple(map(key, layout))


@lru_cache(maxsize=8192)
def bit_range(layout: Layout) -> tuple[int, int]:
    """The least and the greatest length of a layout, in bits. Opaque data counts as ENDLESS."""
    least = most = 0
    largest: dict[str, int] = {}
    for item in layout:
        if isinstance(item, Read):
            low = high = item.variable.bits
            largest[item.variable.name] = (1 << low) - 1
        elif isinstance(item, Branch):
            low, high = 0, bit_range(item.items)[1]
        elif isinstance(item, Repeat):
            low, high = bit_range(item.items)
            low, high = low * item.plus, high * (largest[item.count] + item.plus)
        else:
            low, high = 0, ENDLESS
        least, most = least + low, most + high
    return least, most


def count_of(name: str, before: Sequence[Item]) -> Read | None:
    """Among the items `before` a repeat, the one that counts it.

    None if the name is read last in a condition or a repeat, or counts another repeat already.
    """
    for item in reversed(before):
        if isinstance(item, Repeat) and item.count == name:
            break
        if any(isinstance(each, Read) and each.variable.name == name for each in walk((item,))):
            return item if isinstance(item, Read) else None
    return None


@lru_cache(maxsize=8192)
def repeats_by_count(layout: Layout) -> dict[Read | None, Repeat]:
    """The repeats of this list, without nested ones, by the item that counts each."""
    return {
        count_of(item.count, layout[:index]): item
        for index, item in enumerate(layout)
        if isinstance(item, Repeat)
    }
