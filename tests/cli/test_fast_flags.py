"""The fast backend's flags."""

import socket
from concurrent.futures import CancelledError
from math import factorial

import dask
import pytest
from dask.distributed import LocalCluster

import pyhc.fast
from pyhc.fast.settings import Settings
from pyhc.generators import complete

from support.command import dimacs, pyhc_command

K5 = dimacs(complete(5))


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", scheduler_port=0, dashboard_address=None
    ) as cluster:
        yield cluster


def test_each_flag_reaches_the_backend(monkeypatch):
    backend, received = pyhc.fast._BACKEND, []

    def start(graph, request):
        received.append(request.options)
        return backend.start(graph, request)

    monkeypatch.setattr(pyhc.fast, "_BACKEND", backend._replace(start=start))
    flags = "--method", "search", "--jobs", 2, "--memory-limit", "3M", "--seed", 4
    assert pyhc_command("find", "-", *flags, stdin=K5).status == 0
    assert received == [Settings(method="search", jobs=2, memory_limit=3 << 20, seed=4)]


@pytest.mark.parametrize("flags", ["--method search --jobs 2", "--method subsets", "--method decomposition"])
def test_each_method_counts(flags):
    assert pyhc_command("count", "-", *flags.split(), stdin=dimacs(complete(8))).out == f"{factorial(7)}\n"


def test_the_memory_limit_stops_a_forced_method():
    flags = "--method", "subsets", "--memory-limit", "1K", "--time-limit", 10
    status, out, err = pyhc_command("count", "-", *flags, stdin=dimacs(complete(20)))
    assert (status, out) == (3, "")
    assert "--memory-limit" in err


def test_the_work_goes_to_the_scheduler(cluster):
    flags = "--method", "search", "--scheduler", cluster.scheduler_address
    assert pyhc_command("count", "-", *flags, stdin=dimacs(complete(11)))[:2] == (0, f"{factorial(10)}\n")
    assert cluster.scheduler.n_tasks > 1


def test_cancelled_work_gets_a_message(cluster, monkeypatch):
    def start(graph, request):
        raise CancelledError

    monkeypatch.setattr(pyhc.fast, "_BACKEND", pyhc.fast._BACKEND._replace(start=start))
    status, out, err = pyhc_command("count", "-", "--scheduler", cluster.scheduler_address, stdin=K5)
    assert (status, out) == (2, "")
    assert "did not finish" in err


def test_a_scheduler_that_does_not_answer():
    with socket.socket() as deaf, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        status, out, err = pyhc_command("count", "-", "--scheduler", address, stdin=K5)
    assert (status, out) == (2, "")
    assert f"cannot join the Dask scheduler at {address}" in err


def test_verbose_tells_what_presolve_and_the_methods_did():
    flags = "-", "--require", 1, 2, "--method", "subsets"
    status, out, err = pyhc_command("count", *flags, "--verbose", stdin=K5)
    assert (status, out) == (0, "6\n")
    assert "pyhc: presolve: contraction turned 5 vertices and 14 arcs into 4 vertices and 12 arcs\n" in err
    assert "pyhc: subsets answered after" in err
    assert "presolve" not in pyhc_command("count", *flags, stdin=K5).err
