"""Moved to `zbms_codec.layout.columnar.arrays`."""

from zbms_codec.layout.columnar.arrays import TEXT, binaries, labelled, numbers, texts

__all__ = ["TEXT", "binaries", "labelled", "numbers", "texts"]
