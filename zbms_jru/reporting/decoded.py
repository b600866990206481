"""One record laid out for a reader, field by field and in hex, without the driver's identity.

The identity stands in every header. It may also lie in any bits whose layout is unknown (supplier's
data, STM data, the rest of a damaged record), so those are withheld with it. Only what the
trackside sent is known not to hold it.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from bitarray import bitarray
from bitarray.util import ones

from zbms_codec.language import Message
from zbms_codec.layout import Field
from zbms_jru.record import Record

_IDENTITY = "DRIVER_ID"
_HEX_GROUP = 8


@dataclass(frozen=True)
class Value:
    """`raw` is empty where `meaning` already says it. `bit` counts from the record's first.

    `opens` is the number of the list element that begins with this value, else 0.
    """

    name: str
    meaning: str
    raw: str
    bit: int
    withheld: bool
    opens: int


@dataclass(frozen=True)
class Decoded:
    """`withheld` lists the first and last bit of each range that `hex` shows as x."""

    header: list[Value]
    parts: list[tuple[str, list[Value]]]
    hex: str
    withheld: list[tuple[int, int]]


def lay_out(record: Record, *, driver: bool) -> Decoded:
    hidden = ones(8 * len(record.raw))
    for offset, bits in [(0, len(hidden))] if driver else _harmless(record):
        hidden[offset : offset + bits] = 0

    def values(fields: Iterable[Field], offset: int = 0) -> list[Value]:
        found, element = [], 0
        for each in fields:
            before, element = element, each.iteration[0] if each.iteration else 0
            opens = element if element != before else 0
            found.append(_value(each, offset + each.bit_offset, hidden, opens))
        return found

    parts = [("Body", values(record.body))] if record.body else []
    if record.embedded is not None:
        offset = record.embedded_offset or 0
        parts += [(title, values(fields, offset)) for title, fields in _parts(record.embedded)]
    digits = "".join(
        "x" if hidden[4 * place : 4 * place + 4].any() else digit
        for place, digit in enumerate(record.raw.hex().upper())
    )
    groups = (digits[at : at + _HEX_GROUP] for at in range(0, len(digits), _HEX_GROUP))
    return Decoded(values(record.header), parts, " ".join(groups), list(_ranges(hidden)))


def _harmless(record: Record) -> Iterator[tuple[int, int]]:
    """The offset and length of each run of bits that cannot name the driver."""
    message, start = record.embedded, record.embedded_offset or 0
    fields = [(each.bit_offset, each) for each in (*record.header, *record.body)]
    fields += [(start + each.bit_offset, each) for each in (message.fields if message else ())]
    sound = record.status == "ok"
    for offset, each in fields:
        if not each.opaque and not each.variable.name.startswith(_IDENTITY):
            yield offset, each.bits
    size = 8 * len(record.raw)
    end = max((offset + each.bits for offset, each in fields), default=0)
    if sound and message and message.kind != "radio_to_track":
        yield start, size - start
    elif sound and size - end < 8:
        yield end, size - end


def _parts(message: Message) -> Iterator[tuple[str, Iterable[Field]]]:
    version = f", system version {message.version}" if message.version else ""
    yield f"{message.name or message.kind}{version}", message.header
    for packet in message.packets:
        notes = ["damaged: not to be trusted"] * packet.damaged
        notes += [f"read by the layout {packet.payload}"] if packet.payload else []
        yield ", ".join([f"Packet {packet.number}", packet.name, *notes]), packet
    if rest := message.undecoded:
        yield "Not decoded", [rest]


def _value(field: Field, bit: int, hidden: bitarray, opens: int) -> Value:
    if hidden[bit : bit + field.bits].any():
        return Value(field.name, "withheld", "", bit, True, opens)
    told = field.opaque or field.variable.kind in ("latin1", "bcd")
    same = field.meaning.split(" ")[0] == str(field.raw)
    return Value(
        field.name, field.meaning, "" if told or same else str(field.raw), bit, False, opens
    )


def _ranges(hidden: bitarray) -> Iterator[tuple[int, int]]:
    stop = 0
    while (start := hidden.find(1, stop)) >= 0:
        stop = hidden.find(0, start) % (len(hidden) + 1)
        yield start, stop - 1
