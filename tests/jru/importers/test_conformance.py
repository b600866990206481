"""Against fragments of real exports, and against look-alikes from a writer of their own."""

import json
import re

import openpyxl
import pytest

from tests.jru.dumps import rows
from tests.jru.importers.reading import comparable, read, workbook
from tests.jru.importers.samples import HASLER_TITLES, TELEGRAM, alstom, hasler
from zbms_codec.language import VERSION_CODES, language
from zbms_jru import Store, ingest, verify
from zbms_jru.importers import alstom_text, hasler_workbook
from zbms_jru.importers.printed.entries import Form

LOOK_ALIKES = {
    "exports/synthetic_alstom.txt": "onboard/l2_conditional_stop.jru",
    "exports/synthetic_hasler.xlsx": "exports/synthetic_hasler.jru",
}


def sections(reference, name):
    text = (reference / "exports" / name).read_text(encoding="utf-8")
    parts = re.split(r"(?m)^#### (.*)\n", text)[1:]
    return dict(zip(parts[::2], (part.rstrip("\n") for part in parts[1::2]), strict=True))


@pytest.fixture(scope="module")
def prints(reference):
    lines = (reference / "exports/ietcs_vendor_prints.jsonl").read_text(encoding="utf-8")
    return {each["id"]: each for each in map(json.loads, lines.splitlines())}


@pytest.fixture(scope="module")
def alstom_fragments(reference):
    return sections(reference, "alstom_jdrmdr_fragments.txt")


@pytest.fixture(scope="module")
def hasler_fragments(reference):
    return sections(reference, "hasler_cell_fragments.txt")


def codes(record, part=None):
    return [field[-2] for field in record["fields"] if part in (None, field[2])]


def test_every_alstom_line_gives_its_first_number(alstom_fragments):
    values = 0
    for line in "\n".join(alstom_fragments.values()).splitlines():
        name, code = alstom_text.read_line(line)
        if " : " not in line:
            assert name.form in (Form.BLOCK, Form.NOTHING), line
        elif "DMI_SYMB_STATUS" in line:
            assert code == 1 << 27 | 1 << 37
        else:
            values += 1
            assert (name.form, code) == (Form.CODE, int(re.search(r" : (\d+)", line)[1])), line
    assert values > 100


def test_every_hasler_line_gives_its_code(hasler_fragments):
    without_code = {"1 m": 1, "Acknowledgement required": 1, "00005142": 0x5142FFFF}
    values = 0
    for line in "\n".join(hasler_fragments.values()).splitlines():
        name, code = hasler_workbook.read_line(line)
        if not (found := re.fullmatch(r" *(\w+) \((\d+)\): (.*?) ?", line)):
            assert name.form is Form.NOTHING, line
            continue
        values += 1
        number = re.search(r"\[(-?\d+)]$", found[3]) or re.match(r"(\d+)", found[3])
        expected = without_code.get(found[3]) or int(number[1]) % (1 << int(found[2]))
        assert (name.variable, name.bits, code) == (found[1], int(found[2]), expected), line
    assert values > 70


def test_the_whole_alstom_bodies(alstom_fragments, prints):
    (telegram,) = read(alstom(alstom_fragments["message 6, whole body"], 6, 143)).records
    (report,) = read(alstom(alstom_fragments["message 10, whole body"], 10, 67)).records
    for record, name, peer in (
        (telegram, "jdr-balise-74-9391", []),
        (report, "jdr-msg136", [74, 9001]),
    ):
        assert record["status"] == "ok"
        assert codes(record) == peer + [code for _, code in prints[name]["fields"]]
    bodies = re.split(
        r"(?m)(?<=^\))\n", alstom_fragments["bodies of messages 3, 4, 11, 12, 20 and 21"]
    )
    sizes = ((3, 39), (4, 39), (11, 40), (12, 43), (20, 47), (21, 50))
    result = read("".join(alstom(body, *size) for body, size in zip(bodies, sizes, strict=True)))
    assert result.notes == []
    assert [codes(record) for record in reversed(result.records)] == [
        *([1], [1], [13], [383, 639, 0]),
        *([0, 0, 1023, 1023, 1023, 32767, 1023, 0], [None]),
    ]


def test_an_alstom_message_that_breaks_off_keeps_its_whole_packets(alstom_fragments, prints):
    result = read(alstom(alstom_fragments["message 9, the start only"], 9, 184))
    assert result.records[0]["status"] == "not_understood"
    assert codes(result.records[0], "header") == [3, 142, 135370, 1, 74 << 14 | 9369]
    assert codes(result.records[0], "packet") == [code for _, code in prints["jdr-p15-a"]["fields"]]


