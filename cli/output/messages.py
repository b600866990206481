"""Messages on standard error, and text made harmless for a terminal."""

import click


def printable(text: str) -> str:
    """Spell out control and direction characters, so that recorded text stays text."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def tell(text: str) -> None:
    """One line of progress or summary."""
    click.echo(printable(text), err=True)


def complain(text: str, severity: str = "error") -> None:
    """An error or warning. Line breaks are kept; what follows one is indented."""
    lines = (printable(line) for line in text.split("\n"))
    click.echo(f"{severity}: " + "\n  ".join(lines), err=True)
