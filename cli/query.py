"""What the commands that read a store share: their options, and how a result is written."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import click

from zbms_cli.options import Command, format_option, out_option, profile_option
from zbms_cli.output.messages import complain
from zbms_cli.output.streams import binary_output
from zbms_cli.output.tables import write_table
from zbms_codec.errors import InputError
from zbms_jru.analyses.caveats import caveats
from zbms_jru.analyses.results import python_values
from zbms_jru.analyses.selection import WINDOW_S, Selection, checked, period
from zbms_jru.analyses.session import Session

if TYPE_CHECKING:
    import pyarrow as pa

BATCH_ROWS = 10_000
_NO_CACHE = "zbms.no_cache"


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
engine_option = _together(
    click.option(
        "--engine",
        type=click.IntRange(0, 2**24 - 1),
        metavar="N",
        help="One vehicle, by NID_ENGINE.",
    ),
    click.option("--train", metavar="NUMBER", help="One train, by its running number."),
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
    click.option("--memory", metavar="SIZE", help="Most memory for each process, such as 2GB."),
    click.option(
        "--threads", type=click.IntRange(1, 1024), metavar="N", help="Cores to use.  [default: all]"
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Work on this Dask cluster."),
    click.option(
        "--cache",
        metavar="DIR",
        type=click.Path(file_okay=False, path_type=Path),
        callback=lambda context, _, folder: False if context.meta.get(_NO_CACHE) else folder,
        help="Keep the results of large queries here.  [default: cache in the store]",
    ),
    click.option(
        "--no-cache",
        is_flag=True,
        is_eager=True,
        expose_value=False,
        callback=lambda context, _, given: context.meta.update({_NO_CACHE: given}),
        help="Neither read nor keep such results.",
    ),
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
        period(checked(selection))
    with progress_bar() as bar, Session(store, **selection | {"progress": bar}) as session:
        yield session


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    """On a terminal, a bar that shows while parts of the log are worked out."""
    if not sys.stderr.isatty():
        yield None
        return
    bars: list[Any] = []

    def advance(done: int, total: int) -> None:
        from rich.console import Console
        from rich.progress import Progress

        if not bars:
            bars.append(
                Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
            )
            bars[0].add_task("analysing")
            bars[0].start()
        bars[0].update(0, completed=done, total=total)
        if done >= total:
            bars.pop().stop()

    try:
        yield advance
    finally:
        for bar in bars:
            bar.stop()


def show(
    view: str,
    columns: str,
    *,
    store: Path,
    fmt: str,
    out: Path | None,
    **selection: Unpack[Selection],
) -> None:
    """Write a view: `columns` of it as a terminal table, all of it in any other format.

    A column whose name ends in `?` is left out of the table if it is empty in every row.
    """
    with opened(store, out, selection) as session:
        table = session.only_view(view)
        write_result(_for_terminal(table, columns) if fmt == "table" else table, fmt, out)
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


def _for_terminal(table: "pa.Table", columns: str) -> "pa.Table":
    names = {name.rstrip("?"): name.endswith("?") for name in columns.split()}
    shown = [n for n, spare in names.items() if not (spare and table[n].null_count == len(table))]
    # The other numbers of a trip matter only if there are any.
    if "train_numbers" in shown and all(len(each) < 2 for each in table["train_numbers"]):
        shown.remove("train_numbers")
    return table.select(shown)


def _rows(table: "pa.Table") -> Iterator[Sequence[Any]]:
    for batch in table.to_batches(BATCH_ROWS):
        yield from zip(*map(python_values, batch.columns), strict=True)
