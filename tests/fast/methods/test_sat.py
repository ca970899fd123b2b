"""The SAT method's clauses, and its child process."""

import multiprocessing
import signal
import subprocess
import sys
from itertools import product

import psutil
import pytest
from pysat.solvers import Cadical195

from pyhc import Status
from pyhc.fast.methods import sat
from pyhc.fast.methods.sat.formula import Formula
from pyhc.fast.settings import Settings
from pyhc.fast.structure.contraction import uncontracted
from pyhc.fast.switches import switched_off
from pyhc.generators import complete

from support.finding import find, finding_steps, finish, sat_children
from support.graphs import petersen, random_cubic
from support.host import has_ended
from support.oracles import assert_circuit


@pytest.fixture
def always_in_a_child(monkeypatch):
    monkeypatch.setattr(sat, "Solver", lambda *_: pytest.fail("no child could be started"))
    with switched_off("sat_in_process"):
        yield


@pytest.mark.parametrize("demand", [1, 2])
def test_the_counter_allows_exactly_the_demand(demand):
    formula = Formula(finish(uncontracted(complete(4, directed=False)._adjacency)))
    edges = list(range(1, 7))
    with Cadical195(bootstrap_with=formula.variables._counter(demand, edges)) as solver:
        for literals in product(*((edge, -edge) for edge in edges)):
            assert solver.solve(literals) == (sum(literal > 0 for literal in literals) == demand)


@pytest.mark.parametrize("directed", [True, False])
def test_dense_graphs(directed):
    graph = complete(20, directed=directed)
    assert_circuit(graph, find(graph, method="sat").circuits[0])


@pytest.mark.parametrize("off", [(), ("sat_in_process",)])
def test_the_seed_fixes_the_ticks(off):
    def ticks():
        return [step.ticks for step in finding_steps(petersen(17), method="sat") if step.ticks]

    with switched_off(*off):
        assert ticks() == ticks()


def test_a_child_gives_the_same_answers(request):
    graphs = random_cubic(200, 0), petersen(11)
    here = [find(graph, method="sat") for graph in graphs]
    assert [result.status for result in here] == [Status.CIRCUIT_LIMIT, Status.EXHAUSTED]
    request.getfixturevalue("always_in_a_child")
    assert [find(graph, method="sat") for graph in graphs] == here


@pytest.mark.parametrize("name", ["host-program", "python-missing", "python-broken"])
def test_without_a_child_the_work_is_done_here(monkeypatch, tmp_path, name):
    for program, script in ("host-program", "sleep 600"), ("python-broken", "echo hello"):
        (tmp_path / program).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / program).chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(tmp_path / name))
    with switched_off("sat_in_process"):
        assert find(petersen(11), method="sat").status is Status.EXHAUSTED


@pytest.mark.usefixtures("always_in_a_child")
def test_a_child_that_dies_proves_nothing():
    steps = finding_steps(petersen(2003), method="sat")
    while not (children := sat_children()):
        next(steps)
    while not next(steps).ticks:
        pass
    children.pop().kill()
    verdict = finish(steps)
    assert verdict.status is Status.MEMORY_LIMIT
    assert "died" in verdict.excuse


@pytest.mark.usefixtures("always_in_a_child")
def test_an_error_in_the_child_is_raised_here():
    contracted = finish(uncontracted(petersen(6)._adjacency))
    with pytest.raises(TypeError):
        finish(sat.solve(contracted, Settings(seed=None)))


def find_by_sat(answers):
    with switched_off("sat_in_process"):
        answers.put(find(petersen(11), method="sat").status)


def test_a_daemonic_worker_can_start_the_child():
    context = multiprocessing.get_context("spawn")
    answers = context.Queue()
    worker = context.Process(target=find_by_sat, args=(answers,), daemon=True)
    worker.start()
    assert answers.get(timeout=60) is Status.EXHAUSTED
    worker.join()


def start_unguarded_script(folder, k):
    """A process that is at work on a graph without a circuit, which is too hard for SAT."""
    script = folder / "script.py"
    script.write_text(
        f"import sys; sys.path[:] = {sys.path!r}\n"
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "from support.finding import finding_steps\n"
        "from support.graphs import petersen\n"
        "from contextlib import closing\n"
        f"with closing(finding_steps(petersen({k}), method='sat')) as steps:\n"
        "    pauses = (step for step in steps if step.ticks)\n"
        "    for _ in range(12): next(pauses)\n"
        "    print('working', flush=True)\n"
        "    for _ in pauses: pass\n"
    )
    process = psutil.Popen([sys.executable, script], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    assert process.stdout.readline() == b"working\n"
    return process


@pytest.mark.parametrize(("k", "child_count"), [(305, 0), (2003, 1)])
def test_ctrl_c_is_a_keyboard_interrupt(tmp_path, k, child_count):
    with start_unguarded_script(tmp_path, k) as process:
        children = process.children()
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=30)[1].endswith(b"KeyboardInterrupt\n")
    assert len(children) == child_count
    assert not any(child.is_running() for child in children)


def test_the_child_dies_with_its_parent(tmp_path):
    with start_unguarded_script(tmp_path, 2003) as process:
        (child,) = process.children()
        process.kill()
    assert has_ended(child.pid)
