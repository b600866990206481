"""The catalogue: one vehicle's day among 180,000 dumps against 300, and the cost of checking files.

Both stores hold the same real dumps for the week around that day. All other dumps are a manifest
alone, since the query must not open them; it would fail if it did. The large store needs about
1.5 GB of scratch space for each unit of --scale.
"""

import hashlib
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

from ingest import Shift
from measure import ZBMS, arguments, figure, run

from zbms_jru import ingest
from zbms_jru.store import connect
from zbms_jru.store.coverage import TIMES
from zbms_jru.store.folder import Folder
from zbms_jru.store.integrity import check_files
from zbms_jru.store.manifest import FILE, read_manifest, read_manifests

SHIFTS_A_DAY = 8
REAL_DAYS = range(12, 19)
DAY = datetime(2026, 3, 13) + timedelta(days=15)


def make_store(folder: Path, vehicles: int, days: int) -> Path:
    shift, store = Shift(), folder / f"store_{vehicles}"
    records = len(shift.records) * SHIFTS_A_DAY
    paths = [
        shift.write(folder / f"{day}.jru", records, 1, day * SHIFTS_A_DAY) for day in REAL_DAYS
    ]
    model = read_manifest(Folder(store), ingest(paths, store)[0].sha256)
    for engine in range(1, vehicles + 1):
        for day in (day for day in range(days) if engine > 1 or day not in REAL_DAYS):
            name, step = f"{engine}_{day}.jru", timedelta(days=day - REAL_DAYS[0])
            times = {key: getattr(model.vehicles[0], key) + step for key in TIMES}
            vehicle = model.vehicles[0]._replace(nid_engine=engine, **times)
            sha256 = hashlib.sha256(name.encode()).hexdigest()
            (store / "dumps" / sha256).mkdir()
            manifest = replace(model, sha256=sha256, name=name, vehicles=(vehicle,))
            (store / "dumps" / sha256 / FILE).write_bytes(manifest.to_bytes())
    return store


def cpu_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    best = float("inf")
    for _ in range(repeats):
        start = time.process_time()
        work()
        best = min(best, time.process_time() - start)
    return best


def one_day(folder: Path, vehicles: int, days: int) -> tuple[float, float]:
    """CPU seconds of `zbms trips`, and of opening the store alone."""
    store = make_store(folder, vehicles, days)
    first = cpu_seconds(lambda: ingest([], store), repeats=1)
    again = cpu_seconds(lambda: ingest([], store), repeats=1)
    figure(
        f"index {vehicles * days:,} dumps: anew, after an ingest", f"{first:.2f} s, {again:.2f} s"
    )
    end, out = DAY + timedelta(days=1), folder / "trips.json"
    period = ("--from", f"{DAY:%Y-%m-%d}", "--to", f"{end:%Y-%m-%d}")
    command = [*ZBMS, "trips", "--store", store, "--engine", "1", *period, "--format", "json"]
    whole = min(run(command, stdout=out).cpu_seconds for _ in range(4))
    assert out.read_bytes()
    return whole, cpu_seconds(lambda: connect(store, engine=1, start=DAY, end=end).close())


def checking(folder: Path, records: int) -> None:
    shift, store = Shift(), folder / "checked"
    ingest([shift.write(folder / f"v{n}.jru", records // 10, n + 1) for n in range(10)], store)
    manifests = read_manifests(Folder(store), Folder(store).names()).values()
    seconds = cpu_seconds(lambda: check_files(Folder(store), manifests, ()))
    count = run([*ZBMS, "sql", "--store", store, "SELECT count(*) FROM records"], repeats=3)
    figure(
        f"check the files of {records:,} records",
        f"{seconds:.3f} s, {seconds / count.cpu_seconds:.0%}",
        baseline=f"counting them with zbms sql, {count.cpu_seconds:.2f} s",
    )


def main() -> None:
    scale = arguments(__doc__).parse_args().scale
    vehicles = max(11, round(500 * scale))
    with tempfile.TemporaryDirectory() as name:
        small, large = one_day(Path(name), 10, 30), one_day(Path(name), vehicles, 360)
        for what, few, many in zip(("trips of", "open"), small, large, strict=True):
            figure(
                f"{what} one vehicle's day among {vehicles * 360:,} dumps",
                f"{many:.3f} s, {many / few:.2f}x",
                baseline=f"among 300, {few:.3f} s",
                target="at most 2x",
                met=many <= 2 * few,
            )
        checking(Path(name), round(3_500_000 * scale))


if __name__ == "__main__":
    main()
