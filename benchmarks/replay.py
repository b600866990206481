"""What the replay adds to `zbms brakes` on one vehicle's day of about 30,000 records.

`--baseline` names the `zbms` command of a release without the replay, which reads the same store.
Each figure is the least CPU time of several runs, with an empty cache.
"""

import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

from measure import ZBMS, arguments, figure, run

from zbms_jru import ingest, simulate

REPEATS = 5
TARGET_RATIO = 1.5


def day(level: int, scale: float) -> dict[str, object]:
    """A shuttle over 84 km. Every group renews the authority, and every run has a brake command."""
    stops, repeat = [20_000, 40_000, 60_000], max(1, round(scale * (19 if level == 1 else 9)))
    groups = {"nid_bg": 100, "position_m": 100, "count": 70, "spacing_m": 1200}
    up = {
        "faults": [{"brake": "overspeed", "at_m": 9000}, {"brake": "braking_curve", "at_m": 30_000}]
    }
    down = {"from_m": 83_000, "faults": {"linking": "missing", "group": 130}}
    return {
        "line": {"level": level, "speed_kmh": 120, "groups": groups},
        "trains": {"nid_engine": 9001},
        "runs": [each | {"stops_m": stops, "repeat": repeat} for each in (up, down)],
    }


def cpu_seconds(command: Sequence[str], view: str, store: Path) -> float:
    seconds = []
    for _ in range(REPEATS):
        shutil.rmtree(store / "cache", ignore_errors=True)
        seconds.append(run([*command, view, "--store", store, "--format", "csv"]).cpu_seconds)
    return min(seconds)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--baseline", metavar="ZBMS", help="a zbms command without the replay")
    options = parser.parse_args()
    for level in (1, 2):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            store = folder / "store"
            simulate(day(level, options.scale), folder)
            records = sum(result.records for result in ingest(folder / "dumps", store))
            seconds = cpu_seconds(ZBMS, "brakes", store)
            title = f"zbms brakes, level {level}, {records:,} records"
            if options.baseline:
                before = cpu_seconds([options.baseline], "brakes", store)
                figure(
                    title,
                    f"{seconds:.2f} s CPU",
                    baseline=f"{before:.2f} s, ratio {seconds / before:.2f}",
                    target=f"ratio {TARGET_RATIO}",
                    met=seconds / before <= TARGET_RATIO,
                )
            else:
                figure(title, f"{seconds:.2f} s CPU")
            for view in ("violations", "replay"):
                took = cpu_seconds(ZBMS, view, store)
                baseline = f"zbms brakes, ratio {took / seconds:.1f}"
                figure(f"zbms {view}, level {level}", f"{took:.2f} s CPU", baseline=baseline)


if __name__ == "__main__":
    main()
