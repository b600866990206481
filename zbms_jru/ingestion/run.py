"""The public `ingest`: find the sources, run a job for each, collect the results."""

import os
import sys
import tempfile
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from pathlib import Path

from zbms_codec.errors import InputError
from zbms_codec.files.text import STDIN, place_of
from zbms_codec.language import LayoutsArgument, load_layouts
from zbms_jru import editions
from zbms_jru.containers import Source, find_sources, limits
from zbms_jru.containers.sources import in_file
from zbms_jru.ingestion.cluster import run_on_cluster
from zbms_jru.ingestion.job import Job, Settings
from zbms_jru.ingestion.local import run_locally
from zbms_jru.ingestion.result import IngestResult
from zbms_jru.store.folder import Folder

PathLike = str | os.PathLike[str]


def ingest(
    paths: PathLike | Iterable[PathLike],
    store: PathLike | None = None,
    *,
    edition: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    layouts: LayoutsArgument = None,
    replace: bool = False,
    mapping: PathLike | None = None,
    exclude: str | Iterable[str] = (),
    dry_run: bool = False,
    progress: Callable[[IngestResult, int, int], None] | None = None,
) -> list[IngestResult]:
    """Read recorder dumps, vendors' exports and signal tables into a store.

    A bad file gives a result with an error, and stops nothing. A file that is in the store already
    is left alone, unless its stored copy is damaged: then that is repaired.

    Args:
        paths: Files, folders, gzip or zip archives, or `-` for standard input.
        store: The store's folder, or a `Store`. It is made if need be. A dry run needs none.
        edition: Read every file as this edition of SUBSET-027, whatever it looks like.
        jobs: How many files to work on at once. Above 1 new processes are started, so a script
            must make this call under `if __name__ == "__main__":`.
        scheduler: The address of a Dask scheduler, whose workers then do the work.
        layouts: Layouts for the data in packet 44: a file, a bundled name, or a list of them.
            With None, a dump that is read again keeps those it had; with `[]` it loses them.
        replace: Read again the files that are in the store.
        mapping: The YAML file that says what the columns of a signal table hold.
        exclude: Patterns such as `*.pdf` or `old/*`, for files, folders and archive members
            that are not looked at. They give no result.
        dry_run: Store nothing. Each result's `details` say what was recognised and what was
            not. The work is done on this machine.
        progress: Called with each result, the number of files done, and their total.

    Returns:
        One result for each file, in the order of `paths`, and by name within a folder.

    Raises:
        InputError: An argument is wrong, the mapping cannot be read, or `store` is neither a
            store nor an empty folder. Nothing has been written then.
        LayoutError: The layouts are not valid.
    """
    if jobs < 1:
        raise InputError("jobs must be at least 1")
    if store is None and not dry_run:
        raise InputError("give the folder of the store, or ask for a dry run")
    settings = _settings(edition, layouts, mapping)
    names = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    files = [Path(name) for name in names if name != STDIN]
    with ExitStack() as stack:
        scratch = stack.enter_context(tempfile.TemporaryDirectory()) if dry_run else ""
        folder = Folder(scratch or store or "")
        if any(os.path.realpath(file) == str(folder.root) for file in files):
            cause = "is given as both source and store; the store needs a folder of its own"
            raise InputError(cause, folder.place)
        folder.create()
        sources = find_sources(files, store=Path(store or scratch), exclude=exclude)
        if STDIN in names:
            sources += _standard_input(stack.enter_context(folder.draft()))
        work = [Job(source, folder.root, settings, replace, dry_run) for source in sources]
        done = (
            run_on_cluster(work, scheduler)
            if scheduler and not dry_run
            else run_locally(work, jobs)
        )
        results: dict[int, IngestResult] = {}
        for number, result in done:
            results[number] = result
            if progress:
                progress(result, len(results), len(work))
    if not dry_run:
        _index(folder, [each.sha256 for each in results.values()], jobs)
    return [results[number] for number in range(len(work))]


def _index(folder: Folder, dumps: Iterable[str], threads: int) -> None:
    """Bring the catalogue up to date, and the notes on the vehicles of these dumps."""
    from zbms_jru.store.dump_list import Catalogue, refresh
    from zbms_jru.store.manifest import read_manifests
    from zbms_jru.store.repeats import pairs_to_note

    folder.recover()
    refresh(folder)
    with suppress(InputError):  # a query says which manifest cannot be read
        manifests, listed = read_manifests(folder, dumps).values(), Catalogue(folder.root)
        engines = {each.nid_engine for manifest in manifests for each in manifest.vehicles}
        logs = [listed.coverage(engine) for engine in engines if engine is not None]
        if logs := [each for each in logs if each and pairs_to_note(each)]:
            from zbms_jru.store.repeat_check import note_repeats

            note_repeats(folder, logs, threads)


def _settings(edition: str | None, layouts: LayoutsArgument, mapping: PathLike | None) -> Settings:
    """What is wrong with them is refused here, once, before anything is written."""
    if edition is not None:
        editions.edition(edition)
    if mapping is not None:
        from zbms_jru.importers.signal_table.mapping import load_mapping

        load_mapping(Path(mapping))
    loaded = load_layouts(layouts)
    return Settings(
        edition=edition,
        layouts=None if layouts is None else (loaded.source if loaded else ""),
        layouts_sha256=loaded.sha256 if loaded else None,
        mapping=None if mapping is None else Path(mapping).absolute(),
    )


def _standard_input(scratch: Path) -> list[Source]:
    """A pipe cannot be read twice, so it is copied to where every worker can see it."""
    path = scratch / "stdin"
    with path.open("wb") as file:
        while block := sys.stdin.buffer.read(limits.MIB):
            file.write(block)
            limits.check_size(file.tell(), place_of(STDIN))
    return in_file(path, place_of(STDIN))
