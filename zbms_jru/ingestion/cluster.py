"""Running jobs on a Dask cluster whose workers see the files and the store at the same paths.

A job can run twice, as it does when its worker is lost: the second commit finds the first.
"""

from collections.abc import Iterator, Sequence
from importlib import import_module

from zbms_jru.cluster import cluster_client
from zbms_jru.ingestion.job import Job
from zbms_jru.ingestion.local import Done, run_job


def run_on_cluster(jobs: Sequence[Job], address: str) -> Iterator[Done]:
    """Each job's number and result, as they finish."""
    with cluster_client(address) as client:
        as_completed = import_module("distributed").as_completed  # Dask is optional
        futures = client.map(run_job, jobs, key="zbms-ingest", pure=False)
        numbers = {future.key: number for number, future in enumerate(futures)}
        for future in as_completed(futures, loop=client.loop):
            number = numbers[future.key]
            try:
                result = future.result()
            except Exception as error:  # whatever befell one job, the others go on
                result = jobs[number].failed(f"{type(error).__name__} on the cluster: {error}")
            future.release()
            yield number, result
