"""What a worker needs to ingest one source. It is plain data, so it travels to any process."""

from dataclasses import dataclass
from pathlib import Path

from zbms_jru.containers import Source
from zbms_jru.ingestion.result import IngestResult


@dataclass(frozen=True)
class Settings:
    """How a source is read. Paths are absolute, as workers have their own working folder.

    `layouts` is the `source` of the layouts. It is empty if the user wants none, and None if the
    user has not said: a dump that is read again then keeps those that it had.
    """

    edition: str | None = None
    layouts: str | None = None
    layouts_sha256: str | None = None
    mapping: Path | None = None


@dataclass(frozen=True)
class Job:
    """In a `dry_run`, `store` is a temporary one."""

    source: Source
    store: Path
    settings: Settings
    replace: bool = False
    dry_run: bool = False

    def failed(self, why: str) -> IngestResult:
        return IngestResult(source=self.source.place, status="failed", error=why)
