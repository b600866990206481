"""zbms report: findings and their evidence as one HTML file."""

from pathlib import Path
from typing import Unpack

import click

from zbms_cli.pictures import check_usage, picture_options
from zbms_jru.analyses.selection import Selection


@click.command()
@picture_options("The page to write: .html.")
@click.option("--driver", is_flag=True, help="Include the driver's identity.")
def command(
    store: Path,
    out: Path,
    trip: str | None,
    around: str | None,
    window: float,
    driver: bool,
    **selection: Unpack[Selection],
) -> None:
    """Write an offline HTML report on the fleet, a trip or an incident.

    Findings come first, then plots, the timeline, the decoded evidence records and the sources.
    With no other option it covers the whole store; --around makes it the report of an incident.

    \b
    Example:
      zbms report --store store --out fleet.html
      zbms report --store store --around 2026-03-12T23:53:01Z --out incident.html
    """
    from zbms_jru.reporting.page import SUFFIXES, report

    check_usage(store, out, SUFFIXES, selection, trip, around, window)
    click.echo(
        report(store, out, trip=trip, around=around, window_s=window, driver=driver, **selection)
    )
