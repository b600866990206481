"""The report for a day's log: one vehicle, 18 hours, dozens of trips and some incidents.

`--scale` multiplies the vehicles. The baseline is `zbms brakes` on the same store, which reads the
log once and draws nothing.
"""

import tempfile
from pathlib import Path
from typing import Any

from measure import ZBMS, arguments, figure, run

from zbms_jru import Store, ingest, simulate

TARGET_S = 10


def scenario(vehicles: int) -> dict[str, Any]:
    """A level 2 shuttle, whose radio traffic makes the densest log."""
    faults = [
        {"linking": "missing", "group": 1008, "chance": 0.2},
        {"brake": "overspeed", "at_m": 9000, "chance": 0.2},
        {"brake": "radio_loss", "at_m": 15000, "chance": 0.1},
        {"brake": "emergency_stop", "at_m": 11000, "chance": 0.1},
    ]
    shuttle = {"repeat": 25, "faults": faults}
    return {
        "edition": "3.3.0",
        "seed": 1,
        "start": "2026-04-01T05:00:00Z",
        "line": {
            "level": 2,
            "speed_kmh": 120,
            "groups": {"nid_bg": 1000, "position_m": 100, "count": 39, "spacing_m": 500},
        },
        "trains": {"nid_engine": 8001, "count": vehicles},
        "runs": [
            shuttle | {"number": 2001, "stops_m": [3300, 6800, 12800]},
            shuttle | {"number": 2002, "from_m": 19200, "stops_m": [12800, 6800, 3300]},
        ],
    }


def main() -> None:
    vehicles = max(1, round(arguments(__doc__).parse_args().scale))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        store = folder / "store"
        simulate(scenario(vehicles), folder)
        records = sum(result.records for result in ingest(folder / "dumps", store))
        trips, brakes = Store(store).trips(), Store(store).brakes()
        hours = (trips["end"].max() - trips["start"].min()).total_seconds() / 3600
        print(f"{hours:.1f} h, {records:,} records, {len(trips)} trips, {len(brakes)} brakes")
        baseline = run([*ZBMS, "brakes", "--store", store])
        moment = ("--engine", str(brakes["nid_engine"][0]))
        at = brakes["start"][0].isoformat()
        for title, command, out, *options in (
            ("report of the day", "report", "day.html"),
            ("report of a trip", "report", "trip.html", *moment, "--trip", at),
            ("report of an incident", "report", "incident.html", *moment, "--around", at),
            ("plot of one vehicle's day", "plot", "day.png", *moment),
        ):
            took = run([*ZBMS, command, "--store", store, "--out", folder / out, *options])
            judged = out == "day.html" and vehicles == 1
            figure(
                f"{title} ({(folder / out).stat().st_size / 1e6:.1f} MB)",
                f"{took.seconds:.1f} s, {took.cpu_seconds:.1f} s CPU, {took.peak_mb:.0f} MB",
                baseline=f"{baseline.seconds:.1f} s, ratio {took.seconds / baseline.seconds:.1f}",
                target=f"under {TARGET_S} s" if judged else "",
                met=took.seconds < TARGET_S if judged else None,
            )


if __name__ == "__main__":
    main()
