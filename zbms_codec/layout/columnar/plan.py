"""A layout, prepared for reading many messages at once.

Neighbouring variables are joined into a `Run`, which costs the same few NumPy calls however many
variables it has. That keeps both a million records and a handful quick.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, groupby, pairwise

import numpy as np

from zbms_codec.layout import Branch, Embed, Layout, Read, Repeat, Rest, Variable, walk
from zbms_codec.layout.columnar.bits import WORD, BitBuffer, Codes, Ints


class Run:
    """Variables of up to 64 bits that follow each other, packed into as few words as hold them."""

    def __init__(self, variables: tuple[Variable, ...], watched: frozenset[str]) -> None:
        self.variables = variables
        self.ends = list(accumulate(each.bits for each in variables))
        self.bits = self.ends[-1]
        self.watched = [(v.name, at) for at, v in enumerate(variables) if v.name in watched]
        self._heads: dict[int, Run] = {}
        word_starts, word_of, shifts = [0], [], []
        for start, end in pairwise([0, *self.ends]):
            if end - word_starts[-1] > WORD:
                word_starts.append(start)
            word_of.append(len(word_starts) - 1)
            shifts.append(word_starts[-1] + WORD - end)
        self._word_starts = np.array(word_starts, np.int64)[:, None]
        self._word_of = np.array(word_of)
        self._shifts = np.array(shifts, np.uint64)[:, None]
        self._masks = np.array([(1 << each.bits) - 1 for each in variables], np.uint64)[:, None]

    def read(self, buffer: BitBuffer, positions: Ints) -> Codes:
        """A row of codes for each variable, a column for each position."""
        if self.bits <= WORD:
            codes = buffer.words(positions) >> self._shifts
        else:
            codes = buffer.words(self._word_starts + positions).take(self._word_of, axis=0)
            codes >>= self._shifts
        codes &= self._masks
        return codes

    def head(self, count: int) -> "Run":
        """The first variables alone, for messages that end within the run."""
        if count not in self._heads:
            watched = frozenset(name for name, _ in self.watched)
            self._heads[count] = Run(self.variables[:count], watched)
        return self._heads[count]


@dataclass(frozen=True, slots=True)
class Choice:
    branch: Branch
    steps: "Plan"


@dataclass(frozen=True, slots=True)
class Loop:
    repeat: Repeat
    steps: "Plan"


# A Variable stands for itself if it is too wide for a word.
Step = Run | Variable | Choice | Loop | Rest | Embed
Plan = tuple[Step, ...]


@lru_cache(maxsize=4096)
def plan(layout: Layout, watch: frozenset[str] = frozenset()) -> Plan:
    """The steps that read a layout, and keep the codes of `watch`, of conditions and of counts."""
    tested = {item.on for item in walk(layout) if isinstance(item, Branch)}
    counts = {item.count for item in walk(layout) if isinstance(item, Repeat)}
    return tuple(_steps(layout, watch | tested | counts))


def _steps(layout: Layout, watched: frozenset[str]) -> Iterator[Step]:
    for narrow, items in groupby(layout, lambda i: isinstance(i, Read) and i.variable.bits <= WORD):
        if narrow:
            yield Run(tuple(each.variable for each in items if isinstance(each, Read)), watched)
            continue
        for item in items:
            if isinstance(item, Read):
                yield item.variable
            elif isinstance(item, Branch):
                yield Choice(item, tuple(_steps(item.items, watched)))
            elif isinstance(item, Repeat):
                yield Loop(item, tuple(_steps(item.items, watched)))
            else:
                yield item
