"""zbms records: the records of the log, one a row."""

from pathlib import Path
from typing import Unpack

import click

from zbms_cli.output.messages import complain
from zbms_cli.query import around_options, opened, usage_errors, view_options, write_result
from zbms_jru.analyses.caveats import caveats
from zbms_jru.analyses.record_topics import list_records
from zbms_jru.analyses.selection import Selection, centred

COLUMNS = "nid_engine time file sheet line byte_offset topic speed_kmh mode status place content"


@click.command()
@click.option(
    "--topic",
    multiple=True,
    metavar="TOPIC",
    help="Only this kind of record, such as emergency_brake, balise_telegram or from_rbc, "
    "or this NID_MESSAGE. May be repeated.",
)
@around_options
@view_options
def command(
    topic: tuple[str, ...],
    around: str | None,
    window: float,
    store: Path,
    fmt: str,
    out: Path | None,
    **selection: Unpack[Selection],
) -> None:
    """List records by vehicle, period and topic.

    Each row gives the file and the byte offset or line, by which `zbms show` decodes the record.

    \b
    Example:
      zbms records --store zbms-demo/store --engine 3501 --topic emergency_brake
    """
    with usage_errors():
        chosen = centred(selection, around, window)
    with opened(store, out, chosen) as session:
        table = list_records(session, topic)
        if fmt == "table":
            # A dump has no lines, and in an export the line says more than the offset.
            unused = {name for name in ("sheet", "line") if table[name].null_count == len(table)}
            unused |= {"byte_offset"} if len(table) and not table["line"].null_count else set()
            table = table.select([name for name in COLUMNS.split() if name not in unused])
        write_result(table, fmt, out)
        for caveat in caveats(session, "record_list"):
            complain(caveat, "warning")
