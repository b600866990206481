import random

import pytest
from bitarray import bitarray

from tests.codec.airgap import oracle
from zbms_codec.airgap import receive

LONG, OTHER, SHORT = oracle.LONG_PAIRS[4], oracle.LONG_PAIRS[5], oracle.SHORT_PAIRS[4]


def noise(count, seed=0):
    rng = random.Random(seed)
    return bitarray([rng.random() < 0.5 for _ in range(count)])


def users(stream):
    return [reception.shaping.user_data for reception in receive(stream)]


@pytest.mark.parametrize(("pair", "extra"), [(LONG, 77), (SHORT, 121)], ids=["long", "short"])
def test_the_extra_bits_are_needed_to_the_last(pair, extra):
    user, shaped = pair
    stream = (shaped * 3)[100 : 100 + len(shaped) + extra]
    assert users(stream) == [user]
    assert users(stream[:-1]) == []


def test_a_switch_gives_each_telegram_once():
    gap = bitarray(75)
    stream = noise(300) + LONG[1] * 2 + gap + ~(SHORT[1] * 9)[17:] + ~gap + (OTHER[1] * 2)[500:]
    found = receive(stream)
    assert [r.shaping.user_data for r in found] == [LONG[0], SHORT[0], OTHER[0]]
    assert [r.shaping.inverted for r in found] == [False, True, False]
    assert found[0].start <= 300 and found[-1].stop == len(stream)


def test_after_7500_bits_the_whole_telegram_must_come_twice():
    user, shaped = LONG
    stop = bitarray([not shaped[-1]])
    once = (shaped * 2)[:-1]
    assert users(noise(7499) + stop + once) == [user]
    assert users(noise(7500) + stop + once) == []
    assert users(noise(7500) + stop + shaped * 2) == [user]


def test_the_count_starts_again_after_a_telegram():
    assert users(LONG[1] * 10 + bitarray(80) + (OTHER[1] * 2)[:1200]) == [LONG[0], OTHER[0]]


@pytest.mark.parametrize(("condition", "shaped"), oracle.table("shaping_faults.csv"))
def test_only_parity_and_alphabet_reject(condition, shaped):
    found = [r.shaping for r in receive(oracle.bits_of(shaped) * 4)]
    expected = [] if condition in ("check_bits", "alphabet") else [[condition]]
    assert [[p.code for p in shaping.problems] for shaping in found] == expected


@pytest.mark.parametrize("stream", [bitarray(), bitarray(9000), ~bitarray(9000), noise(9000)])
def test_nothing_comes_from_nothing(stream):
    assert receive(stream) == []


@pytest.mark.parametrize("seed", range(30))
def test_agrees_with_a_receiver_that_slides_bit_by_bit(seed):
    rng = random.Random(seed)
    shaped = rng.choice(oracle.PAIRS)[1]
    stream = (shaped * 4)[rng.randrange(len(shaped)) :]
    for _ in range(rng.randrange(4)):
        at = rng.randrange(len(stream))
        stream[at : at + rng.randrange(3)] = noise(rng.randrange(3), seed)
    found = [(r.start, r.shaping.shaped) for r in receive(stream)]
    assert (found[0] if found else None) == oracle.first_received(stream)
