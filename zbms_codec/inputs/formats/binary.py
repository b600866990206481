"""Bytes that are not text: one telegram (.tlg), telegrams back to back, or a received stream."""

import re
from collections.abc import Iterator

from zbms_codec.bits import from_bytes
from zbms_codec.errors import InputError
from zbms_codec.files.text import LEGACY_CODE_PAGES, find_encoding
from zbms_codec.inputs.interface import Found, Source
from zbms_codec.inputs.length_checks import LENGTHS, LONGEST, are_radio_units, repeated_length

_SAMPLE_BYTES = 2**16
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r\f\x1a")) + b"\x7f"
_HIGH = bytes(range(128, 256))
# Four in ten random bytes are printable ASCII; in text of any code page, most bytes are.
_TEXT_SHARE = 0.75
# Runs that random bytes are very unlikely to hold: in a whole sample, and in one telegram.
_TEXT_RUN = re.compile(rb"[\t\n\r -~]{40}")
_WORDS = re.compile(rb"[\w\s:;,.+/=]{12}")
# Files that may hold telegrams, but are not opened. Their bytes must not be taken for bits.
_WRAPPERS = {
    b"\x1f\x8b\x08": "compressed with gzip: unpack it first",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard: unpack it first",
    b"\xfd7zXZ\x00": "compressed with xz: unpack it first",
    b"7z\xbc\xaf\x27\x1c": "a 7z archive: unpack it first",
    b"snoop\x00\x00\x00": "a snoop capture: save it as pcapng",
    b"GMBU": "a Network Monitor capture: save it as pcapng",
}


def recognises(source: Source) -> bool:
    if form := source.options.get("form"):
        return form == "binary"
    if (data := source.data).startswith(tuple(_WRAPPERS)):
        return True
    encoding = find_encoding(data, source.options.get("encoding"))
    if (
        source.options.get("radio")
        and not encoding.startswith(("utf-16", "utf-32"))
        and _is_radio(data)
    ):
        return True
    if encoding in ("utf-16-le", "utf-16-be"):  # only guessed from zero bytes, which bits have too
        data = data[:_SAMPLE_BYTES].replace(b"\x00", b"")
    elif encoding not in (*LEGACY_CODE_PAGES, "utf-8"):
        return False
    sample = data[:_SAMPLE_BYTES]
    text = sample.translate(None, _CONTROLS if encoding == "utf-8" else _CONTROLS + _HIGH)
    if 8 * len(data) <= LONGEST:  # too few bytes for their share to mean anything
        return len(text) < len(data) and not _WORDS.search(data)
    return len(text) < _TEXT_SHARE * len(sample) and not _TEXT_RUN.search(sample)


def _is_radio(data: bytes) -> bool:
    """Its lengths decide, because a message may hold a long text."""
    has_controls = len(data.translate(None, _CONTROLS)) < len(data)
    return has_controls and are_radio_units(from_bytes(data))


def read(source: Source) -> Iterator[Found]:
    for start, what in _WRAPPERS.items():
        if source.data.startswith(start):
            raise InputError(f"this file is {what}", source.place)
    bits, place, options = from_bytes(source.data), source.place, source.options
    single = options.get("message") or options.get("stream") or len(bits) in LENGTHS
    if not single and (size := repeated_length(bits)):
        for at in range(0, len(bits), size):
            yield Found(place, None, {}, ("binary", f"at byte {at // 8}"), bits[at : at + size])
    elif bits:
        yield Found(place, None, {}, ("binary",), bits)
