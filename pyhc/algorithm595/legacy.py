"""The paper's 17-argument call, written once for both Algorithm 595 backends."""

from __future__ import annotations

import io
import reprlib
import sys
from collections.abc import Callable, MutableSequence
from typing import Any, Protocol, TextIO

import numpy as np

from pyhc.adjacency import Adjacency, Indices
from pyhc.algorithm595.driver import EngineMaker, drive
from pyhc.backends.protocol import Backend, Goal, Request
from pyhc.errors import GraphError
from pyhc.graph import repeated_arcs
from pyhc.graph.pointers import check_length, checked_records, is_integer

_NUMBERS_PER_LINE = 20


class LegacyCall(Protocol):
    def __call__(
        self, n: Any, pr: Any, ar: Any, kw: Any, nc: Any, nb: Any, s: Any, np1: Any = None, m: Any = None,
        pc: Any = None, ac: Any = None, vr: Any = None, vc: Any = None, p: Any = None,
        subr: Any = None, rbus: Any = None, tor: Any = None,
    ) -> tuple[int, int]: ...  # fmt: skip


def make_hc(backend: Backend, make_engine: EngineMaker) -> LegacyCall:
    def hc(
        n: Any, pr: Any, ar: Any, kw: Any, nc: Any, nb: Any, s: Any, np1: Any = None, m: Any = None,
        pc: Any = None, ac: Any = None, vr: Any = None, vc: Any = None, p: Any = None,
        subr: Any = None, rbus: Any = None, tor: Any = None,
    ) -> tuple[int, int]:  # fmt: skip
        """``CALL HC(...)``, with vertices numbered from 1. Returns (NC, NB): circuits and backtracks.

        Bad input raises `GraphError` and changes nothing.

        Parameters
        ----------
        n, pr, ar
            The graph: vertex i has the successors ``ar[pr[i - 1]:pr[i]]``. The search reorders ``ar``.
        kw
            Where each circuit is written as ``20I5``: -1 for nowhere, 6 for standard output, 0 for
            standard error, another unit for the file ``fort.N``, or a text file.
        nc, nb
            Stop after ``nc`` circuits (below 1: all) or ``nb`` backtracks (negative: no cap). Each is
            updated if it is an array.
        s
            Receives the last circuit.
        np1, m, pc, ac, vr, vc, p, subr, rbus, tor
            The sizes and work arrays of the Fortran call: checked, but not needed.

        Cost
        ----
        Exponential time at worst, and linear memory.

        Example
        -------
        >>> s = [0, 0, 0]
        >>> hc(3, [0, 1, 2, 3], [2, 3, 1], -1, -1, -1, s), s
        ((1, 0), [1, 2, 3])
        """
        n = _scalar("N", n)
        if n < 1 or n > (backend.max_vertices or n):
            most = f" and at most {backend.max_vertices:,}" if backend.max_vertices else ""
            raise GraphError(f"N is {n}, but must be at least 1{most} on the {backend.name} backend")
        graph = _checked_graph(n, pr, ar)
        arc_count = len(graph.heads)
        wanted, cap = _scalar("NC", nc), _scalar("NB", nb)
        for name, given, right in ("NP1", np1, n + 1), ("M", m, arc_count):
            if given is not None and _scalar(name, given) != right:
                raise GraphError(f"{name} is {_scalar(name, given)}, but must be {right}")
        work_arrays = {"PC": pc, "AC": ac, "VR": vr, "VC": vc, "P": p, "SUBR": subr, "RBUS": rbus, "TOR": tor}
        for name, array in work_arrays.items():
            if array is not None:
                _check_output(name, array, {"PC": n + 1, "AC": arc_count}.get(name, n))
        _check_output("AR", ar, arc_count)
        _check_output("S", s, n, largest=n)
        counters = {name: given for name, given in (("NC", nc), ("NB", nb)) if not is_integer(given)}
        for name, counter in counters.items():
            _check_output(name, _as_vector(counter), 1)
        write = _writer(kw)

        engine = make_engine(graph)
        request = Request(Goal.LIST, wanted if wanted > 0 else None, cap if cap >= 0 else None)
        totals, last = {"NC": 0, "NB": 0}, None
        for step in drive(engine, graph, request):
            totals["NB"] += step.backtracks
            if step.circuits is not None and len(step.circuits):
                totals["NC"] += len(step.circuits)
                last = step.circuits[-1]
                write(step.circuits)

        # Nothing is stored until everything is known to fit.
        for name, counter in counters.items():
            _check_output(name, _as_vector(counter), 1, largest=totals[name])
        for name, counter in counters.items():
            _as_vector(counter)[0] = totals[name]
        _store(ar, engine.final_heads())
        if last is not None:
            _store(s, last)
        return totals["NC"], totals["NB"]

    hc.__module__, hc.__qualname__ = f"pyhc.{backend.name}", "hc"
    return hc


