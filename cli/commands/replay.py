"""zbms replay: what the on-board knew at each record."""

from typing import Any

import click

from zbms_cli.query import show, view_options

COLUMNS = (
    "nid_engine time speed_kmh mode eoa_m svl_m loa_m? ceiling_kmh release_kmh permitted_low_kmh "
    "permitted_high_kmh intervention_low_kmh intervention_high_kmh assumed? cannot_tell?"
)


@click.command()
@view_options
def command(**options: Any) -> None:
    """List, for each record, the authority and the speeds that the on-board had to supervise.

    Distances are metres ahead of the estimated front end. The log lacks some inputs of the braking
    curves, so the permitted and the intervention speed each have a low and a high value.

    \b
    Example:
      zbms replay --store zbms-demo/incident/store --format csv
    """
    show("replay", COLUMNS, **options)
