from random import Random

import pytest
from hypothesis import given, strategies as st

from tests.jru.dumps import (
    LEVEL1,
    LEVEL2,
    Framing,
    as_baseline_2,
    of_engine,
    resized,
    set_bits,
    shifted,
    time_of,
    undated,
)
from tests.jru.framing.damage import KINDS, damaged
from zbms_jru.framing import window

DUMPS = {
    "4.0.0": LEVEL2,
    "3.3.0": LEVEL1,
    "2.3.0": as_baseline_2(LEVEL1, "2.3.0"),
    "2.2.9": as_baseline_2(LEVEL1, "2.2.9"),
    "2.0.0": as_baseline_2(LEVEL1, "2.0.0"),
}
SOME = LEVEL1[:300]
TELEGRAM = next(at for at, record in enumerate(SOME) if record[0] == 6 and len(record) == 143)
GENERAL = next(at for at in range(100, 290) if {each[0] for each in SOME[at : at + 3]} == {1})


def assert_covered(data, found):
    pieces = [(start, data[start : start + length]) for start, length in found.places]
    position = 0
    for start, raw in sorted(pieces + [(gap.byte_offset, gap.raw) for gap in found.gaps]):
        assert start == position
        assert data[start : start + len(raw)] == raw
        position += len(raw)
    assert position == len(data)


@pytest.mark.parametrize("edition", DUMPS)
def test_every_byte_is_placed_no_record_lost_none_invented(edition):
    """Fixed seeds: a search would end in the rare damage that no reader can tell apart."""
    random = Random(edition)
    for count in (1, 2, 5, 12, 40) * 8:
        first = random.randrange(500)
        plan = {2 * random.randrange(75): random.choice(KINDS) for _ in range(count)}
        records = DUMPS[edition][first : first + 149]
        data, intact = damaged(records, plan, random, 10 if edition == "2.0.0" else 11)
        found = Framing(data, edition)
        assert found.places == intact, (first, plan)
        assert_covered(data, found)


@given(st.lists(st.tuples(st.integers(0, 9000), st.integers(0, 200), st.binary(max_size=99))))
def test_every_byte_is_placed_whatever_happened(edits):
    data = bytearray(b"".join(LEVEL2[:400]))
    for at, removed, inserted in edits:
        data[at : at + removed] = inserted
    assert_covered(data, Framing(bytes(data), "4.0.0"))


@pytest.mark.parametrize("seed", range(4))
def test_damage_at_the_edges_of_windows(monkeypatch, seed):
    monkeypatch.setattr(window, "WINDOW_BYTES", 6000 + seed)
    random = Random(seed)
    plan = {at: random.choice(KINDS) for at in range(400, 1500, 23)}
    data, intact = damaged(LEVEL2, plan, random)
    found = Framing(data)
    assert found.places == intact
    assert_covered(data, found)


@pytest.mark.parametrize(
    ("inserted", "reason"),
    [
        (Random(1).randbytes(500), "noise"),
        (b"\0" * 700_000, "erased"),
        (b"\xff" * 4096, "erased"),
    ],
    ids=["noise", "zeros", "ones"],
)
def test_one_gap_for_foreign_bytes(inserted, reason):
    found = Framing([*SOME[:50], inserted, *SOME[50:]])
    assert found.records == SOME
    assert found.gaps == [(len(b"".join(SOME[:50])), reason, inserted)]


def test_cut_first_and_last_record():
    found = Framing(b"".join(SOME)[7:-9])
    assert found.records == SOME[1:-1]
    assert found.reasons == ["file_start", "cut_record"]


@pytest.mark.parametrize("engine", [7011, 0])
def test_a_cut_record_whose_length_swallows_the_next_exactly(engine):
    records = of_engine(SOME, engine)
    cut = records[TELEGRAM][: -len(records[TELEGRAM + 1])]
    found = Framing([*records[:TELEGRAM], cut, *records[TELEGRAM + 1 :]])
    assert found.records == records[:TELEGRAM] + records[TELEGRAM + 1 :]
    assert [(gap.reason, gap.raw) for gap in found.gaps] == [("cut_record", cut)]


@pytest.mark.parametrize("at", [GENERAL, TELEGRAM])
@pytest.mark.parametrize("bit", range(11))
def test_each_flipped_length_bit(at, bit):
    flipped = set_bits(SOME[at], 8, 11, len(SOME[at]) ^ 1 << bit)
    found = Framing([*SOME[:at], flipped, *SOME[at + 1 :]])
    assert found.records == SOME[:at] + SOME[at + 1 :]
    assert [(gap.reason, gap.raw) for gap in found.gaps] == [("wrong_length", flipped)]


