"""Documents and checksums that lie beside the dumps. They are skipped, where others are refused."""

import re
from pathlib import PurePath

from zbms_jru.containers.content import Content
from zbms_jru.containers.sources import Source

_CHECKSUMS = "a list of checksums"
_SUFFIXES = {
    _CHECKSUMS: ".md5 .sha .sha1 .sha256 .sha512 .sfv .crc .md5sum .sha256sum",
    "a signature": ".sig .asc .p7s",
    "a document": ".pdf .doc .docx .odt .rtf .ppt .pptx .odp .md .htm .html .eml .msg .url .lnk",
    "a picture": ".jpg .jpeg .png .gif .bmp .tif .tiff .heic .svg",
    "a file of settings": ".yaml .yml .ini .toml",
}
_KINDS = {suffix: kind for kind, suffixes in _SUFFIXES.items() for suffix in suffixes.split()}
_SIGNATURES = {
    b"%PDF-": "a document",
    b"\x89PNG\r\n": "a picture",
    b"\xff\xd8\xff\xe0": "a picture",
}
# As md5sum and sha256sum print it, with --tag or without.
_CHECKSUM = re.compile(
    r"\\?(?:[0-9a-f]{32}|[0-9a-f]{40}|[0-9a-f]{64}|[0-9a-f]{128}) [ *]\S"
    r"|\w+ ?\(.+\) ?= ?[0-9a-f]{32}",
    re.IGNORECASE,
)
_NOTE_SUFFIXES = (".txt", ".text", ".log", ".nfo", "")
_LONGEST_NOTE = 2**20
# What shows that a text was meant to hold records: names of variables, or much hex.
_RECORDED = re.compile(r"\b(?:NID|[DLMQV])_[A-Z]{2}|(?:[0-9a-fA-F]{2} ?){27}|\d:\d\d[^\n;\t]*[;\t]")


def document_kind(source: Source, content: Content) -> str | None:
    """What a file without records is, if no user would expect records of it. Else None.

    A file that the user has named was meant to be read, so it is never a document.
    """
    if source.named:
        return None
    suffix = PurePath(source.place.lower().removesuffix(".gz")).suffix
    kinds = (kind for mark, kind in _SIGNATURES.items() if content.head.startswith(mark))
    if kind := _KINDS.get(suffix) or next(kinds, None):
        return kind
    if (text := content.text_head) is None or content.size > _LONGEST_NOTE:
        return None
    if _CHECKSUM.match(text):
        return _CHECKSUMS
    return "a note" if suffix in _NOTE_SUFFIXES and not _RECORDED.search(text) else None
