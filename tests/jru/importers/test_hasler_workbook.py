import re
from datetime import datetime, time

import pytest

from tests.jru.dumps import LEVEL1
from tests.jru.importers.reading import comparable, from_dump, read, workbook
from tests.jru.importers.samples import HASLER_TITLES, hasler
from zbms_jru import parse_record
from zbms_jru.simulator import exports

RADIO = """\
PACKET RBC: 33. MA with Shifted Location Reference
NID_MESSAGE (8): 33
L_MESSAGE (10): 20 byte(s)
T_TRAIN (32): 12.34 s [1234]
M_ACK (1): No acknowledgement required
NID_LRBG:\x20
    NID_C (10): Reserved [453]
    NID_BG (14): 1902
Q_SCALE (2): 10 m
D_REF (16): -920,00 m [-92]
PACKET: 15. Level 2/3 Movement Authority
  NID_PACKET (8): 15. Level 2/3 Movement Authority
  Q_DIR (2): Nominal [1]
  L_PACKET (13): 66 bit(s)
  Q_SCALE (2): 1 m
  V_LOA (7): 0 km/h [0]
  T_LOA (10): infinite [1023]
  N_ITER (5): 0
  L_ENDSECTION (15): 2.554,00 m [2554]
  Q_SECTIONTIMER (1): No [0]
  Q_ENDTIMER (1): No [0]
  Q_DANGERPOINT (1): No [0]
  Q_OVERLAP (1): No [0]"""
RADIO_CODES = [33, 20, 1234, 0, 453 << 14 | 1902, 2, 2**16 - 92, 15, 1, 66, 1, 0, 1023, 0, 2554]
TELEGRAM = """\
Q_UPDOWN (1): Up link telegram [1]
M_VERSION (7): Class 1 [16]
Q_MEDIA (1): Balise [0]
N_PIG (3): 1st [0]
N_TOTAL (3): 2 balise(s) [1]
M_DUP (2): No duplicates [0]
M_MCOUNT (8): 17
NID_C (10): Reserved [453]
NID_BG (14): 1903
Q_LINK (1): Linked [1]"""
END = "PACKET: 255. End\nNID_PACKET (8): 255. End"
ROWS = [hasler(1), hasler(2, 9, None, RADIO), hasler(3, 6, TELEGRAM, None, END), hasler(4, 1, None)]


def book(rows=ROWS, titles=HASLER_TITLES):
    return workbook(("Info", [["Synthetic"]]), ("Log", [["ETCS"], titles, *rows]))


def changed(old, new):
    return [[re.sub(old, new, c) if isinstance(c, str) else c for c in row] for row in ROWS]


@pytest.fixture(scope="module")
def plain():
    return read(book())


def test_a_row_is_read_by_its_codes_and_cited_by_sheet_and_row(plain):
    expected = {
        "raw": None,
        "time": datetime(2031, 5, 4, 9, 2, 1, 350_000),
        **{"nid_engine": 8123, "speed_kmh": 65, "mode": "SR", "level": "2", "driver_id": None},
        **{"nid_c": 453, "nid_bg": 1902, "d_lrbg_m": 1234.5, "q_dirlrbg": 0, "q_dlrbg": 1},
        **{"doubt_over_m": 7, "doubt_under_m": 9, "values": [("M_BRAKE_ORDER", 1)]},
    }
    assert ({key: plain.records[0][key] for key in expected}, plain.notes) == (expected, [])
    text = next(t for t in plain.texts if t.byte_offset == plain.records[0]["byte_offset"])
    assert (text.sheet, text.line) == ("Log", 3)
    assert "\nDATA: M_BRAKE_STATE (1): Application [1]" in text.text
    assert [each.gap_reason for each in plain.texts[:4]] == ["file_start"] * 3 + [None]


def test_a_radio_message_has_no_rows_for_the_rbc_that_is_not_printed(plain):
    radio = plain.records[1]
    assert (radio["status"], [raw for _, raw in radio["values"]][:15]) == ("ok", RADIO_CODES)


def test_without_lengths_the_edition_is_said_to_be_open(plain):
    assert plain.export.edition == "2.3.0"
    assert any("could also be 2.2.9 or 2.2.4" in each for each in plain.export.remarks)


def test_a_printed_dump_gives_the_rows_of_the_dump():
    rows = [exports.hasler_row(n, parse_record(r, "3.3.0")) for n, r in enumerate(LEVEL1[:150])]
    result = read(book(rows, exports.HASLER_TITLES))
    assert (result.export.edition, result.notes) == ("3.3.0", [])
    expected = from_dump(LEVEL1[:150], "3.3.0")
    assert comparable(result.records, "driver_id") == comparable(expected, "driver_id")


