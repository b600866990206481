"""`--system-version`. Apart from the other options, because it loads the language."""

import click

from zbms_codec.language import VERSIONS

system_version_option = click.option(
    "--system-version",
    "version",
    type=click.Choice(VERSIONS),
    help="Use this system version, whatever M_VERSION says.",
)
