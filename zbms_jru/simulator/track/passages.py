"""A balise group as a passing train reads it.

Of its packets only linking (5), repositioning (16) and speed restrictions (65) are acted on.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from bitarray import frozenbitarray

from zbms_codec.bits import from_int
from zbms_codec.language import Message, Packet, parse
from zbms_codec.railway.reactions import RECORDER_REACTIONS
from zbms_jru.simulator.scenario_model import MAX_SPACING_M, Key
from zbms_jru.simulator.track.telegrams import BOTH_DIRECTIONS

Reading = tuple[float, frozenbitarray]  # metres in the direction of the run, and the telegram


@dataclass(frozen=True, slots=True)
class Link:
    """`distance_m` counts from the group that the linking refers to."""

    key: Key
    distance_m: float
    orientation: int
    reaction: str
    accuracy_m: int


@dataclass(frozen=True, slots=True)
class Orders:
    """What applies to one direction. A restriction is its start, length, speed and Q_FRONT."""

    links: tuple[Link, ...] = ()
    restrictions: tuple[tuple[float, float, int, bool], ...] = ()
    repositioning: bool = False


@dataclass(frozen=True, eq=False)
class Passage:
    """`orders` are by the train's orientation. `end_m` is where no more balises can come.

    `fault` is what makes the message unusable. A `refused` group gives a linking error for no
    reason that the log shows. `authority` is the RBC's answer in level 2.
    """

    key: Key
    readings: tuple[Reading, ...]
    reference_m: float
    end_m: float
    linked: bool = False
    orientation: int | None = None
    fault: str | None = None
    refused: bool = False
    orders: tuple[Orders, Orders] = (Orders(), Orders())
    authority: tuple[frozenbitarray, Orders] | None = None

    @property
    def start_m(self) -> float:
        return self.readings[0][0] if self.readings else self.end_m


@lru_cache(maxsize=1 << 13)
def _decoded(bits: frozenbitarray) -> Message:
    return parse(bits, kind="balise")


def patched(bits: frozenbitarray, name: str, code: int) -> frozenbitarray:
    """A telegram with another code in its header."""
    field = _decoded(bits).header[name]
    before, after = bits[: field.bit_offset], bits[field.bit_offset + field.bits :]
    return frozenbitarray(before + from_int(code, field.bits) + after)


def read_group(key: Key, readings: Iterable[Reading]) -> Passage:
    """The checks of SUBSET-026 3.16.2.4.1 on the telegrams that were read."""
    ordered = tuple(sorted(readings, key=lambda reading: reading[0]))
    messages = [_decoded(bits) for _, bits in ordered]
    numbers = [message.header.raw("N_PIG") or 0 for message in messages]
    last = messages[-1].header.raw("N_TOTAL") or 0
    # A duplicate stands in for the next balise, or the one before (3.16.2.4.2).
    doubled = ({1: 1, 2: -1}.get(message.header.raw("M_DUP") or 0, 0) for message in messages)
    covered = {*numbers, *map(sum, zip(numbers, doubled, strict=True))}
    facing = None if len(numbers) == 1 else int(numbers[0] < numbers[-1])
    final = last == 0 if facing is None else numbers[-1] == (last if facing else 0)
    complete = covered >= set(range(last + 1))
    packets = [each for message in messages for each in _not_infill(message)]
    return Passage(
        key=key,
        readings=ordered,
        reference_m=ordered[numbers.index(min(numbers))][0],
        end_m=ordered[-1][0] + (0 if final else MAX_SPACING_M),
        linked=bool(messages[0].header.raw("Q_LINK")),
        orientation=facing,
        fault="incomplete" if not complete else None if _consistent(messages) else "inconsistent",
        orders=(orders(packets, key[0], 0), orders(packets, key[0], 1)),
    )


def _consistent(messages: Sequence[Message]) -> bool:
    """Counter 255 agrees with any other, and 254 with none (3.16.2.4.7)."""
    counters = {message.header.raw("M_MCOUNT") for message in messages} - {255}
    sound = all(each.ok and not any(field.spare for field in each.fields) for each in messages)
    return sound and len(counters) < 2 and 254 not in counters


def _not_infill(message: Message) -> Iterator[Packet]:
    for packet in message.packets:
        if packet.number == 136 or packet.damaged:
            return
        yield packet


def orders(packets: Iterable[Packet], nid_c: int, facing: int) -> Orders:
    valid = [each for each in packets if each.raw("Q_DIR") in (facing, BOTH_DIRECTIONS)]
    linking = [each for each in valid if each.number == 5]
    restrictions = (
        (
            each.value("D_TSR") or 0,
            each.value("L_TSR") or 0,
            int(each.value("V_TSR") or 0),
            bool(each.raw("Q_FRONT")),
        )
        for each in valid
        if each.number == 65 and each.value("V_TSR")
    )
    return Orders(
        links=tuple(_links(linking[0], nid_c)) if linking else (),
        restrictions=tuple(restrictions),
        repositioning=any(each.number == 16 for each in valid),
    )


def _links(packet: Packet, nid_c: int) -> Iterator[Link]:
    """Distances run from group to group (3.6.3.2.6), and a new country holds from there on."""
    distance = 0.0
    for link in packet.blocks("D_LINK"):
        distance += link.value("D_LINK") or 0
        nid_c = link["NID_C"].raw if link.raw("Q_NEWCOUNTRY") else nid_c
        reaction = RECORDER_REACTIONS[min(link["Q_LINKREACTION"].raw, 2)]
        key = nid_c, link["NID_BG"].raw
        yield Link(key, distance, link["Q_LINKORIENTATION"].raw, reaction, link["Q_LOCACC"].raw)
