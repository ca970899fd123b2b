"""Makes a refutation: ask CaDiCaL for a 2-factor, add the cuts round its cycles, and ask again.

Each clause that CaDiCaL learns follows by unit propagation from those that it had then, and so from the final
formula. Its one trace of all the calls is therefore a refutation of that formula.
"""

from __future__ import annotations

import ctypes
import io
import os
import re
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import IO

from pysat.solvers import Cadical195

from pyhc.proofs.archive import FORMULA, MAX_BYTES, RULES, STEPS, line
from pyhc.proofs.checker import ClosedGraph, Formula, Rule

# Inprocessing eliminates variables and restores them for a later cut, which a trace cannot express.
# The stable mode, which seldom restarts, about halves the trace.
_OPTIONS = {"inprocessing": 0, "chrono": 0, "stabilizeonly": 1}
_CONFLICTS_PER_CALL = 500
_TEXT_PER_TRACE_BYTE = 3


def refutation(graph: ClosedGraph, check_limits: Callable[[], None]) -> dict[str, bytes]:
    """The members of the proof file. ``check_limits`` is called often, and may raise an error."""
    formula, rules, clauses = Formula(graph), io.BytesIO(), io.BytesIO()
    with ExitStack() as stack:
        solver = stack.enter_context(Cadical195(with_proof=True))
        # python-sat closes the trace's descriptor with C's buffer unflushed. What that holds would go into
        # whichever file got the descriptor next.
        stack.callback(_flush_c_streams)
        # On the main thread python-sat answers Ctrl-C by jumping out of CaDiCaL, which corrupts it.
        aside = stack.enter_context(ThreadPoolExecutor(1))

        def check_progress() -> None:
            check_limits()
            steps = _TEXT_PER_TRACE_BYTE * os.fstat(solver.prfile.fileno()).st_size
            if rules.tell() + clauses.tell() + steps > MAX_BYTES:
                raise MemoryError(f"the proof would be larger than {MAX_BYTES >> 20} MiB")

        solver.configure(_OPTIONS)
        new_rules: Iterable[Rule] = (("degree", [vertex]) for vertex in range(graph.size))
        while True:
            for kind, vertices in new_rules:
                check_progress()
                rules.write(line(vertices, kind))
                for clause in formula.clauses_of(kind, vertices):
                    clauses.write(line(clause, end="0"))
                    solver.add_clause(clause)
            check_progress()
            solver.conf_budget(_CONFLICTS_PER_CALL)
            if (is_satisfiable := aside.submit(solver.solve_limited).result()) is False:
                break
            new_rules = _cuts(graph, solver.get_model()) if is_satisfiable else ()
        steps = io.BytesIO()
        for step in _steps(solver.prfile):
            check_limits()
            steps.write(step)
    header = line([formula.variable_count, clauses.getvalue().count(b"\n")], "p cnf")
    return {RULES: rules.getvalue(), FORMULA: header + clauses.getvalue(), STEPS: steps.getvalue()}


def _cuts(graph: ClosedGraph, model: list[int]) -> list[Rule]:
    """A cut for each cycle of the 2-factor. Two cycles have the same one."""
    links: list[list[int]] = [[] for _ in range(graph.size)]
    for (tail, head), literal in zip(graph.arcs, model, strict=False):
        if literal > 0:
            links[tail].append(head)
            links[head].append(tail)
    cycles = []
    for start in range(graph.size):
        cycle, vertex = [], start
        while links[vertex]:
            cycle.append(vertex)
            vertex = links[vertex].pop()
            links[vertex].remove(cycle[-1])
        cycles += [sorted(cycle)] * bool(cycle)
    if len(cycles) == 1:
        raise RuntimeError("pyhc found a circuit where its search had found none: please report this graph")
    return [("cut", cycle) for cycle in (cycles if len(cycles) > 2 else [min(cycles, key=len)])]


def _steps(trace: IO[bytes]) -> Iterator[bytes]:
    """CaDiCaL's binary DRAT as text. python-sat's `get_proof` could not be stopped at a time limit."""
    _flush_c_streams()
    trace.seek(0)
    for step in re.finditer(rb"([ad])([^\0]*)\0", trace.read()):
        literals, code, shift = [], 0, 0
        for byte in step[2]:  # seven bits at a time, from the lowest, which is the sign
            code, shift = code | (byte & 127) << shift, shift + 7
            if byte < 128:
                literals.append(-(code >> 1) if code & 1 else code >> 1)
                code = shift = 0
        if literals:
            yield line(literals, "d" * (step[1] == b"d"), "0")
        elif step[1] == b"a":
            break
    yield b"0\n"


def _flush_c_streams() -> None:
    ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
