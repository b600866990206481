"""What `plot` and `report` share: the query options, a trip, the language and the file to write."""

from collections.abc import Callable, Sequence
from pathlib import Path

import click

from zbms_cli.options import Command
from zbms_cli.query import around_options, selection_options, usage_errors
from zbms_codec.translation import LANGUAGES
from zbms_jru.analyses.selection import Selection


def picture_options(out_help: str) -> Callable[[Command], Command]:
    out = click.option(
        "--out", required=True, type=click.Path(dir_okay=False, path_type=Path), help=out_help
    )
    trip = click.option("--trip", metavar="TIME", help="The trip under way at this time.")
    language = click.option(
        "--language",
        type=click.Choice(LANGUAGES),
        default="en",
        show_default=True,
        help="The language of the output. The translations are model-made.",
    )
    return lambda command: out(selection_options(trip(around_options(language(command)))))


def check_usage(
    store: Path,
    out: Path,
    suffixes: Sequence[str],
    selection: Selection,
    trip: str | None,
    around: str | None,
    window_s: float,
) -> None:
    """What is wrong whatever the store holds is wrong usage."""
    from zbms_jru.reporting.subject import narrowed, target

    with usage_errors():
        target(store, out, suffixes)
        narrowed(selection, trip, around, window_s)
