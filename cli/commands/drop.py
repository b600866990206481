"""zbms drop: remove dumps from a store on purpose."""

from pathlib import Path

import click

from zbms_cli.output.messages import printable


@click.command()
@click.argument("dumps", nargs=-1, required=True)
@click.option("--store", required=True, type=click.Path(path_type=Path), help="The store's folder.")
def command(dumps: tuple[str, ...], store: Path) -> None:
    """Remove dumps from a store, or confirm that you deleted their folders.

    Each of DUMPS is the file name of a dump, or at least the first 8 digits of its SHA-256. The
    source files are not touched, and ingesting one again brings its dump back.

    \b
    Example:
      zbms drop --store fleet 3501_2026-03-12.jru
    """
    from zbms_jru.store import drop

    for sha256, name in drop(store, dumps).items():
        click.echo(printable(f"{name or sha256}: dropped"))
