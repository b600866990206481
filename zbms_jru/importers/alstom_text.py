"""Alstom's JDR-MDR text export: entries `Msg 148`, each a block with lines `NAME : code-->meaning`.

Brackets are never counted and indentation is never read: neither is reliable in real files.
"""

import re
from collections.abc import Sequence

from zbms_jru.containers import Content
from zbms_jru.importers.batches import FILE_START, NOT_UNDERSTOOD, OTHER_DATA, SourceText
from zbms_jru.importers.interface import Export, Options
from zbms_jru.importers.printed.entries import (
    BLOCK,
    NOTHING,
    Entries,
    Entry,
    Form,
    Line,
    LineCache,
    noted_line,
    odd_line,
)
from zbms_jru.importers.printed.export import read_entries
from zbms_jru.importers.printed.values import read_value
from zbms_jru.importers.printed.vendors import vendor
from zbms_jru.importers.text_files import BLANKS, Piece, TextFile

NAME = "alstom_text"

_OPENING = r"(?:JRU|DRU[^\n(:=]{0,20}+)[ \t]*+\([ \t\r]*+\n"
# The block opens an entry too, in case the line with the entry's number is damaged.
_START = re.compile(rf"\n[ \t]*+(?:Msg[ \t]*+[0-9][^\n]*+(?:\s*+{_OPENING})?|{_OPENING})")
_NUMBERED = re.compile(r"\s*+Msg[ \t]*+[0-9][^\n]*+\n?")
_RECORD = re.compile(r"NID_MESSAGE ?\(SUBSET\)[ \t]*+[:=]|^[ \t]*+JRU[ \t]*+\(\s*?$", re.MULTILINE)
_DIAGNOSTIC = re.compile(r"\s*+(?:Msg[^\n]*+\s*+)?DRU\b")
_SIGNATURE = re.compile(
    r"NID_MESSAGE ?\(SUBSET\)[ \t]*+[:=]|^[ \t]*+Msg[ \t]*+\d[^\n]*+\s*+(?:JRU|DRU ETCS) ?\(",
    re.MULTILINE,
)
_VALUE = re.compile(r"([^\W\d][\w.]*+)(?:\s*+(?:\(\w*+\)|\[\w*+\]))*+\s*+[:=]\s*+(.*+)", re.DOTALL)
_ARROW = "-->"
# The meanings of these run on to the next line in real files.
_LONG_MEANINGS = frozenset({"M_DRIVERACTIONS", "DMI_SYMB_STATUS", "SYSTEM_STATUS_MESSAGE"})
_CUT = noted_line("the file ends inside this line")


def recognises(content: Content, options: Options) -> bool:
    head = TextFile(content).head
    return ("(SUBSET)" in head or "Msg" in head) and _SIGNATURE.search(head) is not None


def read(content: Content, options: Options) -> Export:
    file = TextFile(content)
    export = Export(container=NAME)
    export.remarks.append("times are taken as UTC, as the recorder writes them")
    return read_entries(export, _entries(file, export), options, fraction_may_be_tts=True)


def read_line(text: str) -> Line:
    """One line of an entry."""
    text = text.strip(BLANKS)
    if text in ("", ")") or _NUMBERED.fullmatch(text):
        return NOTHING
    if not (found := _VALUE.match(text)):
        return BLOCK if text.endswith("(") else odd_line(text)
    own, (code, arrow, meaning) = vendor(NAME), found[2].partition(_ARROW)
    name = own.variable_name(found[1])
    return read_value(own, name, code.rstrip(), meaning=meaning.strip() if arrow else None)


def _entries(file: TextFile, export: Export) -> Entries:
    cache = LineCache(read_line)
    for piece in file.pieces(_START):
        if _DIAGNOSTIC.match(piece.text):
            yield Entry(SourceText(*piece, gap_reason=OTHER_DATA))
        elif _RECORD.search(piece.text):
            texts = piece.text.split("\n")
            if _NUMBERED.fullmatch(texts[0]):
                texts[0] = ""  # each entry has another number, which would only fill the cache
            lines = list(map(cache.__getitem__, texts))
            if cache.met_odd:
                cache.met_odd = False
                _join_run_on_lines(texts, lines)
            if texts[-1] and lines[-1][0].variable and _ARROW not in texts[-1]:
                lines[-1] = _CUT  # the code may have lost digits
            yield Entry(SourceText(*piece), lines, numbered=True)
        else:
            yield Entry(_without_record(piece))
    export.encoding = file.encoding


def _without_record(piece: Piece) -> SourceText:
    if piece.line == 1 and not _NUMBERED.match(piece.text) and _ARROW not in piece.text:
        return SourceText(*piece, gap_reason=FILE_START)
    note = "an entry that is neither `JRU (` nor `DRU ETCS (`"
    return SourceText(*piece, note=note, gap_reason=NOT_UNDERSTOOD)


def _join_run_on_lines(texts: Sequence[str], lines: list[Line]) -> None:
    """Mend `lines` where a value goes on in the next line."""
    last, joined = None, ""
    for index, (name, _) in enumerate(lines):
        if name.form is not Form.ODD:
            last, joined = (index if name.variable else None), texts[index].strip(BLANKS)
        elif last is not None:
            before, more = lines[last][0], texts[index].strip(BLANKS)
            if before.variable in _LONG_MEANINGS and _ARROW in joined:
                lines[index] = NOTHING
            elif _ARROW not in joined and (
                before.form is Form.UNREADABLE or more[0] == "|" or joined[-1] == "|"
            ):
                joined += more
                if (whole := read_line(joined))[0].form is Form.CODE:
                    lines[last : index + 1] = [whole] + [NOTHING] * (index - last)
            elif before.variable == "X_TEXT" and before.form is Form.TEXT:
                joined += f" {more}" if lines[last][1] else more
                lines[last], lines[index] = read_line(joined), NOTHING