@pytest.mark.parametrize(
    "titles",
    [
        ["Grabar Id", "Fecha", "Hora"],
        ["Nr.", "Kalendertag", "Tageszeit"],
        ["Id", "Data", "Ora"],
    ],
)
def test_titles_in_other_languages(titles, plain):
    result = read(book(titles=titles + HASLER_TITLES[3:]))
    assert (comparable(result.records), result.notes) == (comparable(plain.records), [])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (r"(\d)\.(\d{3}),", r"\1,\2."),
        ("\n", " \r\n"),
        ("\n *", "_x000D_\n"),
        ("M_BRAKE_STATE", "M_BRAKE_ORDER"),
        (r"\[12345]", "[12.345]"),
        ("8123", "8'123"),
        ("10 cm", "0,10 m"),
        (r"Staff Responsible \[2]", "Staff Responsible"),
        ("4/5/31", "04.05.2031"),
        (r"9:2:(\d)\.35", r"09:02:0\1,350"),
        ("\nM_LEVEL", "\nDATE (16): 4/5/31\nTIME: 9:02\nM_LEVEL"),
    ],
)
def test_what_the_known_fragments_leave_open(old, new, plain):
    result = read(book(changed(old, new)))
    assert (comparable(result.records), result.notes) == (comparable(plain.records), [])


def test_as_a_user_rearranges_it(plain):
    dated = [[r[0], datetime(2031, 5, 4), time(9, 2, r[0], 350_000), *r[3:]] for r in ROWS]
    mirrored = [row[::-1] for row in (HASLER_TITLES, *dated)]
    sorted_and_copied = (
        ("Rest", [mirrored[0], mirrored[4], mirrored[1], [], mirrored[3]]),
        ("Radio", [mirrored[0], mirrored[2], mirrored[1]]),
    )
    for data in (workbook(*sorted_and_copied), book(ROWS[::-1])):
        assert comparable(read(data).records) == comparable(plain.records)


def test_deleted_rows_and_columns_are_said():
    result = read(book([ROWS[0][:-1], ROWS[2][:-1]], HASLER_TITLES[:-1]))
    assert result.export.warnings == ["sheet Log has no column PACKET"]
    assert any("numbers skip 1" in each for each in result.export.remarks)
    assert [record["status"] for record in result.records] == ["ok", "not_understood"]


def test_packet_255_may_be_unprinted_only_in_the_whole_file():
    without = hasler(5, 6, TELEGRAM)
    (record,) = read(book([without])).records
    assert (record["status"], record["values"][-1]) == ("ok", ("Q_LINK", 1))
    assert read(book([*ROWS, without])).records[-1]["status"] == "not_understood"


def test_a_train_number_in_place_of_the_vehicle():
    result = read(book(changed(r"NID_ENGINE.*", "NID_OPERATIONAL (32): 00004711")))
    assert {(r["nid_engine"], r["nid_operational"]) for r in result.records} == {(None, "4711")}
    assert (result.export.lacks, result.notes) == (["vehicle"], [])


def test_a_time_in_the_header_wins_over_the_columns():
    lines = "YEAR (7): 31\nMONTH (4): 5\nDAY (5): 4\nHOUR (5): 7\nMINUTES (6): 2\nSECONDS (6): 1"
    result = read(book(changed("TRAIN_POSITION", f"{lines}\nTTS (5): 100 ms [2]\nX")[:1]))
    assert result.records[0]["time"] == datetime(2031, 5, 4, 7, 2, 1, 100_000)


@pytest.mark.parametrize(
    ("old", "new", "status", "note"),
    [
        ("No acknowledgement required", "Sin acuse", "ok", "M_ACK in radio message 33 has the unk"),
        (r"Q_SCALE \(2\): 1 m", "Q_SCALE (2): 1 yd", "not_understood", "unknown value `1 yd`"),
        (r"0 km/h \[0]", "80 km/h", "not_understood", "V_LOA in packet 15 has the unknown value"),
        ("T_LOA", "T_FIN", "ok", "unknown name T_FIN in packet 15, read as T_"),
        (r"T_LOA \(10\)", "T_LOA (11)", "not_understood", "has 11 bits, not 10"),
        ("20 byte", "21 byte", "not_understood", "radio message 33 does not come to its L_MESSAGE"),
    ],
)
def test_a_fault_costs_its_row_at_most(old, new, status, note):
    result = read(book(changed(old, new)))
    assert [record["status"] for record in result.records] == ["ok", status, "ok", "ok"]
    (found,) = result.notes
    assert found.startswith("sheet Log, row 4: ")
    assert note.replace("V_LOA", "V_") in found.replace("V_LOA", "V_").replace("V_EMA", "V_")


def test_a_date_with_the_month_first_is_not_guessed():
    result = read(book(changed("4/5/31", "5/14/31")))
    assert {record["time"] for record in result.records} == {None}
    assert result.notes[0].endswith("that is not understood (4 times in all)")
