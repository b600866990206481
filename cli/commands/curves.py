from pathlib import Path

import click

from zbms_cli.options import format_option, out_option
from zbms_cli.output.messages import complain, tell
from zbms_cli.output.tables import write_table


@click.command()
@click.argument("file")
@click.option(
    "--speed-kmh",
    "speeds",
    type=float,
    multiple=True,
    metavar="V",
    help="The speed of a row; may be repeated.  [default: every 10 km/h]",
)
@format_option("table", "csv", "json", "xlsx")
@out_option
@click.option(
    "--plot",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also draw the curves into this .png, .svg or .pdf file. "
    "With such a name, --out writes the plot alone.",
)
def command(
    file: str, speeds: tuple[float, ...], fmt: str, out: Path | None, plot: Path | None
) -> None:
    """Work out the braking curves of a train before a target.

    FILE is YAML or JSON with the keys rules, train, national, track, target and acceleration.
    Each row gives the supervision limits of SUBSET-026 3.13 for one speed, in metres before the
    target. Defaults that were used are named on standard error.

    With `rules: zbms`, measured stops are compared with the ZBMS brake model. A ZBMS intervention
    cannot be replayed.

    \b
    Example:
      zbms curves fixtures/examples/curves.yaml --speed-kmh 80 --speed-kmh 120
    """
    from zbms_codec.errors import InputError
    from zbms_codec.railway.curves.table import PLOT_SUFFIXES, braking_curves

    if plot and plot.suffix.lower() not in PLOT_SUFFIXES:
        raise click.BadParameter(f"must end in {', '.join(PLOT_SUFFIXES)}", param_hint="--plot")
    try:
        table = braking_curves(file, speeds)
    except InputError as error:
        if error.place != "speeds_kmh":
            raise
        raise click.BadParameter(error.cause, param_hint="--speed-kmh") from None
    out_is_plot = out is not None and out.suffix.lower() in PLOT_SUFFIXES
    if not out_is_plot:
        write_table(table.columns, table.rows, fmt, out)
    for remark in table.remarks:
        complain(remark, "info")
    for path in filter(None, (plot, out if out_is_plot else None)):
        table.plot(path)
        tell(f"plot written to {path}")
    if not table.complete:
        raise SystemExit(1)
