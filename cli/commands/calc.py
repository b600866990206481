import inspect
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from zbms_cli.options import format_option, out_option, profile_option
from zbms_cli.output.commissioning import FORMATS, write_figures
from zbms_codec.commissioning.calculations import CALCULATIONS, INPUTS, Calculation
from zbms_codec.errors import InputError
from zbms_codec.files.numbers import parse_number


def _number(text: str) -> float:
    """With a decimal point or a decimal comma."""
    with suppress(ValueError):
        return float(text)
    try:
        return float(parse_number(text.strip(), None))
    except ValueError as error:
        raise ValueError(f"{text[:40]!r} {error}") from None


class _Formulas(click.Group):
    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return super().get_command(ctx, cmd_name.upper())


@click.group(cls=_Formulas, subcommand_metavar="RULE [OPTIONS]")
def command() -> None:
    """Work out a planning formula, by the id of its rule.

    \b
    Example:
      zbms calc Z27 --distance-m 150
    """


def _flag(name: str) -> str:
    return "--" + name.replace("gaps", "gap").replace("_", "-")


def _add(rule: str, calculation: Calculation) -> None:
    def run(fmt: str, out: Path | None, **inputs: Any) -> None:
        try:
            write_figures(calculation(**inputs), fmt, out)
        except InputError as error:
            if error.place not in INPUTS:
                raise
            raise click.BadParameter(error.cause, param_hint=_flag(error.place)) from None

    function = format_option(*FORMATS)(out_option(run))
    for parameter in reversed(list(calculation.parameters)):
        name, default = parameter.name, parameter.default
        if name == "profile":
            function = profile_option(default)(function)
            continue
        given = {"required": True} if default is parameter.empty else {"default": default}
        function = click.option(
            _flag(name),
            name,
            type=_number,
            metavar="NUMBER",
            multiple=default == (),
            help=INPUTS[name],
            **given,
        )(function)
    text = f"{inspect.getdoc(calculation.formula)}\n\n\b\nExample:\n  zbms calc {rule} "
    command.command(rule, short_help=calculation.title, help=text + calculation.example)(function)


for _rule, _calculation in CALCULATIONS.items():
    _add(_rule, _calculation)
