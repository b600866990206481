"""A recorder record given to `decode`. It is read here, as the codec does not know records."""

from dataclasses import replace
from typing import TYPE_CHECKING

from bitarray import bitarray

from zbms_codec.api import decode_reading
from zbms_codec.bits import from_bytes
from zbms_codec.inputs import Reading
from zbms_codec.inputs.length_checks import is_full_telegram, record_lengths
from zbms_codec.language import Block, Layouts, Message
from zbms_codec.layout import Read, Rest, opaque_field
from zbms_codec.provenance import Origin, Problem

if TYPE_CHECKING:
    from zbms_jru import Record

RECORD = "record"  # the `kind` of the message that shows one

_SHORTEST_BYTES = 24  # the header of every edition is longer
_NO_RECORD = ("short_header", "unknown_message")


def decode_reading_or_record(
    reading: Reading, *, version: str | None = None, layouts: Layouts | None = None
) -> list[Message]:
    """As `decode_reading`. A record gives itself, and then the telegram or message that it holds.

    Bits count as a record if they are no sound telegram, their L_MESSAGE is their length, and
    their header has no spare value in some edition.
    """
    message, bits = decode_reading(reading, version=version, layouts=layouts), reading.given_bits
    if bits is None or reading.kind or (message.ok and message.complete):
        return [message]
    sizes = [size for size in record_lengths(bits) if 8 * _SHORTEST_BYTES <= size <= len(bits)]
    if not sizes or is_full_telegram(bits):
        return [message]
    origin = replace(reading.origin, detected=reading.origin.detected[:1])
    if len(bits) in sizes and (records := _as_records(bits, version, layouts)):
        return _messages(records, origin)
    if message.kind is None and any(_is_dump(bits, size) for size in sizes):
        cause = "this is a recorder dump of several records, not a telegram: zbms ingest reads it"
        return [Message(problems=(Problem("recorder_dump", "error", cause),), origin=origin)]
    return [message]


def _is_dump(bits: bitarray, first: int) -> bool:
    """A second record follows the first."""
    seconds = (bits[first : first + size] for size in record_lengths(bits[first:]))
    return any(map(_as_records, seconds)) and bool(_as_records(bits[:first]))


def _as_records(
    bits: bitarray, version: str | None = None, layouts: Layouts | None = None
) -> list["Record"]:
    """The record by each edition that fits it best, the newest verified edition first."""
    from zbms_jru import EDITIONS, parse_record

    tries = [
        parse_record(bits.tobytes(), each, version=version, layouts=layouts) for each in EDITIONS
    ]
    tries = [
        record
        for record in tries
        if record.status not in _NO_RECORD
        and record.header[1].raw == len(record.raw)  # L_MESSAGE
        and not any(each.spare for each in record.header if each.variable.kind != "bcd")
    ]
    sound = [record for record in tries if record.status == "ok"]
    return sorted(sound or tries, key=lambda record: not record.verified)


def _messages(records: list["Record"], origin: Origin) -> list[Message]:
    record, bits = records[0], from_bytes(records[0].raw)
    fields = [*record.header, *record.body]
    end = fields[-1].bit_offset + fields[-1].bits
    if record.embedded:
        fields.append(opaque_field("EMBEDDED", bits[end:], end))
        end = len(bits)
    shown = Message(
        kind=RECORD,
        name=f"{record.name}, recorder record of edition {record.edition}",
        bits=bits,
        header=Block(tuple(fields)),
        end=end,
        complete=not record.status.startswith("body"),
        problems=tuple(_problems(records)),
        origin=replace(origin, detected=(*origin.detected, "recorder record")),
        header_layout=tuple(
            Rest(each.name) if each.opaque else Read(each.variable) for each in fields
        ),
    )
    if not record.embedded:
        return [shown]
    where = f"in the recorder record, from its bit {record.embedded_offset}"
    return [shown, replace(record.embedded, origin=replace(origin, detected=(where,)))]


def _problems(records: list["Record"]) -> list[Problem]:
    record, *others = records
    text = "this is a SUBSET-027 recorder record, not a telegram; zbms ingest reads whole dumps"
    problems = [Problem("recorder_record", "info", text)]
    if record.status.startswith("body"):
        text = f"the body does not fit the layout of message {record.number} ({record.status})"
        problems.append(Problem(record.status, "error", text))
    if differing := [other.edition for other in others if _content(other) != _content(record)]:
        text = (
            f"one record does not show its edition; it is read as {record.edition}, and "
            f"{', '.join(differing)} would read it differently"
        )
        problems.append(Problem("assumed_edition", "warning", text))
    if not record.verified:
        text = f"the layout of this record in edition {record.edition} is not verified"
        problems.append(Problem("unverified_layout", "warning", text))
    return problems


def _content(record: "Record") -> tuple[str, list[tuple[int, str]]]:
    return record.name, [(each.bit_offset, each.meaning) for each in (*record.header, *record.body)]
