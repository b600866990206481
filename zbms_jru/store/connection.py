"""DuckDB in memory, with the base views over the dumps that a question needs."""

import os
import re
import tempfile
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from zbms_codec.errors import InputError
from zbms_jru.store.conflicts import define_conflicts
from zbms_jru.store.coverage import Coverage
from zbms_jru.store.dump_list import Catalogue, around
from zbms_jru.store.folder import EXPORT_TABLES, TABLES, Folder
from zbms_jru.store.integrity import check_files
from zbms_jru.store.manifest import Manifest, read_manifests
from zbms_jru.store.queries import as_pattern, literal, parquet_files, text_list, view_text
from zbms_jru.store.repeats import Repeats, find_repeats
from zbms_jru.store.spans import Span, find_spans

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_VIEWS = {"dump": "dumps", "export": "exports"}  # where a view is not named as its files are
_BY_RECORD = ("records", "fields")
_MEMORY = re.compile(r"(?!0*\.?0*\s*[a-z])\d{1,7}(\.\d+)?\s*[mgt]i?b", re.IGNORECASE)
_MOST_THREADS = 1024  # more than any machine has cores; DuckDB would start them all


def connect(
    directory: str | os.PathLike[str] | Catalogue,
    *,
    engine: int | None = None,
    start: datetime | None = None,
    end: datetime | None = None,
    dumps: Iterable[str] | None = None,
    locked: bool = False,
    memory: str | None = None,
    threads: int | None = None,
    folders: Iterable[str | os.PathLike[str]] = (),
    repeats: Repeats | None = None,
) -> "DuckDBPyConnection":
    """A DuckDB connection with the base views of a store.

    These are `dumps`, `records`, `fields`, `gaps`, `codes`, `conflicts`, `exports` and
    `source_texts`. Each file behind them has been checked against its hash.

    Args:
        directory: The store's folder, or its catalogue.
        engine: Keeps one vehicle.
        start: With `end` (both UTC unless zoned), keeps whole dumps: those within a day of the
            period, and the next on either side.
        end: See `start`.
        dumps: Keeps the dumps with these hashes. No other is then looked at.
        locked: The connection can open no other file and change no setting. DuckDB lets it write
            to the files it may read, so a user's SQL must still be checked for `COPY`.
        memory: The most that DuckDB may use, such as "2GB". By default 80 % of the machine's.
        threads: How many threads DuckDB may use. By default one for each core.
        folders: Further folders that a `locked` connection may read.
        repeats: For the analyses in parts: the first records of dumps to leave out, even if no
            other dump that is opened has them. By default the views lack nothing.

    Raises:
        InputError: `directory` is no store, a file that is needed is missing or damaged, or
            `memory` or `threads` is not understood.
    """
    import duckdb

    settings = _settings(memory, threads)
    names = None if dumps is None else list(dumps)
    folder = directory.folder if isinstance(directory, Catalogue) else Folder(directory)
    folder.check()
    try:
        manifests, chosen = _choose(directory, folder, names, engine, start, end)
        files = _checked_files(folder, manifests, chosen)
    except InputError:  # a dump may have been replaced between reading its manifest and its files
        manifests, chosen = _choose(directory, folder, names, engine, start, end)
        files = _checked_files(folder, manifests, chosen)
    repeats = find_repeats(folder, chosen) if repeats is None else repeats
    connection = duckdb.connect(config=settings)
    try:
        connection.execute("SET TimeZone = 'UTC'; SET enable_progress_bar = false")
        spans, versions = find_spans(connection, folder, manifests, chosen, repeats)
        connection.execute(view_text("spans", spans=literal(";".join(_numbered(spans)))))
        conflict = define_conflicts(connection, folder, manifests, versions)
        for table, empty in (("dump", "no_dumps"), ("export", "no_exports")):
            if not files[table]:
                connection.execute(view_text(empty))
        # A download whose records are all in others need not be read.
        supplying = sorted({span.dump for span in spans})
        read = {table: [folder.table(name, table) for name in supplying] for table in _BY_RECORD}
        for table, paths in (files | read if supplying else files).items():
            source = parquet_files(paths) if paths else f"internal.no_{table}"
            view = _VIEWS.get(table, table)
            connection.execute(view_text(view, files=source, conflict=conflict))
    except duckdb.Error as error:
        connection.close()
        cause = f"cannot be read; run `zbms verify`: {error}"
        if isinstance(error, duckdb.OutOfMemoryException):
            cause = "out of memory while opening it; allow more, or choose a vehicle or a period"
        raise InputError(cause, folder.place) from None
    if locked:
        _lock(connection, [path for paths in files.values() for path in paths], folders)
    return connection


