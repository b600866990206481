"""The main functions: input in any form to messages, and documents to bits."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Any, Unpack

from bitarray import bitarray

from zbms_codec.errors import InputError
from zbms_codec.inputs import Reading, ReadOptions, read
from zbms_codec.inputs.radio_versions import with_versions
from zbms_codec.inputs.reader import read_with_lists
from zbms_codec.inputs.user_data_list import UserDataList
from zbms_codec.language import (
    Layouts,
    LayoutsArgument,
    Message,
    build,
    known_version,
    load_layouts,
    parse,
)
from zbms_codec.language.builder import kind_of
from zbms_codec.language.documents import to_record
from zbms_codec.language.message import RADIO_KINDS, TELEGRAM_KINDS
from zbms_codec.language.parser import known_kind
from zbms_codec.provenance import Problem

RADIO = "radio"  # a kind to ask for: radio messages of either direction


def decode_all(
    inputs: Any,
    *,
    kind: str | None = None,
    version: str | float | None = None,
    layouts: LayoutsArgument = None,
    **options: Unpack[ReadOptions],
) -> Iterator[Message]:
    """Decode every telegram or radio message in the inputs.

    Args:
        inputs: One input, or any number of them, such as a list or a pandas column. An input is a
            file, a folder, `"-"` for standard input, the bits as text, the `bytes` of a file, or
            a `bitarray`. The formats are in docs/input-forms.md.
        kind: As for `decode`.
        version: As for `decode`.
        layouts: As for `decode`.

    Keyword Args:
        unshaped, stream, form, column, encoding: As for `decode`.

    Returns:
        A `Message` for each telegram, and for each line, cell or file that could not be read, in
        the order of the input. Bad input does not raise: test `ok`, and look at `problems`. Where
        there were no bits to decode, as for an empty cell, `kind` is None.

    Raises:
        InputError: `kind`, `version` or `form` is not known, the options contradict each other,
            or a whole DataFrame is given in place of one column.
        LayoutError: The layouts break the rules of the notation.
        TypeError: An option is not one of those above.
    """
    loaded = load_layouts(layouts)
    version = None if version is None else known_version(version)
    readings = read_for_decoding(inputs, kind=kind, version=version, **options)
    return (decode_reading(reading, version=version, layouts=loaded) for reading in readings)


def read_for_decoding(
    inputs: Any,
    *,
    kind: str | None = None,
    version: str | float | None = None,
    **options: Unpack[ReadOptions],
) -> Iterator[Reading]:
    """What `decode_all` decodes. `kind` is set where Q_MEDIA is not to decide it.

    A radio message has the `version` of its session, if that is known and none is asked for.
    """
    kind = _settle_kind(kind, options)
    readings = read(inputs, **options)
    if kind:
        readings = (_as_kind(reading, kind) for reading in readings)
    return with_versions(readings, None if version is None else known_version(version))


def read_for_batches(
    inputs: Any,
    *,
    kind: str | None = None,
    version: str | float | None = None,
    **options: Unpack[ReadOptions],
) -> Iterator[Reading | UserDataList]:
    """As `read_for_decoding`, but a long list of user data is given as a whole."""
    kind = _settle_kind(kind, options)
    items = read_with_lists(inputs, **options)
    if kind:
        items = (
            _as_kind(each, kind) if isinstance(each, Reading) else replace(each, kind=kind)
            for each in items
        )
    return with_versions(items, None if version is None else known_version(version))


def _settle_kind(kind: str | None, options: ReadOptions) -> str | None:
    """Sets the options that the kind implies. Gives the kind for the readings, if there is one."""
    if kind is not None and (kind := str(kind)) != RADIO:
        kind = known_kind(kind)
    if kind == RADIO or kind in RADIO_KINDS:
        options["radio"] = True
    elif kind is not None and kind not in TELEGRAM_KINDS:
        options["message"] = True
    return None if kind == RADIO else kind


def _as_kind(reading: Reading, kind: str) -> Reading:
    """A capture holds telegrams and both directions side by side, and each stays what it is."""
    is_radio = reading.kind in RADIO_KINDS
    if reading.connection and (is_radio or kind in RADIO_KINDS):
        return reading
    if is_radio and kind in RADIO_KINDS and reading.kind != kind:
        hint = Problem("other_direction", "info", "--kind radio reads both directions")
        reading = reading._replace(problems=(*reading.problems, hint))
    return reading._replace(kind=kind)


def decode_reading(
    reading: Reading, *, version: str | None = None, layouts: Layouts | None = None
) -> Message:
    """What the input reader found, decoded, with the problems of both steps."""
    message = Message()
    if reading.user_bits is not None:
        if reading.kind is not None and reading.kind not in TELEGRAM_KINDS:
            version = version or reading.version
        message = parse(reading.user_bits, kind=reading.kind, version=version, layouts=layouts)
    return replace(message, origin=reading.origin, problems=(*reading.problems, *message.problems))


def decode(
    data: str | bytes | bitarray | Path,
    *,
    kind: str | None = None,
    version: str | float | None = None,
    layouts: LayoutsArgument = None,
    **options: Unpack[ReadOptions],
) -> Message:
    """Decode one telegram, radio message or run of packets.

    Args:
        data: The bits as hex, base64 or 0 and 1, or as a `bitarray`; or a file that holds one
            telegram, by its path or as `bytes`. A telegram may be shaped or user data.
        kind: What the bits are. By default they are a telegram, and Q_MEDIA tells `"balise"` from
            `"loop"`. The others must be named: `"radio"` for either direction,
            `"radio_to_train"`, `"radio_to_track"`, `"packet_to_train"`, `"packet_to_track"`.
        version: The system version to read by, such as `"2.1"`. By default a telegram is read by
            its own M_VERSION, and a radio message by the version that message 32 before it
            states. Without either, the newest version that fits is taken, and a problem says so.
        layouts: Layouts for the data in packet 44: a file, the name of a bundled one, a list of
            these, or what `load_layouts` gave.

    Keyword Args:
        unshaped: The bits are user data, whatever their length.
        stream: The bits are a received stream, for the receiver of SUBSET-036 4.3.4.1.
        form: How the bits are written: `"hex"`, `"base64"`, `"bits"` or `"binary"`.
        column: The telegram column of a table, by name or by number from 1; or the JSON key.
        encoding: The code page of a text file without a byte-order mark, such as `"cp1250"`.

    Returns:
        The `Message`. Damage does not raise: test `ok`, and look at `problems`. Every field
        before a fault is there, and the bits after it are in `undecoded`.

    Raises:
        InputError: The input gives no bits to decode, as after a parity failure; it holds
            several telegrams; or `kind`, `version` or `form` is not known.
        LayoutError: The layouts break the rules of the notation.
        TypeError: An option is not one of those above.
    """
    messages = decode_all(data, kind=kind, version=version, layouts=layouts, **options)
    first = next(messages, None)
    if first is None:
        raise InputError("no input")
    # What was only skipped, such as other traffic in a capture, does not count.
    found = list(islice((m for m in chain([first], messages) if m.kind or not m.ok), 2)) or [first]
    if len(found) > 1:
        raise InputError("there is more than one telegram: use decode_all")
    if found[0].kind is None:
        raise InputError("; ".join(map(str, found[0].problems)), str(found[0].origin))
    return found[0]


def encode(
    document: Mapping[str, Any] | Message, *, shaped: bool = True, layouts: LayoutsArgument = None
) -> bitarray:
    """Build the bits of a telegram, radio message or run of packets.

    L_PACKET, L_MESSAGE, the counts of repeats, packet 255 and the fill are worked out. No value
    is rounded.

    Args:
        document: A mapping with `header` and `packets`, as `to_document` gives it or as
            docs/telegrams.md describes it; or a decoded `Message`.
        shaped: Apply the air-gap coding of SUBSET-036. If false, the user bits are given. Radio
            messages and packets are never shaped.
        layouts: Layouts for the data in packet 44, as for `decode`.

    Returns:
        341 or 1023 bits of a shaped telegram, 210 or 830 user bits, or the bits of the message.

    Raises:
        EncodeError: A value is missing, unknown or out of range, or the packets do not fit into a
            long telegram. `place` is the path of the value, such as `packets[1].V_TSR`.
        LayoutError: The layouts break the rules of the notation.
    """
    message = build_message(document, layouts=layouts)
    return air_gap_bits([message])[0] if shaped else message.bits


def build_message(
    document: Mapping[str, Any] | Message, *, layouts: LayoutsArgument = None
) -> Message:
    """Build, then decode what was built, so that its problems are known."""
    loaded = load_layouts(layouts)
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
