"""zbms sql: any query over the views."""

from pathlib import Path
from typing import Unpack

import click

from zbms_cli.output.messages import complain
from zbms_cli.query import (
    context_options,
    engine_option,
    opened,
    output_options,
    store_option,
    write_result,
)
from zbms_codec.files.text import read_text
from zbms_jru.analyses.caveats import query_caveats
from zbms_jru.analyses.selection import Selection

MAX_QUERY_BYTES = 1 << 20


@click.command()
@click.argument("query")
@store_option
@engine_option
@context_options
@output_options
def command(
    query: str, store: Path, fmt: str, out: Path | None, **selection: Unpack[Selection]
) -> None:
    """Run one read-only DuckDB query over the views of a store.

    QUERY is SQL, or - to read it from standard input. SHOW TABLES lists the views, and DESCRIBE
    gives the columns of one. Times in the query are UTC; --tz sets the zone they are shown in.
    A time that the query converts with AT TIME ZONE is shown as it is, without a zone.

    \b
    Example:
      zbms sql --store zbms-demo/store "SELECT cause, count(*) FROM brakes GROUP BY cause"
    """
    text = read_text(query, limit=MAX_QUERY_BYTES) if query == "-" else query
    with opened(store, out, selection) as session:
        write_result(session.sql(text), fmt, out)
        for caveat in query_caveats(session):
            complain(caveat, "warning")
