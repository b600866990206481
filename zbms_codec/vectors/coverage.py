"""A small set of valid vectors that reaches every goal of the layouts.

For each packet or message in turn, drafts are drawn to favour the goals still open, and
the one that reaches most is kept. What no valid vector reaches is reported, not forced.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from zbms_codec.language import LayoutsArgument
from zbms_codec.language.definitions import PAYLOAD_PACKET
from zbms_codec.language.message import KINDS, RADIO_KINDS, TELEGRAM_KINDS
from zbms_codec.layout import Repeat
from zbms_codec.vectors.conformity import Identities, conforms
from zbms_codec.vectors.coverage_goals import Goal, LayoutGoals
from zbms_codec.vectors.filler import Filler
from zbms_codec.vectors.generator import Pending, finished
from zbms_codec.vectors.rng import Draw
from zbms_codec.vectors.selection import Selection, listed
from zbms_codec.vectors.vector import Draft, TooLong, Vector

_SORTS = ("packets", "messages", "conditions", "repeats", "values")
# Limits of the search. A goal that is not reached within them is reported as missed.
_DRAFTS_A_STEP = 6
_FRUITLESS_STEPS = 40
_TRIES_A_COUNT = 40


@dataclass(frozen=True, kw_only=True)
class Cover:
    """The vectors for one system version or recorder edition, `of`.

    `reached` has (reached, all) by sort of goal; `missed` names the goals that were not reached.
    """

    of: str
    vectors: tuple[Vector, ...]
    reached: dict[str, tuple[int, int]]
    missed: tuple[str, ...]

    def __str__(self) -> str:
        counts = (f"{got}/{total} {sort}" for sort, (got, total) in self.reached.items())
        return f"{self.of}: {len(self.vectors)} vectors reach {', '.join(counts)}"


class Subject(NamedTuple):
    """A layout, and how to draft something that holds it. `make` may raise TooLong."""

    layout: LayoutGoals
    make: Callable[[Filler], Draft]


def cover(
    *,
    seed: int = 0,
    kinds: Iterable[str] = (),
    versions: Iterable[str | float] = (),
    packets: Iterable[int] = (),
    length: str | None = None,
    layouts: LayoutsArgument = None,
) -> Iterator[Cover]:
    """For each system version, a small set of valid vectors that reaches all of its layouts.

    The arguments are those of `generate`. The default kinds are balise, loop and radio in both
    directions. A packet is covered in the first kind, in that order, that can carry it.

    Returns:
        A `Cover` for each version: its vectors, and the goals that they reach and miss.

    Raises:
        InputError: Nothing fits the selection.
    """
    kinds = tuple(listed(kinds)) or (*TELEGRAM_KINDS, *RADIO_KINDS)
    selection = Selection.of(kinds, versions, packets, length, layouts)
    carriers = sorted(selection.carriers(), key=lambda c: KINDS.index(c.composer.kind))
    by_version: dict[str, list[Subject]] = {}
    for own, message, chosen in carriers:
        subjects = by_version.setdefault(own.version, [])
        make = partial(own.draft, message=message, length=length)
        subjects += [Subject(own.packets[n], partial(make, needed=[n])) for n in chosen]
        for payload, goals in own.payloads.items() if PAYLOAD_PACKET in chosen else ():
            subjects.append(Subject(goals, partial(make, needed=[], payload=payload)))
        if own.heads and not selection.packets:
            subjects.append(Subject(own.heads[message], partial(make, needed=[])))
    identities = Identities()

    def valid(draft: Draft) -> bool:
        return conforms(draft) and identities.claim(draft)

    return (
        reach(f"version {version}", subjects, valid, Draw(seed, "cover", version))
        for version, subjects in sorted(by_version.items())
    )


def reach(
    of: str, subjects: Sequence[Subject], valid: Callable[[Draft], bool], draw: Draw
) -> Cover:
    goals = dict.fromkeys(goal for subject in subjects for goal in subject.layout)
    wanted = set(goals)
    kept: list[tuple[Draft, set[Goal]]] = []

    def keep(draft: Draft, *more: Goal) -> None:
        kept.append((draft, draft.reached().union(more) & goals.keys()))
        wanted.difference_update(kept[-1][1])

    for layout, make in subjects:
        for repeat in layout.most:
            goal = layout.rounds(repeat, "most")
            if goal in wanted and (longest := _longest(layout, repeat, make, valid, draw)):
                keep(longest, goal)
        own, fruitless = set(layout), 0
        while own & wanted and fruitless < _FRUITLESS_STEPS:
            # A goal that cannot be met must not spoil every draft, so some are drawn freely.
            filler = Filler(draw, () if fruitless % 2 else wanted)
            if best := _best(partial(make, filler), own & wanted, wanted, valid):
                keep(best)
            fruitless = 0 if best else fruitless + 1

    total, left = Counter(g.sort for g in goals), Counter(g.sort for g in wanted)
    return Cover(
        of=of,
        vectors=tuple(finished(Pending(draft, draw) for draft in _needed(kept))),
        reached={sort: (total[sort] - left[sort], total[sort]) for sort in _SORTS if total[sort]},
        missed=tuple(str(goal) for goal in goals if goal in wanted),
    )


def _longest(
    layout: LayoutGoals,
    repeat: Repeat,
    make: Callable[[Filler], Draft],
    valid: Callable[[Draft], bool],
    draw: Draw,
) -> Draft | None:
    """With the largest count that fits, all else being as short as it can be."""
    for count in range(layout.most[repeat], 0, -1):
        with suppress(TooLong):
            drafts = (make(Filler(draw, stretch=(repeat, count))) for _ in range(_TRIES_A_COUNT))
            goal = layout.rounds(repeat, count)
            return next((d for d in drafts if goal in d.reached() and valid(d)), None)
    return None


def _best(
    make: Callable[[], Draft], own: set[Goal], wanted: set[Goal], valid: Callable[[Draft], bool]
) -> Draft | None:
    """Of a few drafts that reach one of `own`, the valid one that reaches most of `wanted`."""
    gains = []
    for _ in range(_DRAFTS_A_STEP):
        with suppress(TooLong):
            draft = make()
            if own & (reached := draft.reached()):
                gains.append((len(reached & wanted), draft))
    return next((draft for _, draft in sorted(gains, key=lambda g: -g[0]) if valid(draft)), None)


def _needed(kept: list[tuple[Draft, set[Goal]]]) -> Iterator[Draft]:
    """Without the drafts whose every goal another one reaches too."""
    times = Counter(goal for _, goals in kept for goal in goals)
    for draft, goals in kept:
        if any(times[goal] == 1 for goal in goals):
            yield draft
        else:
            times.subtract(goals)
