"""From the content of one file to the bits in it: which file form is this?"""

import re
from collections.abc import Iterator

from zbms_codec.bits import from_bytes
from zbms_codec.errors import InputError
from zbms_codec.files import tables
from zbms_codec.files.text import LEGACY_CODE_PAGES, decode_text, find_encoding, guessed_encoding
from zbms_codec.files.workbooks import is_workbook
from zbms_codec.inputs import jsonlines, keywords, listing, outline, streams
from zbms_codec.inputs.bulk import from_bulk
from zbms_codec.inputs.found import Found, refusal, remark
from zbms_codec.inputs.hexdump import without_offsets
from zbms_codec.inputs.model import ReadOptions

_SAMPLE = 2**16
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r\f\x1a")) + b"\x7f"
_HIGH = bytes(range(128, 256))
_TEXT_RUN = re.compile(rb"[\t\n\r -~]{40}")
_WORDS = re.compile(rb"[\w\s:;,.+/=]{12}")
_LONGEST_BYTES = max(outline.LENGTHS) // 8


def from_content(data: bytes, place: str, options: ReadOptions) -> Iterator[Found]:
    """Raises InputError for a file that cannot be read at all."""
    form = options.get("form")
    if form != "binary" and is_workbook(data):
        yield from _from_sheets(tables.parse_workbook(data, place), options)
        return
    encoding = find_encoding(data, options.get("encoding"))
    if form == "binary" or (form is None and _is_binary(data, encoding)):
        yield from _from_binary(data, place, options)
        return
    founds = from_text(decode_text(data, place, options.get("encoding")), place, options)
    if guess := guessed_encoding(data, options.get("encoding")):
        founds = (_with_guess(found, guess) for found in founds)
    yield from founds


def from_text(text: str, place: str, options: ReadOptions) -> Iterator[Found]:
    if bulk := from_bulk(text, place, options):
        return bulk
    if jsonlines.has_objects(text):
        return jsonlines.from_objects(text, place, options)
    if keywords.has_keywords(text):
        return keywords.from_keywords(text, place)
    return listing.from_table(tables.parse_csv(without_offsets(text), place), options)


def _from_sheets(sheets: list[tables.Table], options: ReadOptions) -> Iterator[Found]:
    """A sheet that lacks the wanted column is a fault only if all do."""
    refusals = []
    for sheet in sheets:
        try:
            yield from listing.from_table(sheet, options)
        except InputError as error:
            refusals.append(refusal(error, sheet.place))
    if len(refusals) == len(sheets):
        yield from refusals


def _is_binary(data: bytes, encoding: str) -> bool:
    if encoding in ("utf-16-le", "utf-16-be"):  # no mark says so, and bits have zero bytes too
        data = data[:_SAMPLE].replace(b"\x00", b"")
    elif encoding not in (*LEGACY_CODE_PAGES, "utf-8"):
        return False
    sample = data[:_SAMPLE]
    text = sample.translate(None, _CONTROLS if encoding == "utf-8" else _CONTROLS + _HIGH)
    if len(data) <= _LONGEST_BYTES:  # too few bytes to go by their share
        return len(text) < len(data) and not _WORDS.search(data)
    return len(text) < 0.75 * len(sample) and not _TEXT_RUN.search(sample)


def _from_binary(data: bytes, place: str, options: ReadOptions) -> Iterator[Found]:
    bits = from_bytes(data)
    single = options.get("message") or options.get("stream") or len(bits) in outline.LENGTHS
    if not single and (size := streams.record_bits(bits)):
        for at in range(0, len(bits), size):
            yield Found(place, None, {}, ("binary", f"at byte {at // 8}"), bits[at : at + size])
    elif bits:
        yield Found(place, None, {}, ("binary",), bits)


def _with_guess(found: Found, encoding: str) -> Found:
    """The code page matters only where a label has a letter outside ASCII."""
    if all(name.isascii() and label.isascii() for name, label in found.labels.items()):
        return found
    return remark(found, f"labels taken as {encoding} (--encoding settles it)")
