"""The inputs of the other benchmarks as one table of calls, which any release from 0.2.0 on can make.

As a script, this makes each call that a line of its input names, and answers with a line.
"""

from __future__ import annotations

import io
import json
import logging
import random
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, lru_cache, partial
from itertools import islice, permutations, product
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import cheapest
import counting
import finding_trials
import listing
import longest
import networkx as nx
import numpy as np
import order
import sampling
from measure import shuffled, timed

import pyhc
import pyhc.fast
from pyhc.generators import complete, grid, knight, random_digraph

_MOST_SECONDS_TO_REPEAT, _SECONDS_OF_REPEATS, _MOST_REPEATS = 0.5, 0.1, 20


class Case(NamedTuple):
    goal: str  # as in pyhc.backends.protocol.Goal
    build: Callable[[], Any]
    ask: Callable[..., object]  # true if it has the answer
    options: Mapping[str, Any] = {}


class Trial(NamedTuple):
    seconds: float
    is_answered: bool


class Metered(NamedTuple):
    ticks: float
    is_answered: bool
    log: str


def find(graph: Any, **options: Any) -> bool:
    result = pyhc.solve(graph, **options)
    return bool(result.circuits) or result.status is pyhc.Status.EXHAUSTED


def count(graph: Any, **options: Any) -> bool:
    return pyhc.count_circuits(graph, **options) >= 0


def list_all(graph: Any, **options: Any) -> bool:
    return sum(map(len, pyhc.fast.circuit_batches(graph, **options))) > 0


def draw(graph: Any, draws: int = 1, seeds: int = 1, **options: Any) -> bool:
    streams = (pyhc.random_circuits(graph, seed=seed, **options) for seed in range(seeds))
    return all(list(islice(stream, draws)) for stream in streams)


def optimise(question: Callable[..., pyhc.Best], graph: Any, **options: Any) -> bool:
    return question(graph, **options).is_optimal


def shuffling(build: Callable[[], pyhc.Graph]) -> Callable[[], pyhc.Graph]:
    return lambda: shuffled(build())


def finding_cases(graphs: Path) -> Iterator[tuple[str, Case]]:
    for folder, pattern in ("fhcp", "*"), ("hard", "*"), ("tsplib", "alb*.hcp"):
        for path in sorted((graphs / folder).glob(pattern)):
            yield f"{folder} {path.name.split('.')[0]}", Case("FIND", partial(pyhc.read, path), find)
    for group, builders in (
        ("random", finding_trials.random_graphs(2)),
        ("huge", finding_trials.huge_graphs()),
    ):
        yield from ((f"{group} {name}", Case("FIND", build, find)) for name, build in builders.items())
    for name, graph in finding_trials.graphs_without_a_circuit().items():
        yield f"none {name}", Case("FIND", partial(shuffled, graph), find)


def counting_cases() -> Iterator[tuple[str, Case]]:
    for case in counting.CASES.values():
        if case is not counting.KNIGHT_8:
            build = case.build if "required" in case.options else shuffling(case.build)
            options = {name: value for name, value in case.options.items() if name != "method"}
            yield f"count {case.name}", Case("COUNT", build, count, options)
    for name, sizes in ("30 people", [1] * 30), ("K(16, 16)", [16, 16]), ("15 couples", [2] * 15):
        yield f"count {name}", Case("COUNT", partial(pyhc.Graph.from_arcs, sampling.gifts(sizes)), count)


def listing_cases(graphs: Path) -> Iterator[tuple[str, Case]]:
    files = [*sorted(graphs.glob("enumeration/*.arcs")), *sorted(graphs.glob("fhcp/graph3[034]3.*"))]
    builders = {path.name.split(".")[0]: partial(pyhc.read, path) for path in files} | {
        "knight 6x7": partial(knight, 6, 7),
        "K12": partial(complete, 12, directed=False),
        "grid 8x8": partial(grid, 8, 8),
        "random 4-regular": partial(listing.random_regular, 4, 40),
        "random cubic": partial(listing.random_regular, 3, 110),
    }
    yield from ((f"list {name}", Case("LIST", build, list_all)) for name, build in builders.items())


