"""Random vectors: mostly valid, some with one fault each."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count as numbers, islice
from typing import NamedTuple

from bitarray import bitarray

from zbms_codec.airgap import shape_many
from zbms_codec.errors import InputError
from zbms_codec.language import LayoutsArgument
from zbms_codec.language.message import TELEGRAM_KINDS
from zbms_codec.user_bits import USER_BITS
from zbms_codec.vectors.channel_faults import through_channel
from zbms_codec.vectors.coding_faults import misshaped
from zbms_codec.vectors.conformity import Identities
from zbms_codec.vectors.content_faults import inconsistent_group, spoilt
from zbms_codec.vectors.faults import (
    CHANNEL_FAULTS,
    CODING_FAULTS,
    FAULTS,
    GROUP_FAULT,
    KINDS_OF_FAULT,
)
from zbms_codec.vectors.rng import Draw
from zbms_codec.vectors.selection import (
    Carrier,
    Selection,
    check_count,
    listed,
    persist,
    random_draft,
)
from zbms_codec.vectors.vector import Draft, Vector

_USUAL_FAULTY = 0.1
_BATCH = 512  # telegrams that are shaped in one pass of NumPy


class Pending(NamedTuple):
    """A draft that waits to be shaped, unless it has its `misshaped` bits already."""

    draft: Draft
    draw: Draw
    misshaped: bitarray | None = None
    following: Draft | None = None


def generate(
    *,
    seed: int = 0,
    count: int = 100,
    kinds: Iterable[str] = (),
    versions: Iterable[str | float] = (),
    packets: Iterable[int] = (),
    length: str | None = None,
    faults: Iterable[str] = (),
    faulty: float | None = None,
    layouts: LayoutsArgument = None,
) -> Iterator[Vector]:
    """Random vectors. The same arguments give the same vectors on every platform.

    Args:
        seed: Another seed gives other vectors.
        count: How many. A larger count only adds to the vectors of a smaller one.
        kinds: Any of "balise" (the default), "loop", "radio_to_train", "radio_to_track",
            "packet_to_train" and "packet_to_track".
        versions: System versions. By default all.
        packets: Packet numbers. Each vector holds one of them.
        length: "short" or "long", for telegrams. By default both.
        faults: Names from `FAULTS`. By default all that the selection can have.
        faulty: The chance of a fault, 0 to 1. By default 0.1, or 1 if `faults` are named.
        layouts: Layouts for the data in packet 44, as `load_layouts` takes them. About half of
            the vectors then hold a packet that follows one.

    Raises:
        InputError: Nothing fits the selection.
    """
    selection = Selection.of(
        tuple(listed(kinds)) or ("balise",), versions, packets, length, layouts
    )
    named = set(listed(faults))
    if faulty is None:
        faulty = 1 if named else _USUAL_FAULTY
    check_count(count)
    if not 0 <= faulty <= 1:
        raise InputError("the share of faulty vectors is from 0 to 1")
    carriers = selection.carriers()
    able = {fault: _able(fault, carriers, selection) for fault in FAULTS}
    for fault in sorted(named):
        if fault not in able:
            raise InputError(f"no fault {fault!r}; known: {', '.join(FAULTS)}")
        if not able[fault]:
            raise InputError(f"nothing in this selection can have the fault {fault}")
    chosen = [fault for fault in FAULTS if able[fault] and (fault in named or not named)]

    def pending() -> Iterator[Pending]:
        identities = Identities()
        for number in numbers():
            draw = Draw(seed, number)
            if chosen and draw.chance(faulty):
                fault = draw.choice(chosen)
                try:
                    yield from _drawn(fault, able[fault], selection, draw, identities)
                    continue
                except InputError:
                    if named:
                        raise
                    chosen.remove(fault)  # such as a wrong L_PACKET in a bare packet that has none
            yield from _drawn(None, carriers, selection, draw, identities)

    return finished(_first(pending(), count))


def finished(pending: Iterable[Pending]) -> Iterator[Vector]:
    """Shape the telegrams, in batches, and send those with a channel fault through it."""
    pending = iter(pending)
    while batch := list(islice(pending, _BATCH)):
        drafts = [draft for each in batch for draft in (each.draft, each.following) if draft]
        shapings = iter(shape_many(d.bits() for d in drafts if d.kind in TELEGRAM_KINDS))
        for draft, draw, wrong, following in batch:
            if draft.kind not in TELEGRAM_KINDS:
                yield draft.vector()
                continue
            shaped = next(shapings).shaped
            vector = draft.vector(wrong or shaped)
            if draft.fault in CHANNEL_FAULTS:
                vector = through_channel(
                    vector, shaped, next(shapings) if following else None, draw
                )
            yield vector


def _able(fault: str, carriers: Sequence[Carrier], selection: Selection) -> list[Carrier]:
    if fault == "aperiodicity" and selection.length == "short":
        return []
    return [carrier for carrier in carriers if carrier.composer.kind in KINDS_OF_FAULT[fault]]


def _first(pending: Iterator[Pending], count: int) -> Iterator[Pending]:
    """The first `count`. If that cuts an inconsistent group in two, its first telegram is valid."""
    in_groups = 0
    for number, each in enumerate(islice(pending, count), 1):
        in_groups += each.draft.fault == GROUP_FAULT
        if number == count and in_groups % 2:
            each.draft.fault = each.draft.note = None
        yield each


def _drawn(
    fault: str | None,
    carriers: Sequence[Carrier],
    selection: Selection,
    draw: Draw,
    identities: Identities,
) -> list[Pending]:
    if fault == "aperiodicity":
        selection = replace(selection, length="long")

    def attempt() -> list[Pending] | None:
        draft = random_draft(carriers, selection, draw)
        if draft is None or not identities.claim(draft):
            return None
        if fault in CODING_FAULTS:
            wrong = misshaped(draft.bits(), fault, draw)
            return None if wrong is None else [Pending(replace(draft, fault=fault), draw, wrong)]
        if fault == "switch":
            length = next(name for name, size in USER_BITS.items() if size == draft.nbits)
            same = [carrier for carrier in carriers if carrier.composer.kind == draft.kind]
            other = random_draft(same, replace(selection, length=length), draw)
            return [Pending(replace(draft, fault=fault), draw, following=other)] if other else None
        if fault == GROUP_FAULT:
            group = inconsistent_group(draft, draw)
            return [Pending(each, draw) for each in group] if group else None
        if fault is None or fault in CHANNEL_FAULTS:
            return [Pending(replace(draft, fault=fault), draw)]
        result = spoilt(draft, fault, draw)
        return [Pending(result, draw)] if result else None

    return persist(attempt, f"vector with the fault {fault}" if fault else "valid vector")
