"""No command replaces one of its own inputs."""

import functools
import os
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import click

from zbms_codec.errors import OutputIsInputError
from zbms_codec.files.output import protecting_inputs, refuse_if_input

OUTPUTS = ("out", "report", "plot")  # the names of the parameters that name a file to write


def protected(command: click.Command) -> click.Command:
    """The command, with wrong usage for an output that is an input or another output."""
    if command.callback is not None and not hasattr(command.callback, "protected"):
        command.callback = _checking(command.callback, command.params)
    return command


def _checking(callback: Callable[..., Any], params: list[click.Parameter]) -> Callable[..., Any]:
    choices = {param.name for param in params if isinstance(param.type, click.Choice)}

    @functools.wraps(callback)
    def checked(**values: Any) -> Any:
        outputs = list(_paths({name: values.get(name) for name in OUTPUTS}))
        outputs = [path for path in outputs if path != "-"]
        if len({os.path.normcase(os.path.realpath(path)) for path in outputs}) < len(outputs):
            raise click.UsageError(f"{outputs[0]}: two outputs cannot go to the same file")
        others = {k: v for k, v in values.items() if k not in OUTPUTS and k not in choices}
        try:
            with protecting_inputs(_paths(others) if outputs else ()):
                for path in outputs:
                    refuse_if_input(path)
                return callback(**values)
        except OutputIsInputError as error:
            raise click.UsageError(str(error)) from None

    checked.protected = True  # type: ignore[attr-defined]
    return checked


def _paths(values: Mapping[str, Any]) -> Iterator[str]:
    for value in values.values():
        for each in value if isinstance(value, tuple) else (value,):
            if isinstance(each, str | os.PathLike):
                yield os.fspath(each)
