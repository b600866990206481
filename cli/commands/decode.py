import atexit
import gc
from pathlib import Path

import click

from zbms_cli.input_options import input_options
from zbms_cli.options import format_option, layouts_option, out_option
from zbms_cli.output.telegrams import FORMATS, write_messages
from zbms_cli.recorder_records import decode_reading_or_record
from zbms_cli.version_option import system_version_option
from zbms_codec.api import RADIO, read_for_batches
from zbms_codec.bulk.batches import BATCH_TELEGRAMS, read_batches
from zbms_codec.inputs import ReadOptions
from zbms_codec.language import KINDS, LayoutsArgument, load_layouts


@click.command()
@click.argument("inputs", nargs=-1, required=True)
@format_option(*FORMATS)
@click.option(
    "--kind",
    type=click.Choice([kind.replace("_", "-") for kind in (*KINDS, RADIO)]),
    help="What the bits are. Balise and loop are detected; the others must be named. "
    "radio reads both directions.",
)
@system_version_option
@layouts_option
@input_options
@out_option
def command(
    inputs: tuple[str, ...],
    fmt: str,
    kind: str | None,
    version: str | None,
    layouts: LayoutsArgument,
    read_options: ReadOptions,
    out: Path | None,
) -> None:
    """Decode telegrams, radio messages, packets or a recorder record.

    INPUTS are files, folders, - for standard input, or the hex itself. Each line of the tree
    gives a variable's bit offset, name, raw code and meaning.

    \b
    Examples:
      zbms decode readback.txt
      zbms decode --kind radio session.pcapng
      zbms decode --kind packet-to-train 41408E808064019B10 --format csv
      zbms decode line.txt --format parquet --out fields.parquet
    """
    # A batch is many objects without cycles. It is freed before the collector would look at it.
    gc.set_threshold(20 * BATCH_TELEGRAMS)
    atexit.register(gc.freeze)  # else Python searches all that was loaded for cycles as it exits
    batches = read_batches(
        read_for_batches(inputs, kind=kind, version=version, **read_options),
        version=version,
        layouts=load_layouts(layouts),
        columnar=fmt != "yaml",
        decode_one=decode_reading_or_record,
    )
    if not write_messages(batches, fmt, out):
        raise SystemExit(1)
