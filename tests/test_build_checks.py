"""The scripts that stand between bad Fortran and an install."""

import runpy
import subprocess
from functools import partial

import pytest

import pyhc
from pyhc.backends.protocol import Goal, Step, Verdict

from support import CHECKOUT

SCRIPTS = CHECKOUT / "scripts"


@pytest.fixture(scope="module")
def script():
    return runpy.run_path(SCRIPTS / "known_answers.py")


@pytest.mark.parametrize(
    ("goal", "spoil", "complaint"),
    [
        (Goal.COUNT, lambda step: step._replace(counted=2 * step.counted), "count is 12, and should be 6"),
        (Goal.FIND, lambda step: Step(), "whether there is a circuit"),
        (Goal.LIST, lambda step: step._replace(circuits=step.circuits[:, [0, 2, 1, 3]]), "in the graph"),
        (Goal.LIST, lambda step: step._replace(circuits=step.circuits[[0] * len(step.circuits)]), "repeats"),
    ],
)
def test_a_wrong_answer_stops_the_build(script, monkeypatch, goal, spoil, complaint):
    backend = pyhc.fast._BACKEND

    def start(graph, request):
        for step in backend.start(graph, request):
            yield spoil(step) if step.counted or (step.circuits is not None and len(step.circuits)) else step
        return Verdict()

    case = script["Case"]("a grid", pyhc.generators.grid(4, 4))
    check = partial(script["run"], "search", partial(script["check_method"], "search", goal), [case])
    check()
    monkeypatch.setattr(pyhc.fast, "_BACKEND", backend._replace(start=start))
    with pytest.raises(SystemExit, match=complaint):
        check()


def test_a_method_that_answers_nothing_stops_the_build(script):
    with pytest.raises(SystemExit, match="nothing"):
        script["run"]("idle", lambda case: False, [None])


@pytest.mark.parametrize(
    ("source", "is_refused"),
    [
        ("allocate (a(n))", True),
        ("if (b) ALLOCATE(a(n), source=0) ! stat=fault", True),
        ("allocate (a(n), &\n  b(n))", True),
        ("allocate (a(n), & ! two\n\n  b(n), stat=fault)", False),
        ("deallocate (a)\n! allocate (a(n))", False),
    ],
)
def test_an_allocate_needs_stat(tmp_path, source, is_refused):
    (tmp_path / "a.f90").write_text(source + "\n")
    command = ["sh", SCRIPTS / "check-allocations.sh", tmp_path / "a.f90"]
    assert subprocess.run(command, check=False).returncode == is_refused
