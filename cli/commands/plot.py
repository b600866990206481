"""zbms plot: speed against distance or time."""

from pathlib import Path
from typing import Literal, Unpack

import click

from zbms_cli.pictures import check_usage, picture_options
from zbms_jru.analyses.selection import Selection


@click.command()
@picture_options("The picture to write: .png, .svg or .pdf.")
@click.option(
    "--against",
    type=click.Choice(["distance", "time"]),
    default="distance",
    show_default=True,
    help="The horizontal axis.",
)
def command(
    store: Path,
    out: Path,
    trip: str | None,
    around: str | None,
    window: float,
    language: str,
    against: Literal["distance", "time"],
    **selection: Unpack[Selection],
) -> None:
    """Draw speed with its limits, modes, balise groups, brakes and faults.

    \b
    Example:
      zbms plot --store store --trip 2026-03-12T23:50Z --out trip.png
    """
    from zbms_jru.reporting.plotting import SUFFIXES, plot

    check_usage(store, out, SUFFIXES, selection, trip, around, window)
    path = plot(
        store, out, trip=trip, around=around, window_s=window, against=against, language=language,
        **selection,
    )  # fmt: skip
    click.echo(path)
