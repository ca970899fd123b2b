"""No false claim passes."""

import ast
import io
import random
import subprocess
import sys
from itertools import chain, combinations, pairwise, permutations, product

import pytest
from pysat.solvers import Minisat22

import pyhc
from pyhc import Graph, GraphError
from pyhc.generators import grid
from pyhc.proofs import checker
from pyhc.proofs.checker import Claim, ClosedGraph, Formula, Proof, Question, Rejected
from pyhc.proofs.drat import Clauses

from support import CHECKOUT
from support.graphs import both_ways, edges, petersen, shuffled, triangles_and_hubs
from support.proofs import altered, head_of, members_of, with_fields

PETERSEN = petersen(5)


@pytest.fixture
def file(tmp_path):
    assert pyhc.solve(PETERSEN, proof=tmp_path / "none.zip").count == 0
    return tmp_path / "none.zip"


def proper_sets(n):
    return chain.from_iterable(map(list, combinations(range(n), size)) for size in range(1, n))


def false_claims(total):
    """Questions with a planted tour."""
    chance = random.Random(0)
    for _ in range(total):
        directed, is_path = chance.random() < 0.5, chance.random() < 0.6
        n = chance.randint(2 if directed or is_path else 3, 5)
        tour = chance.sample(range(n), n)
        used = list(pairwise(tour if is_path else [*tour, tour[0]]))
        others = [pair for pair in permutations(range(n), 2) if chance.random() < 0.2]
        source, target = (chance.choice([None, end]) for end in (tour[0], tour[-1]))
        claim = Claim(is_path, source, target, chance.sample(used, min(len(used), chance.randint(0, 2))))
        yield Question("abcde"[:n], directed, used + others, claim)


def test_no_set_is_a_witness_to_a_false_claim():
    for question in false_claims(100):
        sets = [*proper_sets(size := ClosedGraph(question).size), [], range(size), [-1], [size], [0, 0]]
        for kind, vertices in product(["closed", "pieces", "hall", "convention", "other"], sets):
            with pytest.raises(Rejected):
                checker.check(question, Proof(question.directed, question.claim, kind, vertices))


@pytest.mark.parametrize("most_spelled_out", [0, 6])
def test_all_the_rules_together_allow_the_tour_of_a_false_claim(monkeypatch, most_spelled_out):
    monkeypatch.setattr(checker, "_MOST_SPELLED_OUT", most_spelled_out)
    for question in false_claims(100):
        formula = Formula(graph := ClosedGraph(question))
        rules = [("degree", [v]) for v in range(graph.size)] + [("cut", s) for s in proper_sets(graph.size)]
        with Minisat22([clause for rule in rules for clause in formula.clauses_of(*rule)]) as solver:
            assert solver.solve()


@pytest.mark.parametrize(("degree", "directed"), list(product([1, 2, 6, 7, 9], [False, True])))
def test_a_degree_rule_allows_just_the_right_number_of_arcs(degree, directed):
    star = [(0, v) for v in range(1, degree + 1)] + [(1, 0)]
    graph = ClosedGraph(Question("x" * (degree + 1), directed, star, Claim(False, None, None, [])))
    with Minisat22(list(Formula(graph).clauses_of("degree", [0]))) as solver:
        for signs in product([1, -1], repeat=degree):
            assumed = [sign * variable for variable, sign in enumerate(signs, 1)]
            assert solver.solve(assumed) == (signs.count(1) == (1 if directed else 2))


def propagates_to_a_conflict(clauses, true):
    while not any(-literal in true for literal in true):
        rests = [
            {each for each in clause if -each not in true} for clause in clauses if true.isdisjoint(clause)
        ]
        if not (units := [rest for rest in rests if len(rest) < 2]) or not all(units):
            return bool(units)
        true = true.union(*units)
    return True


def test_a_step_passes_just_if_plain_unit_propagation_says_so():
    chance, verdicts = random.Random(0), []
    for _ in range(300):
        ours, present, ever = Clauses(), [], []
        for _ in range(40):
            signs = [0, *chance.choices([1, -1], k=7)]
            clause = [signs[v] * v for v in chance.choices(range(1, 8), k=chance.choice([2, 3, 3, 4, 5]))]
            verdicts.append(ours.imply(clause))
            # A deleted clause may have left its consequences behind.
            least, most = (
                propagates_to_a_conflict(some, {-each for each in clause}) for some in (present, ever)
            )
            assert least <= verdicts[-1] <= most
            ours.add(clause)
            present, ever = [*present, clause], [*ever, clause]
            if chance.random() < 0.1:
                ours.delete(present.pop(chance.randrange(len(present))))
    assert 0.2 < sum(verdicts) / len(verdicts) < 0.8


