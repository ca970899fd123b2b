"""Joins a running Dask cluster."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from threading import Thread
from typing import Any

from pyhc.errors import GraphError

_LEAST_SECONDS_TO_JOIN, _MOST_SECONDS_TO_JOIN = 3.0, 60.0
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
    seconds = _MOST_SECONDS_TO_JOIN if time_limit is None else max(time_limit, _LEAST_SECONDS_TO_JOIN)
    try:
        client = _within(min(seconds, _MOST_SECONDS_TO_JOIN), Client, address, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        cause = str(error) or "it does not answer"
        raise GraphError(f"cannot join the Dask scheduler at {address}: {cause}") from None
    try:
        yield client
    except (CancelledError, KilledWorker, RuntimeError) as error:
        cause = str(error) or "the work was cancelled"
        raise GraphError(f"the Dask cluster at {address} did not finish: {cause}") from None
    finally:
        with suppress(TimeoutError):  # a frozen scheduler never says goodbye
            client.close(_SECONDS_TO_LEAVE)


def _within(seconds: float, function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """Make a call, or abandon it. No timeout of Dask's covers a scheduler that connects and is silent."""
    outcome: Future[Any] = Future()

    def call() -> None:
        try:
            outcome.set_result(function(*arguments, **options))
        except Exception as error:
            outcome.set_exception(error)

    Thread(target=call, daemon=True).start()
    return outcome.result(seconds)
