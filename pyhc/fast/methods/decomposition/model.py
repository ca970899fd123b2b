"""The graph that the tables work on: a form, less the edges that degrees alone rule out."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Adjacency, Indices
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.methods.decomposition.forms import Form

# Arcs to look at while dropping edges. The tables enforce the same rule, so stopping early costs only speed.
_PRUNING_ARCS = 3_000_000
_ARCS_PER_CALL = 10_000  # what NumPy's overhead for a round is worth


class Model(NamedTuple):
    """A form whose vertices all have two edges or more, and at most two forced edges."""

    form: Form
    forced: Indices  # how many of each vertex's edges have an end of degree two

    @property
    def graph(self) -> Adjacency:
        return self.form.graph


def build_model(form: Form) -> Work[Model | None]:
    """The model, or None if degrees alone rule out a circuit."""
    arcs = len(form.graph.heads)
    for rounds_left in reversed(range(1 + _PRUNING_ARCS // (arcs + _ARCS_PER_CALL))):
        yield pause_after(3 * arcs)
        degrees, tails, heads = form.graph.degrees(), form.graph.tails(), form.graph.heads
        is_forced = (degrees[tails] == 2) | (degrees[heads] == 2)
        forced = np.bincount(tails[is_forced], minlength=len(degrees)).astype(np.int32)
        if degrees.min() < 2 or forced.max() > 2:
            return None
        is_usable = is_forced | ((forced[tails] < 2) & (forced[heads] < 2))
        if is_usable.all() or not rounds_left:
            break
        form = form.select(is_usable)
    return Model(form, forced)
