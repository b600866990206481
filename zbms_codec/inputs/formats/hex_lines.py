"""Large lists as programs write them: bare hex, one telegram or one pair on every line.

This format exists for speed. `rows` gives the same results, and reads any file with another line.
"""

from collections.abc import Iterator

from bitarray.util import hex2ba

from zbms_codec.inputs.interface import Found, Source
from zbms_codec.inputs.length_checks import HEX_LENGTHS, SHAPED_LENGTHS, USER_LENGTHS

PAIR_HEADER = "deshaped;shaped;errorcode"  # as balise_codec writes it

_DIGITS = b"0123456789ABCDEFabcdef\n"
_HEX = ("hex",)


def recognises(source: Source) -> bool:
    options, text = source.options, source.text
    if options.get("form") not in (None, "hex") or not text.isascii():
        return False
    if any(options.get(name) for name in ("stream", "column", "message")):
        return False
    body = text.removeprefix(PAIR_HEADER + "\n")
    others = body.encode().translate(None, _DIGITS)
    if len(body) < len(text):
        return not others.strip(b";") and _are_pairs(source.lines[1:])
    if others or not text.strip("01\n"):
        return False
    return set(map(len, source.lines)) - {0} <= HEX_LENGTHS


def read(source: Source) -> Iterator[Found]:
    place, numbered = source.place, enumerate(source.lines, 1)
    if source.lines[0] != PAIR_HEADER:
        return (Found(place, n, {}, _HEX, hex2ba(line, "big")) for n, line in numbered if line)
    rows = ((number, line.split(";")) for number, line in numbered if line and number > 1)
    return (
        Found(place, number, {}, _HEX, hex2ba(shaped, "big"), "shaped", hex2ba(user, "big"))
        for number, (user, shaped, _) in rows
    )


def _are_pairs(lines: list[str]) -> bool:
    patterns = {(line.find(";"), line.rfind(";"), line.count(";")) for line in lines if line}
    return all(
        count == 2 and 4 * first in USER_LENGTHS and 4 * (last - first - 1) in SHAPED_LENGTHS
        for first, last, count in patterns
    )
