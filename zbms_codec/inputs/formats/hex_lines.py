"""Large lists as programs write them: one telegram or one pair on every line, in bare hex.

A name or a time may stand before each telegram. This format exists for speed: `rows` gives the
same results, and reads any file that has another kind of line.
"""

import re
from collections.abc import Iterator
from functools import partial
from itertools import compress

from bitarray.util import hex2ba

from zbms_codec.inputs.interface import Found, Source
from zbms_codec.inputs.length_checks import HEX_LENGTHS, SHAPED_LENGTHS, USER_LENGTHS, is_unfilled

PAIR_HEADER = "deshaped;shaped;errorcode"  # as balise_codec writes it
DETECTED = ("hex",)

_DIGITS = b"0123456789ABCDEFabcdef\n"
# Up to five short words, and then hex that is not only 0 and 1.
_LABELLED = re.compile(r"(?:\w[\w.:/+-]{0,24}+ ){1,5}+(?![01]*+$)[0-9A-Fa-f]++", re.ASCII)
_LONG_WORD = re.compile(r"[0-9A-Fa-f]{12}")  # it could be an unfilled telegram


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
    if others:
        return b" " in others and all(map(_is_labelled, filter(None, source.lines)))
    if not text.strip("01\n"):
        return False
    odd = (line for line in source.lines if line and len(line) not in HEX_LENGTHS)
    return all(is_unfilled(hex2ba(line, "big")) for line in odd)


def read(source: Source) -> Iterator[Found]:
    place, numbered = source.place, enumerate(source.lines, 1)
    if source.lines[0] == PAIR_HEADER:
        rows = ((number, line.split(";")) for number, line in numbered if line and number > 1)
        return (
            Found(place, number, {}, DETECTED, hex2ba(shaped, "big"), "shaped", hex2ba(user, "big"))
            for number, (user, shaped, _) in rows
        )
    return map(partial(entry, place), *columns(source))


def columns(source: Source) -> tuple[list[int], list[str], list[str]]:
    """Of each line with one telegram: its number, what stands before the hex, and the hex."""
    numbers = list(compress(range(1, len(source.lines) + 1), source.lines))
    lines = list(filter(None, source.lines))
    if " " not in source.text:
        return numbers, [""] * len(lines), lines
    labels = [line[: line.rfind(" ")] for line in lines]
    return numbers, labels, [line[line.rfind(" ") + 1 :] for line in lines]


def entry(place: str, number: int, label: str, digits: str) -> Found:
    return Found(place, number, labels_of(label), DETECTED, hex2ba(digits, "big"))


def labels_of(label: str) -> dict[str, str]:
    return {"column 1": label.rstrip(":")} if label else {}


def _is_labelled(line: str) -> bool:
    stop = line.rfind(" ")
    is_whole = len(line) - stop - 1 in HEX_LENGTHS and _LABELLED.fullmatch(line)
    return bool(is_whole) and not _LONG_WORD.search(line, 0, stop)


def _are_pairs(lines: list[str]) -> bool:
    patterns = {(line.find(";"), line.rfind(";"), line.count(";")) for line in lines if line}
    return all(
        count == 2 and 4 * first in USER_LENGTHS and 4 * (last - first - 1) in SHAPED_LENGTHS
        for first, last, count in patterns
    )
