"""zbms brakes: brake commands and their causes."""

from typing import Any

import click

from zbms_cli.query import show, view_options

COLUMNS = "nid_engine start brake speed_kmh duration_s cause train_trip detail"


@click.command()
@view_options
def command(**options: Any) -> None:
    """List the brake commands in a store, each with its cause.

    The other formats add the place, the stopping distance, the driver's acknowledgement and the
    evidence records. The cause is 'unknown' where the log holds no evidence.

    \b
    Example:
      zbms brakes --store zbms-demo/store --format json
    """
    show("brakes", COLUMNS, **options)
