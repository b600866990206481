"""What every importer module provides, and what it hands to the store."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, Protocol

from zbms_codec.language import Layouts
from zbms_jru.containers import Content
from zbms_jru.importers.batches import Batch
from zbms_jru.importers.notes import Notes


@dataclass(frozen=True)
class Options:
    """What the user asked for. `scratch` is a folder for temporary files."""

    edition: str | None = None
    layouts: Layouts | None = None
    mapping: Path | None = None
    scratch: str | None = None


@dataclass(kw_only=True)
class Export:
    """One file of decoded records.

    `batches` gives the records oldest first. `edition` must be right before the first batch is
    taken; the other attributes may still change until the last one has been.

    `container` names the format. `lacks` names the signals that the file does not have, such as
    `vehicle`. `notes` counts what was not understood. `remarks` say what was recognised or
    assumed, for a dry run. `warnings` need the user's attention.
    """

    container: str
    edition: str = ""
    batches: Iterator[Batch] = field(default_factory=lambda: iter(()))
    kind: Literal["vendor_export", "signal_table"] = "vendor_export"
    encoding: str | None = None
    newest_first: bool = False
    lacks: list[str] = field(default_factory=list)
    notes: Notes = field(default_factory=Notes)
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Importer(Protocol):
    """A module that reads one format."""

    def recognises(self, content: Content, options: Options) -> bool:
        """Judge by the content alone, and quickly: every file is offered to every importer."""

    def read(self, content: Content, options: Options) -> Export:
        """Raises InputError if the file cannot be read at all; so may `Export.batches`."""
