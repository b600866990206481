"""Reads a text file of any size piece by piece, and knows the line and the byte of each piece."""

import codecs
import re
from collections.abc import Iterator
from typing import NamedTuple

from zbms_codec.files.text import LEGACY_CODE_PAGES, find_encoding
from zbms_jru.containers import Content

_BLOCK = 2**20
# The text of the longest record is under 2 MiB. What goes on for longer is cut into pieces.
_LONGEST_PIECE = 2**22
_LONE_CR = re.compile(r"\r(?!\r?\n)")
_SAMPLE = 2**12
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
# A quarter of a dump's bytes are such; in a text, only the NULs that fill a driver's identity.
_MOST_CONTROL = 0.1
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "latin-1",
}
# What stands around a line's content, in files that were joined or written on DOS.
BLANKS = " \t\r\n\f\v\xa0\ufeff\x00\x1a"


class Piece(NamedTuple):
    """Whole lines, with `\\n` as their end. `line` counts from 1."""

    byte_offset: int
    line: int
    text: str


class TextFile:
    """A file in UTF-16, UTF-32, UTF-8 or a code page of Windows.

    Real exports mix the last two, so each line is read as UTF-8 if it can be. Until then it is
    held as Latin-1, in which a character is a byte. `encoding` names what was found so far.
    """

    def __init__(self, content: Content) -> None:
        self._content = content
        mark = next((each for each in _MARKS if content.head.startswith(each)), b"")
        found = _MARKS.get(mark) or find_encoding(content.head)
        self._codec = found if found.startswith(("utf-16", "utf-32")) else "latin-1"
        self._code_page = found if found in LEGACY_CODE_PAGES else LEGACY_CODE_PAGES[0]
        self._start, self._unit = len(mark), len("a".encode(self._codec))
        self.encoding = "utf-8" if self._unit == 1 else self._codec

    @property
    def head(self) -> str:
        """The start of the text, to recognise a format by. Empty if the content is binary."""
        sample = self._content.head[:_SAMPLE].decode(self._codec, "replace")
        if len(_CONTROL.findall(sample)) > _MOST_CONTROL * len(sample):
            return ""
        return next(self._blocks(), "")

    def pieces(self, start: re.Pattern[str]) -> Iterator[Piece]:
        """The text, cut behind each line end at which `start` matches. No character is left out.

        The pattern begins with that line end, and may look a few lines ahead.
        """
        offset, line = self._start, 1
        for text in self._cut(start):
            size = len(text) * self._unit
            if not text.isascii():
                size = len(text.encode(self._codec))
                text = self._decoded(text)
            if "\r" in text:
                text = text.replace("\r", "")
            yield Piece(offset, line, text)
            offset, line = offset + size, line + text.count("\n")

    def _cut(self, start: re.Pattern[str]) -> Iterator[str]:
        # The line end in front lets the pattern match at the very start of what is pending.
        pending = "\n"
        for block in self._blocks():
            text, done = pending + block, 1
            for match in start.finditer(text):
                if (cut := match.start() + 1) > done:
                    yield text[done:cut]
                    done = cut
            if len(text) - done > _LONGEST_PIECE:
                cut = text.rfind("\n", done) + 1 or len(text)
                yield text[done:cut]
                done = cut
            pending = "\n" + text[done:]
        if len(pending) > 1:
            yield pending[1:]

    def _blocks(self) -> Iterator[str]:
        """A carriage return that ends a line by itself becomes a line feed."""
        file, position = self._content.file, self._start
        decoder, held = codecs.getincrementaldecoder(self._codec)("replace"), ""
        while True:
            file.seek(position)
            data = file.read(_BLOCK)
            position += len(data)
            text = held + decoder.decode(data, final=not data)
            held = text[len(text) - text[-2:].count("\r") :] if data and text[-1:] == "\r" else ""
            text = text[: len(text) - len(held)]
            if text.count("\r") != text.count("\r\n"):
                text = _LONE_CR.sub("\n", text)
            yield text
            if not data:
                return

    def _decoded(self, text: str) -> str:
        if self._unit > 1:
            return text
        return "\n".join(map(self._decoded_line, text.encode("latin-1").split(b"\n")))

    def _decoded_line(self, data: bytes) -> str:
        try:
            return data.decode("utf-8")
        except UnicodeDecodeError:
            self.encoding = self._code_page
            return data.decode(self._code_page, "replace")
