import json

import pytest
from openpyxl import Workbook

from tests.codec.inputs.samples import (
    BRIDGE,
    CASES,
    GENERAL,
    LONG,
    REPORT,
    SHORT,
    filled,
    hexed,
    readings,
    unfilled,
    user_data,
)
from zbms_codec.bits import from_hex
from zbms_codec.encoding import build_file

USER = "A1027FB20000D05023A020190064047FFFFFFFFFFFFFFFFFFFFFC0"
TEXT = (CASES / "field_list.txt").read_text("ascii")
WIDTHS = [1, 7, 1, 3, 3, 2, 8, 10, 14, 1, 8, 2, 13, 2, 8, 15, 15, 1, 7, 8]
FIELDS = [
    (name, int(value), bits)
    for (name, value), bits in zip(map(str.split, TEXT.splitlines()), WIDTHS, strict=True)
]


@pytest.fixture
def built(tmp_path):
    def run(text, **options):
        (tmp_path / "list.txt").write_text(text, "utf-8")
        found = list(build_file(tmp_path / "list.txt", **options))
        return [m.hex if m.kind else f"{m.origin.line}: {m.problems[0].message}" for m in found]

    return run


def test_the_command_builds_the_case(zbms):
    result = zbms("encode", CASES / "field_list.txt", "--unshaped")
    assert (result.stdout.split(), result.stderr) == ([USER], "")
    assert user_data(CASES / "field_list.txt") == [from_hex(USER, 210)]


@pytest.mark.parametrize(
    ("title", "line"),
    [
        ("", "{name} {raw}"),
        ("Telegram 1:", "  {name}: {raw}"),
        ("", "{name}={raw};"),
        ("", "{name},{raw}"),
        ("variable,raw", "{name},{raw}.0"),
        ("", "\x1b[32m{name}\x1b[0m {raw:.3E}"),
        ("", "[10:15:02.125] BTM_SIM {name} = {raw} (as sent)"),
        ("", "{lower} 0x{raw:X}"),
        ("", "{name}(k) ({bits} bits) = {raw}"),
        ("", "{name} {bits} {raw}"),
        ("", "{name} {binary}"),
        ("", "{name}: some label ({raw})"),
        ("", "{name} {raw} {raw} m, with NID_C 5"),
        ("Step 4\nVariable;Length;Value;Comment", "{name};{bits};{raw};see NID_BG 7"),
        ("Value,Name", "{raw},{name}"),
        ("| Variable | Bits | Value |\n|---|---|---|", "| {name} | {bits} | {binary} |"),
    ],
)
def test_ways_to_write_a_list(built, title, line):
    lines = [
        line.format(name=name, lower=name.lower(), raw=raw, bits=bits, binary=f"{raw:0{bits}b}")
        for name, raw, bits in FIELDS
    ]
    assert built("\n".join([title, *lines] * 2)) == [USER] * 2


def test_one_line_json_and_workbook(built, tmp_path):
    assert built(", ".join(f"{name}={raw}" for name, raw, _ in FIELDS)) == [USER]
    pairs = [[name, raw] for name, raw, _ in FIELDS]
    objects = [{"name": name, "value": raw} for name, raw in pairs]
    for document in (pairs, objects, {"kind": "balise", "fields": pairs}):
        assert built(json.dumps(document)) == built(json.dumps(document, indent=1)) == [USER]
    book = Workbook()
    for row in [["Test case 4"], ["Variable", "Wert"], *pairs]:
        book.active.append(row)
    book.save(tmp_path / "list.xlsx")
    assert [message.hex for message in build_file(tmp_path / "list.xlsx")] == [USER]
    assert user_data(tmp_path / "list.xlsx") == [from_hex(USER, 210)]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("L_PACKET\t71\n", ""),
        ("L_PACKET\t71", "L_PACKET\t?"),
        ("V_TSR\t8", "V_TSR\t40 km/h"),
        ("V_TSR\t8", "V_TSR\t40 km/h (8)"),
        ("M_VERSION\t33", "M_VERSION\t2.1"),
        ("M_VERSION\t33", "M_VERSION\t010 0001"),
        ("Q_DIR\t1", "Q_DIR\tnominal"),
        ("NID_PACKET\t65", "Packet 65: speed restriction\nNID_PACKET\t65"),
    ],
)
def test_what_a_list_may_leave_out_or_say_otherwise(built, old, new):
    assert built(TEXT.replace(old, new)) == [USER]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("Q_FRONT\t0\n", "", "18: at V_TSR: Q_FRONT is missing here"),
        ("V_TSR\t8\n", "", "18: after Q_FRONT: V_TSR is missing"),
        ("L_TSR", "L_TRS", "17: at L_TRS: L_TSR is missing here"),
        ("L_PACKET\t71", "L_PACKET\t72", "13: L_PACKET is 72, but the fields give 71"),
        ("V_TSR\t8", "V_TSR\t128", "19: V_TSR: "),
        ("V_TSR\t8", "V_TSR", "19: V_TSR has no value"),
        ("D_TSR\t100", "D_TSR\t1.2E+04", "16: D_TSR: "),
        ("D_TSR\t100", "D_TSR\t1 200", "16: D_TSR: "),
        ("D_TSR\t100", "D_TSR\t1.000", "16: D_TSR: "),
        ("D_TSR\t100", "D_TSR\t1'000", "16: D_TSR: "),
        ("V_TSR\t8", "V_TSR (8 bits)\t8", "19: V_TSR has 7 bits, not 8"),
        ("NID_PACKET\t65", "NID_PACKET\t199", "11: version 2.1 has no packet 199"),
    ],
)
def test_a_refusal_names_the_line_and_spoils_no_other(built, old, new, words):
    refusal, sound = built(TEXT.replace(old, new) + TEXT)
    assert (refusal[: len(words)], sound) == (words, USER)


