"""A table of signals from any recorder, as CSV or xlsx, read by the user's mapping.

A file passes through `rows` (headings and times), `records` and `cells`. See
docs/signal-tables.md.
"""

from zbms_jru.importers.signal_table.reader import read, recognises

__all__ = ["read", "recognises"]
