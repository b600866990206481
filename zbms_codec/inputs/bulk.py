"""The fast way for what programs write: bare hex, a telegram or a pair on every line.

Any line that is not so sends the whole file the general way, which gives the same results.
"""

from collections.abc import Iterator

from bitarray.util import hex2ba

from zbms_codec.files.tables import split_lines
from zbms_codec.inputs.found import Found
from zbms_codec.inputs.model import ReadOptions
from zbms_codec.inputs.notation import HEX_LENGTHS
from zbms_codec.inputs.outline import SHAPED_LENGTHS, USER_LENGTHS

_DIGITS = b"0123456789ABCDEFabcdef"
_PAIR_HEADER = "deshaped;shaped;errorcode"
_HEX = ("hex",)


def from_bulk(text: str, place: str, options: ReadOptions) -> Iterator[Found] | None:
    if options.get("form") not in (None, "hex") or not text.isascii():
        return None
    if any(options.get(name) for name in ("stream", "column", "message")):
        return None
    body = text.removeprefix(_PAIR_HEADER + "\n")
    others = body.encode().translate(None, _DIGITS + b"\n")
    if len(body) < len(text):
        return None if others.strip(b";") else _pairs(split_lines(body, place), place)
    if not others and text.strip("01\n"):
        return _singles(split_lines(text, place), place)
    return None


def _singles(lines: list[str], place: str) -> Iterator[Found] | None:
    if not set(map(len, lines)) - {0} <= HEX_LENGTHS:
        return None
    numbered = enumerate(lines, 1)
    return (Found(place, n, {}, _HEX, hex2ba(line, "big")) for n, line in numbered if line)


def _pairs(lines: list[str], place: str) -> Iterator[Found] | None:
    shapes = {(line.find(";"), line.rfind(";"), line.count(";")) for line in lines if line}
    if not all(
        count == 2 and 4 * first in USER_LENGTHS and 4 * (last - first - 1) in SHAPED_LENGTHS
        for first, last, count in shapes
    ):
        return None
    rows = ((number, line.split(";")) for number, line in enumerate(lines, 2) if line)
    return (
        Found(place, number, {}, _HEX, hex2ba(shaped, "big"), "shaped", hex2ba(user, "big"))
        for number, (user, shaped, _) in rows
    )
