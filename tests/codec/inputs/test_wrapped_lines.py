from base64 import b64encode

import pytest

from tests.codec.inputs.samples import (
    LONG,
    LONG_2,
    SHORT,
    filled,
    flipped,
    folded,
    hexed,
    padded,
    readings,
    unfilled,
    user_data,
    wrapped,
)
from zbms_codec.bits import from_hex

MIXED = [
    (LONG.shaped, LONG.user),
    (LONG_2.shaped, LONG_2.user),
    (SHORT.shaped, SHORT.user),
    (filled(58, 830), filled(58, 830)),
    (unfilled(128), unfilled(128)),
    (unfilled(256), unfilled(256)),
    (LONG.shaped, LONG.user),
    (filled(120, 210), filled(120, 210)),
    (unfilled(344), unfilled(344)),
]


@pytest.mark.parametrize("width", [8, 16, 32])
@pytest.mark.parametrize("between", ["", "\n", "# next\n"])
def test_telegrams_of_all_lengths_one_after_another(width, between):
    text = between.join(wrapped(hexed(given), width) for given, _ in MIXED)
    assert user_data(text) == [user for _, user in MIXED]


def test_lines_and_names():
    text = f"North\n{wrapped(LONG.shaped_hex)}\nSouth 2:\n{wrapped(SHORT.user_hex)}"
    origins = [reading.origin for reading in readings(text)]
    assert [(at.line, at.labels) for at in origins] == [
        (2, {"name": "North"}),
        (12, {"name": "South 2"}),
    ]
    assert "wrapped over 8 lines" in origins[0].detected


@pytest.mark.parametrize("pair", [LONG, SHORT])
def test_blank_lines_within(pair):
    text = wrapped(pair.shaped_hex)
    assert user_data(text.replace("\n", "\n\n") * 2) == [pair.user] * 2
    assert user_data(text.replace("\n", "\n\n", 1)) == [pair.user]


@pytest.mark.parametrize("width", [64, 76, 80])
def test_other_notations(width):
    for text in (b64encode(LONG.shaped.tobytes()).decode(), LONG.shaped.to01(), LONG.shaped_hex):
        assert user_data(folded(text, width) + folded(text, width)) == [LONG.user] * 2


def test_unfilled_telegrams_that_add_up_to_a_shaped_length():
    telegrams = [unfilled(128, group) for group in range(8)]
    assert user_data("\n".join(map(hexed, telegrams))) == telegrams


def test_a_bad_line_among_unfilled_telegrams_of_its_length():
    lines = [hexed(unfilled(58, 1)), hexed(flipped(unfilled(58), 55)), hexed(unfilled(58, 3))]
    found = readings("\n".join(lines))
    assert [reading.ok for reading in found] == [True, False, True]
    assert found[2].user_bits == padded(unfilled(58, 3))


@pytest.mark.parametrize("line", range(3))
def test_a_mistyped_digit_spoils_its_own_telegram_only(line):
    lines = wrapped(SHORT.shaped_hex).splitlines(keepends=True)
    lines[line] = "O" + lines[line][1:]
    bad, good = readings("".join(lines) + wrapped(LONG.shaped_hex))
    assert (bad.ok, bad.user_bits, good.user_bits) == (False, None, LONG.user)


def test_fill_cut_off_from_its_telegram_is_no_telegram():
    text = wrapped(hexed(filled(58, 830))).replace("\n", "\npage 2\n", 1)
    assert [reading.ok for reading in readings(text)] == [True, False]


@pytest.mark.parametrize("between", ["", "\n"])
@pytest.mark.parametrize(("given", "user"), MIXED[1:4])
def test_a_lost_line_spoils_its_own_telegram_only(between, given, user):
    seven_lines = wrapped(LONG.shaped_hex[:64] + LONG.shaped_hex[96:])
    bad, good = readings(seven_lines + between + wrapped(hexed(given)))
    assert (bad.ok, good.user_bits) == (False, user)


def test_rotated_telegrams_are_not_cut_where_a_word_begins_a_line():
    reads = [LONG.shaped[by:] + LONG.shaped[:by] for by in range(0, 55, 5)]
    assert user_data("".join(wrapped(hexed(bits)) for bits in reads)) == [LONG.user] * 11


def test_named_lines_of_one_width_are_not_joined():
    line = f"BG1: {bytes.fromhex(SHORT.shaped_hex).hex(' ')}\n"
    assert user_data(line * 4) == [SHORT.user] * 4


@pytest.mark.parametrize(
    "line",
    [
        lambda at, data: f"{at:04X}: {data.hex(' ')}",
        lambda at, data: f"{at:08x}: {data.hex(' ', -2):39}  .;ab#..",
        lambda at, data: f"{at:08x}  {data[:8].hex(' ')}  {data[8:].hex(' '):23}  |.,12..|",
    ],
)
def test_hex_dumps(line):
    data = bytes.fromhex(SHORT.shaped_hex)
    text = "\n".join(line(at, data[at : at + 16]) for at in range(0, 43, 16))
    assert user_data(text) == [SHORT.user]


def test_messages_end_at_the_length_they_state():
    def message(size):
        return f"{24 << 16 | size << 6:06X}" + "5A" * (size - 3)

    given = [message(size) for size in (16, 16, 40, 32, 10, 10)]
    assert user_data("".join(map(wrapped, given)), message=True) == list(map(from_hex, given))


@pytest.mark.parametrize(
    "damage",
    [
        lambda lines: [*lines[:5], lines[5].replace("f", "o", 1), *lines[6:]],
        lambda lines: [lines[0], "\n"],
        lambda lines: ["\n", "9\n", "\n"],
    ],
    ids=["mistyped fill", "first line only", "one digit only"],
)
def test_damaged_user_data_costs_no_neighbour(damage):
    sound = filled(100, 830)
    good = wrapped(hexed(sound), 8)
    bad = "".join(damage(wrapped(hexed(filled(200, 830)), 8).splitlines(keepends=True)))
    before, damaged, after = readings(good + bad + good)
    assert (before.user_bits, damaged.ok, after.user_bits) == (sound, False, sound)


def test_user_data_that_lost_a_line_is_doubted():
    lines = wrapped(hexed(filled(300, 830))).splitlines(keepends=True)
    (reading,) = readings("".join(lines[:1] + lines[2:]))
    assert [problem.code for problem in reading.problems] == ["odd_fill"]


@pytest.mark.parametrize("width", [8, 16])
def test_a_header_that_reads_as_the_width_of_the_line_is_no_message(width):
    """One balise of two gives L_MESSAGE 8, and as a recorder record 16."""
    telegrams = [unfilled(8 * width + 58, group) for group in range(3)]
    text = "".join(wrapped(hexed(bits), width) for bits in telegrams)
    assert user_data(text) == list(map(padded, telegrams))
