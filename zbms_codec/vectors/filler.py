"""Fills a layout with values. The bits are packed here, not by the codec, so that a vector's
`fields` do not come from the decoder that they are to test."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field

from zbms_codec.language import PacketDef
from zbms_codec.layout import Branch, Embed, Layout, Read, Repeat, Rest, Variable
from zbms_codec.vectors.codes import notable_codes, random_code
from zbms_codec.vectors.coverage_goals import WORKED_OUT, Goal, LayoutGoals, least_bits
from zbms_codec.vectors.rng import Draw

# Both are small, so that several packets fit into one telegram.
_USUAL_COUNTS = (0, 0, 1, 1, 2, 3)
_USUAL_OPAQUE_BITS = 40


@dataclass(slots=True)
class Cell:
    """`variable` is None for opaque data. A `free` cell can change without moving any other."""

    name: str
    bits: int
    raw: int
    variable: Variable | None = None
    free: bool = False


@dataclass(slots=True)
class Part:
    """A header or a packet, filled. `ending` is the opaque data or the message that closes it.

    `payload` is the user's layout that a packet 44 follows.
    """

    cells: list[Cell] = field(default_factory=list)
    reached: list[Goal] = field(default_factory=list)
    ending: Rest | Embed | None = None
    payload: PacketDef | None = None

    @property
    def bits(self) -> int:
        return sum(cell.bits for cell in self.cells)

    def find(self, name: str) -> Cell | None:
        return next((cell for cell in self.cells if cell.name == name), None)

    def __getitem__(self, name: str) -> int:
        return next(cell.raw for cell in self.cells if cell.name == name)

    def __setitem__(self, name: str, raw: int) -> None:
        """Sets the first such variable, if there is one."""
        if cell := self.find(name):
            cell.raw = raw


@dataclass(frozen=True, slots=True)
class Filler:
    """Values are random, unless `wanted` holds goals for them.

    With `stretch`, that repeat runs so many times, and all else is as short as it can be.
    """

    draw: Draw
    wanted: Container[Goal] = ()
    stretch: tuple[Repeat, int] | None = None

    def fill(self, goals: LayoutGoals, fixed: Mapping[str, int] | None = None) -> Part:
        """`fixed` gives the code for every use of a name. Opaque data is left to `opaque`."""
        part = Part(reached=[goals.goal])
        self._fill(goals, goals.layout, {**goals.fixed, **(fixed or {})}, {}, part)
        return part

    def opaque(self, part: Part, bits: int | None = None, *, align: int | None = None) -> None:
        """Add the part's opaque data. With `align`, that many bits and it make whole bytes."""
        if not isinstance(part.ending, Rest):
            return
        if bits is None:
            bits = self.draw.between(0, _USUAL_OPAQUE_BITS)
        if align is not None:
            bits += -(align + bits) % 8
        if bits:
            part.cells.append(Cell(part.ending.name, bits, self.draw.bits(bits)))

    def _fill(
        self,
        goals: LayoutGoals,
        items: Layout,
        fixed: Mapping[str, int],
        last: dict[str, int],
        part: Part,
    ) -> None:
        for item in items:
            if isinstance(item, Read):
                variable = item.variable
                raw = fixed.get(variable.name)
                decides = item in goals.counts or item in goals.choices
                free = raw is None and not decides and variable.name not in WORKED_OUT
                raw = last[variable.name] = self._code(goals, item) if raw is None else raw
                part.cells.append(Cell(variable.shown, variable.bits, raw, variable, free))
            elif isinstance(item, Branch):
                taken = item.taken(last[item.on])
                part.reached.append(goals.side(item, taken))
                if taken:
                    self._fill(goals, item.items, fixed, last, part)
            elif isinstance(item, Repeat):
                count = last[item.count]
                part.reached.append(goals.rounds(item, count))
                for _ in range(count + item.plus):
                    self._fill(goals, item.items, fixed, last, part)
            elif not (isinstance(item, Rest) and item.left_over):
                part.ending = item

    def _code(self, goals: LayoutGoals, read: Read) -> int:
        variable, draw = read.variable, self.draw
        if variable.kind == "pad":
            return 0
        if repeat := goals.counts.get(read):
            return self._count(goals, repeat)
        choices = goals.choices.get(read)
        if choices and self.stretch:
            return draw.choice(_shortest(goals, read, goals.paths.get(self.stretch[0], ())))
        if self.wanted and draw.chance(0.75):
            codes = notable_codes(variable)
            if wanted := [c for c in codes if Goal("values", variable.shown, c) in self.wanted]:
                return draw.choice(wanted)
        if choices and draw.chance(0.5):
            return draw.choice(choices)
        return random_code(variable, draw)

    def _count(self, goals: LayoutGoals, repeat: Repeat) -> int:
        if self.stretch:
            target, count = self.stretch
            return count if repeat is target else int(repeat in goals.paths.get(target, ()))
        most = goals.most[repeat]
        if self.draw.chance(0.125):
            return self.draw.between(0, most)
        return min(self.draw.choice(_USUAL_COUNTS), most)


def _shortest(goals: LayoutGoals, read: Read, path: tuple[Branch | Repeat, ...]) -> list[int]:
    """The codes of a qualifier that keep to the path and bring in the fewest bits."""

    def cost(code: int) -> tuple[int, int]:
        taken = [branch for branch in goals.branches[read] if branch.taken(code)]
        return -sum(b in path for b in taken), sum(least_bits(b.items) for b in taken)

    least = min(map(cost, goals.choices[read]))
    return [code for code in goals.choices[read] if cost(code) == least]
