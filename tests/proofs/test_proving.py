"""Whatever has no circuit or path gets a proof that passes, and nothing else gets a file."""

import ctypes
import random
import threading
from contextlib import ExitStack
from itertools import count, permutations, product
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import pytest

import pyhc
from pyhc import Graph, GraphError, Status
from pyhc.generators import complete, grid, knight
from pyhc.proofs import archive, proving, refuting, witnesses

from support import BACKENDS
from support.graphs import (
    arcs,
    both_ways,
    edges,
    flower_snark,
    graphs_without_a_circuit,
    petersen,
    shuffled,
    thomassen,
)
from support.oracles import keeps_order
from support.proofs import head_of, members_of

GRAPHS = Path(__file__).parent / "graphs"
HARD = graphs_without_a_circuit()


@pytest.fixture
def file(tmp_path):
    return tmp_path / "none.zip"


@pytest.fixture
def no_witnesses(monkeypatch):
    monkeypatch.setattr(witnesses, "candidates", lambda graph: [])


def kind_proved(graph, file, path=False, **question):
    """The kind of the proof, once it has passed; or None if there is a tour."""
    file.unlink(missing_ok=True)
    result = (pyhc.solve_path if path else pyhc.solve)(graph, proof=file, jobs=1, **question)
    if result.circuits:
        assert not file.exists()
        return None
    assert result.status is Status.EXHAUSTED
    assert pyhc.check_proof(graph, file, path=path, **question).reason is None
    return head_of(file)["kind"]


def test_every_graph_on_up_to_seven_vertices(file):
    kinds = [kind_proved(graph, file) for graph in nx.graph_atlas_g()]
    assert kinds.count(None) == 1 + 3 + 8 + 48 + 383
    assert kinds.count("refutation") <= 1  # the least tough graph without a circuit has seven vertices


# From nauty's `geng -C 8` and `geng -c -d3 -D3 N`, through `pyhc filter --none`.
@pytest.mark.parametrize(
    ("name", "total"), [("biconnected-8", 7123 - 6196), ("cubic-to-16", 2 + 5 + 35 + 219)]
)
def test_families_without_a_circuit(file, name, total):
    kinds = [kind_proved(graph, file) for graph in pyhc.read_all(GRAPHS / f"{name}.g6")]
    assert len(kinds) == total
    assert None not in kinds


def small_questions(total):
    chance = random.Random(total)
    for _ in range(total):
        n, build = chance.randint(2, 6), chance.choice([Graph.from_arcs, Graph.from_edges])
        density = chance.uniform(0.25, 0.7)
        pairs = [pair for pair in permutations(range(n), 2) if chance.random() < density]
        own, required = (chance.sample(pairs, min(len(pairs), chance.choice([0, 0, 1, 2]))) for _ in range(2))
        ends = {end: chance.choice([None, chance.randrange(n)]) for end in ("source", "target")}
        path = chance.random() < 0.6
        yield build(pairs, range(n), required=own), path, {"required": required} | (ends if path else {})


@pytest.mark.parametrize("by_refutation", [False, True])
def test_small_questions_against_brute_force(file, request, by_refutation):
    if by_refutation:
        request.getfixturevalue("no_witnesses")
    kinds = set()
    for graph, path, question in small_questions(300 + by_refutation):
        demands = question | {"required": [*graph.required, *question["required"]]}
        tours = permutations(graph.vertices) if path or graph.directed or len(graph.vertices) > 2 else []
        exists = any(keeps_order(graph, tour, closed=not path, **demands) for tour in tours)
        kinds.add(kind := kind_proved(graph, file, path, **question))
        assert (kind is None) == exists
    assert kinds >= ({None, "refutation"} if by_refutation else {None, "closed", "pieces", "hall"})


