"""The index of the manifests: right after any change to the store, and the memory of lost dumps."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

import pytest

from tests.jru.dumps import DATA, LEVEL1, of_engine, rows, shifted, store_of, stored, write
from zbms_codec.errors import InputError
from zbms_jru.ingestion import ingest
from zbms_jru.store import Catalogue, catalogue, catalogue_file, drop, verify
from zbms_jru.store.folder import Folder

LOG = LEVEL1[:40]
DUMPS = (LOG, shifted(LOG, days=9), of_engine(LOG, 99))


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return store_of(tmp_path_factory.mktemp("s"), *DUMPS)


@pytest.fixture
def store(original, tmp_path, monkeypatch):
    """It is treated as a large one: its folders are not looked at while the index is current."""
    monkeypatch.setattr(catalogue_file, "_ALWAYS_LISTED", 0)
    store = shutil.copytree(original, tmp_path / "store")
    ingest([], store)
    return store


def folder_of(store, name):
    return next(store / "dumps" / each.sha256 for each in catalogue(store) if each.name == name)


def names(store):
    return [each.name for each in catalogue(store)]


def test_a_current_index_is_all_that_is_read(store, monkeypatch):
    monkeypatch.delattr(Folder, "names")
    monkeypatch.delattr(catalogue_file, "read_manifest")
    listed = Catalogue(store)
    (found,) = listed.coverage(7011, datetime(2026, 3, 21), datetime(2026, 3, 22))
    assert (found.name, found.records, found.earliest) == (
        "1.jru",
        40,
        datetime(2026, 3, 21, 22, 40),
    )
    assert listed.engines == [99, 7011]
    assert stored(store, engine=99) == DUMPS[2]


def test_a_folder_copied_in_by_hand_counts_at_once(store, tmp_path):
    other = store_of(tmp_path / "other", of_engine(LOG, 5))
    shutil.copytree(other / "dumps", store / "dumps", dirs_exist_ok=True)
    assert stored(store, engine=5) == of_engine(LOG, 5)


def test_a_folder_that_is_still_being_copied_is_not_passed_over(store, tmp_path):
    (source,) = store_of(tmp_path / "other", of_engine(LOG, 5)).glob("dumps/*")
    (store / "dumps" / source.name).mkdir()
    with pytest.raises(InputError, match=r"manifest\.json: cannot be read"):
        catalogue(store)
    shutil.copytree(source, store / "dumps" / source.name, dirs_exist_ok=True)
    assert Catalogue(store).engines == [5, 99, 7011]


def test_files_copied_over_a_dump_by_hand_are_noticed_when_it_is_read(store, tmp_path):
    ingest(write(tmp_path, "renamed.jru", LOG), tmp_path / "other")
    (source,) = (tmp_path / "other").glob("dumps/*")
    shutil.copytree(source, store / "dumps" / source.name, dirs_exist_ok=True)
    assert stored(store, engine=7011) == DUMPS[0] + DUMPS[1]
    assert names(store) == ["2.jru", "renamed.jru", "1.jru"]


def test_replacing_a_dump_changes_its_revision_alone(store, tmp_path):
    before = catalogue(store)
    ingest(write(tmp_path, "1.jru", DUMPS[1]), store, replace=True)
    changed = [a.revision != b.revision for a, b in zip(before, catalogue(store), strict=True)]
    assert changed == [False, False, True]


def test_ingests_at_the_same_time_and_an_older_index_that_wins(store, tmp_path):
    older = (store / "catalogue.npz").read_bytes()
    paths = [write(tmp_path, f"{number}.jru", of_engine(LOG, number)) for number in (11, 12, 13)]
    with ThreadPoolExecutor(3) as pool:
        assert all(each.ok for (each,) in pool.map(lambda path: ingest(path, store), paths))
    assert Catalogue(store).engines == [11, 12, 13, 99, 7011]
    (store / "catalogue.npz").write_bytes(older)
    assert Catalogue(store).engines == [11, 12, 13, 99, 7011]


def test_no_changed_byte_of_the_index_changes_an_answer(store):
    right, path = catalogue(store), store / "catalogue.npz"
    good = path.read_bytes()
    for at in range(0, len(good), 47):
        path.write_bytes(good[:at] + bytes([good[at] ^ 1 << at % 8]) + good[at + 1 :])
        assert Catalogue(store).coverage() == right, at


def test_a_store_that_cannot_be_written_is_read_by_its_folders(store, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError

    shutil.rmtree(folder_of(store, "2.jru"))
    monkeypatch.setattr(Path, "mkdir", refuse)
    assert stored(store) == DUMPS[0] + DUMPS[1]
    assert len(Catalogue(store).missing()) == 1


def test_a_query_writes_nothing_into_a_small_store_of_the_first_release(tmp_path):
    store = shutil.copytree(DATA / "store_format_1", tmp_path / "store")
    before = sorted(store.rglob("*"))
    assert rows(store, "SELECT count(*) FROM records") == [(60,)]
    assert verify(store).ok
    assert sorted(store.rglob("*")) == before


def test_a_deleted_folder_is_missed_until_it_is_ingested_again(store, tmp_path):
    shutil.rmtree(folder_of(store, "1.jru"))
    ingest([], store)
    listed = Catalogue(store)
    assert "1.jru is missing" in listed.missing(7011)[0]
    assert listed.missing(99) == listed.missing(7011, end=datetime(2026, 3, 14)) == []
    assert "1.jru is missing" in verify(store).problems[0]
    ingest(write(tmp_path, "1.jru", DUMPS[1]), store)
    assert (verify(store).ok, Catalogue(store).missing()) == (True, [])


def test_drop_removes_a_dump_or_confirms_its_deletion(store, zbms):
    deleted = folder_of(store, "1.jru")
    shutil.rmtree(deleted)
    older = (store / "catalogue.npz").read_bytes()
    result = zbms("drop", "--store", store, "2.jru", deleted.name[:8].upper())
    assert (result.exit_code, result.stdout) == (0, "2.jru: dropped\n1.jru: dropped\n")
    (store / "catalogue.npz").write_bytes(older)
    assert (names(store), verify(store).problems) == (["0.jru"], ())
    assert len(list(store.rglob("records.parquet"))) == 1


def test_drop_removes_nothing_if_a_name_is_unknown_or_fits_two(store, tmp_path):
    ingest(write(tmp_path, "0.jru", LOG[:20]), store)
    for word, cause in (("3.jru", "no dump has the name"), ("0.jru", "2 dumps are named")):
        with pytest.raises(InputError, match=cause):
            drop(store, ["1.jru", word])
    assert len(catalogue(store)) == 4