def _choose(
    directory: str | os.PathLike[str] | Catalogue,
    folder: Folder,
    dumps: Iterable[str] | None,
    *selection: Any,
) -> tuple[dict[str, Manifest], list[Coverage]]:
    """The manifests that were read, and what the vehicle and period of `selection` need of them."""
    if dumps is not None:
        manifests = read_manifests(folder, dumps)
        return manifests, around(_coverages(manifests), *selection)
    listed = directory if isinstance(directory, Catalogue) else Catalogue(directory)
    chosen = listed.around(*selection)
    manifests = read_manifests(folder, (each.sha256 for each in chosen))
    if set(chosen) <= set(_coverages(manifests)):
        return manifests, chosen
    # The catalogue is behind: a dump was stored again, or files were copied over it by hand.
    listed.reread()
    return _choose(listed, folder, [each.sha256 for each in listed.around(*selection)], *selection)


def _coverages(manifests: Mapping[str, Manifest]) -> Iterator[Coverage]:
    return (each for manifest in manifests.values() for each in manifest.vehicles)


def _checked_files(
    folder: Folder, manifests: Mapping[str, Manifest], chosen: Sequence[Coverage]
) -> dict[str, list[str]]:
    """The files of each table. Of the labels of an edition, those of its latest dump are taken."""
    names = sorted({each.sha256 for each in chosen})
    by_age = sorted(manifests.values(), key=lambda each: each.ingested_at)
    latest = {each.edition: each for each in by_age}.values()
    check_files(folder, [manifests[name] for name in names], latest)
    files = {table: [folder.table(name, table) for name in names] for table in TABLES}
    exports = [name for name in names if manifests[name].is_export]
    files |= {table: [folder.table(name, table) for name in exports] for table in EXPORT_TABLES}
    return files | {"codes": [str(folder.codes_file(each.codes)) for each in latest]}


def _settings(memory: str | None, threads: int | None) -> dict[str, Any]:
    """Nothing is downloaded, and what does not fit in memory does not land in the user's folder."""
    settings: dict[str, Any] = {
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "temp_directory": str(Path(tempfile.gettempdir()) / f"zbms-{uuid.uuid4().hex}"),
    }
    if memory is not None:
        if not _MEMORY.fullmatch(str(memory).strip()):
            raise InputError(f"{memory!r} is no amount of memory; write it as 500MB or 2GB")
        settings["memory_limit"] = memory.strip()
    if threads is not None:
        if threads not in range(1, _MOST_THREADS + 1):
            raise InputError(f"threads must be a whole number from 1 to {_MOST_THREADS}")
        settings["threads"] = int(threads)
    return settings


def _numbered(spans: Iterable[Span]) -> Iterator[str]:
    seq = 0
    for span in spans:
        engine = "" if span.engine is None else span.engine
        yield f"{span.dump},{span.low},{span.high},{seq - span.ordinal},{engine},{span.bridged}"
        seq += span.records


def _lock(
    connection: "DuckDBPyConnection",
    paths: Sequence[str],
    folders: Iterable[str | os.PathLike[str]],
) -> None:
    for setting, names in (
        ("paths", paths),
        ("directories", [os.fspath(each) for each in folders]),
    ):
        if allowed := dict.fromkeys([*names, *map(as_pattern, names)]):
            connection.execute(f"SET allowed_{setting} = {text_list(allowed)}")
    connection.execute(
        "SET python_enable_replacements = false; SET enable_external_access = false; "
        "SET lock_configuration = true"
    )
