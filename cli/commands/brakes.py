"""zbms brakes: brake commands and their causes."""

from typing import Any

import click

from zbms_cli.query import show, view_options

COLUMNS = (
    "nid_engine start brake speed_kmh duration_s cause train_trip target target_m shortened_by "
    "replay detail"
)


@click.command()
@view_options
def command(**options: Any) -> None:
    """List the brake commands in a store, each with its cause, target and replay.

    The cause says why the brake began; it is 'unknown' where the log holds no evidence. 'replay'
    says whether the brake came when the rules demand it: confirmed, early, late or cannot_tell.
    Train trips follow in a table of their own.

    The other formats hold only the brakes. They add the reason for the replay's answer, the place,
    the stopping distance, the driver's acknowledgement and the evidence records.

    \b
    Example:
      zbms brakes --store zbms-demo/store --format json
    """
    show("brakes", COLUMNS, **options)
