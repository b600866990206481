"""A folder of plain Parquet, one subfolder for each dump, and the base views over it.

`writer` and `folder` put a dump in. `dump_list` says which dumps a question needs, `spans` which
of their records count, and `connection` defines the views. docs/store.md has the format.
"""

from zbms_jru.store.connection import connect
from zbms_jru.store.coverage import Coverage, overlap_groups
from zbms_jru.store.dump_list import Catalogue, catalogue, drop
from zbms_jru.store.verification import Verification, verify

__all__ = [
    "Catalogue",
    "Coverage",
    "Verification",
    "catalogue",
    "connect",
    "drop",
    "overlap_groups",
    "verify",
]
