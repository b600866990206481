import json
from base64 import b64encode

import pytest

from tests.codec.inputs.samples import (
    DATA,
    LONG,
    LONG_2,
    PAIRS,
    SHORT,
    filled,
    flipped,
    hexed,
    only_fault,
    readings,
    unfilled,
    user_data,
    wrapped,
)
from zbms_codec.airgap import shape
from zbms_codec.bits import from_hex
from zbms_codec.inputs.formats import hex_lines
from zbms_codec.inputs.interface import Source


def test_pairs_shaped_by_another_program_agree():
    found = readings(DATA / "shaping.csv")
    assert [reading.user_bits for reading in found] == [pair.user for pair in PAIRS]
    assert all(reading.origin.detected[-1] == "user data agrees" for reading in found)


def test_each_broken_condition_is_named():
    for reading in readings(DATA / "shaping_faults.csv"):
        assert [p.code for p in reading.problems] == [reading.origin.labels["broken_condition"]]


@pytest.mark.parametrize("delimiter", ";,")
def test_balise_codec_input(delimiter):
    base64 = b64encode(LONG.shaped.tobytes()).decode()
    text = (
        f"# two, or three;\n{LONG.user_hex};\n;\n#{SHORT.user_hex}\n{base64};\n"
        f"{LONG.user_hex};{base64};\n{SHORT.user_hex};{SHORT.shaped_hex} # checked\n"
    )
    assert user_data(text.replace(";", delimiter)) == [LONG.user] * 3 + [SHORT.user]


def test_balise_codec_output_is_tested_anew():
    broken = hexed(flipped(SHORT.shaped, 9))
    text = (
        f"deshaped;shaped;errorcode\n{';'.join(LONG)};0\n{SHORT.user_hex};{broken};0\n"
        f";{broken};15\n;;1\n"
    )
    good, *bad = readings(text)
    assert (good.user_bits, good.origin.labels) == (LONG.user, {})
    assert [(reading.ok, reading.user_bits) for reading in bad] == [(False, None)] * 3


def test_user_data_that_differs():
    text = f"{hexed(flipped(LONG.user, 70))};{LONG.shaped_hex}"
    (reading,) = readings(text)
    assert [(p.code, p.bit_offset) for p in reading.problems] == [("user_data_mismatch", 70)]
    assert reading.user_bits == LONG.user
    assert user_data(text, unshaped=True) == [flipped(LONG.user, 70)]


def test_unfilled_user_data_beside_shaped_bits():
    shaped = shape(filled(340, 830)).shaped_hex
    assert user_data(f"{hexed(unfilled(340))};{shaped}") == [filled(340, 830)]
    assert not readings(f"{hexed(unfilled(340, 1))};{shaped}")[0].ok


def test_labels_titles_and_bad_rows():
    text = (
        f"Line 7;2026\n\nName;Inhalt;SHA-256\nA0;;x\nA1;{LONG.shaped_hex};{'5e' * 32}\n"
        f"A2;to do\nSouth\nA3;{bytes.fromhex(SHORT.user_hex).hex(' ')}\n"
    )
    empty, first, wrong, section, last = readings(text)
    assert (first.origin.line, first.user_bits) == (5, LONG.user)
    assert first.origin.labels == {"Name": "A1", "SHA-256": "5e" * 32}
    assert empty.problems[0].message == "no telegram under Inhalt"
    assert (wrong.ok, wrong.origin.labels) == (False, {"Name": "A2"})
    assert [problem.code for problem in section.problems] == ["skipped"]
    assert last.user_bits == SHORT.user


def test_a_telegram_wrapped_within_its_cell():
    assert user_data(f'Name;Telegram\nA;"{wrapped(LONG.shaped_hex)}"\n') == [LONG.user]


@pytest.mark.parametrize("line", ["12;{}", "12 {}", "12: {}", "{}\t12", "12 = {}", "12={}"])
def test_a_label_never_becomes_part_of_the_telegram(line):
    (reading,) = readings(line.format(SHORT.user_hex))
    assert (reading.user_bits, list(reading.origin.labels.values())) == (SHORT.user, ["12"])


def test_two_telegram_columns_need_the_flag():
    text = f"Design,Read back\n{LONG.shaped_hex},{LONG_2.shaped_hex}\n"
    assert "--column" in only_fault(text)
    assert user_data(text, column="read_back") == user_data(text, column="2") == [LONG_2.user]
    assert "the columns are Design, Read back" in only_fault(text, column="other")


