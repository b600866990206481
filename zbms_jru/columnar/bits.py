"""Moved to `zbms_codec.layout.columnar.bits`."""

from zbms_codec.layout.columnar.bits import (
    WORD,
    BitBuffer,
    Bytes,
    Codes,
    Ints,
    Mask,
    groups,
    spread,
)

__all__ = ["WORD", "BitBuffer", "Bytes", "Codes", "Ints", "Mask", "groups", "spread"]
