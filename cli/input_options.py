"""The flags of the telegram reader, the same for every command that takes telegrams."""

import functools
from collections.abc import Callable
from typing import Any, get_args

import click

from zbms_codec.inputs.reading import Form, ReadOptions


def _known_encoding(_context: click.Context, _option: click.Parameter, name: str | None) -> Any:
    try:
        "a".encode(name or "utf-8")
    except (LookupError, ValueError):
        raise click.BadParameter(f"unknown encoding {name!r}") from None
    return name


def input_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the flags, and pass them to the command as one parameter, `read_options`."""

    @click.option("--unshaped", is_flag=True, help="The bits are user data, whatever their length.")
    @click.option("--stream", is_flag=True, help="The bits are a raw received stream.")
    @click.option(
        "--input-form",
        type=click.Choice(get_args(Form)),
        help="How the bits are written.  [default: detected]",
    )
    @click.option(
        "--column",
        metavar="NAME|N",
        help="The telegram column of a table.  [default: detected]",
    )
    @click.option(
        "--encoding",
        metavar="NAME",
        callback=_known_encoding,
        help="The code page of text files, such as cp1250.  [default: detected]",
    )
    @functools.wraps(command)
    def with_options(
        *args: Any,
        unshaped: bool,
        stream: bool,
        input_form: Form | None,
        column: str | None,
        encoding: str | None,
        **kwargs: Any,
    ) -> Any:
        if unshaped and stream:
            raise click.UsageError("--unshaped and --stream exclude each other")
        options = ReadOptions(
            unshaped=unshaped, stream=stream, form=input_form, column=column, encoding=encoding
        )
        return command(*args, read_options=options, **kwargs)

    return with_options
