"""zbms timeline: the log in words."""

from pathlib import Path
from typing import Unpack

import click

from zbms_cli.query import around_options, show, usage_errors, view_options
from zbms_jru.analyses.selection import Selection, centred

COLUMNS = "time speed_kmh mode nid_bg d_lrbg_m text place?"


@click.command()
@around_options
@view_options
def command(
    around: str | None,
    window: float,
    store: Path,
    fmt: str,
    out: Path | None,
    **selection: Unpack[Selection],
) -> None:
    """List the events of the log in time order, as sentences.

    \b
    Example:
      zbms timeline --store store --engine 7011 --around 2026-03-12T23:53:01Z
    """
    with usage_errors():
        chosen = centred(selection, around, window)
    columns = f"nid_engine {COLUMNS}" if selection.get("engine") is None else COLUMNS
    show("timeline", columns, store=store, fmt=fmt, out=out, **chosen)
