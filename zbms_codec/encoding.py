"""Whole files of documents to bits, going on past those that are refused."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from zbms_codec.airgap.formats import LONG, SHORT
from zbms_codec.api import LayoutsArgument, build_message
from zbms_codec.errors import EncodeError, ZbmsError
from zbms_codec.language import Message, load_layouts
from zbms_codec.language.files import read_documents
from zbms_codec.language.message import TELEGRAM_KINDS
from zbms_codec.provenance import Origin, Problem


def build_file(
    path: str | Path,
    *,
    layouts: LayoutsArgument = None,
    encoding: str | None = None,
    to_shape: bool = False,
) -> Iterator[Message]:
    """A message for each document. One that is refused has no `kind`, and its problem says why.

    `to_shape` also refuses a telegram whose `length` the air gap cannot carry as it was meant.
    """
    loaded = None if layouts is None else load_layouts(layouts)
    for place, document in read_documents(path, encoding):
        if isinstance(document, ZbmsError):
            yield _refused(document.cause, document.place)
            continue
        try:
            message = build_message(document, layouts=loaded)
            if to_shape:
                _check_length(message)
            yield replace(message, origin=Origin(place, labels=_labels(document.get("labels"))))
        except ZbmsError as error:
            yield _refused(str(error), place)


def _check_length(message: Message) -> None:
    size = len(message.bits)
    if message.kind in TELEGRAM_KINDS and (size > LONG.user_bits or size == SHORT.bits):
        allowed = f"short ({SHORT.user_bits}) or long ({LONG.user_bits})"
        raise EncodeError(f"{size} user bits are no telegram's; allowed: {allowed}", "length")


def _labels(given: object) -> dict[str, str]:
    if given is not None and not isinstance(given, dict):
        raise EncodeError("a mapping of names to text is expected", "labels")
    return {str(name): str(label) for name, label in (given or {}).items()}


def _refused(cause: str, place: str) -> Message:
    return Message(problems=(Problem("refused", "error", cause),), origin=Origin(place))
