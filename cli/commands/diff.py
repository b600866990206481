from pathlib import Path
from typing import Any

import click

from zbms_cli.input_options import input_options
from zbms_cli.options import format_option, layouts_option, out_option
from zbms_cli.output.commissioning import FORMATS, conclude, protocol_options, write_differences
from zbms_cli.output.messages import complain
from zbms_codec.inputs import ReadOptions


@click.command()
@click.argument("design")
@click.argument("readback")
@protocol_options
@click.option("--site", metavar="FILE", help="The site list, for the protocol's track diagram.")
@format_option(*FORMATS)
@out_option
@layouts_option
@input_options
def command(
    design: str,
    readback: str,
    site: str | None,
    fmt: str,
    out: Path | None,
    layouts: str | tuple[str, ...] | None,
    read_options: ReadOptions,
    **protocol: Any,
) -> None:
    """Compare read-back with design, field by field.

    Each side is a file, a folder or hex, shaped or not. The design may also be YAML or XML.
    Telegrams are paired by identity and their user data is compared, so another shaping is no
    difference. The table shows what differs; the other formats also list the identical telegrams.

    \b
    Example:
      zbms diff design.yaml readback.csv --report comparison.html
    """
    from zbms_codec.commissioning import diff

    if design == readback == "-":
        raise click.UsageError("only one side can be standard input")
    result = diff(design, readback, site=site, layouts=layouts, **read_options)
    for text in result.skipped + result.warnings:
        complain(text, "warning")
    write_differences(result, fmt, out)
    conclude(result, **protocol)
