"""What became of one source file."""

from dataclasses import dataclass
from typing import Literal

from zbms_codec.wording import counted

Status = Literal[
    "ingested", "replaced", "repaired", "unchanged", "recognised", "skipped", "refused", "failed"
]


@dataclass(frozen=True, kw_only=True)
class IngestResult:
    """What `ingest` did with one file.

    Attributes:
        source: The file, or `archive/member`.
        status: `ingested`, `replaced` or `repaired` if it was stored now, and `unchanged` if it
            was there already. `recognised` in a dry run. `skipped` for a document beside the
            dumps. It is `refused` for what it is, and has `failed` if a rerun may succeed.
        sha256: Its key in the store. This and the attributes from `edition` to `damaged_bytes`
            are the columns of the view `dumps`, also for a file that was there already.
        error: Why it was refused or has failed; else empty.
        warnings: What needs the user's attention.
        kind: `bytes` for the recorder's own bytes, else `vendor_export` or `signal_table`.
        unread: For an export, how many lines or values were not understood.
        remarks: What was assumed, or why the file was skipped. None needs action.
        details: In a dry run, what was recognised and each unknown name or form of line.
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
    kind: str = "bytes"
    unread: int = 0
    remarks: tuple[str, ...] = ()
    details: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        """Whether the file was neither refused nor has failed. It may still hold damage."""
        return not self.error

    @property
    def newly_damaged(self) -> bool:
        """Damage is reported when a file comes in, and not again every night."""
        return self.damaged_bytes > 0 and self.status not in ("unchanged", "repaired")

    @property
    def needs_attention(self) -> bool:
        """Whether this run met a bad file: not stored, newly stored with damage, or in doubt."""
        unread = self.unread > 0 and self.status == "recognised"  # else it is among the warnings
        return not self.ok or self.newly_damaged or bool(self.warnings) or unread

    def __str__(self) -> str:
        return f"{self.source}: {self.outcome}"

    @property
    def outcome(self) -> str:
        """The status and the counts in words. The reason for a refusal may take several lines."""
        if self.error or self.status == "skipped":
            return f"{self.status}: {self.error or '; '.join(self.remarks)}"
        is_export = self.kind != "bytes"
        parts: list[str] = [self.status]
        if is_export:
            parts.append(self.container.replace("_", " "))
        if self.kind != "signal_table":  # its edition only says how its values are stored
            parts.append(f"edition {self.edition}")
        parts.append(counted(self.records, "record"))
        if self.record_order == "newest_first":
            parts.append("newest first")
        if self.seam_offset is not None:
            parts.append(f"ring buffer seam at byte {self.seam_offset:,}")
        if self.flagged:
            parts.append(f"{self.flagged:,} flagged")
        if self.unverified:
            parts.append(f"{self.unverified:,} by unverified layouts")
        if self.unread:
            parts.append(f"{counted(self.unread, 'place')} not understood")
        if self.gaps and not is_export:
            parts.append(f"{counted(self.gap_bytes, 'byte')} in {counted(self.gaps, 'gap')}")
        return ", ".join(parts)
