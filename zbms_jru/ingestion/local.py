"""Running jobs on this machine: in this process, and in as many more as are asked for."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import wait
from queue import SimpleQueue

from zbms_jru.ingestion.job import Job
from zbms_jru.ingestion.result import IngestResult

Numbered = tuple[int, Job]
Done = tuple[int, IngestResult]


def run_job(job: Job) -> IngestResult:
    """The task, with its heavy imports left to the process that runs it."""
    from zbms_jru.ingestion.task import ingest_one

    return ingest_one(job)


def run_locally(jobs: Sequence[Job], processes: int) -> Iterator[Done]:
    """Each job's number and result, as they finish. This process is one of the `processes`."""
    processes = min(processes, len(jobs))
    if processes <= 1:
        yield from enumerate(map(run_job, jobs))
        return
    # The largest first, so that no long job starts last.
    waiting = deque(sorted(enumerate(jobs), key=lambda pair: -pair[1].source.size))
    done: SimpleQueue[Done | BaseException] = SimpleQueue()
    stop = threading.Event()
    with ThreadPoolExecutor(processes - 1) as threads:
        for _ in range(processes - 1):
            threads.submit(_serve, waiting, done, stop, 2 * processes)
        try:
            for _ in jobs:
                if done.empty() and (own := _take(waiting)):
                    yield own[0], run_job(own[1])
                elif isinstance(outcome := done.get(), BaseException):
                    raise outcome
                else:
                    yield outcome
        finally:
            stop.set()


def _take(waiting: deque[Numbered]) -> Numbered | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def _serve(
    waiting: deque[Numbered],
    done: SimpleQueue[Done | BaseException],
    stop: threading.Event,
    plenty: int,
) -> None:
    """Feed one process. A pool of its own means that its death costs only the job it was on.

    While `plenty` are waiting it holds a second job, since this thread may be slow to get a turn.
    """
    pool = _pool()
    sent: deque[tuple[Numbered, Future[IngestResult]]] = deque()
    try:
        while not stop.is_set():
            while len(sent) < 1 + (len(waiting) > plenty) and (taken := _take(waiting)):
                sent.append((taken, _submit(pool, taken[1])))
            if not sent:
                return
            (number, job), future = sent.popleft()
            try:
                done.put((number, future.result()))
            except BrokenProcessPool:
                done.put((number, job.failed("its worker process died; run the ingest again")))
                pool.shutdown()
                pool = _pool()
                waiting.extendleft(each for each, _ in sent)
                sent.clear()
    except BaseException as error:
        done.put(error)
    finally:
        pool.shutdown()


def _submit(pool: ProcessPoolExecutor, job: Job) -> Future[IngestResult]:
    try:
        return pool.submit(run_job, job)
    except BrokenProcessPool as error:
        broken: Future[IngestResult] = Future()
        broken.set_exception(error)
        return broken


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