def drawing_cases() -> Iterator[tuple[str, Case]]:
    def party(sizes: list[int], barred_shift: int = 0) -> pyhc.Graph:
        gifts = sampling.gifts(sizes)
        return pyhc.Graph.from_arcs([(u, v) for u, v in gifts if (u + barred_shift) % sum(sizes) != v])

    five = {"seeds": 5}
    yield "draw 14x14 grid", Case("DRAW", shuffling(partial(grid, 14, 14)), draw, {"draws": 100})
    yield "draw households", Case("DRAW", lambda: party([1, 2, 3, 4, 5] * 66), draw, five)
    yield "draw clans", Case("DRAW", lambda: party([50, 30, 25]), draw, five)
    yield "draw clans, less last year", Case("DRAW", lambda: party([50, 30, 25], 52), draw, five)
    yield "draw half of all arcs", Case("DRAW", partial(random_digraph, 60, 28, 32), draw, five)
    yield "draw stirred 200x200 grid", Case("STIR", partial(grid, 200, 200), draw, {"uniform": False})


def order_cases() -> Iterator[tuple[str, Case]]:
    """Each release plants its own path, so their puzzles are alike but not the same."""

    def solve(puzzle: order.Puzzle, **options: Any) -> bool:
        return order.solve(puzzle, **options) is not None

    for side in range(8, 13):
        yield f"order Zip {side}x{side}", Case("ORDER", partial(order.zip_puzzle, side, 0), solve)
    for side in range(9, 16, 2):
        yield f"order Hidato {side}x{side}", Case("ORDER", partial(order.hidato, side, 0), solve)
    far_apart = order.Puzzle("", 1600, order.board(40, [(0, 1), (1, 0)]), [0, 123, 805, 345, 39], {})
    yield "order three stops, 40x40", Case("ORDER", lambda: far_apart, solve)


def optimising_cases(graphs: Path) -> Iterator[tuple[str, Case]]:
    ask = partial(optimise, pyhc.cheapest_circuit)
    for name in *cheapest.PROOFS.split(), *cheapest.HARD, "20004_hard", "gr24_hard":
        yield f"cheapest {name}", Case("CHEAPEST", partial(cheapest.read, graphs / "weighted", name), ask)
    for seed in range(3):
        yield f"cheapest grid {seed}", Case("CHEAPEST", partial(cheapest.weighted_grid, seed), ask)
    yield "cheapest towns", Case("CHEAPEST", cheapest.towns, partial(optimise, pyhc.cheapest_path))
    questions = pyhc.longest_cycle, pyhc.longest_path
    for (family, build), n, question in product(longest.FAMILIES.items(), (100, 300, 1000), questions):
        name = f"longest {question.__name__.split('_')[1]}, {family.split(',')[0]}, {n}"
        yield name, Case("LONGEST", partial(build, n, 1), partial(optimise, question))


def precedence_cases(graphs: Path) -> Iterator[tuple[str, Case]]:
    """0.2.0 cannot take these."""
    for name in "ESC47", "ESC63", "ft53.4", "p43.4", "rbg048a", "rbg109a":
        build = partial(read_only_match, graphs / "sop", name)
        yield f"sop {name}", Case("CHEAPEST", build, partial(optimise, pyhc.cheapest_path))
    pickups = {"before": [(2 * i, 2 * i + 1) for i in range(20)]}
    draw_one = partial(pyhc.random_path, seed=0)
    yield "sop draw of 20 pickups", Case("DRAW", partial(complete, 40), draw_one, pickups)


def read_only_match(folder: Path, name: str) -> pyhc.Graph:
    return pyhc.read(next(folder.glob(f"{name}.sop*")))


