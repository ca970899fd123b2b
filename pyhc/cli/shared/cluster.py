"""Joins a running Dask cluster."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from pyhc.errors import GraphError

_LEAST_SECONDS_TO_JOIN = 2.0
_SECONDS_TO_LEAVE = 1.0


@contextmanager
def joined_cluster(address: str, time_limit: float | None = None) -> Iterator[Any]:
    """A client of the scheduler at ``address``. Leaving it cancels our work, and no one else's."""
    try:
        from dask.distributed import Client, KilledWorker
    except ImportError as error:
        raise ImportError(
            '--scheduler needs Dask: in pyhc\'s source folder, run pip install ".[dask]"', name="dask"
        ) from error
    # What the client would log, with tracebacks, reaches us as an exception too.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    patience = {} if time_limit is None else {"timeout": min(max(time_limit, _LEAST_SECONDS_TO_JOIN), 30)}
    try:
        client = Client(address, set_as_default=False, **patience)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError) as error:
        raise GraphError(f"cannot join the Dask scheduler at {address}: {error}") from None
    try:
        yield client
    except (CancelledError, KilledWorker, RuntimeError) as error:
        cause = str(error) or "the work was cancelled"
        raise GraphError(f"the Dask cluster at {address} did not finish: {cause}") from None
    finally:
        with suppress(TimeoutError):  # a frozen scheduler never says goodbye
            client.close(_SECONDS_TO_LEAVE)  # type: ignore[no-untyped-call]