def test_bad_lines_keep_their_place():
    text = f"Read on site\n{LONG.user_hex}\nno read\n{LONG.user_hex[:99]}\n{SHORT.user_hex}\n"
    found = readings(text)
    assert [(r.origin.line, r.ok) for r in found] == [(2, True), (3, False), (4, False), (5, True)]
    assert "below 1 title line" in found[0].origin.detected


def test_a_damaged_first_telegram_is_no_title():
    base64 = b64encode(SHORT.shaped.tobytes()).decode()
    for first in (base64[:20] + "?" + base64[21:], "B1;9002004528", "9002"):
        assert [r.ok for r in readings(f"{first}\nB2;{base64}\n")] == [False, True]


def test_a_guessed_code_page_is_reported():
    data = f"Łódź;{SHORT.user_hex}".encode("cp1250")
    assert any("--encoding" in word for word in readings(data)[0].origin.detected)
    assert readings(data, encoding="cp1250")[0].origin.labels == {"column 1": "Łódź"}


@pytest.mark.parametrize("as_json", [True, False])
def test_vectors_state_their_kind_and_length(as_json):
    keys = ("kind", "version", "hex", "nbits", "shaped_hex")
    rows = [
        ("balise", "2.0", SHORT.user_hex, 210, SHORT.shaped_hex),
        ("radio_to_train", "2.1", SHORT.shaped_hex, 344, None),
        ("packet_to_train", "1.0", "FE40BA", 23, None),
        ("packet_to_track", "1.0", "0110", 16, None),
    ]
    if as_json:
        lines = [json.dumps(dict(zip(keys, row, strict=True))) for row in rows]
    else:
        lines = [",".join(str(cell or "") for cell in row) for row in [keys, *rows]]
    found = readings("\n".join(lines))
    assert [(r.kind, r.version, r.user_bits, r.ok) for r in found] == [
        (kind, version, from_hex(digits, nbits), True) for kind, version, digits, nbits, _ in rows
    ]


def test_json_list():
    text = json.dumps(
        [{"telegram": 1, "hex": SHORT.user_hex}, {"shaped_hex": LONG.shaped_hex}], indent=2
    )
    assert user_data(text) == [SHORT.user, LONG.user]


def test_bad_json_lines():
    lines = ['{"id": 1}', '{"hex": ', "[" * 5000, json.dumps({"hex": SHORT.user_hex})]
    assert [reading.ok for reading in readings("\n".join(lines))] == [False, False, False, True]


@pytest.mark.parametrize(
    "lines",
    [
        [digits for pair in PAIRS for digits in pair],
        [hexed(unfilled(size)) for size in (58, 58, 128, 128, 128, 210, 340, 500)],
        [f"2026-03-04 10:15:02.1 BG{n}: {pair[n % 2]}" for n, pair in enumerate(PAIRS[-9:])],
        ["deshaped;shaped;errorcode", *(f"{';'.join(pair)};0" for pair in PAIRS)],
    ],
)
def test_bulk_input_reads_the_same_the_general_way(lines):
    assert hex_lines.recognises(Source("\n".join(lines).encode(), "", {}))
    fast, general = (readings("\n".join([*lines, last])) for last in ("", "# end"))
    assert [r._replace(sha256="") for r in fast] == [r._replace(sha256="") for r in general]


@pytest.mark.parametrize("first", ["BG1;", "BG1;ERROR", "North;A0007FB8", "BG1: A0007FB8"])
def test_a_bad_first_row_is_no_title_or_header(first):
    sign = ": " if ": " in first else ";"
    found = readings(f"{first}\nBG2{sign}{SHORT.shaped_hex}\nBG3{sign}{LONG.shaped_hex}\n")
    assert [reading.ok for reading in found] == [False, True, True]


def test_cells_exported_as_text_formulas():
    assert user_data(f'name;telegram\nBG1;="{SHORT.shaped_hex}"\n') == [SHORT.user]


def test_a_shaped_telegram_cut_to_the_length_of_user_data_is_refused():
    assert "begin like a shaped telegram" in only_fault(LONG.shaped_hex[:208])


def test_short_user_data_that_looks_shaped_draws_a_warning():
    (reading,) = readings(SHORT.shaped_hex[:54])
    assert [(each.code, each.severity) for each in reading.problems] == [("length", "warning")]


def test_user_data_that_only_begins_with_valid_words_is_sound():
    (reading,) = readings(LONG.shaped_hex[:60].ljust(208, "0"))
    assert (len(reading.user_bits), reading.problems) == (830, ())