@pytest.mark.parametrize("build", [Graph.from_arcs, Graph.from_edges])
def test_conventions(file, build):
    empty, lone, loop, pair = build([]), build([], [7]), build([(7, 7)]), build([(1, 2), (2, 1), (1, 1)])
    assert kind_proved(empty, file) == kind_proved(empty, file, path=True) == "convention"
    assert kind_proved(loop, file) is kind_proved(lone, file, path=True, source=7, target=7) is None
    assert kind_proved(loop, file, path=True, required=[(7, 7)]) == "convention"
    assert not pyhc.check_proof(loop, file, path=True)
    assert kind_proved(lone, file) == "convention"
    assert pyhc.check_proof(loop, file).reason == "the only vertex is a circuit by itself"
    assert (kind_proved(pair, file) is None) == pair.directed
    assert kind_proved(pair, file, path=True) is None
    assert kind_proved(pair, file, path=True, source=1, target=1) is not None


def joined_at_a_vertex(*sizes):
    boards = [[((k, u), (k, v)) for u, v in knight(size, size).arcs] for k, size in enumerate(sizes)]
    return Graph.from_edges([[end if end[1] != (2, 2) else "x" for end in arc] for b in boards for arc in b])


@pytest.mark.parametrize(
    ("graph", "question", "kind"),
    [
        (HARD["triangles"], {}, "pieces"),
        (HARD["odd grid"], {}, "pieces"),
        (HARD["grid with a handle"], {}, "pieces"),
        (HARD["knight"], {}, "pieces"),
        (both_ways(grid(9, 9)), {}, "pieces"),
        (edges("ab bc ca de ef fd"), {}, "closed"),
        (joined_at_a_vertex(20, 21), {}, "pieces"),
        (joined_at_a_vertex(20, 21, 22), {"path": True}, "pieces"),
        (grid(21, 21), {"path": True, "source": (0, 1)}, "hall"),
        (arcs("ab ba bc cd dc"), {}, "closed"),
        (petersen(17), {}, "refutation"),
        (both_ways(petersen(5)), {}, "refutation"),
        (nx.tutte_graph(), {}, "refutation"),
        (thomassen(), {"path": True}, "refutation"),
    ],
)
def test_a_short_witness_is_preferred(file, graph, question, kind):
    assert kind_proved(shuffled(graph) if isinstance(graph, Graph) else graph, file, **question) == kind


@pytest.mark.parametrize("directed", [False, True])
def test_the_degree_rules_grow_only_with_the_arcs(file, no_witnesses, directed):
    graph, triangle = complete(40, directed=directed), [(1, 2), (2, 3), (3, 1)]
    assert kind_proved(graph, file, required=triangle) == "refutation"
    assert members_of(file)["formula.cnf"].count("\n") < 20 * len(graph.arcs)


@pytest.mark.parametrize("graph", [petersen(11), both_ways(petersen(5)), nx.tutte_graph(), thomassen()])
def test_an_outside_checker_agrees(file, graph):
    dratify = pytest.importorskip("dratify")
    assert (kind_proved(graph, file, path=True) or kind_proved(graph, file)) == "refutation"
    members = members_of(file)
    formula, steps = dratify.parse_dimacs(members["formula.cnf"]), members["refutation.drat"]
    outcome = dratify.check_proof(formula, steps)
    assert (outcome.ok, outcome.reached_empty, outcome.rat_steps) == (True, True, 0)
    assert not dratify.check_proof(formula, "0\n").ok


def test_every_backend_writes_the_same_bytes(file):
    contents = set()
    for backend, most in product(BACKENDS, [1, None]):
        assert pyhc.solve(petersen(5), proof=file, backend=backend, max_circuits=most).count == 0
        contents.add(file.read_bytes())
    assert len(contents) == 1


def test_a_file_stays_as_it_was_if_there_is_a_circuit_or_no_answer(file):
    file.write_text("earlier")
    assert pyhc.solve(petersen(6), proof=file).count == 1
    result = pyhc.solve(petersen(11), proof=file, max_backtracks=1)
    assert (result.status, result.reason) == (Status.BACKTRACK_LIMIT, None)
    assert file.read_text() == "earlier"


