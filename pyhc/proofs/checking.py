"""Checks a proof file against a graph."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from pyhc.backends.instance import Ends
from pyhc.checks import check_flag
from pyhc.formats.text.source import Source, opened
from pyhc.graph import Graph, Pairs
from pyhc.graph.adapters import as_graph
from pyhc.proofs import archive
from pyhc.proofs.checker import Arc, Claim, Question, Rejected, check
from pyhc.questions.docstrings import with_shared_parameters
from pyhc.questions.options import numbered_ends
from pyhc.questions.order import checked_demands
from pyhc.questions.verification import Check


@with_shared_parameters
def check_proof(
    graph: object,
    proof: Source,
    *,
    path: bool = False,
    source: Hashable = None,
    target: Hashable = None,
    before: Pairs | None = None,
    via: Iterable[Hashable] | None = None,
    at: Mapping[Any, int] | None = None,
    required: Pairs | None = None,
) -> Check:
    """Whether a file from `solve` or `solve_path` proves that the graph has no Hamiltonian circuit, or path.

    The answer acts as a bool, and its ``reason`` names the first fault. A proof of more than is asked will
    do. A file that is damaged, or is no proof at all, raises `GraphError`. The solver plays no part.

    Parameters
    ----------
    [graph]
    proof
        The file's path, or the file opened in binary mode.
    path
        Whether to ask about paths. Any of the next five does so too.
    [source target before via at required]

    Cost
    ----
    Linear in the size of the graph for a short witness, and else some thousand steps of the proof a second.

    Example
    -------
    >>> from pyhc import solve
    >>> solve({1: [2], 2: [3]}, proof="none.zip").reason
    'vertex 1 has no arc in'
    >>> check_proof({1: [2], 2: [3]}, "none.zip")
    True
    >>> check_proof({1: [2], 2: [3], 3: [1]}, "none.zip").reason
    'the witness fails in this graph: an arc leaves {3}'
    """
    check_flag("path", path)
    graph = as_graph(graph)
    checked_demands(graph, via, at, before)  # no proof relies on an order, so each holds with any
    is_path = path or any(option is not None for option in (source, target, before, via, at))
    ends = numbered_ends(graph, (source, target) if is_path else None)
    try:
        what_is_proved(graph, proof, ends, () if required is None else graph._number_required(required))
    except Rejected as fault:
        return Check(str(fault))
    return Check(None)


def what_is_proved(graph: Graph, file: Source, ends: Ends | None, required: Sequence[Arc]) -> str:
    """In words. Raises `Rejected` if the proof does not settle the question."""
    with opened(file) as source:
        ours = vertex_names(graph)
        names, proof = archive.unpacked(source.raw(archive.MAX_BYTES), ours, graph._arc_count)
        if len(names) != len(ours):
            raise Rejected(f"the proof is for a graph of {len(names):,} vertices, not of {len(ours):,}")
        # The checker takes the arcs from the graph, so any pairing of the vertices is sound.
        numbers, note = list(range(len(ours))), ""
        if sorted(names) == sorted(ours):
            by_name = (sorted(numbers, key=each.__getitem__) for each in (ours, names))
            numbers = [theirs for _, theirs in sorted(zip(*by_name, strict=True))]
        else:
            stranger = next((f", such as {name!r}" for name in sorted(set(names) - set(ours))), "")
            note = f" (the proof has other labels{stranger}, so the vertices were paired in their order)"
        try:
            return check(as_question(graph, ends, required, numbers), proof)
        except Rejected as fault:
            raise Rejected(f"{fault}{note}") from None


def vertex_names(graph: Graph) -> list[str]:
    """As text, which is what a label comes back as from any file."""
    return [str(label) for label in graph._labels]


def as_question(graph: Graph, ends: Ends | None, required: Sequence[Arc], numbers: Sequence[int]) -> Question:
    """The question in the checker's plain terms, with each vertex v as ``numbers[v]``."""
    names = [""] * len(numbers)
    for number, label in zip(numbers, graph._labels, strict=True):
        names[number] = repr(label)
    pairs = (
        [(0, 0)] if graph._has_lone_loop else zip(graph._tails.tolist(), graph._heads.tolist(), strict=True)
    )
    arcs, required = (
        [(numbers[tail], numbers[head]) for tail, head in some]
        for some in (pairs, dict.fromkeys([*graph._required, *required]))
    )
    source, target = (None if end is None else numbers[end] for end in ends or (None, None))
    return Question(names, graph.directed, arcs, Claim(ends is not None, source, target, required))
