"""Searches split over threads and executors."""

import math
import multiprocessing
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings

import pyhc
from pyhc.backends.protocol import Goal
from pyhc.fast import circuit_batches
from pyhc.generators import complete, knight
from pyhc.questions.options import start_run

from support import CHECKOUT
from support.strategies import branching_graphs

RANDOM_60 = pyhc.read(CHECKOUT / "benchmarks" / "graphs" / "random-60.arcs")


def distinct_circuits(graph, **options):
    rows = np.concatenate(list(circuit_batches(graph, **options)))
    assert len(rows) == len(np.unique(rows, axis=0))
    return len(rows)


@settings(max_examples=40)
@given(branching_graphs())
def test_threads_on_small_graphs(graph):
    assert pyhc.count_circuits(graph, method="search", jobs=3) == pyhc.count_circuits(
        graph, backend="fortran"
    )


def test_threads_list_each_circuit_once():
    assert distinct_circuits(RANDOM_60, jobs=3) == 53_122
    assert pyhc.count_circuits(knight(6, 7), method="search", jobs=2) == 1_067_638


def test_progress_rises_to_the_whole():
    run = start_run(complete(12), Goal.COUNT, None, {"method": "search", "jobs": 2})
    shares = [run.share_done or 0.0 for _ in run.batches()]
    assert np.diff(shares).min() > -1e-9
    assert any(0.1 < share < 0.9 for share in shares)
    assert (shares[-1], run.count) == (1.0, math.factorial(11))


def test_a_limit_or_an_abandoned_iterator_leaves_no_thread():
    def our_threads():
        return [thread for thread in threading.enumerate() if thread.name.startswith("pyhc")]

    with pytest.raises(pyhc.LimitReached):
        pyhc.count_circuits(complete(30), method="search", jobs=2, time_limit=0.1)
    assert len(pyhc.solve(knight(8, 8), max_circuits=50_000, jobs=2).circuits) == 50_000
    batches = circuit_batches(knight(8, 8), jobs=2)
    while not our_threads():
        next(batches)
    del batches
    assert our_threads() == []


def test_an_executor_does_the_work_and_stays_open():
    class Recording(ThreadPoolExecutor):
        tasks = 0

        def submit(self, *arguments):
            self.tasks += 1
            return super().submit(*arguments)

    with Recording(2) as executor:
        assert distinct_circuits(RANDOM_60, executor=executor) == 53_122
        assert executor.tasks > 4
        assert executor.submit(abs, -1).result() == 1


def test_a_process_pool():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        assert pyhc.count_circuits(RANDOM_60, method="search", executor=executor) == 53_122


def test_an_executor_that_shuts_down_midway_is_an_error():
    with ThreadPoolExecutor(1) as executor:
        steps = start_run(
            complete(30), Goal.COUNT, None, {"method": "search", "executor": executor}
        ).batches()
        executor.submit((release := threading.Event()).wait)
        next(steps)
        executor.shutdown(wait=False, cancel_futures=True)
        release.set()
        with pytest.raises(RuntimeError, match="cancelled"):
            next(steps)
