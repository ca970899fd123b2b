"""A graph's weights, which are looked at only when they are first asked for."""

from __future__ import annotations

import math
import numbers
import reprlib
import sys
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices, Weights, arc_keys
from pyhc.errors import GraphError
from pyhc.graph.missing import is_masked, is_missing

if TYPE_CHECKING:
    from pyhc.graph import Graph

_LARGEST = 2**63 - 1
_HOW_TO_GIVE = (
    "the graph has no weights: give weights= to Graph.from_arcs or from_edges, call Graph.from_distances,"
    " or read a file that has them, naming their column or attribute with weight= (--weight)"
)


class Given(NamedTuple):
    """An unchecked value for each pair that a graph was built from, loops and repeats included."""

    values: Sequence[object] | NDArray[Any]
    place: Callable[[int], str] | None = None  # the file and line of a value


WeightSource = Callable[[], Given]  # may raise GraphError


class NoWeights(GraphError):
    """Raised by a source that turns out to hold none."""

    @staticmethod
    def named(wanted: Hashable, attributes: Iterable[Hashable]) -> NoWeights:
        if not (others := ", ".join(sorted(map(repr, attributes))[:10])):
            return NoWeights(_HOW_TO_GIVE)
        return NoWeights(
            f"the graph has no weights called {wanted!r}: choose among {others} with weight= (--weight)"
        )


class Settled(NamedTuple):
    """The weights in the order of `Graph.arcs`, or why there are none. Pickles hold these fields."""

    least: Weights | None = None
    greatest: Weights | None = None  # the same array, unless arcs were repeated
    fault: str | None = None
    are_absent: bool = False

    def check(self) -> None:
        if self.fault:
            raise GraphError(self.fault)

    def best(self, maximize: bool) -> Weights:
        self.check()
        weights = self.greatest if maximize else self.least
        if weights is None:
            raise GraphError(_HOW_TO_GIVE)
        return weights


NO_WEIGHTS = Settled(are_absent=True)


class Unsettled(NamedTuple):
    """Where the weights are to come from, and the pairs that they belong to."""

    source: WeightSource
    tails: Indices
    heads: Indices

    def settled(self, graph: Graph) -> Settled:
        try:
            weights, tails, heads = self._checked(graph)
        except GraphError as error:
            return Settled(fault=str(error), are_absent=isinstance(error, NoWeights))
        if graph._has_lone_loop:
            return Settled(weights.min(keepdims=True), weights.max(keepdims=True))
        if not graph._repeats_dropped:
            return Settled(weights, weights)
        kept = arc_keys(graph._tails, graph._heads, graph.directed)
        order = kept.argsort()
        arcs = order[kept[order].searchsorted(arc_keys(tails, heads, graph.directed))]
        least = np.empty(len(kept), weights.dtype)
        least[arcs] = weights
        greatest = least.copy()
        np.minimum.at(least, arcs, weights)
        np.maximum.at(greatest, arcs, weights)
        return Settled(least, greatest)

    def _checked(self, graph: Graph) -> tuple[Weights, Indices, Indices]:
        """The weights and ends of all pairs but the dropped loops, whose weights may be anything."""
        given = self.source()
        values, tails, heads = as_array(given.values), self.tails, self.heads
        assert len(values) == len(tails)
        counted = None
        if graph._loops_dropped and not graph._has_lone_loop:
            counted = tails != heads
            values, tails, heads = values[counted], tails[counted], heads[counted]
        weights = as_weights(values)
        if weights is not None:
            return weights, tails, heads

        suspects = np.flatnonzero(~np.isfinite(values)) if values.dtype.kind == "f" else range(len(values))
        at, flaw = next((int(at), flaw) for at in suspects if (flaw := _flaw(values[at])))
        arc = graph._describe((graph._labels[tails[at]], graph._labels[heads[at]]))
        cause = f"the weight of the {'arc' if graph.directed else 'edge'} {arc} is {flaw}"
        if given.place:
            cause = f"{given.place(at if counted is None else int(np.flatnonzero(counted)[at]))}: {cause}"
        raise GraphError(cause)


def one_each(weights: Any, count: int, noun: str) -> NDArray[Any]:
    """A copy of the caller's weights."""
    if isinstance(weights, str | bytes | Mapping | Set) or not np.iterable(weights):
        raise GraphError(f"weights must list a number for each {noun}, not be {reprlib.repr(weights)}")
    if isinstance(weights, np.ndarray):
        values = as_array(weights.tolist()) if is_masked(weights) else np.asarray(weights)
    elif hasattr(weights, "columns"):
        raise GraphError("weights must list the numbers, not be a table: pass one of its columns")
    else:
        values = as_array(list(weights))
    if values.ndim != 1:
        raise GraphError(f"weights must have one dimension, not the shape {values.shape}")
    if len(values) != count:
        raise GraphError(f"there are {count:,} {noun}s but {len(values):,} weights")
    return values.copy()


def as_array(values: Sequence[object] | NDArray[Any]) -> NDArray[Any]:
    """Lists become arrays of objects, since NumPy would round large integers and turn True into 1."""
    return values if isinstance(values, np.ndarray) else np.fromiter(values, object, len(values))


def as_weights(values: NDArray[Any]) -> Weights | None:
    """The values as int64 if all are integers, or else as float64; None if any has a flaw."""
    kinds = set(map(type, values)) if values.dtype == object else {values.dtype.type}
    if not all(map(_is_number_type, kinds)):
        return None if len(values) else np.empty(0, np.int64)
    try:
        if all(issubclass(kind, numbers.Integral) for kind in kinds):
            fits = max(-int(values.min(initial=0)), int(values.max(initial=0))) <= _LARGEST
            return values.astype(np.int64, copy=False) if fits else None
        weights = values.astype(np.float64, copy=False)
    except (OverflowError, ValueError):
        return None
    return weights if np.isfinite(weights).all() else None


def _is_number_type(kind: type) -> bool:
    decimal = getattr(sys.modules.get("decimal"), "Decimal", numbers.Real)
    return issubclass(kind, (numbers.Real, decimal)) and not issubclass(kind, bool | np.timedelta64)


def _flaw(value: Any) -> str | None:
    if not _is_number_type(type(value)):
        shown = value.item() if isinstance(value, np.str_ | np.bool_ | np.complexfloating) else value
        return "missing" if is_missing(value) else f"{reprlib.repr(shown)}, not a number"
    if isinstance(value, numbers.Integral):
        return "too large for a 64-bit integer: give it as a float" if abs(int(value)) > _LARGEST else None
    try:
        return "NaN" if math.isnan(value) else "infinite" if math.isinf(value) else None
    except (OverflowError, ValueError):
        return "beyond the range of a float"
