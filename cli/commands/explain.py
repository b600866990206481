import click

from zbms_cli.options import layouts_option
from zbms_cli.output.messages import printable
from zbms_cli.version_option import system_version_option
from zbms_codec.language import LayoutsArgument
from zbms_codec.language.explain import explain


@click.command()
@click.argument("what")
@click.option("--message", is_flag=True, help="The number is a radio message's, not a packet's.")
@system_version_option
@layouts_option
def command(what: str, message: bool, version: str | None, layouts: LayoutsArgument) -> None:
    """Print the definition of a variable, packet or message.

    WHAT is a variable's name, a packet number, or 'balise' or 'loop' for the header.

    \b
    Examples:
      zbms explain NID_BG
      zbms explain 5
    """
    for line in explain(what, version=version, message=message, layouts=layouts).split("\n"):
        click.echo(printable(line))
