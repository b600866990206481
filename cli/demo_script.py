"""What `zbms demo` runs: ordinary commands, over a copy of the synthetic station."""

import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import zbms_fixtures
from zbms_codec.errors import InputError

_MARKER = ".zbms-demo"
_COPIED = ("station", "signal_table")
_WRITTEN = (
    *_COPIED,
    *("group.txt", "dumps", "truth", "export.txt", "store", "export-store", "table-store"),
    "incident",
    *("protocol.html", "report.html"),
)


@dataclass(frozen=True)
class Step:
    """`status` is the exit status it must end with: 1 where it meets the planted mistakes."""

    title: str
    words: tuple[str | Path, ...]
    status: int = 0


def prepare(folder: Path) -> None:
    """Copy the examples in. Synthetic dumps must never land in somebody's own store."""
    present = [folder / name for name in _WRITTEN if (folder / name).exists()]
    if present and not (folder / _MARKER).exists():
        raise InputError("this is not from an earlier demo; name another folder", str(present[0]))
    folder.mkdir(parents=True, exist_ok=True)
    (folder / _MARKER).touch()
    fixtures = Path(zbms_fixtures.__file__).parent
    shutil.copyfile(fixtures / "examples" / "group.txt", folder / "group.txt")
    for name in _COPIED:
        shutil.copytree(
            fixtures / name, folder / name, copy_function=shutil.copyfile, dirs_exist_ok=True
        )


def steps(folder: Path) -> Iterator[Step]:
    """Each step must have run before the next is taken, since the export is printed from a dump."""
    yield from _station_steps(folder)
    yield from _incident_steps(folder / "incident")
    yield from _export_steps(folder)
    yield from _table_steps(folder)


def _incident_steps(folder: Path) -> Iterator[Step]:
    store = ("--store", folder / "store")
    yield Step(
        "On an ETCS level 2 line, a train runs past the end of its authority",
        ("simulate", "withdrawn", "--out", folder),
    )
    yield Step("Ingest its dump", ("ingest", folder / "dumps", *store, "--replace"))
    yield Step(
        "The replay shows why: the authority was withdrawn inside the braking distance",
        ("brakes", *store),
    )
    yield Step("The train trip is an event of its own", ("brakes", "--train-trips", *store))
    yield Step("Write its report", ("report", *store, "--out", folder / "report.html"))


def _export_steps(folder: Path) -> Iterator[Step]:
    from zbms_jru.simulator.exports import write_text_export

    export, store = folder / "export.txt", ("--store", folder / "export-store")
    write_text_export(folder / "dumps" / "3501_2026-03-12.jru", "3.3.0", export)
    yield Step(
        "Ingest one of those logs as a vendor's text export (a synthetic look-alike)",
        ("ingest", export, *store, "--replace"),
    )
    yield from _events("of the export", store)


def _table_steps(folder: Path) -> Iterator[Step]:
    table, store = folder / "signal_table", ("--store", folder / "table-store")
    yield Step(
        "Ingest a table of signals by its mapping (synthetic, and no vendor's format)",
        (
            "ingest",
            table / "fahrdaten.csv",
            "--mapping",
            table / "mapping.yaml",
            *store,
            "--replace",
        ),
    )
    yield from _events("of the table", store, "--site", folder / "station" / "site.csv")


def _events(source: str, store: tuple[str, Path], *site: str | Path) -> Iterator[Step]:
    yield Step(f"Trips {source}", ("trips", *store))
    yield Step(f"Brake interventions {source}", ("brakes", *store, *site))
    yield Step(f"Linking errors {source}", ("linking", *store, *site, "--profile", "zbms"))


def _station_steps(folder: Path) -> list[Step]:
    station, store = folder / "station", ("--store", folder / "store")
    readback, site = station / "faulty" / "readback.csv", station / "faulty" / "site.csv"
    zbms = ("--profile", "zbms")
    protocol = ("--report", folder / "protocol.html")
    return [
        Step("Decode shaped telegrams, as read from a balise", ("decode", folder / "group.txt")),
        Step(
            "Compare a station's read-back, which has planted mistakes, with its design",
            ("diff", station / "design.yaml", readback),
            status=1,
        ),
        Step(
            "Check it against the site list and the ZBMS rules",
            ("check", readback, "--site", site, *zbms, *protocol),
            status=1,
        ),
        Step(
            "Write the dumps of three trains that run there", ("simulate", "demo", "--out", folder)
        ),
        Step("Ingest them", ("ingest", folder / "dumps", *store, "--replace")),
        Step("Trips", ("trips", *store)),
        Step("Brake interventions", ("brakes", *store, *zbms)),
        Step(
            "Linking errors: group 151 is misplaced, as the check said", ("linking", *store, *zbms)
        ),
        Step("Write the report", ("report", *store, *zbms, "--out", folder / "report.html")),
    ]