@pytest.mark.parametrize("looks", [2, 30, 150, 400, 1500])
def test_the_time_limit_holds_at_every_stage(file, monkeypatch, looks):
    monkeypatch.setattr(proving, "time", SimpleNamespace(monotonic=count(step=1000).__next__))
    result = pyhc.solve(flower_snark(9), proof=file, time_limit=1000 * looks)
    assert result.status is Status.TIME_LIMIT
    assert result.reason.startswith("there is none (")
    assert result.reason.endswith("but no proof was written: the time limit came first")
    assert list(file.parent.iterdir()) == []


@pytest.mark.parametrize(
    ("module", "name", "value", "excuse"),
    [
        (refuting, "MAX_BYTES", 500, "the proof would be larger than"),
        (archive, "MAX_BYTES", 1 << 20, "the proof would be larger than 1 MiB"),
        (proving, "free_memory", lambda: 0, "memory ran out"),
    ],
)
def test_a_proof_that_does_not_fit(file, monkeypatch, module, name, value, excuse):
    monkeypatch.setattr(module, name, value)
    monkeypatch.setattr(proving, "_SECONDS_BETWEEN_LOOKS", -1)
    result = pyhc.solve(petersen(5), proof=file)
    assert (result.status, file.exists()) == (Status.MEMORY_LIMIT, False)
    assert excuse in result.reason


def test_ctrl_c_while_proving(file, monkeypatch, press_ctrl_c):
    def interrupted(*arguments, refute=refuting.refutation):
        press_ctrl_c(0.2)
        return refute(*arguments)

    threads = threading.active_count()
    with monkeypatch.context() as patch:
        patch.setattr(refuting, "refutation", interrupted)
        with pytest.raises(KeyboardInterrupt):
            pyhc.solve(flower_snark(31), proof=file, jobs=1)
    assert list(file.parent.iterdir()) == []
    assert kind_proved(petersen(5), file) == "refutation"
    assert threading.active_count() <= threads


def test_an_abandoned_trace_does_not_end_up_in_another_file(file, monkeypatch):
    monkeypatch.setattr(refuting, "MAX_BYTES", 20_000)
    assert pyhc.solve(flower_snark(9), proof=file).status is Status.MEMORY_LIMIT
    with ExitStack() as stack:
        for number in range(20):
            stack.enter_context(file.with_name(str(number)).open("wb"))
        ctypes.CDLL(None).fflush(None)
    assert {each.stat().st_size for each in file.parent.iterdir()} == {0}


def test_a_proof_that_fails_its_check_is_not_written(file, monkeypatch):
    monkeypatch.setattr(refuting, "_steps", lambda trace: [b"0\n"])
    with pytest.raises(RuntimeError, match="fails its own check"):
        pyhc.solve(petersen(5), proof=file)
    assert not file.exists()


@pytest.mark.parametrize(
    "order", [{"via": [1, 2]}, {"via": iter([1, 2])}, {"at": {1: 1}}, {"before": [(1, 2)]}]
)
def test_an_order_is_refused(file, order):
    with pytest.raises(GraphError, match="cannot take an order into account"):
        pyhc.solve_path(edges("0-1 0-2 0-3"), proof=file, **order)
    assert pyhc.solve_path(edges("0-1 0-2 0-3"), proof=file, via=[], at={}).status is Status.EXHAUSTED


@pytest.mark.parametrize("name", [True, "", 3, "a\0b"])
def test_the_file_must_have_a_name(name):
    with pytest.raises(GraphError, match="proof must be the name"):
        pyhc.solve(petersen(6), proof=name)


def test_a_file_that_cannot_be_written_fails_before_the_search(tmp_path):
    with pytest.raises(FileNotFoundError):
        pyhc.solve(petersen(6), proof=tmp_path / "no" / "none.zip")
