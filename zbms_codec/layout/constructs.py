"""A layout as named fields of the construct library, made of its stock parts only.

All of them work on bits: the stream has a byte for each bit, as it has inside `Bitwise`.
A property test holds them equal to `zbms_codec.layout.scalar`.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import construct as cs
from bitarray import bitarray

from zbms_codec.errors import LayoutError
from zbms_codec.layout.model import Branch, Layout, Read, Repeat, Rest, repeats_by_count

Construct = Any
Context = Any  # construct's `this`: the values of a Struct, with those around it under `_`
Expression = Callable[[Context], Any]

START = "_start"  # the position of a Struct in the stream; construct does not print such names


def fields(
    layout: Layout,
    *,
    special: Mapping[str, Construct] | None = None,
    left: Expression | None = None,
) -> list[Construct]:
    """The members of a `Struct` for a layout.

    `special` has the construct for the first use of some names, in place of a plain integer.
    `left` gives the number of bits left, for opaque data and embedded messages.
    """
    return list(_Scope(None, special or {}, left).members(layout, None))


def opaque(size: Expression) -> Construct:
    """Bits as a `bitarray`. `size` is their number in parsing. Building takes any number."""
    return cs.Default(
        cs.ExprAdapter(
            cs.IfThenElse(cs.this._building, cs.GreedyBytes, cs.Bytes(size)),
            lambda data, this: bitarray(list(data), endian="big"),
            lambda bits, this: bitarray(bits).unpack(),
        ),
        lambda this: bitarray(),
    )


def used(this: Context) -> int:
    """How many bits of a Struct that begins with START have been parsed."""
    return int(this._io.tell() - this[START])


def measured(
    members: Callable[[Construct], list[Construct]], bits: int, *, unit: int = 1, before: int = 0
) -> list[Construct]:
    """Members with a length field that is worked out, in `unit` bits and rounded up.

    `members` makes them from the construct for that field. To measure, they are built once with 0.
    The length includes so many bits `before` the members.
    """
    trial = cs.Struct(*members(cs.Rebuild(cs.BitsInteger(bits), 0)))

    def length(this: Context) -> int:
        return -(-(before + len(trial.build(this))) // unit)

    return members(cs.Rebuild(cs.BitsInteger(bits), length))


def fill_to(size: Expression, bit: int) -> list[Construct]:
    """`fill`: the bits up to the `size` of a Struct that begins with START."""

    def room(this: Context) -> int:
        return int(size(this) - this._filled_from + this[START])

    def given(this: Context) -> bitarray:
        """A fill that no longer fits, as after an edit, is replaced."""
        fits = this.get("fill") is not None and len(this.fill) == room(this)
        return bitarray(this.fill) if fits else bitarray([bit]) * room(this)

    return [
        "_filled_from" / cs.Tell,
        cs.Check(lambda this: room(this) >= 0),
        "fill" / cs.Rebuild(opaque(room), given),
    ]


def at_level(struct: Construct, bit_level: bool) -> Construct:
    """As it is, or for bytes: then it starts at a byte, and is padded with zeros to the next."""
    return struct if bit_level else cs.Bitwise(cs.Aligned(8, struct))


class _Scope:
    """The members of one Struct: the whole layout, or one round of a repeat."""

    def __init__(
        self, outer: "_Scope | None", special: Mapping[str, Construct], left: Expression | None
    ) -> None:
        self._outer, self._special, self._left = outer, dict(special), left
        self._uses: Counter[str] = Counter()
        # By variable, in wire order: where a code of it may be found. An absent one is None.
        self._places: dict[str, list[Expression]] = {}
        self._always_read: set[str] = set()  # on the way to the present point of the layout
        self._tested_outside: set[str] = set()

    def members(self, items: Layout, present: Expression | None) -> Iterator[Construct]:
        repeats, counts = repeats_by_count(items), {}
        for item in items:
            if isinstance(item, Branch):
                before = set(self._always_read)
                yield from self.members(item.items, self._condition(item, present))
                self._always_read = before
                continue
            if isinstance(item, Read):
                key, title = self._key(item.variable.shown), item.variable.title
                member = self._integer(item, key, repeats.get(item))
                counts[item.variable.name] = key
                self._always_read.add(item.variable.name)
                self._places.setdefault(item.variable.name, []).append(cs.this[key])
            elif isinstance(item, Repeat):
                key, title = _list_key(counts[item.count]), ""
                member = self._array(item, counts[item.count])
            else:
                assert self._left is not None
                key = self._key(item.name if isinstance(item, Rest) else "embedded")
                title, member = "opaque bits", opaque(self._left)
            if present:
                member = cs.Default(cs.IfThenElse(present, member, cs.Computed(None)), None)
            yield cs.Renamed(member, key, title)

    def _key(self, name: str) -> str:
        key = name
        while self._uses[key]:
            self._uses[name] += 1
            key = f"{name}_{self._uses[name]}"
        self._uses[key] += 1
        return key

    def _integer(self, read: Read, key: str, repeat: Repeat | None) -> Construct:
        integer = cs.BitsInteger(read.variable.bits)
        if repeat:
            plus = repeat.plus
            return cs.Rebuild(integer, lambda this: len(this.get(_list_key(key)) or ()) - plus)
        if read.variable.kind == "pad":
            return cs.Default(integer, 0)
        return self._special.pop(read.variable.name, integer)

    def _array(self, repeat: Repeat, count: str) -> Construct:
        inner, key = _Scope(self, {}, None), _list_key(count)
        members = list(inner.members(repeat.items, None))
        for name in inner._places:
            if name in inner._tested_outside:
                # The test would see the code of the round before, which a Struct cannot reach.
                raise LayoutError(f"a repeat that tests {name} before it reads it has no construct")
            self._places.setdefault(name, []).append(_in_rounds(key, inner._places[name]))
        return cs.Default(cs.Array(cs.this[count] + repeat.plus, cs.Struct(*members)), ())

    def _condition(self, branch: Branch, present: Expression | None) -> Expression:
        code = self._last(branch.on)
        return lambda this: (present is None or present(this)) and branch.taken(code(this))

    def _last(self, name: str, found: bool = False) -> Expression:
        """The code that was read last under a name, before this point of the layout.

        `found` says that a round within this Struct has certainly read it.
        """
        places = list(self._places.get(name, ()))
        if not (found := found or name in self._always_read):
            self._tested_outside.add(name)
        if self._outer:
            outside = self._outer._last(name, found)
            places.insert(0, lambda this: outside(this._))
        return lambda this: _latest(places, this)


def _list_key(count: str) -> str:
    return f"{count}_list"


def _latest(places: list[Expression], this: Context) -> int | None:
    return next((code for place in reversed(places) if (code := place(this)) is not None), None)


def _in_rounds(key: str, places: list[Expression]) -> Expression:
    def latest(this: Context) -> int | None:
        codes = (_latest(places, each) for each in reversed(this[key] or ()))
        return next((code for code in codes if code is not None), None)

    return latest
