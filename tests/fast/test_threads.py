"""Threads that survive the collector, a fork, the end of Python, and having no thread at all."""

import threading

import pytest

from pyhc.fast.workers import threads as threads_module
from pyhc.fast.workers.threads import Threads

from support.host import run_host


@pytest.fixture(params=["threads", "no threads"])
def threads(request, monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    if request.param == "no threads":
        monkeypatch.setattr(threading.Thread, "start", refuse)
    with Threads(3) as threads:
        yield threads


def test_each_way_to_call_gives_values_and_errors(threads):
    assert threads.map(pow, range(9), [2] * 9) == [n * n for n in range(9)]
    assert threads.map(abs, []) == []
    assert threads.call(pow, 2, 5) == 32
    with pytest.raises(ZeroDivisionError):
        threads.map(divmod, [1, 1, 1], [1, 0, 1])


def test_a_map_runs_side_by_side_and_leaves_no_thread():
    meeting = threading.Barrier(3, timeout=60)
    with Threads(3) as threads:
        workers = threads.map(lambda _: (meeting.wait(), threading.current_thread())[1], range(3))
    assert [worker.is_alive() for worker in workers] == [True, False, False]


def test_leaving_stops_the_running_task_and_drops_the_rest():
    begun = threading.Event()
    with Threads(1) as threads:
        first = threads.submit(lambda: (begun.set(), threads.stopping.wait(60))[1])
        second = threads.submit(abs, 1)
        begun.wait()
    assert first.result() is True
    assert not second.is_done


def test_a_search_may_be_closed_under_a_lock_that_its_task_needs(monkeypatch):
    monkeypatch.setattr(threads_module, "_JOIN_SECONDS", 0.01)
    lock, begun = threading.Lock(), threading.Event()

    def search():
        with Threads(1) as threads:
            yield threads.submit(lambda: (begun.set(), lock.acquire(timeout=60)))

    with lock:
        task = next(steps := search())
        begun.wait()
        steps.close()
        assert not task.is_done


def test_a_search_may_be_closed_on_its_own_thread():
    suspended, closed = threading.Event(), threading.Event()

    def search():
        with Threads(1) as threads:
            yield threads.submit(lambda: (suspended.wait(), steps.close(), closed.set()))

    next(steps := search())
    suspended.set()
    assert closed.wait(60)


def test_after_a_fork_only_a_task_that_was_left_behind_is_an_error():
    program = """
        from pyhc.fast.workers.threads import Threads
        with Threads(2) as idle, Threads(1) as busy:
            idle.map(abs, [1, 2])
            task = busy.submit(busy.stopping.wait)
            if os.fork():
                os.wait()
            else:
                print(*idle.map(abs, [-3, -4]), idle.call(abs, -5))
                try:
                    busy.wait([task])
                except RuntimeError as error:
                    print("fork" in str(error))
    """
    assert run_host(program) == ["3", "4", "5", "True"]
