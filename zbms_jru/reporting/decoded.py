"""A record field by field, from the recorder's bytes or from the values that an export states.

The driver's identity is in every header. It may also be in any bits whose layout is unknown
(supplier's data, STM data, the rest of a damaged record), so those are withheld with it. Only what
the trackside sent is known not to hold it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from bitarray import bitarray
from bitarray.util import ones

from zbms_codec.language import Message, language
from zbms_codec.language.definitions import TO_TRACK, TO_TRAIN
from zbms_codec.layout import Field, Variable
from zbms_codec.translation import _, joined
from zbms_jru import editions
from zbms_jru.record import Record
from zbms_jru.reporting.rows import Row

WITHHELD = _("withheld")
_IDENTITY = "DRIVER_ID"
FROM_TRACKSIDE = ("balise_telegram", "loop_message", "from_rbc", "from_riu")
# The columns of `records` that an export's header may fill.
HEADER_COLUMNS = (
    *("nid_message", "nid_engine", "driver_id", "nid_operational", "speed_kmh", "mode", "level"),
    *("system_version", "nid_c", "nid_bg", "d_lrbg_m", "q_dirlrbg", "q_dlrbg"),
    *("doubt_over_m", "doubt_under_m"),
)


@dataclass(frozen=True)
class Value:
    """One variable of a record.

    It takes up `bits` bits from `bit_offset` on, which counts from the record's first. Both are
    None in an exported record. `raw` is the code; it is None for text, for bits of unknown layout
    and for a value that is `withheld`. `iteration` has a number from 1 for each list around it.
    """

    name: str
    meaning: str
    raw: int | None = None
    bit_offset: int | None = None
    bits: int | None = None
    iteration: tuple[int, ...] = ()
    withheld: bool = False

    @property
    def code(self) -> str:
        """`raw` as text; empty if the meaning already shows it."""
        code = "" if self.raw is None else str(self.raw)
        return "" if self.meaning.split(" ")[0] == code else code


@dataclass(frozen=True)
class Part:
    """The record's header or body, the header of an embedded message, or a packet."""

    title: str
    values: list[Value]


@dataclass(frozen=True)
class Decoded:
    """`parts` are in wire order, the header first.

    `hex` is the recorder's bytes, with x for each digit that has a withheld bit. `withheld` lists
    the first and the last bit of each such range. An exported record has no `hex`.
    """

    parts: list[Part]
    hex: str | None
    withheld: list[tuple[int, int]]


def decode_bytes(record: Record, *, driver: bool) -> Decoded:
    """With `driver`, nothing is withheld."""
    hidden = ones(8 * len(record.raw))
    for offset, bits in [(0, len(hidden))] if driver else _without_identity(record):
        hidden[offset : offset + bits] = 0

    def part(title: str, fields: Iterable[Field], offset: int = 0) -> Part:
        return Part(title, [_located(each, offset + each.bit_offset, hidden) for each in fields])

    parts = [part(_("Record header"), record.header)]
    parts += [part(_("Body"), record.body)] if record.body else []
    if record.embedded is not None:
        offset = record.embedded_offset or 0
        parts += [part(title, fields, offset) for title, fields in _message_parts(record.embedded)]
    digits = "".join(
        "x" if hidden[4 * place : 4 * place + 4].any() else digit
        for place, digit in enumerate(record.raw.hex().upper())
    )
    return Decoded(parts, digits, list(_ranges(hidden)))


def decode_export(record: Row, fields: Sequence[Row], *, driver: bool) -> Decoded:
    """From a row of `records` and its rows of `fields`, in wire order."""
    header = [
        Value(name, WITHHELD, withheld=True)
        if name == "driver_id" and not driver
        else Value(name, str(record[name]))
        for name in HEADER_COLUMNS
        if record[name] not in (None, "")
    ]
    parts = [Part(_("Record header"), header)]
    etcs = language(record["embedded_version"]) if record["embedded_version"] else None
    from_trackside = record["topic"] in FROM_TRACKSIDE
    for (kind, _index), rows in groupby(fields, lambda row: (row["part"], row["packet_index"])):
        own = list(rows)
        variables = editions.edition(record["edition"]).variables
        title: str = _("Body")
        if kind in ("header", "packet") and etcs:
            variables, title = etcs.variables, _("Message header")
            if (number := own[0]["packet"]) is not None:
                known = etcs.packets.get((TO_TRAIN if from_trackside else TO_TRACK, number))
                title = _packet_title(number, known.name if known else "")
        elif kind == "odometer":
            title = _("Odometer, in cm")
        parts.append(Part(title, list(_stated(own, variables, driver or from_trackside))))
    return Decoded(parts, None, [])


def _stated(rows: Sequence[Row], variables: Mapping[str, Variable], whole: bool) -> Iterator[Value]:
    codes: dict[str | None, int] = {}
    for row in rows:
        name, variable = row["variable"], variables.get(row["variable"])
        iteration = tuple(filter(None, (row["iteration"], row["sub_iteration"])))
        data = row["data"] or b""
        opaque = row["raw"] is None and (variable is None or variable.kind == "opaque")
        if name.startswith("EVENT_"):  # of a table of signals
            yield Value(name, data.decode("utf-8", "replace"))
        elif not whole and (opaque or name.startswith(_IDENTITY)):
            yield Value(name, WITHHELD, iteration=iteration, withheld=True)
        elif opaque:
            yield Value(name, data.hex().upper(), iteration=iteration)
        elif variable is None:
            yield Value(name, str(row["raw"]), row["raw"], iteration=iteration)
        else:
            # `data` holds a code of more than 64 bits, left-aligned.
            code = int.from_bytes(data) >> -variable.bits % 8 if data else row["raw"]
            codes[name] = code
            yield _value(Field(variable, code, 0, iteration, codes.get(variable.scaled_by)))


def _without_identity(record: Record) -> Iterator[tuple[int, int]]:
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


def _message_parts(message: Message) -> Iterator[tuple[str, Iterable[Field]]]:
    version = [_("system version {version}", version=message.version)] if message.version else []
    yield joined([message.name or message.kind, *version]), message.header
    for packet in message.packets:
        notes = [_("damaged: not to be trusted")] * packet.damaged
        notes += [_("read by the layout {name}", name=packet.payload)] if packet.payload else []
        yield joined([_packet_title(packet.number, packet.name), *notes]), packet
    if rest := message.undecoded:
        yield _("Not decoded"), [rest]


def _packet_title(number: int, name: str) -> str:
    return joined(filter(None, [_("Packet {number}", number=number), name]))


def _located(field: Field, bit: int, hidden: bitarray) -> Value:
    if hidden[bit : bit + field.bits].any():
        return Value(field.name, WITHHELD, None, bit, field.bits, field.iteration, withheld=True)
    return _value(field, bit)


def _value(field: Field, bit: int | None = None) -> Value:
    raw = None if field.opaque or field.variable.kind in ("latin1", "bcd") else field.raw
    bits = None if bit is None else field.bits
    return Value(field.name, field.meaning, raw, bit, bits, field.iteration)


def _ranges(hidden: bitarray) -> Iterator[tuple[int, int]]:
    stop = 0
    while (start := hidden.find(1, stop)) >= 0:
        stop = hidden.find(0, start) % (len(hidden) + 1)
        yield start, stop - 1
