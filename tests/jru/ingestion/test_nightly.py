"""What a job needs that meets the same folder every night."""

import hashlib
import shutil
import zipfile
from pathlib import Path

import pytest

import zbms_fixtures
from tests.jru.dumps import LEVEL1, as_310, of_engine, rows, write
from zbms_codec.errors import InputError
from zbms_jru import Store, ingest, verify

LAYOUTS = "payloads: [{{nid_xuser: {}, fields: [NID_C]}}]"
SIGNALS = Path(zbms_fixtures.__file__).parent / "signal_table"


@pytest.fixture
def downloads(tmp_path):
    write(tmp_path / "in", "a.jru", LEVEL1[:40])
    return tmp_path / "in"


def test_documents_and_checksums_are_skipped_with_a_note(zbms, downloads, tmp_path):
    digest = hashlib.sha256(b"").hexdigest()
    beside = {
        "SUMS": f"{digest}  a.jru\n".encode(),
        "a.jru.md5": digest[:32].encode(),
        "handover": b"%PDF-1.7\n",
        "LIESMICH.txt": "Ausgelesen am 3. März um 14:05".encode("cp1252"),
        "photo.JPG": b"\xff\xd8\xff\xe1" + bytes(range(256)),
    }
    for name, data in beside.items():
        write(downloads, name, data)
    write(downloads, "dump.pdf", of_engine(LEVEL1[:40], 2))
    result = zbms("ingest", downloads, "--store", tmp_path / "s")
    assert (result.exit_code, result.stderr) == (0, "")
    assert f"{downloads / 'SUMS'}: skipped: a list of checksums" in result.stdout
    assert "7 files: 5 skipped, 2 ingested" in result.stdout
    checked = verify(tmp_path / "s", downloads)
    assert (checked.ok, checked.sources) == (True, 2)


def test_what_may_have_been_meant_to_hold_records_is_never_skipped(downloads, tmp_path):
    write(downloads, "b.jru", b"")
    write(downloads, "c.txt", b"NID_ENGINE 5\nV_TRAIN 80\n")
    write(downloads, "d.txt", bytes(range(256)))
    named = write(tmp_path, "e.pdf", b"%PDF-1.7\n")
    statuses = [each.status for each in ingest([downloads, named], tmp_path / "s")]
    assert statuses == ["ingested"] + ["refused"] * 4


@pytest.mark.parametrize(
    ("patterns", "left"),
    [
        (["*.TMP"], ["a.jru", "y.bin", "x.bin"]),
        (["old", "*.zip"], ["a.jru", "x.tmp"]),
        (["old/*.bin", "x.tmp"], ["a.jru", "y.bin"]),
        (["**/deep/"], ["a.jru", "x.tmp", "x.bin"]),
        (["*"], []),
    ],
)
def test_exclude_fits_files_folders_and_members(patterns, left, tmp_path):
    downloads = tmp_path / "old" / "in"  # a folder above the one that is given does not count
    write(downloads, "a.jru", LEVEL1[:40])
    write(downloads, "x.tmp", b"x")
    write(downloads / "old", "x.bin", b"x")
    with zipfile.ZipFile(downloads / "z.zip", "w") as archive:
        archive.writestr("deep/y.bin", b"x")
    results = ingest(downloads, tmp_path / "s", exclude=patterns)
    assert [Path(each.source).name for each in results] == left


def test_exclude_on_the_command_line(zbms, downloads, tmp_path):
    write(downloads, "x.tmp", b"x")
    for command in ("ingest", "verify"):
        words = command, downloads, "--store", tmp_path / "s"
        assert [zbms(*words, *more).exit_code for more in ((), ("--exclude", "*.tmp"))] == [1, 0]


@pytest.mark.parametrize("pattern", ["dumps/*/records.parquet", "dumps/*/manifest.json", "codes/*"])
@pytest.mark.parametrize(
    "harm", [Path.unlink, lambda path: path.write_bytes(path.read_bytes()[:99])]
)
def test_a_stored_copy_that_is_missing_or_cut_is_repaired(pattern, harm, tmp_path):
    path, store = write(tmp_path, "a", as_310(LEVEL1[:3])), tmp_path / "s"
    ingest(path, store, edition="3.1.0")
    harm(next(store.glob(pattern)))
    (result,) = ingest(path, store)
    assert (result.status, result.edition, result.needs_attention) == ("repaired", "3.1.0", False)
    assert verify(store, path).ok
    assert ingest(path, store)[0].status == "unchanged"


def test_a_deleted_dump_is_noticed(zbms, downloads, tmp_path):
    (result,) = ingest(downloads, tmp_path / "s")
    shutil.rmtree(tmp_path / "s" / "dumps" / result.sha256)
    other = zbms("ingest", write(tmp_path, "b", LEVEL1[40:80]), "--store", tmp_path / "s")
    assert (other.exit_code, "a.jru is missing" in other.stderr) == (1, True)
    assert zbms("ingest", downloads, "--store", tmp_path / "s").exit_code == 0


def test_replace_keeps_the_layouts_unless_told(zbms, downloads, tmp_path):
    store, query = tmp_path / "s", "SELECT layouts FROM dumps"
    files = [write(tmp_path, f"{n}.yaml", LAYOUTS.format(n).encode()) for n in (5, 6)]
    options = [word for file in files for word in ("--layouts", file)]
    assert zbms("ingest", downloads, "--store", store, *options).exit_code == 0
    (result,) = ingest(downloads, store, replace=True)
    assert rows(store, query) == [(f"{files[0]}\n{files[1]}",)]
    assert result.remarks == (f"read with its earlier layouts, {files[0]}, {files[1]}",)
    files[1].unlink()
    (result,) = ingest(downloads, store, replace=True)
    assert (result.status, "--no-layouts" in result.error) == ("refused", True)
    assert zbms("ingest", downloads, "--store", store, "--replace", "--no-layouts").exit_code == 0
    assert rows(store, query) == [(None,)]


def test_a_table_keeps_its_mapping_and_another_is_warned_of(tmp_path):
    folder = shutil.copytree(SIGNALS, tmp_path / "in", copy_function=shutil.copyfile)
    table, mapping = next(folder.glob("*.csv")), next(folder.glob("*.yaml"))
    assert not any(each.needs_attention for each in ingest(folder, tmp_path / "s", mapping=mapping))
    assert verify(tmp_path / "s", folder).ok
    assert ingest(table, tmp_path / "s", replace=True)[0].status == "replaced"
    other = write(tmp_path, "other.yaml", mapping.read_bytes() + b"\n# changed\n")
    (result,) = ingest(table, tmp_path / "s", mapping=other)
    assert result.warnings == ("stored with another mapping; --replace changes that",)
    with pytest.raises(InputError):
        ingest(table, tmp_path / "new", mapping=write(tmp_path, "bad.yaml", b"[1"))
    assert not (tmp_path / "new").exists()


def test_a_store_stands_for_its_folder(downloads, tmp_path):
    ingest([], tmp_path / "s")
    assert ingest(downloads, Store(tmp_path / "s"))[0].status == "ingested"
    checked = verify(Store(tmp_path / "s"), downloads)
    assert (checked.dumps, checked.sources, checked.ok) == (1, 1, True)
