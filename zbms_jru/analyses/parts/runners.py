"""Where batches are worked out: in this process, on all cores, or on a Dask cluster."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any

from zbms_codec.errors import InputError
from zbms_jru.analyses.parts.batches import Batch, Outcome, work_out
from zbms_jru.analyses.readonly_sql import MEMORY_ADVICE
from zbms_jru.analyses.settings import Settings
from zbms_jru.cluster import cluster_client

Runner = Callable[[Sequence[Batch]], Iterator[tuple[Batch, Outcome]]]


def cores() -> int:
    """How many this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def runner(settings: Settings, threads: int, scheduler: str | None) -> Iterator[Runner]:
    """A function that gives each batch with its outcome, as they finish."""
    if scheduler and not settings.is_portable:
        raise InputError("a cluster needs the profile and the site list as files", scheduler)
    with ExitStack() as stack:
        if scheduler:
            client = stack.enter_context(cluster_client(scheduler))
            yield lambda batches: _on_cluster(client, batches)
        else:
            yield _Local(settings, threads if settings.is_portable else 1, stack).run


class _Local:
    """This process works too. The others are started when there is a batch for them."""

    def __init__(self, settings: Settings, cores: int, stack: ExitStack) -> None:
        self._settings, self._cores, self._stack = settings, cores, stack
        self._others: Executor | None = None

    def run(self, batches: Sequence[Batch]) -> Iterator[tuple[Batch, Outcome]]:
        if min(self._cores, len(batches)) <= 1:
            yield from ((batch, work_out(batch, self._settings)) for batch in batches)
            return
        # Unless every record is replayed, a batch runs little Python. A second thread is then as
        # fast as another process, and spares its memory.
        threads = 2 if batches[0].replays_events_only else 1
        waiting = deque(_with_one_thread(batch) for batch in batches)
        running: dict[Future[Outcome], Batch] = {}
        own: set[Future[Outcome]] = set()
        with ThreadPoolExecutor(threads) as here:
            while waiting or running:
                while waiting and len(running) < self._cores:
                    if len(own) < threads:
                        own.add(future := here.submit(work_out, waiting[0], self._settings))
                    else:
                        future = self._pool(self._cores - threads).submit(work_out, waiting[0])
                    running[future] = waiting.popleft()
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    batch = running.pop(future)
                    own.discard(future)
                    try:
                        yield batch, future.result()
                    except BrokenProcessPool:
                        cause = f"a worker process was stopped. If memory ran out: {MEMORY_ADVICE}"
                        raise InputError(cause, batch.store) from None

    def _pool(self, processes: int) -> Executor:
        # Unlike the standard pool, loky does not run the caller's script again in each worker.
        from loky import ProcessPoolExecutor

        if self._others is None:
            # Nothing here is linear algebra, and its idle threads would take the other cores.
            pool = ProcessPoolExecutor(processes, env={"OPENBLAS_NUM_THREADS": "1"})
            self._stack.callback(pool.shutdown, kill_workers=True)
            self._others = pool
        return self._others


def _on_cluster(client: Any, batches: Sequence[Batch]) -> Iterator[tuple[Batch, Outcome]]:
    import distributed

    as_completed: Any = distributed.as_completed

    sent = {
        client.submit(work_out, _with_one_thread(batch), pure=False): batch for batch in batches
    }
    for future in as_completed(sent, loop=client.loop):
        batch = sent.pop(future)
        try:
            outcome = future.result()
        except (distributed.KilledWorker, ImportError, OSError) as error:
            raise InputError(f"the cluster could not work it out: {error}", batch.store) from None
        future.release()
        yield batch, outcome


def _with_one_thread(batch: Batch) -> Batch:
    return replace(batch, context=batch.context | {"threads": 1})
