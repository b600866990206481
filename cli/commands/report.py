"""zbms report: findings and their evidence as one HTML file."""

from pathlib import Path
from typing import Unpack

import click

from zbms_cli.pictures import check_usage, picture_options
from zbms_cli.query import usage_errors
from zbms_jru.analyses.selection import Selection


@click.command()
@picture_options("The page to write: .html.")
@click.option("--driver", is_flag=True, help="Include the driver's identity.")
@click.option("--reference", metavar="TEXT", help="The name or number of the case.")
@click.option("--author", metavar="TEXT", help="Who made the report.")
@click.option("--notes", metavar="TEXT", help="Notes for the head of the page.")
@click.option(
    "--clock-offset",
    type=float,
    metavar="SECONDS",
    help="How far the recorder's clock is known to have been ahead; negative if behind. "
    "Times stay as recorded, and each finding also shows the corrected time.",
)
def command(
    store: Path,
    out: Path,
    trip: str | None,
    around: str | None,
    window: float,
    language: str,
    driver: bool,
    reference: str | None,
    author: str | None,
    notes: str | None,
    clock_offset: float | None,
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
    from zbms_jru.reporting.case_header import CaseHeader
    from zbms_jru.reporting.page import SUFFIXES, report

    check_usage(store, out, SUFFIXES, selection, trip, around, window)
    with usage_errors():
        case = CaseHeader(reference, author, notes, clock_offset)
    path = report(
        store, out, trip=trip, around=around, window_s=window, driver=driver, language=language,
        **vars(case), **selection,
    )  # fmt: skip
    click.echo(path)
