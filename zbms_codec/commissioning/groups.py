"""Balise groups, and the messages that their telegrams can form together.

A switchable balise has a telegram for each aspect. A train reads one telegram of each balise, so
rules about a message are applied to each combination that can occur, not to all telegrams at once.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from zbms_codec.commissioning.telegrams import Part, Telegram
from zbms_codec.railway.groups import Key

FITS_NONE, FITS_ALL = 254, 255  # M_MCOUNT, SUBSET-026 7.5.1.71
TWIN_STEP = {1: 1, 2: -1}  # M_DUP: the duplicate is the next balise, or the previous


class GroupMessage(NamedTuple):
    """Telegrams that are read together. Of duplicates it holds one (SUBSET-026 8.4.1.6).

    It is `ambiguous` if it is unknown which telegram another balise sends with these. It is not
    `whole` then, nor if a telegram is missing or damaged.
    """

    telegrams: tuple[Telegram, ...]
    whole: bool
    ambiguous: bool = False

    def parts(self, number: int | None = None) -> list[tuple[Telegram, Part]]:
        """All packets; or the sound ones of one number."""
        return [
            (telegram, part)
            for telegram in self.telegrams
            for part in (telegram.packets if number is None else telegram.sound(number))
        ]


def twin(telegram: Telegram) -> int | None:
    """N_PIG of the balise that this one says it duplicates."""
    step = TWIN_STEP.get(telegram.header["M_DUP"])
    return None if step is None else telegram.n_pig + step


class Balise:
    """The different telegrams of one balise."""

    def __init__(self, telegrams: list[Telegram]) -> None:
        self.telegrams = telegrams
        self.contents = {telegram.content for telegram in telegrams}
        self._by_counter: dict[int, list[Telegram]] = defaultdict(list)
        self._by_aspect: dict[str, list[Telegram]] = defaultdict(list)
        for telegram in telegrams:
            self._by_counter[telegram.header["M_MCOUNT"]].append(telegram)
            self._by_aspect[telegram.aspect].append(telegram)

    @property
    def counters(self) -> list[int]:
        return sorted(self._by_counter)

    def partners(self, other: Telegram) -> list[Telegram]:
        """Those that can be read together with `other`, narrowed by aspect, then by M_MCOUNT."""
        counter = other.header["M_MCOUNT"]
        if len(self.contents) > 1 and other.aspect and other.aspect in self._by_aspect:
            named = self._by_aspect[other.aspect]
            return [t for t in named if _fit(counter, t.header["M_MCOUNT"])]
        if counter == FITS_ALL:
            return self.telegrams
        if counter == FITS_NONE:
            return []
        return self._by_counter.get(counter) or self._by_counter.get(FITS_ALL, [])


def _fit(a: int, b: int) -> bool:
    return FITS_NONE not in (a, b) and (a == b or FITS_ALL in (a, b))


class Group:
    """The telegrams of one NID_C and NID_BG."""

    def __init__(self, key: Key, telegrams: Iterable[Telegram]) -> None:
        self.key = key
        self.telegrams = sorted(telegrams, key=lambda telegram: telegram.n_pig)
        by_n_pig = defaultdict(list)
        for telegram in self.telegrams:
            by_n_pig[telegram.n_pig].append(telegram)
        self.balises = {n_pig: Balise(own) for n_pig, own in by_n_pig.items()}
        self.size = max(telegram.header["N_TOTAL"] for telegram in self.telegrams) + 1
        self.linked = any(telegram.header["Q_LINK"] for telegram in self.telegrams)

    @cached_property
    def messages(self) -> list[GroupMessage]:
        """Messages that between them hold every telegram."""
        found = []
        covered: set[Telegram] = set()
        for balise in sorted(self.balises.values(), key=lambda each: -len(each.contents)):
            for telegram in balise.telegrams:
                if telegram not in covered:
                    found.append(self._message(telegram))
                    covered.update(found[-1].telegrams)
        return found

    def _message(self, seed: Telegram) -> GroupMessage:
        chosen, accounted = [seed], {seed.n_pig, twin(seed)}
        ambiguous = False
        for n_pig, balise in self.balises.items():
            partners = [] if n_pig in accounted else balise.partners(seed)
            if partners and all(each.content == partners[0].content for each in partners):
                chosen.append(partners[0])
                accounted |= {n_pig, twin(partners[0])}
            elif partners:
                ambiguous = True
        whole = accounted >= set(range(self.size)) and all(t.message.complete for t in chosen)
        chosen.sort(key=lambda telegram: telegram.n_pig)
        return GroupMessage(tuple(chosen), whole, ambiguous)


def of_kind(telegrams: Iterable[Telegram], kind: str) -> Iterator[tuple[Key, list[Telegram]]]:
    """Balise telegrams by group, or loop messages by loop."""
    by_key = defaultdict(list)
    for telegram in telegrams:
        if telegram.kind == kind:
            by_key[telegram.key].append(telegram)
    return iter(by_key.items())
