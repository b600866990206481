"""A dump that is in the store already: the settings that it was read with, against those given."""

from dataclasses import replace
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from zbms_codec.errors import InputError, ZbmsError
from zbms_codec.language import load_layouts
from zbms_jru.editions import edition
from zbms_jru.ingestion.decoding import Summary
from zbms_jru.ingestion.job import Settings
from zbms_jru.store.folder import Folder, file_sha256
from zbms_jru.store.writer import read_summary


def stored_summary(folder: Folder, sha256: str) -> Summary | None:
    """Its rows in `dumps` and `exports`, as one. None if they cannot be read."""
    try:
        summary = read_summary(folder, sha256)
        if Path(path := folder.table(sha256, "export")).exists():
            with pq.ParquetFile(path) as file:
                summary |= file.read(use_threads=False).to_pylist()[0]
    except (OSError, ValueError, LookupError, pa.ArrowException):
        return None
    return summary


def differences(given: Settings, stored: Summary) -> list[str]:
    """Warnings of settings that were given, and that the stored dump was not read with."""
    found = []
    is_table = stored.get("kind") == "signal_table"
    asked = (given.edition, *edition(given.edition).rivals) if given.edition else ()
    if asked and stored["edition"] not in asked and not is_table:
        found.append(f"stored as edition {stored['edition']}; --replace changes it")
    if given.layouts is not None and stored["layouts_sha256"] != given.layouts_sha256:
        found.append("stored with other layouts; --replace changes that")
    if given.mapping and is_table and stored["mapping_sha256"] != file_sha256(given.mapping):
        found.append("stored with another mapping; --replace changes that")
    return found


def carried_over(given: Settings, stored: Summary, *, repair: bool) -> tuple[Settings, list[str]]:
    """The settings to read a dump again with, and remarks on those that were not given.

    The edition is carried over in a repair only: to correct it is what `--replace` is for.

    Raises:
        InputError: The dump was stored with layouts that cannot be loaded any more.
    """
    remarks = []
    if repair and given.edition is None and not stored["edition_detected"]:
        given = replace(given, edition=stored["edition"])
    if given.layouts is None and stored["layouts"]:
        try:
            layouts = load_layouts(str(stored["layouts"]))
        except ZbmsError as error:
            raise InputError(
                f"left as it is: the layouts that it was stored with cannot be loaded ({error}); "
                "give --layouts, or --no-layouts"
            ) from None
        given = replace(given, layouts=layouts.source, layouts_sha256=layouts.sha256)
        changed = "" if layouts.sha256 == stored["layouts_sha256"] else ", which have changed"
        remarks.append(f"read with its earlier layouts, {layouts.name}{changed}")
    if given.mapping is None and stored.get("mapping") and Path(stored["mapping"]).is_file():
        given = replace(given, mapping=Path(stored["mapping"]))
        remarks.append(f"read with its earlier mapping, {given.mapping}")
    return given, remarks
