"""Checks the compiled code against Algorithm 595 in Python, so that a miscompiled build is not installed.

Every method in the table of methods is put to each of its goals, on a few graphs that between them take
each way through the kernels. A method may decline a graph, or not finish it, but it must answer one.
Run by hand, this checks whichever pyhc is installed.
"""

import faulthandler
import io
import sys
from contextlib import closing
from functools import partial
from itertools import compress, islice, pairwise, permutations

import numpy as np

import pyhc
from pyhc.backends import load_backend
from pyhc.backends.instance import Ends, Instance, Order
from pyhc.backends.protocol import Goal, Request
from pyhc.fast.methods import GOALS_OF, one_trees
from pyhc.fast.methods.precedences import improve, prove
from pyhc.fast.methods.tours.through_points import PointTours
from pyhc.fast.settings import Settings
from pyhc.fast.streams import Kind, Question, answer_blocks
from pyhc.fast.switches import switched_off
from pyhc.generators import complete, grid, knight, random_digraph
from pyhc.metrics import Points

MOST_STEPS = 300
MOST_STEPS_TO_DRAW = 30  # for some methods, some of the graphs are hopeless
DRAWS = 20
OPTIONS = {"seed": 0, "memory_limit": 32 << 20}
# Of these only the first, the Petersen graph, is hypohamiltonian.
STREAM = b"""IheA@GUAo
E~~w
&BP_
:Sb?@d?_AgCbcdF`HeGIgKcFaJN`DFaHiMQ
:Sb@d?@bCcE_Bag`AhIcfHklMaLOiJN_DN
"""


class WrongAnswerError(Exception):
    pass


class Case:
    """A graph with weights, and its circuits as the Python backend lists them."""

    jobs = 1

    def __init__(self, name, graph):
        self.name = name
        self.graph = graph._adjacency
        tails, heads = self.graph.tails().tolist(), self.graph.heads.tolist()
        unit = 1 if self.graph.vertex_count % 2 else 0.25  # integers and floats take different ways
        self.weight_of = {
            (u, v): unit * ((u * v * 37 + u + v) % 23) for u, v in zip(tails, heads, strict=True)
        }
        self.listing = follow(load_backend("python").start(Instance(self.graph), Request(Goal.LIST)), None)
        self.circuits = {self.arcs(row) for row in self.listing.rows}
        self.count = len(self.circuits)

    def arcs(self, row):
        """A cycle, whatever vertex it starts from."""
        pairs = zip(row, row[1:] + row[:1], strict=True)
        return frozenset(pairs if self.graph.directed else (tuple(sorted(pair)) for pair in pairs))

    def cost(self, arcs):
        return sum(self.weight_of[arc] for arc in arcs)

    def longest_cycle(self):
        if self.circuits:
            return self.graph.vertex_count
        records = self.graph.records()

        def longest_from(path):
            closed = len(path) if path[0] in records[path[-1]] else 0
            onward = (v for v in records[path[-1]] if v > path[0] and v not in path)
            return max([closed, *(longest_from([*path, v]) for v in onward)])

        return max(longest_from([v]) for v in range(len(records)))


class CountedCase:
    """A graph with too many circuits to list here, and their known number."""

    jobs = 2

    def __init__(self, name, graph, count):
        self.name, self.graph, self.count = name, graph._adjacency, count


class Answer:
    """What a search gave."""

    def __init__(self):
        self.rows, self.count, self.backtracks, self.is_exhausted = [], 0, 0, False


def follow(search, most_steps, most_rows=None):
    answer = Answer()

    def steps():
        verdict = yield from search
        answer.is_exhausted = verdict.status is pyhc.Status.EXHAUSTED

    with closing(search):
        for step in islice(steps(), most_steps):
            rows = [] if step.circuits is None else step.circuits.tolist()
            answer.rows += rows
            answer.count += len(rows) + step.counted
            answer.backtracks += step.backtracks
            if most_rows is not None and len(answer.rows) >= most_rows:
                break
    return answer


def cases():
    petersen = [edge for i in range(5) for edge in ((i, (i + 1) % 5), (i, 5 + i), (5 + i, 5 + (i + 2) % 5))]
    graphs = {
        "a small digraph": random_digraph(12, 2, 5),
        "a sparse digraph": random_digraph(25, 2, 4),
        "a digraph too large for one word": random_digraph(70, 2, 3, seed=1),
        "a complete digraph": complete(6),
        "a complete graph": complete(7, directed=False),
        "a small grid": grid(4, 4),
        "an odd grid": grid(3, 5),
        "a ladder": grid(2, 9),
        "a grid too large for one word": grid(3, 22),
        "a knight's graph": knight(3, 10),
        "the Petersen graph": pyhc.Graph.from_edges(petersen),
        "a graph in blocks": pyhc.Graph.from_edges(pairwise("abcadefgdhijkhj")),
        "a digraph in parts": pyhc.Graph.from_arcs(pairwise("abcadefgdfhijh")),
    }
    return [Case(name, graph) for name, graph in graphs.items()]


