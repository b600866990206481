"""The public `ingest`: find the sources, run a job for each, collect the results."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path

from zbms_codec.errors import InputError
from zbms_codec.files.text import STDIN, place_of
from zbms_codec.language import load_layouts
from zbms_jru import editions
from zbms_jru.containers import Source, find_sources, limits
from zbms_jru.containers.sources import in_file
from zbms_jru.ingestion.cluster import run_on_cluster
from zbms_jru.ingestion.job import Job
from zbms_jru.ingestion.local import run_locally
from zbms_jru.ingestion.result import IngestResult
from zbms_jru.store.folder import Folder

PathLike = str | os.PathLike[str]


def ingest(
    paths: PathLike | Iterable[PathLike],
    store: PathLike,
    *,
    edition: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    layouts: PathLike | None = None,
    replace: bool = False,
    mapping: PathLike | None = None,
    progress: Callable[[IngestResult, int, int], None] | None = None,
) -> list[IngestResult]:
    """Read dumps into `store`, which is made if need be. One result for each file, in order.

    `paths` are files, folders, gzip or zip archives, or `-`. A bad file gives a result with an
    error and stops nothing. A dump that is there already is left alone unless `replace` is set.
    `progress` is called with each result, the number done and the total.

    With `jobs` above 1 new processes are started, so a script must make this call under
    `if __name__ == "__main__":`. `scheduler` is the address of a Dask scheduler.
    """
    if jobs < 1:
        raise InputError("jobs must be at least 1")
    if edition is not None:
        editions.edition(edition)
    layouts_name, layouts_sha256 = _locate(layouts)
    mapping_path = None if mapping is None else Path(mapping).absolute()
    folder = Folder(store)
    names = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    if any(name != STDIN and os.path.realpath(name) == str(folder.root) for name in names):
        raise InputError(
            "is given as both source and store; the store needs a folder of its own", folder.place
        )
    folder.create()
    with ExitStack() as stack:
        sources = find_sources([Path(name) for name in names if name != STDIN], store=folder.root)
        if STDIN in names:
            sources += _standard_input(stack.enter_context(folder.draft()))
        work = [
            Job(source, folder.root, edition, layouts_name, layouts_sha256, replace, mapping_path)
            for source in sources
        ]
        results: dict[int, IngestResult] = {}
        for number, result in _run(work, jobs, scheduler):
            results[number] = result
            if progress:
                progress(result, len(results), len(work))
    folder.recover()
    return [results[number] for number in range(len(work))]


def _run(work: list[Job], jobs: int, scheduler: str | None) -> Iterator[tuple[int, IngestResult]]:
    return run_on_cluster(work, scheduler) if scheduler else run_locally(work, jobs)


def _locate(layouts: PathLike | None) -> tuple[str | None, str | None]:
    """Bad layouts are refused here, once, before anything is written."""
    if layouts is None:
        return None, None
    name = str(Path(layouts).absolute() if Path(layouts).is_file() else layouts)
    return name, load_layouts(os.fspath(layouts)).sha256


def _standard_input(scratch: Path) -> list[Source]:
    """A pipe cannot be read twice, so it is copied to where every worker can see it."""
    path = scratch / "stdin"
    with path.open("wb") as file:
        while block := sys.stdin.buffer.read(limits.MIB):
            file.write(block)
            limits.check_size(file.tell(), place_of(STDIN))
    return in_file(path, place_of(STDIN))
