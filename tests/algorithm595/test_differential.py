"""The backends agree, and the comparison notices when they do not."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pyhc
import pyhc.fortran
import pyhc.python
from pyhc.backends.protocol import Step, Verdict
from pyhc.fast.methods.search.walk import Walk
from pyhc.generators import complete, knight, random_digraph
from pyhc.questions.comparison import sample_graphs

from support import ALGORITHM_595
from support.strategies import arbitrary_graphs, branching_graphs

circuit_limits = st.none() | st.integers(1, 30)
backtrack_limits = st.none() | st.integers(0, 60)


@settings(max_examples=400)
@given(branching_graphs() | branching_graphs(15, 24, directed=True), circuit_limits, backtrack_limits)
def test_backends_agree_on_graphs_that_branch(graph, max_circuits, max_backtracks):
    assert pyhc.compare(graph, max_circuits=max_circuits, max_backtracks=max_backtracks).difference is None


@given(arbitrary_graphs(min_vertices=2), circuit_limits, backtrack_limits)
def test_results_are_equal_on_any_graph(graph, max_circuits, max_backtracks):
    solve = partial(pyhc.solve, graph, max_circuits=max_circuits, max_backtracks=max_backtracks)
    assert solve(backend="fortran") == solve(backend="python")


def test_the_strategy_mostly_branches():
    backtracks = []

    @given(branching_graphs())
    def record(graph):
        backtracks.append(pyhc.solve(graph, max_circuits=None, backend="fortran").backtracks)

    record()
    assert np.mean(np.array(backtracks) >= 3) > 0.8


@pytest.mark.parametrize("slice_size", [1, 7])
def test_pausing_anywhere_changes_nothing(monkeypatch, slice_size):
    monkeypatch.setattr(pyhc.fortran, "_ENTRIES_PER_SLICE", slice_size)
    monkeypatch.setattr(pyhc.python, "_ARCS_PER_PAUSE", slice_size)
    for seed in range(10):
        assert pyhc.compare(random_digraph(18, 2, 3, seed=seed), backends=ALGORITHM_595).difference is None


def first_difference():
    return next(
        filter(None, (pyhc.compare(graph).difference for _, graph in sample_graphs(40, seed=0))), None
    )


def test_the_samples_show_no_difference():
    assert first_difference() is None


def test_a_changed_tie_break_is_caught(monkeypatch):
    score = pyhc.python._Search.score
    monkeypatch.setattr(pyhc.python._Search, "score", lambda search, head: (*score(search, head), head))
    assert "fortran gives" in first_difference()


def test_a_changed_backtrack_count_is_caught(monkeypatch):
    events = pyhc.python._Search.events
    monkeypatch.setattr(
        pyhc.python._Search, "events", lambda s: iter([*events(s), pyhc.python._Event.BACKTRACK])
    )
    assert first_difference().startswith("backtracks: fortran gives")


def test_undone_swaps_are_caught(monkeypatch):
    graph = random_digraph(12, 2, 4)
    monkeypatch.setattr(pyhc.python._Engine, "final_heads", lambda engine: graph._adjacency.heads)
    assert pyhc.compare(graph).difference.startswith("final AR(")


@pytest.mark.parametrize(
    ("spoil", "limit", "message"),
    [
        (lambda rows: rows[rows[:, 1] != 1], None, "fortran gives 24, fast gives 18"),
        (lambda rows: rows[[0, *range(len(rows) - 1)]], None, "not the same ones"),
        (lambda rows: rows[[0, *range(len(rows) - 1)]], 5, "a second time"),
        (lambda rows: rows // 2, 5, "not a circuit"),
    ],
)
def test_a_faulty_fast_backend_is_caught(monkeypatch, spoil, limit, message):
    advance = Walk.advance

    def faulty(walk, *arguments, **options):
        step = advance(walk, *arguments, **options)
        return step._replace(circuits=spoil(step.circuits))

    monkeypatch.setattr(Walk, "advance", faulty)
    comparison = pyhc.compare(complete(5), max_circuits=limit)
    assert not comparison
    assert message in comparison.difference


@pytest.mark.parametrize(
    ("method", "message"),
    [("counting.count", "count: fortran gives 24, fast gives 0"), ("finding.find", "when one is sought")],
)
def test_a_wrong_none_from_the_fast_backend_is_caught(monkeypatch, method, message):
    def none(graph, request):
        yield Step()
        return Verdict()

    monkeypatch.setattr(f"pyhc.fast.plans.{method}", none)
    assert message in pyhc.compare(complete(5)).difference


def test_a_comparison_says_what_it_covered():
    whole = pyhc.compare(knight(5, 6))
    assert (whole.backends, whole.count, whole.status) == (
        ("fortran", "python", "fast"),
        8,
        pyhc.Status.EXHAUSTED,
    )
    cut_short = pyhc.compare(knight(8, 8), time_limit=0.05)
    assert (cut_short.agree, cut_short.status) == (True, pyhc.Status.TIME_LIMIT)
    assert pyhc.compare({0: [0]}).count == 1
    with pytest.raises(pyhc.GraphError, match="two different backends"):
        pyhc.compare(complete(3), backends=["python", "python"])
