"""zbms health: balise groups across the fleet."""

from typing import Any

import click

from zbms_cli.query import context_options, output_options, period_options, show, store_option

COLUMNS = "nid_c nid_bg passages faults fault_rate vehicles verdict suspect_engines content_changes"
CHANGE_COLUMNS = "time nid_c nid_bg n_pig new previous_time previous_packets packets nid_engine"


@click.command()
@click.option("--changes", is_flag=True, help="List when a balise's content changed.")
@store_option
@period_options
@context_options
@output_options
def command(changes: bool, **options: Any) -> None:
    """Rank balise groups by faults per passage, across the fleet.

    The verdict tells a bad balise (several vehicles have faults at it) from a bad antenna (one
    vehicle has faults where the others have none).

    \b
    Example:
      zbms health --store zbms-demo/store
    """
    if changes:
        show("balise_changes", CHANGE_COLUMNS, **options)
    else:
        show("balise_health", COLUMNS, **options)
