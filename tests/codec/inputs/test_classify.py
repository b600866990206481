import random

import pytest
from bitarray import bitarray

from tests.codec.inputs.samples import (
    CASES,
    GENERAL,
    LONG,
    LONG_2,
    SHORT,
    SHORT_2,
    filled,
    flipped,
    folded,
    hexed,
    only_fault,
    readings,
    user_data,
    wrapped,
)
from zbms_codec.bits import from_bytes
from zbms_codec.inputs import classify

NOISE = from_bytes(random.Random(1).randbytes(400))
STREAM = (
    NOISE[:333]
    + (LONG.shaped * 3)[500:2500]
    + bitarray("1" * 90)
    + ~(SHORT.shaped * 3)[40:]
    + NOISE[333:1023]
)


@pytest.mark.parametrize(
    ("bits", "pair", "words"),
    [
        (~LONG.shaped, LONG, ["inverted"]),
        (LONG.shaped[17:] + LONG.shaped[:17], LONG, ["rotated by 17 bits"]),
        (~(SHORT.shaped * 4)[5:1028], SHORT, ["short", "inverted", "rotated by 5 bits"]),
    ],
)
def test_how_a_telegram_was_read(bits, pair, words):
    (reading,) = readings(hexed(bits))
    assert (reading.user_bits, reading.shaped_bits, reading.ok) == (pair.user, bits, True)
    assert set(words) <= set(reading.origin.detected)


def test_no_single_bit_error_gives_user_data():
    reads = [flipped(pair.shaped, i) for pair in (LONG, SHORT) for i in range(len(pair.shaped))]
    found = readings("\n".join(map(hexed, reads)))
    assert [(r.ok, r.user_bits) for r in found] == [(False, None)] * (1023 + 341)


@pytest.mark.parametrize("stream", [False, True])
@pytest.mark.parametrize(
    "content",
    [STREAM, STREAM.tobytes(), STREAM.to01(), folded(STREAM.to01(), 80), wrapped(hexed(STREAM))],
    ids=["bitarray", "binary", "bits", "wrapped bits", "wrapped hex"],
)
def test_stream_with_noise_and_a_switch(content, stream):
    assert len(STREAM) == 4096  # as long as four shaped telegrams
    assert user_data(content, stream=stream) == [LONG.user, SHORT.user]


def test_stream_of_a_telegram_length_needs_the_flag():
    bits = NOISE[:24] + (SHORT.shaped * 3)[:1000]
    assert "parity" in only_fault(bits)
    assert user_data(bits, stream=True) == [SHORT.user]


def test_stream_without_a_telegram(monkeypatch):
    assert "receiver accepts no telegram" in only_fault(NOISE)
    assert "receiver accepts no telegram" in only_fault(LONG.shaped, stream=True)
    monkeypatch.setattr(classify, "MAX_STREAM_BITS", 4000)
    assert "at most 4,000 bits" in only_fault(STREAM, stream=True)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ([LONG.shaped], [LONG.user]),
        ([SHORT.user], [SHORT.user]),
        ([LONG.shaped, LONG_2.shaped, LONG.shaped], [LONG.user, LONG_2.user, LONG.user]),
        ([SHORT.shaped, SHORT_2.shaped], [SHORT.user, SHORT_2.user]),
        ([filled(99, 210), filled(58, 210)], [filled(99, 210), filled(58, 210)]),
    ],
)
def test_binary(given, expected):
    assert user_data(b"".join(bits.tobytes() for bits in given)) == expected


def test_the_advice_fits_the_bits():
    assert "--kind radio" in only_fault(GENERAL)
    assert "recorder record" in only_fault(CASES / "record.hex")
