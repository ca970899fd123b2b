"""Searches on Dask clusters on loopback, in good health and in bad."""

import asyncio
import math
import os
import signal
import subprocess
import sys
from contextlib import closing
from threading import Event

import dask
import numpy as np
import pytest
from distributed import Client, LocalCluster

import pyhc
from pyhc.backends.protocol import Goal
from pyhc.fast import circuit_batches
from pyhc.fast.methods.search.parallel import open_pool
from pyhc.fast.settings import Settings
from pyhc.generators import complete
from pyhc.questions.options import start_run

from support import CHECKOUT

ON_LOOPBACK = {
    "host": "127.0.0.1",
    "scheduler_port": 0,
    "dashboard_address": "127.0.0.1:0",
    "scheduler_kwargs": {"dashboard": False},
    "protocol": "tcp://",
}
IN_PROCESS = {**ON_LOOPBACK, "processes": False, "n_workers": 1}


def counting(graph, executor, **options):
    return start_run(graph, Goal.COUNT, None, {"method": "search", "executor": executor, **options})


@pytest.fixture(scope="module")
def client():
    with LocalCluster(n_workers=2, threads_per_worker=3, **ON_LOOPBACK) as cluster, Client(cluster) as client:
        yield client


def test_a_cluster_lists_each_circuit_once(client):
    graph = pyhc.read(CHECKOUT / "benchmarks" / "graphs" / "random-60.arcs")
    rows = np.concatenate(list(circuit_batches(graph, executor=client)))
    assert len(rows) == len(np.unique(rows, axis=0)) == 53_122


def test_a_clients_executor_is_sized_by_the_cluster_and_keeps_its_placement(client):
    chosen, process_id = client.run(os.getpid).popitem()
    with open_pool(Settings(executor=client.get_executor(workers=[chosen]))) as pool:
        for _ in range(8):
            task = pool.submit(os.getpid)
            while not (results := pool.collect([task])):
                pass
            assert results[task] == process_id
        assert pool.worker_count() == 6


def test_the_count_is_exact_when_a_worker_is_killed_midway(client):
    victim = min(client.run(os.getpid).values())
    run = counting(complete(12), client)
    count_at_kill = None
    for _ in run.batches():
        if count_at_kill is None and run.count > 3_000_000:
            os.kill(victim, signal.SIGKILL)
            count_at_kill = run.count
    assert count_at_kill < run.count == math.factorial(11)
    assert run.status is pyhc.Status.EXHAUSTED


def test_a_frozen_scheduler_delays_no_limit_and_a_killed_one_is_named():
    program = f"""if True:
        from distributed import LocalCluster
        cluster = LocalCluster(**{IN_PROCESS})
        print(cluster.scheduler_address, flush=True)
        input()
    """
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-P", "-c", program], **pipes) as scheduler:
        try:
            address = scheduler.stdout.readline().strip()
            client = Client(address, set_as_default=False)
            scheduler.send_signal(signal.SIGSTOP)
            with pytest.raises(pyhc.LimitReached):
                pyhc.count_circuits(complete(30), method="search", executor=client, time_limit=0.2)
            command = [
                sys.executable,
                "-P",
                "-m",
                "pyhc",
                "count",
                "-",
                "--time-limit=1",
                "--scheduler",
                address,
            ]
            ended = subprocess.run(command, input="1 2\n2 1\n", capture_output=True, text=True, timeout=50)
            assert (ended.returncode, ended.stderr.endswith("it does not answer\n")) == (2, True)
            next(steps := counting(complete(30), client).batches())
        finally:
            scheduler.kill()
    with closing(client), pytest.raises(RuntimeError, match="lost its scheduler"):
        list(steps)
    with pytest.raises(RuntimeError, match="client is closed"):
        pyhc.count_circuits(complete(30), method="search", executor=client)


def test_a_search_that_ends_while_a_result_is_fetched_leaves_the_client_whole():
    """Fetches held at the client's semaphore share one task, whose cancellation breaks all later ones."""

    async def take_every_permit():
        permits = 0
        while not client._gather_semaphore.locked():
            permits += await client._gather_semaphore.acquire()
        return permits

    async def until(condition):
        while not condition():
            await asyncio.sleep(0.001)

    async def give_back(permits):
        await asyncio.sleep(0.05)  # for any cancellation to arrive
        for _ in range(permits):
            client._gather_semaphore.release()

    with LocalCluster(threads_per_worker=1, **IN_PROCESS) as cluster, Client(cluster) as client:
        permits = client.sync(take_every_permit)
        with open_pool(Settings(executor=client)) as pool:
            pool.submit(abs, -1)
            client.sync(until, lambda: client._gather_future is not None, callback_timeout=30)
        client.sync(give_back, permits)
        assert client.submit(abs, -2).result(timeout=30) == 2
        client.sync(until, lambda: not cluster.scheduler.tasks, callback_timeout=30)


def test_a_search_that_ends_drops_its_waiting_tasks_but_interrupts_no_request(monkeypatch):
    asked, answered, closed = Event(), Event(), Event()

    async def slow_nthreads():
        asked.set()
        await asyncio.to_thread(closed.wait, 30)
        answered.set()
        return {}

    async def until_tasks_number(count):
        while len(cluster.scheduler.tasks) != count:
            await asyncio.sleep(0.001)

    with LocalCluster(**{**IN_PROCESS, "n_workers": 0}) as cluster, Client(cluster) as client:
        monkeypatch.setattr(client, "nthreads", slow_nthreads)
        with open_pool(Settings(executor=client)) as pool:
            pool.submit(abs, -1)
            client.sync(until_tasks_number, 1, callback_timeout=30)
            assert asked.wait(30)
        client.sync(until_tasks_number, 0, callback_timeout=30)
        closed.set()
        assert answered.wait(10)


def test_an_adaptive_cluster_grows():
    with (
        dask.config.set({"distributed.adaptive.target-duration": "1.5s"}),
        LocalCluster(threads_per_worker=1, **IN_PROCESS) as cluster,
        Client(cluster) as client,
    ):
        cluster.adapt(minimum=1, maximum=2, interval="100ms")
        with closing(counting(complete(30), client, time_limit=60).batches()) as steps:
            assert any(len(cluster.workers) == 2 for _ in steps)


def test_an_asynchronous_client_is_refused_with_advice_that_works():
    async def count():
        async with (
            LocalCluster(asynchronous=True, **IN_PROCESS) as cluster,
            Client(cluster, asynchronous=True) as client,
        ):
            with pytest.raises(pyhc.GraphError, match=r"asyncio\.to_thread"):
                pyhc.count_circuits(complete(9), executor=client)
            return await asyncio.to_thread(pyhc.count_circuits, complete(9), method="search", executor=client)

    assert asyncio.run(count()) == math.factorial(8)
