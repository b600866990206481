"""The goals of coverage in a layout, and which variable decides each condition and repeat."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from zbms_codec.layout import Branch, Item, Layout, Read, Repeat
from zbms_codec.layout.meaning import is_spare
from zbms_codec.vectors.codes import notable_codes

WORKED_OUT = ("NID_PACKET", "L_PACKET", "NID_MESSAGE", "L_MESSAGE")


class Goal(NamedTuple):
    """One thing for `cover` to reach. `sort` is the row of the coverage table it counts in."""

    sort: str
    where: str
    what: int | str = ""

    def __str__(self) -> str:
        return f"{self.where}: {self.what}" if self.what != "" else self.where


class LayoutGoals:
    """`limits` are the largest N_ITER of the list of elements, and of the lists within one.

    The first element of a profile stands before that list, so the list is the last outer repeat.
    `fixed` has the codes that select this layout.
    """

    def __init__(
        self,
        sort: str,
        name: str,
        layout: Layout,
        limits: tuple[int | None, int | None] = (None, None),
        fixed: Mapping[str, int] | None = None,
    ) -> None:
        self.goal, self.fixed = Goal(sort, name), fixed or {}
        self.layout = _unshared(layout)
        self.branches: dict[Read, list[Branch]] = defaultdict(list)
        self.counts: dict[Read, Repeat] = {}
        self.paths: dict[Branch | Repeat, tuple[Branch | Repeat, ...]] = {}
        self.places: dict[Branch | Repeat, str] = {}
        self._survey(self.layout, {}, ())
        outer = [
            r
            for r in self.counts.values()
            if not any(isinstance(a, Repeat) for a in self.paths[r][:-1])
        ]
        self.most = {
            repeat: _largest_count(read, limits[repeat is not outer[-1]])
            for read, repeat in self.counts.items()
        }
        self.choices = {read: _choices(read, on) for read, on in self.branches.items()}

    def side(self, branch: Branch, taken: bool) -> Goal:
        return Goal("conditions", self.places[branch], "met" if taken else "not met")

    def rounds(self, repeat: Repeat, count: int | str) -> Goal:
        return Goal("repeats", self.places[repeat], count)

    def __iter__(self) -> Iterator[Goal]:
        yield self.goal
        for item in self._reachable(self.layout):
            if isinstance(item, Branch):
                sides = (
                    [item.taken(self.fixed[item.on])] if item.on in self.fixed else (True, False)
                )
                yield from (self.side(item, taken) for taken in sides)
            elif isinstance(item, Repeat):
                yield from (self.rounds(item, count) for count in (0, 1, "most"))
            elif isinstance(item, Read) and item not in self.counts:
                variable = item.variable
                fixed = variable.name in (*WORKED_OUT, *self.fixed) or variable.kind == "pad"
                codes = () if fixed else notable_codes(variable)
                yield from (Goal("values", variable.shown, code) for code in codes)

    def _reachable(self, items: Layout) -> Iterator[Item]:
        for item in items:
            yield item
            shut = (
                isinstance(item, Branch)
                and item.on in self.fixed
                and not item.taken(self.fixed[item.on])
            )
            if isinstance(item, Branch | Repeat) and not shut:
                yield from self._reachable(item.items)

    def _survey(
        self, items: Layout, last: dict[str, Read], path: tuple[Branch | Repeat, ...]
    ) -> None:
        for item in items:
            if isinstance(item, Read):
                last[item.variable.name] = item
            elif isinstance(item, Branch | Repeat):
                read = last[item.on if isinstance(item, Branch) else item.count]
                if isinstance(item, Branch):
                    self.branches[read].append(item)
                else:
                    self.counts[read] = item
                self.paths[item] = (*path, item)
                self.places[item] = f"{self.goal}, {read.variable.shown} (#{len(self.paths)})"
                self._survey(item.items, dict(last), self.paths[item])


def least_bits(items: Layout) -> int:
    return sum(item.variable.bits for item in items if isinstance(item, Read))


def _unshared(items: Layout) -> Layout:
    """Field lists in common use may be the same objects in several places."""
    return tuple(
        replace(item, items=_unshared(item.items))
        if isinstance(item, Branch | Repeat)
        else replace(item)
        for item in items
    )


def _largest_count(read: Read, limit: int | None) -> int:
    variable = read.variable
    top = (1 << variable.bits) - 1
    if limit is not None and variable.name == "N_ITER":
        top = min(top, limit)
    return next(code for code in range(top, -1, -1) if not is_spare(variable, code))


def _choices(read: Read, branches: list[Branch]) -> list[int]:
    """Codes that lead to each side of each branch."""
    named = {code for branch in branches for code in branch.codes}
    codes = sorted(named.union(notable_codes(read.variable)))
    return [code for code in codes if not is_spare(read.variable, code)]