def test_the_hasler_cells(hasler_fragments, prints):
    header = hasler_fragments["HEADER, from several rows"]
    telegram = hasler(1, 6, hasler_fragments["DATA of message 6"])
    telegram[4], telegram[7] = header, hasler_fragments["PACKET RBC, a whole packet 27"]
    lines = hasler_fragments["DATA of messages 3 and 4, 20 and 27; one line each"].splitlines()
    sheet = [hasler(2, 12, hasler_fragments["DATA of message 12"])]
    sheet += map(hasler, range(3, 8), (3, 4, 20, 27, 27), lines)
    result = read(workbook(("Log", [HASLER_TITLES, telegram, *sheet])))
    first, *others = result.records
    assert result.notes == []
    assert [first[key] for key in ("nid_engine", "nid_operational", "nid_bg", "d_lrbg_m")] == [
        17232,
        "5142",
        1361,
        52,
    ]
    assert codes(first, "header") == [1, 16, 0, 0, 0, 0, 255, 391, 1363, 1]
    assert codes(first, "packet") == [code for _, code in prints["hasler-p27"]["fields"]]
    assert list(map(codes, others)) == [[355, 2716, 0], [1], [0], [6], [1], [30]]


def test_all_13_prints_come_to_their_codes_and_bits(prints):
    """Most are known by their fields only, so they are printed again in each vendor's form."""
    assert len(prints) == 13
    for each in prints.values():
        fields, version = each["fields"], each["version"]
        spoken = language(version).variables.values()
        bits = {name: variable.bits for variable in spoken for name in variable.names}
        is_radio, start = each["kind"] == "radio_to_track", []
        if each["kind"] == "packet_to_train":
            start = re.findall(r"(\w+) : (\d+)", TELEGRAM)[:10]
            start[1] = "M_VERSION", VERSION_CODES[version]
            fields = [*start, *fields, ("NID_PACKET", 255)]
        number = 10 if is_radio else 6
        lines = "\n".join(f"{n.replace('N_ITER', 'niter')} : {code} -->x" for n, code in fields)
        cell = "\n".join(f"{name} ({bits[name]}): 1.234,5 [{code}]" for name, code in fields)
        row = hasler(1, number, *((None, cell) if is_radio else (cell,)))
        row[4] = row[4].replace("V_TRAIN (7)", "M_VERSION (7): 2.1\nV_TRAIN (10)")
        for data in (
            alstom(f"T (\n{lines}\n)", number, 67 if is_radio else 143),
            workbook(("Log", [HASLER_TITLES, row])),
        ):
            result = read(data)
            own = result.records[0]["fields"][len(start) :][: len(each["fields"])]
            assert (result.notes, result.records[0]["status"]) == ([], "ok"), each["id"]
            assert [field[-2] for field in own] == [code for _, code in each["fields"]]
            packed = "".join(f"{field[-2]:0{field[1]}b}" for field in own)
            assert packed == f"{int(each['hex'], 16):0{4 * len(each['hex'])}b}"[: each["nbits"]]


def analyses(store):
    """Without the columns that cite a file."""
    tables = [getattr(Store(store), name)() for name in ("trips", "brakes", "linking")]
    cited = "dump|offset|evidence|records|driver"
    return [table.drop(columns=table.filter(regex=cited).columns).to_csv() for table in tables]


@pytest.mark.parametrize(("export", "dump"), LOOK_ALIKES.items())
def test_a_look_alike_gives_what_its_dump_gives(export, dump, reference, tmp_path):
    for store, files in (("export", [export]), ("dump", [dump]), ("both", [export, dump])):
        results = ingest([reference / each for each in files], tmp_path / store)
        assert not any(result.needs_attention for result in results)
    expected = analyses(tmp_path / "dump")
    assert len(expected[1].splitlines()) > 1
    assert analyses(tmp_path / "export") == expected
    query = "SELECT count(*), count(*) FILTER (conflict) FROM records"
    assert rows(tmp_path / "both", query) == [(results[0].records, 0)]
    assert verify(tmp_path / "both", [reference / export, reference / dump]).ok


def test_the_look_alikes_as_others_save_them(reference):
    text = (reference / "exports/synthetic_alstom.txt").read_bytes()
    saved = text.decode("cp1252").replace("\r\n", "\n").encode("utf-16")
    assert comparable(read(saved).records) == comparable(read(text).records)
    path = reference / "exports/synthetic_hasler.xlsx"
    sheet = [list(row) for row in openpyxl.load_workbook(path).worksheets[1].values]
    sheet[1][:3] = "Laufende Nr.", "Tag", "Uhrzeit"
    english = str.maketrans(",.", ".,")
    for row in sheet[2:]:
        row[8:] = [
            re.sub(r"\d[\d.,]*\d", lambda m: m[0].translate(english), c or "") for c in row[8:]
        ]
    assert comparable(read(workbook(("A", sheet))).records) == comparable(
        read(path.read_bytes()).records
    )
