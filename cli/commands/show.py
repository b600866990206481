"""zbms show: one record of the store in full."""

from pathlib import Path

import click

from zbms_cli.options import format_option, out_option
from zbms_cli.output.records import write_records
from zbms_cli.query import store_option, usage_errors
from zbms_jru.analyses.selection import time_zone

_LONGEST_OFFSET = 20  # digits


@click.command()
@click.argument("file", required=False)
@click.argument("offset", type=int, required=False)
@store_option
@click.option("--dump", "--file", "dump", metavar="FILE", help="The same as FILE.")
@click.option("--offset", "--byte-offset", "byte_offset", type=int, help="The same as OFFSET.")
@click.option("--line", "--row", "line", type=int, help="In an export: a line of the record.")
@click.option("--sheet", metavar="NAME", help="The sheet of that row, if several have it.")
@click.option("--driver", is_flag=True, help="Include the driver's identity.")
@click.option("--tz", metavar="ZONE", help="Zone of the time shown.  [default: UTC]")
@format_option("text", "json", "csv")
@out_option
def command(
    file: str | None,
    offset: int | None,
    store: Path,
    dump: str | None,
    byte_offset: int | None,
    line: int | None,
    sheet: str | None,
    driver: bool,
    tz: str | None,
    fmt: str,
    out: Path | None,
) -> None:
    """Decode one record in full: each field with its bits, or an export's source text.

    FILE is the name of an ingested file, or its SHA-256, of which 8 digits are enough. It may be
    left out if the store has only one. OFFSET is any byte of the record. `zbms records` lists both.

    \b
    Example:
      zbms show --store store day.jru 4476
      zbms show --store store export.txt --line 120
    """
    from zbms_jru.reporting.stored_record import show

    places = [each for each in (offset, byte_offset, line) if each is not None]
    if not places and file and file.isascii() and file.isdigit() and len(file) < _LONGEST_OFFSET:
        places, file = [int(file)], None
    if len(places) != 1 or None not in (file, dump):
        raise click.UsageError("give one file, and either a byte offset or --line")
    if out is not None and out.resolve().is_relative_to(store.resolve()):
        raise click.UsageError("--out lies in the store, which must not change")
    with usage_errors():
        time_zone(tz)
    at = places[0] if line is None else None
    records = show(store, file or dump, at, line=line, sheet=sheet, driver=driver, tz=tz)
    write_records(records, fmt, out)
