"""What the commands that read a store share: their options, and how a result is written."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import click

from zbms_cli.options import Command, format_option, out_option
from zbms_cli.output.commissioning import profile_option
from zbms_cli.output.messages import complain
from zbms_cli.output.streams import binary_output
from zbms_cli.output.tables import write_table
from zbms_codec.errors import InputError
from zbms_jru.analyses.caveats import caveats
from zbms_jru.analyses.results import python_values
from zbms_jru.analyses.selection import WINDOW_S, Selection, period
from zbms_jru.analyses.session import Session

if TYPE_CHECKING:
    import pyarrow as pa

BATCH_ROWS = 10_000


def _together(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


store_option = click.option(
    "--store",
    required=True,
    metavar="DIR",
    type=click.Path(path_type=Path),
    help="The folder that `zbms ingest` wrote.",
)
engine_option = click.option(
    "--engine", type=click.IntRange(0, 2**24 - 1), metavar="N", help="One vehicle, by NID_ENGINE."
)
period_options = _together(
    click.option("--from", "start", metavar="TIME", help="From this time on (ISO 8601)."),
    click.option("--to", "end", metavar="TIME", help="Up to this time, but not including it."),
)
context_options = _together(
    click.option("--tz", metavar="ZONE", help="Zone of times given and shown.  [default: UTC]"),
    profile_option("etcs"),
    click.option("--site", metavar="FILE", help="Site list that gives the linking."),
    click.option(
        "--national-values", metavar="FILE", help="National values, for where the log has none."
    ),
    click.option("--train-data", metavar="FILE", help="Train data, for where the log has none."),
)
output_options = _together(format_option("table", "csv", "json", "parquet", "xlsx"), out_option)
selection_options = _together(store_option, engine_option, period_options, context_options)
view_options = _together(selection_options, output_options)
around_options = _together(
    click.option("--around", metavar="TIME", help="The middle of the period; not with --from."),
    click.option(
        "--window",
        type=float,
        default=WINDOW_S,
        show_default=True,
        metavar="SECONDS",
        help="How far to look either side of --around.",
    ),
)


@contextmanager
def usage_errors() -> Iterator[None]:
    """A time or zone that cannot be read is wrong usage, not bad input."""
    try:
        yield
    except InputError as error:
        raise click.UsageError(str(error)) from None


@contextmanager
def opened(store: Path, out: Path | None, selection: Selection) -> Iterator[Session]:
    if out is not None and out.resolve().is_relative_to(store.resolve()):
        raise click.UsageError("--out lies in the store, which a query must not change")
    with usage_errors():
        period(selection)
    with Session(store, **selection) as session:
        yield session


def show(
    view: str,
    columns: str,
    *,
    store: Path,
    fmt: str,
    out: Path | None,
    **selection: Unpack[Selection],
) -> None:
    """Write a view: `columns` of it as a terminal table, all of it in any other format."""
    with opened(store, out, selection) as session:
        table = session.view(view)
        write_result(table.select(columns.split()) if fmt == "table" else table, fmt, out)
        for caveat in caveats(session, view):
            complain(caveat, "warning")
        for note in session.not_verified:
            complain(note, "not verified")


def write_result(table: "pa.Table", fmt: str, out: Path | None) -> None:
    if fmt == "parquet":
        import pyarrow.parquet as pq

        with binary_output(out) as file:
            pq.write_table(table, file, compression="zstd")
    else:
        write_table(table.column_names, _rows(table), fmt, out)


def _rows(table: "pa.Table") -> Iterator[Sequence[Any]]:
    for batch in table.to_batches(BATCH_ROWS):
        yield from zip(*map(python_values, batch.columns), strict=True)
