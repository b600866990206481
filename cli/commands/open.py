"""zbms open: the local page for runs, records and telegrams."""

import signal
import sys
import tempfile
import threading
from contextlib import ExitStack, redirect_stdout, suppress
from pathlib import Path
from typing import Any, Unpack

import click

from zbms_cli.options import layouts_option
from zbms_cli.output.messages import tell
from zbms_cli.query import context_options, engine_option, period_options, usage_errors
from zbms_codec.errors import InputError
from zbms_codec.language import LayoutsArgument, load_layouts
from zbms_jru.analyses.selection import Selection, period
from zbms_jru.editions import EDITIONS


@click.command()
@click.argument("paths", nargs=-1, metavar="[STORE | DUMPS...]", type=click.Path(path_type=Path))
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, help="The port.  [default: a free one]"
)
@click.option("--driver", is_flag=True, help="Show the driver's identity.")
@click.option("--edition", type=click.Choice(EDITIONS), help="For dumps: as for `zbms ingest`.")
@click.option(
    "--mapping",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="For a table of signals: as for `zbms ingest`.",
)
@layouts_option
@engine_option
@period_options
@context_options
def command(
    paths: tuple[Path, ...],
    no_browser: bool,
    port: int,
    driver: bool,
    edition: str | None,
    mapping: Path | None,
    layouts: LayoutsArgument,
    **selection: Unpack[Selection],
) -> None:
    """Look at runs, records and telegrams in the browser.

    Dumps and exports are ingested into a temporary store. With no argument, the page has only
    telegrams and site checks. The address is the first line of the output, and works on this
    computer only. Ctrl-C ends the page.

    \b
    Examples:
      zbms open fleet
      zbms open 3501_2026-03-12.jru --tz Europe/Zurich
    """
    import zbms_jru.workbench  # noqa: F401 - so that the first picture need not wait for it
    from zbms_cli.web.guards import Address
    from zbms_cli.web.server import create_app, serve
    from zbms_cli.web.store_routes import OpenStore
    from zbms_jru.analyses.session import Session

    with usage_errors():
        period(selection)
    address, loaded, store = Address(port), load_layouts(layouts), None
    # The temporary store holds drivers' data, and must also go when the process is told to end.
    for name in {"SIGTERM", "SIGHUP", "SIGBREAK"} & vars(signal).keys():
        signal.signal(getattr(signal, name), signal.default_int_handler)

    def ready() -> None:
        click.echo(address)
        tell("The page is open to this computer only. Ctrl-C ends it.")
        if not no_browser:
            import webbrowser

            threading.Thread(target=webbrowser.open, args=[str(address)], daemon=True).start()

    with ExitStack() as stack, suppress(KeyboardInterrupt):
        if paths:
            folder = _store_of(paths, stack, edition=edition, mapping=mapping, layouts=layouts)
            with Session(folder, **selection):  # a bad store, profile or site list fails here
                store = OpenStore(folder, selection, driver=driver)
            stack.callback(store.close)
        profile = str(selection.get("profile"))
        app = create_app(address, store, layouts=loaded, driver=driver, profile=profile)
        serve(app, address, ready)


def _store_of(paths: tuple[Path, ...], stack: ExitStack, **options: Any) -> Path:
    from zbms_cli.output.ingestion import reporter, summarise
    from zbms_jru import ingest
    from zbms_jru.store.folder import Folder

    if any(Folder(path).is_store for path in paths):
        if len(paths) > 1 or options["edition"] or options["mapping"]:
            raise click.UsageError("a store is opened alone, and without --edition or --mapping")
        return paths[0]
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="zbms-"))) / "store"
    with redirect_stdout(sys.stderr):  # the address must be the first line
        with reporter() as report:
            results = ingest(paths, folder, progress=report, **options)
        summarise(results)
    if not any(result.records for result in results):
        raise InputError("no records were read; `zbms open` alone opens the page for telegrams")
    return folder
