"""zbms odometry: measured against announced distance."""

from typing import Any

import click

from zbms_cli.query import show, view_options

COLUMNS = "nid_engine time nid_c from_nid_bg nid_bg announced_m measured_m error_pct"
TREND_COLUMNS = "nid_engine pairs error_pct median_pct worst_pct slips drift_pct_per_30d finding"


@click.command()
@click.option("--trend", is_flag=True, help="One row per vehicle, not per pair of groups.")
@view_options
def command(trend: bool, **options: Any) -> None:
    """Compare measured with announced distance between linked groups.

    \b
    Example:
      zbms odometry --store zbms-demo/store --trend
    """
    if trend:
        show("odometry_trend", TREND_COLUMNS, **options)
    else:
        show("odometry", COLUMNS, **options)
