"""Results in parts equal those of the whole log: with a warm cache, a cold one and none."""

import random
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from itertools import pairwise

import pytest

from tests.jru.analyses.logs import START, Log, link, linking
from tests.jru.analyses.test_profiles import NATIONAL_VALUES
from zbms_jru import ingest
from zbms_jru.analyses import update_cache
from zbms_jru.analyses.caveats import caveats
from zbms_jru.analyses.parts import results, runners, selected
from zbms_jru.analyses.session import Session
from zbms_jru.store import drop

VIEWS = ("trips", "brakes", "linking", "violations", "balise_health", "balise_changes")
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}


def mission(log, number, limit_kmh=None, missed=False):
    """Staff Responsible at 54 km/h is too fast unless the national values allow it."""
    log.power_up().add("train_running_number", NID_OPERATIONAL=int(f"{number}FFFF", 16))
    log.set(mode="SR").set(kmh=54).wait(10)
    if limit_kmh:
        log.group(9, NATIONAL_VALUES | {"V_NVSTFF": limit_kmh // 5}, M_VERSION="1.0").wait(5)
    log.group(1, linking(link(150, 2 + number % 2))).set(mode="FS")
    if missed:
        log.to(200).error(2 + number % 2, 0).brake("service").slow(27).brake("service", 0)
    else:
        log.to(150).group(2 + number % 2).wait(5).set(kmh=0)
    return log.set(mode="SB")


def downloads(rng, engine):
    """A log cut anywhere into dumps that may overlap. One lacks a piece that another has."""
    log = Log(engine, start=START + timedelta(days=26))
    for number in range(7):
        mission(log, 1100 + number, rng.choice([None, None, 45, 60]), rng.random() < 0.4)
        log.ms += 1000 * rng.choice([20, 600, 7200, 86_400])
    cuts = [0, *sorted(rng.sample(range(10, len(log.records) - 10, 6), 6)), len(log.records)]
    dumps = [log.records[max(0, a - rng.choice([0, 0, 3, 40])) : b] for a, b in pairwise(cuts)]
    longest = max(dumps, key=len)
    third = len(longest) // 3
    dumps.append(longest[third - 2 : 2 * third + 2])
    del longest[third : 2 * third]
    return [b"".join(each) for each in dumps]


def add(store, *dumps, **options):
    paths = [store.parent / f"{hash(each):x}.jru" for each in dumps]
    for path, data in zip(paths, dumps, strict=True):
        path.write_bytes(data)
    assert all(each.ok for each in ingest(paths, store, edition="4.0.0", **options))


def read(store, views=VIEWS, **selection):
    with Session(store, threads=1, **selection) as session:
        tables = {name: session.view(name) for name in views}
        said = [list(caveats(session, name)) for name in views]
        return {name: (t.schema.types, t.to_pylist()) for name, t in tables.items()}, said


@pytest.fixture
def worked(monkeypatch):
    """The parts that were worked out, as (vehicle, place)."""
    parts, work_out = [], runners.work_out

    def noted(batch, settings):
        parts.extend((span.log.engine, part) for span in batch.spans for part in span.parts)
        return work_out(batch, settings)

    monkeypatch.setattr(runners, "work_out", noted)
    return parts


@pytest.mark.parametrize("seed", [1])
def test_results_are_equal_with_a_warm_cache_a_cold_one_and_none(tmp_path, monkeypatch, seed):
    """The cache is warm for `violations` before the late dumps come, and cold for the others."""
    rng, store = random.Random(seed), tmp_path / "store"
    dumps = [*downloads(rng, 1), *downloads(rng, 2)]
    rng.shuffle(dumps)
    monkeypatch.setattr(results, "BATCH_RECORDS", rng.randrange(14_000, 20_000))
    add(store, *dumps[3:])
    read(store, ["violations"], cache=True)
    add(store, *dumps[:3])
    assert update_cache(store, threads=1) == []
    whole = read(store)
    assert all(rows for _, rows in whole[0].values())
    assert read(store, cache=True) == whole

    trips = whole[0]["trips"][1]
    start, end = sorted(each["start"] + timedelta(seconds=5) for each in rng.sample(trips, 2))
    expected = [row for row in whole[0]["violations"][1] if start <= row["start"] < end]
    period = {"views": ["violations"], "start": start, "end": end}
    assert read(store, **period)[0]["violations"][1] == expected
    assert read(store, cache=True, **period)[0]["violations"][1] == expected
    monkeypatch.setattr(selected, "FEW_RECORDS", 0)
    assert read(store, ["trips"], cache=False)[0]["trips"] == whole[0]["trips"]


def day(number, limit_kmh=None):
    log = Log(start=START + timedelta(days=number))
    return b"".join(mission(log, 1100 + number, limit_kmh).records)


def test_a_late_dump_supplies_earlier_national_values(tmp_path, worked):
    def limits(**selection):
        rows = read(store, ["violations"], **selection)[0]["violations"][1]
        return [(row["start"].day, row["limit_kmh"]) for row in rows if row["rule"] == "V_NVSTFF"]

    add(store := tmp_path / "store", day(1), day(2), day(3, 60), day(4))
    assert limits(cache=store.parent) == [(5, 40), (6, 40), (7, 40)]
    worked.clear()
    add(store, day(0, 45))
    assert limits(cache=store.parent) == [(4, 40), (5, 45), (6, 45), (7, 45)]
    assert worked == [(1, 0), (1, 1), (1, 2), (1, 3)]
    assert limits(start=START + timedelta(days=2), end=START + timedelta(days=3)) == [(6, 45)]


def test_a_period_after_a_hole_that_a_late_dump_filled(tmp_path):
    first, lost, last = day(0), day(1), day(2)
    add(store := tmp_path / "store", first + last, lost)
    with Session(store, start=START + timedelta(days=2)) as session:
        assert session.view("trips")["train_number"].to_pylist() == ["1102"]


def count(store, **options):
    with Session(store, **{"cache": True, "threads": 1} | options) as session:
        return len(session.view("trips")), session.warnings


def test_only_what_changed_is_worked_out_again(tmp_path, worked):
    add(store := tmp_path / "store", day(0), day(1))
    dumps = {path: path.read_bytes() for path in store.rglob("*") if path.is_file()}
    assert (count(store), count(store), worked) == ((2, []), (2, []), [(1, 0), (1, 1)])
    assert all(path.read_bytes() == data for path, data in dumps.items())
    add(store, day(2))
    add(store, day(0), replace=True)
    assert (count(store), worked[2:]) == ((3, []), [(1, 0), (1, 2)])
    drop(store, f"{hash(day(1)):x}.jru")
    assert (count(store), worked[4:]) == ((2, []), [])
    assert (count(store, profile="db"), worked[4:]) == ((2, []), [(1, 0), (1, 1)])


def test_batches_are_filled_across_vehicles_and_shared_evenly(tmp_path, monkeypatch):
    def noted(batch, settings):
        batches.append([(span.log.engine, len(span.parts)) for span in batch.spans])
        return work_out(batch, settings)

    logs = [Log(e, start=START + timedelta(days=d)) for e in range(1, 7) for d in range(2)]
    add(store := tmp_path / "store", *(b"".join(mission(log, 1100).records) for log in logs))
    batches, work_out = [], runners.work_out
    monkeypatch.setattr(runners, "work_out", noted)
    monkeypatch.setattr(results, "BATCH_RECORDS", 1700)  # three dumps
    assert count(store, threads=2) == (12, [])
    assert sorted(batches) == [
        [(1, 2), (2, 1)],
        [(2, 1), (3, 2)],
        [(4, 2), (5, 1)],
        [(5, 1), (6, 2)],
    ]


def test_a_damaged_cache_and_one_that_cannot_be_written(tmp_path):
    add(store := tmp_path / "store", day(0))
    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(count, [store] * 2)) == [(1, [])] * 2
    for path in (store / "cache").rglob("trips.*"):
        path.write_bytes(path.read_bytes().replace(b"1100", b"1700"))
    with Session(store, cache=True) as session:
        assert session.view("trips")["train_number"].to_pylist() == ["1100"]
    (tmp_path / "zbms-cache").write_text("a file is in the way")
    trips, (warning,) = count(store, cache=tmp_path)
    assert trips == 1 and "cannot be written" in warning


@pytest.mark.parametrize("on_cluster", [False, True])
def test_parts_on_other_processes(tmp_path, monkeypatch, on_cluster):
    """Two threads of this process take the first two vehicles."""
    others = [b"".join(mission(Log(engine), 1200).records) for engine in (2, 3)]
    add(store := tmp_path / "store", day(0), *others)
    monkeypatch.setattr(results, "BATCH_RECORDS", 1)
    steps = []
    options = {"threads": 3, "progress": lambda done, total: steps.append(done / total)}
    if on_cluster:
        distributed = pytest.importorskip("distributed")
        with distributed.LocalCluster(
            n_workers=1, processes=False, protocol="tcp", **LOOPBACK
        ) as cluster:
            assert count(store, scheduler=cluster.scheduler_address, **options) == (3, [])
    else:
        assert count(store, **options) == (3, [])
    assert steps == pytest.approx([0, 0.33, 0.67, 1, 1], abs=0.1)
