from pathlib import Path

import click

from zbms_cli.input_options import input_options
from zbms_cli.options import out_option
from zbms_cli.output.shapings import HEADER, list_unshaped, write_listing
from zbms_codec.inputs import ReadOptions, read


@click.command()
@click.argument("inputs", nargs=-1, required=True)
@input_options
@out_option
def command(inputs: tuple[str, ...], read_options: ReadOptions, out: Path | None) -> None:
    """Test the coding of air-gap telegrams and give their user data.

    INPUTS are files, folders, - for standard input, or the hex itself. Prints
    deshaped;shaped;errorcode, with the error codes of balise_codec:

    \b
       0 sound                   12 aperiodicity condition
       5 unusable input          13 under-sampling condition
      10 alphabet condition      14 control bits
      11 off-synch condition     15 check bits
      18 differs from the user data given beside it

    \b
    Example:
      zbms unshape readback.txt
    """
    if not write_listing(HEADER, list_unshaped(read(inputs, **read_options)), out):
        raise SystemExit(1)
