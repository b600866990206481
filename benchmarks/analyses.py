"""Queries over a whole fleet: the first time, repeated, and after one more night.

Ten vehicles run for 3 days for each unit of --scale: 10 makes 3.5 million records, and 100 makes
35 million. Times are CPU seconds of all processes, and memory is their sum at its peak. A repeated
query is held against counting the records of a store of at most 30 days. Each result is held
against the simulator's truth.
"""

import shutil
import tempfile
import threading
from contextlib import suppress
from pathlib import Path
from statistics import fmean

import psutil
from measure import ZBMS, arguments, figure, run

from zbms_codec.files.yaml_files import load_yaml
from zbms_fixtures import __file__ as fixtures
from zbms_jru import SimulatedDump, ingest, simulate

COMMANDS = ("trips", "brakes", "linking", "health")
RUNS_A_DAY = 12  # in each direction, which gives a vehicle about 11,800 records a day
VEHICLES, MONTH = 10, 30


def measured(*command: str | Path, out: Path | None = None) -> tuple[float, float]:
    """The CPU seconds of a command, and the most MB that all its processes held at one time."""
    peak, done = [0], threading.Event()

    def watch() -> None:
        while not done.wait(0.1):
            with suppress(psutil.Error):
                held = (each.memory_info().rss for each in psutil.Process().children(True))
                peak[0] = max(peak[0], sum(held))

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        took = run(command, stdout=out)
    finally:
        done.set()
        watcher.join()
    return took.cpu_seconds, max(peak[0] / 1e6, took.peak_mb)


def fleet(folder: Path, days: int, vehicles: int = VEHICLES) -> list[SimulatedDump]:
    """The dumps of all vehicles, day by day."""
    path = Path(fixtures).parent / "scenarios" / "fleet.yaml"
    scenario = load_yaml(path.read_text(encoding="utf-8"), str(path))
    scenario["days"] = days
    scenario["trains"][0]["count"] = vehicles - 1
    scenario["trains"][1]["nid_engine"] = 8000 + max(vehicles, VEHICLES)
    for train in scenario["trains"]:
        if "odometry_drift_pct" in train:  # it is for each day, and must not add up without end
            train["odometry_drift_pct"] *= min(1, (MONTH + 1) / days)
    for each in scenario["runs"]:
        each["repeat"] = RUNS_A_DAY
    return sorted(simulate(scenario, folder), key=lambda dump: dump.path.name.partition("_")[2])


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--other", metavar="ZBMS", help="another release's command, as a baseline")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        store, out = folder / "store", folder / "rows.json"
        dumps = fleet(folder, max(1, round(3 * options.scale)) + 1)
        dumps, night = dumps[:-VEHICLES], dumps[-VEHICLES:]
        month, later = dumps[: VEHICLES * MONTH], dumps[VEHICLES * MONTH :]
        records = in_month = sum(each.records for each in ingest([d.path for d in month], store))
        count = ("sql", "--store", store, "SELECT count(*) FROM records")
        counting = min(measured(*ZBMS, *count)[0] for _ in range(3))
        shutil.copytree(store, folder / "month")

        def other(command: str) -> float:
            """Seconds for each record. The machine's speed wanders, so it runs before and after."""
            return measured(options.other, command, "--store", folder / "month")[0] / in_month

        records += sum(each.records for each in ingest([d.path for d in later], store))
        print(f"{records:,} records in {len(dumps)} dumps")

        for command in COMMANDS:
            query = (*ZBMS, command, "--store", store, "--format", "json")
            before = other(command) if options.other else None
            seconds, peak_mb = measured(*query, "--cache", folder / command, out=out)
            rows = len(out.read_bytes().splitlines())
            if command in dumps[0].truth:
                assert rows == sum(len(dump.truth[command]) for dump in dumps), command
            ratio = before and seconds / records / fmean([before, other(command)])
            figure(
                f"zbms {command}, first time",
                f"{seconds:.1f} s, {1e6 * seconds / records:.1f} µs a record",
                baseline=f"the other release, ratio {ratio:.2f}" if ratio else "",
                target="1.5" if ratio else "",
                met=ratio <= 1.5 if ratio else None,
            )
            figure("  its peak memory", f"{peak_mb:.0f} MB", target="1000", met=peak_mb < 1000)
            again = min(measured(*query, "--cache", folder / command)[0] for _ in range(3))
            has_target = command != "trips"  # which spends its time writing a row for each
            figure(
                "  repeated",
                f"{again:.2f} s",
                baseline=f"counting {counting:.2f} s, ratio {again / counting:.1f}",
                target="3" if has_target else "",
                met=again <= 3 * counting if has_target else None,
            )

        added = sum(each.records for each in ingest([dump.path for dump in night], store))
        for command in COMMANDS:
            seconds, _ = measured(*ZBMS, command, "--store", store, "--cache", folder / command)
            figure(f"zbms {command}, after a night of {added:,} records", f"{seconds:.1f} s")
            shutil.rmtree(folder / command)


if __name__ == "__main__":
    main()
