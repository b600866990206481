"""Pair the designed telegrams of one balise or loop with those read back from it."""

from collections.abc import Iterator

from zbms_codec.commissioning.samples import Sample
from zbms_codec.language import Message

Pair = tuple[Sample | None, Sample | None]

# Beyond this many candidate pairs, the telegrams left over count as missing and unexpected.
_MOST_COMPARISONS = 4096


def pair(design: list[Sample], readback: list[Sample]) -> Iterator[Pair]:
    """By aspect, then by equal user data, then by likeness.

    Aspects come first so that the right telegram under the wrong aspect is a change. A telegram
    that was designed or read twice is not missing or unexpected for that.
    """
    if len(design) == len(readback) == 1:
        yield design[0], readback[0]
        return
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


def _by_content(design: list[Sample], readback: list[Sample]) -> Iterator[Pair]:
    designed = {telegram.content: telegram for telegram in reversed(design)}
    read = {telegram.content: telegram for telegram in reversed(readback)}
    yield from ((designed[t.content], t) for t in readback if t.content in designed)
    old = [t for t in design if t.content not in read and designed[t.content] is t]
    new = [t for t in readback if t.content not in designed and read[t.content] is t]
    partners: dict[Sample, Sample] = {}
    taken: set[Sample] = set()
    if len(old) * len(new) <= _MOST_COMPARISONS:
        candidates = [(a, b) for a in old for b in new]
        if len(candidates) > 1:
            fields = {telegram: _fields(telegram.message()) for telegram in (*old, *new)}
            candidates.sort(key=lambda each: len(fields[each[0]] ^ fields[each[1]]))
        for a, b in candidates:
            if a not in partners and b not in taken:
                partners[a] = b
                taken.add(b)
    yield from ((telegram, partners.get(telegram)) for telegram in old)
    yield from ((None, telegram) for telegram in new if telegram not in taken)


def _fields(message: Message) -> set[object]:
    blocks = ((None, message.header), *((packet.number, packet) for packet in message.packets))
    return {(n, f.variable.name, f.iteration, f.raw) for n, block in blocks for f in block}
