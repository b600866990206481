import socket
import subprocess
import sys

import pytest

from tests.jru.dumps import LEVEL1, of_engine, rows, write
from zbms_codec.errors import InputError
from zbms_jru import cluster
from zbms_jru.ingestion import ingest
from zbms_jru.store import verify

distributed = pytest.importorskip("distributed")

WORKER = """
import asyncio, sys, distributed
async def work():
    async with distributed.Worker(
        sys.argv[1], host="127.0.0.1", nthreads=1, dashboard_address="127.0.0.1:0",
        local_directory=sys.argv[2],
    ) as worker:
        await worker.finished()
asyncio.run(work())
"""


def test_a_worker_is_killed_in_mid_run(tmp_path):
    for engine in range(1, 25):
        write(tmp_path / "in", f"{engine}.jru", of_engine(LEVEL1[:200], engine))
    write(tmp_path / "in", "bad.adru", b"closed")

    def kill_one(_result, done, _total):
        if done == 4:
            workers[0].kill()

    with distributed.LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as scheduler:
        address = scheduler.scheduler_address
        command = [sys.executable, "-c", WORKER, address, tmp_path / "dask"]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            scheduler.wait_for_workers(2, timeout=120)
            results = ingest(tmp_path / "in", tmp_path / "s", scheduler=address, progress=kill_one)
            assert workers[0].wait() != 0
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert [result.ok for result in results] == [True] * 24 + [False]
    assert verify(tmp_path / "s").ok
    assert rows(tmp_path / "s", "SELECT count(*) FROM records") == [(4800,)]


def test_no_scheduler_there(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_S", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            ingest(write(tmp_path, "a", LEVEL1[:9]), tmp_path / "s", scheduler=address)
