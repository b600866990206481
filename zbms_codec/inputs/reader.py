"""The one reader behind decode, shape, unshape, check and diff: from an input to its format."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import import_module
from itertools import chain, groupby, islice, repeat
from numbers import Integral, Number
from pathlib import Path
from typing import Any, Unpack, cast, get_args

from bitarray import bitarray

from zbms_codec.errors import InputError
from zbms_codec.files.text import MAX_BYTES, STDIN, place_of, read_bytes
from zbms_codec.inputs.classify import classify
from zbms_codec.inputs.interface import Format, Found, Source, fault, refusal, skipped
from zbms_codec.inputs.reading import Form, Input, Reading, ReadOptions
from zbms_codec.inputs.user_data_list import UserDataList, user_data_list

# Modules of `formats`, in the order of trial. The first that recognises the content reads it, and
# `rows` takes any text. Each is imported when it is tried, so that one telegram starts quickly.
BINARY_FORMATS = ("capture", "workbook", "binary")
TEXT_FORMATS = ("hex_lines", "xml", "jsonl", "tgm", "hexdump", "field_list", "rows")

_BATCH = 2048  # telegrams that the air gap unshapes in one pass of NumPy
# In a folder, files of the first kind must hold a telegram, and those of the second are not opened.
_TELEGRAM_SUFFIXES = {".tgm", ".tlg", ".hex", ".b64", ".bin"}
_OTHER_SUFFIXES = {".md", ".yaml", ".yml", ".html", ".pdf", ".docx", ".png", ".jpg", ".zip"}
_NOTHING = "no telegram found"

_Entries = Iterable[tuple[str, Found]]  # each with the SHA-256 of its file


def read(inputs: Input | Iterable[Input], **options: Unpack[ReadOptions]) -> Iterator[Reading]:
    """Find the telegrams in the inputs, and take off their air-gap coding. Nothing is decoded.

    The format of a file is recognised by its content: see docs/input-forms.md.

    Args:
        inputs: One input or several. A `Path`, or a string that names an existing path, is a
            file or a folder. `"-"` is standard input. Any other string is the telegram itself, as
            hex, base64 or 0 and 1. `bytes`, an array of uint8 and an open file are the content
            of a file. A `bitarray` is the bits. Any other value, such as an empty cell of a
            pandas column, gives a reading with an error.

    Keyword Args:
        unshaped: The bits are user data, whatever their length. Where shaped bits and user data
            stand side by side, only the user data is read.
        message: The bits are a radio message or bare packets: no air gap, and any length.
        radio: The bits are radio messages. Those that lie back to back are split, the safety layer
            of SUBSET-037 is taken off, and `kind` is set from NID_MESSAGE.
        stream: The bits are a received stream, for the receiver of SUBSET-036 4.3.4.1.
        form: How the bits are written: `"hex"`, `"base64"`, `"bits"` or `"binary"`.
        column: The telegram column of a table, by name or by number from 1; or the JSON key.
        encoding: The code page of text that has no byte-order mark, such as `"cp1250"`.

    Returns:
        A `Reading` for each telegram, and for each line or file that could not be read, in the
        order of the input. Bad input never raises: test `ok`, and look at `problems`.

    Raises:
        InputError: The options contradict each other, `form` is not known, or a whole
            DataFrame is given in place of one column.
        TypeError: An option is not one of those above.
    """
    _settle(options)
    return _readings(_opened(_items(inputs), options), options)


def read_with_lists(
    inputs: Input | Iterable[Input], **options: Unpack[ReadOptions]
) -> Iterator[Reading | UserDataList]:
    """As `read`, but a long list of user data is given as a whole, for the bulk decoder."""
    _settle(options)
    opened = map(_as_list, _opened(_items(inputs), options))
    return chain.from_iterable(
        cast(Iterator[UserDataList], run)
        if are_lists
        else _readings(cast(Iterator[_Entries], run), options)
        for are_lists, run in groupby(opened, lambda each: isinstance(each, UserDataList))
    )


def _settle(options: ReadOptions) -> None:
    if isinstance(column := options.get("column"), Integral):
        options["column"] = str(column)
    _check(options)
    if options.get("radio"):
        options["message"] = True


def _check(options: ReadOptions) -> None:
    if unknown := options.keys() - ReadOptions.__annotations__.keys():
        raise TypeError(f"read() has no option {', '.join(sorted(unknown))}")
    for name in ("form", "column", "encoding"):
        if not isinstance(value := options.get(name), str | None):
            raise InputError(f"{name} must be text, not {value!r}")
    if options.get("form") not in (None, *get_args(Form)):
        raise InputError(f"the input form is one of {', '.join(get_args(Form))}")
    if options.get("stream") and any(map(options.get, ("unshaped", "message", "radio"))):
        raise InputError("a stream holds shaped telegrams, not user data or messages")


def _items(inputs: object) -> Iterable[object]:
    if hasattr(inputs, "columns"):  # it would give the names of its columns
        raise InputError("a table is given; give its column of telegrams, such as table['hex']")
    single = isinstance(inputs, str | bitarray) or _is_bytes(inputs) or hasattr(inputs, "read")
    return inputs if isinstance(inputs, Iterable) and not single else [inputs]


def _is_bytes(item: object) -> bool:
    """Whether it is bytes of some kind, such as a NumPy array of uint8."""
    is_array = getattr(item, "dtype", None) == "uint8" and getattr(item, "ndim", 0) == 1
    return is_array or isinstance(item, bytes | bytearray | memoryview)


def _opened(inputs: Iterable[object], options: ReadOptions) -> Iterator[_Entries]:
    for number, item in enumerate(inputs, 1):
        yield _open(number, item, options)


def _as_list(entries: _Entries) -> _Entries | UserDataList:
    if isinstance(entries, _Content):
        with suppress(InputError):  # it is met again, and reported, when the entries are read
            if entries.format == "hex_lines":
                return user_data_list(entries.source, entries.sha256) or entries
    return entries


def _readings(opened: Iterable[_Entries], options: ReadOptions) -> Iterator[Reading]:
    entries: Iterator[tuple[str, Found]] = chain.from_iterable(opened)
    if options.get("radio"):
        entries = _radio_messages(entries)
    while batch := list(islice(entries, _BATCH)):
        yield from classify(batch, options)


def _radio_messages(entries: _Entries) -> Iterator[tuple[str, Found]]:
    from zbms_codec.inputs import radio

    for sha256, found in entries:  # those of a capture are split already
        yield from zip(repeat(sha256), [found] if found.connection else radio.split(found))


def _open(number: int, item: Any, options: ReadOptions) -> _Entries:
    if isinstance(item, bitarray):
        return [("", Found("", None, {}, ("bits",), bitarray(item, "big")))]
    if _is_bytes(item):
        data = bytes(item) if isinstance(item, bytes | bytearray) else bytes(item.tolist())
        return _Content(Source(data, "", options))
    if not isinstance(item, str | os.PathLike):
        return _other(number, item, options)
    if isinstance(item, str) and item != STDIN and not os.path.lexists(item):
        source = Source(
            item.strip().encode("utf-8", "replace"), "", options | {"encoding": "utf-8"}
        )
        return _Content(source, formats=("literal", *TEXT_FORMATS))
    if os.path.isdir(item):  # noqa: PTH112 - unlike Path, it never raises
        return _folder(Path(item), options)
    return _file(item, options)


def _other(number: int, item: Any, options: ReadOptions) -> _Entries:
    """An open file, or a value of a table's column that is no text."""
    if hasattr(item, "read"):
        content = item.read(MAX_BYTES + 1)
        if len(content) > MAX_BYTES:
            cause = f"larger than the limit of {MAX_BYTES // 2**20} MiB"
            return [("", fault(f"input {number}", None, cause))]
        if isinstance(content, str):
            return _open(
                number, content.encode("utf-8", "replace"), options | {"encoding": "utf-8"}
            )
        return _open(number, content, options)
    if item is None or (not isinstance(item, int) and str(item) in ("nan", "<NA>", "NaT")):
        cause = "the value is empty"
    elif isinstance(item, Number):
        cause = "a number has lost the leading zeros of a telegram; read the column as text"
    else:
        cause = f"a {type(item).__name__} is given, not text, a path, bytes or a bitarray"
    return [("", fault(f"input {number}", None, cause))]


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
    return _Content(source, hashlib.sha256(source.data).hexdigest(), optional=optional)


