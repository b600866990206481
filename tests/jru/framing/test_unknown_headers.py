"""Headers in which the recorder wrote all ones for what it did not know."""

from datetime import datetime
from random import Random

import pytest

from tests.jru.dumps import LEVEL1, Framing, rows, set_bits, store_of, undated

# Places and widths in the header of edition 3.3.0.
PLACES = {
    "hundredths": [(52, 5)],
    "position": [(57, 75)],
    "vehicle": [(270, 24)],
    "level": [(301, 3)],
    "everything": [(57, 251)],
}
LOG = LEVEL1[:300]


def unknown(record, what):
    for offset, width in PLACES[what]:
        record = set_bits(record, offset, width, (1 << width) - 1)
    return record


@pytest.mark.parametrize("what", PLACES)
@pytest.mark.parametrize("every", [2, 7])
@pytest.mark.parametrize("noise", [b"", Random(1).randbytes(60)], ids=["whole", "noise"])
def test_such_records_are_kept_also_first_last_and_beside_damage(what, every, noise):
    log = [each if at % every else unknown(each, what) for at, each in enumerate(LOG[:295])]
    found = Framing([*log[:70], noise, *log[70:141], noise, *log[141:]])
    assert (found.edition, found.records) == ("3.3.0", log)
    assert [gap.raw for gap in found.gaps] == [noise] * 2 * bool(noise)


@pytest.mark.parametrize("what", ["hundredths", "position", "vehicle", "level"])
def test_a_dump_that_never_knows_it_is_a_dump(what):
    log = [unknown(each, what) for each in LOG]
    assert Framing(log).records == log


def test_a_start_up_with_neither_time_nor_vehicle():
    log = [*undated([unknown(each, "everything") for each in LOG[:3]]), *LOG[3:]]
    assert Framing(log).records == log


def test_all_ones_is_null_and_neither_standstill_nor_passive_shunting(tmp_path):
    log = [*LOG[:100], unknown(LOG[100], "everything"), *LOG[101:]]
    query = """SELECT nid_engine, speed_kmh, mode, level, system_version, nid_bg, d_lrbg_m,
        q_dirlrbg, driver_id, status FROM records WHERE seq = 100"""
    assert rows(store_of(tmp_path, log), query) == [(*[None] * 9, "ok")]


def test_passive_shunting_at_standstill_stays_what_it_is(tmp_path):
    store = store_of(tmp_path, [set_bits(LOG[0], 304, 4, 15), *LOG[1:]])
    assert rows(store, "SELECT mode, speed_kmh FROM records WHERE seq = 0") == [("PS", 0)]


def test_unknown_hundredths_leave_the_time_to_the_second(tmp_path):
    log = [unknown(set_bits(each, 46, 6, 17), "hundredths") for each in LOG[:5]]
    store = store_of(tmp_path, log, edition="3.3.0")
    assert rows(store, "SELECT DISTINCT time FROM records") == [
        (datetime(2026, 3, 12, 22, 40, 17),)
    ]
