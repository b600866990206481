"""The view `conflicts`: records on which two downloads disagree, with both versions."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from zbms_jru.store.folder import Folder
from zbms_jru.store.manifest import Manifest
from zbms_jru.store.queries import parquet_files, view_text

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection


class Versions(NamedTuple):
    """The version of a record that counts, and another that may differ from it."""

    engine: int | None
    dump: str
    byte_offset: int
    other_dump: str
    other_byte_offset: int


def define_conflicts(
    connection: "DuckDBPyConnection",
    folder: Folder,
    manifests: Mapping[str, Manifest],
    pairs: Sequence[Versions],
) -> str:
    """Create the view. The result is the SQL for the column `conflict` of the record `r`."""
    connection.execute(view_text("conflicts"))
    if not pairs:
        return "false"
    from zbms_jru.store.schemas import table_of

    rows = [
        each._asdict()
        | {"name": manifests[each.dump].name, "other_name": manifests[each.other_dump].name}
        for each in pairs
    ]
    names = sorted({name for each in pairs for name in (each.dump, each.other_dump)})
    files = {
        table: parquet_files(folder.table(name, table) for name in names)
        for table in ("records", "fields")
    }
    connection.from_arrow(table_of("pairs", rows)).create("pairs")
    connection.execute(view_text("differences", **files) + "DROP TABLE pairs")
    return (
        "EXISTS (FROM internal.conflicts c WHERE c.dump = r.dump AND c.byte_offset = r.byte_offset)"
    )
