"""Messages on standard error, and text made harmless for a terminal."""

import click

from zbms_codec.wording import printable as printable


def tell(text: str) -> None:
    """One line of progress or summary."""
    click.echo(printable(text), err=True)


def complain(text: str, severity: str = "error") -> None:
    """An error or warning. Line breaks are kept; what follows one is indented."""
    lines = (printable(line) for line in text.split("\n"))
    click.echo(f"{severity}: " + "\n  ".join(lines), err=True)
