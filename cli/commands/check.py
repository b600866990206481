from pathlib import Path
from typing import Any

import click

from zbms_cli.input_options import input_options
from zbms_cli.options import format_option, layouts_option, out_option, profile_option
from zbms_cli.output.commissioning import (
    FORMATS,
    conclude,
    protocol_options,
    write_findings,
)
from zbms_codec.inputs import ReadOptions


@click.command()
@click.argument("inputs", nargs=-1, required=True)
@click.option("--site", metavar="FILE", help="The site list, as CSV or xlsx.")
@profile_option("etcs")
@click.option("--accepted", metavar="FILE", help="Accepted deviations, as CSV, xlsx or YAML.")
@protocol_options
@format_option(*FORMATS)
@out_option
@layouts_option
@input_options
def command(
    inputs: tuple[str, ...],
    site: str | None,
    profile: str,
    accepted: str | None,
    fmt: str,
    out: Path | None,
    layouts: str | tuple[str, ...] | None,
    read_options: ReadOptions,
    **protocol: Any,
) -> None:
    """Check a whole site's telegrams against the rules.

    INPUTS are files, folders or hex as for `zbms decode`, or design YAML as for `zbms encode`.
    A broken requirement is an error. Advice that is not followed is a warning. A rule that lacks
    its data is listed as info, with what it needs. `zbms rules` lists the rules.

    \b
    Example:
      zbms check readback.csv --site site.csv --profile zbms --report protocol.html
    """
    from zbms_codec.commissioning import check

    result = check(
        inputs, site=site, profile=profile, layouts=layouts, accepted=accepted, **read_options
    )
    write_findings(result, fmt, out)
    conclude(result, **protocol)
