"""What became of one source file."""

from dataclasses import dataclass
from typing import Literal

from zbms_codec.wording import counted

Status = Literal["ingested", "replaced", "unchanged", "refused", "failed"]


@dataclass(frozen=True, kw_only=True)
class IngestResult:
    """A file is `refused` for what it is, and has `failed` if a rerun may succeed.

    The counts are those of the `dumps` view, also for a file that was there already.
    """

    source: str
    status: Status
    sha256: str = ""
    edition: str = ""
    container: str = ""
    record_order: str = ""
    seam_offset: int | None = None
    records: int = 0
    flagged: int = 0
    unverified: int = 0
    gaps: int = 0
    gap_bytes: int = 0
    damaged_bytes: int = 0
    error: str = ""
    warnings: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        """Whether the dump is in the store. It may still have gaps and flagged records."""
        return not self.error

    @property
    def needs_attention(self) -> bool:
        """Whether this run met a bad file: not stored, newly stored with damage, or in doubt."""
        newly_damaged = self.damaged_bytes > 0 and self.status != "unchanged"
        return not self.ok or newly_damaged or bool(self.warnings)

    def __str__(self) -> str:
        if self.error:
            return f"{self.source}: {self.status}: {self.error}"
        parts = [self.status, f"edition {self.edition}", counted(self.records, "record")]
        if self.record_order == "newest_first":
            parts.append("newest first")
        if self.seam_offset is not None:
            parts.append(f"ring buffer seam at byte {self.seam_offset:,}")
        if self.flagged:
            parts.append(f"{self.flagged:,} flagged")
        if self.unverified:
            parts.append(f"{self.unverified:,} by unverified layouts")
        if self.gaps:
            parts.append(f"{counted(self.gap_bytes, 'byte')} in {counted(self.gaps, 'gap')}")
        return f"{self.source}: {', '.join(parts)}"
