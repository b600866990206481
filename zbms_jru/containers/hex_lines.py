"""Text with a record in hex on each line. A record may also run over several lines."""

import re

from zbms_jru.containers.content import Content
from zbms_jru.containers.extracted import Extracted
from zbms_jru.containers.interface import SHORTEST_RECORD, Stream

_LINE = re.compile(r".+")
# A spreadsheet's error value in another column is no comment.
_COMMENT = re.compile(r"(?<![^\s])(?:#(?!N/A|[A-Z/0]{3,5}[!?])|//)")
_DECORATION = re.compile(r"0[xX]|[\s\"',;:-]")
_BYTES = re.compile(r"[\s\"',;]*+(?:(?:0[xX])?+[0-9a-fA-F]{2}[\s\"',;:-]*+)++")
# Beside other columns, only a run too long to be a time or a number is taken for a record.
_LONG_RUN = re.compile(r"(?<![\w:.-])(?:0[xX])?+((?:[0-9a-fA-F]{2} ?){27,}+)(?!\w)")
# A record's number in a column before it would pass for hex too.
_NUMBERED = re.compile(r"\d{1,10}+(?:\t\s*+((?:[0-9a-fA-F]{2} ?){27,}+)| ++([0-9a-fA-F]{54,}+))")
_LONGEST_LINE = 2**15  # 16 characters for each byte of the longest record
_MAX_TITLE_LINES = 10_000  # a text with no record so far down is refused without reading on


def recognises(content: Content) -> bool:
    return content.text_head is not None


def occur(text: str) -> bool:
    """Whether the text has a line with enough hex for a record."""
    return any(len(_record(line.strip())) >= SHORTEST_RECORD for line in text.splitlines())


def unwrap(content: Content) -> Stream:
    records, text = Extracted("hex_lines", content.place), content.text()
    number, counted = 1, 0
    for match in _LINE.finditer(text):
        number, counted = number + text.count("\n", counted, match.start()), match.start()
        if number > _MAX_TITLE_LINES and not records.found:
            break
        line = match[0].strip()
        if "#" in line or "//" in line:
            line = _COMMENT.split(line, maxsplit=1)[0].strip()
        if record := _record(line):
            records.add(record)
        elif _is_damaged_record(line, number, after_first=records.found):
            records.add_unreadable(line, number, "not a record in hex")
    return records.stream("text without records, not a recorder dump or a known export")


def _record(line: str) -> bytes:
    if numbered := _NUMBERED.fullmatch(line):
        line = numbered[1] or numbered[2]
    try:
        return bytes.fromhex(line)
    except ValueError:
        if len(line) > _LONGEST_LINE:
            return b""
    if len(runs := _LONG_RUN.findall(line)) == 1:
        return bytes.fromhex(runs[0])
    return bytes.fromhex(_DECORATION.sub("", line)) if _BYTES.fullmatch(line) else b""


def _is_damaged_record(line: str, number: int, *, after_first: bool) -> bool:
    """Titles above the first record are not; further down, all but an empty row is."""
    if after_first or (number > 1 and line[:1].isdigit()):
        return bool(line.strip(",; \t\"'"))
    digits = _DECORATION.sub("", line[:_LONGEST_LINE])
    return len(digits) > 20 and len(re.sub("[0-9a-fA-F]", "", digits)) <= 2
