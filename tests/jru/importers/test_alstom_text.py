import re
from datetime import datetime

import pytest

from tests.jru.dumps import LEVEL1, LEVEL2
from tests.jru.importers.reading import comparable, from_dump, read
from tests.jru.importers.samples import BRAKE, TELEGRAM_VALUES, alstom, alstom_telegram
from zbms_jru import parse_record
from zbms_jru.importers import text_files
from zbms_jru.importers.printed import export
from zbms_jru.simulator.exports import alstom_entry

THREE = alstom(second=30) + alstom_telegram(second=20, number=2) + alstom(second=10, number=3)


def one(text):
    result = read(text)
    (record,) = result.records
    return record, result.notes


def printed(records, edition):
    entries = (alstom_entry(parse_record(each, edition)) for each in reversed(records))
    return "".join(f"Msg {number}\n{entry}" for number, entry in enumerate(entries))


def test_the_header_is_read_by_its_codes():
    record, notes = one(alstom())
    expected = {
        "raw": None,
        "time": datetime(2031, 5, 4, 13, 2, 10, 350_000),
        "topic": "emergency_brake",
        **{"nid_engine": 8123, "speed_kmh": 63, "mode": "OS", "level": "1"},
        **{"nid_c": 453, "nid_bg": 902, "d_lrbg_m": 47110, "q_dirlrbg": 0, "q_dlrbg": 1},
        **{"doubt_over_m": 70, "doubt_under_m": 90, "system_version": "2.1"},
        "driver_id": "Zürcher 77",
        "status": "ok",
        "values": [("M_BRAKE_COMMAND_STATE", 1)],
    }
    assert ({key: record[key] for key in expected}, notes) == (expected, [])


def test_a_telegram_is_read_to_its_codes():
    record, notes = one(alstom_telegram())
    assert (record["values"], record["status"], notes) == (TELEGRAM_VALUES, "ok", [])


@pytest.mark.parametrize(("records", "edition"), [(LEVEL1[:300], "3.3.0"), (LEVEL2[:200], "4.0.0")])
def test_a_printed_dump_gives_the_rows_of_the_dump(records, edition, monkeypatch):
    monkeypatch.setattr(export, "_CHUNK_ENTRIES", 70)
    monkeypatch.setattr(text_files, "_BLOCK", 5003)
    result = read(printed(records, edition).replace("\n", "\r\n"))
    assert (result.export.edition, result.export.newest_first, result.notes) == (edition, True, [])
    assert comparable(result.records) == comparable(from_dump(records, edition))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends_keep_values_lines_and_offsets(encoding, end):
    data = f"Exporté\n\n{THREE}".replace("\n", end).encode(encoding)
    result = read(data)
    assert comparable(result.records) == comparable(read(THREE).records)
    assert [text.line for text in result.texts] == [1, 3, 32, 88]
    assert "".join(text.text for text in result.texts) == f"Exporté\n\n{THREE}"
    codec = {"utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}.get(encoding)
    assert data[result.texts[2].byte_offset :].startswith("Msg 2".encode(codec or encoding))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (r"(?m)^ +", ""),
        (r"(?m)^", "\t "),
        (r"Msg (\d)", r"Msg \1:"),
        (r"(?m)^Msg \d\n", ""),
        (r" : ", " = "),
        (r" ?-->.*", ""),
        (r"-->.*", "--> Vitesse 1.234,5 km/h (à 3"),
        (r"(\d+)-->", r"\1-->\1-->"),
        ("YEAR : 31", "YEAR : 2031"),
        ("MILLISECONDS : 350", "MILLISECONDS : 7"),
        ("MILLISECONDS : 350", "MILLISECONDS : 350 ms"),
        ("L_MESSAGE : 39", "L_MESSAGE : 39 bytes"),
        ("Zürcher 77", '"Zürcher 77"'),
        ("Zürcher 77", "|".join(map(str, "Zürcher 77\0\0".encode("latin-1")))),
        (r"EMERGENCY.*\n(.*\n)\)\n", r"\1"),
        (r"(?m)^(.*V_TRAIN.*\n)(.*\n)", r"\2\1"),
        (r"G_A\[0]", "G_A  (1)"),
        ("niter", "N_ITER"),
        ("Zürcher 77", "Zürcher 77" + "\0" * 6),
        (r"(?m)^(.*M_LEVEL.*\n)(.*\n)", r"\2\1"),
        (r"\n", "\n\n"),
        ("Msg 2", "Msg 9\nDRU ETCS (\nNID_MESSAGE : 3\nV_TRAIN : 99\n)\nMsg 2"),
    ],
)
def test_what_the_known_fragments_leave_open(old, new):
    result = read(re.sub(old, new, THREE))
    assert (comparable(result.records), result.notes) == (comparable(read(THREE).records), [])


def test_the_times_decide_the_order():
    result = read(alstom(second=1, number=9) + alstom(second=2, number=8))
    assert [record["time"].second for record in result.records] == [1, 2]
    assert [record["time"].second for record in read(THREE).records] == [10, 20, 30]


