"""zbms linking: balise group faults."""

from typing import Any

import click

from zbms_cli.query import show, view_options

COLUMNS = "nid_engine time nid_c nid_bg kind reaction recorded expected_m measured_m place?"


@click.command()
@view_options
def command(**options: Any) -> None:
    """List the balise group faults in a store.

    'recorded' is true for an error of the on-board and false for one inferred from the log. The
    other formats add the expectation window.

    \b
    Example:
      zbms linking --store zbms-demo/store
    """
    show("linking", COLUMNS, **options)