def counted_cases():
    return [
        CountedCase("the 6 by 7 knight's graph", knight(6, 7), 1_067_638),
        CountedCase("the 8 by 8 grid", grid(8, 8), 4_638_576),
    ]


def expect(what, given, right):
    if given != right:
        raise WrongAnswerError(f"{what} is {given}, and should be {right}")


def check_algorithm_595(case):
    """The two writings agree in every circuit and backtrack."""
    answer = follow(load_backend("fortran").start(Instance(case.graph), Request(Goal.LIST)), None)
    expect("the count", answer.count, case.count)
    expect("the number of backtracks", answer.backtracks, case.listing.backtracks)
    expect("whether the circuits agree", answer.rows == case.listing.rows, True)
    calls = [legacy_call(backend, case.graph) for backend in (pyhc.fortran, pyhc.python)]
    expect("what HC leaves", *calls)
    return True


def legacy_call(backend, graph):
    heads, circuit = (graph.heads + 1).tolist(), [0] * graph.vertex_count
    return backend.hc(graph.vertex_count, graph.starts.tolist(), heads, -1, 3, -1, circuit), heads, circuit


def check_method(method, goal, case):
    """Whether the method answered."""
    fast = load_backend("fast")
    most_rows = {Goal.FIND: 1, Goal.DRAW: DRAWS, Goal.STIR: DRAWS}.get(goal)
    weights = np.array(list(case.weight_of.values())) if goal is Goal.CHEAPEST else None
    settings = fast.check_options(goal, {"method": method, "jobs": case.jobs, **OPTIONS})
    most_steps = MOST_STEPS_TO_DRAW if most_rows == DRAWS else MOST_STEPS
    try:
        optional = case.graph.vertex_count if goal is Goal.LONGEST else 0
        search = fast.start(
            Instance(case.graph, weights, optional=optional), Request(goal, most_rows, None, settings)
        )
        answer = follow(search, most_steps, most_rows)
    except pyhc.GraphError:
        return False
    judge(goal, case, answer)
    return answer.is_exhausted or (most_rows is not None and bool(answer.rows))


def judge(goal, case, answer):
    found = [case.arcs(row) for row in answer.rows]
    if goal is Goal.LONGEST:
        is_true = all(
            len(set(row)) == len(row) and case.arcs(row) <= case.weight_of.keys() for row in answer.rows
        )
    else:
        is_true = all(arcs in case.circuits for arcs in found) and all(
            len(row) == case.graph.vertex_count for row in answer.rows
        )
    expect("whether all that it gave is in the graph", is_true, True)
    if not answer.is_exhausted:
        return
    if goal is Goal.LONGEST:
        expect("the length", len(found[-1]) if found else 0, case.longest_cycle())
    elif goal is Goal.CHEAPEST:
        least = min(map(case.cost, case.circuits), default=None)
        expect("the cost", case.cost(found[-1]) if found else None, least)
    elif goal in (Goal.COUNT, Goal.LIST):
        expect("the count", answer.count, case.count)
        expect("the number of repeats", len(found) - len(set(found)), 0)
    else:
        expect("whether there is a circuit", bool(found), bool(case.circuits))


def check_streams():
    """The kernel of `pyhc filter`, which is no method."""
    lines = STREAM.splitlines(keepends=True)
    counts = [pyhc.python.count_circuits(pyhc.read(io.BytesIO(line), format="graph6")) for line in lines]
    right = {
        Kind.TOUR_COUNT: b"".join(b"%d\n" % count for count in counts),
        Kind.HAS_TOUR: b"".join(compress(lines, counts)),
        Kind.HYPO: lines[0],
    }
    for kind, output in right.items():
        stretches = answer_blocks([STREAM], Question(kind), 1, reads_ahead=False)
        expect(f"the output for {kind.name}", b"".join(stretch.output for stretch in stretches), output)
    print(f"streams: right on {len(lines)} graphs")


