"""From a vendor's export of decoded records to the `records` and `fields` tables.

Each format is one module that follows `interface.Importer`. `find_importer` asks them in turn.
"""

from zbms_jru.importers.interface import Export, Importer, Options
from zbms_jru.importers.registry import find_importer

__all__ = ["Export", "Importer", "Options", "find_importer"]
