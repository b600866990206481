"""zbms brakes: brake commands and their causes."""

from typing import Any

import click

from zbms_cli.query import show, view_options

COLUMNS = (
    "nid_engine start brake speed_kmh duration_s cause train_trip detail "
    "target? target_m? shortened_by? replay trip_time? trip_speed_kmh? trip_cause? place?"
)
TRIP_COLUMNS = (
    "nid_engine time speed_kmh cause past_eoa_m shortened_by emergency_brake detail place?"
)


@click.command()
@view_options
@click.option("--train-trips", is_flag=True, help="List the train trips instead of the commands.")
def command(train_trips: bool, **options: Any) -> None:
    """List the brake commands in a store, each with its cause, target and replay.

    The cause says why the brake began; it is 'unknown' where the log holds no evidence. 'replay'
    says whether the brake came when the rules demand it: confirmed, early, late or cannot_tell.
    A train trip that came with the command, or while it lasted, has its own time, speed and cause.

    The other formats add the reason for the replay's answer, the stopping distance, the driver's
    acknowledgement and the evidence records.

    \b
    Example:
      zbms brakes --store zbms-demo/store --format json
    """
    show(*(("train_trips", TRIP_COLUMNS) if train_trips else ("brakes", COLUMNS)), **options)
