from datetime import datetime, timedelta

import pytest

from tests.jru.dumps import LEVEL1, LEVEL2, Framing, at_time, of_engine, shifted, time_of, undated

LOG = LEVEL2[:900]
LONGEST_PAUSE = max(range(1, 900), key=lambda at: time_of(LOG[at]) - time_of(LOG[at - 1]))


def test_newest_first():
    found = Framing(LOG[::-1])
    assert found.newest_first
    assert found.records == LOG


@pytest.mark.parametrize("split", [1, 333, LONGEST_PAUSE, 899])
@pytest.mark.parametrize("direction", [1, -1])
def test_ring_buffer(split, direction):
    found = Framing((LOG[split:] + LOG[:split])[::direction])
    assert found.records == LOG
    assert found.seam_offset > 0


@pytest.mark.parametrize("lost", [1, 2, 3, 20, 38])
def test_a_seam_that_overwrote_part_of_the_oldest_record(lost):
    found = Framing([*LOG[400:], LOG[2][lost:], *LOG[3:400]])
    assert found.records == LOG[3:]
    assert found.reasons == ["seam"]


def test_a_ring_cut_in_mid_record_with_erased_flash_at_the_seam():
    data, cut = b"".join(LOG), len(b"".join(LOG[:400])) + 15
    found = Framing(data[cut:] + b"\xff" * 3000 + data[:cut])
    assert found.records == LOG
    assert found.reasons == ["erased"]


def test_undated_records_stay_on_their_side_of_a_seam():
    log = undated(LOG[:5]) + LOG[5:-5] + undated(LOG[-5:])
    assert Framing([*log[400:], b"\0" * 64, *log[:400]]).records == log


CLOCKS = {
    "set back a minute": LOG[:400] + shifted(LOG[400:], minutes=-1),
    "set back past the start": LOG[:400] + shifted(LOG[400:], hours=-3),
    "set forward": LOG[:400] + shifted(LOG[400:], days=40),
    "reset": LOG[:400] + shifted(LOG[400:], days=-9000),
    "one wild date": [*LOG[:400], at_time(LOG[400], datetime(2099, 1, 1)), *LOG[401:]],
    "unknown for a while": LOG[:300] + undated(LOG[300:600]) + LOG[600:],
    "always unknown": undated(LOG),
    "stopped": [at_time(record, time_of(LOG[0])) for record in LOG],
    "a late record": [LOG[50], at_time(LOG[51], time_of(LOG[50]) - timedelta(seconds=4))],
}


@pytest.mark.parametrize("clock", CLOCKS)
def test_clocks_leave_the_order_alone(clock):
    found = Framing(CLOCKS[clock])
    assert (found.records, found.seam_offset) == (CLOCKS[clock], None)


def test_a_clock_step_in_a_newest_first_ring():
    log = CLOCKS["set back a minute"]
    assert Framing((log[600:] + log[:600])[::-1]).records == log


@pytest.mark.parametrize(("step", "stop"), [(40, 537), (81, 578), (327, 612)])
def test_a_clock_step_that_looks_like_a_seam_but_for_the_position(step, stop):
    records = LEVEL1[:step] + shifted(LEVEL1[step:stop], hours=-1)
    assert Framing(records).records == records


@pytest.mark.parametrize(("seconds", "is_seam"), [(4, False), (20, True)])
def test_a_step_back_is_a_late_record_only_up_to_five_seconds(seconds, is_seam):
    """A ring so small that its newest record is only that much later than its oldest."""
    start = time_of(LOG[0])
    log = [at_time(LOG[at], start + at * timedelta(seconds=seconds / 10)) for at in range(11)]
    in_file = log[6:] + log[:6]
    assert Framing(in_file, "4.0.0").records == (log if is_seam else in_file)


MOVING = LEVEL1[100:400]


@pytest.mark.parametrize("pause_s", [0.5, 4, 30])
def test_a_clock_set_back_by_the_whole_length_of_the_dump_is_no_seam(pause_s):
    """The last record then comes just before the first, but the train goes on across the jump."""
    length = time_of(MOVING[-1]) - time_of(MOVING[0])
    records = MOVING[:155] + shifted(MOVING[155:], seconds=-length.total_seconds() - pause_s)
    found = Framing(records)
    assert (found.records, found.warnings) == (records, ())


def test_a_ring_whose_copy_stopped_early_keeps_its_order():
    assert Framing(MOVING[200:] + MOVING[:120]).records == MOVING[:120] + MOVING[200:]


def test_a_jump_that_nothing_decides_is_warned_of():
    start = time_of(LOG[0])
    records = [at_time(LOG[0], start + timedelta(seconds=s)) for s in (600, 605, 610, 0, 5, 560)]
    (warning,) = Framing(records, "4.0.0").warnings
    assert "jumps at byte 120" in warning


def test_a_ring_whose_clock_was_set_back_has_its_seam_at_a_jump_forward():
    log = MOVING[:155] + shifted(MOVING[155:], hours=-1)
    found = Framing(log[220:] + log[:220])
    assert found.records == log
    assert "taken as a ring buffer's seam" in found.warnings[0]


def test_the_dumps_of_two_vehicles_in_one_file_are_no_ring():
    records = MOVING[150:] + of_engine(MOVING[:150], 99)
    found = Framing(records)
    assert (found.records, found.seam_offset, found.warnings) == (records, None, ())
