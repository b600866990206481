"""zbms violations: breaches of operating rules."""

from typing import Any

import click

from zbms_cli.query import show, view_options

COLUMNS = "nid_engine start subject rule severity speed_kmh limit_kmh message place?"


@click.command()
@view_options
def command(**options: Any) -> None:
    """List the breaches of speed limits and operating rules.

    Rows whose subject is 'on-board' report a brake or a train trip that was due and is not in the
    log.

    \b
    Example:
      zbms violations --store zbms-demo/store --profile ch
    """
    show("violations", COLUMNS, **options)
