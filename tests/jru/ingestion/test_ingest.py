import json
from datetime import datetime

import pytest

from tests.jru.dumps import (
    LEVEL1,
    LEVEL1_FILE,
    LEVEL2,
    LEVEL2_FILE,
    as_baseline_2,
    resized,
    rows,
    store_of,
    stored,
    write,
)
from zbms_codec.errors import InputError
from zbms_jru.ingestion import decoding, ingest

LAYOUTS = "variables: {{X: {{bits: {}}}}}\npayloads: [{{nid_xuser: 9, name: x, fields: [X]}}]\n"


def snapshot(store):
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in store.rglob("*.*")}


def test_a_mixed_fleet_and_a_second_run_that_changes_nothing(tmp_path):
    seen = []
    results = ingest([LEVEL1_FILE, LEVEL2_FILE], tmp_path, progress=lambda *step: seen.append(step))
    assert seen == [(results[0], 1, 2), (results[1], 2, 2)]
    query = "SELECT edition, nid_engine, count(*) FROM records GROUP BY ALL ORDER BY 1"
    truths = [
        json.loads(path.with_suffix(".expected.json").read_bytes())
        for path in (LEVEL1_FILE, LEVEL2_FILE)
    ]
    assert rows(tmp_path, query) == [(t["edition"], t["nid_engine"], t["records"]) for t in truths]
    before = snapshot(tmp_path)
    again = ingest([LEVEL1_FILE, LEVEL2_FILE], tmp_path)
    assert [(each.status, each.records) for each in again] == [
        ("unchanged", 1183),
        ("unchanged", 2310),
    ]
    assert snapshot(tmp_path) == before


def test_the_real_record(tmp_path, reference):
    ingest(reference / "recorder/real_record.bin", tmp_path)
    assert rows(tmp_path, "SELECT edition, time, speed_kmh, system_version FROM records") == [
        ("3.3.0", datetime(2021, 10, 13, 9, 32, 36, 400_000), 39, "2.1")
    ]
    query = "SELECT raw FROM fields WHERE variable = 'NID_PACKET' ORDER BY bit_offset"
    assert rows(tmp_path, query) == [(42,), (42,), (255,)]


def test_batches_and_file_order_do_not_show(tmp_path, monkeypatch):
    """The radio session is followed in true order, across batches."""
    query = (
        "SELECT seq, time, embedded_version, version_inferred, status, bit_offset, f.raw "
        "FROM records LEFT JOIN fields f USING (dump, byte_offset) ORDER BY ALL"
    )
    log = LEVEL2[:700]
    expected = rows(store_of(tmp_path / "plain", log), query)
    monkeypatch.setattr(decoding, "CHUNK_RECORDS", 97)
    assert rows(store_of(tmp_path / "ring", (log[400:] + log[:400])[::-1]), query) == expected


def test_odd_records_keep_their_header_and_bytes_and_are_flagged(tmp_path):
    odd = [b"\xc8" + LEVEL1[2][1:], resized(LEVEL1[2], 60)]
    (result,) = ingest(write(tmp_path, "a", LEVEL1[:2] + odd + LEVEL1[2:50]), tmp_path / "s")
    assert (result.flagged, result.gaps) == (2, 0)
    query = "SELECT status, nid_engine, raw FROM records WHERE status <> 'ok' ORDER BY seq"
    assert rows(tmp_path / "s", query) == [
        ("unknown_message", 7011, odd[0]),
        ("body_too_long", 7011, odd[1]),
    ]


def test_baseline_2_feeds_the_same_views_and_a_rival_header_is_unverified(tmp_path):
    log = as_baseline_2(LEVEL1, "2.2.9-h242")
    query = "SELECT time, topic, speed_kmh // 5, mode, nid_bg FROM records {} ORDER BY seq"
    old = store_of(tmp_path / "old", log, edition="2.2.9")
    new = store_of(tmp_path / "new", LEVEL1)
    assert rows(old, query.format("")) == rows(new, query.format("WHERE nid_message IN (1,3,4,6)"))
    assert rows(old, "SELECT unverified FROM dumps") == [(len(log),)]


def test_a_wrong_edition_is_replaced(tmp_path):
    (wrong,) = ingest(LEVEL1_FILE, tmp_path, edition="4.0.0")
    assert wrong.needs_attention
    assert wrong.flagged == wrong.records
    (kept,) = ingest(LEVEL1_FILE, tmp_path, edition="3.3.0")
    assert (kept.status, kept.edition) == ("unchanged", "4.0.0")
    assert "--replace" in kept.warnings[0]
    (right,) = ingest(LEVEL1_FILE, tmp_path, replace=True)
    assert (right.status, right.edition, right.flagged) == ("replaced", "3.3.0", 0)
    assert stored(tmp_path) == LEVEL1
    assert rows(tmp_path, "SELECT DISTINCT edition FROM codes") == [("3.3.0",)]


def test_older_layouts_are_replaced(tmp_path):
    dump, store, layouts = write(tmp_path, "a", LEVEL1[:9]), tmp_path / "s", tmp_path / "l.yaml"
    layouts.write_text(LAYOUTS.format(8), encoding="utf-8")
    ingest(dump, store, layouts=layouts)
    before = rows(store, "SELECT layouts_sha256 FROM dumps")
    layouts.write_text(LAYOUTS.format(9), encoding="utf-8")
    assert "other layouts" in ingest(dump, store, layouts=layouts)[0].warnings[0]
    ingest(dump, store, layouts=layouts, replace=True)
    assert rows(store, "SELECT layouts_sha256 FROM dumps") != before


@pytest.mark.parametrize("options", [{"edition": "9"}, {"jobs": 0}, {"layouts": "absent.yaml"}])
def test_bad_options_write_nothing(tmp_path, options):
    with pytest.raises(InputError):
        ingest(LEVEL1_FILE, tmp_path / "store", **options)
    assert not (tmp_path / "store").exists()
