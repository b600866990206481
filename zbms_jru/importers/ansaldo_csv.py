"""Ansaldo's CSV export: a record a line, with its header in fixed cells, then `NAME=value` cells.

The titles were never seen, so the cells are found by their place. The header has metres and km/h
in place of codes.
"""

import csv
import re
from fractions import Fraction
from functools import cache, lru_cache

from zbms_codec.layout import SCALE_FACTORS
from zbms_jru.containers import Content
from zbms_jru.editions import edition
from zbms_jru.importers.batches import FILE_START, NOT_UNDERSTOOD, OTHER_DATA, SourceText
from zbms_jru.importers.interface import Export, Options
from zbms_jru.importers.notes import form_of
from zbms_jru.importers.printed.entries import (
    BLOCK,
    NOTHING,
    OWN_MESSAGE,
    SPEED_KMH,
    Entries,
    Entry,
    Form,
    Line,
    LineCache,
    code_line,
    named,
    odd_line,
)
from zbms_jru.importers.printed.export import read_entries
from zbms_jru.importers.printed.matching import shown_name
from zbms_jru.importers.printed.row_times import DATE, time_lines
from zbms_jru.importers.printed.values import read_value
from zbms_jru.importers.printed.vendors import label_key, vendor
from zbms_jru.importers.text_files import BLANKS, TextFile

NAME = "ansaldo_csv"

# The place of each cell, from 0.
UNKNOWN_CELLS = range(13, 17)
_MESSAGE, _DATE, _TIME, _SCALE, _SPEED, BODY = 0, 2, 3, 4, 12, 20
_CODES = {
    1: "L_MESSAGE",
    5: "NID_C",
    6: "NID_BG",
    8: "Q_DIRLRBG",
    9: "Q_DLRBG",
    17: "NID_OPERATIONAL",
    18: "M_LEVEL",
    19: "M_MODE",
}
_METRES = {7: "D_LRBG", 10: "L_DOUBTOVER", 11: "L_DOUBTUNDER"}
_SPEED_STEP = 5  # km/h, of V_TRAIN in Baseline 2

_DELIMITERS = ";\t,"  # a spreadsheet program may save the file with any of them
_FIRST_CELLS = re.compile(r'^[ "]*+([A-Za-z][A-Za-z_ \']{4,60}+)"?([;\t,])', re.MULTILINE)
# A line without content stays with the one before it.
_START = re.compile(r'\n(?=[ \t;,"]*+[^\s;,"\x00\x1a])')
_AMOUNT = re.compile(r"[0-9]{1,9}(?:[.,][0-9]{1,9})?")
_VALUE = re.compile(r"\s*+([^\W\d][\w.]*+)(?:\s*+(?:\(\w*+\)|\[\w*+\]))*+\s*+=(.*+)", re.DOTALL)
_RADIO_HALF = "NID_RADIO_"


def recognises(content: Content, options: Options) -> bool:
    return delimiter_of(TextFile(content).head) is not None


def read(content: Content, options: Options) -> Export:
    export = Export(container=NAME)
    export.remarks.append("times are taken as UTC, as the recorder writes them")
    return read_entries(export, _entries(TextFile(content), export), options)


def delimiter_of(head: str) -> str | None:
    """That of the first line that has a known message and all cells of a header."""
    for found in _FIRST_CELLS.finditer(head):
        if found[1].isupper() and label_key(found[1]) in _messages():
            cells = cells_of(head[found.start() : found.start() + 1000].split("\n")[0], found[2])
            if len(cells) >= BODY and DATE.match(cells[_DATE].strip()):
                return found[2]
    return None


@cache
def _messages() -> dict[str, Line]:
    """The line for each name of a message."""
    own = vendor(NAME)
    standard = edition(own.editions[0]).messages.values()
    numbers = {label_key(p + each.name): each.number for each in standard for p in ("", "MESSAGE")}
    lines = {key: code_line("NID_MESSAGE", n) for key, n in (numbers | dict(own.messages)).items()}
    return lines | {label_key(name): code_line(OWN_MESSAGE, 0) for name in own.own_messages}


def cells_of(text: str, delimiter: str) -> list[str]:
    """A program that expects commas saves a line as one cell: in quotes, or with commas behind."""
    cells = _split(text.rstrip(","), delimiter) if delimiter != "," else _split(text, delimiter)
    return _split(cells[0], delimiter) if len(cells) == 1 else cells


