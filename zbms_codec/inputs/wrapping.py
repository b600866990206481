"""Lines joined again where one telegram, or one stream, was wrapped over several.

A block is lines of one width and perhaps a shorter last one.
"""

import re
from collections.abc import Iterable, Iterator

from zbms_codec.files.tables import Row
from zbms_codec.inputs import outline
from zbms_codec.inputs.cutting import NARROWEST, Cutter, Piece
from zbms_codec.inputs.model import ReadOptions
from zbms_codec.inputs.notation import join_groups, resembles, spell

_WORD = re.compile(r"[0-9A-Za-z+/]+=*")
_SPACED_BYTES = re.compile(r"(?:[0-9A-Fa-f]{2} )+[0-9A-Fa-f]{2}")  # the usual line, found quickly
_FEWEST_DIGITS = min(outline.LENGTHS) // 6  # of a whole telegram, in base64


def unwrap(rows: Iterable[Row], options: ReadOptions) -> Iterator[tuple[Row, int]]:
    """Each row with the number of lines that were joined to make it."""
    block: list[Piece] = []
    for row in rows:
        digits = _digits(row, options)
        is_tail = len(block) > 1 and len(digits) < len(block[-1].digits) == len(block[0].digits)
        if not is_tail and _stands_alone(digits, options):
            digits = ""
        if block and not _continues(block, digits, options):
            yield from _cut(block, options)
            block = []
        if digits and (block or len(digits) >= NARROWEST):
            block.append(Piece(row, digits))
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
    if _SPACED_BYTES.fullmatch(text):
        return text.replace(" ", "")
    if digits := join_groups(text):
        return digits
    # A line with a mistyped digit stays in its block, or the lines after it could pass for a
    # telegram of their own.
    mistyped = resembles(text) and ": " not in text and "=" not in text
    return "".join(text.split()) if mistyped else ""


def _stands_alone(digits: str, options: ReadOptions) -> bool:
    """Nobody wraps at exactly the length of a telegram."""
    if options.get("stream") or len(digits) < _FEWEST_DIGITS:
        return False
    if not digits.strip("01"):
        return len(digits) in outline.LENGTHS
    spelling = spell(digits, options)
    return spelling is not None and len(spelling.bits) in outline.LENGTHS


def _continues(block: list[Piece], digits: str, options: ReadOptions) -> bool:
    if options.get("stream"):
        return bool(digits)
    return 0 < len(digits) <= len(block[-1].digits) == len(block[0].digits)


def _cut(block: list[Piece], options: ReadOptions) -> Iterator[tuple[Row, int]]:
    if len(block) < 2:
        yield from ((piece.row, 1) for piece in block)
        return
    if options.get("stream"):
        titles = next((i for i, piece in enumerate(block) if resembles(piece.digits)), 0)
        yield from ((piece.row, 1) for piece in block[:titles])
        yield _joined(block[titles:])
        return
    cutter = Cutter(block, options)
    start = 0
    while start < len(block):
        for stop in cutter.stops(start):
            yield _joined(block[start:stop])
            start = stop


def _joined(pieces: list[Piece]) -> tuple[Row, int]:
    if len(pieces) == 1:
        return pieces[0].row, 1
    return Row(pieces[0].row.line, ["".join(piece.digits for piece in pieces)]), len(pieces)