def test_a_list_without_packet_255_draws_a_warning(zbms):
    result = zbms("encode", "-", "--unshaped", stdin=TEXT.replace("NID_PACKET\t255", ""))
    assert result.stdout.split() == [USER]
    assert "without packet 255" in result.stderr


@pytest.mark.parametrize(
    ("flags", "given"),
    [
        (
            [],
            [USER, hexed(filled(100, 210)), hexed(filled(300, 830)), LONG.user_hex, SHORT.user_hex],
        ),
        (["--kind", "radio"], [REPORT, BRIDGE, GENERAL]),
        (["--kind", "packet-to-train"], ["41408E808064019B10", "FE402E"]),
    ],
    ids=["telegrams", "radio", "packets"],
)
def test_the_csv_of_decode(zbms, flags, given):
    listed = zbms("decode", *given, *flags, "--format", "csv").stdout
    result = zbms("encode", "-", "--unshaped", stdin=listed)
    assert result.stdout.split() == given
    assert "is built from raw" not in result.stderr


def test_an_edited_csv_is_built_from_its_raw_values(zbms):
    listed = zbms("decode", USER, "--format", "csv").stdout.replace("V_TSR,8,", "V_TSR,12,")
    result = zbms("encode", "-", "--unshaped", stdin=listed)
    assert result.stdout.split() == [USER.replace("64047F", "64067F")]
    assert "means '60 km/h', not '40 km/h'" in result.stderr


def test_opaque_data_needs_its_length(built):
    head = TEXT.partition("NID_PACKET")[0] + "NID_PACKET 44\nQ_DIR 1\nNID_XUSER 3\n"
    expected = "A1027FB20000CB101600FAF3" + "F" * 28 + "C0"
    for data in ("OTHER_DATA 0xEBC", "OTHER_DATA (8 bits) 235\nOTHER_DATA 0b1100"):
        assert built(f"{head}{data}\nNID_PACKET 255") == [expected]
    assert "length in bits" in built(f"{head}OTHER_DATA 3772\nNID_PACKET 255")[0]


def test_a_log_with_bits_beside_the_fields_is_read_by_the_bits():
    found = readings(f"{hexed(unfilled(100))}\n{TEXT}")
    assert found[0].user_bits[:100] == unfilled(100)


@pytest.mark.parametrize("name", ["openetcs_amsterdam_utrecht", "ebd_messages"])
def test_published_lists(reference, built, name):
    lines = (reference / f"public/{name}.jsonl").read_text("utf-8").splitlines()
    records = [r for r in map(json.loads, lines[::5]) if not {"defects", "layout_only"} & r.keys()]
    text = "".join(f"{name}\t{raw}\n" for record in records for name, raw in record["fields"])
    found = built(text, version=records[0]["version"])
    assert len(found) == len(records) > 30
    for digits, record in zip(found, records, strict=True):
        assert from_hex(digits, record["nbits"]) == from_hex(record["hex"], record["nbits"])


def test_l_section_keeps_its_name_outside_a_movement_authority(built):
    """Packet 16, nominal, 40 bits, scale 1 m, a section of 5 m."""
    assert built("NID_PACKET 16\nQ_DIR 1\nQ_SCALE 1\nL_SECTION 5") == ["1040508005"]
