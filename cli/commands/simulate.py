from pathlib import Path

import click

import zbms_fixtures
from zbms_cli.output.messages import printable, tell
from zbms_jru.editions import EDITIONS


@click.command()
@click.argument("scenario")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="simulated",
    show_default=True,
    help="The folder for dumps/ and truth/.",
)
@click.option(
    "--edition",
    type=click.Choice(EDITIONS),
    help="The recorder edition, in place of the scenario's.",
)
@click.option("--seed", type=click.IntRange(min=0), help="The seed, in place of the scenario's.")
def command(scenario: str, out: Path, edition: str | None, seed: int | None) -> None:
    """Write synthetic recorder dumps with known answers.

    SCENARIO is a YAML file, or a bundled one: demo, level1, level2, withdrawn, fleet. Each
    vehicle and day gives a dump and a file of the expected results. This is a scripted log writer
    with simple train motion, not a model of an on-board.

    \b
    Example:
      zbms simulate level2 --edition 4.0.0 --out simulated
    """
    from zbms_jru.simulator import simulate

    folder = Path(zbms_fixtures.__file__).parent / "scenarios"
    bundled = {path.stem: path for path in folder.glob("*.yaml")}
    source = bundled[scenario] if scenario in bundled and not Path(scenario).is_file() else scenario
    for dump in simulate(source, out, edition=edition, seed=seed):
        click.echo(printable(str(dump)))
    tell(f"The logs are scripted, not from an on-board model. Truth: {(out / 'truth').as_posix()}")
