"""Lines joined again where one telegram, or one stream, was wrapped over several.

A block is lines of one width and perhaps a shorter last one. It may hold one telegram, several
with nothing between them, a stream, or an unfilled telegram on each line.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bitarray import bitarray

from zbms_codec.inputs import outline
from zbms_codec.inputs.model import ReadOptions
from zbms_codec.inputs.notation import BITS_PER_DIGIT, join_groups, resembles, spell
from zbms_codec.inputs.streams import is_stream
from zbms_codec.inputs.tables import Row

_LONGEST = max(outline.LENGTHS)
_LONGEST_MESSAGE = 8 * 1023  # L_MESSAGE counts bytes in 10 bits
_MOST_LINES = 128
_NARROWEST = 8
_USUAL_WIDTHS = (128, 256)  # bits a line: such lines belong together even if they make no sense
_WORD = re.compile(r"[0-9A-Za-z+/]+=*")
_HEX_LIKE = re.compile(r"[0-9A-Fa-f]")


class _Piece(NamedTuple):
    row: Row
    digits: str


def unwrap(rows: Iterable[Row], options: ReadOptions) -> Iterator[tuple[Row, int]]:
    """Each row with the number of lines that were joined to make it."""
    block: list[_Piece] = []
    for row in rows:
        digits = _digits(row, options)
        is_tail = len(block) > 1 and len(digits) < len(block[-1].digits) == len(block[0].digits)
        if not is_tail and _stands_alone(digits, options):
            digits = ""
        if block and not _continues(block, digits, options):
            yield from _cut(block, options)
            block = []
        if digits and (block or len(digits) >= _NARROWEST):
            block.append(_Piece(row, digits))
        else:
            yield row, 1
    yield from _cut(block, options)


def _digits(row: Row, options: ReadOptions) -> str:
    """The line without separators, if it can be part of a wrapped telegram."""
    if len(row.cells) > 1:
        return ""
    text = row.cells[0]
    if _WORD.fullmatch(text) and not text.startswith(("0x", "0X")):
        return text
    # A line with a mistyped digit stays in its block, or the lines after it could pass for a
    # telegram of their own.
    return join_groups(text) or ("".join(text.split()) if resembles(text) else "")


def _stands_alone(digits: str, options: ReadOptions) -> bool:
    """Nobody wraps at exactly the length of a telegram."""
    if options.get("stream") or not digits:
        return False
    if not digits.strip("01"):
        return len(digits) in outline.LENGTHS
    spelling = spell(digits, options)
    return spelling is not None and len(spelling.bits) in outline.LENGTHS


def _continues(block: list[_Piece], digits: str, options: ReadOptions) -> bool:
    if options.get("stream"):
        return bool(digits)
    return 0 < len(digits) <= len(block[-1].digits) == len(block[0].digits)


def _cut(block: list[_Piece], options: ReadOptions) -> Iterator[tuple[Row, int]]:
    if len(block) < 2:
        yield from ((piece.row, 1) for piece in block)
        return
    if options.get("stream"):
        titles = next((i for i, piece in enumerate(block) if resembles(piece.digits)), 0)
        yield from ((piece.row, 1) for piece in block[:titles])
        yield _joined(block[titles:])
        return
    cutter = _Cutter(block, options)
    start = 0
    while start < len(block):
        for stop in cutter.stops(start):
            yield _joined(block[start:stop])
            start = stop


def _joined(pieces: list[_Piece]) -> tuple[Row, int]:
    if len(pieces) == 1:
        return pieces[0].row, 1
    return Row(pieces[0].row.line, ["".join(piece.digits for piece in pieces)]), len(pieces)


class _Cutter:
    """Finds where the telegrams of a block end."""

    def __init__(self, block: list[_Piece], options: ReadOptions) -> None:
        self.block = block
        self.message = options.get("message", False)
        text = "".join(piece.digits for piece in block)
        whole = spell(text, options)
        sample = text[: len(block[0].digits) * 2]
        like_hex = len(_HEX_LIKE.findall(sample)) >= 0.85 * len(sample)
        form = whole.form if whole else options.get("form") or ("hex" if like_hex else "base64")
        self.options: ReadOptions = {"form": form}
        self.digit_bits = BITS_PER_DIGIT[form]
        self.width = len(block[0].digits) * self.digit_bits
        plain = not (self.message or options.get("unshaped"))
        self.is_stream = plain and whole is not None and is_stream(whole.bits)

    def stops(self, start: int) -> Iterable[int]:
        """The end of the telegram that begins at `start`, or those of lines that make none."""
        if self.is_stream:
            return [len(self.block)]
        if stop := self._end_by_content(start) or self._end_by_length(start):
            return [stop]
        stop = start + 1
        while not (self._is_break(stop) or self._end_by_content(stop)):
            stop += 1
        first = self._bits(start, start + 1)
        many = stop - start >= 4 and not (self.message or (first and outline.ends_properly(first)))
        together = self.width in _USUAL_WIDTHS or (many and self.width < _LONGEST / 2)
        return [stop] if together else range(start + 1, stop + 1)

    def _end_by_content(self, start: int) -> int | None:
        return self._message_end(start) if self.message else self._user_data_end(start)

    def _user_data_end(self, start: int) -> int | None:
        """After packet 255 and all the fill behind it."""
        end = None
        for stop, bits in self._beginnings(start, _LONGEST + self.width):
            if bits is None:  # a mistyped line of fill still belongs to the telegram
                return None if "FFFF" in self.block[stop - 1].digits.upper() else end
            if outline.is_unfilled(bits):
                end = stop
            elif end or (len(bits) > 40 and not outline.has_header(bits)):
                break
        return end

    def _message_end(self, start: int) -> int | None:
        """At the length it states. In a wrapped message, a full line may do so by chance."""
        end = None
        for stop, bits in self._beginnings(start, _LONGEST_MESSAGE):
            if bits and outline.states_own_length(bits):
                if self.width not in _USUAL_WIDTHS or self._is_break(stop):
                    return stop
                end = end or stop
                if (ahead := self._bits(stop, stop + 1)) and outline.states_own_length(ahead):
                    break
        return end

    def _beginnings(self, start: int, reach: int) -> Iterator[tuple[int, bitarray | None]]:
        lines = min(reach // self.width + 1, _MOST_LINES, len(self.block) - start)
        return ((stop, self._bits(start, stop)) for stop in range(start + 1, start + lines + 1))

    def _end_by_length(self, start: int) -> int | None:
        """At a format's length. Only the longest is trusted where nothing marks the end."""
        if self.message:
            return None
        length, crossed = 0, False
        for stop in range(start + 1, len(self.block) + 1):
            length += len(self.block[stop - 1].digits.rstrip("=")) * self.digit_bits
            given = length - length % 8 if self.digit_bits == 6 else length
            if given > _LONGEST:
                break
            at_break = self._is_break(stop)
            last = stop == len(self.block)
            if given in outline.LENGTHS and (last or stop == start + 1):
                return stop
            if given >= _LONGEST - 1 and (at_break or not crossed):
                return stop
            if given in outline.LENGTHS and at_break and not crossed:
                return stop
            crossed |= at_break
        return None

    def _is_break(self, index: int) -> bool:
        """The block ends, or a blank line or comment stands, before this line."""
        block = self.block
        return index == len(block) or block[index].row.line > block[index - 1].row.line + 1

    def _bits(self, start: int, stop: int) -> bitarray | None:
        spelling = spell("".join(piece.digits for piece in self.block[start:stop]), self.options)
        return spelling.bits if spelling else None
