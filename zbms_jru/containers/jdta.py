"""`DRU*.jdta`: a 47-byte head, then entries that each open with 26 bytes.

Those hold in ASCII the type at 3-9, the number at 10-17 and the length at 18-22. Only entries of
type `JRU` are records; the diagnostic ones, `DRUETCS`, are kept as gaps.
"""

import re

from zbms_jru.containers.content import Content
from zbms_jru.containers.interface import Stream

_HEAD = 47
_LEAD = 26
_ENTRY = re.compile(rb"...(JRU[ \0]{4}|DRUETCS)[ \d]{8}( *\d+ *)", re.DOTALL)
_TYPE_AT = 3
_LENGTH_ENDS = 23


def recognises(content: Content) -> bool:
    types = re.finditer(rb"RU(?:[ \0]{4}|ETCS)", content.head)  # much faster to search for
    return any(_ENTRY.match(content.head, each.start() - _TYPE_AT - 1) for each in types)


def unwrap(content: Content) -> Stream:
    return Stream("jdta", content.file, content.size, _LEAD, _HEAD, _are_diagnostic)


def _are_diagnostic(data: bytes) -> bool:
    at = 0
    while (entry := _ENTRY.match(data, at, at + _LENGTH_ENDS)) and entry[1] == b"DRUETCS":
        at += _LEAD + int(entry[2])
    return at == len(data)