@pytest.mark.parametrize(
    ("printed_ms", "milliseconds"),
    [((7, 19, 31), [350, 950, 0]), ((7, 19, 50), [7, 19, 50]), ((1550, "Unknown", 50), [0, 0, 50])],
)
def test_the_whole_file_decides_the_unit_of_the_milliseconds(printed_ms, milliseconds):
    result = read("".join(alstom(second=at, ms=ms) for at, ms in enumerate(printed_ms)))
    assert [record["time"].microsecond // 1000 for record in result.records] == milliseconds


def test_what_is_printed_as_unknown_is_null():
    names = "NID_ENGINE|Q_SCALE|NID_BG|Q_DIRLRBG|Q_DLRBG|V_TRAIN|M_LEVEL|M_MODE|DRIVER_ID"
    record, notes = one(re.sub(f"({names}) : .*", r"\1 : Unknown", alstom()))
    stated = {key for key, value in comparable([record])[0].items() if value is not None}
    assert stated == {
        "time",
        "nid_message",
        "topic",
        "system_version",
        "status",
        "verified",
        "fields",
    }
    assert (record["status"], notes) == ("ok", [])


@pytest.mark.parametrize(
    ("body", "message", "length", "values"),
    [
        ("M_DRIVERACTIONS : 13-->Ack of\nLimited supervision", 11, 40, [13]),
        ("M_DRIVERACTIONS :\n13-->Ack", 11, 40, [13]),
        ("DMI_SYMB_STATUS : 2|0|0|8|0|0|0|0|0|0|0|0|0|0-->LE02 |\nMO13\n(1) : x", 21, 50, None),
        ("DMI_SYMB_STATUS : 2|0|0|8|0|0|\n0|0|0|0|0|0|0|0-->LE02 | MO13", 21, 50, None),
        ("L_TEXT : 3\nX_TEXT(L_TEXT) : É:7", 18, 43, [3, 0xC9, 58, 55]),
        ('L_TEXT : 2\nX_TEXT : "65"', 18, 42, [2, 54, 53]),
        ("L_TEXT : 2\nX_TEXT(0) : 65-->A\nX_TEXT(1) : 32--> ", 18, 42, [2, 65, 32]),
        ("L_TEXT : 2\nX_TEXT(0) : 65\nX_TEXT(1) : 66", 18, 42, [2, 65, 66]),
        ("L_TEXT : 3\nX_TEXT : A\nB", 18, 43, [3, 65, 32, 66]),
        ("L_TEXT : 3\nX_TEXT : A", 18, 43, [3, 65]),
        ("NID_OPERATIONAL : 1192361983-->4711", 49, 43, [0x4711FFFF]),
        ("NID_OPERATIONAL : 4711-->4711", 49, 43, [0x4711FFFF]),
        ("NID_OPERATIONAL : 4711FFFF", 49, 43, [0x4711FFFF]),
        ("NID_OPERATIONAL : 18193-->00004711", 49, 43, [0x4711]),
        ("M_ERROR : 2\nNID_C : 5\nNID_ERRORBG : 6", 12, 43, [5, 6, 2]),
        ("NID_PROPRIO_MESSAGE : 4\nTRU_TEXT : anything", 255, 90, []),
    ],
)
def test_forms_of_values(body, message, length, values):
    record, notes = one(alstom(f"TITLE (x) (\n{body}\n)", message, length))
    assert (record["status"], notes) == ("ok", [])
    if values is None:  # LE02 is bit 1 and MO13 is bit 27, of 87 bits that are left-aligned
        assert record["fields"][0][-1] == ((1 << 27 | 1 << 1) << 1).to_bytes(11)
    else:
        assert [raw for _, raw in record["values"]] == values


PACKET_44 = "NID_PACKET : 44\nPKT_TK2T_44 (\nQ_DIR : 2\nL_PACKET : 48\nNID_XUSER : 2\n{})\n"


@pytest.mark.parametrize(
    ("lines", "data"),
    [
        ("", []),
        ("SOME_DATA : 4711\n", []),
        ("DATA : 18|52\n", [b"\x12\x34"]),
        ("DATA : 0x1234\n", [b"\x12\x34"]),
        ("DATA[0] : 18\nDATA[1] : 52\n", [b"\x12\x34"]),
    ],
)
def test_data_of_packet_44_has_a_row_only_if_its_bits_are_stated(lines, data):
    record, notes = one(alstom_telegram(PACKET_44.format(lines)))
    assert [field[-1] for field in record["fields"] if field[-3] == "OTHER_DATA"] == data
    assert (record["values"][-1], record["status"], notes) == (("NID_PACKET", 255), "ok", [])


@pytest.mark.parametrize(
    ("old", "new", "status", "kept", "note"),
    [
        (
            "Q_GDIR :",
            "?? Müller 12\nQ_GDIR :",
            "ok",
            22,
            "line 74: a line of the unknown form `?? a 9`",
        ),
        (
            "Q_GDIR :",
            "NEW_NAME : 4\nQ_GDIR :",
            "ok",
            22,
            "line 74: unknown name NEW_NAME in packet 21",
        ),
        ("Q_GDIR : 1 -->uphill\n", "", "not_understood", 10, "line 68: packet 21 has no Q_GDIR"),
        ("Q_GDIR", "Q_SENS", "ok", 22, "line 74: unknown name Q_SENS in packet 21, read as Q_GDIR"),
        (
            "L_PACKET : 78",
            "L_PACKET : 79",
            "not_understood",
            10,
            "line 68: packet 21 does not come",
        ),
        ("niter : 1", "niter : 0", "not_understood", 10, "line 68: packet 21 does not come"),
        (
            "G_A : 26",
            "G_A : 256",
            "not_understood",
            21,
            "line 75: the code of G_A in packet 21 does",
        ),
        (
            "G_A : 26",
            "G_A : steep",
            "not_understood",
            21,
            "line 75: G_A in packet 21 has the unknown",
        ),
        (
            "Q_LINK : 1",
            "Q_LINK : 0\nQ_LINK : 1",
            "not_understood",
            0,
            "line 67: the telegram's header",
        ),
        ("NID_PACKET : 255 -->End of information\n", "", "not_understood", 21, "line 79: the tele"),
        (
            "L_MESSAGE : 143",
            "L_MESSAGE : 50",
            "ok",
            22,
            "line 32: L_MESSAGE of message 6 is 6 less",
        ),
    ],
)
def test_a_fault_costs_its_record_at_most(old, new, status, kept, note):
    faulty = alstom_telegram(second=20).replace(old, new)
    result = read(alstom(second=30) + faulty + alstom_telegram())
    sound, record, brake = result.records
    assert (record["status"], len(record["values"]), record["nid_bg"]) == (status, kept, 902)
    assert set(record["values"]) <= set(TELEGRAM_VALUES)
    assert (sound["values"], brake["status"]) == (TELEGRAM_VALUES, "ok")
    assert any(each.startswith(note) for each in result.notes), result.notes
    assert result.texts[1].text == faulty
    assert note in result.texts[1].note


def test_a_plan_is_not_used_for_a_code_that_is_too_large():
    result = read(
        alstom(second=2) + alstom(BRAKE.replace(": 1", ": 2"), second=1) + alstom(second=0)
    )
    assert [record["status"] for record in result.records] == ["ok", "not_understood", "ok"]


def test_a_faulty_value_of_the_header_costs_its_column():
    record, notes = one(alstom().replace("63-->", "6,3-->").replace("MONTH : 5", "MONTH : 16"))
    assert (record["speed_kmh"], record["time"], record["mode"]) == (None, None, "OS")
    assert [note.partition(":")[0] for note in notes] == ["line 6", "line 20"]


def test_half_of_a_groups_identity_costs_the_group():
    record, notes = one(re.sub(".*NID_C.*\n", "", alstom()))
    assert (record["nid_bg"], record["d_lrbg_m"], record["status"]) == (None, 47110, "ok")
    assert notes == ["line 3: the header has no NID_LRBG"]


def test_an_entry_without_a_message_is_a_gap():
    result = read(THREE.replace("(SUBSET) : 6-->6", "(SUBSET) : ?") + "Msg 4\nOTHER (\n)\n")
    gaps = [(text.line, text.gap_reason) for text in result.texts if text.gap_reason]
    assert (len(result.records), gaps) == (2, [(30, "not_understood"), (115, "not_understood")])


def test_a_code_at_the_very_end_of_a_cut_file_is_not_trusted():
    text = alstom("X (\nM_DRIVERACTIONS : 13-->Ack\n)", 11, 40)
    record, notes = one(text[: text.index("3-->Ack")])
    assert (record["status"], record["values"]) == ("not_understood", [])
    assert "line 27: the file ends inside this line" in notes


def test_an_unknown_message_keeps_its_header_and_is_said():
    record, notes = one(alstom("NEW (\nM_NEW : 1\n)", 99, 40))
    assert (record["status"], record["speed_kmh"], record["values"]) == ("unknown_message", 63, [])
    assert notes == ["line 1: edition 3.3.0 has no message 99"]


def test_unknown_names_do_not_favour_an_edition_that_lacks_their_message():
    text = alstom("T (\nNID_OPERATIONAL : 4711\nM_ONE : 1\nM_TWO : 2\n)", 49, 43)
    assert read(text).export.edition == "3.3.0"


def test_the_edition_is_the_one_that_fits_and_can_be_set():
    body = "M_SDMTYPE : 0\nM_SDMSUPSTAT : 0\nV_PERM : 40-->40-->Speed = 40 km/h\nV_SBI : 46\n"
    text = alstom(f"S (\n{body}V_TARGET : 0\nD_TARGET : 9\nV_RELEASE : 15\n)", 20, 46)
    assert (read(text).export.edition, read(text).notes) == ("3.1.0", [])
    assert read(text, edition="3.3.0").notes == ["line 27: message 20 has no M_TTI"]
