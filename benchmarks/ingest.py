"""Ingest: rate on one core against construct, two jobs, peak memory, and a query on a big store.

The records are those of the synthetic level 2 shift, repeated with other times and vehicles so
that no two are equal. The whole run needs about 1 GB of scratch space for each unit of --scale.
"""

import shutil
import tempfile
import time
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np
from construct import BitsInteger, BitStruct
from measure import ZBMS, Run, arguments, figure, run

from zbms_jru.store import connect

SHIFT = Path(__file__).parents[1] / "tests/data/synthetic_400_level2.jru"
FIRST_DAY = np.datetime64("2026-03-13")
SHIFT_HOURS = 3
HEADER = (
    "NID_MESSAGE 8 L_MESSAGE 11 YEAR 7 MONTH 4 DAY 5 HOUR 5 MINUTES 6 SECONDS 6 TTS 5 Q_SCALE 2 "
    "NID_SOLR 24 D_SOLR 15 Q_DIRSOLR 2 Q_DSOLR 2 L_DOUBTOVER 15 L_DOUBTUNDER 15 Q_LRBG 2 "
    "V_TRAIN 10 DRIVER_ID 128 NID_ENGINE 24 M_VERSION 7 M_LEVEL 3 M_MODE 5"
)
# Memory comes first: on Linux a child's peak starts at its parent's size, which DuckDB raises.
PARTS = ("memory", "rate", "jobs", "query")


