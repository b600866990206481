"""The output of xxd, `hexdump -C` or a hex editor, read without its offsets and characters."""

import re
from collections.abc import Iterator

from zbms_codec.inputs.formats.rows import read_text
from zbms_codec.inputs.interface import Found, Source

_SAMPLE = 4096  # characters; enough for a few title lines
_START = re.compile(r"^0{4,8}h?[: ].*\n0{2,6}10h?[: ]", re.MULTILINE)
# An offset, up to 16 bytes, and whatever follows them. Two spaces may part the two halves.
_BYTES = r"(?:[0-9a-f]{2} ?){1,8}+"
_LINE = re.compile(rf"(?im)^[0-9a-f]{{3,7}}0h?[: ] *({_BYTES}(?: ?{_BYTES})?).*$")
_CLOSING_OFFSET = re.compile(r"^00[0-9a-f]{5,6}$", re.MULTILINE)


def recognises(source: Source) -> bool:
    return _START.search(source.text, 0, _SAMPLE) is not None


def read(source: Source) -> Iterator[Found]:
    bytes_only = _LINE.sub(r"\1", _CLOSING_OFFSET.sub("", source.text))  # line numbers are kept
    return read_text(bytes_only, source.place, source.options)
