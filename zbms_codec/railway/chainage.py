"""The kilometres of the plans, and positions on a track.

A plan's kilometres can jump. A *position* is continuous: metres along one track, equal to the
kilometre up to the first jump. Distances are taken between positions. People are shown kilometres.
A direction is +1 (up: rising positions) or -1 (down).
"""

import math
from bisect import bisect_left
from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

from zbms_codec.translation import _


def along(start_m: float, end_m: float, direction: int) -> float:
    """How far `end_m` lies ahead, to the millimetre: 102.3 - 100 must not fall short of 2.3."""
    return round((end_m - start_m) * direction, 3) + 0.0


class Kilometre(NamedTuple):
    """A kilometre of the plans, in metres.

    Where a jump makes kilometres occur twice, `side` is `a` before the jump and `b` after it.
    """

    metres: float
    side: str = ""

    def __str__(self) -> str:
        """Such as `12.345`, with more decimals only if they are needed."""
        return f"{self.metres / 1000 + 0.0:.5f}".removesuffix("0").removesuffix("0") + self.side


class Jump(NamedTuple):
    """Where the count goes from `before_m` to `after_m`. `track` None is the whole line."""

    line: str
    track: str | None
    before_m: float
    after_m: float

    @property
    def extra_m(self) -> float:
        """How much longer the track is than its kilometres say."""
        return self.before_m - self.after_m

    def touches(self, other: "Jump") -> bool:
        """Whether the two concern the same kilometres of a track, so that their order is open."""
        shared = self.line == other.line and (
            None in (self.track, other.track) or self.track == other.track
        )
        low, high = sorted((self.before_m, self.after_m))
        other_low, other_high = sorted((other.before_m, other.after_m))
        return shared and low <= other_high and other_low <= high


class Chainage:
    """Kilometres and positions of one track, given its own jumps and those of its line."""

    def __init__(self, jumps: Iterable[Jump] = ()) -> None:
        self.jumps = sorted(jumps, key=lambda jump: jump.before_m)
        # The track is cut into sections at the jumps. Each list has an entry for each section.
        self._offsets = [0.0, *accumulate(jump.extra_m for jump in self.jumps)]
        self._starts = [-math.inf, *(jump.after_m for jump in self.jumps)]
        self._ends = [*(jump.before_m for jump in self.jumps), math.inf]
        own = (0 if jump.track is None else jump.extra_m for jump in self.jumps)
        self._own_offsets = [0.0, *accumulate(own)]
        self.jump_positions = [j.before_m + self._offsets[i] for i, j in enumerate(self.jumps)]

    def position(self, kilometre: Kilometre) -> float:
        """Raises ValueError if the kilometre does not exist, or occurs twice and has no side."""
        index = bisect_left(self._ends, kilometre.metres)
        if kilometre.metres < self._starts[index]:
            text = _(
                "km {km} does not exist: the kilometres jump from {before} to {after}",
                **self._about(kilometre, index - 1),
            )
            raise ValueError(text)
        if self._repeated(kilometre.metres, index):
            if not kilometre.side:
                text = _(
                    "km {km} occurs twice, as the kilometres jump from {before} to {after}: "
                    "write {km}a for the place before the jump, or {km}b for the one after it",
                    **self._about(kilometre, index),
                )
                raise ValueError(text)
        elif kilometre.side:
            raise ValueError(_("km {km}: no jump repeats this kilometre", km=str(kilometre)))
        return self.nearest_position(kilometre)

    def nearest_position(self, kilometre: Kilometre) -> float:
        """As `position`, but a kilometre that a jump leaves out is at the jump."""
        index = bisect_left(self._ends, kilometre.metres)
        index += kilometre.side == "b" and self._repeated(kilometre.metres, index)
        if not index:
            return kilometre.metres
        return round(max(kilometre.metres, self._starts[index]) + self._offsets[index], 3)

    def kilometre(self, position_m: float) -> Kilometre:
        index = bisect_left(self.jump_positions, position_m)
        metres = round(position_m - self._offsets[index], 3)
        if index and metres <= self._ends[index - 1]:
            return Kilometre(metres, "b")
        return Kilometre(metres, "a" if self._repeated(metres, index) else "")

    def on_line(self, position_m: float) -> float:
        """The position without the track's own jumps: comparable between the tracks of a line."""
        return position_m - self._own_offsets[bisect_left(self.jump_positions, position_m)]

    def _repeated(self, metres: float, index: int) -> bool:
        return index < len(self.jumps) and self._starts[index + 1] <= metres

    def _about(self, kilometre: Kilometre, index: int) -> dict[str, str]:
        before, after = (str(Kilometre(each)) for each in self.jumps[index][2:])
        return {"km": str(kilometre), "before": before, "after": after}


class Frame(NamedTuple):
    """How the positions of another track continue ours: ours = `sign` x theirs + `shift_m`."""

    sign: int = 1
    shift_m: float = 0.0

    def ours(self, theirs_m: float) -> float:
        return round(self.sign * theirs_m + self.shift_m, 3)

    def theirs(self, ours_m: float) -> float:
        return round(self.sign * (ours_m - self.shift_m), 3)

    def then(self, further: "Frame") -> "Frame":
        """The frame of a third track, whose frame from the other track is `further`."""
        return Frame(self.sign * further.sign, self.ours(further.shift_m))

    def inverse(self) -> "Frame":
        return Frame(self.sign, self.theirs(0))


SAME_TRACK = Frame()
NO_JUMPS = Chainage()