class Shift:
    """The sample, with the places of each record's date, hour and vehicle."""

    def __init__(self) -> None:
        data, starts = SHIFT.read_bytes(), [0]
        while (at := starts[-1]) < len(data):
            starts.append(at + (data[at + 1] << 3 | data[at + 2] >> 5))
        self.edges = np.array(starts)
        self.records = [data[a:b] for a, b in pairwise(starts)]
        assert len(set(self.records)) == len(self.records)
        self._bits = np.unpackbits(np.frombuffer(data, np.uint8))
        self._starts = self.edges[:-1] * 8
        self._hours = (self._get(30, 5) - 13) * 24 + self._get(35, 5)
        self._engine_at = np.where(self._get(132, 2) == 2, 347, 272)

    def copies(self, engine: int, first: int, records: int) -> Iterator[bytes]:
        """So many records of one vehicle, from its shift number `first` on."""
        for number, done in enumerate(range(0, records, len(self.records)), first):
            hours = self._hours + number * SHIFT_HOURS
            days = FIRST_DAY + hours // 24
            months = days.astype("datetime64[M]")
            bits = self._bits.copy()
            self._put(bits, 19, 7, months.astype(int) // 12 - 30)
            self._put(bits, 26, 4, months.astype(int) % 12 + 1)
            self._put(bits, 30, 5, (days - months).astype(int) + 1)
            self._put(bits, 35, 5, hours % 24)
            self._put(bits, self._engine_at, 24, np.full(len(hours), engine))
            yield np.packbits(bits)[: self.edges[min(records - done, len(self.records))]].tobytes()

    def write(self, path: Path, records: int, engine: int = 1, first: int = 0) -> Path:
        path.parent.mkdir(exist_ok=True)
        with path.open("wb") as file:
            file.writelines(self.copies(engine, first, records))
        return path

    def _get(self, offset: int, width: int) -> np.ndarray:
        places = (self._starts + offset)[:, None] + np.arange(width)
        return self._bits[places] @ (1 << np.arange(width)[::-1])

    def _put(self, bits: np.ndarray, offset: int | np.ndarray, width: int, to: np.ndarray) -> None:
        places = (self._starts + offset)[:, None] + np.arange(width)
        bits[places] = to[:, None] >> np.arange(width)[::-1] & 1


def construct_rate(shift: Shift) -> float:
    """Headers a second, at best, for a plain BitStruct on records that are already framed."""
    words = HEADER.split()
    fields = [name / BitsInteger(int(bits)) for name, bits in zip(*[iter(words)] * 2, strict=True)]
    header, best = BitStruct(*fields, "fill" / BitsInteger(1)), float("inf")
    for _ in range(10):
        start = time.perf_counter()
        for record in shift.records:
            header.parse(record)
        best = min(best, time.perf_counter() - start)
    return len(shift.records) / best


def ingest(path: Path, store: Path, *, jobs: int = 1, repeats: int = 3) -> Run:
    runs = []
    for _ in range(repeats):
        shutil.rmtree(store, ignore_errors=True)
        command = [*ZBMS, "ingest", path, "--store", store, "--jobs", str(jobs)]
        runs.append(run(command, one_core=jobs == 1))
    return min(runs, key=lambda each: each.seconds)


def stored_bytes(store: Path) -> int:
    return sum(path.stat().st_size for path in store.rglob("*") if path.is_file())


def rate(shift: Shift, folder: Path, records: int) -> None:
    source, store = shift.write(folder / "one.jru", records), folder / "store"
    baseline, whole = construct_rate(shift), ingest(source, store)
    ratio = records / whole.seconds / baseline
    figure(
        f"ingest {records:,} records, one core",
        f"{records / whole.seconds:,.0f}/s, {ratio:.1f}x",
        baseline=f"construct, headers only, {baseline:,.0f}/s",
        target="10x",
        met=ratio >= 10,
        aim="50x",
    )
    with connect(store) as connection:
        query = "SELECT count(DISTINCT raw), (SELECT count(*) FROM fields) FROM records"
        ((distinct, fields),) = connection.execute(query).fetchall()
    assert distinct == records
    figure("  fields decoded for each record", f"{fields / records:.1f}")
    # Repeated shifts pack better than real ones would, so the size is taken from a single one.
    ingest(SHIFT, store, repeats=1)
    figure(
        "bytes stored for each record, one shift",
        f"{stored_bytes(store / 'dumps') / len(shift.records):.1f}",
        baseline=f"the dump's {SHIFT.stat().st_size / len(shift.records):.1f}",
    )


def two_jobs(shift: Shift, folder: Path, records: int) -> None:
    files = records // 5000
    for engine in range(files):
        shift.write(folder / f"in/{engine}.jru", 25_000, engine + 1)
    one, two = (ingest(folder / "in", folder / "store", jobs=jobs, repeats=2) for jobs in (1, 2))
    figure(
        f"--jobs 2 on {files:,} files of 25,000 records",
        f"{two.seconds:.1f} s, {one.seconds / two.seconds:.2f}x",
        baseline=f"one job {one.seconds:.1f} s; CPU time {two.cpu_seconds / one.cpu_seconds:.2f}x",
        target="1.7x",
        met=one.seconds / two.seconds >= 1.7,
    )


def memory(shift: Shift, folder: Path, records: int) -> None:
    """A dump may not be larger than 4 GiB, so this stops at 60 million records."""
    sizes = min(records, 6_000_000), min(records * 10, 60_000_000)
    usual, large = (
        ingest(shift.write(folder / "one.jru", size), folder / "store", repeats=1).peak_mb
        for size in sizes
    )
    figure(f"peak memory, {sizes[0]:,} records", f"{usual:.0f} MB", target="1 GB", met=usual < 1000)
    figure(
        f"peak memory, {sizes[1]:,} records",
        f"{large:.0f} MB, {large / usual:.2f}x",
        target="no more (within 10 %)",
        met=large <= usual * 1.1,
    )


def query(shift: Shift, folder: Path, records: int) -> None:
    """Twenty daily dumps of 5,000 records for each vehicle."""
    dumps, store = records // 500, folder / "store"
    for number in range(dumps):
        engine, day = divmod(number, 20)
        shift.write(folder / f"in/{number}.jru", 5000, engine + 1, first=day * 8 + 2)
    filled = ingest(folder / "in", store, jobs=2, repeats=1)
    figure(
        f"ingest {dumps:,} dumps of 5,000 records, two jobs",
        f"{dumps * 5000 / filled.seconds:,.0f}/s, {filled.seconds:.0f} s",
    )
    day = datetime(2026, 3, 20)
    period = ["--from", day.isoformat(), "--to", (day + timedelta(days=1)).isoformat()]
    command = [*ZBMS, "brakes", "--store", store, "--engine", "1", *period, "--format", "csv"]
    asked = run(command, stdout=folder / "brakes.csv", repeats=3)
    brakes = len((folder / "brakes.csv").read_bytes().splitlines()) - 1
    assert brakes > 0
    figure(
        f"one vehicle's day of brakes, {dumps * 5000:,} records",
        f"{asked.seconds:.2f} s, {brakes} rows",
        target="2 s",
        met=asked.seconds < 2,
    )


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="run just this part")
    options, shift = parser.parse_args(), Shift()
    for name, part in zip(PARTS, (memory, rate, two_jobs, query), strict=True):
        if name in (options.only or PARTS):
            with tempfile.TemporaryDirectory() as folder:
                part(shift, Path(folder), int(1_000_000 * options.scale))


if __name__ == "__main__":
    main()
