"""Running jobs on this machine: in this process, or in several others."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import wait
from queue import SimpleQueue

from zbms_jru.ingestion.job import Job
from zbms_jru.ingestion.result import IngestResult

Done = tuple[int, IngestResult]


def run_job(job: Job) -> IngestResult:
    """The task, with its heavy imports left to the process that runs it."""
    from zbms_jru.ingestion.task import ingest_one

    return ingest_one(job)


def run_locally(jobs: Sequence[Job], processes: int) -> Iterator[Done]:
    """Each job's number and result, as they finish."""
    processes = min(processes, len(jobs))
    if processes <= 1:
        yield from enumerate(map(run_job, jobs))
        return
    # The largest first, so that no long job starts last.
    waiting = deque(sorted(enumerate(jobs), key=lambda pair: -pair[1].source.size))
    done: SimpleQueue[Done | BaseException] = SimpleQueue()
    with ThreadPoolExecutor(processes) as threads:
        for _ in range(processes):
            threads.submit(_serve, waiting, done)
        try:
            for _ in jobs:
                if isinstance(outcome := done.get(), BaseException):
                    raise outcome
                yield outcome
        finally:
            waiting.clear()


def _serve(waiting: deque[tuple[int, Job]], done: SimpleQueue[Done | BaseException]) -> None:
    """Feed one process. A pool of its own means that its death costs only the job it had."""
    pool = _pool()
    try:
        while True:
            try:
                number, job = waiting.popleft()
            except IndexError:
                return
            try:
                done.put((number, pool.submit(run_job, job).result()))
            except BrokenProcessPool:
                done.put((number, job.failed("its worker process died; run the ingest again")))
                pool.shutdown()
                pool = _pool()
    except BaseException as error:
        done.put(error)
    finally:
        pool.shutdown()


def _pool() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _start_worker)


def _start_worker() -> None:
    """A worker ends at Ctrl-C without a traceback, and does not outlive a killed parent."""
    # Nothing here is linear algebra, and its idle threads would spin on the other workers' cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        wait([parent.sentinel])
        os._exit(1)
