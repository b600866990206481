import random

import pytest
from bitarray import bitarray

from tests.codec.airgap import oracle
from tests.codec.airgap.damage import damaged, is_rejected
from zbms_codec.airgap import unshape, unshape_many
from zbms_codec.errors import InputError

ONE_OF_EACH = pytest.mark.parametrize(
    ("user", "shaped"), [oracle.LONG_PAIRS[7], oracle.SHORT_PAIRS[7]], ids=["long", "short"]
)


def test_known_pairs_unshape_alike():
    results = unshape_many(shaped for _, shaped in oracle.PAIRS)
    assert [(r.user_data, r.shaped) for r in results] == oracle.PAIRS
    assert all(r.ok and not r.problems and len(r.detected) == 2 for r in results)


@ONE_OF_EACH
@pytest.mark.parametrize("inverted", [False, True])
def test_every_rotation_is_found_and_reported(user, shaped, inverted):
    read = ~shaped if inverted else shaped
    results = unshape_many(oracle.rotated(read, by) for by in range(len(shaped)))
    for by, result in enumerate(results):
        assert (result.user_data, result.shaped) == (user, shaped)
        assert (result.rotation, result.inverted, result.ok) == (by, inverted, True)
        assert [(p.code, p.severity) for p in result.problems] == [
            ("inverted", "warning")
        ] * inverted


def test_a_short_telegram_read_as_a_long_one():
    user, shaped = oracle.SHORT_PAIRS[2]
    result = unshape(~oracle.rotated(shaped * 3, 400))
    assert (result.user_data, result.shaped, result.repeated) == (user, shaped, True)
    assert result.detected == (
        "short",
        "shaped",
        "read three times as a long telegram",
        "rotated by 59 bits",
        "inverted",
    )


def test_three_copies_do_not_outvote_an_error():
    read = oracle.SHORT_PAIRS[2][1] * 3
    read.invert(500)
    assert is_rejected(unshape(read))


@ONE_OF_EACH
def test_damage_is_rejected_and_left_as_read(user, shaped):
    reads = list(damaged(shaped, random.Random(3)))
    results = unshape_many(reads)
    assert all(map(is_rejected, results))
    assert [result.shaped for result in results] == reads


@pytest.mark.parametrize("length", [341, 1023])
@pytest.mark.parametrize("bit", ["0", "1"])
def test_a_constant_read_is_no_telegram(length, bit):
    result = unshape(bitarray(bit * length))
    assert is_rejected(result) and not result.repeated


def test_a_wrong_length_raises():
    with pytest.raises(InputError, match="341 or 1023 bits, not 832"):
        unshape("FF" * 104)
