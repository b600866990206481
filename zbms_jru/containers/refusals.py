"""Formats that are known and cannot be read, so that the refusal can name them."""

import re
from pathlib import PurePath

from zbms_codec.errors import InputError

_CLOSED = {
    ".adru": "Alstom .adru is a closed format; export it as text with the JDR-MDR utility",
    ".tel": "Hasler .tel is a closed format; export the records as EVA+ JSON, XML or a workbook",
}
_OFFICE_PART = re.compile(rb"\[Content_Types]\.xml|docProps/|xl/|word/|_rels/")
_UNPACK = "unpack it first"
_SIGNATURES = (
    (0, b"PK\x03\x04", f"a zip archive inside an archive; {_UNPACK}"),
    (0, b"\x1f\x8b\x08", f"packed with gzip twice; {_UNPACK}"),
    (0, b"7z\xbc\xaf\x27\x1c", f"a 7-Zip archive; {_UNPACK}"),
    (0, b"Rar!\x1a\x07", f"a RAR archive; {_UNPACK}"),
    (0, b"\xfd7zXZ\x00", f"packed with xz; {_UNPACK}"),
    (0, b"\x28\xb5\x2f\xfd", f"packed with zstd; {_UNPACK}"),
    (4, b"1AY&SY", f"packed with bzip2; {_UNPACK}"),
    (257, b"ustar", f"a tar archive; {_UNPACK}"),
    (0, b"%PDF-", "a PDF document, not a recorder dump"),
    (0, b"PAR1\x15", "a Parquet file, not a recorder dump"),
    (
        0,
        b"\xd0\xcf\x11\xe0\xa1\xb1",
        "an old or encrypted office document; save a workbook as plain xlsx",
    ),
)


def check_name(place: str) -> None:
    """Closed formats have no known signature, so only the name tells them."""
    suffix = PurePath(place.lower().removesuffix(".gz")).suffix
    if suffix in _CLOSED:
        raise InputError(_CLOSED[suffix], place)


def check_signature(head: bytes, place: str) -> None:
    if head.startswith(b"PK\x03\x04") and _OFFICE_PART.search(head):
        raise InputError("an office document, not a recorder dump or a known export", place)
    for offset, signature, cause in _SIGNATURES:
        if head.startswith(signature, offset):
            raise InputError(cause, place)
