"""Two downloads that hold different bytes for one record."""

import pytest

from tests.jru.dumps import LEVEL1, get_bits, of_engine, rows, set_bits, store_of, stored, write
from zbms_jru.framing import dump
from zbms_jru.ingestion import ingest
from zbms_jru.store import verify

BRAKE = next(at for at, record in enumerate(LEVEL1) if record[0] == 3 and at > 60)
LOG = LEVEL1[BRAKE - 50 : BRAKE + 50]
COUNTS = (
    "SELECT count(*), count(*) FILTER (conflict), count(*) FILTER (status <> 'ok') FROM records"
)


def flipped(log, at, bit):
    return [*log[:at], set_bits(log[at], bit, 1, 1 - get_bits(log[at], bit, 1)), *log[at + 1 :]]


def test_a_conflict_counts_once_and_shows_both_versions(tmp_path):
    monday = flipped(LOG[:80], 50, 308)
    store = store_of(tmp_path, monday, LOG)
    state = get_bits(LOG[50], 308, 1)
    assert stored(store) == LOG
    assert rows(store, "SELECT seq FROM records WHERE conflict") == [(50,)]
    assert rows(store, "SELECT name, raw, other_name, other_raw, differences FROM conflicts") == [
        ("1.jru", LOG[50], "0.jru", monday[50], f"M_BRAKE_COMMAND_STATE {state} or {1 - state}")
    ]


@pytest.mark.parametrize(
    ("at", "bit"),
    [(50, 6), (50, 21), (50, 45), (50, 290), (79, 50), (0, 50)],
    ids=["message", "year", "minute", "vehicle", "time of the last", "time of the first"],
)
def test_wherever_the_bit_is(tmp_path, at, bit):
    store = store_of(tmp_path, flipped(LOG[:80], at, bit), LOG)
    assert stored(store) == LOG
    assert rows(store, "SELECT seq FROM records WHERE conflict") == [(at,)]


def test_two_downloads_outweigh_a_later_one(tmp_path):
    store = store_of(tmp_path, LOG[:70], flipped(LOG, 50, 308), LOG[20:80])
    assert stored(store) == LOG
    assert rows(store, "SELECT other_name FROM conflicts") == [("1.jru",)]


def test_neighbours_that_each_download_lost_to_damage_are_no_conflict(tmp_path):
    store = store_of(tmp_path, *([*LOG[:at], LOG[at][:20], *LOG[at + 1 :]] for at in (50, 51)))
    assert (stored(store), rows(store, "FROM conflicts")) == (LOG, [])


def test_downloads_of_different_messages_are_no_conflict(tmp_path):
    others = [each for each in LOG if each[0] != 3]
    store = store_of(tmp_path, others, [each for each in LOG if each[0] in (1, 3)])
    assert (sorted(stored(store)), rows(store, "FROM conflicts")) == (sorted(LOG), [])


@pytest.mark.parametrize(("fill", "first_release"), [(b"\xff", False), (b"\0", True)])
def test_a_record_that_runs_into_fill_gives_way(tmp_path, monkeypatch, fill, first_release):
    if first_release:
        monkeypatch.setattr(dump, "ends_in_fill", lambda *_: ())
    partial = b"".join(LOG[:51])[:-1] + fill * 900
    store = store_of(tmp_path, partial)
    assert rows(store, COUNTS) == [(51, 0, 1 - first_release)]
    ingest(write(tmp_path, "whole.jru", LOG[30:]), store)
    assert (stored(store), rows(store, COUNTS)) == (LOG, [(100, 0, 0)])


def test_a_flag_goes_when_another_download_has_the_same_record_whole(tmp_path):
    at = next(at for at in range(20, 90) if LOG[at].endswith(b"\xff"))
    store = store_of(tmp_path, [*LOG[: at + 1], b"\xff" * 500])
    assert rows(store, COUNTS) == [(at + 1, 0, 1)]
    ingest(write(tmp_path, "later.jru", LOG[at:]), store)
    assert rows(store, COUNTS) == [(100, 0, 0)]


def test_a_split_record_is_stored_verified_and_counted_once(tmp_path):
    data, cut = b"".join(LOG), len(b"".join(LOG[:50])) + 20
    store = store_of(tmp_path, data[cut:] + data[:cut], LOG[40:60])
    assert (stored(store), rows(store, "FROM gaps")) == (LOG, [])
    assert verify(store, tmp_path / "in").problems == ()
    assert b"2" in (store / "zbms-store.json").read_bytes()


def test_a_record_without_a_vehicle_stands_in_the_log_around_it(tmp_path):
    log, other = LOG.copy(), of_engine(LOG, 99)
    for each in (log, other):
        each[60] = of_engine([each[60]], 2**24 - 1)[0]
    log[0] = of_engine(log[:1], 2**24 - 1)[0]
    store = store_of(tmp_path, log[:70], log[50:] + other)
    assert (stored(store, engine=7011), stored(store, engine=99)) == (log, other)
    query = "SELECT log_engine FROM records WHERE nid_engine IS NULL ORDER BY seq"
    assert rows(store, query) == [(99,), (7011,), (7011,)]