def check_order():
    """The kernels that anneal a path into order, and that go through an order's ideals."""
    fast, board = load_backend("fast"), grid(4, 4)._adjacency
    for before, at in ([(0, 10), (10, 5), (5, 3)], {}), ([], {10: 8, 3: 13}), ([(0, 9), (6, 2), (7, 1)], {}):
        order = Order(16, np.array(before, np.int32).reshape(-1, 2), at)
        instance = Instance(
            board, board.heads * board.tails() % np.int64(7), ends=Ends(None, None), order=order
        )
        with switched_off("search", "sat", "ideals"):
            search = fast.start(instance._replace(costs=None), Request(Goal.LIST, options=Settings()))
            paths = follow(search, MOST_STEPS, 1).rows  # it checks each of them itself
        expect("whether a path was annealed into order", bool(paths), True)
        listed, counted, cheapest = (
            follow(fast.start(instance._replace(costs=costs), Request(goal, options=Settings(method))), None)
            for goal, method, costs in [
                (Goal.LIST, "search", None),
                (Goal.COUNT, "subsets", None),
                (Goal.CHEAPEST, "subsets", instance.costs),
            ]
        )
        expect("the count over ideals", counted.count, listed.count)
        costs = [sum(u * v % 7 for u, v in pairwise(path)) for path in [cheapest.rows[-1], *listed.rows]]
        expect("the least cost over ideals", costs[0], min(costs[1:]))
    print("annealing and ideals: right on 3 orders")


def check_precedences():
    """The kernels for the cheapest path in order. Along this line it must go back from 6 to 2."""
    tails, heads = np.nonzero(~np.eye(9, dtype=bool))
    order = Order(9, np.array([[5, 2], [6, 4]], np.int32), {0: 0, 8: 8})
    instance = Instance.from_pairs(9, tails, heads, True, abs(tails - heads))
    instance, request = (
        instance._replace(ends=Ends(0, 8), order=order),
        Request(Goal.CHEAPEST, options=Settings()),
    )
    for search, most_steps in (
        (improve(instance, request), 10),
        (prove(instance, request, lambda: None), None),
    ):
        expect("the cost in order", abs(np.diff(follow(search, most_steps).rows[-1])).sum(), 16)
    print("precedences: right on 1 order")


def check_one_trees():
    """The bounds on points, whose search takes a tour and so is no method."""
    points = Points(np.array([(i * i % 31, i * 17 % 29) for i in range(7)], float), "EUC_2D")
    tours = np.array([(0, *rest) for rest in permutations(range(1, 7))], np.int32)
    costs = [points.distances(tour, np.roll(tour, 1)).sum() for tour in tours]
    request, worst = Request(Goal.CHEAPEST, options=Settings()), tours[np.argmax(costs)]
    steps = one_trees.bounds(Instance.of_points(points), request, lambda: worst)
    try:
        expect("the last bound", [step.bound for step in steps if step.bound is not None][-1], min(costs))
    except ModuleNotFoundError as error:
        print(f"one_trees: {error.name} is not here")
    else:
        print("one_trees: right on 7 points")


def check_tours():
    """The local search through points, which is no method. A grid has a tour of unit steps."""
    points = Points(np.indices((8, 8)).reshape(2, -1).T * 10.0, "EUC_2D")
    search = PointTours(Instance.of_points(points), Request(Goal.CHEAPEST, options=Settings())).search()
    tours = (step.circuits[0] for step in islice(search, 3 * MOST_STEPS) if step.circuits is not None)
    costs = (points.distances(tour, np.roll(tour, 1)).sum() for tour in tours)
    expect("whether the best tour of a grid was found", 640 in costs, True)
    print("tours: right on 64 points")


def run(title, check, all_cases):
    """The title is out before the work begins, in case the work crashes."""
    print(title, end=": ", flush=True)
    answered, missing = 0, None
    for case in all_cases:
        try:
            answered += check(case)
        except WrongAnswerError as error:
            sys.exit(f"on {case.name}, {error}")
        except ModuleNotFoundError as error:
            if error.name.startswith("pyhc"):
                raise
            missing = error.name
    if not answered and missing is None:
        sys.exit("it answered nothing")
    print(
        f"right on {answered} of {len(all_cases)} graphs" + (f" ({missing} is not here)" if missing else "")
    )


def check_methods(all_cases):
    for method, goals in GOALS_OF.items():
        for goal in goals:
            chosen = all_cases + counted_cases() if goal is Goal.COUNT else all_cases
            run(f"{method}, to {goal.name.lower()}", partial(check_method, method, goal), chosen)
    for goal in Goal:
        run(f"no method named, to {goal.name.lower()}", partial(check_method, None, goal), all_cases)


def main():
    faulthandler.enable()
    all_cases = cases()
    run("Algorithm 595", check_algorithm_595, all_cases)
    check_methods(all_cases)
    check_streams()
    check_precedences()
    check_order()
    check_one_trees()
    check_tours()


if __name__ == "__main__":
    main()
