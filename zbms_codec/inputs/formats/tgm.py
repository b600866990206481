"""Compiler files (.tgm, .udf) and reader logs: hex behind .TGML, .TGMS, .DATAL, .DATAS.

No description of the format is published. This follows real files, some of which have lost their
line breaks, so keywords are found anywhere in the text.
"""

import re
from collections.abc import Iterator

from zbms_codec.airgap.formats import LONG, SHORT
from zbms_codec.bits import from_hex
from zbms_codec.inputs import length_checks
from zbms_codec.inputs.interface import Found, Role, Source, fault

SACEM = "SACEM, a coding other than that of SUBSET-036, which zbms does not read"
SACEM_BYTES = 29  # of user data, in the one sample that is known

_BLOCKS: dict[str, tuple[Role, int]] = {
    "TGML": ("shaped", LONG.bits),
    "TGMS": ("shaped", SHORT.bits),
    "DATAL": ("user", LONG.user_bits),
    "DATAS": ("user", SHORT.user_bits),
}
_READ_AT = "telegram read at"
_LABELS = {"KEYWORD": "keyword", "TGMID": "tgmid", _READ_AT: "read at"}
_OTHERS = ("FILETYPE", "DOCNUM", "REV", "DATE", "AUTHOR", "NROFTGMS")
_KEYWORD = re.compile(rf"\.({'|'.join([*_BLOCKS, 'KEYWORD', 'TGMID', *_OTHERS])})\b|{_READ_AT}")
_ANY_BLOCK = re.compile(rf"\.(?:{'|'.join(_BLOCKS)})\s+[0-9A-Fa-f]{{2}}|\.FILETYPE\s")
_BYTES = re.compile(r"(?:\s*+(?:[0-9A-Fa-f]{2})++(?!\w))*+")


def recognises(source: Source) -> bool:
    return _ANY_BLOCK.search(source.text) is not None


def read(source: Source) -> Iterator[Found]:
    """Shaped bits and the user data next to them are one telegram."""
    text, place = source.text, source.place
    labels: dict[str, str] = {}
    waiting: Found | None = None
    announced = count = 0
    is_sacem = False
    for keyword, line, value in _entries(text):
        first_line = value.partition("\n")[0].strip()
        if keyword == "FILETYPE":
            is_sacem = first_line.upper().startswith("SACEM")
            if is_sacem:
                yield from [waiting] if waiting else []
                cause = f".FILETYPE {first_line.split()[0][:40]} says that this is {SACEM}"
                yield fault(place, line, cause, code="other_coding")
                waiting = None
        elif is_sacem:
            continue
        elif keyword == "NROFTGMS" and first_line.isdecimal() and not announced:
            announced = int(first_line[:9])
        elif keyword in _LABELS:
            if waiting and keyword != "KEYWORD":
                yield waiting
                waiting = None
            labels.pop(_LABELS[keyword], None)
            if first_line:
                labels[_LABELS[keyword]] = first_line
        elif keyword in _BLOCKS:
            count += 1
            block = _block(keyword, value, place, line, dict(labels))
            if waiting and block.bits and waiting.bits and waiting.role != block.role:
                shaped, user = (waiting, block) if block.role == "user" else (block, waiting)
                yield shaped._replace(stated=user.bits)
                waiting = None
            else:
                if waiting:
                    yield waiting
                waiting = block
    if waiting:
        yield waiting
    if count < announced:
        yield fault(place, None, f".NROFTGMS announces {announced} telegrams; {count} are here")


def _entries(text: str) -> Iterator[tuple[str, int, str]]:
    """Each keyword, its line, and the text up to the next."""
    line, seen = 1, 0
    match = _KEYWORD.search(text)
    while match:
        following = _KEYWORD.search(text, match.end())
        line += text.count("\n", seen, match.start())
        seen = match.start()
        yield match[1] or _READ_AT, line, text[match.end() : following and following.start()]
        match = following


def _block(keyword: str, value: str, place: str, line: int, labels: dict[str, str]) -> Found:
    role, length = _BLOCKS[keyword]
    digits = _BYTES.match(value)
    bits = from_hex("".join(digits[0].split()) if digits else "")
    if length_checks.LENGTHS.get(len(bits)) == length:
        return Found(place, line, labels, ("hex",), bits, role)
    cause = f".{keyword} is followed by {len(bits) // 8} hex bytes, not {-(-length // 8)}"
    return fault(place, line, cause, labels)
