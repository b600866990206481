"""Juridical recorder dumps as Parquet, and views that explain them. See docs/python.md."""

from typing import TYPE_CHECKING

from zbms_codec.lazy import exports

if TYPE_CHECKING:
    from zbms_jru.analyses import Store
    from zbms_jru.editions import EDITIONS
    from zbms_jru.ingestion import IngestResult, ingest
    from zbms_jru.record import Record, build_record, parse_record
    from zbms_jru.reporting import plot, report
    from zbms_jru.simulator import SimulatedDump, simulate
    from zbms_jru.store import Verification, verify
else:
    __getattr__ = exports(
        __name__,
        {
            "analyses": ("Store",),
            "editions": ("EDITIONS",),
            "ingestion": ("IngestResult", "ingest"),
            "record": ("Record", "build_record", "parse_record"),
            "reporting": ("plot", "report"),
            "simulator": ("SimulatedDump", "simulate"),
            "store": ("Verification", "verify"),
        },
    )

__all__ = [
    "EDITIONS",
    "IngestResult",
    "Record",
    "SimulatedDump",
    "Store",
    "Verification",
    "build_record",
    "ingest",
    "parse_record",
    "plot",
    "report",
    "simulate",
    "verify",
]
