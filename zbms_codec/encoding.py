"""Whole files to bits for `encode`. A telegram that is refused spoils no other."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from zbms_codec.airgap.formats import LONG, SHORT
from zbms_codec.api import build_message, decode_reading
from zbms_codec.errors import EncodeError, InputError, ZbmsError
from zbms_codec.files.documents import read_documents
from zbms_codec.files.tables import parse_csv, parse_workbook
from zbms_codec.files.text import place_of, read_bytes
from zbms_codec.inputs.classify import classify
from zbms_codec.inputs.formats import field_list, jsonl, tgm, workbook, xml
from zbms_codec.inputs.interface import Found, Source
from zbms_codec.inputs.listed_fields import Settings, build_all
from zbms_codec.language import LayoutsArgument, Message, known_version, load_layouts
from zbms_codec.language.message import TELEGRAM_KINDS
from zbms_codec.language.parser import known_kind
from zbms_codec.provenance import Origin, Problem


def build_file(
    path: str | Path,
    *,
    layouts: LayoutsArgument = None,
    encoding: str | None = None,
    to_shape: bool = False,
    telegrams_only: bool = False,
    kind: str | None = None,
    version: str | None = None,
) -> Iterator[Message]:
    """Build each telegram of a file, and decode it again so that its problems are known.

    Args:
        path: A file of documents (YAML, JSON), a list of fields (text, CSV, xlsx, JSON), or a
            compiler's file (XML, .udf, .tgm). `"-"` is standard input.
        layouts: Layouts for the data in packet 44.
        encoding: The code page of text that has no byte-order mark.
        to_shape: Also refuse a telegram whose `length` the air gap cannot carry.
        telegrams_only: Also refuse radio messages and bare packets.
        kind: What a list of fields describes, where its names do not show it.
        version: The system version by which a list of fields is built.

    Returns:
        A `Message` for each. One that is refused has no `kind`, and its problem says why.

    Raises:
        InputError: The file cannot be read, or holds nothing to build.
    """
    settings = Settings(kind, version, load_layouts(layouts))
    source = Source(read_bytes(path), place_of(path), {"encoding": encoding})
    is_empty = True
    for message in _messages(source, settings):
        is_empty, size = False, len(message.bits)
        if (
            to_shape
            and message.kind in TELEGRAM_KINDS
            and (size > LONG.user_bits or size == SHORT.bits)
        ):
            allowed = f"short ({SHORT.user_bits}) or long ({LONG.user_bits})"
            cause = f"length: {size} user bits are no telegram's; allowed: {allowed}"
            yield _refused(cause, str(message.origin))
        elif telegrams_only and message.kind not in (None, *TELEGRAM_KINDS):
            cause = f"this format holds only balise and loop telegrams, not {message.kind}"
            yield _refused(cause, str(message.origin))
        else:
            yield message
    if is_empty:
        raise InputError("there is no telegram in it", source.place)


def _messages(source: Source, settings: Settings) -> Iterator[Message]:
    if workbook.recognises(source):
        for sheet in parse_workbook(source.data, source.place):
            yield from _decoded(field_list.read_table(sheet, settings), settings)
    elif xml.recognises(source):
        yield from _decoded(xml.read(source), settings)
    elif not jsonl.recognises(source) and field_list.has_fields(source):
        table = parse_csv(source.text, source.place)
        yield from _decoded(field_list.read_table(table, settings), settings)
    elif source.text.lstrip().startswith(".") and tgm.recognises(source):
        yield from _decoded(tgm.read(source), settings)
    else:
        for place, content in read_documents(source.text, source.place):
            if isinstance(content, list) and not field_list.from_pairs(content):
                for number, document in enumerate(content, 1):
                    yield from _from_document(document, f"{place}: entry {number}", settings)
            else:
                yield from _from_document(content, place, settings)


def _decoded(entries: Iterable[Found], settings: Settings) -> Iterator[Message]:
    """The bits do not depend on a version that decoding has to assume, so that is not reported."""
    for reading in classify([("", found) for found in entries], {}):
        if not reading.ok:
            yield Message(problems=reading.problems, origin=reading.origin)
            continue
        message = decode_reading(reading, version=settings.version, layouts=settings.layouts)
        problems = (each for each in message.problems if each.code != "assumed_version")
        yield replace(message, problems=tuple(problems))


def _from_document(document: Any, place: str, settings: Settings) -> Iterator[Message]:
    if isinstance(document, ZbmsError):
        yield _refused(document.cause, document.place)
        return
    is_list = isinstance(document, Mapping) and not {"header", "packets"} & document.keys()
    try:
        if fields := field_list.from_pairs(document.get("fields") if is_list else document):
            own = _with_stated(settings, document) if is_list else settings
            yield from _decoded(build_all(fields, place, own), own)
        else:
            message = build_message(document, layouts=settings.layouts)
            yield replace(message, origin=Origin(place, labels=_labels(document.get("labels"))))
    except ZbmsError as error:
        yield _refused(str(error), place)


def _with_stated(settings: Settings, document: Mapping[str, Any]) -> Settings:
    """`kind` and `version` beside `fields`, as in test vectors. The command's flags come first."""
    kind, version = document.get("kind"), document.get("version")
    return replace(
        settings,
        kind=settings.kind or (known_kind(str(kind)) if kind else None),
        version=settings.version or (known_version(version) if version else None),
    )


def _labels(given: object) -> dict[str, str]:
    if given is not None and not isinstance(given, dict):
        raise EncodeError("a mapping of names to text is expected", "labels")
    return {str(name): str(label) for name, label in (given or {}).items()}


def _refused(cause: str, place: str) -> Message:
    return Message(problems=(Problem("refused", "error", cause),), origin=Origin(place))
