"""Recorder dumps into a store: one task for each dump, here, on all cores or on a cluster."""

from zbms_jru.ingestion.result import IngestResult
from zbms_jru.ingestion.run import ingest

__all__ = ["IngestResult", "ingest"]
