import json

import pytest

from tests.jru.dumps import LEVEL1, as_baseline_2, rows, stored, write
from zbms_jru.ingestion import ingest

LOG = LEVEL1[:120]


def prefixed(records, extra=0):
    return b"".join((len(record) + extra).to_bytes(2) + record for record in records)


def jdta(entries):
    head = bytes(44) + len(entries).to_bytes(2, "little") + b"\0"
    return head + b"".join(
        b"\1\2\3" + f"{kind:7}{number:08}{len(data):05}".encode() + b"\0\0\0" + data
        for number, (kind, data) in enumerate(entries)
    )


def eva(records):
    signed = [[byte - 256 * (byte > 127) for byte in record] for record in records]
    items = [{"value": {"record": {"rawData": each, "version": 33}}} for each in signed]
    return json.dumps([*items, {"page_count": 0}], indent=1)


def xml(records):
    items = (f'<r><binary length="{len(r) * 8}">{r.hex(" ")}</binary></r>\n' for r in records)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<records>\n{"".join(items)}</records>'


def lines(records, form="{hex}"):
    return "".join(form.format(hex=r.hex(), spaced=r.hex(" ").upper()) + "\n" for r in records)


FORMS = {
    "bare": (b"".join(LOG), "bare"),
    "file header": (b"JRU download 2.2.4".ljust(32, b"\0") + b"".join(LOG), "bare"),
    "prefix": (prefixed(LOG), "length_prefix"),
    "prefix that counts itself": (prefixed(LOG, 2), "length_prefix"),
    "prefix, newest first": (prefixed(LOG[::-1]), "length_prefix"),
    "jdta": (jdta([("JRU", record) for record in LOG]), "jdta"),
    "hex": (lines(LOG).encode(), "hex_lines"),
    "hex from Windows": (lines(LOG, "{spaced}\r").encode("utf-16"), "hex_lines"),
    "hex with titles": (
        f"Zürich\n# note\n{lines(LOG, '0x{hex} # x')}".encode("cp1252"),
        "hex_lines",
    ),
    "hex in a table": (f"n;data\n{lines(LOG, '12;2026-03-12 22:40;{hex};')}".encode(), "hex_lines"),
    "hex beside an error cell": (lines(LOG, "#N/A,{hex}").encode(), "hex_lines"),
    "hex after a number and a tab": (lines(LOG, "12\t{spaced}").encode(), "hex_lines"),
    "hex after a number and a space": (lines(LOG, "1234 {hex}").encode(), "hex_lines"),
    "hex, wrapped": (b"".join(LOG).hex("\n", -16).encode(), "hex_lines"),
    "json": (eva(LOG).encode(), "eva_json"),
    "json pages": ((eva(LOG[:60]) + eva(LOG[60:])).encode("utf-8-sig"), "eva_json"),
    "xml": (xml(LOG).encode(), "hasler_xml"),
    "xml in UTF-16": (xml(LOG).encode("utf-16"), "hasler_xml"),
}


def run(tmp_path, data, **options):
    (result,) = ingest(write(tmp_path, "dump", data), tmp_path / "store", **options)
    return result


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_records(tmp_path, form):
    data, container = FORMS[form]
    result = run(tmp_path, data)
    assert (result.container, result.needs_attention) == (container, False)
    assert stored(tmp_path / "store") == LOG


@pytest.mark.parametrize(
    "wrap", [prefixed, lambda log: eva(log).encode(), lambda log: jdta([("JRU", log[0])])]
)
def test_a_single_record(tmp_path, wrap):
    assert run(tmp_path, wrap(LOG[:1])).records == 1


def test_offsets_are_those_of_the_file_and_damage_is_passed(tmp_path):
    data = prefixed(LOG[:50])[:-10] + prefixed(LOG[50:])
    run(tmp_path, data)
    found = rows(tmp_path / "store", "SELECT byte_offset, raw FROM records ORDER BY seq")
    assert [raw for _, raw in found] == LOG[:49] + LOG[50:]
    assert all(data.startswith(raw, offset) for offset, raw in found)
    assert rows(tmp_path / "store", "SELECT reason FROM gaps") == [("cut_record",)]


def test_diagnostic_entries_of_jdta_are_kept_and_are_no_damage(tmp_path):
    log = as_baseline_2(LOG, "2.0.0")
    entries = [("JRU", record) for record in log]
    for at in (40, 40, 20, 0):
        entries.insert(at, ("DRUETCS", b"diagnosis"))
    result = run(tmp_path, jdta(entries))
    assert (result.edition, result.damaged_bytes) == ("2.0.0", 0)
    assert stored(tmp_path / "store") == log
    assert rows(tmp_path / "store", "SELECT DISTINCT reason FROM gaps") == [("other_data",)]


@pytest.mark.parametrize(
    ("text", "kept", "warning"),
    [
        (lines(LOG[:9]) + "0104e6zz\n" + lines(LOG[9:]), 120, "line 10: not a record in hex"),
        (lines(LOG[:1])[:-2] + "\n" + lines(LOG[1:]), 119, "line 1: not a record in hex"),
        (eva(LOG).replace("-", "-9", 1), 119, "rawData is not a whole list of bytes"),
        (eva(LOG)[:-200], 119, "rawData is not a whole list of bytes"),
        (xml(LOG)[:-60], 119, "line 122: the XML cannot be read past here"),
        (xml(LOG).replace("0f 04", "0g 04", 1), 119, "line 3: <binary> is not hex"),
    ],
    ids=range(6),
)
def test_a_bad_line_is_named_and_the_rest_is_read(tmp_path, text, kept, warning):
    result = run(tmp_path, text.encode())
    assert result.records == kept
    assert warning in result.warnings[0]
    assert result.damaged_bytes


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b"Dear colleague,\nthe dumps follow.\n", "not a recorder dump"),
        (b'{"trains": []}', "JSON without value.record.rawData"),
        (b"[" * 9000, "not a recorder dump"),
        (b"<html><p>hello</p></html>", "XML without <binary> records"),
        (b'<!DOCTYPE a [<!ENTITY b "01">]><a><binary>&b;</binary></a>', "declares entities"),
        (b"<a>" * 9000, "nested deeper"),
        (b"00\n" + b"x\n" * 100_001, "more than the limit"),
        (b"%PDF-1.7\n", "a PDF document"),
    ],
    ids=range(9),
)
def test_what_holds_no_records_is_refused(tmp_path, data, cause):
    result = run(tmp_path, data)
    assert result.status == "refused"
    assert cause in result.error


def test_a_prefix_before_a_length_of_ten_bits(tmp_path):
    log = as_baseline_2(LOG, "2.0.0")
    assert run(tmp_path, prefixed(log)).container == "length_prefix"
    assert stored(tmp_path / "store") == log
