"""An attempt in a child process, whatever the host program does meanwhile."""

import sys

import numpy as np
import pytest

from pyhc.backends.protocol import Verdict
from pyhc.backends.steps import WAITING
from pyhc.fast.methods.sat.process import run_in_child
from pyhc.fast.switches import switched_off, techniques_off

from support.finding import finish
from support.host import rows_one_by_one, run_host

AT_WORK = """
    from pyhc.fast.methods.sat.process import run_in_child
    from support.finding import finish
    from support.host import child_id_forever, has_ended
    steps = run_in_child(child_id_forever, runs_ahead=False)
    child = next(step.counted for step in steps if step.counted)
"""


@pytest.mark.parametrize("runs_ahead", [False, True])
def test_steps_come_through_in_order(runs_ahead):
    rows = np.arange(3_000_000, dtype=np.int32).reshape(30, -1)
    steps = [
        step for step in run_in_child(rows_one_by_one, rows, runs_ahead=runs_ahead) if step is not WAITING
    ]
    assert [step.circuits for step in steps[:2]] == [None, None]  # the child's start, and its first pause
    assert np.array_equal(np.concatenate([step.circuits for step in steps[2:]]), rows)


def switches_seen():
    yield WAITING
    return techniques_off()


def test_it_has_the_switches_of_its_parent():
    with switched_off("sat_twins"):
        assert finish(run_in_child(switches_seen, runs_ahead=False)) == {"sat_twins"}


def test_no_file_in_the_working_folder_is_run(tmp_path, monkeypatch):
    for name in "random", "signal", "numpy", "sitecustomize":
        (tmp_path / f"{name}.py").write_text("open('ran', 'w')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", ".")
    monkeypatch.setattr(sys, "path", ["", ".", *sys.path])
    assert finish(run_in_child(rows_one_by_one, [], runs_ahead=False)) == Verdict()
    assert not (tmp_path / "ran").exists()


def test_its_death_spares_a_parent_that_dies_of_sigpipe():
    ending = """
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        os.kill(child, signal.SIGKILL)
        print(has_ended(child), finish(steps).status.name)
    """
    assert run_host(AT_WORK, ending) == ["True", "MEMORY_LIMIT"]


def test_a_forked_sibling_does_not_keep_it_alive():
    ending = """
        if os.fork():
            os._exit(0)
        print(has_ended(child))
    """
    assert run_host(AT_WORK, ending) == ["True"]


def test_a_forked_sibling_can_neither_use_it_nor_end_it():
    ending = """
        for use in steps.close, steps.__next__:
            if not os.fork():
                try:
                    use()
                except RuntimeError as error:
                    print("fork" in str(error))
                sys.exit()
            os.wait()
        print(next(step.counted for step in steps if step.counted) == child)
    """
    assert run_host(AT_WORK, ending) == ["True", "True"]
