"""Connecting to a Dask cluster, whose workers must see the store at the same path."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from zbms_codec.errors import InputError

_CONNECT_S = 10
_FIRST_WORKER_S = 60


@contextmanager
def cluster_client(address: str) -> Iterator[Any]:
    """A client of the scheduler at `address`, once it has a worker.

    Raises:
        InputError: Dask is not installed, no scheduler answers, or no worker joins.
    """
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: install zbms with the extra `cluster`") from None
    try:
        connect: Any = distributed.Client
        client = connect(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers: {error}", address) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_FIRST_WORKER_S)
        except TimeoutError:
            raise InputError(f"no worker joined within {_FIRST_WORKER_S} s", address) from None
        yield client
