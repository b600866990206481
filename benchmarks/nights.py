"""What one more night costs: for many vehicles, and for downloads that repeat a whole ring buffer.

For each unit of --scale, 20 vehicles give one dump a night. Then five vehicles are downloaded every
night for 6 days for each unit, and each download holds the last 14 days. Times are CPU seconds of
all processes. Each result is held against the simulator's truth.
"""

import tempfile
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from analyses import fleet, measured
from measure import ZBMS, arguments, figure

from zbms_jru import SimulatedDump, ingest

RING_DAYS, RING_VEHICLES = 14, 5


def ingested(store: Path, folder: Path) -> float:
    return measured(*ZBMS, "ingest", folder, "--store", store)[0]


def linking(store: Path, dumps: Sequence[SimulatedDump]) -> tuple[float, float]:
    out = store.with_suffix(".json")
    figures = measured(*ZBMS, "linking", "--store", store, "--format", "json", out=out)
    assert len(out.read_bytes().splitlines()) == sum(len(each.truth["linking"]) for each in dumps)
    return figures


def downloads(folder: Path, dumps: Sequence[SimulatedDump], vehicles: int, days: int) -> None:
    """Each holds the last so many days. The last night's go to `night`, the others to `before`."""
    logs = defaultdict(list)
    for number, dump in enumerate(dumps):
        own = logs[dump.path.name.partition("_")[0]]
        own.append(dump.path)
        path = folder / ("night" if number >= len(dumps) - vehicles else "before") / dump.path.name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"".join(each.read_bytes() for each in own[-days:]))


def many_vehicles(folder: Path, vehicles: int) -> None:
    dumps, store = fleet(folder, 2, vehicles), folder / "store"
    downloads(folder, dumps, vehicles, 1)
    measured(*ZBMS, "ingest", folder / "before", "--store", store, "--update-cache")
    ingest_s = ingested(store, folder / "night")
    records = sum(each.records for each in ingest(folder / "night", store))
    update = ("ingest", folder / "night", "--store", store, "--update-cache")
    seconds, peak_mb = measured(*ZBMS, *update)
    figure(f"a night of {vehicles} vehicles, {records:,} records", f"ingest {ingest_s:.1f} s")
    figure(
        "  then --update-cache, for all cached views",
        f"{seconds:.1f} s, {1e6 * seconds / records:.1f} µs a record, {peak_mb:.0f} MB",
    )
    figure("  then zbms linking", f"{linking(store, dumps)[0]:.1f} s")


def ring_buffers(folder: Path, days: int, other: str | None) -> None:
    dumps, found = fleet(folder, days + 1, RING_VEHICLES), []
    for held in (1, RING_DAYS):
        own = folder / f"{held}_days"
        downloads(own, dumps, RING_VEHICLES, held)
        store = own / "store"
        ingested(store, own / "before")
        first_s, peak_mb = linking(store, dumps[:-RING_VEHICLES])
        other_s = measured(other, "linking", "--store", store)[0] if other and held > 1 else None
        found.append((first_s, ingested(store, own / "night"), linking(store, dumps)[0]))
    names = f"linking of {days} such nights, first time", "ingest of one more", "linking after it"
    figure(f"downloads of {RING_DAYS} days each, peak memory", f"{peak_mb:.0f} MB")
    for name, plain_s, ring_s in zip(names, *found, strict=True):
        baseline = f"downloads of one day, {plain_s:.1f} s, ratio {ring_s / plain_s:.1f}"
        figure(f"  {name}", f"{ring_s:.1f} s", baseline=baseline)
    if other_s:
        figure("  the first time against the other release", f"{first_s / other_s:.2f}")


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--other", metavar="ZBMS", help="another release's command, as a baseline")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        many_vehicles(Path(name) / "many", max(10, round(20 * options.scale)))
        ring_buffers(Path(name) / "rings", max(2, round(6 * options.scale)), options.other)


if __name__ == "__main__":
    main()
