"""zbms trips: one row per mission."""

from typing import Any

import click

from zbms_cli.query import show, view_options

COLUMNS = "nid_engine start end train_number distance_m max_speed_kmh stops ended train_numbers"


@click.command()
@view_options
def command(**options: Any) -> None:
    """List the missions in a store.

    The other formats add the groups at both ends, the time in each mode and level, and the part
    of the distance that had to be worked out from the speed.

    \b
    Example:
      zbms trips --store zbms-demo/store --tz Europe/Zurich
    """
    show("trips", COLUMNS, **options)
