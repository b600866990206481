"""zbms ingest: recorder dumps into a store."""

from pathlib import Path

import click

from zbms_cli.options import layouts_option
from zbms_jru.editions import EDITIONS


@click.command()
@click.argument("paths", nargs=-1, required=True, type=click.Path(readable=False, allow_dash=True))
@click.option(
    "--store",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The store's folder. It is made if need be.",
)
@click.option(
    "--edition",
    type=click.Choice(EDITIONS),
    help="Read every file as this edition of SUBSET-027, whatever its bytes suggest.",
)
@click.option(
    "--jobs", type=click.IntRange(min=1), default=1, help="Work on this many files at once."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
@layouts_option
@click.option(
    "--mapping",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A YAML file that says what the columns of a signal table hold.",
)
@click.option("--replace", is_flag=True, help="Decode again the dumps that are in the store.")
def command(
    paths: tuple[str, ...],
    store: Path,
    edition: str | None,
    jobs: int,
    scheduler: str | None,
    layouts: str | None,
    mapping: Path | None,
    replace: bool,
) -> None:
    """Read recorder dumps into a Parquet store.

    PATHS are files, folders, and gzip or zip archives. Container and edition are detected, and a
    dump that is already in the store is left alone. The exit status is 1 if a file was refused,
    failed, or came in damaged; all that could be read is stored either way.

    \b
    Example:
      zbms ingest downloads/ --store fleet --jobs 4
    """
    from zbms_cli.output.ingestion import reporter, summarise
    from zbms_jru.ingestion import ingest

    with reporter() as report:
        results = ingest(
            paths,
            store,
            edition=edition,
            jobs=jobs,
            scheduler=scheduler,
            layouts=layouts,
            mapping=mapping,
            replace=replace,
            progress=report,
        )
    summarise(results)
    if any(result.needs_attention for result in results):
        raise SystemExit(1)
