"""One source file into the store: unpack, hash, frame, decode, write, commit."""

import os
from collections.abc import Mapping
from dataclasses import fields
from functools import lru_cache
from pathlib import Path
from typing import Any

from zbms_codec.errors import InputError, ZbmsError
from zbms_codec.language import Layouts, load_layouts
from zbms_jru.columnar import CHUNK_BYTES, CHUNK_RECORDS, Reader
from zbms_jru.containers import Content, open_content, unwrap
from zbms_jru.editions import edition
from zbms_jru.framing import frame
from zbms_jru.importers import Export, Options, find_importer
from zbms_jru.ingestion.job import Job
from zbms_jru.ingestion.result import IngestResult, Status
from zbms_jru.store.folder import Folder, file_sha256
from zbms_jru.store.writer import DumpWriter, read_summary

_CUT_SHORT = "the archive breaks off; what it holds up to there was read"


def ingest_one(job: Job) -> IngestResult:
    """Never raises for a bad file or a full disk, and leaves nothing half written."""
    folder = Folder(job.store)
    if not folder.dumps.is_dir():
        return job.failed(f"this worker cannot see the store {job.store}; share it at that path")
    try:
        return _ingest(job, folder)
    except ZbmsError as error:
        return IngestResult(source=job.source.place, status="refused", error=error.cause)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else str(error)
        return job.failed(f"{cause}; nothing of this file was stored")
    except MemoryError:
        return job.failed("out of memory; nothing of this file was stored")


def _ingest(job: Job, folder: Folder) -> IngestResult:
    with folder.draft() as draft:
        with open_content(job.source, str(folder.work)) as content:
            present = (folder.dumps / content.sha256).exists()
            if present and not job.replace:
                return _unchanged(job, folder, content.sha256)
            layouts = _layouts(job.layouts, job.layouts_sha256)
            options = Options(job.edition, layouts, job.mapping, str(folder.work))
            if importer := find_importer(content, options):
                summary = _write_export(job, content, importer.read(content, options), draft)
            else:
                summary = _write_dump(job, content, options, draft)
        if not folder.commit(draft, content.sha256, replace=present):
            return _unchanged(job, folder, content.sha256)
    return _result(job, "replaced" if present else "ingested", summary)


def _write_dump(job: Job, content: Content, options: Options, draft: Path) -> dict[str, Any]:
    asked = edition(job.edition) if job.edition else None
    stream = unwrap(content)
    with (
        frame(stream, content.place, edition=asked, scratch=options.scratch) as framed,
        DumpWriter(Folder(job.store), draft, content.sha256, framed.edition.name) as writer,
    ):
        reader = Reader(framed.edition, layouts=options.layouts)
        for data, origin, starts, lengths in framed.batches(CHUNK_RECORDS, CHUNK_BYTES):
            writer.add_records(*reader.read(data, starts, lengths, byte_offsets=starts + origin))
        writer.add_gaps(framed.gaps())
        warnings = [*stream.warnings, *framed.warnings]
        facts = _facts(job, content, stream.container, framed.newest_first, warnings)
        return writer.finish(facts | {"seam_offset": framed.seam_offset}, stream.size)


def _write_export(job: Job, content: Content, export: Export, draft: Path) -> dict[str, Any]:
    with DumpWriter(Folder(job.store), draft, content.sha256, export.edition) as writer:
        extent = 0
        for batch in export.batches:
            writer.add_batch(batch)
            extent = max([extent, *(each.byte_offset + 1 for each in batch.texts)])
        notes = [str(note) for note in export.notes]
        if not writer.records:
            raise InputError("; ".join([f"{export.container} without records", *notes[:1]]))
        warnings = [*export.warnings, *notes]
        facts = _facts(job, content, export.container, export.newest_first, warnings)
        mapping = job.mapping if export.kind == "signal_table" else None
        row = {
            "kind": export.kind,
            "encoding": export.encoding,
            "lacks": export.lacks,
            "unread": export.notes.total,
            "mapping": mapping and str(mapping),
            "mapping_sha256": mapping and file_sha256(mapping),
        }
        return writer.finish(facts, extent, export=row)


@lru_cache(maxsize=4)
def _layouts(name: str | None, sha256: str | None) -> Layouts | None:
    """Keyed by the hash too, because a cluster's workers outlive an edit of the file."""
    layouts = load_layouts(name) if name else None
    if layouts and layouts.sha256 != sha256:
        raise InputError(f"the layouts in {name} changed during the run")
    return layouts


def _facts(
    job: Job, content: Content, container: str, newest_first: bool, warnings: list[str]
) -> dict[str, Any]:
    cut_short = [_CUT_SHORT] if content.cut_short else []
    return {
        "name": job.source.name,
        "source": job.source.place,
        "bytes": content.size,
        "container": container,
        "edition_detected": job.edition is None,
        "layouts": job.layouts,
        "layouts_sha256": job.layouts_sha256,
        "record_order": "newest_first" if newest_first else "oldest_first",
        "seam_offset": None,
        "warnings": [*cut_short, *warnings],
    }


def _unchanged(job: Job, folder: Folder, sha256: str) -> IngestResult:
    try:
        summary = read_summary(folder, sha256)
    except (OSError, ValueError):
        return job.failed("its copy in the store is damaged; ingest it again with --replace")
    # What was said of the file when it came in is in `dumps`, and is not repeated every night.
    summary["warnings"] = []
    if job.edition and summary["edition"] not in (job.edition, *edition(job.edition).rivals):
        summary["warnings"].append(f"stored as edition {summary['edition']}; --replace changes it")
    if job.layouts and summary["layouts_sha256"] != job.layouts_sha256:
        summary["warnings"].append("stored with other layouts; --replace changes that")
    return _result(job, "unchanged", summary)


def _result(job: Job, status: Status, summary: Mapping[str, Any]) -> IngestResult:
    known = {
        field.name: summary[field.name] for field in fields(IngestResult) if field.name in summary
    }
    own: dict[str, Any] = {
        "source": job.source.place,
        "status": status,
        "warnings": tuple(summary["warnings"]),
    }
    return IngestResult(**(known | own))
