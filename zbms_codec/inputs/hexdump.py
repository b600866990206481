"""The output of xxd, `hexdump -C` or a hex editor, without its offsets and characters."""

import re

_START = re.compile(r"^0{4,8}h?[: ].*\n0{2,6}10h?[: ]", re.MULTILINE)
# An offset, up to 16 bytes, and whatever stands behind them. A gap parts only the two halves.
_BYTES = r"(?:[0-9a-f]{2} ?){1,8}+"
_LINE = re.compile(rf"(?im)^[0-9a-f]{{3,7}}0h?[: ] *({_BYTES}(?: ?{_BYTES})?).*$")
_CLOSING_OFFSET = re.compile(r"^00[0-9a-f]{5,6}$", re.MULTILINE)


def without_offsets(text: str) -> str:
    """Other text comes back as it is. Line numbers are kept."""
    if not _START.search(text, 0, 4096):
        return text
    return _LINE.sub(r"\1", _CLOSING_OFFSET.sub("", text))
