"""Moved to `zbms_codec.layout.columnar.cursor`."""

from zbms_codec.layout.columnar.cursor import ABSENT, Block, Cursors

__all__ = ["ABSENT", "Block", "Cursors"]
