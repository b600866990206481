from pathlib import Path

import click

from zbms_cli.input_options import input_options
from zbms_cli.options import format_option, layouts_option, out_option
from zbms_cli.output.commissioning import (
    FORMATS,
    conclude,
    profile_option,
    report_option,
    write_findings,
)
from zbms_codec.inputs.model import ReadOptions


@click.command()
@click.argument("inputs", nargs=-1, required=True)
@click.option("--site", metavar="FILE", help="The site list, as CSV or xlsx.")
@profile_option("etcs")
@report_option
@format_option(*FORMATS)
@out_option
@layouts_option
@input_options
def command(
    inputs: tuple[str, ...],
    site: str | None,
    profile: str,
    report: Path | None,
    fmt: str,
    out: Path | None,
    layouts: str | None,
    read_options: ReadOptions,
) -> None:
    """Check a whole site's telegrams against the rules.

    INPUTS are files, folders or hex as for `zbms decode`, or design YAML as for `zbms encode`.
    A requirement that is broken is an error, and advice a warning. A rule that lacks its data is
    listed as info, with what it needs. `zbms rules` lists the rules.

    \b
    Example:
      zbms check readback.csv --site site.csv --profile zbms --report protocol.html
    """
    from zbms_codec.commissioning import check

    result = check(inputs, site=site, profile=profile, layouts=layouts, **read_options)
    write_findings(result, fmt, out)
    conclude(result, report)
