"""Which vectors are asked for, and random conforming drafts from among them."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from zbms_codec.errors import InputError
from zbms_codec.language import VERSIONS, Layouts, LayoutsArgument, known_version, load_layouts
from zbms_codec.language.definitions import PAYLOAD_PACKET
from zbms_codec.language.message import TELEGRAM_KINDS
from zbms_codec.language.parser import known_kind
from zbms_codec.user_bits import USER_BITS
from zbms_codec.vectors.composer import Composer, composer
from zbms_codec.vectors.conformity import conforms
from zbms_codec.vectors.filler import Filler
from zbms_codec.vectors.rng import Draw
from zbms_codec.vectors.vector import Draft, TooLong

T = TypeVar("T")

_MOST_VECTORS = 1_000_000
_TRIES = 500  # so many failures in a row are taken to mean that nothing fits
_MOST_MORE = 5  # packets besides those needed


class Carrier(NamedTuple):
    """A telegram, one radio message or a bare packet, with the selected packets it can hold."""

    composer: Composer
    message: int | None
    packets: tuple[int, ...]


@dataclass(frozen=True)
class Selection:
    """Without `packets`, any will do; with them, each vector holds one."""

    kinds: tuple[str, ...]
    versions: tuple[str, ...]
    packets: tuple[int, ...] = ()
    length: str | None = None
    layouts: Layouts | None = None

    @classmethod
    def of(
        cls,
        kinds: Iterable[str],
        versions: Iterable[str | float],
        packets: Iterable[int],
        length: str | None,
        layouts: LayoutsArgument,
    ) -> "Selection":
        """The order and repetition of the arguments do not change the vectors."""
        if length not in (None, *USER_BITS):
            raise InputError(f"no length {length!r}; known: {', '.join(USER_BITS)}")
        return cls(
            tuple(sorted({known_kind(kind) for kind in listed(kinds)})),
            tuple(sorted(set(map(known_version, listed(versions))))) or VERSIONS,
            tuple(sorted(set(map(int, packets)))),
            length,
            load_layouts(layouts),
        )

    def carriers(self) -> list[Carrier]:
        found = []
        for kind in self.kinds:
            for version in self.versions:
                own = composer(kind, version, self.layouts)
                for message, carried in own.carried.items():
                    chosen = tuple(n for n in carried if n in self.packets or not self.packets)
                    if chosen or not self.packets:
                        found.append(Carrier(own, message, chosen))
        if absent := set(self.packets).difference(*(carrier.packets for carrier in found)):
            raise InputError(
                f"packet {min(absent)} cannot be chosen for {' or '.join(self.kinds)} "
                f"in version {', '.join(self.versions)}"
            )
        return found


def check_count(count: int) -> None:
    if not 0 <= count <= _MOST_VECTORS:
        raise InputError(f"the count is from 0 to {_MOST_VECTORS:,}")


def listed(names: Iterable[T]) -> Iterable[T]:
    """One name may stand without the list around it."""
    return [names] if isinstance(names, str) or not isinstance(names, Iterable) else names  # type: ignore[list-item]


def persist(attempt: Callable[[], T | None], what: str) -> T:
    """The first attempt that succeeds."""
    for _ in range(_TRIES):
        with suppress(TooLong):
            if (result := attempt()) is not None:
                return result
    raise InputError(f"no {what} fits this selection, for lack of room or of a suitable packet")


def random_draft(carriers: Sequence[Carrier], selection: Selection, draw: Draw) -> Draft | None:
    """One attempt. Layouts that are unverified or of earlier editions come only if asked for."""
    own, message, chosen = draw.choice(carriers)
    if message is not None and own.messages[message].legacy and not selection.packets:
        return None
    pool = [number for number in own.carried[message] if not own.definitions[number].legacy]
    needed = draw.sample(chosen if selection.packets else () if own.heads else pool, 1)
    length = None
    if own.kind in TELEGRAM_KINDS:
        length = selection.length or draw.choice(("short", "long", "long"))
    elif message is not None:
        # A message that either the RBC or an infill unit may send comes from the former.
        definition = own.messages[message]
        sent = [n for n in pool if definition.media[0] in own.definitions[n].media]
        pool = [n for n in sent if n in definition.optional] if set(needed) <= set(sent) else []
    more = (
        draw.sample(pool, draw.between(1, _MOST_MORE) - (message is not None)) if own.heads else []
    )
    payload = None
    # Half of the vectors that can hold one get a user's layout, so that a small set has them all.
    if own.payloads and (
        PAYLOAD_PACKET in needed or (own.heads and PAYLOAD_PACKET in pool and draw.chance(0.5))
    ):
        payload = draw.choice(list(own.payloads))
    draft = own.draft(Filler(draw), message, needed, more, length, payload)
    if not conforms(draft):
        return None
    asked_for = any(own.definitions[n].legacy for n in needed) or (payload and not payload.verified)
    return None if draft.unverified and not asked_for else draft
