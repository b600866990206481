"""Downloads that repeat each other: what is left unread changes no result."""

import random
import shutil
from datetime import timedelta

import pytest

from tests.jru.dumps import (
    LEVEL1,
    at_time,
    rows,
    set_bits,
    shifted,
    store_of,
    stored,
    time_of,
    undated,
    write,
)
from zbms_jru import ingest
from zbms_jru.analyses.caveats import caveats
from zbms_jru.analyses.parts import batches
from zbms_jru.analyses.session import Session
from zbms_jru.store import catalogue, drop, repeat_check
from zbms_jru.store.folder import Folder
from zbms_jru.store.repeats import find_repeats

DAY = [*LEVEL1[:99], at_time(LEVEL1[1], time_of(LEVEL1[99]))]  # it ends at a standstill
LOG = [record for day in range(9) for record in shifted(DAY, days=day)]
NOISE = b"\x99\x01\x77" * 30


@pytest.fixture(autouse=True)
def few_still_read(monkeypatch):
    monkeypatch.setattr(repeat_check, "STILL_READ", 20)


def night(number, log=LOG):
    """A download of the last three days."""
    return log[max(0, 100 * number - 200) : 100 * number + 100]


def left_out(store):
    dumps = catalogue(store)
    repeats = find_repeats(Folder(store), dumps)
    return {each.name: repeats[each.sha256].records for each in dumps if each.sha256 in repeats}


def changed(records, at):
    """Another speed in one record."""
    return [*records[:at], set_bits(records[at], 132, 10, 333), *records[at + 1 :]]


def test_all_but_the_last_shared_records_are_left_out(tmp_path):
    ring = night(4)[170:] + night(4)[:170]
    store = store_of(tmp_path, night(2), night(3)[::-1], ring, [*night(5), LOG[600][:20]])
    assert left_out(store) == {"1.jru": 180, "2.jru": 180, "3.jru": 180}
    assert stored(store) == LOG[:600]
    drop(store, "1.jru")
    assert left_out(store) == {"3.jru": 180}
    assert stored(store) == LOG[:600]


def test_a_recorder_that_is_not_yet_full(tmp_path):
    store = store_of(tmp_path, night(0), night(1), night(2), night(3))
    assert left_out(store) == {"0.jru": 80, "1.jru": 180, "3.jru": 180}
    assert stored(store) == LOG[:400]


def test_the_downloads_that_agree_outvote_a_later_one(tmp_path):
    store = store_of(tmp_path, night(2), night(3), night(4), night(5), changed(night(6), 50))
    assert left_out(store) == {"1.jru": 180, "2.jru": 180}
    assert stored(store) == LOG[:700]
    assert rows(store, "SELECT name, other_name FROM conflicts") == [("2.jru", "4.jru")]


def test_notes_that_are_damaged_are_not_used_and_are_made_again(tmp_path):
    store = store_of(tmp_path, night(2), night(3))
    path = store / "repeats" / "7011.json"
    path.write_bytes(path.read_bytes().replace(b"[180,", b"[290,"))
    assert (left_out(store), stored(store)) == ({}, LOG[:400])
    ingest(tmp_path / "in" / "1.jru", store)
    assert left_out(store) == {"1.jru": 180}


def test_small_overlaps_get_no_notes(tmp_path):
    assert not (store_of(tmp_path, LOG[:300], LOG[250:700]) / "repeats").exists()


def test_after_a_night_only_that_night_and_the_two_before_are_read(tmp_path, monkeypatch):
    def trips():
        with Session(store, cache=True, threads=1) as session:
            return len(session.view("trips"))

    def noted(workspace, *arguments):
        read.append(workspace.connection.sql("SELECT count(*) FROM records").fetchall()[0][0])
        return extents(workspace, *arguments)

    read, extents = [], batches._extents
    monkeypatch.setattr(batches, "_extents", noted)
    store = store_of(tmp_path, *map(night, range(2, 8)))
    assert trips() == 8
    ingest(write(tmp_path, "last.jru", night(8)), store)
    assert (trips(), read) == (9, [800, 320])


def downloads(rng):
    """Of a ring buffer. Some are damaged, rotated, reversed, cut off or missing."""
    log = list(LOG)
    at = rng.randrange(100, 800)
    log[at : at + 30] = rng.choice([list, undated, lambda r: shifted(r, minutes=-9)])(log[at:][:30])
    size, end, dumps = rng.randrange(200, 450), rng.randrange(100, 400), []
    while end < len(log):
        end += rng.randrange(5, 120)
        own = log[max(0, end - size) : end]
        at = rng.randrange(1, len(own) - 5)
        forms = [own[::-1], own[at:] + own[:at], [*own, own[at][:20]], [own[at][20:], *own]]
        forms += [[*own[at:], b"\xff" * 512, *own[:at]], *[own] * 12]
        dumps.append(rng.choice([*forms, changed(own, at), [*own[:at], NOISE, *own[at + 3 :]]]))
    return dumps


def results(store, **selection):
    with Session(store, threads=1, **selection) as session:
        return session.view("trips").to_pylist(), list(caveats(session, "trips"))


@pytest.mark.parametrize("seed", [1, 4])
def test_results_are_equal_with_the_notes_and_without(tmp_path, seed):
    rng = random.Random(seed)
    *dumps, last = downloads(rng)
    store = store_of(tmp_path, *dumps, edition="3.3.0")
    results(store, cache=True)
    ingest(write(tmp_path, "last.jru", last), store, edition="3.3.0")
    start = time_of(LOG[0]) + timedelta(days=rng.randrange(1, 7), minutes=1)
    period = {"start": start, "end": start + timedelta(days=2)}
    queries = ["FROM records ORDER BY seq", "FROM conflicts ORDER BY ALL"]

    def read(**options):
        in_views = [rows(store, query) for query in queries]
        return in_views, results(store, **options), results(store, **period)[0]

    assert left_out(store)
    with_notes = read(cache=True)
    shutil.rmtree(store / "repeats")
    assert with_notes == read(cache=False)