def _split(text: str, delimiter: str) -> list[str]:
    if '"' in text:
        try:
            return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            pass
    return text.split(delimiter)


def _entries(file: TextFile, export: Export) -> Entries:
    delimiter = delimiter_of(file.head) or _DELIMITERS[0]
    body, titles, begun = LineCache(read_cell), set[str](), False
    for piece in file.pieces(_START):
        text = piece.text.strip(BLANKS.replace("\t", "")).partition("\n")[0]
        cells = cells_of(text, delimiter)
        is_dated = len(cells) > _DATE and DATE.match(cells[_DATE].strip()) is not None
        message = _messages().get(label_key(cells[_MESSAGE][:100])) if cells else None
        if message and len(cells) >= BODY:
            begun = True
            lines = [message, *_header(cells), BLOCK, *map(body.__getitem__, cells[BODY:])]
            yield Entry(SourceText(*piece), _with_whole_radio_numbers(lines))
        elif not (begun or message or (is_dated and len(cells) >= BODY)):
            titles.add(text)
            yield Entry(SourceText(*piece, gap_reason=FILE_START))
        elif text in titles:  # files that were joined
            yield Entry(SourceText(*piece, gap_reason=OTHER_DATA))
        else:
            note = f"a line of the unknown form `{form_of(text)}`"
            if message:
                note = f"a row with fewer than the {BODY} cells of a header"
            elif is_dated:
                note = f"unknown message {shown_name(cells[_MESSAGE].strip())}"
            yield Entry(SourceText(*piece, note=note, gap_reason=NOT_UNDERSTOOD))
    export.encoding = file.encoding


def _header(cells: list[str]) -> list[Line]:
    scale = _amount(cells[_SCALE])
    code = next((code for code, factor in SCALE_FACTORS.items() if factor == scale), None)
    lines = [
        *time_lines(cells[_DATE].strip(), cells[_TIME].strip(), vendor(NAME).unknown),
        _unstated("Q_SCALE", cells[_SCALE]) if code is None else code_line("Q_SCALE", code),
        *(
            _in_steps(name, cells[at], None if code is None else scale)
            for at, name in _METRES.items()
        ),
    ]
    if (speed := _amount(cells[_SPEED])) is None:
        lines.append(_unstated("V_TRAIN", cells[_SPEED]))
    else:
        lines += code_line("V_TRAIN", speed // _SPEED_STEP), code_line(SPEED_KMH, round(speed))
    return lines + [_header_code(name, cells[at]) for at, name in _CODES.items()]


@lru_cache(maxsize=2**14)
def _amount(cell: str) -> Fraction | None:
    text = cell.strip()
    return Fraction(text.replace(",", ".")) if _AMOUNT.fullmatch(text) else None


@lru_cache(maxsize=2**14)
def _in_steps(name: str, cell: str, step: Fraction | None) -> Line:
    if step is None:
        return _unstated(name, "")
    metres = _amount(cell)
    if metres is None or metres % step:
        return _unstated(name, cell)
    return code_line(name, metres // step)


def _unstated(name: str, cell: str) -> Line:
    text = cell.strip()
    if not text or text.casefold() in vendor(NAME).unknown:
        return named(name, Form.UNKNOWN), None
    return named(name, Form.UNREADABLE), form_of(text)


@lru_cache(maxsize=2**14)
def _header_code(name: str, cell: str) -> Line:
    return read_value(vendor(NAME), name, cell.strip()) if cell.strip() else _unstated(name, "")


def read_cell(cell: str) -> Line:
    """One cell behind the header."""
    if not cell.strip():
        return NOTHING
    if not (found := _VALUE.match(cell)):
        return odd_line(cell)
    name = vendor(NAME).variable_name(found[1])
    return read_value(vendor(NAME), name, found[2] if name == "X_TEXT" else found[2].strip())


def _with_whole_radio_numbers(lines: list[Line]) -> list[Line]:
    """NID_RADIO is printed as two halves of eight hex digits, the first half first."""
    for at in range(len(lines) - 1):
        (first, high), (second, low) = lines[at : at + 2]
        if first.bits == second.bits == 32 and all(
            each.variable.startswith(_RADIO_HALF) for each in (first, second)
        ):
            lines[at : at + 2] = code_line("NID_RADIO", high << 32 | low), NOTHING
    return lines
