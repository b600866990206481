"""Exports through `ingest` and `verify`."""

import gzip
import zipfile

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.jru.dumps import LEVEL1, rows, write
from tests.jru.importers.reading import workbook
from tests.jru.importers.samples import HASLER_TITLES, alstom, alstom_telegram, ansaldo, hasler
from zbms_jru import ingest, verify
from zbms_jru.simulator.exports import write_text_export
from zbms_jru.store.folder import Folder
from zbms_jru.store.source_check import check_sources

FILES = {
    "alstom_text": (alstom() + alstom_telegram(second=3)).replace("\n", "\r\n").encode("cp1252"),
    "hasler_workbook": workbook(("Log", [HASLER_TITLES, hasler(1), hasler(2)])),
    "ansaldo_csv": ("Titles\n" + ansaldo() + ansaldo(second=11)).encode("utf-16"),
}


def test_exports_are_known_by_their_content_also_when_packed(tmp_path):
    folder = tmp_path / "in"
    write(folder, "a.gz", gzip.compress(FILES["ansaldo_csv"]))
    write(folder, "b.xls", FILES["hasler_workbook"])
    with zipfile.ZipFile(folder / "c.zip", "w") as archive:
        for name, data in FILES.items():
            archive.writestr(name[::-1], data)
    results = ingest(folder, tmp_path / "store")
    assert [(each.container, each.status, each.records) for each in results] == [
        ("ansaldo_csv", "ingested", 2),
        ("hasler_workbook", "ingested", 2),
        ("alstom_text", "ingested", 2),
        ("hasler_workbook", "unchanged", 2),
        ("ansaldo_csv", "unchanged", 2),
    ]
    assert not any(each.needs_attention for each in results)
    assert rows(tmp_path / "store", "SELECT count(*), count(raw) FROM records") == [(6, 0)]
    assert (verify(tmp_path / "store", folder).sources, verify(tmp_path / "store", folder).ok) == (
        5,
        True,
    )


@pytest.mark.parametrize(
    ("name", "place"),
    [("alstom_text", "line 1"), ("hasler_workbook", "sheet Log, row 2"), ("ansaldo_csv", "line 2")],
)
def test_a_stored_text_that_is_not_the_files_is_found(name, place, tmp_path):
    path = write(tmp_path, "export", FILES[name])
    (result,) = ingest(path, tmp_path / "store")
    folder = Folder(tmp_path / "store")
    table = pq.read_table(stored := folder.table(result.sha256, "source_texts"))
    texts = pa.array([text.replace("453", "454") for text in table["text"].to_pylist()])
    pq.write_table(table.set_column(4, "text", texts), stored)
    assert "source_texts.parquet: does not match" in verify(folder.root).problems[0]
    faults = list(check_sources(folder, [path], {result.sha256: []}))
    assert faults == [f"{path}: the stored text differs at {place}"]


def test_two_exports_and_a_dump_that_overlap_count_each_record_once(tmp_path):
    for name, records in (("early", LEVEL1[:120]), ("late", LEVEL1[80:200])):
        write_text_export(write(tmp_path, name, records), "3.3.0", tmp_path / f"{name}.txt")
    query = "SELECT time, nid_message, d_lrbg_m FROM records ORDER BY seq"
    ingest(write(tmp_path, "whole", LEVEL1[:260]), tmp_path / "whole_store")
    expected = rows(tmp_path / "whole_store", query)
    ingest([tmp_path / "early.txt", tmp_path / "late.txt"], tmp_path / "store")
    assert rows(tmp_path / "store", query) == expected[:200]
    ingest(write(tmp_path, "last", LEVEL1[150:260]), tmp_path / "store")
    assert rows(tmp_path / "store", query) == expected


def test_what_is_not_understood_is_warned_of_once_and_kept(zbms, tmp_path):
    text = alstom(second=9) + alstom().replace("DATE.DAY", "???\nDATE.DAY")
    path = write(tmp_path, "a.txt", text.encode())
    first, second = (zbms("ingest", path, "--store", tmp_path / "s") for _ in range(2))
    assert (first.exit_code, second.exit_code) == (1, 0)
    assert "alstom text, edition 3.3.0, 2 records, 1 place not understood" in first.stdout
    assert first.stderr == f"warning: {path}: line 36: a line of the unknown form `???`\n"
    query = "SELECT line, contains(text, '???') FROM source_texts WHERE note LIKE 'line 36: %'"
    assert rows(tmp_path / "s", query) == [(30, True)]


def test_a_dry_run_lists_the_unknown_without_the_driver_and_stores_nothing(zbms, tmp_path):
    odd = "Driver Zürcher 77 logged in\nNEW_NAME : Zürcher 77\nD4711 : 1\nM_MODE"
    text = "".join(alstom(second=n).replace("M_MODE", odd) for n in (1, 2, 3))
    text += alstom("P (\nTRU_NAME : Zürcher 77\n)", 255, second=4).replace("Zürcher 77", "d4711", 1)
    result = zbms(
        "ingest", write(tmp_path, "a.txt", text.encode()), "--dry-run", "--store", tmp_path / "s"
    )
    assert (result.exit_code, result.stderr, (tmp_path / "s").exists()) == (1, "", False)
    assert result.stdout.splitlines()[-10:] == [
        "  note: the edition could also be 3.1.0; --edition sets it",
        "  format: alstom_text, utf-8",
        "  time: 2031-05-04 13:02:01 to 2031-05-04 13:02:04 UTC",
        "  vehicles: 8123",
        "  messages: 3 emergency_brake, 1 proprietary",
        "  line 25: a line of the unknown form `a a 9 a a` (3 times in all)",
        "  line 26: unknown name NEW_NAME in the header (3 times in all)",
        "  line 27: unknown name <driver> in the header (3 times in all)",
        "  line 123: TRU_NAME in message 255 is kept as text only",
        "1 file: 1 recognised; 0 records written",
    ]


def test_a_dry_run_of_an_unknown_text_gives_the_forms_of_its_lines(tmp_path):
    path = write(tmp_path, "a.txt", b"Fahrer Meier\n\nV -> 12\nW -> 130\n")
    (result,) = ingest(path, dry_run=True)
    assert result.status == "refused"
    assert result.details[1:] == ("line 1: `a a`", "line 3: `a -> 9` (2 times in all)")


def test_an_export_without_a_readable_record_is_refused(tmp_path):
    path = write(tmp_path, "a", alstom().replace("3-->3", "three").encode())
    (result,) = ingest(path, tmp_path / "store")
    assert result.error.startswith("alstom text, but no record in it can be read\nline 3: ")


def test_hasler_json_of_raw_frames_is_refused_with_advice(tmp_path):
    frame = b'{"value": "6", "data_frame": {"type": 0, "data": [0, 1, 46]}}'
    record = f'{{"value": {{"record": {{"rawData": {list(LEVEL1[0])}}}}}}}'.encode()
    (alone,) = ingest(write(tmp_path, "a", b"[" + frame + b"]"), tmp_path / "store")
    assert (alone.status, "export it again with isRaw false" in alone.error) == ("refused", True)
    mixed = write(tmp_path, "b", b"[" + frame + b"," + record + b"]")
    (result,) = ingest(mixed, tmp_path / "store", edition="3.3.0")
    assert (result.records, result.warnings[0][:17]) == (1, "1 record left out")
