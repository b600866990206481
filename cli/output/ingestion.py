"""A line for each file of an ingest, under a progress bar if there is a terminal."""

import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import click

from zbms_cli.output.messages import complain, printable
from zbms_codec.wording import counted
from zbms_jru.ingestion import IngestResult


@contextmanager
def reporter() -> Iterator[Callable[[IngestResult, int, int], None]]:
    if not sys.stderr.isatty():
        yield lambda result, _done, _total: _report(result)
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    console = Console(stderr=True)
    with Progress(
        *columns, console=console, transient=True, redirect_stdout=False, redirect_stderr=False
    ) as bar:
        task = bar.add_task("ingesting", total=None)

        def report(result: IngestResult, done: int, total: int) -> None:
            # The bar steps aside, so that results stay on standard output.
            bar.stop()
            _report(result)
            bar.update(task, completed=done, total=total)
            bar.start()

        yield report


def summarise(results: Sequence[IngestResult]) -> None:
    statuses = Counter(result.status for result in results)
    new = sum(each.records for each in results if each.status not in ("unchanged", "recognised"))
    parts = ", ".join(f"{count:,} {status}" for status, count in statuses.items())
    files = counted(len(results), "file") + (f": {parts}" if parts else "")
    click.echo(f"{files}; {counted(new, 'record')} written")


def _report(result: IngestResult) -> None:
    if result.ok:
        click.echo(printable(str(result)))
    else:
        complain(f"{printable(result.source)}: {result.outcome}")
    remarks = () if result.status == "skipped" else result.remarks
    for line in (*(f"note: {remark}" for remark in remarks), *result.details):
        click.echo(f"  {printable(line)}")
    warnings = list(result.warnings)
    if result.newly_damaged and result.kind == "bytes":
        warnings.append(f"{counted(result.damaged_bytes, 'damaged byte')} kept in the view `gaps`")
    for warning in warnings:
        complain(printable(f"{result.source}: {warning}"), "warning")
