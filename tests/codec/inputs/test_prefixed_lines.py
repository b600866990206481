import json
from base64 import b64encode

import pytest

from tests.codec.inputs.samples import (
    AUTHORITY,
    CASES,
    GENERAL,
    LONG,
    REPORT,
    SHORT,
    SHORT_2,
    codes,
    filled,
    flipped,
    hexed,
    padded,
    readings,
    sealed,
    unfilled,
    user_data,
    wrapped,
)
from zbms_codec import decode_all
from zbms_codec.bits import from_hex

PREFIXES = [
    "BG7", "B1", "G1", "17", "1742", "400/1", "Signal A, balise 2", "2026-03-04 10:15:02",
    "2026-03-04T10:15:02.125Z", "04.03.2026 10:15:02,125 INFO reader", "10:15:02", "10:15",
    "[10:15:02.125] <rx>", "1772619302.17", "read #12", "17.250  1  0x1A2  Rx  d  00 01",
    "one two three four five six seven eight nine ten",
]  # fmt: skip
SPELLINGS = {
    "bare": hexed,
    "0x": lambda bits: "0x" + hexed(bits),
    "bytes": lambda bits: bits.tobytes().hex(" "),
    "colons": lambda bits: bits.tobytes().hex(":"),
    "words": lambda bits: bits.tobytes().hex(" ", -4),
    "base64": lambda bits: b64encode(bits.tobytes()).decode(),
    "bits": lambda bits: padded(bits).to01(),
}
TELEGRAMS = [
    *[(SHORT.shaped, SHORT.user), (SHORT_2.shaped, SHORT_2.user)] * 2,
    (LONG.shaped, LONG.user),
    (filled(150, 210), filled(150, 210)),
    *((unfilled(128, group), unfilled(128, group)) for group in range(4)),
]


def test_named_list():
    found = list(decode_all(CASES / "named_list.txt"))
    assert [(m.header.raw("NID_BG"), m.header.raw("N_PIG"), m.origin.labels) for m in found] == [
        (group, position, {"column 1": f"BG{2 * group + position - 1}"})
        for group in (1, 2)
        for position in (0, 1)
    ]
    assert len(user_data(CASES / "named_list.txt", column="2")) == 4
    assert len(user_data(CASES / "named_list.txt", form="hex")) == 4


@pytest.mark.parametrize("spelling", SPELLINGS.values(), ids=SPELLINGS)
def test_any_prefix_becomes_the_label(spelling):
    for prefix in PREFIXES:
        found = readings("".join(f"{prefix} {spelling(given)}\n" for given, _ in TELEGRAMS))
        assert [r.user_bits for r in found] == [user for _, user in TELEGRAMS], prefix
        labels = {", ".join(r.origin.labels.values()) for r in found if r.ok}
        assert labels == {prefix}


@pytest.mark.parametrize("separator", [" ", "\t", ";", ", "])
def test_a_length_column_is_no_part_of_the_bytes(separator):
    def line(bits):
        data = bits.tobytes()
        return separator.join(["10:15:02.125", "RX", f"{len(data):02}", *data.hex(" ").split()])

    found = readings("\n".join(line(given) for given, _ in TELEGRAMS))
    assert [r.user_bits for r in found] == [user for _, user in TELEGRAMS]
    assert found[0].origin.labels == {"column 1": "10:15:02.125 RX 43"}


def test_text_behind_the_telegram_and_in_its_cell():
    (behind,) = readings(f"BG1 [{SHORT.shaped_hex}] parity ok")
    assert behind.origin.labels == {"column 1": "BG1", "column 3": "parity ok"}
    (in_cell,) = readings(f"aspect;data\nstop;RX {SHORT.shaped_hex}")
    assert (in_cell.user_bits, in_cell.origin.labels) == (
        SHORT.user,
        {"aspect": "stop", "prefix": "RX"},
    )


@pytest.mark.parametrize("line", range(5))
@pytest.mark.parametrize("damage", [lambda d: d[:-4], lambda d: d[:9] + "O" + d[10:]])
def test_a_damaged_line_spoils_no_other(line, damage):
    digits = [damage(SHORT.shaped_hex) if n == line else SHORT.shaped_hex for n in range(5)]
    found = readings("".join(f"2026-03-04 reader channel {n} {d}\n" for n, d in enumerate(digits)))
    assert [r.ok for r in found] == [n != line for n in range(5)]
    assert found[line].origin.labels == {"column 1": f"2026-03-04 reader channel {line}"}


