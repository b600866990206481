"""Walk one layout over many messages, with a bit cursor for each.

Neighbouring variables are read from all messages in one step. A condition selects some of the
messages, and a repeat loops over those that have rounds left. A message whose bits end is left out
of the later steps, and keeps what was read of it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from zbms_codec.layout import Branch, Embed, Layout, Rest, Variable
from zbms_codec.layout.columnar.bits import BitBuffer, Codes, Ints, Mask, groups, spread
from zbms_codec.layout.columnar.plan import Choice, Loop, Plan, Run, plan
from zbms_codec.layout.model import opaque_variable

ABSENT = -1

Numbers = Ints | int  # one for each message, or the same for all


@dataclass(slots=True)
class Block:
    """The same variables, read at one position in each of `rows`.

    `codes` has a row for each variable. Opaque data and variables wider than a word have none:
    they are still in the buffer, `widths` long.
    """

    variables: tuple[Variable, ...]
    rows: Ints
    positions: Ints
    codes: Codes | None
    widths: Ints | None
    part: str
    packet: int
    packet_index: Numbers
    iteration: tuple[Numbers, ...]
    verified: bool = True
    read_as: tuple[Any, ...] = ()  # for the caller: the definitions whose layout this is

    def only(self, keep: Mask) -> "Block":
        def some(numbers: Numbers) -> Numbers:
            return numbers if isinstance(numbers, int) else numbers[keep]

        return replace(
            self,
            rows=self.rows[keep],
            positions=self.positions[keep],
            codes=None if self.codes is None else self.codes[:, keep],
            widths=None if self.widths is None else self.widths[keep],
            packet_index=some(self.packet_index),
            iteration=tuple(map(some, self.iteration)),
        )


def kept(blocks: list[Block], wanted: Callable[[Block], Mask]) -> list[Block]:
    """The blocks, with only those of their positions that are `wanted`."""
    found = []
    for block in blocks:
        keep = wanted(block)
        if keep.all():
            found.append(block)
        elif keep.any():
            found.append(block.only(keep))
    return found


class Cursors:
    """Messages that share a layout. `rows` says which row of the caller each belongs to.

    After `read`, `position` is where each message ended, `cut` marks those that reached `stop`
    too early, and `last` holds the codes of watched variables, ABSENT where none was read.
    """

    def __init__(
        self,
        buffer: BitBuffer,
        rows: Ints,
        start: Ints,
        stop: Ints,
        part: str,
        *,
        packet: int = ABSENT,
        packet_index: Numbers = 0,
    ) -> None:
        self.buffer, self.rows, self.position, self.stop = buffer, rows, start.copy(), stop
        self.part, self.packet, self.packet_index = part, packet, packet_index
        self.rest_stop = stop
        self.cut = np.zeros(len(rows), np.bool_)
        self.last: dict[str, Ints] = {}
        self.blocks: list[Block] = []

    def read(self, layout: Layout, watch: frozenset[str] = frozenset()) -> "Cursors":
        self._steps(plan(layout, watch), np.arange(len(self.rows)), ())
        return self

    def codes(self, name: str) -> Ints:
        """The code of a watched variable, as each message read it last."""
        if name not in self.last:
            self.last[name] = np.full(len(self.rows), ABSENT, np.int64)
        return self.last[name]

    def _steps(self, steps: Plan, active: Ints, iteration: tuple[int, ...]) -> Ints:
        """Read on in the `active` messages; return those that are not cut."""
        for step in steps:
            if not len(active):
                break
            if isinstance(step, Run):
                active = self._run(step, active, iteration)
            elif isinstance(step, Choice):
                chosen = active[_taken(step.branch, self.codes(step.branch.on)[active])]
                if len(self._steps(step.steps, chosen, iteration)) < len(chosen):
                    active = active[~self.cut[active]]
            elif isinstance(step, Loop):
                self._loop(step, active, iteration)
                active = active[~self.cut[active]]
            elif isinstance(step, Rest):
                left = self.rest_stop[active] - self.position[active]
                opaque = opaque_variable(step.name, 0)
                self._data(opaque, active[left > 0], left[left > 0], iteration)
            elif not isinstance(step, Embed):
                short = self.position[active] + step.bits > self.stop[active]
                self.cut[active[short]] = True
                active = active[~short]
                self._data(step, active, np.full(len(active), step.bits, np.int64), iteration)
        return active

    def _run(self, run: Run, active: Ints, iteration: tuple[int, ...]) -> Ints:
        start = self.position[active]
        room = self.stop[active] - start
        if np.count_nonzero(short := room < run.bits):
            self._cut_run(run, active[short], room[short], iteration)
            active, start = active[~short], start[~short]
            if not len(active):
                return active
        codes = run.read(self.buffer, start)
        self.position[active] = start + run.bits
        for name, at in run.watched:
            self.codes(name)[active] = codes[at].view(np.int64)
        self._emit(run.variables, active, start, codes, None, iteration)
        return active

    def _cut_run(self, run: Run, active: Ints, room: Ints, iteration: tuple[int, ...]) -> None:
        self.cut[active] = True
        for count, places in groups(np.searchsorted(run.ends, room, "right")):
            if count:
                self._run(run.head(count), active[places], iteration)

    def _loop(self, loop: Loop, active: Ints, iteration: tuple[int, ...]) -> None:
        """The counts are taken once, so that an inner N_ITER does not replace them."""
        counts = self.codes(loop.repeat.count)[active] + loop.repeat.plus
        run = loop.steps[0]
        if len(loop.steps) == 1 and isinstance(run, Run) and not run.watched:
            fits = self.position[active] + counts * run.bits <= self.stop[active]
            self._rounds_at_once(run, active[fits], counts[fits], iteration)
            active, counts = active[~fits], counts[~fits]
        number = 0
        while len(active):
            going = (counts > number) & ~self.cut[active]
            active, counts, number = active[going], counts[going], number + 1
            self._steps(loop.steps, active, (*iteration, number))

    def _rounds_at_once(self, run: Run, active: Ints, counts: Ints, outer: tuple[int, ...]) -> None:
        """Where every round has the same length, its position is known in advance."""
        owner, number = spread(counts)
        if len(owner):
            each = active[owner]
            start = self.position[each] + number * run.bits
            codes = run.read(self.buffer, start)
            self._emit(run.variables, each, start, codes, None, (*outer, number + 1))
            self.position[active] += counts * run.bits

    def _data(self, variable: Variable, active: Ints, widths: Ints, at: tuple[int, ...]) -> None:
        if len(active):
            self._emit((variable,), active, self.position[active], None, widths, at)
            self.position[active] += widths

    def _emit(
        self,
        variables: tuple[Variable, ...],
        active: Ints,
        start: Ints,
        codes: Codes | None,
        widths: Ints | None,
        iteration: tuple[Numbers, ...],
    ) -> None:
        index = self.packet_index
        place = self.part, self.packet, index if isinstance(index, int) else index[active]
        block = Block(variables, self.rows[active], start, codes, widths, *place, iteration)
        self.blocks.append(block)


def _taken(branch: Branch, codes: Ints) -> Mask:
    found = np.zeros(len(codes), np.bool_)
    for code in branch.codes:
        found |= codes == code
    return ~found if branch.negate else found
