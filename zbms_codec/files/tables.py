"""CSV and xlsx files as rows of text cells that know their line.

Blank rows and `#` comments are dropped and cells are trimmed. Title rows stay, because only the
caller knows what its header looks like: see `Table.below`.
"""

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from zbms_codec.errors import InputError
from zbms_codec.files.workbooks import read_sheets

MAX_LINES = 2**20  # the rows of an Excel sheet
MAX_CELLS = 2**23

_DELIMITERS = "\t;|,"
_SAMPLE_LINES = 200
_SEP_LINE = re.compile(r'"?sep=(.)"?[\t;,]*$', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_AS_TEXT = re.compile(r'^="([^"]*)"$')  # how exports keep a spreadsheet from rounding digits
# Cells that start no comment: `#` above row numbers, `#12` among them, and a spreadsheet's errors.
_HASH_CELL = r"\d{0,4}|[A-ZÀ-Þ¡¿/0_]{3,12}[!?]|N/?[ABDV]"
_COMMENT = re.compile(rf"\s*#(?!(?:{_HASH_CELL})[\t;|,])")


class Row(NamedTuple):
    """Trimmed cells without the empty ones at the end. `line` counts from 1."""

    line: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


class Table(NamedTuple):
    """A CSV file, or one sheet of a workbook. `place` is `file` or `file[sheet]`."""

    place: str
    rows: list[Row]

    def below(self, names: Collection[str]) -> tuple[Row, list[Row]] | None:
        """The first row with a cell that is one of `names`, and the rows under it."""
        keys = {column_key(name) for name in names}
        for index, row in enumerate(self.rows[:_SAMPLE_LINES]):
            if any(column_key(cell) in keys for cell in row.cells):
                return row, [other for other in self.rows[index + 1 :] if other.cells != row.cells]
        return None


def column_key(name: str) -> str:
    """A column name without case, spaces and punctuation: `NID_BG` and `Nid bg` are one."""
    return "".join(filter(str.isalnum, name.casefold()))


def parse_workbook(data: bytes, place: str) -> list[Table]:
    sheets = read_sheets(data, place, max_rows=MAX_LINES, max_cells=MAX_CELLS)
    tables = (Table(f"{place}[{name}]", _tidy(rows)) for name, rows in sheets)
    return [table for table in tables if table.rows]


def parse_csv(text: str, place: str) -> Table:
    """Rows split at the delimiter that a `sep=` line names, or that the lines agree on."""
    lines = split_lines(text, place)
    if stated := _SEP_LINE.match(lines[0].strip(" ")):
        delimiter, lines[0] = stated[1], ""
    else:
        delimiter = _find_delimiter(lines)
    if text.count(delimiter) > MAX_CELLS:
        raise InputError(f"more than the limit of {MAX_CELLS:,} cells", place)
    return Table(place, _tidy(_records(lines, delimiter)))


def split_lines(text: str, place: str) -> list[str]:
    if text.count("\n") > MAX_LINES:
        raise InputError(f"more than the limit of {MAX_LINES:,} lines", place)
    return text.split("\n")


def _find_delimiter(lines: list[str]) -> str:
    content = (line for line in lines if line.strip() and not _COMMENT.match(line))
    sample = [_QUOTED.sub("", line) for line in islice(content, _SAMPLE_LINES)]
    # Below a heading of semicolons or tabs, a comma between digits is a decimal comma.
    if any("," not in line and line.count(";") + line.count("\t") >= 2 for line in sample):
        sample = [_DECIMAL_COMMA.sub("", ln) if ";" in ln or "\t" in ln else ln for ln in sample]

    def score(delimiter: str) -> int:
        """The lines that have it, and those that agree on how often: rows may be ragged."""
        counts = Counter(line.strip(" ").count(delimiter) for line in sample)
        lines = [lines for count, lines in counts.items() if count]
        return sum(lines) + max(lines, default=0)

    return max(_DELIMITERS, key=score)


def _records(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    index = 0
    while index < len(lines):
        line, span = lines[index], 1
        if line and not _COMMENT.match(line):
            if '"' in line:
                cells, span = _quoted_record(lines, index, delimiter)
                cells = [_AS_TEXT.sub(r"\1", cell) for cell in cells]
            else:
                cells = line.split(delimiter)
            yield index + 1, cells
        index += span


def _quoted_record(lines: list[str], start: int, delimiter: str) -> tuple[list[str], int]:
    """The cells, and how many lines they take. A stray quote must not swallow later rows."""
    ahead = (lines[i] + "\n" for i in range(start, min(start + 32, len(lines))))
    try:
        reader = csv.reader(ahead, delimiter=delimiter, skipinitialspace=True, strict=True)
        return next(reader), reader.line_num
    except (csv.Error, ValueError):
        pass
    try:
        return next(csv.reader([lines[start]], delimiter=delimiter, skipinitialspace=True)), 1
    except (csv.Error, ValueError):
        return lines[start].split(delimiter), 1


def _tidy(records: Iterable[tuple[int, list[str]]]) -> list[Row]:
    rows = []
    for line, raw in records:
        cells = [cell.strip() for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not (cells[0][:1] == "#" and _COMMENT.match(cells[0] + ";")):
            rows.append(Row(line, cells))
    return rows
