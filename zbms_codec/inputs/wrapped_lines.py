"""Lines joined again where one telegram, or one stream, was wrapped over several.

A block is lines of one width, and perhaps a shorter last one. It may hold one telegram, several
with nothing between them, a stream, or an unfilled telegram on each line. Damage to one telegram
must not spoil those after it.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from bitarray import bitarray

from zbms_codec.airgap import unshape
from zbms_codec.airgap.formats import LONG, WORD_BITS
from zbms_codec.bits import from_bytes
from zbms_codec.files.tables import Row
from zbms_codec.inputs import length_checks
from zbms_codec.inputs.notation import BITS_PER_DIGIT, MISTYPED_SHARE, join_groups, resembles, spell
from zbms_codec.inputs.prefixed_lines import split_line
from zbms_codec.inputs.radio import known_unit
from zbms_codec.inputs.reading import ReadOptions

_NARROWEST = 8  # characters a line; shorter lines are numbers or words

_HEX_BYTES = re.compile(r"(?:[0-9A-Fa-f]{2}){1,32}")
_PREFIXED_BYTES = range(8, 33)  # on a full line of a wrapped telegram behind a prefix
_WORD = re.compile(r"[0-9A-Za-z+/]+=*")
_SPACED_BYTES = re.compile(r"(?:[0-9A-Fa-f]{2} )+[0-9A-Fa-f]{2}")  # the usual line, found quickly
_FEWEST_DIGITS = min(length_checks.LENGTHS) // 6  # of a whole telegram, in base64
_HEAD_LINES = 3  # even the narrowest hold the length field of a message
_USUAL_WIDTHS = (128, 256)  # bits a line: such lines belong together even if they make no sense
_NOT_HEX = re.compile(r"[^0-9A-Fa-f]")


class _Piece(NamedTuple):
    """A line, and its characters without separators."""

    row: Row
    digits: str


def unwrap(rows: list[Row], options: ReadOptions) -> Iterator[tuple[Row, int]]:
    """Each row with the number of lines that were joined to make it."""
    block: list[_Piece] = []
    taken = 0  # rows that are already part of a telegram with a prefix
    for index, row in enumerate(rows):
        if index < taken:
            continue
        if not options.get("message") and (joined := _behind_prefix(rows, index)):
            yield from _cut(block, options)
            yield joined
            block, taken = [], index + joined[1]
            continue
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


def _behind_prefix(rows: list[Row], start: int) -> tuple[Row, int] | None:
    """A wrapped telegram with a prefix on its first line, or on each. Its content must prove it."""
    prefix, data = _trailing_bytes(rows[start])
    if not prefix or (width := len(data)) not in _PREFIXED_BYTES:
        return None
    if length_checks.ends_exactly(from_bytes(data)):
        return None
    longest = None
    for stop in range(start + 1, len(rows)):
        more = _trailing_bytes(rows[stop])[1]
        if not 0 < len(more) <= width or 8 * len(data) >= length_checks.LONGEST:
            break
        data += more
        if length_checks.is_full_telegram(from_bytes(data)):
            longest = Row(rows[start].line, [prefix, data.hex()]), stop - start + 1
        if len(more) < width:
            break
    return longest


def _trailing_bytes(row: Row) -> tuple[str, bytes]:
    """The text of a line, and the hex at its end: bytes parted by spaces, or one word."""
    words = row.cells[0].split() if len(row.cells) == 1 else []
    if not words or not _HEX_BYTES.fullmatch(words[-1]):
        return "", b""
    start = len(words) - 1
    while (
        start
        and len(words[start - 1]) == len(words[-1]) == 2
        and _HEX_BYTES.fullmatch(words[start - 1])
    ):
        start -= 1
    return " ".join(words[:start]).rstrip(" :="), bytes.fromhex("".join(words[start:]))


def _digits(row: Row, options: ReadOptions) -> str:
    """The line without separators, if it can be part of a wrapped telegram."""
    if len(row.cells) > 1:
        return ""
    text = row.cells[0]
    if _WORD.fullmatch(text) and not text.startswith(("0x", "0X")):
        return text
    if _SPACED_BYTES.fullmatch(text):
        return text.replace(" ", "")
    if digits := join_groups(text):
        return digits
    # A line with a mistyped digit stays in its block, or the lines after it could pass for a
    # telegram of their own.
    mistyped = resembles(text) and ": " not in text and "=" not in text
    mistyped = mistyped and not split_line(text, options)
    return "".join(text.split()) if mistyped else ""


def _stands_alone(digits: str, options: ReadOptions) -> bool:
    """A line with exactly the length of a telegram is not part of a wrapped one."""
    if options.get("stream") or len(digits) < _FEWEST_DIGITS:
        return False
    if not digits.strip("01"):
        return len(digits) in length_checks.LENGTHS
    spelling = spell(digits, options)
    return spelling is not None and len(spelling.bits) in length_checks.LENGTHS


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
    cutter = _Block(block, options)
    start = 0
    while start < len(block):
        for stop in cutter.stops(start):
            yield _joined(block[start:stop])
            start = stop


def _joined(pieces: list[_Piece]) -> tuple[Row, int]:
    if len(pieces) == 1:
        return pieces[0].row, 1
    return Row(pieces[0].row.line, ["".join(piece.digits for piece in pieces)]), len(pieces)


class _Block:
    """Finds where the telegrams end in a block of lines."""

    def __init__(self, block: list[_Piece], options: ReadOptions) -> None:
        self.block = block
        self.message = options.get("message", False)
        text = "".join(piece.digits for piece in block)
        whole = spell(text, options)
        sample = text[: len(block[0].digits) * 2]
        like_hex = len(_NOT_HEX.findall(sample)) <= MISTYPED_SHARE * len(sample)
        form = whole.form if whole else options.get("form") or ("hex" if like_hex else "base64")
        self.options: ReadOptions = {"form": form}
        self.digit_bits = BITS_PER_DIGIT[form]
        self.width = len(block[0].digits) * self.digit_bits
        plain = not (self.message or options.get("unshaped"))
        self.is_stream = plain and whole is not None and length_checks.is_stream(whole.bits)
        self.radio_data = whole.bits.tobytes() if whole and options.get("radio") else None
        self.asked = options
        self._is_complete = cache(self._is_complete_line)

    def stops(self, start: int) -> Iterable[int]:
        """The end of the telegram that begins at `start`, or those of lines that make none."""
        if self.is_stream:
            return [len(self.block)]
        if self.message and self._is_listed(start):
            return [start + 1]
        if stop := self._end_by_content(start):
            lines = range(start, stop)
            return [start + 1 if len(lines) > 1 and all(map(self._is_complete, lines)) else stop]
        if (stop := self._end_by_length(start)) and not self._holds_listed(start, stop):
            inner = (index for index in range(start + 1, stop) if self._begins_telegram(index))
            return [next(inner, stop) if self._lost_a_line(start, stop) else stop]
        stop = start + 1
        if self._is_listed(start):
            return [stop]
        while not (self._is_break(stop) or self._begins_telegram(stop) or self._is_listed(stop)):
            stop += 1
        first = self._bits(start, start + 1)
        many = stop - start >= 4 and not (
            self.message or (first and length_checks.ends_properly(first))
        )
        together = self.width in _USUAL_WIDTHS or (many and self.width < length_checks.LONGEST / 2)
        return [stop] if together else range(start + 1, stop + 1)

    def _is_listed(self, index: int) -> bool:
        """Whether the line is one of a list, with a whole telegram or message on each line.

        One wrapped line in a hundred looks complete by chance, so a line near it must be complete
        too. A damaged line may lie between the two.
        """
        near = range(max(index - 2, 0), min(index + 3, len(self.block)))
        return self._is_complete(index) and sum(map(self._is_complete, near)) > 1

    def _is_complete_line(self, index: int) -> bool:
        bits = self._bits(index, index + 1)
        if bits and length_checks.is_complete(bits, message=self.message):
            return True
        return any(part.spelling for part in split_line(self.block[index].row.cells[0], self.asked))

    def _holds_listed(self, start: int, stop: int) -> bool:
        """Whether lines of a list add up to a telegram's length only by chance."""
        bits = self._bits(start, stop)
        if bits and length_checks.is_full_telegram(bits):
            return False
        return sum(map(self._is_listed, range(start, stop))) > 1

    def _lost_a_line(self, start: int, stop: int) -> bool:
        """Whether the lines are as long as a shaped telegram, but fail its parity check."""
        bits = self._bits(start, stop)
        if bits is None or (length := length_checks.SHAPED_LENGTHS.get(len(bits))) is None:
            return False
        if length_checks.begins_shaped(bits[length - length_checks.SHAPED_SAMPLE_BITS :]):
            return False  # its last words are in place, which is far quicker to see
        return unshape(bits[:length]).user_data is None

    def _begins_telegram(self, index: int) -> bool:
        if self._end_by_content(index):
            return True
        if self.message or self.width % WORD_BITS == 0:  # there, every line begins with a word
            return False
        bits = self._bits(index, index + length_checks.SHAPED_SAMPLE_BITS // self.width + 1)
        return bits is not None and length_checks.begins_shaped(bits)

    def _end_by_content(self, start: int) -> int | None:
        if self.radio_data is not None and self.width % 8 == 0:
            return self._radio_end(start, self.radio_data)
        return self._message_end(start) if self.message else self._user_data_end(start)

    def _radio_end(self, start: int, data: bytes) -> int | None:
        """Where a message ends together with a line. Those that end in mid-line are split later."""
        at = start * self.width // 8
        while (unit := known_unit(data, at)) and unit.stop <= len(data):
            if (at := unit.stop) == len(data):
                return len(self.block)
            if 8 * at % self.width == 0:
                return 8 * at // self.width
        return None

    def _user_data_end(self, start: int) -> int | None:
        """After packet 255 and all the fill behind it."""
        end = None
        last = min(start + length_checks.LONGEST // self.width + 1, len(self.block))
        for stop in range(start + 1, last + 1):
            bits = self._bits(start, stop)
            if bits is None or (stop > start + 1 and self._begins_paragraph(stop - 1)):
                break
            if length_checks.is_unfilled(bits):
                end = stop
                full = length_checks.USER_LENGTHS.get(len(bits))
                if full == LONG.user_bits or (full and self._is_break(stop)):
                    break
            elif end or (len(bits) > 40 and not length_checks.has_header(bits)):
                break
        return end

    def _begins_paragraph(self, index: int) -> bool:
        """A header stands after a blank line, and not every line has a blank one after it."""
        if not self._is_break(index) or self._is_break(index + 1):
            return False
        bits = self._bits(index, index + 2)
        return bits is not None and length_checks.has_known_version(bits)

    def _message_end(self, start: int) -> int | None:
        """At a length that it states. A full line of a wrapped message may do so by chance."""
        head = self._bits(start, min(start + _HEAD_LINES, len(self.block)))
        head = head or self._bits(start, start + 1)
        if head is None or len(head) < _HEAD_LINES * _NARROWEST:
            return None
        stops = {start - (-length // self.width) for length in length_checks.stated_lengths(head)}
        ends = [stop for stop in sorted(stops) if self._is_message(start, stop)]
        if self.width in _USUAL_WIDTHS:
            ends.sort(key=lambda end: not (self._is_break(end) or self._is_message(end, end + 1)))
        return ends[0] if ends else None

    def _is_message(self, start: int, stop: int) -> bool:
        bits = self._bits(start, stop) if start < stop <= len(self.block) else None
        return bits is not None and length_checks.states_own_length(bits)

    def _end_by_length(self, start: int) -> int | None:
        """At a format's length. Only the longest is trusted where nothing marks the end."""
        if self.message:
            return None
        length, crossed = 0, False
        for stop in range(start + 1, len(self.block) + 1):
            length += len(self.block[stop - 1].digits.rstrip("=")) * self.digit_bits
            given = length - length % 8 if self.digit_bits == 6 else length
            if given > length_checks.LONGEST:
                break
            at_break = self._is_break(stop)
            last = stop == len(self.block)
            if given in length_checks.LENGTHS and (last or stop == start + 1):
                return stop
            if given >= length_checks.LONGEST - 1 and (at_break or not crossed):
                return stop
            if given in length_checks.LENGTHS and at_break and not crossed:
                return stop
            crossed |= at_break
        return None

    def _is_break(self, index: int) -> bool:
        """The block ends, or a blank line or comment stands, before this line."""
        block = self.block
        return index == len(block) or block[index].row.line > block[index - 1].row.line + 1

    def _bits(self, start: int, stop: int) -> bitarray | None:
        """A mistyped hex digit is read as F here, so that its telegram still has an end."""
        text = "".join(piece.digits for piece in self.block[start:stop])
        spelling = spell(text, self.options)
        if spelling is None and self.options["form"] == "hex" and resembles(text):
            spelling = spell(_NOT_HEX.sub("F", text), self.options)
        return spelling.bits if spelling else None