@dataclass
class _Content:
    """At least one entry: an error that ends the file, or that it has no telegram, is the last."""

    source: Source
    sha256: str = ""
    formats: tuple[str, ...] = BINARY_FORMATS + TEXT_FORMATS
    optional: bool = False

    @cached_property
    def format(self) -> str:
        return next(name for name in self.formats if _format(name).recognises(self.source))

    def __iter__(self) -> Iterator[tuple[str, Found]]:
        return zip(repeat(self.sha256), self._found())

    def _found(self) -> Iterator[Found]:
        source, place = self.source, self.source.place
        try:
            entries = _format(self.format).read(source)
            if self.format in TEXT_FORMATS and source.guessed_encoding:
                entries = (_with_guess(found, source.guessed_encoding) for found in entries)
            if (first := next(entries, None)) is None:
                yield (skipped if self.optional else fault)(place, None, _NOTHING)
            else:
                yield first
                yield from entries
        except InputError as error:
            yield refusal(error, place)


@cache
def _format(name: str) -> Format:
    return cast(Format, import_module(f"zbms_codec.inputs.formats.{name}"))


def _with_guess(found: Found, encoding: str | None) -> Found:
    """The code page matters only where a label has a letter outside ASCII."""
    if not encoding or all(
        name.isascii() and label.isascii() for name, label in found.labels.items()
    ):
        return found
    return found.noting(f"labels taken as {encoding} (--encoding settles it)")
