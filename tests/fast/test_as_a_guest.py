"""Searches inside programs that collect garbage, fork, end, and are short of threads or memory."""

import sys

import pytest

from support.host import run_host

IMPORTS = """
    import pyhc
    from pyhc.fast import circuit_batches
    from pyhc.generators import complete, knight
    from support.graphs import petersen
"""
ANSWERS = """
    from functools import partial
    from pyhc.fast.portfolio import Member, portfolio
    from support.finding import finding_steps, finish
    def answer():
        print(pyhc.count_circuits(complete(9), method="search", jobs=2))
        print(pyhc.solve(petersen(11), method="sat", jobs=1).status.name)
        for jobs in 1, 2:
            names = "sat", "search"
            members = [Member(name, partial(finding_steps, petersen(11), method=name)) for name in names]
            print(finish(portfolio(members, jobs=jobs)).status.name)
"""
CAP = """
    import psutil, resource
    def leave(megabytes):
        room = psutil.Process().memory_info().vms + (megabytes << 20)
        resource.setrlimit(resource.RLIMIT_AS, (room, resource.RLIM_INFINITY))
"""
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="others do not enforce ulimit -v")


def test_iterators_abandoned_in_reference_cycles():
    program = """
        gc.set_threshold(20, 1, 1)
        for _ in range(400):
            cycle = [circuit_batches(complete(13), method="search", jobs=2)]
            cycle.append(cycle)
            next(cycle[0])
        del cycle
        gc.collect()
        for thread in set(threading.enumerate()) - {threading.main_thread()}:
            thread.join()
        kept_to_the_end = circuit_batches(complete(13), method="search", jobs=2)
        print(len(next(kept_to_the_end)[0]))
    """
    assert run_host(IMPORTS, program) == ["13"]


@pytest.mark.parametrize("option", ["jobs=2", "executor=ThreadPoolExecutor(2)"])
def test_an_iterator_in_a_forked_child_ends_rightly_or_says_why(option):
    program = f"""
        from concurrent.futures import ThreadPoolExecutor
        batches = circuit_batches(complete(10), method="search", {option})
        first = len(next(batches))
        if os.fork():
            os.wait()
        try:
            print(first + sum(map(len, batches)))
        except RuntimeError as error:
            print("fork" if "fork" in str(error) else error)
    """
    assert run_host(IMPORTS, program) in (["fork", "362880"], ["362880", "362880"])


@pytest.mark.parametrize(
    "occasion",
    [
        "threading.Thread(target=lambda: (threading.main_thread().join(), answer())).start()",
        "import atexit; atexit.register(answer)",
        "threading.stack_size(1 << 60); answer()",
    ],
    ids=["after the main script", "at exit", "no thread can start"],
)
def test_answers_at_awkward_times(occasion):
    assert run_host(IMPORTS, ANSWERS, occasion) == ["40320", *["EXHAUSTED"] * 3]


@on_linux
def test_scipy_loads_in_the_least_room_that_its_check_accepts():
    program = """
        from pyhc.machine import check_room_for_scipy, free_memory
        leave(megabytes := 30)
        print(20 << 20 < free_memory() <= 30 << 20)
        while True:
            try:
                check_room_for_scipy()
                break
            except MemoryError:
                leave(megabytes := megabytes + 1)
        import scipy.sparse.csgraph
        print(megabytes > 30)
    """
    assert run_host(CAP, program) == ["True", "True"]


@on_linux
def test_under_any_cap_on_addresses_the_answer_is_right_or_a_limit():
    """Where only the search has room, it goes on alone, and would take ages."""
    program = """
        graph = petersen(305)
        for megabytes in 0, 1, 3, 10, 30, 100, 200, 400:
            if not os.fork():
                leave(megabytes)
                seconds = 60 if megabytes > 200 else 1
                for method in None, "reduce":
                    print(pyhc.solve(graph, method=method, time_limit=seconds).status.name, flush=True)
                os._exit(0)
            assert os.wait()[1] == 0
    """
    statuses = run_host(IMPORTS, CAP, program)
    assert (statuses[0], statuses[-2]) == ("MEMORY_LIMIT", "EXHAUSTED")
    assert "CIRCUIT_LIMIT" not in statuses
