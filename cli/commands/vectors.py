import io
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from zbms_cli.options import format_option, layouts_option
from zbms_cli.output.messages import tell
from zbms_cli.output.streams import text_output
from zbms_codec import vectors
from zbms_codec.errors import InputError
from zbms_codec.language import KINDS, VERSIONS, LayoutsArgument, load_layouts
from zbms_jru.editions import EDITIONS

if TYPE_CHECKING:
    from zbms_codec.vectors import Cover, Vector

_FLAGS = {
    "count": "--count",
    "versions": "--system-version",
    "packets": "--packet",
    "length": "--length",
    "faults": "--fault",
    "faulty": "--faulty",
}


@click.command()
@click.option("--seed", type=int, default=0, show_default=True)
@click.option("--count", type=click.IntRange(min=0), help="How many vectors.  [default: 100]")
@click.option("--cover", is_flag=True, help="A small valid set that reaches all of the layouts.")
@click.option(
    "--kind",
    "kinds",
    type=click.Choice([*(kind.replace("_", "-") for kind in KINDS), "record"]),
    multiple=True,
    help="[default: balise; with --cover also loop and radio]",
)
@click.option(
    "--system-version",
    "versions",
    type=click.Choice(VERSIONS),
    multiple=True,
    help="[default: all]",
)
@click.option(
    "--packet",
    "packets",
    type=click.IntRange(0, 255),
    multiple=True,
    help="Each vector holds one of these.",
)
@click.option(
    "--length", type=click.Choice(["short", "long"]), help="Of telegrams.  [default: both]"
)
@click.option(
    "--fault",
    "faults",
    type=click.Choice(vectors.FAULTS),
    multiple=True,
    metavar="NAME",
    help=f"One of: {', '.join(vectors.FAULTS)}.",
)
@click.option(
    "--faulty",
    type=click.FloatRange(0, 1),
    metavar="SHARE",
    help="The chance of a fault, 0 to 1.  [default: 0.1; with --fault 1]",
)
@click.option(
    "--edition",
    "editions",
    type=click.Choice(EDITIONS),
    multiple=True,
    help="Recorder records of this edition.  [default with --kind record: all]",
)
@layouts_option
@format_option("json", "csv", "folder")
@click.option("--out", type=click.Path(path_type=Path), help="The file, or the new folder.")
def command(
    seed: int,
    cover: bool,
    kinds: tuple[str, ...],
    editions: tuple[str, ...],
    layouts: LayoutsArgument,
    fmt: str,
    out: Path | None,
    **options: Any,
) -> None:
    """Generate test vectors with known answers. One seed gives the same bytes everywhere.

    --kind, --system-version, --packet, --fault and --edition may each be given several times.
    With --layouts, about half of the vectors hold a packet 44 that follows one of them.

    \b
    Examples:
      zbms vectors --seed 1 --count 1000
      zbms vectors --cover --system-version 2.1 --format folder --out cover
    """
    given = {name: value for name, value in options.items() if value not in (None, ())}
    records = bool(editions) or "record" in kinds
    if fmt == "folder" and out is None:
        raise click.UsageError("--format folder needs --out")
    if records and set(kinds) - {"record"}:
        raise click.UsageError("records cannot be mixed with other kinds")
    _refuse(cover, "--cover", given.keys() & {"count", "faults", "faulty"})
    _refuse(records, "records", given.keys() - {"count"})
    given["layouts"] = load_layouts(layouts)
    try:
        if records:
            from zbms_jru.record_vectors import cover_records, generate_records

            make: Any = cover_records if cover else generate_records
            made = make(seed=seed, editions=editions, **given)
        else:
            made = (vectors.cover if cover else vectors.generate)(seed=seed, kinds=kinds, **given)
    except InputError as error:
        raise click.UsageError(str(error)) from None
    made = _reported(made) if cover else made
    if fmt == "folder" and out:
        vectors.write_folder(made, out)
    else:
        with text_output(out) as file:
            if isinstance(file, io.TextIOWrapper):
                file.reconfigure(newline="\n")  # the same bytes on Windows
            (vectors.write_csv if fmt == "csv" else vectors.write_json_lines)(made, file)


def _refuse(applies: bool, what: str, names: set[str]) -> None:
    if applies and names:
        raise click.UsageError(f"{_FLAGS[min(names)]} does not go with {what}")


def _reported(covers: Iterable["Cover"]) -> Iterator["Vector"]:
    for each in covers:
        yield from each.vectors
        tell(str(each))
        for goal in each.missed:
            tell(f"  not reached by a valid vector: {goal}")
