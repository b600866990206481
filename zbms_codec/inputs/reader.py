"""The one reader behind decode, shape, unshape, check and diff: from an input to its format."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from itertools import chain, islice, repeat
from pathlib import Path
from typing import Unpack, get_args

from bitarray import bitarray

from zbms_codec.errors import InputError
from zbms_codec.files.text import STDIN, guessed_encoding, place_of, read_bytes
from zbms_codec.inputs.classify import classify
from zbms_codec.inputs.formats import (
    binary,
    hex_lines,
    hexdump,
    jsonl,
    literal,
    rows,
    tgm,
    workbook,
)
from zbms_codec.inputs.formats.interface import Format, Found, Source, fault, refusal, skipped
from zbms_codec.inputs.reading import Form, Input, Reading, ReadOptions

# In the order of trial. The first that recognises the content reads it; `rows` takes any text.
BINARY_FORMATS: tuple[Format, ...] = (workbook, binary)
TEXT_FORMATS: tuple[Format, ...] = (hex_lines, jsonl, tgm, hexdump, rows)

_BATCH = 2048  # telegrams that the air gap unshapes in one pass of NumPy
# In a folder, files of the first kind must hold a telegram, and those of the second are not opened.
_TELEGRAM_SUFFIXES = {".tgm", ".tlg", ".hex", ".b64", ".bin"}
_OTHER_SUFFIXES = {".md", ".yaml", ".yml", ".html", ".xml", ".pdf", ".docx", ".png", ".jpg", ".zip"}
_NOTHING = "no telegram found"

_Entries = Iterable[tuple[str, Found]]  # each with the SHA-256 of its file


def read(inputs: Input | Iterable[Input], **options: Unpack[ReadOptions]) -> Iterator[Reading]:
    """Find the telegrams in the inputs, and take off their air-gap coding. Nothing is decoded.

    The format of a file is recognised by its content: see docs/input-forms.md.

    Args:
        inputs: One input or several. A `Path`, or a string that names an existing path, is a
            file or a folder. `"-"` is standard input. Any other string is the telegram itself, as
            hex, base64 or 0 and 1. `bytes` are the content of a file. A `bitarray` is the bits.

    Keyword Args:
        unshaped: The bits are user data, whatever their length. Where shaped bits and user data
            stand side by side, only the user data is read.
        message: The bits are a radio message or bare packets: no air gap, and any length.
        stream: The bits are a received stream, for the receiver of SUBSET-036 4.3.4.1.
        form: How the bits are written: `"hex"`, `"base64"`, `"bits"` or `"binary"`.
        column: The telegram column of a table, by name or by number from 1; or the JSON key.
        encoding: The code page of text that has no byte-order mark, such as `"cp1250"`.

    Returns:
        A `Reading` for each telegram, and for each line or file that could not be read, in the
        order of the input. Bad input never raises: test `ok`, and look at `problems`.

    Raises:
        InputError: The options contradict each other, or `form` is not known.
        TypeError: An option is not one of those above.
    """
    _check(options)
    single = isinstance(inputs, str | os.PathLike | bytes | bytearray | bitarray)
    return _readings([inputs] if single else inputs, options)  # type: ignore[list-item, arg-type]


def _check(options: ReadOptions) -> None:
    if unknown := options.keys() - ReadOptions.__annotations__.keys():
        raise TypeError(f"read() has no option {', '.join(sorted(unknown))}")
    if options.get("form") not in (None, *get_args(Form)):
        raise InputError(f"the input form is one of {', '.join(get_args(Form))}")
    if options.get("stream") and (options.get("unshaped") or options.get("message")):
        raise InputError("a stream holds shaped telegrams, not user data or messages")


def _readings(inputs: Iterable[Input], options: ReadOptions) -> Iterator[Reading]:
    entries = chain.from_iterable(_open(item, options) for item in inputs)
    while batch := list(islice(entries, _BATCH)):
        yield from classify(batch, options)


def _open(item: Input, options: ReadOptions) -> _Entries:
    if isinstance(item, bitarray):
        return [("", Found("", None, {}, ("bits",), bitarray(item, "big")))]
    if isinstance(item, bytes | bytearray):
        return zip(repeat(""), _content(Source(bytes(item), "", options)))
    if isinstance(item, str) and item != STDIN and not os.path.lexists(item):
        source = Source(
            item.strip().encode("utf-8", "replace"), "", options | {"encoding": "utf-8"}
        )
        return zip(repeat(""), _content(source, (literal, *TEXT_FORMATS)))
    if os.path.isdir(item):  # noqa: PTH112 - unlike Path, it never raises
        return _folder(Path(item), options)
    return _file(item, options)


def _folder(folder: Path, options: ReadOptions) -> _Entries:
    """All files below it in order of name, except hidden ones and Office's lock files."""
    errors: list[OSError] = []
    files = []
    for parent, folders, names in os.walk(folder, onerror=errors.append):
        folders[:] = [name for name in folders if not name.startswith(".")]
        files += [Path(parent, name) for name in names if not name.startswith((".", "~$"))]
    all_skipped = True
    for file in sorted(files, key=lambda file: file.parts):
        suffix = file.suffix.lower()
        if suffix in _OTHER_SUFFIXES or (file.exists() and not file.is_file()):
            yield "", skipped(str(file), None, "not a kind of file that holds telegrams")
            continue
        for sha256, found in _file(file, options, optional=suffix not in _TELEGRAM_SUFFIXES):
            all_skipped = all_skipped and found.is_skipped
            yield sha256, found
    for error in errors:
        yield "", fault(error.filename, None, f"cannot be read: {error.strerror}")
    if all_skipped:
        yield "", fault(str(folder), None, f"{_NOTHING} in this folder")


def _file(
    path: str | os.PathLike[str], options: ReadOptions, *, optional: bool = False
) -> _Entries:
    try:
        source = Source(read_bytes(path), place_of(path), options)
    except InputError as error:
        return [("", refusal(error, place_of(path)))]
    return zip(repeat(hashlib.sha256(source.data).hexdigest()), _content(source, optional=optional))


def _content(
    source: Source,
    formats: tuple[Format, ...] = BINARY_FORMATS + TEXT_FORMATS,
    *,
    optional: bool = False,
) -> Iterator[Found]:
    """At least one entry: an error that ends the file, or that it has no telegram, is the last."""
    place = source.place
    try:
        chosen = next(each for each in formats if each.recognises(source))
        entries = chosen.read(source)
        if chosen in TEXT_FORMATS and (
            guess := guessed_encoding(source.data, source.options.get("encoding"))
        ):
            entries = (_with_guess(found, guess) for found in entries)
        if (first := next(entries, None)) is None:
            yield skipped(place, None, _NOTHING) if optional else fault(place, None, _NOTHING)
        else:
            yield first
            yield from entries
    except InputError as error:
        yield refusal(error, place)


def _with_guess(found: Found, encoding: str) -> Found:
    """The code page matters only where a label has a letter outside ASCII."""
    if all(name.isascii() and label.isascii() for name, label in found.labels.items()):
        return found
    return found.noting(f"labels taken as {encoding} (--encoding settles it)")
