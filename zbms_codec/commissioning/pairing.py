"""Pair the designed telegrams of one balise or loop with those read back from it."""

from collections.abc import Iterator

from zbms_codec.commissioning.telegrams import Telegram

Pair = tuple[Telegram | None, Telegram | None]

# Beyond this many candidate pairs, the telegrams left over count as missing and unexpected.
_MOST_COMPARISONS = 4096


def pair(design: list[Telegram], readback: list[Telegram]) -> Iterator[Pair]:
    """By aspect, then by equal user data, then by likeness.

    Aspects come first so that the right telegram under the wrong aspect is a change. A telegram
    that was designed or read twice is not missing or unexpected for that.
    """
    aspects = {t.aspect for t in design} & {t.aspect for t in readback} - {""}
    for aspect in sorted(aspects):
        yield from _by_content(
            *([t for t in side if t.aspect == aspect] for side in (design, readback))
        )
    old, new = ([t for t in side if t.aspect not in aspects] for side in (design, readback))
    designed = {telegram.content: telegram for telegram in design}
    unlabelled = {t.content: t for t in old}
    # An unlabelled second reading of a telegram that was paired by its aspect.
    again = [t for t in new if not t.aspect and t.content in designed.keys() - unlabelled.keys()]
    yield from ((designed[telegram.content], telegram) for telegram in again)
    repeated = set(again)
    yield from _by_content(old, [telegram for telegram in new if telegram not in repeated])


def _by_content(design: list[Telegram], readback: list[Telegram]) -> Iterator[Pair]:
    designed = {telegram.content: telegram for telegram in reversed(design)}
    read = {telegram.content: telegram for telegram in reversed(readback)}
    yield from ((designed[t.content], t) for t in readback if t.content in designed)
    old = [t for t in design if t.content not in read and designed[t.content] is t]
    new = [t for t in readback if t.content not in designed and read[t.content] is t]
    partners: dict[Telegram, Telegram] = {}
    taken: set[Telegram] = set()
    if len(old) * len(new) <= _MOST_COMPARISONS:
        for a, b in sorted(((a, b) for a in old for b in new), key=_unlikeness):
            if a not in partners and b not in taken:
                partners[a] = b
                taken.add(b)
    yield from ((telegram, partners.get(telegram)) for telegram in old)
    yield from ((None, telegram) for telegram in new if telegram not in taken)


def _unlikeness(candidates: tuple[Telegram, Telegram]) -> int:
    a, b = (
        {
            (number, field.variable.name, field.iteration, field.raw)
            for number, block in (
                (None, t.message.header),
                *((p.number, p) for p in t.message.packets),
            )
            for field in block
        }
        for t in candidates
    )
    return len(a ^ b)
