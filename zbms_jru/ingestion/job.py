"""What a worker needs to ingest one source. It is plain data, so it travels to any process."""

from dataclasses import dataclass
from pathlib import Path

from zbms_jru.containers import Source
from zbms_jru.ingestion.result import IngestResult


@dataclass(frozen=True)
class Job:
    """`layouts` is a bundled name or an absolute path: workers have their own working folder."""

    source: Source
    store: Path
    edition: str | None
    layouts: str | None
    layouts_sha256: str | None
    replace: bool
    mapping: Path | None = None

    def failed(self, why: str) -> IngestResult:
        return IngestResult(source=self.source.place, status="failed", error=why)
