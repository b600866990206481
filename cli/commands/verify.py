"""zbms verify: a store against its hashes and its sources."""

from pathlib import Path

import click

from zbms_cli.commands.ingest import exclude_option
from zbms_cli.output.messages import complain, printable
from zbms_codec.wording import counted


@click.command()
@click.argument("sources", nargs=-1, type=click.Path(readable=False))
@click.option("--store", required=True, type=click.Path(path_type=Path), help="The store's folder.")
@exclude_option
def command(sources: tuple[str, ...], store: Path, exclude: tuple[str, ...]) -> None:
    """Check a store against its hashes, and against the source files if given.

    Each of SOURCES (files, folders, archives) must be in the store: a dump byte for byte, an
    export line for line. Documents and checksums in a folder are passed over.

    \b
    Example:
      zbms verify --store fleet downloads/
    """
    from zbms_jru.store import verify

    result = verify(store, sources, exclude=exclude)
    for problem in result.problems:
        complain(printable(problem))
    checked = f"{counted(result.dumps, 'dump')} and {counted(result.sources, 'source file')}"
    click.echo(f"{checked} checked: {counted(len(result.problems), 'problem')}")
    if not result.ok:
        raise SystemExit(1)
