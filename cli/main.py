"""The command group: finds commands, loads only the one asked for, and ends errors cleanly."""

import errno
import gc
import importlib
import io
import os
import pkgutil
import sys
from typing import Any

import click

from zbms_cli import commands
from zbms_cli.output.messages import complain
from zbms_cli.protection import protected
from zbms_codec.errors import ZbmsError


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        found: click.Command = importlib.import_module(f"{commands.__name__}.{cmd_name}").command
        return protected(found)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            try:
                return super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except ZbmsError as error:
            complain(str(error))
        except OSError as error:
            if _closed_pipe(error):
                # Python flushes standard output once more on exit: give that somewhere to go.
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
                ctx.exit(1)  # not 0: a check that was cut off has not passed
            cause = error.strerror or str(error)
            complain(f"{error.filename}: {cause}" if error.filename else cause)
        ctx.exit(1)


def _closed_pipe(error: OSError) -> bool:
    """Windows reports a write to a closed pipe as EINVAL."""
    on_windows = os.name == "nt" and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or on_windows


@click.group(cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="zbms", prog_name="zbms")
def zbms() -> None:
    """Decode, build and check balise telegrams; query juridical recorder dumps.

    Exit status: 0 fine, 1 bad input or a check found errors, 2 wrong usage.

    \b
    Example:
      zbms demo
    """


def main() -> None:
    # Start-up and bulk input make many objects and few cycles: collecting often is wasted time.
    gc.set_threshold(100_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # On Windows click expands * and %NAME% as a shell would. A query must arrive as it was typed.
    zbms(prog_name="zbms", windows_expand_args=sys.argv[1:2] != ["sql"])
