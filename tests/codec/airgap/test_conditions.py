import random

import pytest
from bitarray import bitarray

from tests.codec.airgap import oracle
from zbms_codec.airgap import unshape, unshape_many

CONDITIONS = {"alphabet", "off_synch", "aperiodicity", "under_sampling"}


def codes(shaping):
    return {problem.code for problem in shaping.problems}


def test_the_substitution_table_has_the_sums_of_annex_b2():
    words = [int(word, 2) for word in oracle.WORDS]
    assert (len(words), sum(words[:512]), sum(words)) == (1024, 267528, 1048064)


@pytest.mark.parametrize(("condition", "shaped"), oracle.table("shaping_faults.csv"))
def test_each_fault_is_named_alone_with_its_clause(condition, shaped):
    result = unshape(shaped)
    assert [problem.code for problem in result.problems] == [condition]
    assert result.problems[0].clause.startswith("SUBSET-036 4.3.")
    assert not result.ok
    assert (result.user_data is None) == (condition in ("check_bits", "control_bits"))


def test_conditions_agree_with_the_plain_reading_on_nearly_valid_telegrams():
    rng = random.Random(1)
    telegrams = []
    for _, shaped in oracle.PAIRS * 2:
        text = shaped.to01()
        at = 11 * rng.randrange(len(text) // 11)
        words = "".join(rng.choices(oracle.WORDS, k=rng.randrange(1, 20)))
        telegrams.append(bitarray((text[:at] + words + text[at:])[: len(text)]))
    expected = [oracle.broken(bits) for bits in telegrams]
    assert [codes(result) & CONDITIONS for result in unshape_many(telegrams)] == expected
    assert set() in expected and {"off_synch"} in expected


@pytest.mark.parametrize("slip", range(-4, 5))
@pytest.mark.parametrize("flips", [1, 2, 3])
def test_aperiodicity_at_each_slip_and_distance(slip, flips):
    bits = oracle.LONG_PAIRS[3][1].copy()
    start = 11 * 92  # the window and its partner both wrap around
    for i in range(22):
        bits[(start + 341 + slip + i) % 1023] = bits[(start + i) % 1023] ^ (
            i % 7 == 0 and i < 7 * flips
        )
    expected = abs(slip) <= 3 and flips < (2 if slip else 3)
    assert ("aperiodicity" in codes(unshape(bits))) == expected


@pytest.mark.parametrize("k", [1, 2, 3, 4])
@pytest.mark.parametrize("run", [30, 31])
@pytest.mark.parametrize("words", [31, 93])
def test_under_sampling_at_each_factor_and_at_the_limit(k, run, words):
    rng = random.Random(k)
    text = "".join(rng.choices(oracle.WORDS, k=run)) + "0" * 11 * (words - run)
    sampled = oracle.rotated(bitarray(text), rng.randrange(len(text)))
    bits = bitarray(len(text))
    for j, bit in enumerate(sampled):
        bits[j * 2**k % len(text)] = bit
    named = [p.message for p in unshape(bits).problems if p.code == "under_sampling"]
    assert bool(named) == (run == 31) == ("under_sampling" in oracle.broken(bits))
    assert all(f"one bit in {2**k} " in message for message in named)


def test_the_invalid_word_is_placed():
    bits = oracle.SHORT_PAIRS[0][1].copy()
    bits[11:22] = 0
    result = unshape(bits)
    assert "b329..b319" in next(p.message for p in result.problems if p.code == "alphabet")
