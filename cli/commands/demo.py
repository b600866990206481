from pathlib import Path

import click

from zbms_cli.demo_script import prepare, steps
from zbms_cli.output.messages import printable
from zbms_codec.errors import ZbmsError


@click.command()
@click.argument(
    "folder", metavar="[DIR]", type=click.Path(file_okay=False, path_type=Path), default="zbms-demo"
)
@click.pass_context
def command(context: click.Context, folder: Path) -> None:
    """Check a synthetic station, and explain why its trains braked.

    A station's telegrams are decoded and checked; then the recorder dumps of trains that ran
    there are ingested and explained, and so are a text export and a table of signals. Everything
    is written to DIR, by default zbms-demo.

    \b
    Example:
      zbms demo
    """
    prepare(folder)
    for step in steps(folder):
        words = [word.as_posix() if isinstance(word, Path) else word for word in step.words]
        click.echo(f"\n# {step.title}\n$ zbms {printable(' '.join(words))}")
        try:
            status = context.find_root().command.main(words, "zbms", standalone_mode=False)
        except SystemExit as stop:
            status = stop.code
        if (status or 0) != step.status:
            raise ZbmsError(f"zbms {words[0]} ended with status {status or 0}, not {step.status}")
    pages = f"{folder / 'protocol.html'} and {folder / 'report.html'}"
    click.echo(printable(f"Done. Open {pages} in a browser."))
