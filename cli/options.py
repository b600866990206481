"""Options that several commands share."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., Any])


def format_option(*choices: str) -> Callable[[Command], Command]:
    """`--format`, passed as `fmt`. The first choice is the default."""
    return click.option(
        "--format", "fmt", type=click.Choice(choices), default=choices[0], show_default=True
    )


out_option = click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write to this file, not to standard output.",
)

layouts_option = click.option(
    "--layouts",
    metavar="FILE",
    multiple=True,
    callback=lambda _context, _option, files: files if len(files) > 1 else next(iter(files), None),
    help="Layouts for the data in packet 44, by NID_XUSER; or 'ctcs' for the bundled ones. "
    "May be repeated.",
)


def profile_option(default: str | None) -> Callable[[Command], Command]:
    """`--profile`. A word that is neither a profile nor a file is wrong usage."""
    from zbms_codec.railway.profiles import BUNDLED

    def known(_context: click.Context, _option: click.Parameter, value: str | None) -> str | None:
        word = value is not None and value.replace("-", "").isalnum()
        if value and word and value.lower() not in BUNDLED and not os.path.lexists(value):
            raise click.BadParameter(f"{value!r} is neither a file nor one of {', '.join(BUNDLED)}")
        return value

    return click.option(
        "--profile",
        metavar="|".join((*BUNDLED, "FILE")),
        default=default,
        show_default=True,
        callback=known,
        help="The railway whose rules apply: a bundled profile, or your own YAML file.",
    )
