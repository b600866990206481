from datetime import datetime
from decimal import Decimal

import pytest

from tests.jru.importers.reading import comparable, from_dump, read
from tests.jru.importers.samples import ansaldo
from zbms_jru import parse_record
from zbms_jru.record_vectors import generate_records

TITLES = "Synthétique\n\nMessage;Longueur;Date;Heure\n"
TELEGRAM = (
    "Q_UPDOWN=Up link telegram;M_VERSION=Class 1;Q_MEDIA=Balise;N_PIG=I am the 2nd;"
    "N_TOTAL=3 balise in the group;M_DUP=Duplicate of the previous balise;M_MCOUNT=17;NID_C=453;"
    "NID_BG=1903;Q_LINK=Linked;NID_PACKET=44;Q_DIR=Both directions;L_PACKET=48;NID_XUSER=2;"
    "OCTET_1=0x12;OCTET_2=0x34;NID_PACKET=42;Q_DIR=1;L_PACKET=113;Q_RBC=1;NID_C=453;NID_RBC=9;"
    "NID_RADIO_1=0x00411234;NID_RADIO_2=0x56FFFFFF;Q_SLEEPSESSION=0;NID_PACKET=255"
)
FILE = TITLES + ansaldo() + ansaldo("MESSAGE_FROM_BALISE", TELEGRAM, 11)


def test_the_header_has_metres_and_labels():
    result = read(FILE)
    expected = {
        "time": datetime(2031, 5, 4, 13, 2, 10, 50_000),
        **{"nid_engine": None, "nid_operational": "4711", "driver_id": None, "speed_kmh": 47},
        **{"nid_c": 453, "nid_bg": 1902, "d_lrbg_m": 1234.5, "q_dirlrbg": 0, "q_dlrbg": 1},
        **{"doubt_over_m": 7, "doubt_under_m": 9.1, "mode": "SR", "level": "2", "status": "ok"},
        "values": [("M_BRAKE_ORDER", 1)],
    }
    assert ({key: result.records[0][key] for key in expected}, result.notes) == (expected, [])
    assert (result.export.edition, result.export.lacks) == ("2.0.0", ["vehicle"])
    assert [text.line for text in result.texts if not text.gap_reason] == [4, 5]


def test_a_telegram_with_labels_octets_and_a_radio_number():
    record = read(FILE).records[1]
    assert [raw for _, raw in record["values"][:10]] == [1, 16, 0, 1, 2, 2, 17, 453, 1903, 1]
    assert record["fields"][14][-1] == b"\x12\x34"
    assert ("NID_RADIO", 0x0041123456FFFFFF) in record["values"]


@pytest.mark.parametrize(
    ("name", "body", "topic", "values"),
    [
        ("DRIVER_ACTIONS", "M_DRIVERACTIONS=Révocation des freins", "driver_action", [17]),
        ("EVENTS", "M_EVENTS=Panne odométrie", "event", [9]),
        ("EVENTS", "M_EVENTS=4;;;", "event", [4]),
        ("BALISE_GROUP_ERROR", "NID_C=5;NID_BG=6;M_ERROR=2", "balise_error", [5, 6, 2]),
        ("PLAIN TEXT MESSAGE", 'L_TEXT=3;"X_TEXT=a;="', "plain_text_start", [3, 97, 59, 61]),
        ("ETALONNAGE_AUTO_ODOMETRIE ", "Q_MANUEL_AUTO=Manuel", "proprietary", []),
        ("GENERAL_MESSAGE", "", "general", []),
    ],
)
def test_messages(name, body, topic, values):
    result = read((TITLES + ansaldo(name, body)).encode("cp1252"))
    (record,) = result.records
    assert (record["topic"], record["status"], result.notes) == (topic, "ok", [])
    assert [raw for _, raw in record["values"]] == values


@pytest.mark.parametrize(
    "saved",
    [
        FILE.replace(".", ",").replace("\n", "\r\n").encode("cp1252"),
        FILE.replace(";", "\t").encode("utf-16"),
        FILE.replace(";", ",").removeprefix("Synthétique\n\n").encode("utf-8-sig"),
        "\n".join(f'"{line}"' for line in FILE.replace(";", '";"').splitlines()).encode(),
        "\n".join(f'"{line}",,' for line in FILE.splitlines()).encode(),
    ],
    ids=["comma", "tab", "csv", "quoted", "one_column"],
)
def test_as_a_spreadsheet_program_saves_it(saved):
    result = read(saved)
    assert (comparable(result.records), result.notes) == (comparable(read(FILE).records), [])


def test_an_unknown_position_is_null():
    (record,) = read(ansaldo().replace("453;1902;1234.5", "Unknown;;3276.7")).records
    assert [record[key] for key in ("nid_c", "nid_bg", "d_lrbg_m")] == [None] * 3


def test_rows_that_are_not_understood_are_kept_with_their_lines():
    more = ansaldo("NOUVEAU_MESSAGE") + ansaldo()[:60] + "\nHans 7\n" + ansaldo(body="M_X=?")
    result = read(FILE + more)
    assert [record["status"] for record in result.records] == ["ok", "ok", "not_understood"]
    assert result.notes[:3] == [
        "line 6: unknown message NOUVEAU_MESSAGE",
        "line 7: a row with fewer than the 20 cells of a header",
        "line 8: a line of the unknown form `a 9`",
    ]
    assert "".join(text.text for text in result.texts) == FILE + more


def row_of(record):
    """As the one known reader expects a record, with codes in place of labels."""
    code = {field.name: field.raw for field in record.header}
    scale = Decimal(("0.1", "1", "10")[code["Q_SCALE"]])
    fields = [*record.body, *(record.embedded.fields if record.embedded else ())]
    cells = [
        record.name.replace(" ", "_").replace("'", ""),
        code["L_MESSAGE"],
        "{DAY:02}/{MONTH:02}/{YEAR:02}".format(**code),
        "{HOUR}:{MINUTES}:{SECONDS}:".format(**code) + str(code["TTS"] % 31 * 50),
        scale,
        *divmod(code["NID_LRBG"], 2**14),
        code["D_LRBG"] * scale,
        code["Q_DIRLRBG"],
        code["Q_DLRBG"],
        code["L_DOUBTOVER"] * scale,
        code["L_DOUBTUNDER"] * scale,
        code["V_TRAIN"] * 5,
        *[""] * 4,
        f"0x{code['NID_OPERATIONAL']:08X}",
        code["M_LEVEL"],
        code["M_MODE"],
        *(f"{field.name}=0x{field.raw:X}" for field in fields),
    ]
    return ";".join(map(str, cells)) + "\n"


def test_printed_records_give_the_rows_of_the_dump():
    vectors = generate_records(editions=["2.0.0"], count=120)
    parsed = (parse_record(bytes.fromhex(each.hex), "2.0.0") for each in vectors)
    records = [
        record
        for record in parsed
        if not any(
            field.opaque or field.name == "X_TEXT"
            for field in (*record.body, *(record.embedded.fields if record.embedded else ()))
        )
    ]
    expected = from_dump([record.raw for record in records], "2.0.0")
    found = sorted(read("".join(map(row_of, records))).records, key=lambda row: row["byte_offset"])
    assert len({row["topic"] for row in found}) > 10
    assert comparable(found, "driver_id") == comparable(expected, "driver_id")
