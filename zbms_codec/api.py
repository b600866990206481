"""The front door: input in any form to messages, and documents to bits."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, Unpack

from bitarray import bitarray

from zbms_codec.errors import InputError
from zbms_codec.inputs import Reading, ReadOptions, read
from zbms_codec.language import Layouts, Message, build, load_layouts, parse
from zbms_codec.language.builder import kind_of
from zbms_codec.language.documents import to_record
from zbms_codec.language.message import TELEGRAM_KINDS
from zbms_codec.language.parser import known_kind

LayoutsArgument = str | Path | Layouts | None


def decode_all(
    inputs: Any,
    *,
    kind: str | None = None,
    version: str | None = None,
    layouts: LayoutsArgument = None,
    **options: Unpack[ReadOptions],
) -> Iterator[Message]:
    """Every telegram in files, folders, literals, bytes or bit strings, in input order.

    Bad input does not raise: it gives a message whose `problems` say what is wrong. If there
    were no bits to decode, its `kind` is None.
    """
    loaded = None if layouts is None else load_layouts(layouts)
    if kind is not None and known_kind(kind) not in TELEGRAM_KINDS:
        options["message"] = True
    return (
        decode_reading(reading, kind=kind, version=version, layouts=loaded)
        for reading in read(inputs, **options)
    )


def decode_reading(
    reading: Reading,
    *,
    kind: str | None = None,
    version: str | None = None,
    layouts: Layouts | None = None,
) -> Message:
    """What the input reader found, decoded, with the problems of both steps."""
    message = Message()
    if reading.user_bits is not None:
        kind = kind or reading.kind
        if kind is not None and known_kind(kind) not in TELEGRAM_KINDS:
            version = version or reading.version
        message = parse(reading.user_bits, kind=kind, version=version, layouts=layouts)
    return replace(message, origin=reading.origin, problems=(*reading.problems, *message.problems))


def decode(
    data: str | bytes | bitarray | Path,
    *,
    kind: str | None = None,
    version: str | None = None,
    layouts: LayoutsArgument = None,
    **options: Unpack[ReadOptions],
) -> Message:
    """One telegram or message. Look at `ok` and `problems`: damage is reported, not raised.

    Raises `InputError` if the input yields no bits to decode, as after a parity failure, or holds
    several telegrams.
    """
    found = list(
        islice(decode_all(data, kind=kind, version=version, layouts=layouts, **options), 2)
    )
    if len(found) != 1:
        raise InputError("there is more than one telegram: use decode_all" if found else "no input")
    if found[0].kind is None:
        raise InputError("; ".join(map(str, found[0].problems)), str(found[0].origin))
    return found[0]


def encode(
    document: Mapping[str, Any] | Message, *, shaped: bool = True, layouts: LayoutsArgument = None
) -> bitarray:
    """The bits of a document or decoded message. Only balise and loop telegrams are shaped."""
    message = build_message(document, layouts=layouts)
    return air_gap_bits([message])[0] if shaped else message.bits


def build_message(
    document: Mapping[str, Any] | Message, *, layouts: LayoutsArgument = None
) -> Message:
    """Build, then decode what was built, so that its problems are known."""
    loaded = None if layouts is None else load_layouts(layouts)
    if isinstance(document, Message):
        document = to_record(document)
    bits = build(document, layouts=loaded)
    kind = kind_of(document)
    version = document.get("read_as" if kind in TELEGRAM_KINDS else "version")
    return parse(bits, kind=kind, version=version and str(version), layouts=loaded)


def air_gap_bits(messages: list[Message]) -> list[bitarray]:
    """Telegrams filled and shaped, in one batch; radio messages and packets as they are."""
    from zbms_codec.airgap import fill, shape_many

    shapings = iter(shape_many(fill(m.bits) for m in messages if m.kind in TELEGRAM_KINDS))
    return [next(shapings).shaped if m.kind in TELEGRAM_KINDS else m.bits for m in messages]
