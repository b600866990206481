"""A decoded message as a tree whose values can be changed one at a time."""

from collections.abc import Iterable
from typing import Any

from zbms_codec.api import air_gap_bits, build_message
from zbms_codec.bits import to_hex
from zbms_codec.errors import EncodeError, ZbmsError
from zbms_codec.language import KINDS, Layouts, Message
from zbms_codec.language.documents import problem_records, to_record
from zbms_codec.language.message import TELEGRAM_KINDS
from zbms_codec.layout import Field
from zbms_codec.layout.values import allowed, to_raw, to_written

_WORKED_OUT = ("NID_PACKET", "L_PACKET", "NID_MESSAGE", "L_MESSAGE", "N_ITER", "L_TEXT")


def tree(message: Message) -> dict[str, Any]:
    """The message as plain data. A field that can be changed has `written` and `allowed`."""
    editable = message.kind in KINDS and message.complete
    parts = [("Header", message.header.fields)]
    for packet in message.packets:
        title = f"Packet {packet.number} {packet.name}"
        parts.append((title + ", damaged: not to be trusted" * packet.damaged, packet.fields))
    if rest := message.undecoded:
        parts.append(("Not decoded", (rest,)))
    return {
        "summary": message.summary if message.kind else "Not read",
        "kind": message.kind,
        "version": message.version,
        "ok": message.ok,
        "origin": str(message.origin),
        "labels": dict(message.origin.labels),
        "detected": list(message.origin.detected),
        "problems": problem_records(message.problems),
        "hex": message.hex,
        "bits": len(message.bits),
        "parts": [
            {"title": title, "values": [_value(each, editable) for each in fields]}
            for title, fields in parts
            if fields
        ],
    }


def shaped_hex(message: Message) -> str | None:
    """The air-gap coding of a sound telegram. None for anything else."""
    if message.kind not in TELEGRAM_KINDS or not message.ok:
        return None
    return to_hex(air_gap_bits([message])[0])


def with_value(
    message: Message, bit_offset: int, value: str, *, layouts: Layouts | None = None
) -> Message:
    """The message with another value, such as "60 km/h", in the field at this bit.

    All other fields keep their codes, so a new Q_SCALE changes the distances that it governs.
    Raises EncodeError if the value is not allowed, or would add or remove fields.
    """
    field = next((each for each in message.fields if each.bit_offset == bit_offset), None)
    if field is None or field.opaque or field.name in _WORKED_OUT:
        raise EncodeError("there is no value to change at this bit", f"bit {bit_offset}")
    try:
        raw = to_raw(field.variable, value.strip(), field.scale)
    except EncodeError as error:
        raise EncodeError(error.cause, field.name) from None
    record = to_record(message)
    for entry in _entries(record):
        if entry["raw"] is not None:
            entry.update(
                raw=raw if entry["bit_offset"] == bit_offset else entry["raw"], meaning=None
            )
    try:
        return build_message(record, layouts=layouts)
    except ZbmsError as error:
        cause = f"this value needs other fields ({error}); change the telegram as YAML"
        raise EncodeError(cause, field.name) from None


def _entries(record: dict[str, Any]) -> Iterable[dict[str, Any]]:
    return [*record["header"], *(each for packet in record["packets"] for each in packet["fields"])]


def _value(field: Field, editable: bool) -> dict[str, Any]:
    value = {
        "name": field.name,
        "meaning": field.meaning,
        "raw": None if field.opaque else str(field.raw),
        "bit_offset": field.bit_offset,
        "bits": field.bits,
        "iteration": field.iteration,
    }
    if editable and not field.opaque and field.name not in _WORKED_OUT:
        value["written"] = str(to_written(field.variable, field.raw, field.scale))
        value["allowed"] = allowed(field.variable, field.scale)
    return value
