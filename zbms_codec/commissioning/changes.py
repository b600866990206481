"""How two telegrams differ, field by field. An inserted packet shifts nothing after it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher

from zbms_codec.language.message import Message, Packet
from zbms_codec.layout import Field

_FieldKey = tuple[str, tuple[int, ...], int]


@dataclass(frozen=True, kw_only=True)
class Change:
    """One field. A side that lacks it has the meaning `absent`; opaque data has no raw value.

    `packet` is None in the header. `iteration` counts from 1 in each repeat around the field.
    """

    packet: int | None
    variable: str
    iteration: tuple[int, ...]
    design_raw: int | None
    design_meaning: str
    readback_raw: int | None
    readback_meaning: str

    @property
    def name(self) -> str:
        """Such as `packet 5 D_LINK(1)`."""
        rounds = f"({','.join(map(str, self.iteration))})" if self.iteration else ""
        return ("" if self.packet is None else f"packet {self.packet} ") + self.variable + rounds


def changes(design: Message, readback: Message) -> Iterator[Change]:
    yield from _fields(None, design.header, readback.header)
    for old, new in _paired(design.packets, readback.packets):
        number = (old if old is not None else new or Packet()).number
        yield from _fields(number, old or (), new or ())
    rests = [[rest] if (rest := message.undecoded) else [] for message in (design, readback)]
    yield from _fields(None, *rests)


def _paired(
    old: tuple[Packet, ...], new: tuple[Packet, ...]
) -> Iterator[tuple[Packet | None, Packet | None]]:
    """Equal packets are aligned first; between them, those of one number and direction pair up."""
    x, y = [[tuple((f.raw, f.bits) for f in packet) for packet in side] for side in (old, new)]
    for _, a, a_end, b, b_end in SequenceMatcher(None, x, y, autojunk=False).get_opcodes():
        left, right = dict(enumerate(old[a:a_end])), dict(enumerate(new[b:b_end]))
        partner: dict[int, Packet] = {}
        for names in (("NID_PACKET", "Q_DIR"), ("NID_PACKET",)):
            for index, packet in left.items():
                alike = (
                    i for i, p in right.items() if all(p.raw(n) == packet.raw(n) for n in names)
                )
                if index not in partner and (found := next(alike, None)) is not None:
                    partner[index] = right.pop(found)
        yield from ((packet, partner.get(index)) for index, packet in left.items())
        yield from ((None, packet) for packet in right.values())


def _keyed(fields: Iterable[Field]) -> dict[_FieldKey, Field]:
    uses: Counter[tuple[str, tuple[int, ...]]] = Counter()
    keyed = {}
    for field in fields:
        name = field.variable.name, field.iteration
        uses[name] += 1
        keyed[*name, uses[name]] = field
    return keyed


def _fields(packet: int | None, old: Iterable[Field], new: Iterable[Field]) -> Iterator[Change]:
    before, after = _keyed(old), _keyed(new)
    for key, field in (before | after).items():
        a, b = before.get(key), after.get(key)
        # The same code under another Q_SCALE is another distance.
        if a and b and (a.raw, a.bits, a.value) == (b.raw, b.bits, b.value):
            continue
        yield Change(
            packet=packet,
            variable=field.name + (f"#{key[2]}" if key[2] > 1 else ""),
            iteration=field.iteration,
            design_raw=_raw(a),
            design_meaning=_meaning(a),
            readback_raw=_raw(b),
            readback_meaning=_meaning(b),
        )


def _raw(field: Field | None) -> int | None:
    return None if field is None or field.opaque else field.raw


def _meaning(field: Field | None) -> str:
    if field is None:
        return "absent"
    return (
        f"{field.meaning} ({field.bits} bits)" if field.opaque else field.meaning or str(field.raw)
    )
