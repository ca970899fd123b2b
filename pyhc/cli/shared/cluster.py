"""Joins a running Dask cluster."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from pyhc.errors import GraphError


@contextmanager
def joined_cluster(address: str) -> Iterator[Any]:
    """A client of the scheduler at ``address``. Leaving it cancels our work, and no one else's."""
    try:
        from dask.distributed import Client, KilledWorker
    except ImportError as error:
        raise ImportError(
            '--scheduler needs Dask: in pyhc\'s source folder, run pip install ".[dask]"', name="dask"
        ) from error
    # What the client would log, with tracebacks, reaches us as an exception too.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = Client(address, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError) as error:
        raise GraphError(f"cannot join the Dask scheduler at {address}: {error}") from None
    with client:
        try:
            yield client
        except (CancelledError, KilledWorker, RuntimeError) as error:
            cause = str(error) or "the work was cancelled, or the scheduler has gone"
            raise GraphError(f"the Dask cluster at {address} did not finish: {cause}") from None
