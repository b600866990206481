"""The bytes of one source: out of its zip and gzip packing, hashed, and open for seeking."""

import gzip
import hashlib
import io
import os
import re
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import IO, cast

from zbms_codec.errors import InputError
from zbms_codec.files.text import decode_text, find_encoding
from zbms_jru.containers import limits, refusals
from zbms_jru.containers.sources import ZIP_ERRORS, ZIP_MAGIC, Source

HEAD_BYTES = 2**16
_BLOCK = 2**20
_IN_MEMORY = 8 * limits.MIB
_GZIP_MAGIC = b"\x1f\x8b\x08"
_LOCAL_HEADER = struct.Struct("<4s22xHH")  # of a zip member
_LEAST_ASCII = 0.8  # records in any text form are ASCII; only titles and comments are not
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")


@dataclass(frozen=True)
class Content:
    """`size` and `sha256` are of the unpacked bytes, so packing makes no new dump."""

    place: str
    file: IO[bytes]
    size: int
    sha256: str
    head: bytes
    cut_short: bool = False

    @cached_property
    def text_head(self) -> str | None:
        """The start of the content if it is text, else None."""
        text = self.head.decode(find_encoding(self.head), "replace")
        plain = len(text.encode("ascii", "ignore"))
        if plain < _LEAST_ASCII * len(text) or _CONTROL.search(text.rstrip("\x00") or "\x00"):
            return None
        return text.lstrip("\ufeff \t\r\n")

    def text(self) -> str:
        if self.size > limits.MAX_TEXT_BYTES:
            limit = limits.MAX_TEXT_BYTES // limits.MIB
            raise InputError(f"larger than the limit of {limit} MiB for text", self.place)
        self.file.seek(0)
        return decode_text(self.file.read(self.size), self.place)


@contextmanager
def open_content(source: Source, scratch: str | None = None) -> Iterator[Content]:
    """Large packed content is expanded into a nameless file in `scratch`.

    Leaving the block raises InputError if the file has changed meanwhile: the hash would then
    not be that of the bytes that were read.
    """
    if source.refusal:
        raise InputError(source.refusal, source.place)
    refusals.check_name(source.place)
    with ExitStack() as stack:
        try:
            file = stack.enter_context(source.path.open("rb"))
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", source.place) from None
        before = _state(file)
        if source.member is None and not file.peek(3).startswith(_GZIP_MAGIC):
            limits.check_size(before[0], source.place)
            yield _content(source, file, hashlib.file_digest(file, "sha256").hexdigest())
        else:
            spool = stack.enter_context(tempfile.SpooledTemporaryFile(_IN_MEMORY, dir=scratch))
            yield _expand(source, file, spool)
        if _state(file) != before:
            raise InputError("changed while it was read; is it still being copied?", source.place)


def _state(file: IO[bytes]) -> tuple[int, int]:
    facts = os.fstat(file.fileno())
    return facts.st_size, facts.st_mtime_ns


def _content(source: Source, file: IO[bytes], sha256: str, cut_short: bool = False) -> Content:
    size = file.tell()
    file.seek(0)
    return Content(source.place, file, size, sha256, file.read(HEAD_BYTES), cut_short)


def _expand(source: Source, file: io.BufferedReader, spool: IO[bytes]) -> Content:
    """An archive that just stops gives what it has. One that fails its checksum gives nothing."""
    digest, cut_short = hashlib.sha256(), False
    try:
        reader, packed = file, source.size
        if source.member is not None:
            reader = _open_member(source.member, file, source.place)
            packed = source.member.compress_size
        if reader.peek(3).startswith(_GZIP_MAGIC):
            reader = cast(io.BufferedReader, gzip.GzipFile(fileobj=reader))
        while block := reader.read1(_BLOCK):
            spool.write(block)
            digest.update(block)
            limits.check_expansion(packed, spool.tell(), source.place)
            limits.check_size(spool.tell(), source.place)
    except EOFError:
        cut_short = True
    except InputError:
        raise
    except (*ZIP_ERRORS, gzip.BadGzipFile, zlib.error, struct.error) as error:
        raise InputError(f"a damaged archive: {error}", source.place) from None
    return _content(source, spool, digest.hexdigest(), cut_short)


def _open_member(member: zipfile.ZipInfo, file: IO[bytes], place: str) -> io.BufferedReader:
    """`ZipFile.open` would read the whole directory again for each of thousands of members."""
    limits.check_size(member.file_size, place)
    if member.flag_bits & 1:
        raise InputError("protected by a password; unpack it first", place)
    # zipfile expands the other methods without bound before any limit can be checked.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("packed by a method other than deflate; unpack it first", place)
    file.seek(min(max(member.header_offset, 0), _state(file)[0]))
    magic, name_size, extra_size = _LOCAL_HEADER.unpack(file.read(_LOCAL_HEADER.size))
    if magic != ZIP_MAGIC[0]:
        raise zipfile.BadZipFile("a member is not where the directory says")
    file.seek(name_size + extra_size, os.SEEK_CUR)
    return cast(io.BufferedReader, zipfile.ZipExtFile(file, "r", member))
