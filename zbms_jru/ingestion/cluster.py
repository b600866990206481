"""Running jobs on a Dask cluster whose workers see the files and the store at the same paths.

A job can run twice, as it does when its worker is lost: the second commit finds the first.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from zbms_codec.errors import InputError
from zbms_jru.ingestion.job import Job
from zbms_jru.ingestion.local import Done, run_job

_CONNECT_S = 10
_FIRST_WORKER_S = 60


def run_on_cluster(jobs: Sequence[Job], address: str) -> Iterator[Done]:
    """Each job's number and result, as they finish."""
    distributed = _distributed()
    try:
        client = distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers: {error}", address) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_FIRST_WORKER_S)
        except TimeoutError:
            raise InputError(f"no worker joined within {_FIRST_WORKER_S} s", address) from None
        futures = client.map(run_job, jobs, key="zbms-ingest", pure=False)
        numbers = {future.key: number for number, future in enumerate(futures)}
        for future in distributed.as_completed(futures, loop=client.loop):
            number = numbers[future.key]
            try:
                result = future.result()
            except Exception as error:  # whatever befell one job, the others go on
                result = jobs[number].failed(f"{type(error).__name__} on the cluster: {error}")
            future.release()
            yield number, result


def _distributed() -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: install zbms with the extra `cluster`") from None
    return distributed
