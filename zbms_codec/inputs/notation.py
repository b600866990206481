"""Bits written as text: hex with any separators, base64, or 0 and 1."""

import base64
import re
from typing import NamedTuple

from bitarray import bitarray
from bitarray.util import hex2ba

from zbms_codec.bits import from_bytes
from zbms_codec.errors import InputError
from zbms_codec.inputs import length_checks
from zbms_codec.inputs.reading import Form, ReadOptions

BITS_PER_DIGIT = {"hex": 4, "base64": 6, "bits": 1}
# Hex with up to this share of other characters is mistyped. Words and base64 have over half.
MISTYPED_SHARE = 0.15

_HEX = re.compile(r"[0-9A-Fa-f]+")
_BASE64 = re.compile(r"[0-9A-Za-z+/_-]+={0,2}")
_NOT_BASE64 = re.compile(r"[^0-9A-Za-z+/=]")
_BITS = re.compile(r"[01]+")
_PREFIX = re.compile(r"\b0[xX]|\\x|\b0b(?=[01]{4,}\b)")
_SEPARATORS = re.compile(r"[\s:,_-]+")
_DATE_OR_TIME = re.compile(r"(?<!\S)(?:\d{2,4}-\d\d-\d{2,4}|\d\d?:\d\d(?::\d\d)?:?)\s")
_LONGEST_PREFIX = 80  # characters in which a date or time is sought
_ENCLOSING = "\"'{}[];, \t"
_ROUNDED = re.compile(r"\d([.,]\d+)?[eE]\+\d+")
_WIDEST_GROUP = 64  # digits; wider groups are whole telegrams side by side
_NAMES = {"hex": "hex", "base64": "base64", "bits": "0 and 1", None: "hex, base64 or 0 and 1"}


class Spelling(NamedTuple):
    bits: bitarray
    form: Form


def spell(text: str, options: ReadOptions) -> Spelling | None:
    """The bits that the text stands for. Any word is base64, so that form needs more evidence."""
    form = options.get("form")
    digits = text if _HEX.fullmatch(text) else join_groups(text)
    if digits and form != "base64":
        if form == "bits" or (form is None and _is_bits(digits, options)):
            return Spelling(bitarray(digits, "big"), "bits") if _BITS.fullmatch(digits) else None
        return Spelling(hex2ba(digits, "big"), "hex")
    word = text.strip(_ENCLOSING)
    bits = _from_base64(word) if form in (None, "base64") else None
    return Spelling(bits, "base64") if bits and (form or _is_base64(word, bits, options)) else None


def must_spell(text: str, options: ReadOptions) -> Spelling:
    if spelling := spell(text, options):
        return spelling
    raise InputError(why_not(text, options))


def join_groups(text: str) -> str | None:
    """The hex digits without prefixes and separators.

    The groups must be regular, so that a number in front of a telegram never becomes part of it.
    """
    if _DATE_OR_TIME.search(text, 0, _LONGEST_PREFIX):
        return None
    groups = _SEPARATORS.split(_PREFIX.sub(" ", text).strip(_ENCLOSING + ":-"))
    digits = "".join(groups)
    if not _HEX.fullmatch(digits):
        return None
    widths = set(map(len, groups[:-1]))
    if not widths or _BITS.fullmatch(digits):
        regular = len(groups) == 1 or len(groups[-1]) <= _WIDEST_GROUP >= max(widths)
        return digits if regular else None
    last = len(groups[-1])
    if widths == {1, 2} and last <= 2:  # bytes printed without leading zeros, or a lost digit
        if any(len(group) == 2 and group[0] == "0" for group in groups):
            return None
        return "".join(group.zfill(2) for group in groups)
    if widths == {2, 4} and len(groups[0]) == 2 and last <= 4:  # bytes that lost line breaks
        return digits
    return digits if len(widths) == 1 and last <= max(widths) <= _WIDEST_GROUP else None


def resembles(text: str) -> bool:
    """Meant as a telegram, though perhaps damaged: not a title, a name or a remark."""
    if _ROUNDED.fullmatch(text):
        return True
    if len(text) >= 36 and len(_NOT_BASE64.findall(text[:200])) < 2 and _is_mixed_case(text):
        return True
    compact = _SEPARATORS.sub("", _PREFIX.sub("", text[:2000]))
    return len(compact) >= 16 and sum(map(len, _HEX.findall(compact))) >= (
        1 - MISTYPED_SHARE
    ) * len(compact)


def why_not(text: str, options: ReadOptions) -> str:
    """Why `spell` gave nothing."""
    form = options.get("form")
    if _ROUNDED.fullmatch(text):
        return f"a spreadsheet has rounded the telegram to the number {text}: format it as text"
    if form is None and resembles(text):
        rest = _SEPARATORS.sub("", _PREFIX.sub("", text))
        stray = _HEX.sub("", rest)
        if not stray:
            return f"hex in groups of unequal width: {quoted(text)}"
        if len(stray) <= MISTYPED_SHARE * len(rest):
            return f"not hex: {stray[0]!r} stands for digit {rest.index(stray[0]) + 1}"
        if bits := _from_base64(text):
            return (
                f"as base64 this has {len(bits)} bits, which is no telegram's length; "
                "--input-form base64 reads it all the same"
            )
    return f"not {_NAMES.get(form)}: {quoted(text)}"


def quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")


def _is_bits(digits: str, options: ReadOptions) -> bool:
    if not _BITS.fullmatch(digits):
        return False
    if options.get("message"):
        return len(digits) >= 8  # the shortest packet
    if len(digits) not in length_checks.HEX_LENGTHS or options.get("stream"):
        return True
    return length_checks.is_unfilled(bitarray(digits, "big"))


def _from_base64(text: str) -> bitarray | None:
    body = text.rstrip("=")
    if not _BASE64.fullmatch(text) or len(body) % 4 == 1:
        return None
    return from_bytes(base64.urlsafe_b64decode(body + "=="))


def _is_base64(text: str, bits: bitarray, options: ReadOptions) -> bool:
    """Names and paths have no `=`, few capitals, and no length fields that add up."""
    if options.get("message") and len(text) % 4 == 0:
        return text.endswith("=") or length_checks.is_whole(bits, options)
    if length_checks.is_unfilled(bits):
        return True
    if text.endswith("="):
        return len(text) >= 12 and len(text) % 4 == 0
    if len(bits) > length_checks.LONGEST:
        return _is_mixed_case(text)
    runs = "////" in text or "____" in text or "AAAA" in text
    return len(bits) in length_checks.LENGTHS and (runs or _is_mixed_case(text))


def _is_mixed_case(text: str) -> bool:
    """Two fifths of random base64 are capitals, and as many are small letters."""
    sample = text[:200]
    return min(sum(map(str.isupper, sample)), sum(map(str.islower, sample))) >= len(sample) / 7
