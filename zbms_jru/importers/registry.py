"""The importers, in the order in which they are asked."""

from zbms_jru.containers import Content
from zbms_jru.importers import alstom_text, ansaldo_csv, hasler_workbook, signal_table
from zbms_jru.importers.interface import Importer, Options

# The signal table comes last: it takes any table that is no vendor's export.
IMPORTERS: tuple[Importer, ...] = (alstom_text, ansaldo_csv, hasler_workbook, signal_table)


def find_importer(content: Content, options: Options) -> Importer | None:
    """The importer for an export. None for anything else: that may hold the recorder's bytes."""
    return next((each for each in IMPORTERS if each.recognises(content, options)), None)
