"""What an input is: standard input, a file, a folder, or the telegram itself."""

import hashlib
import os
from collections.abc import Iterator
from pathlib import Path

from bitarray import bitarray

from zbms_codec.errors import InputError
from zbms_codec.files.tables import Row
from zbms_codec.files.text import STDIN, decode_text, place_of, read_bytes
from zbms_codec.inputs import cells, outline
from zbms_codec.inputs.contents import from_content, from_text
from zbms_codec.inputs.found import Found, fault, refusal
from zbms_codec.inputs.model import Input, ReadOptions
from zbms_codec.inputs.notation import Spelling, resembles, spell, why_not

Source = tuple[str, Iterator[Found]]  # the SHA-256 of a file, and the bits in it

# In a folder, these must hold a telegram, those are not opened, and all others may hold one.
_TELEGRAM_SUFFIXES = {".tgm", ".tlg", ".hex", ".b64", ".bin"}
_OTHER_SUFFIXES = {".md", ".yaml", ".yml", ".html", ".xml", ".pdf", ".docx", ".png", ".jpg", ".zip"}
_LONGEST_NAME = 128
_NOTHING = "no telegram found"


def open_input(item: Input, options: ReadOptions) -> Iterator[Source]:
    if isinstance(item, bitarray):
        yield "", iter([Found("", None, {}, ("bits",), bitarray(item, "big"))])
    elif isinstance(item, bytes | bytearray):
        yield "", _guarded(from_content(bytes(item), "", options), "")
    elif isinstance(item, str) and item != STDIN and not os.path.lexists(item):
        yield "", _guarded(_from_literal(item, options), "")
    elif os.path.isdir(item):  # noqa: PTH112 - unlike Path, it never raises
        yield from _folder(Path(item), options)
    else:
        yield _file(item, options)


def _file(path: str | os.PathLike[str], options: ReadOptions, *, optional: bool = False) -> Source:
    place = place_of(path)
    try:
        data = read_bytes(path)
    except InputError as error:
        return "", iter([refusal(error, place)])
    founds = _guarded(from_content(data, place, options), place, optional=optional)
    return hashlib.sha256(data).hexdigest(), founds


def _guarded(founds: Iterator[Found], place: str, *, optional: bool = False) -> Iterator[Found]:
    """What stops a file, or that it is empty, becomes its last entry."""
    try:
        first = next(founds, None)
        if first is None:
            yield _skipped(place, _NOTHING) if optional else fault(place, None, _NOTHING)
        else:
            yield first
            yield from founds
    except InputError as error:
        yield refusal(error, place)


def _skipped(place: str, why: str) -> Found:
    return fault(place, None, f"skipped: {why}", code="skipped", severity="warning")


def _folder(folder: Path, options: ReadOptions) -> Iterator[Source]:
    """All files below it in order of name, but for hidden ones and Office's lock files."""
    errors: list[OSError] = []
    files = []
    for parent, folders, names in os.walk(folder, onerror=errors.append):
        folders[:] = [name for name in folders if not name.startswith(".")]
        files += [Path(parent, name) for name in names if not name.startswith((".", "~$"))]
    tried = False

    def watched(founds: Iterator[Found]) -> Iterator[Found]:
        nonlocal tried
        for found in founds:
            tried = tried or found.bits is not None or found.problems[0].code != "skipped"
            yield found

    for file in sorted(files, key=lambda file: file.parts):
        suffix = file.suffix.lower()
        if suffix in _OTHER_SUFFIXES or (file.exists() and not file.is_file()):
            yield "", iter([_skipped(str(file), "not a kind of file that holds telegrams")])
        else:
            sha256, founds = _file(file, options, optional=suffix not in _TELEGRAM_SUFFIXES)
            yield sha256, watched(founds)
    for error in errors:
        yield "", iter([fault(error.filename, None, f"cannot be read: {error.strerror}")])
    if not tried:
        yield "", iter([fault(str(folder), None, f"{_NOTHING} in this folder")])


def _from_literal(literal: str, options: ReadOptions) -> Iterator[Found]:
    text = decode_text(literal.encode("utf-8", "replace"), "", "utf-8").strip()
    spelling = spell(text, options)
    if "\n" in text or (not spelling and _is_row(text, options)):
        yield from from_text(text, "", options)
    elif spelling and _is_meant(text, spelling, options):
        yield Found("", None, {}, (spelling.form,), spelling.bits)
    elif spelling:
        size, form = len(spelling.bits), spelling.form
        yield fault(text, None, f"no such file; --input-form {form} reads it as {size} bits")
    elif resembles(text) and "." not in text:
        yield fault(text[:40], None, f"no such file, and {why_not(text, options)}")
    elif text:
        yield fault(literal, None, "no such file")


def _is_row(text: str, options: ReadOptions) -> bool:
    """`deshaped;shaped`, as a line of a file would hold it."""
    parts = text.replace(",", ";").split(";")
    return len(parts) > 1 and bool(cells.examine(Row(1, parts), 1, options).whole)


def _is_meant(text: str, spelling: Spelling, options: ReadOptions) -> bool:
    """A folder `2026` is hex too, and many a path is base64."""
    bits, form = spelling
    if options.get("form") or options.get("message") or outline.is_unfilled(bits):
        return True
    if form == "base64":
        return text.endswith("=") or outline.begins_shaped(bits) or len(text) > _LONGEST_NAME
    likely = outline.has_header(bits) or outline.ends_properly(bits) or resembles(text)
    return likely or options.get("unshaped", False)
