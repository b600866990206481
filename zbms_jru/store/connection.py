"""DuckDB in memory, with the base views over the dumps that a question needs."""

import os
import tempfile
import uuid
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from zbms_codec.errors import InputError
from zbms_jru.store.folder import EXPORT_TABLES, TABLES, Folder
from zbms_jru.store.manifest import Manifest, in_order, read_manifests
from zbms_jru.store.pruning import prune
from zbms_jru.store.queries import as_pattern, literal, parquet_files, path_list, view_text
from zbms_jru.store.spans import Span, find_spans

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_VIEWS = {"dump": "dumps", "export": "exports"}  # where a view is not named as its files are


def connect(
    directory: str | os.PathLike[str],
    *,
    engine: int | None = None,
    start: datetime | None = None,
    end: datetime | None = None,
    dumps: Iterable[str] | None = None,
    locked: bool = False,
) -> "DuckDBPyConnection":
    """A connection with the views `dumps`, `records`, `fields`, `gaps`, `codes`, `exports` and
    `source_texts`.

    `engine` keeps one vehicle. `start` and `end` (UTC unless zoned) keep whole dumps: those
    within a day of the period and the next on either side. `dumps` keeps those with these
    hashes. A `locked` connection can open no other file and change no setting. DuckDB lets it
    write to the files it may read, so a user's SQL must still be checked for `COPY`.
    """
    import duckdb

    folder = Folder(directory)
    manifests = {each.sha256: each for each in read_manifests(folder, dumps)}
    chosen = prune(in_order(manifests.values()), engine, start, end)
    names = sorted({each.sha256 for each in chosen})
    files = {table: [folder.table(name, table) for name in names] for table in TABLES}
    exports = [name for name in names if manifests[name].is_export]
    files |= {table: [folder.table(name, table) for name in exports] for table in EXPORT_TABLES}
    files["codes"] = _codes_files(folder, manifests.values())
    connection = duckdb.connect(config=_settings())
    try:
        connection.execute("SET TimeZone = 'UTC'; SET enable_progress_bar = false")
        spans = ";".join(_numbered(find_spans(connection, folder, manifests, chosen)))
        connection.execute(view_text("spans", spans=literal(spans)))
        for table, paths in files.items():
            source = parquet_files(paths) if paths else _empty(connection, table)
            connection.execute(view_text(_VIEWS.get(table, table), files=source))
    except duckdb.Error as error:
        connection.close()
        raise InputError(f"cannot be read; run `zbms verify`: {error}", folder.place) from None
    if locked:
        _lock(connection, [path for paths in files.values() for path in paths])
    return connection


def _settings() -> dict[str, str | bool | int | float | list[str]]:
    """Nothing is downloaded, and what does not fit in memory does not land in the user's folder."""
    return {
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "temp_directory": str(Path(tempfile.gettempdir()) / f"zbms-{uuid.uuid4().hex}"),
    }


def _numbered(spans: Iterable[Span]) -> Iterator[str]:
    seq = 0
    for span in spans:
        yield f"{span.dump},{span.low},{span.high},{seq - span.ordinal}"
        seq += span.records


def _codes_files(folder: Folder, manifests: Iterable[Manifest]) -> list[str]:
    """For each edition the labels that came with its latest dump."""
    latest = {each.edition: each.codes for each in sorted(manifests, key=lambda m: m.ingested_at)}
    return [str(folder.codes / f"{name}.parquet") for name in latest.values()]


def _empty(connection: "DuckDBPyConnection", table: str) -> str:
    """A table with the columns of such a file and no rows."""
    import pyarrow as pa

    from zbms_jru.store.schemas import SCHEMAS

    name = f"internal.no_{table}"
    connection.from_arrow(pa.Table.from_batches([], SCHEMAS[table])).create(name)
    return name


def _lock(connection: "DuckDBPyConnection", paths: Sequence[str]) -> None:
    if paths:
        allowed = dict.fromkeys([*paths, *map(as_pattern, paths)])
        connection.execute(f"SET allowed_paths = {path_list(allowed)}")
    connection.execute(
        "SET python_enable_replacements = false; SET enable_external_access = false; "
        "SET lock_configuration = true"
    )
