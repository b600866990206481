"""An importer of three rows, through the store and back."""

import json
import shutil
from datetime import datetime
from types import SimpleNamespace

import pytest

from tests.jru.dumps import DATA, rows, write
from zbms_jru.importers import Export, registry
from zbms_jru.importers.batches import NOT_UNDERSTOOD, SourceText, batch_of_rows
from zbms_jru.importers.notes import Notes, Place, form_of
from zbms_jru.ingestion import ingest
from zbms_jru.store import verify


def read(_content, _options):
    records = [
        {"byte_offset": row, "time": datetime(2031, 5, 4, 3, 2, row), "nid_message": number}
        for row, number in ((1, 1), (3, 3))
    ]
    brake = {"variable": "M_BRAKE_COMMAND_STATE", "raw": 1, "bit_offset": 308, "bits": 1}
    texts = [
        SourceText(1, 1, "first", "Log"),
        SourceText(2, 2, "Störung", "Log", "no time", NOT_UNDERSTOOD),
        SourceText(3, 3, "third", "Log"),
    ]
    batch = batch_of_rows(records, [{"byte_offset": 3, **brake}], texts)
    export = Export(container="rows", edition="3.3.0", batches=iter([batch]), lacks=["vehicle"])
    export.notes.add("no time", Place(2, "Log"))
    return export


@pytest.fixture
def store(tmp_path, monkeypatch):
    importer = SimpleNamespace(recognises=lambda content, _: content.head == b"rows", read=read)
    monkeypatch.setattr(registry, "IMPORTERS", (importer,))
    store = shutil.copytree(DATA / "store_format_1", tmp_path / "store")
    (result,) = ingest(write(tmp_path, "a.csv", b"rows"), store)
    assert result.warnings == ("sheet Log, row 2: no time",)
    return store


def test_an_exported_record_has_its_text_and_no_bytes(store):
    query = """SELECT line, text, r.raw, speed_kmh, f.raw FROM source_texts
        JOIN records r USING (dump, byte_offset) LEFT JOIN fields f USING (dump, byte_offset)"""
    assert sorted(rows(store, query)) == [
        (1, "first", None, None, None),
        (3, "third", None, None, 1),
    ]
    assert rows(store, "SELECT kind, lacks, unread FROM exports") == [
        ("vendor_export", ["vehicle"], 1)
    ]


def test_text_that_gives_no_record_is_a_gap_with_its_row(store):
    query = "SELECT line, reason, damage, raw FROM gaps JOIN source_texts USING (dump, byte_offset)"
    assert rows(store, query) == [(2, "not_understood", True, "Störung".encode())]


def test_only_an_export_raises_the_format_of_a_store(store, tmp_path):
    ingest(DATA / "synthetic_400_level2.jru", tmp_path / "other")
    markers = [each / "zbms-store.json" for each in (store, tmp_path / "other")]
    assert [json.loads(each.read_bytes())["format"] for each in markers] == [2, 1]
    assert (verify(store).dumps, verify(store).ok) == (3, True)


def test_notes_count_each_kind_and_keep_its_first_place():
    notes = Notes()
    for what, line in (("b", 40), ("a", 7), ("b", 3)):
        notes.add(what, Place(line))
    assert list(map(str, notes)) == ["line 3: b (2 times in all)", "line 7: a"]


def test_a_form_holds_no_word_and_no_number():
    assert form_of("  Führer  Hans Müller -> 4711 (x2)") == "a a a -> 9 (a9)"
