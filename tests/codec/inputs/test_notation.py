from base64 import b64encode, urlsafe_b64encode

import pytest

from tests.codec.inputs.samples import (
    LONG,
    PAIRS,
    SHORT,
    filled,
    hexed,
    only_fault,
    padded,
    readings,
    unfilled,
    user_data,
)
from zbms_codec.bits import from_hex
from zbms_codec.inputs import read

SPELLINGS = {
    "lower case": lambda bits: bits.tobytes().hex(),
    "to a digit": lambda bits: hexed(bits)[: -(-len(bits) // 4)],
    "spaces": lambda bits: bits.tobytes().hex(" "),
    "words": lambda bits: bits.tobytes().hex(" ", -4),
    "colons": lambda bits: bits.tobytes().hex(":"),
    "dashes": lambda bits: bits.tobytes().hex("-"),
    "tabs": lambda bits: bits.tobytes().hex("\t"),
    "0x": lambda bits: "0x" + hexed(bits),
    "0x each": lambda bits: " ".join(f"0x{byte:02X}" for byte in bits.tobytes()),
    "array": lambda bits: "{" + ", ".join(f"0x{byte:02x}" for byte in bits.tobytes()) + "}",
    "no leading zeros": lambda bits: " ".join(map(hex, bits.tobytes())),
    "base64": lambda bits: b64encode(bits.tobytes()).decode(),
    "base64 for URLs": lambda bits: urlsafe_b64encode(bits.tobytes()).decode().rstrip("="),
    "bits": lambda bits: bits.to01(),
    "bits in words": lambda bits: bits.to01(11),
    "bits in bytes": lambda bits: padded(bits).to01(8),
}


@pytest.mark.parametrize("spelling", SPELLINGS.values(), ids=SPELLINGS)
def test_every_spelling_in_a_file_and_as_a_literal(spelling):
    texts = [spelling(bits) for bits in (LONG.user, LONG.shaped, filled(150, 210), SHORT.shaped)]
    expected = [LONG.user, LONG.user, filled(150, 210), SHORT.user]
    assert user_data("\n".join(texts)) == expected
    assert [reading.user_bits for reading in read(texts)] == expected


@pytest.mark.parametrize("name", ["lower case", "spaces", "bits"])
def test_edge_data_such_as_all_zeros(name):
    text = "\n".join(SPELLINGS[name](pair.user) for pair in PAIRS)
    assert user_data(text) == [pair.user for pair in PAIRS]


@pytest.mark.parametrize("name", ["lower case", "spaces", "base64", "bits"])
def test_unfilled_telegrams_of_every_length(name):
    telegrams = [unfilled(nbits) for nbits in [58, *range(81, 831)]]
    found = user_data("\n".join(map(SPELLINGS[name], telegrams)))
    assert [got[: len(bits)] for got, bits in zip(found, telegrams, strict=True)] == telegrams


def test_unfilled_telegram_as_long_as_a_shaped_one():
    (reading,) = readings(hexed(unfilled(340)))
    assert reading.origin.detected == ("hex", "unshaped", "unfilled")
    assert reading.air_gap is None


def test_padding_is_ignored():
    assert user_data(hexed(filled(100, 216))) == [filled(100, 210)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LONG.shaped_hex[:9] + "O" + LONG.shaped_hex[10:], "'O' stands for digit 10"),
        (LONG.shaped_hex[:-2], "begin like a shaped telegram"),
        (SHORT.shaped_hex[:-2], "begin like a shaped telegram"),
        ("A0 00 7 " + "FF " * 24, "groups of unequal width"),
        ("12" * 20, "--unshaped"),
        ("Dear reader", "no telegram found"),
        ("", "no telegram found"),
    ],
)
def test_faults_name_their_cause(text, cause):
    assert cause in only_fault(text)


def test_a_cut_telegram_is_given_with_an_error():
    (reading,) = readings(hexed(unfilled(300))[:40])
    assert reading.user_bits == unfilled(300)[:160]
    assert [problem.code for problem in reading.problems] == ["length"]


def test_flags_settle_what_the_bits_are():
    assert user_data(SHORT.shaped_hex, unshaped=True) == [from_hex(SHORT.shaped_hex)]
    assert user_data(SHORT.shaped_hex, message=True) == [from_hex(SHORT.shaped_hex)]
    assert user_data("01100001", message=True) == [from_hex("61")]
    assert user_data("01100001", message=True, form="hex") == [from_hex("01100001")]
    assert user_data("ABCD", message=True, form="base64") == [from_hex("001083")]
    assert "not 0 and 1" in next(read("0120" * 9, form="bits")).problems[0].message
