from pathlib import Path

import click

from zbms_cli.options import format_option, layouts_option, out_option
from zbms_cli.output.bits import FORMATS, write_bits
from zbms_cli.output.telegrams import report_problems
from zbms_codec.api import air_gap_bits
from zbms_codec.encoding import build_file


@click.command()
@click.argument("file")
@format_option(*FORMATS)
@click.option("--unshaped", is_flag=True, help="Write the user bits, not the air-gap coding.")
@layouts_option
@click.option("--encoding", help="The file's text encoding, where it is not detected.")
@out_option
def command(
    file: str, fmt: str, unshaped: bool, layouts: str | None, encoding: str | None, out: Path | None
) -> None:
    """Build telegrams from YAML or JSON.

    FILE is what `zbms decode` writes, or written by hand with units and labels. What is built is
    decoded again, and any problem in it is reported.

    \b
    Example:
      zbms decode readback.txt --format yaml | zbms encode -
    """
    messages = list(build_file(file, layouts=layouts, encoding=encoding, to_shape=not unshaped))
    for number, message in enumerate(messages, 1):
        report_problems(message, number)
    if built := [message for message in messages if message.kind]:
        write_bits([each.bits for each in built] if unshaped else air_gap_bits(built), fmt, out)
    if not all(message.ok for message in messages):
        raise SystemExit(1)