def with_line(file, name, number, change):
    lines = members_of(file)[name].splitlines(keepends=True)
    return altered(
        file, name, lambda _: "".join([*lines[:number], change(lines[number]), *lines[number + 1 :]])
    )


def test_any_changed_or_missing_clause_is_rejected(file):
    changes = [lambda line: line[1:] if line[0] == "-" else f"-{line}", lambda line: line.partition(" ")[2]]
    for number in range(1, members_of(file)["formula.cnf"].count("\n")):
        for change in changes:
            reason = pyhc.check_proof(PETERSEN, with_line(file, "formula.cnf", number, change)).reason
            assert reason == f"clause {number} of the formula is not what the rules give in this graph"
        assert not pyhc.check_proof(PETERSEN, with_line(file, "formula.cnf", number, lambda line: ""))


@pytest.mark.parametrize(
    ("name", "change", "reason"),
    [
        ("formula.cnf", lambda text: text + "0\n", "is not what the rules give"),
        ("formula.cnf", lambda text: text.replace("p cnf ", "p cnf 1"), "header does not count"),
        ("rules.txt", lambda text: text + "cut 0 1\n", "is not what the rules give"),
        ("rules.txt", lambda text: text.replace("degree 0", "degree 0 1"), "the degree of one vertex"),
        ("rules.txt", lambda text: "cut\n" + text, "some of the vertices, but not all"),
        ("rules.txt", lambda text: "cut 0 1 2 3 4 5 6 7 8 9\n" + text, "some of the vertices, but not all"),
        ("rules.txt", lambda text: "cut -1\n" + text, "and nothing else"),
        ("refutation.drat", lambda text: "0\n", "step 1 of the refutation does not follow"),
        ("refutation.drat", lambda text: "1 0\n" + text, "step 1 of the refutation does not follow"),
        ("refutation.drat", lambda text: "99 0\n" + text, "step 1 of the refutation does not follow"),
        ("refutation.drat", lambda text: text.removesuffix("0\n"), "ends before it reaches the empty clause"),
        ("refutation.drat", lambda text: "", "ends before it reaches the empty clause"),
    ],
)
def test_a_tampered_refutation_is_rejected(file, name, change, reason):
    assert reason in pyhc.check_proof(PETERSEN, altered(file, name, change)).reason


def test_a_missing_step_is_rejected_just_if_an_outside_checker_rejects_it(file):
    dratify = pytest.importorskip("dratify")
    pyhc.solve(graph := petersen(11), proof=file)
    formula, verdicts = dratify.parse_dimacs(members_of(file)["formula.cnf"]), []
    for number in range(0, members_of(file)["refutation.drat"].count("\n"), 2):
        shorter = with_line(file, "refutation.drat", number, lambda line: "")
        steps = members_of(shorter)["refutation.drat"]
        verdicts.append(bool(pyhc.check_proof(graph, shorter)))
        assert verdicts[-1] == dratify.check_proof(formula, steps, check_rat=False).ok
    assert verdicts.count(False) > len(verdicts) / 4


@pytest.mark.parametrize(
    "graph",
    [
        PETERSEN,
        both_ways(PETERSEN),
        grid(3, 3),
        triangles_and_hubs(3, 2),
        edges("ab bc ca ad be cf dg eg fg"),
    ],
)
def test_a_graph_that_has_gained_a_circuit_is_rejected(file, graph):
    pyhc.solve(graph, proof=file)
    build = Graph.from_arcs if graph.directed else Graph.from_edges
    larger = [build([*graph.arcs, pair], graph.vertices) for pair in combinations(graph.vertices, 2)]
    gained = [each for each in larger if pyhc.find_circuit(each)]
    assert pyhc.check_proof(graph, file)
    assert gained
    assert not any(pyhc.check_proof(each, file) for each in gained)


def test_the_reason_says_how_the_graph_differs(file):
    reasons = {
        "which lacks the edge 0 -- 2": Graph.from_edges([*PETERSEN.arcs, (2, 0)]),
        "which has the edge 0 -- 1": Graph.from_edges(PETERSEN.arcs[1:]),
        "the graph is directed, but the proof is for one that is undirected": both_ways(PETERSEN),
        "the proof is for a graph of 10 vertices, not of 12": petersen(6),
    }
    for reason, graph in reasons.items():
        assert reason in pyhc.check_proof(graph, file).reason


def test_a_witness_is_named_in_the_graphs_own_labels(file):
    pyhc.solve_path(edges("xa xb xc"), proof=file)
    reason = pyhc.check_proof(edges("xa xb xc ab"), file).reason
    assert reason == "the witness fails in this graph: removing {'x', the hub} leaves 2 pieces"


