"""zbms health: balise groups across the fleet."""

from typing import Any

import click

from zbms_cli.query import context_options, output_options, period_options, show, store_option

COLUMNS = {
    "balise_health": (
        "nid_c nid_bg passages faults fault_rate vehicles verdict suspect_engines content_changes "
        "unread_duplicates"
    ),
    "balise_changes": (
        "time nid_c nid_bg n_pig new previous_time previous_packets packets nid_engine"
    ),
    "balise_trend": "nid_c nid_bg weeks passages first_rate last_rate finding verdict weekly_rates",
    "balise_weeks": "nid_c nid_bg week passages faults fault_rate unread_duplicates vehicles",
}


@click.command()
@click.option("--trend", is_flag=True, help="Rank the groups by the weekly rise of their faults.")
@click.option("--weekly", is_flag=True, help="List the figures of each group for each week.")
@click.option("--changes", is_flag=True, help="List when a balise's content changed.")
@store_option
@period_options
@context_options
@output_options
def command(trend: bool, weekly: bool, changes: bool, **options: Any) -> None:
    """Rank balise groups by faults per passage, across the fleet.

    The verdict tells a bad balise (several vehicles have faults at it) from a bad antenna (one
    vehicle has faults where the others have none). It is duplicate_unread where a balise is not
    read, and only its duplicate keeps the group working.

    \b
    Examples:
      zbms health --store zbms-demo/store
      zbms health --store fleet --trend --from 2026-04-01 --to 2026-07-01
    """
    flags = {"balise_trend": trend, "balise_weeks": weekly, "balise_changes": changes}
    if sum(flags.values()) > 1:
        raise click.UsageError("give only one of --trend, --weekly and --changes")
    view = next((view for view, given in flags.items() if given), "balise_health")
    show(view, COLUMNS[view], **options)
