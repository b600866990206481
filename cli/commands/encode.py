from pathlib import Path

import click

from zbms_cli.options import format_option, layouts_option, out_option
from zbms_cli.output.bits import COMPILER_FILES, FORMATS, write_bits
from zbms_cli.output.messages import complain
from zbms_cli.output.telegrams import report_problems
from zbms_codec.airgap import fill
from zbms_codec.api import air_gap_bits
from zbms_codec.encoding import build_file
from zbms_codec.language import KINDS, VERSIONS, LayoutsArgument, Message


@click.command()
@click.argument("file")
@format_option(*FORMATS)
@click.option("--unshaped", is_flag=True, help="Write the user bits, not the air-gap coding.")
@click.option(
    "--kind",
    type=click.Choice([kind.replace("_", "-") for kind in KINDS]),
    help="What a list of fields describes.  [default: detected]",
)
@click.option(
    "--system-version",
    "version",
    type=click.Choice(VERSIONS),
    help="Build a list of fields by this system version, whatever M_VERSION says.",
)
@layouts_option
@click.option("--encoding", help="The file's text encoding, where it is not detected.")
@out_option
def command(
    file: str,
    fmt: str,
    unshaped: bool,
    kind: str | None,
    version: str | None,
    layouts: LayoutsArgument,
    encoding: str | None,
    out: Path | None,
) -> None:
    """Build telegrams from YAML, JSON, a list of fields or a compiler's XML.

    FILE is what `zbms decode` writes as YAML, JSON or CSV; YAML with units and labels; a list of
    variables and raw values; or balise or LEU XML. What is built is decoded again, and any problem
    in it is reported. The formats tgm (shaped) and udf (user data) are those of Alstom's compilers.

    \b
    Examples:
      zbms decode readback.txt --format yaml | zbms encode -
      zbms encode design.yaml --format tgm --out B01.tgm
    """
    if unshaped and fmt == "tgm":
        raise click.UsageError("a .tgm file holds shaped telegrams; --format udf writes user data")
    messages = list(
        build_file(
            file,
            layouts=layouts,
            encoding=encoding,
            to_shape=not unshaped or fmt == "udf",
            telegrams_only=fmt in COMPILER_FILES,
            kind=kind and kind.replace("-", "_"),
            version=version,
        )
    )
    for number, message in enumerate(messages, 1):
        report_problems(message, number)
    if built := [message for message in messages if message.kind]:
        if fmt == "udf":
            write_bits([fill(each.bits) for each in built], fmt, out)
        else:
            write_bits([each.bits for each in built] if unshaped else air_gap_bits(built), fmt, out)
        if out and (suffix := out.suffix.lower()[1:]) in COMPILER_FILES and fmt != suffix:
            complain(
                f"{out} is written as {fmt}; --format {suffix} writes the compiler's form",
                "warning",
            )
    if fmt in COMPILER_FILES and (count := _count_balises(built)) > 1:
        complain(
            f"the file holds telegrams of {count} balises; the compiler writes one for each",
            "warning",
        )
    if not all(message.ok for message in messages):
        raise SystemExit(1)


def _count_balises(messages: list[Message]) -> int:
    identity = ("NID_C", "NID_BG", "N_PIG", "NID_LOOP")
    return len({tuple(map(message.header.raw, identity)) for message in messages})
