from pathlib import Path

import click

from zbms_cli.input_options import input_options
from zbms_cli.options import out_option
from zbms_cli.output.shapings import HEADER, HEADER_ALL, list_shaped, write_listing
from zbms_codec.inputs import ReadOptions, read


@click.command()
@click.argument("inputs", nargs=-1, required=True)
@click.option(
    "--all", "every", is_flag=True, help="List every valid (sb, esb), in two more columns."
)
@click.option(
    "--lowest", is_flag=True, help="Take the lowest (sb, esb) even where balise_codec does not."
)
@click.option("--long", is_flag=True, help="Fill short user data with ones to the long format.")
@input_options
@out_option
def command(
    inputs: tuple[str, ...],
    every: bool,
    lowest: bool,
    long: bool,
    read_options: ReadOptions,
    out: Path | None,
) -> None:
    """Shape 210 or 830 user bits for the air gap.

    INPUTS are files, folders, - for standard input, or the hex itself. Prints
    deshaped;shaped;errorcode, as balise_codec does; see zbms unshape --help for the codes.
    With --unshaped, user data of another length is filled with ones.

    \b
    Example:
      zbms shape A0007FB880327FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC0
    """
    readings = read(inputs, **read_options)
    listing = list_shaped(
        readings, every=every, long=long, any_length=read_options["unshaped"], lowest=lowest
    )
    if not write_listing(HEADER_ALL if every else HEADER, listing, out):
        raise SystemExit(1)
