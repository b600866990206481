from pathlib import Path

import click

from zbms_cli.input_options import input_options
from zbms_cli.options import format_option, layouts_option, out_option
from zbms_cli.output.commissioning import FORMATS, conclude, report_option, write_differences
from zbms_cli.output.messages import complain
from zbms_codec.inputs.model import ReadOptions


@click.command()
@click.argument("design")
@click.argument("readback")
@report_option
@click.option("--site", metavar="FILE", help="The site list, for the protocol's track diagram.")
@format_option(*FORMATS)
@out_option
@layouts_option
@input_options
def command(
    design: str,
    readback: str,
    report: Path | None,
    site: str | None,
    fmt: str,
    out: Path | None,
    layouts: str | None,
    read_options: ReadOptions,
) -> None:
    """Compare read-back with design, field by field.

    Each side is a file, a folder or hex, shaped or not, or design YAML. Telegrams are paired by
    identity and their user data is compared, so another shaping is no difference. The table shows
    what differs; the other formats have the identical telegrams too.

    \b
    Example:
      zbms diff design.yaml readback.csv --report comparison.html
    """
    from zbms_codec.commissioning import diff

    if design == readback == "-":
        raise click.UsageError("only one side can be standard input")
    result = diff(design, readback, site=site, layouts=layouts, **read_options)
    for text in result.skipped:
        complain(text, "warning")
    write_differences(result, fmt, out)
    conclude(result, report)