@pytest.mark.parametrize("separator", " :")
def test_the_end_of_a_damaged_telegram_is_never_taken_for_a_whole_one(separator):
    """27 of the 43 bytes, or 104 of the 128, are as long as user data."""
    for pair in (SHORT, LONG):
        groups = bytes.fromhex(pair.shaped_hex).hex(" ").split()
        for at in (0, 1, 15, 23, 27, len(groups) - 28, len(groups) - 1):
            for wrong in ([], ["o0"], ["0"]):
                text = separator.join([*groups[:at], *wrong, *groups[at + 1 :]])
                assert not any(r.ok for r in readings(f"BG1 {text}")), text


def test_radio_messages_behind_a_prefix():
    given = [REPORT, AUTHORITY, sealed(GENERAL), AUTHORITY + GENERAL]
    for spell in (str, lambda digits: bytes.fromhex(digits).hex(" ")):
        text = "".join(f"2026-03-04 10:15:02 RBC 17 {spell(each)}\n" for each in given)
        expected = [REPORT, AUTHORITY, GENERAL, AUTHORITY, GENERAL]
        assert user_data(text, radio=True) == list(map(from_hex, expected))


def test_short_lines_are_not_joined():
    found = list(decode_all(CASES / "short_lines.txt", unshaped=True, kind="balise", version="2.0"))
    assert [(m.header.raw("NID_BG"), m.header.raw("N_PIG"), m.ok) for m in found] == [
        (group, position, True) for group in range(10, 15) for position in (0, 1)
    ]


@pytest.mark.parametrize("count", [2, 3, 8, 13, 16])
@pytest.mark.parametrize("options", [{}, {"unshaped": True}, {"radio": True}], ids=str)
def test_whole_lines_stay_apart_even_if_they_add_up_to_a_telegram(count, options):
    down_link = hexed(flipped(unfilled(58), 0))
    for line in (down_link, hexed(flipped(unfilled(128), 0)), GENERAL, sealed(AUTHORITY)):
        found = readings(f"{line}\n" * count, **options)
        assert [r.origin.line for r in found] == list(range(1, count + 1))


def test_a_list_goes_on_after_a_damaged_line_and_before_a_wrapped_telegram():
    whole = hexed(flipped(unfilled(128), 0)) + "\n"
    text = whole * 2 + whole.replace("FF", "00") + whole * 2 + wrapped(LONG.shaped_hex)
    assert [r.origin.line for r in readings(text)] == [1, 2, 3, 4, 5, 6]
    assert readings(text)[-1].user_bits == LONG.user


def test_published_records_one_on_each_line(reference):
    lines = (reference / "public/ebd_messages.jsonl").read_text("utf-8").splitlines()
    digits = [json.loads(line)["hex"] for line in lines]
    found = readings("\n".join(digits), unshaped=True)
    assert [r.given_bits for r in found] == list(map(from_hex, digits))


def test_failed_parity_is_one_error():
    assert codes(readings(CASES / "history_log.txt")) == [["check_bits"]]


@pytest.mark.parametrize("continuation", ["", "     ", "10:15:02.2 RX "])
@pytest.mark.parametrize("width", [8, 16])
def test_a_wrapped_telegram_behind_a_prefix(continuation, width):
    given = [SHORT.shaped, LONG.shaped, filled(150, 210), filled(150, 830)]
    blocks = [wrapped(hexed(bits), width).splitlines(keepends=True) for bits in given]
    found = readings("".join(f"BG{n}: " + continuation.join(b) for n, b in enumerate(blocks)))
    assert [r.user_bits for r in found] == [SHORT.user, LONG.user, *given[2:]]
    assert [r.origin.labels for r in found] == [{"column 1": f"BG{n}"} for n in range(4)]


def test_numbered_lines_are_comments_only_beside_other_telegrams():
    numbered = f"#1 {SHORT.shaped_hex}\n#2 {SHORT_2.shaped_hex}\n"
    assert user_data(numbered) == [SHORT.user, SHORT_2.user]
    assert user_data(numbered + LONG.shaped_hex) == [LONG.user]


def test_a_serial_number_in_a_title_is_no_damaged_telegram():
    text = f"Reader with the number 28554C0C1BABBBA8\nBG1 {SHORT.shaped_hex}"
    assert user_data(text) == [SHORT.user]
    assert user_data(f"Radio log of 20260304\n{GENERAL}", radio=True) == [from_hex(GENERAL)]


@pytest.mark.parametrize(("prefix", "size"), [("34 2026-03-04", 22), ("1742", 25)])
def test_a_prefix_does_not_make_up_the_length_of_user_data(prefix, size):
    bits = unfilled(8 * size)
    assert user_data(f"{prefix} {bits.tobytes().hex(' ')}") == [bits]
