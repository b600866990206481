"""One source file into the store: unpack, hash, decode, write, commit."""

import os
from dataclasses import fields, replace
from pathlib import Path

from zbms_codec.errors import ZbmsError
from zbms_jru.containers import Content, open_content
from zbms_jru.containers.documents import document_kind
from zbms_jru.ingestion import dry_run
from zbms_jru.ingestion.decoding import Summary, write_draft
from zbms_jru.ingestion.job import Job
from zbms_jru.ingestion.result import IngestResult, Status
from zbms_jru.ingestion.stored import carried_over, differences, stored_summary
from zbms_jru.store.folder import Folder
from zbms_jru.store.integrity import is_whole

_SETTINGS_LOST = (
    "its stored copy no longer says how it was read; if that was with --edition or --layouts, "
    "give them again with --replace"
)


def ingest_one(job: Job) -> IngestResult:
    """Never raises for a bad file or a full disk, and leaves nothing half written."""
    folder = Folder(job.store)
    if not folder.dumps.is_dir():
        return job.failed(f"this worker cannot see the store {job.store}; share it at that path")
    try:
        return _try(job, folder) if job.dry_run else _ingest(job, folder)
    except _DocumentError as error:
        return IngestResult(source=job.source.place, status="skipped", remarks=(str(error),))
    except ZbmsError as error:
        return IngestResult(source=job.source.place, status="refused", error=error.cause)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else str(error)
        return job.failed(f"{cause}; nothing of this file was stored")
    except MemoryError:
        return job.failed("out of memory; nothing of this file was stored. Use fewer --jobs")


class _DocumentError(Exception):
    """The file holds no records, and was not meant to."""


def _ingest(job: Job, folder: Folder) -> IngestResult:
    status: Status = "ingested"
    remarks: list[str] = []
    with folder.draft() as draft:
        with open_content(job.source, str(folder.work)) as content:
            sha256 = content.sha256
            if present := (folder.dumps / sha256).exists():
                whole, stored = is_whole(folder, sha256), stored_summary(folder, sha256)
                if whole and stored and not job.replace:
                    return _unchanged(job, stored)
                status = "replaced" if job.replace else "repaired"
                if stored:
                    settings, remarks = carried_over(job.settings, stored, repair=not job.replace)
                    job = replace(job, settings=settings)
                else:
                    remarks.append(_SETTINGS_LOST)
            summary = _written(job, content, draft)
        if not folder.commit(draft, sha256, replace=present):
            return _unchanged(job, stored_summary(folder, sha256) or summary)
    if status == "repaired":
        summary |= {"warnings": [], "remarks": []}
        remarks.insert(0, "files of its stored copy were missing or damaged")
    return _result(job, status, summary, remarks=(*remarks, *summary.get("remarks", ())))


def _try(job: Job, folder: Folder) -> IngestResult:
    """A dry run: all but the commit."""
    with folder.draft() as draft, open_content(job.source, str(folder.work)) as content:
        try:
            summary = _written(job, content, draft)
        except ZbmsError as error:
            forms = () if "\n" in error.cause else tuple(dry_run.line_forms(content))
            place = job.source.place
            return IngestResult(source=place, status="refused", error=error.cause, details=forms)
        return _result(job, "recognised", summary, details=tuple(dry_run.describe(summary, draft)))


def _written(job: Job, content: Content, draft: Path) -> Summary:
    """A file is taken for a document only once it has proved to hold no records."""
    try:
        return write_draft(job, content, draft)
    except ZbmsError:
        if kind := document_kind(job.source, content):
            raise _DocumentError(kind) from None
        raise


def _unchanged(job: Job, stored: Summary) -> IngestResult:
    """What was said of the file when it came in is in the store, and is not repeated."""
    warnings = tuple(differences(job.settings, stored))
    return _result(job, "unchanged", stored, warnings=warnings, remarks=())


def _result(job: Job, status: Status, summary: Summary, **own: tuple[str, ...]) -> IngestResult:
    names = (field.name for field in fields(IngestResult))
    known = {name: summary[name] for name in names if name in summary}
    known = {name: tuple(each) if isinstance(each, list) else each for name, each in known.items()}
    known |= own | {"source": job.source.place, "status": status}
    return IngestResult(**known)
