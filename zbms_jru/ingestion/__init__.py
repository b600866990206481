"""Dumps and exports into a store: one task for each file, on this machine or on a cluster.

`run` makes a `job` for each source. `task` decides what to do with it, and `decoding` reads it.
"""

from zbms_jru.ingestion.result import IngestResult
from zbms_jru.ingestion.run import ingest

__all__ = ["IngestResult", "ingest"]
