import shutil

import pytest

from tests.jru.dumps import LEVEL1, store_of, write
from zbms_codec.errors import InputError
from zbms_jru.framing import Framed
from zbms_jru.ingestion import decoding, ingest
from zbms_jru.store import connect, verify

RING = [*LEVEL1[100:200], b"noise" * 9, *LEVEL1[:100]][::-1]


def test_a_sound_store_and_its_sources(tmp_path, monkeypatch):
    monkeypatch.setattr(decoding, "CHUNK_RECORDS", 30)
    store = store_of(tmp_path, RING, "\n".join(record.hex() for record in LEVEL1[:9]).encode())
    result = verify(store, tmp_path / "in")
    assert (result.dumps, result.sources, result.problems) == (2, 2, ())


@pytest.mark.parametrize(
    "pattern",
    [
        "codes/*",
        *(f"dumps/*/{name}.*" for name in ("dump", "records", "fields", "gaps", "manifest")),
    ],
)
@pytest.mark.parametrize("removed", [False, True])
def test_any_changed_or_missing_file_is_named_and_replace_mends_it(tmp_path, pattern, removed):
    store = store_of(tmp_path, RING)
    (path,) = store.glob(pattern)
    if removed:
        path.unlink()
    else:
        path.write_bytes(path.read_bytes().replace(b"7011", b"7012").replace(b"PAR1", b"PAR2"))
    (problem,) = verify(store, tmp_path / "in").problems
    assert str(path) in problem
    ingest(tmp_path / "in", store, replace=True)
    assert verify(store).ok


def test_a_damaged_store_does_not_open_as_if_it_were_whole(tmp_path):
    store = store_of(tmp_path, RING)
    next(store.glob("dumps/*/records.parquet")).write_bytes(b"")
    with pytest.raises(InputError, match="zbms verify"):
        connect(store)


def test_a_changed_source(tmp_path):
    store = store_of(tmp_path, RING)
    (problem,) = verify(store, [write(tmp_path, "in/0.jru", RING[1:])]).problems
    assert "0.jru: not in the store" in problem


def test_bytes_lost_on_the_way_in_would_be_noticed(tmp_path, monkeypatch):
    monkeypatch.setattr(Framed, "gaps", lambda _: iter(()))
    (problem,) = verify(store_of(tmp_path, RING)).problems
    assert "do not add up to 0.jru" in problem


def test_a_stray_copy_that_a_glob_would_read(tmp_path):
    store = store_of(tmp_path, RING)
    shutil.copytree(next(store.glob("dumps/*")), store / "dumps" / "Copy of it")
    (problem,) = verify(store).problems
    assert "Copy of it: no dump of this store" in problem


@pytest.mark.parametrize(
    "pattern", ["codes/*", *(f"dumps/*/{name}.*" for name in ("dump", "records", "fields", "gaps"))]
)
def test_a_query_notices_one_changed_bit_in_any_file(tmp_path, pattern):
    store = store_of(tmp_path, RING)
    (path,) = store.glob(pattern)
    data = bytearray(path.read_bytes())
    data[len(data) // 3] ^= 16
    path.write_bytes(data)
    with pytest.raises(InputError, match=rf"{path.name}: does not match its hash; ingest 0\.jru"):
        connect(store)


def test_a_query_notices_a_changed_manifest(tmp_path):
    store = store_of(tmp_path, RING)
    (path,) = store.glob("dumps/*/manifest.json")
    path.write_bytes(path.read_bytes().replace(b'"records": 200', b'"records": 208'))
    with pytest.raises(InputError, match="does not match its hash"):
        connect(store)
