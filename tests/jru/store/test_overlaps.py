import pytest
from hypothesis import given, settings, strategies as st

from tests.jru.dumps import (
    LEVEL1,
    as_baseline_2,
    of_engine,
    rows,
    shifted,
    store_of,
    stored,
    undated,
)

LOG = LEVEL1[:600]
FIELDS = "SELECT seq, bit_offset, f.raw FROM fields f JOIN records USING (dump, byte_offset)"


def test_overlapping_downloads_count_once_in_every_view(tmp_path):
    whole = store_of(tmp_path / "whole", LOG)
    parts = store_of(tmp_path / "parts", LOG[350:][::-1], LOG[:250], LOG[200:400], LOG[220:230])
    assert stored(parts) == LOG
    for query in (FIELDS + " ORDER BY ALL", "SELECT count(*) FROM fields"):
        assert rows(parts, query) == rows(whole, query)
    assert rows(parts, "SELECT sum(records) FROM dumps") == [(710,)]


TWICE = LOG[:100] + [LOG[100]] * 3 + LOG[101:]
HOLE = LOG[:200] + undated(LOG[200:400]) + LOG[400:]
STEP = LOG[:300] + shifted(LOG[300:], hours=-2)
AGAIN = LOG[:300] + LOG[:2] + shifted(LOG[300:], minutes=-20)
START_UP = undated(LOG[:3])
RESET = shifted(LOG[:3], days=-9000)
TELEGRAMS = [record for record in LOG[3:] if record[0] == 6][::2]
LATER = shifted(LOG[:100], days=2)

CASES = {
    "equal records in one dump": (TWICE, [TWICE]),
    "equal records in the overlap": (TWICE, [TWICE[:102], TWICE[50:], TWICE[101:300]]),
    "cut within one timestamp": (LOG, [LOG[:1], LOG[1:]]),
    "each fills the other's holes": (LOG, [LOG[:100] + LOG[150:], LOG[:120] + LOG[120:300]]),
    "a ring and a plain download": (LOG, [LOG[300:] + LOG[100:300], LOG[:200]]),
    "undated records in the overlap": (HOLE, [HOLE[:450], HOLE[150:]]),
    "a download that starts undated": (HOLE, [HOLE[:450], HOLE[300:]]),
    "an overlap wholly undated": (HOLE, [HOLE[:350], HOLE[250:]]),
    "no time at all": (undated(LOG), [undated(LOG[200:]), undated(LOG[:400])]),
    "clock set back, overlapping": (STEP, [STEP[:220], STEP[200:420], STEP[400:]]),
    "clock set back, end to end": (STEP, [STEP[:200], STEP[200:400], STEP[400:]]),
    "clock set far back, linked by a later dump": (STEP, [STEP[:32], STEP[2:230], STEP[220:]]),
    "clock set back, the same bytes again": (AGAIN, [AGAIN[:136], AGAIN[106:]]),
    "the same undated start-up each day": (
        START_UP + LOG[3:] + START_UP + LATER,
        [START_UP + LATER, START_UP + LOG[3:]],
    ),
    "the same reset clock each day": (
        RESET + LOG[3:] + RESET + LATER,
        [RESET + LATER, RESET + LOG[3:]],
    ),
    "a dump within another's pause": (LOG + LATER, [LOG[:300] + LATER, LOG[300:]]),
    "an export of some messages": (LOG, [TELEGRAMS, LOG]),
}


@pytest.mark.parametrize("case", CASES)
def test_true_order_with_each_record_once(tmp_path, case):
    truth, dumps = CASES[case]
    assert stored(store_of(tmp_path, *dumps, edition="3.3.0")) == truth


def test_exports_of_different_messages_interleave_by_time(tmp_path):
    store = store_of(tmp_path, TELEGRAMS, [record for record in LOG if record[0] == 1])
    times = rows(store, "SELECT time FROM records ORDER BY seq")
    assert times == sorted(times)


def test_vehicles_are_kept_apart_even_within_a_dump(tmp_path):
    other = of_engine(LOG, 99)
    store = store_of(tmp_path, LOG[:300] + other[300:], other[:400], LOG[300:])
    assert stored(store, engine=7011) == LOG
    assert stored(store, engine=99) == other
    assert rows(store, "SELECT count(*), count(DISTINCT seq) FROM records") == [(1200, 1200)]


def test_headers_that_name_no_vehicle(tmp_path):
    log = as_baseline_2(LOG, "2.0.0")
    assert stored(store_of(tmp_path, log[:200], log[100:])) == log


def test_vehicles_without_a_name_are_not_woven_together_by_time(tmp_path):
    log = as_baseline_2(LOG, "2.0.0")
    other = [each for each in as_baseline_2(LOG, "2.0.0", 0x99) if each[0] == 6]
    general = [each for each in log if each[0] == 1]
    assert stored(store_of(tmp_path, general[:90], other, general[50:])) == general + other


@settings(max_examples=8)
@given(st.lists(st.tuples(st.integers(0, 570), st.integers(30, 300)), min_size=2, max_size=5))
def test_any_downloads_give_their_union(tmp_path_factory, downloads):
    dumps = [LOG[start : start + count] for start, count in downloads]
    held = sorted({at for start, count in downloads for at in range(600)[start : start + count]})
    assert stored(store_of(tmp_path_factory.mktemp("s"), *dumps)) == [LOG[at] for at in held]


def test_a_download_in_the_wrong_order_doubles_no_record(tmp_path):
    log = LOG[100:200] + shifted(LOG[200:208], hours=-1)
    store = store_of(tmp_path, log, log[100:] + log[:60], edition="3.3.0")
    assert sorted(stored(store)) == sorted(log)
