"""zbms ingest: recorder dumps, vendors' exports and signal tables into a store."""

from pathlib import Path
from typing import Any

import click

from zbms_cli.options import layouts_option, profile_option
from zbms_cli.output.messages import complain
from zbms_jru.editions import EDITIONS

exclude_option = click.option(
    "--exclude",
    metavar="PATTERN",
    multiple=True,
    help="Leave out the files, folders and archive members with such a name, as '*.tmp' or "
    "'old/*.jru'. May be repeated.",
)


@click.command()
@click.argument("paths", nargs=-1, required=True, type=click.Path(readable=False, allow_dash=True))
@click.option(
    "--store",
    type=click.Path(file_okay=False, path_type=Path),
    help="The store's folder. It is made if need be. Required, except for a dry run.",
)
@click.option(
    "--edition",
    type=click.Choice(EDITIONS),
    help="Read every file as this edition of SUBSET-027, whatever it looks like.",
)
@click.option(
    "--jobs", type=click.IntRange(min=1), default=1, help="Work on this many files at once."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
@layouts_option
@click.option(
    "--no-layouts", is_flag=True, help="With --replace: drop the layouts that a dump was read with."
)
@click.option(
    "--mapping",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A YAML file that says what the columns of a signal table hold.",
)
@click.option(
    "--replace",
    is_flag=True,
    help="Read again the files that are in the store. They keep their layouts and mapping, unless "
    "you give others.",
)
@exclude_option
@click.option(
    "--dry-run",
    is_flag=True,
    help="Store nothing. Say what is recognised, and list each unknown name or form of line, "
    "without drivers' identities.",
)
@click.option(
    "--update-cache",
    is_flag=True,
    help="Afterwards work out the analyses for what is new, so that queries with the same "
    "--profile and --site are fast.",
)
@profile_option("etcs")
@click.option("--site", metavar="FILE", help="With --update-cache: the site list for the linking.")
def command(
    paths: tuple[str, ...],
    store: Path | None,
    no_layouts: bool,
    update_cache: bool,
    profile: str,
    site: str | None,
    **options: Any,
) -> None:
    """Read recorder dumps and vendors' exports into a Parquet store.

    PATHS are files, folders, and gzip or zip archives. They may hold SUBSET-027 records, Alstom
    JDR-MDR text, Hasler workbooks, Ansaldo CSV, or with --mapping any table of signals. Format and
    edition are detected. A file that is already in the store is left alone, and documents and
    checksums in a folder are skipped.

    The exit status is 1 if a file was refused, failed, came in damaged or drew a warning. All that
    could be read is stored either way.

    \b
    Examples:
      zbms ingest downloads/ --store fleet --jobs 4
      zbms ingest "JDRMDR Export.txt" --dry-run
    """
    from zbms_cli.output.ingestion import reporter, summarise
    from zbms_jru.ingestion import ingest
    from zbms_jru.store import Catalogue

    if store is None and not options["dry_run"]:
        raise click.UsageError("Missing option '--store'.")
    if update_cache and options["dry_run"]:
        raise click.UsageError("A dry run stores nothing, so it cannot update the cache.")
    if not update_cache and (site or profile != "etcs"):
        raise click.UsageError("--profile and --site apply only with --update-cache.")
    if no_layouts:
        if options["layouts"]:
            raise click.UsageError("Give either --layouts or --no-layouts.")
        options["layouts"] = []
    with reporter() as report:
        results = ingest(paths, store, progress=report, **options)
    summarise(results)
    missing = Catalogue(store).missing() if store and not options["dry_run"] else []
    warnings = list(missing)
    if store and update_cache:
        settings = {"threads": options["jobs"], "scheduler": options["scheduler"]}
        warnings += _update_cache(store, profile=profile, site=site, **settings)
    for warning in dict.fromkeys(warnings):
        complain(warning, "warning")
    if missing or any(result.needs_attention for result in results):
        raise SystemExit(1)


def _update_cache(store: Path, **settings: Any) -> list[str]:
    from zbms_cli.query import progress_bar
    from zbms_jru.analyses import update_cache

    with progress_bar() as progress:
        return update_cache(store, progress=progress, **settings)
