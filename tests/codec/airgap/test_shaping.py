import random

import numpy as np
import pytest
from bitarray import bitarray, frozenbitarray

from tests.codec.airgap import oracle
from zbms_codec.airgap import (
    all_shapings,
    conditions,
    fill,
    shape,
    shape_many,
    unshape,
    unshape_many,
)
from zbms_codec.errors import EncodeError, InputError

# balise_codec, which made the table, passes over the lowest pair for this one row.
PASSED_OVER = oracle.bits_of("FBB93E71ACE17EAC044E5071973742FAEB59BFFFFFFFFFFFFFFFC0")


def test_known_pairs_shape_alike():
    users, expected = zip(*oracle.PAIRS, strict=True)
    assert tuple(s.shaped for s in shape_many(users)) == expected


def test_lowest_finds_the_pair_that_balise_codec_passes_over():
    lowest, second, *_ = all_shapings(PASSED_OVER)
    assert (shape(PASSED_OVER, lowest=True), shape(PASSED_OVER)) == (lowest, second)
    assert (lowest.sb, lowest.esb, oracle.broken(lowest.shaped)) == (19, 820, set())
    differing = [user for user, s in oracle.PAIRS if shape(user, lowest=True).shaped != s]
    assert differing == [PASSED_OVER]


def test_a_large_mixed_batch_keeps_its_order_and_equals_single_calls():
    rng = random.Random(2)
    users = [rng.randbytes(rng.choice([27, 104])) for _ in range(5000)]
    shaped = shape_many(users)
    assert unshape_many(s.shaped for s in shaped) == shaped
    for i in rng.sample(range(len(users)), 20):
        assert shaped[i] == shape(users[i])
        assert not oracle.broken(shaped[i].shaped)


def test_all_shapings_are_valid_distinct_and_rising():
    user, first = oracle.LONG_PAIRS[1]
    found = all_shapings(user)
    pairs = [(s.sb, s.esb) for s in found]
    assert len(found) == 474 and found[0].shaped == first
    assert pairs == sorted(set(pairs))
    assert unshape_many(s.shaped for s in found) == found


def test_a_candidate_that_fails_under_sampling_gives_way_to_the_next(monkeypatch):
    user = oracle.LONG_PAIRS[1][0]
    first, second, third, *_ = all_shapings(user)

    def refuse_two(words, fmt):
        start = np.array([int(first.shaped[:11].to01(), 2)])
        return (words[:1] == start) & (words[1:2] == int(first.shaped[11:22].to01(), 2))

    assert first.sb == second.sb != third.sb
    monkeypatch.setattr(conditions, "under_sampling", refuse_two)
    assert shape(user) == third


def test_every_form_of_input_is_the_same_telegram():
    user, shaped = oracle.SHORT_PAIRS[5]
    text = user.tobytes().hex()
    forms = [
        text,
        text.upper()[:53],
        user.tobytes(),
        frozenbitarray(user),
        bitarray(user, "little"),
    ]
    assert [shape(form).shaped for form in forms] == [shaped] * len(forms)
    assert shape(text[:-1] + "F").user_hex == text.upper()


@pytest.mark.parametrize(
    "data", ["", "FF" * 26, "FF" * 43, b"\xff" * 105, bitarray(211), "XY" * 27]
)
def test_other_lengths_are_refused(data):
    with pytest.raises(InputError):
        shape(data)


def test_a_batch_names_the_telegram_that_does_not_fit():
    with pytest.raises(InputError, match="telegram 2: user data has 210 or 830 bits, not 8"):
        shape_many(["FF" * 27, "FF"])
    with pytest.raises(TypeError, match="several"):
        shape_many("FF" * 27)
    assert shape_many([]) == unshape_many([]) == []


def test_the_argument_is_neither_changed_nor_kept():
    user, shaped = (bits.copy() for bits in oracle.SHORT_PAIRS[0])
    read = ~shaped
    results = shape(user), unshape(read)
    assert read == ~shaped
    user.invert()
    assert results[0].user_data == results[1].user_data == ~user


@pytest.mark.parametrize(
    ("given", "long", "filled"),
    [(58, False, 210), (210, False, 210), (211, False, 830), (58, True, 830)],
)
def test_fill(given, long, filled):
    assert fill(bitarray(given), long=long).to01() == "0" * given + "1" * (filled - given)


def test_fill_refuses_too_much():
    with pytest.raises(EncodeError, match="831 bits"):
        fill(bitarray(831))
