"""Hasler EVA+ JSON: `value.record.rawData` is one whole record as a list of signed bytes.

The lists are picked out of the text and the rest is not parsed. So pages saved one after the
other, and a download that broke off, give all the records they hold.
"""

import re

from zbms_codec.errors import InputError
from zbms_codec.wording import counted
from zbms_jru.containers.content import Content
from zbms_jru.containers.extracted import Extracted
from zbms_jru.containers.interface import Stream

_OPENING = re.compile(r"\{\s*[\"}]|\[\s*[{\]]")
_RAW_DATA = re.compile(r'"rawData"\s*+:\s*+\[([^\][{}]*+)(\]?)')
_LONGEST_RECORD = 2047  # bytes: L_MESSAGE has 11 bits
# With isRaw true the answer has this in place of rawData: the vendor's own frame, and no record.
_DATA_FRAME = re.compile(r'"data_frame"\s*+:\s*+\{')
_ASKED_RAW = re.compile(r'"isRaw"\s*+:\s*+"?true')
_IS_RAW = (
    "Hasler JSON that was asked for with isRaw true holds no SUBSET-027 records; "
    "export it again with isRaw false"
)


def recognises(content: Content) -> bool:
    head = content.text_head or ""
    return bool(_OPENING.match(head) or _RAW_DATA.search(head))


def unwrap(content: Content) -> Stream:
    records, text = Extracted("eva_json", content.place), content.text()
    line, done = 1, 0
    for match in _RAW_DATA.finditer(text):
        if match[2] and (record := _record(match[1])):
            records.add(record)
        else:
            line, done = line + text.count("\n", done, match.start()), match.start()
            records.add_unreadable(match[1], line, "rawData is not a whole list of bytes")
    if records.found and not text[-1000:].rstrip(" \t\n`").endswith(("]", "}")):
        records.add_unreadable(text[-20:], text.count("\n") + 1, "the JSON breaks off")
    raw_frames = len(_DATA_FRAME.findall(text))
    if not records.found and (raw_frames or _ASKED_RAW.search(text)):
        raise InputError(_IS_RAW, content.place)
    if raw_frames:
        records.warn(f"{counted(raw_frames, 'record')} left out: {_IS_RAW}")
    return records.stream("JSON without value.record.rawData, not a recorder dump")


def _record(listed: str) -> bytes:
    """Tools that have passed the file on may have written 6 as 6.0 or in quotes."""
    words = listed.replace('"', "").split(",", _LONGEST_RECORD)
    try:
        numbers = [int(word.strip().removesuffix(".0")) for word in words]
        return bytes(number + 256 if -128 <= number < 0 else number for number in numbers)
    except ValueError:
        return b""