def _checked_graph(n: int, pr: Any, ar: Any) -> Adjacency:
    graph = Adjacency(*checked_records(n, pr, ar), directed=True)
    tails, heads = graph.tails(), graph.heads
    for fault, positions in (
        ("a loop", np.flatnonzero(tails == heads)),
        ("a repeated arc", repeated_arcs(tails, heads, directed=True)),
    ):
        if len(positions):
            at = positions[0]
            raise GraphError(f"AR({at + 1}) is {fault}, from vertex {tails[at] + 1} to {heads[at] + 1}")
    return graph


def _as_vector(array: Any) -> Any:
    return array.reshape(1) if isinstance(array, np.ndarray) and array.ndim == 0 else array


def _scalar(name: str, given: Any) -> int:
    """An integer, given bare or as an array that holds just it."""
    vector = _as_vector(given)
    value = vector[0] if isinstance(vector, np.ndarray | MutableSequence) and len(vector) == 1 else given
    if not is_integer(value):
        raise GraphError(f"{name} is {reprlib.repr(given)}, not an integer or an array of one integer")
    return int(value)


def _check_output(name: str, array: Any, needed: int, largest: int = 0) -> None:
    check_length(name, array, needed)
    if not (array.flags.writeable if isinstance(array, np.ndarray) else isinstance(array, MutableSequence)):
        raise GraphError(f"{name} is read-only: pass a list or a writable array")
    if isinstance(array, list):
        return
    kind = np.asarray(array).dtype
    if kind.kind not in "iuO":
        raise GraphError(f"{name} must hold integers, not {kind}")
    if kind.kind != "O" and largest > np.iinfo(kind).max:
        raise GraphError(f"{name} holds {kind}, which is too small for {largest}")


def _store(array: Any, vertices: Indices) -> None:
    if isinstance(array, list | np.ndarray):
        array[: len(vertices)] = (vertices + 1).tolist()
    else:
        for position, vertex in enumerate(vertices.tolist()):
            array[position] = vertex + 1


def _writer(kw: Any) -> Callable[[Indices], None]:
    if hasattr(kw, "write"):
        is_binary = isinstance(kw, io.RawIOBase | io.BufferedIOBase)
        if is_binary or (isinstance(kw, io.TextIOBase) and (kw.closed or _is_read_only(kw))):
            raise GraphError("KW must be a text file that is open for writing")
        return lambda rows: _write_20i5(kw, rows)
    if (unit := _scalar("KW", kw)) == -1:
        return lambda rows: None
    if unit in (0, 6):
        return lambda rows: _write_20i5(sys.stdout if unit else sys.stderr, rows)
    if unit > 0:
        return lambda rows: _append_20i5(f"fort.{unit}", rows)
    raise GraphError(f"KW is {unit}, but must be -1, a unit number or a text file")


def _is_read_only(file: io.TextIOBase) -> bool:
    return file.readable() and not file.writable()


def _append_20i5(path: str, rows: Indices) -> None:
    with open(path, "a", encoding="ascii") as file:
        _write_20i5(file, rows)


def _write_20i5(file: TextIO, rows: Indices) -> None:
    n = rows.shape[1]
    layout = "".join(
        "%5d" * min(_NUMBERS_PER_LINE, n - start) + "\n" for start in range(0, n, _NUMBERS_PER_LINE)
    )
    file.write(layout * len(rows) % tuple((rows + 1).ravel().tolist()))
