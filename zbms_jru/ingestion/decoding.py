"""The content of one source into a draft folder: by the framing, or by an importer."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from zbms_codec.errors import InputError
from zbms_codec.language import Layouts, load_layouts
from zbms_jru.columnar import CHUNK_BYTES, CHUNK_RECORDS
from zbms_jru.containers import Content, unwrap
from zbms_jru.editions import edition
from zbms_jru.framing import frame
from zbms_jru.importers import Export, Options, find_importer
from zbms_jru.ingestion.job import Job
from zbms_jru.store.folder import Folder, file_sha256
from zbms_jru.store.writer import DumpWriter

Summary = dict[str, Any]

_CUT_SHORT = "the archive breaks off; what it holds up to there was read"
_NOTES_SHOWN = 10  # as warnings; a dry run lists all


def write_draft(job: Job, content: Content, draft: Path) -> Summary:
    """The row for `dumps`. For an export also that for `exports`, and in a dry run its `notes`."""
    settings = job.settings
    layouts = _layouts(settings.layouts, settings.layouts_sha256)
    options = Options(settings.edition, layouts, settings.mapping, str(Folder(job.store).work))
    if importer := find_importer(content, options):
        return _write_export(job, content, importer.read(content, options), draft)
    return _write_dump(job, content, options, draft)


def _write_dump(job: Job, content: Content, options: Options, draft: Path) -> Summary:
    asked = edition(options.edition) if options.edition else None
    stream = unwrap(content)
    with (
        frame(stream, content.place, edition=asked, scratch=options.scratch) as framed,
        DumpWriter(Folder(job.store), draft, content.sha256, framed.edition.name) as writer,
    ):
        for tables in framed.tables(CHUNK_RECORDS, CHUNK_BYTES, options.layouts):
            writer.add_records(*tables)
        writer.add_gaps(framed.gaps())
        warnings = [*stream.warnings, *framed.warnings]
        facts = _facts(job, content, stream.container, framed.newest_first, warnings)
        facts["seam_offset"] = framed.seam_offset
        return writer.finish(facts, stream.size, least_format=framed.least_format)


def _write_export(job: Job, content: Content, export: Export, draft: Path) -> Summary:
    with DumpWriter(Folder(job.store), draft, content.sha256, export.edition) as writer:
        extent = 0
        for batch in export.batches:
            writer.add_batch(batch)
            extent = max([extent, *(each.byte_offset + 1 for each in batch.texts)])
        notes = [str(note) for note in export.notes if job.dry_run or not note.harmless]
        if not job.dry_run and len(notes) > _NOTES_SHOWN:
            notes[_NOTES_SHOWN:] = [f"{len(notes) - _NOTES_SHOWN} more; --dry-run lists them all"]
        if not writer.records:
            cause = f"{export.container.replace('_', ' ')}, but no record in it can be read"
            raise InputError("\n".join([cause, *notes]))
        warnings = export.warnings if job.dry_run else [*export.warnings, *notes]
        facts = _facts(job, content, export.container, export.newest_first, warnings)
        mapping = job.settings.mapping if export.kind == "signal_table" else None
        row = {
            "kind": export.kind,
            "encoding": export.encoding,
            "lacks": export.lacks,
            "unread": export.notes.total,
            "remarks": export.remarks,
            "mapping": mapping and str(mapping),
            "mapping_sha256": mapping and file_sha256(mapping),
        }
        return writer.finish(facts, extent, export=row) | row | {"notes": notes}


@lru_cache(maxsize=4)
def _layouts(source: str | None, sha256: str | None) -> Layouts | None:
    """Keyed by the hash too, because a cluster's workers outlive an edit of the file."""
    layouts = load_layouts(source) if source else None
    if layouts and layouts.sha256 != sha256:
        raise InputError(f"the layouts in {layouts.name} changed during the run; run it again")
    return layouts


def _facts(
    job: Job, content: Content, container: str, newest_first: bool, warnings: list[str]
) -> Summary:
    cut_short = [_CUT_SHORT] if content.cut_short else []
    return {
        "name": job.source.name,
        "source": job.source.place,
        "bytes": content.size,
        "container": container,
        "edition_detected": job.settings.edition is None,
        "layouts": job.settings.layouts or None,
        "layouts_sha256": job.settings.layouts_sha256,
        "record_order": "newest_first" if newest_first else "oldest_first",
        "seam_offset": None,
        "warnings": [*cut_short, *warnings],
    }
