from tests.jru.dumps import LEVEL1, store_of


def test_a_sound_store_then_a_changed_one(zbms, tmp_path):
    store = store_of(tmp_path, LEVEL1[:50])
    result = zbms("verify", "--store", store, tmp_path / "in")
    assert (result.exit_code, result.stdout) == (
        0,
        "1 dump and 1 source file checked: 0 problems\n",
    )
    next(store.glob("dumps/*/fields.parquet")).write_bytes(b"changed")
    result = zbms("verify", "--store", store)
    assert result.exit_code == 1
    assert "fields.parquet: does not match its hash; ingest 0.jru again" in result.stderr


def test_no_store(zbms, tmp_path):
    result = zbms("verify", "--store", tmp_path / "absent")
    assert result.exit_code == 1
    assert "no such store" in result.stderr
