"""A folder of plain Parquet, one subfolder for each dump, and the base views over it."""

from zbms_jru.store.connection import connect
from zbms_jru.store.manifest import Coverage, catalogue
from zbms_jru.store.verification import Verification, verify

__all__ = ["Coverage", "Verification", "catalogue", "connect", "verify"]
