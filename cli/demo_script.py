"""What `zbms demo` runs: ordinary commands, over a copy of the synthetic station."""

import shutil
from dataclasses import dataclass
from pathlib import Path

import zbms_fixtures
from zbms_codec.errors import InputError

_MARKER = ".zbms-demo"
_WRITTEN = ("station", "group.txt", "dumps", "truth", "store", "protocol.html", "report.html")


@dataclass(frozen=True)
class Step:
    """`status` is the exit status it must end with: 1 where it meets the planted mistakes."""

    title: str
    words: tuple[str | Path, ...]
    status: int = 0


def prepare(folder: Path) -> None:
    """Copy the station in. Synthetic dumps must never land in somebody's own store."""
    present = [folder / name for name in _WRITTEN if (folder / name).exists()]
    if present and not (folder / _MARKER).exists():
        raise InputError("this is not from an earlier demo; name another folder", str(present[0]))
    folder.mkdir(parents=True, exist_ok=True)
    (folder / _MARKER).touch()
    fixtures = Path(zbms_fixtures.__file__).parent
    shutil.copyfile(fixtures / "examples" / "group.txt", folder / "group.txt")
    shutil.copytree(
        fixtures / "station", folder / "station", copy_function=shutil.copyfile, dirs_exist_ok=True
    )


def steps(folder: Path) -> list[Step]:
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
        Step("Brake interventions", ("brakes", *store)),
        Step(
            "Linking errors: group 151 is misplaced, as the check said", ("linking", *store, *zbms)
        ),
        Step("Write the report", ("report", *store, *zbms, "--out", folder / "report.html")),
    ]