def test_a_proof_settles_only_questions_without_a_tour(file):
    graph, passes = edges("0-1 1-2 2-3 3-1 3-4 4-2"), 0
    questions = [{"path": False}] + [
        {"path": True, "source": source, "target": target, "required": required}
        for source, target, required in product([None, 0, 1], [None, 0, 2], [[], [(2, 1), (3, 2)]])
    ]

    def ask(path, **question):
        return (pyhc.solve_path if path else pyhc.solve)(graph, **question)

    none = [question for question in questions if not ask(**question).count]
    for proved in none:
        ask(proof=file, **proved)
        settled = [question for question in questions if pyhc.check_proof(graph, file, **question)]
        assert proved in settled
        assert all(question in none for question in settled)
        passes += len(settled)
    assert passes > 2 * len(none)


def test_the_claim_is_compared_with_the_question(file):
    square = edges("0-1 1-2 2-3 3-0")
    pyhc.solve_path(square, source=0, target=2, proof=file)
    assert pyhc.check_proof(square, file, source=2, target=0, required=[(0, 1)], via=[1, 3], at={1: 1})
    assert pyhc.check_proof(square, file, source=0).reason == (
        "the proof is about a Hamiltonian path from 0 to 2, not about any Hamiltonian path from 0"
    )
    assert not pyhc.check_proof(square, file)
    assert not pyhc.check_proof(square, with_fields(file, target=1), source=0, target=1)
    for source in -1, 4:  # a path could start nowhere, and then the hub would be a witness
        forged = with_fields(file, source=source, target=None, kind="closed", set=[4])
        assert "names a vertex that the graph does not have" in pyhc.check_proof(square, forged).reason
    with pytest.raises(GraphError, match="in via, 9 is not a vertex"):
        pyhc.check_proof(square, file, via=[9])


def test_a_graphs_own_required_edges_are_part_of_the_claim(file):
    pairs = list(combinations(range(4), 2))
    pyhc.solve(Graph.from_edges(pairs, required=pairs[:3]), proof=file)
    assert "that uses 0 -- 1, 0 -- 2, 0 -- 3" in pyhc.check_proof(Graph.from_edges(pairs), file).reason
    assert pyhc.check_proof(Graph.from_edges(pairs), file, required=[(3, 0), (2, 0), (1, 0)])


def relabelled(graph, rename):
    return Graph.from_edges([map(rename, arc) for arc in graph.arcs], map(rename, graph.vertices))


def test_vertices_are_paired_by_their_text_or_else_in_order(file):
    assert pyhc.check_proof(shuffled(PETERSEN), file)
    assert pyhc.check_proof(relabelled(shuffled(PETERSEN), str), io.BytesIO(file.read_bytes()))
    assert pyhc.check_proof(relabelled(PETERSEN, lambda v: v + 1), file)
    reason = pyhc.check_proof(relabelled(shuffled(PETERSEN), lambda v: v + 1), file).reason
    assert reason.endswith(
        "(the proof has other labels, such as '0', so the vertices were paired in their order)"
    )


@pytest.mark.parametrize("rename", [lambda v: [v // 2, str(v // 2)][v % 2], lambda v: f"\n\udc80é{v}"])
def test_labels_that_print_alike_or_badly(file, rename):
    pyhc.solve(graph := relabelled(PETERSEN, rename), proof=file)
    assert head_of(file)["vertices"] == [str(label) for label in graph.vertices]
    assert pyhc.check_proof(graph, file)


def test_the_checker_imports_only_the_standard_library():
    for name in "checker", "drat":
        nodes = list(ast.walk(ast.parse((CHECKOUT / "pyhc" / "proofs" / f"{name}.py").read_text())))
        modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
        modules |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
        assert {each.partition(".")[0] for each in modules - {"pyhc.proofs.drat"}} <= sys.stdlib_module_names


def test_a_check_needs_no_compiled_solver_and_runs_no_reduction(file):
    program = f"""
import sys
sys.modules.update(dict.fromkeys(["pyhc.fast", "pyhc.fortran", "pyhc._alg595", "pysat", "scipy"]))
import pyhc
check, used = pyhc.check_proof, set()
sys.setprofile(lambda frame, *_: used.add(frame.f_globals.get("__name__", "")))
assert check(pyhc.Graph.from_edges({PETERSEN.arcs}), {str(file)!r})
sys.setprofile(None)
assert "pyhc.proofs.drat" in used and not any("reductions" in name for name in used)
"""
    subprocess.run([sys.executable, "-P", "-c", program], check=True)
