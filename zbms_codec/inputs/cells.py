"""Rows as people type them, brought to one cell per telegram or label."""

import re
from typing import NamedTuple

from zbms_codec.files.tables import Row
from zbms_codec.inputs import outline
from zbms_codec.inputs.model import ReadOptions
from zbms_codec.inputs.notation import Spelling, resembles, spell
from zbms_codec.inputs.streams import MIN_STREAM_BITS

_SHORTEST = 8  # characters; packet 255 behind a loop header, in base64
_MOST_WORDS = 8
_BYTE = re.compile(r"[{\[]?\s*(0[xX][0-9A-Fa-f]{1,2}|[0-9A-Fa-f]{2})\s*[}\]]?;?")
_REMARK = re.compile(r"(?:#|\s//).*")


class Line(NamedTuple):
    """A row, the bits of those cells that are a whole telegram, and the lines it took."""

    row: Row
    whole: dict[int, Spelling]
    span: int = 1


def tidy(rows: list[Row]) -> list[Row]:
    """Without remarks after the bits, and with a list of bytes as one cell."""
    tidied = []
    for row in rows:
        cells = row.cells
        if cells[0].startswith(("// ", "```")):  # a comment, or the fence around pasted text
            continue
        if len(cells) > 1 and len(cells[0]) < 8 and all(map(_BYTE.fullmatch, cells)):
            row = Row(row.line, [" ".join(cells)])
        elif "#" in cells[-1] or " //" in cells[-1]:
            before = _REMARK.sub("", cells[-1]).strip()
            if resembles(before) or (before and len(cells) == 1):
                row = Row(row.line, [*cells[:-1], before])
        tidied.append(row)
    return tidied


def examine(row: Row, span: int, options: ReadOptions) -> Line:
    """Find the cells that hold a telegram. `name: bits` and `name bits` are two cells."""
    whole = _whole_cells(row.cells, options)
    if not whole and len(row.cells) == 1 and not spell(row.cells[0], options):
        text = row.cells[0]
        splits = [text.replace(" = ", " ").split(), text.split(maxsplit=1)]
        splits += [[part.strip() for part in text.split(sign, 1)] for sign in (": ", "=", ":")]
        for cells in splits:
            if 1 < len(cells) <= _MOST_WORDS and (found := _whole_cells(cells, options)):
                return Line(Row(row.line, [cell.rstrip(":") for cell in cells]), found)
    return Line(row, whole, span)


def _whole_cells(cells: list[str], options: ReadOptions) -> dict[int, Spelling]:
    message = options.get("message", False)
    whole = {}
    for index, cell in enumerate(cells):
        if len(cell) >= _SHORTEST - 2 * message and (spelling := spell(cell, options)):
            bits = spelling.bits
            stream = options.get("stream") and len(bits) >= MIN_STREAM_BITS
            if stream or outline.is_whole(bits, message=message):
                whole[index] = spelling
    return whole
