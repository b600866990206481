from pathlib import Path

import click

from zbms_cli.options import format_option, out_option, profile_option
from zbms_cli.output.commissioning import FORMATS, write_rules


@click.command()
@click.argument("ids", nargs=-1)
@profile_option(None)
@format_option(*FORMATS)
@out_option
def command(ids: tuple[str, ...], profile: str | None, fmt: str, out: Path | None) -> None:
    """List the rules of `zbms check`: all, those of a profile, or those named.

    Named rules are shown in full, with their limits and the site list columns they need.

    \b
    Example:
      zbms rules Z03 Z04
    """
    from zbms_codec.commissioning.rule_list import describe_rules

    write_rules(describe_rules(ids, profile=profile), fmt, out, full=bool(ids))
