"""Bytes to text: the one place that knows byte-order marks, code pages, line ends and size.

Every reader of a text file starts here, so this module imports nothing heavy.
"""

import codecs
import os
import re
import sys
from pathlib import Path
from typing import BinaryIO

from zbms_codec.errors import InputError
from zbms_codec.files.output import note_input

STDIN = "-"
MAX_BYTES = 256 * 2**20

# No file says that it is in one of these, so reading it that way is always a guess.
LEGACY_CODE_PAGES = ("cp1252", "gbk")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_SAMPLE = 2**16
_CHUNK = 2**24
# A common Chinese character in GB 2312, then another character or a digit.
_CHINESE = re.compile(rb"(?<![\xa1-\xfe])[\xb0-\xd7][\xa1-\xfe](?:[\xa1-\xf7][\xa1-\xfe]|\d)")


def place_of(path: str | os.PathLike[str]) -> str:
    """The name of an input in messages."""
    return "<stdin>" if str(path) == STDIN else str(path)


def read_bytes(path: str | os.PathLike[str], *, limit: int = MAX_BYTES) -> bytes:
    """The content of a file, or of standard input for `-`. Refuses more than `limit` bytes."""
    place = place_of(path)
    note_input(path)
    if str(path) == STDIN:
        return _read_up_to(sys.stdin.buffer, limit, place)
    file = Path(path)
    try:
        if file.is_dir():
            raise InputError("is a folder, not a file", place)
        if file.stat().st_size > limit:
            raise _too_large(limit, place)
        with file.open("rb") as stream:
            return _read_up_to(stream, limit, place)
    except FileNotFoundError:
        raise InputError("no such file", place) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", place) from None


def read_text(
    path: str | os.PathLike[str], encoding: str | None = None, *, limit: int = MAX_BYTES
) -> str:
    """The text of a file, or of standard input for `-`, as `decode_text` gives it."""
    return decode_text(read_bytes(path, limit=limit), place_of(path), encoding)


def decode_text(data: bytes, place: str, encoding: str | None = None) -> str:
    """Text without a byte-order mark and with `\\n` line ends. Refuses what is not text."""
    name = find_encoding(data, encoding)
    # Windows leaves five bytes of its code page unassigned; they must not stop a file.
    errors = "replace" if name in LEGACY_CODE_PAGES and not encoding else "strict"
    try:
        text = data.decode(name, errors)
    except LookupError:
        raise InputError(f"unknown encoding {name!r}", place) from None
    except UnicodeError as error:
        where = f" at byte {error.start}" if isinstance(error, UnicodeDecodeError) else ""
        raise InputError(f"not valid {name} text{where}", place) from None
    if "\r" in text:
        # CR CR LF is one line end that was translated twice.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Files joined with `cat` or `copy` hold further marks, and end in the DOS end-of-file sign.
    text = text.removeprefix("\ufeff").replace("\n\ufeff", "\n").rstrip("\x1a\x00")
    if "\x00" in text or (data and not text and not any(data)):
        raise InputError("not a text file: it holds NUL bytes", place)
    return text


def find_encoding(data: bytes, stated: str | None = None) -> str:
    """What the data marks, else `stated`, else UTF-16 or UTF-8 if it is, else a legacy page."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    if stated:
        return stated
    sample = data[:_SAMPLE]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 + 1 and min(even, odd) < len(sample) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    if data.isascii() or _is_valid(data, "utf-8"):
        return "utf-8"
    return "gbk" if _is_valid(data, "gb2312") and _CHINESE.search(data) else "cp1252"


def guessed_encoding(data: bytes, stated: str | None = None) -> str | None:
    """The legacy code page that the data is read in, unless the user has named it."""
    name = find_encoding(data, stated)
    return name if name in LEGACY_CODE_PAGES and not stated else None


def _is_valid(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _read_up_to(stream: BinaryIO, limit: int, place: str) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        if size > limit:
            raise _too_large(limit, place)
        chunks.append(chunk)
    return b"".join(chunks)


def _too_large(limit: int, place: str) -> InputError:
    return InputError(f"larger than the limit of {limit / 2**20:g} MiB", place)
