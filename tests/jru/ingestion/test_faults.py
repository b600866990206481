"""A killed process, a full disk and two ingests at once: a sound store, and a rerun finishes."""

import errno
import multiprocessing
import os
import subprocess
import sys

import pytest

from tests.jru.dumps import LEVEL1, of_engine, rows, write
from zbms_jru.ingestion import ingest, task
from zbms_jru.store import verify
from zbms_jru.store.folder import Folder

# Ends without any clean-up, as a kill does, just before its rename number argv[3].
DIES = """
import os, pathlib, sys
from zbms_jru.ingestion import ingest
left, rename = int(sys.argv[3]), pathlib.Path.rename
def dying(*paths):
    global left
    left -= 1
    return rename(*paths) if left else os._exit(9)
pathlib.Path.rename = dying
ingest(sys.argv[1], sys.argv[2], replace=True)
"""


@pytest.fixture
def fleet(tmp_path):
    for engine in range(1, 7):
        write(tmp_path / "in", f"{engine}.jru", of_engine(LEVEL1[:200], engine))
    return tmp_path / "in"


def assert_finished(fleet, store):
    assert verify(store, fleet).ok
    assert rows(store, "SELECT count(*), count(DISTINCT nid_engine) FROM records") == [(1200, 6)]


def test_killed_between_writing_and_committing(fleet, tmp_path):
    store = tmp_path / "store"
    assert subprocess.run([sys.executable, "-c", DIES, fleet, store, "3"]).returncode == 9
    assert list(store.glob("work/*/records.parquet"))
    assert verify(store).ok
    assert rows(store, "SELECT count(*) FROM records") == [(400,)]
    assert [each.status for each in ingest(fleet, store)] == ["unchanged"] * 2 + ["ingested"] * 4
    assert_finished(fleet, store)
    assert os.name != "posix" or not list(store.glob("work/*"))


@pytest.mark.skipif(os.name != "posix", reason="elsewhere a stopped writer is known after a day")
def test_killed_in_the_middle_of_a_replacement(fleet, tmp_path):
    store = tmp_path / "store"
    ingest(fleet, store)
    assert subprocess.run([sys.executable, "-c", DIES, fleet, store, "2"]).returncode == 9
    assert "interrupted" in verify(store).problems[0]
    ingest([], store)
    assert_finished(fleet, store)


def test_the_disk_fills_while_parquet_is_written(fleet, tmp_path):
    resource = pytest.importorskip("resource")
    store, usual = tmp_path / "store", resource.getrlimit(resource.RLIMIT_FSIZE)
    ingest(fleet / "1.jru", store)
    resource.setrlimit(resource.RLIMIT_FSIZE, (3000, usual[1]))
    try:
        results = ingest(fleet, store, replace=True)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert {result.status for result in results} == {"failed"}
    assert (verify(store).dumps, verify(store).ok, list(store.glob("work/*"))) == (1, True, [])
    ingest(fleet, store)
    assert_finished(fleet, store)


def test_the_disk_is_found_full_only_when_flushing(fleet, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "full")

    store = tmp_path / "store"
    ingest(fleet / "1.jru", store)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        assert os.strerror(errno.ENOSPC) in ingest(fleet / "2.jru", store)[0].error
    assert (verify(store).dumps, verify(store).ok) == (1, True)


def test_another_ingest_commits_the_same_dump_first(fleet, tmp_path, monkeypatch):
    store, commit = tmp_path / "store", Folder.commit

    def overtaken(*arguments, **options):
        monkeypatch.undo()
        ingest(fleet, store)
        return commit(*arguments, **options)

    monkeypatch.setattr(task.Folder, "commit", overtaken)
    assert ingest(fleet / "1.jru", store)[0].status == "unchanged"
    assert_finished(fleet, store)


def test_two_ingests_at_once(fleet, tmp_path):
    command = [sys.executable, "-m", "zbms_cli", "ingest", fleet, "--store", tmp_path / "store"]
    both = [subprocess.Popen(command, stdout=subprocess.PIPE, text=True) for _ in range(2)]
    output = "".join(process.communicate()[0] for process in both)
    assert [process.returncode for process in both] == [0, 0]
    assert output.count(": ingested,") == 6
    assert_finished(fleet, tmp_path / "store")


def test_a_killed_worker_costs_one_file_at_most(fleet, tmp_path):
    def kill_one(_result, done, _total):
        if done == 1:
            next(p for p in multiprocessing.active_children() if p not in others).kill()

    others = multiprocessing.active_children()
    results = ingest(fleet, tmp_path / "store", jobs=2, progress=kill_one)
    assert [result.source for result in results] == sorted(map(str, fleet.iterdir()))
    assert sum(not result.ok for result in results) <= 1
    ingest(fleet, tmp_path / "store")
    assert_finished(fleet, tmp_path / "store")