@pytest.mark.parametrize("fill", [b"\0", b"\xff"])
@pytest.mark.parametrize("spared", [1, 2, 5])
def test_records_partly_erased_in_place_are_not_records(fill, spared):
    at = next(at for at in range(100, 290) if SOME[at][0] == 20)
    hit = SOME[at][:-4] + fill * (4 + 200 + spared) + SOME[at + 1][spared:]
    assert Framing([*SOME[:at], hit, *SOME[at + 2 :]]).records == SOME[:at] + SOME[at + 2 :]


@pytest.mark.parametrize("lost", [1, 2, 3, 4])
def test_a_record_without_its_first_bytes_does_not_borrow_its_neighbours_last(lost):
    found = Framing([*SOME[: GENERAL + 1], SOME[GENERAL + 1][lost:], *SOME[GENERAL + 2 :]])
    assert found.records == SOME[: GENERAL + 1] + SOME[GENERAL + 2 :]


def test_two_damaged_records_in_a_row_do_not_make_one():
    found = Framing([*SOME[:TELEGRAM], SOME[TELEGRAM][:130], SOME[TELEGRAM + 1][:20], *SOME[200:]])
    assert found.records == SOME[:TELEGRAM] + SOME[200:]


ODD = {
    "unknown message": lambda record: b"\xc8" + record[1:],
    "body too long": lambda record: resized(record, 44),
    "spare level": lambda record: set_bits(record, 301, 3, 7),
    "unknown time": lambda record: undated([record])[0],
    "time of zeros": lambda record: set_bits(record, 19, 38, 0),
    "other vehicle": lambda record: of_engine([record], 99)[0],
}


@pytest.mark.parametrize("change", ODD)
@pytest.mark.parametrize("elsewhere", [b"", b"noise" * 9])
def test_an_odd_record_in_the_chain_is_kept(change, elsewhere):
    records = [*SOME[:GENERAL], ODD[change](SOME[GENERAL]), *SOME[GENERAL + 1 :]]
    assert Framing([*records[:20], elsewhere, *records[20:]]).records == records


@pytest.mark.parametrize("side", [0, 1])
@pytest.mark.parametrize("change", ["unknown message", "body too long"])
def test_an_odd_body_beside_noise_is_kept(change, side):
    records = [*SOME[:GENERAL], ODD[change](SOME[GENERAL]), *SOME[GENERAL + 1 :]]
    noise = Random(2).randbytes(77)
    assert (
        Framing([*records[: GENERAL + side], noise, *records[GENERAL + side :]]).records == records
    )


def test_a_record_quoted_in_a_proprietary_message_is_not_invented():
    quoting = resized(b"\xff" + SOME[GENERAL][1:] + SOME[3] + b"tail of it", 39 + 39 + 10)
    records = [*SOME[:GENERAL], quoting, *SOME[GENERAL:]]
    assert Framing(records).records == records


def test_a_cut_record_before_another_vehicles_dump():
    other = of_engine(LEVEL1[300:400], 99)
    found = Framing([*SOME[:TELEGRAM], SOME[TELEGRAM][: -len(other[0])], *other])
    assert found.records == SOME[:TELEGRAM] + other


def test_records_that_share_neither_vehicle_nor_date():
    records = [shifted(of_engine([each], 500 + at), days=at)[0] for at, each in enumerate(SOME)]
    assert Framing([*records[:99], Random(4).randbytes(50), *records[99:]]).records == records


def test_no_two_records_in_a_row():
    random = Random(1)
    assert Framing([record + random.randbytes(5) for record in LEVEL2]).records == LEVEL2


def test_single_records_between_noise():
    noise = Random(3).randbytes(50)
    assert Framing([noise, SOME[5], noise, SOME[6], noise]).records == SOME[5:7]


def test_the_last_record_of_a_day_behind_a_cut_start():
    assert time_of(LEVEL2[1290]).day != time_of(LEVEL2[1291]).day
    assert Framing([LEVEL2[1289][14:], *LEVEL2[1290:1350]]).records == LEVEL2[1290:1350]


@pytest.mark.parametrize("seed", range(3))
def test_a_cut_telegram_is_not_completed_by_the_noise_behind_it(seed):
    """The record breaks off in its first packet. Only the telegram's own lengths show that."""
    broken = SOME[TELEGRAM][:47] + Random(seed).randbytes(300)
    found = Framing([*SOME[:TELEGRAM], broken, *SOME[TELEGRAM + 1 :]])
    assert found.records == SOME[:TELEGRAM] + SOME[TELEGRAM + 1 :]
    assert [(gap.reason, gap.raw) for gap in found.gaps] == [("cut_record", broken)]