def presolve_cases() -> Iterator[tuple[str, Case]]:
    """Inputs of kinds that users bring, and that the other benchmarks lack."""
    chance, ask = random.Random(0), partial(optimise, pyhc.cheapest_circuit)
    required = [(2 * i, 2 * i + 1) for i in range(12)]
    arcs = [arc for arc in permutations(range(32), 2) if chance.random() < 0.6]
    yield (
        "more 12 required arcs",
        Case("COUNT", partial(pyhc.Graph.from_arcs, arcs + required, required=required), count),
    )
    yield "more neighbour lists, 100x100", Case("FIND", partial(counting.neighbour_lists, 100), find)
    yield "more neighbour lists, 7x8", Case("LIST", lambda: nx.grid_2d_graph(7, 8).to_directed(), list_all)
    idle = [((r, c), (r + 1, c + 1)) for r, c in product(range(11), repeat=2) if (r + c) % 2]
    yield (
        "more idle edges, 12x12",
        Case("COUNT", partial(pyhc.Graph.from_edges, [*grid(12, 12).arcs, *idle]), count),
    )
    tier, arcs = [chance.randrange(4) for _ in range(30)], list(permutations(range(30), 2))
    weights = [chance.randint(1, 100) + 10**15 * (tier[u] != tier[v]) for u, v in arcs]
    yield "more tiers of 10^15", Case("CHEAPEST", partial(pyhc.Graph.from_arcs, arcs, weights=weights), ask)
    blocks = np.array([[chance.randrange(25), chance.randrange(25)] for _ in range(150)])
    metres = 100 * np.abs(blocks[:, None] - blocks).sum(axis=2)
    yield "more city blocks", Case("CHEAPEST", partial(pyhc.Graph.from_distances, metres), ask)


@cache
def all_cases(graphs: Path) -> dict[str, Case]:
    """The first word of a name is its group."""
    groups = finding_cases(graphs), counting_cases(), listing_cases(graphs), drawing_cases(), order_cases()
    later = optimising_cases(graphs), presolve_cases(), precedence_cases(graphs)
    return {name: case for group in (*groups, *later) for name, case in group}


@contextmanager
def trials_in(python: str, graphs: Path) -> Iterator[Callable[..., Trial]]:
    """A function that has an interpreter time a case, given its name and any options."""
    command = [python, __file__, str(graphs)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:

        def run(name: str, **options: Any) -> Trial:
            print(json.dumps([name, options]), file=child.stdin, flush=True)
            return Trial(*json.loads(child.stdout.readline()))

        yield run


class OverBudgetError(Exception):
    pass


def metered(case: Case, graph: Any, without: str | None, budget: float) -> Metered:
    """With one job the ticks are the same in every run, however busy the machine."""
    from pyhc.fast.switches import switched_off
    from pyhc.questions.run import Run

    ticks, take = 0.0, Run._take

    def take_and_count(run: Run, step: Any) -> Any:
        nonlocal ticks
        if (ticks := ticks + step.ticks) > budget:
            raise OverBudgetError
        return take(run, step)

    with logged() as log, switched_off(*filter(None, [without])), patch.object(Run, "_take", take_and_count):
        is_answered = answers(case, graph, {"jobs": 1})
    return Metered(ticks, is_answered, log.getvalue())


@contextmanager
def logged() -> Iterator[io.StringIO]:
    logger, handler = logging.getLogger("pyhc"), logging.StreamHandler(log := io.StringIO())
    logger.handlers[:] = [handler]
    logger.setLevel(logging.DEBUG)
    yield log
    logger.setLevel(logging.WARNING)


def answers(case: Case, graph: Any, options: dict[str, Any]) -> bool:
    try:
        return bool(case.ask(graph, **case.options, **options))
    except (pyhc.LimitReached, OverBudgetError):
        return False


def trial(case: Case, graph: Any, options: dict[str, Any]) -> Trial:
    """A short call is repeated, and the best time counts."""
    ask = partial(answers, case, graph, options)
    seconds, is_answered = timed(ask)
    if is_answered and seconds < _MOST_SECONDS_TO_REPEAT:
        seconds = min(seconds, timed(ask, min(1 + int(_SECONDS_OF_REPEATS / seconds), _MOST_REPEATS))[0])
    return Trial(seconds, is_answered)


def serve(graphs: Path) -> None:
    cases = all_cases(graphs)
    built = lru_cache(1)(lambda name: cases[name].build())
    for line in sys.stdin:
        name, options = json.loads(line)
        print(json.dumps(trial(cases[name], built(name), options)), flush=True)


if __name__ == "__main__":
    serve(Path(sys.argv[1]))
