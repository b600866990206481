"""zbms odometry: measured against announced distance."""

from typing import Any

import click

from zbms_cli.query import show, view_options

_PAIR = "nid_engine time nid_c from_nid_bg nid_bg announced_m"
COLUMNS = {
    "odometry": f"{_PAIR} measured_m error_pct",
    "odometry_trend": "nid_engine pairs error_pct median_pct worst_pct slips drift_pct_per_30d "
    "finding",
    "odometry_acceptance": f"{_PAIR} error_m limit_m doubt_over_m doubt_under_m error_ok "
    "interval_ok held",
    "odometry_residues": f"{_PAIR} error_m wheel_pct wheel_m residue_m",
    "odometry_links": "nid_c from_nid_bg nid_bg passages vehicles announced_m error_m wheel_m "
    "residue_m finding suspect_nid_bg",
}


@click.command()
@click.option("--trend", is_flag=True, help="One row per vehicle, not per pair of groups.")
@click.option(
    "--acceptance",
    is_flag=True,
    help="At each group: the error and the confidence interval against SUBSET-041 (5 m + 5 %), "
    "and whether the interval held.",
)
@click.option(
    "--residues", is_flag=True, help="At each group: the error as wheel diameter and residue."
)
@click.option(
    "--links", is_flag=True, help="One row per link: its residue, and any misplaced group."
)
@view_options
def command(trend: bool, acceptance: bool, residues: bool, links: bool, **options: Any) -> None:
    """Compare measured with announced distance between linked groups.

    \b
    Example:
      zbms odometry --store zbms-demo/store --trend
      zbms odometry --store zbms-demo/store --acceptance --engine 3501
    """
    flags = {"trend": trend, "acceptance": acceptance, "residues": residues, "links": links}
    views = [f"odometry_{name}" for name, given in flags.items() if given] or ["odometry"]
    if len(views) > 1:
        raise click.UsageError("give only one of --trend, --acceptance, --residues and --links")
    show(views[0], COLUMNS[views[0]], **options)
