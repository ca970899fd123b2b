"""Safe bounds, column generation and reduced-cost fixing (Applegate, Bixby, Chvátal and Cook, 2006).

Any duals give a true bound, so long as those of the cuts are not negative, and the reduced costs are worked
out from them without error. So the LP's duals are rounded to whole multiples of 2**-bits, and the rest is
done in integers. If the LP was inaccurate, the bound is only weaker.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from operator import mul
from typing import NamedTuple, Protocol, TypeVar
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices, arc_keys
from pyhc.backends.protocol import Step
from pyhc.backends.steps import Work, pause_after
from pyhc.fast.methods.cuts.incumbent import Incumbent
from pyhc.fast.methods.cuts.network import (
    CHUNK,
    Costs,
    Least,
    Reals,
    chunks,
    counted,
    exact_sum,
    kernels,
    numbers,
)
from pyhc.fast.methods.cuts.relaxation import ELIMINATED, IN_RESERVE, Objective, Point, Relaxation
from pyhc.fast.switches import is_on

_WORD_BITS = 61
_EXACT = (1 << 63) - 1  # no reduced cost is above this
_NOISE = 1 << (_WORD_BITS - 48)  # a scaled reduced cost this near to 0 may be the LP's rounding error
_LARGEST_COEFFICIENT = 128  # in a cut's row, with room to spare
_ENTERING_PER_NODE = 3
_OVERHEAD_TICKS = 250
_EDGES_PER_TICK = 50
_SIEVE_TICKS, _SIEVED_PAIRS_PER_TICK = 700, 10  # of each batch of unlisted edges
_FOUND_BYTES = 32
_PRICE_BYTES = 12  # an edge's number and its reduced cost

# Recentring, in bits below the largest cost.
_RESOLVED_BITS = 34  # the LP cannot be trusted to see a smaller gain
_NARROW_GAP_BITS = 20
_CAP_BITS = 16  # fewer than the gap's, so that no tour within the limit pays a capped cost

_Whole = TypeVar("_Whole", int, Costs)


class Unlisted(Protocol):
    """A complete graph, of whose edges the network has only some."""

    largest: int  # no edge costs more

    def within(self, reaches: Reals) -> Iterator[tuple[Indices, Indices, Costs]]:
        """Tails, greater heads and costs: of every edge that costs at most the sum of its ends' reaches."""


class Prices(NamedTuple):
    """A tour within the LP's bounds costs at least offset + total / 2**bits.

    Taking an edge of positive reduced cost, or leaving one of negative, adds that much to the total.
    """

    offset: int
    bits: int
    total: int
    edges: Indices  # the columns
    reduced_costs: Costs
    entering: Indices

    @property
    def bound(self) -> int:
        return self.offset - _shifted(-self.total, -self.bits)

    def room(self, limit: int) -> int:
        """How much may be added to the total by a tour that costs at most the limit."""
        return min(_shifted(limit - self.offset, self.bits) - self.total, 1 << 62)


class _Duals(NamedTuple):
    """Integer multipliers for the nodes' rows, and for those of the active cuts."""

    lp: Relaxation
    is_active: NDArray[np.bool_]
    of_nodes: Costs
    of_cuts: Costs

    @classmethod
    def rounded(cls, lp: Relaxation, duals: NDArray[np.float64], bits: int) -> _Duals:
        of_nodes, of_cuts = duals[: lp.network.size], duals[lp.network.size :]
        parts = (np.ldexp(part, bits).round().astype(np.int64) for part in (of_nodes, of_cuts[of_cuts > 0]))
        return cls(lp, of_cuts > 0, *parts)

    def times_right_sides(self) -> int:
        right_sides = self.lp.right_sides[self.is_active].tolist()
        return 2 * exact_sum(self.of_nodes) + int(sum(map(mul, self.of_cuts.tolist(), right_sides)))

    def reduce(self, edges: Indices, costs: Costs, enough: int = _EXACT) -> Costs:
        """Make these costs reduced costs. One above ``enough`` may be left as a lower bound above it."""
        lp = self.lp
        graph = edges, lp.network.tails, lp.network.heads, edges is lp.edges, lp.column_of
        return self._reduce(graph, costs, enough)

    def reduce_pairs(self, tails: Indices, heads: Indices, costs: Costs, enough: int) -> Costs:
        """The same for edges that need not be in the network."""
        return self._reduce((numbers(len(tails)), tails, heads, False, tails), costs, enough)

    def _reduce(self, graph: tuple[object, ...], costs: Costs, enough: int) -> Costs:
        lp = self.lp
        cuts = lp.pool.cuts, lp.pool.entries, lp.cuts[self.is_active]
        counted(kernels.reduce_costs(*graph, self.of_nodes, *cuts, self.of_cuts, enough, costs))
        return costs

    def least_sum(self, edges: Indices, costs: Costs) -> int:
        """The least that these edges can add up to, within the LP's bounds."""
        if edges is not self.lp.edges:
            return exact_sum(costs[costs < 0])
        return exact_sum(costs[np.where(costs > 0, self.lp.bounds[0], self.lp.bounds[1]) == 1])


class Pricer:
    """Keeps the reserve: the edges that are neither columns nor eliminated.

    While there are ``unlisted`` edges, each pricing first lists those of negative reduced cost, which
    renumbers the network's edges. Nothing is fixed until `list_survivors` has listed all that can matter.
    """

    def __init__(self, relaxation: Relaxation, incumbent: Incumbent, unlisted: Unlisted | None) -> None:
        self._lp, self._incumbent, self.unlisted = relaxation, incumbent, unlisted
        self._last_priced, self._listing_ticks = -math.inf, 0.0
        self._reserve = [numbers(chunk.start, chunk.stop) for chunk in chunks(len(relaxation.column_of))]
        self._root_prices: Prices | None = None
        self._root_costs: list[tuple[Indices, Costs]] = []  # edges with their reduced costs there
        self._fixed_for: int | None = None  # the limit at the last fixing by those
        self._recentred: WeakValueDictionary[int, Costs] = WeakValueDictionary()  # those that branches hold

    def is_due(self, share: float) -> bool:
        """Whether pricing now would take at most that share of the ticks since it was last done."""
        return self._ticks(self._reserve) + self._listing_ticks <= share * (
            self._lp.ticks - self._last_priced
        )

    def _ticks(self, reserve: list[Indices]) -> float:
        """Of pricing the columns, and these edges."""
        return _OVERHEAD_TICKS + (sum(map(len, reserve)) + 10 * len(self._lp.edges)) / _EDGES_PER_TICK

    def reserve(self) -> Work[list[Indices]]:
        for number, edges in enumerate(self._reserve):
            self._reserve[number] = edges[self._lp.column_of[edges] == IN_RESERVE]
            if number % 16 == 15:
                yield pause_after(0)  # its work is counted with the pricing
        if len(self._reserve) > 1 and sum(map(len, self._reserve)) < len(self._reserve) * CHUNK // 2:
            edges = np.concatenate(self._reserve)
            self._reserve = [edges[chunk] for chunk in chunks(len(edges))]
        return [edges for edges in self._reserve if len(edges)]

    def price(self, point: Point, limit: int, *, is_root: bool, is_thorough: bool) -> Work[Prices]:
        """For a ray, the costs count as 0, so that a positive total proves that there is no tour.

        Unless thorough, the reserve's positive reduced costs are left as rough lower bounds.
        """
        lp, is_ray = self._lp, point.values is None
        if is_ray:
            yield from self.list_survivors(point, _EXACT)
        duals, bits = self._rounded(point)
        yield from self._list(duals, bits, -1)

        def scaled(edges: Indices) -> Costs:
            return _shifted(lp.objective.costs[edges] * (not is_ray), bits)

        costs = duals.reduce(lp.edges, scaled(lp.edges))
        total = duals.times_right_sides() + duals.least_sum(lp.edges, costs)
        prices = Prices(0 if is_ray else lp.objective.offset, bits, total, lp.edges, costs, lp.edges[:0])

        reserve = yield from self.reserve()
        is_for_fixing = is_root and not is_ray and not self.unlisted and is_on("reduced_cost_fixing")
        if is_for_fixing:
            self._root_costs = [(lp.edges, costs)]
        is_kept = is_for_fixing and self._can_keep_prices(sum(map(len, reserve)))
        enough = max(prices.room(limit), 0) if is_thorough and is_kept else 0
        entering = None
        for edges in reserve:
            costs = duals.reduce(edges, scaled(edges), enough)
            if is_kept:
                self._root_costs.append((edges, costs))
            if costs.min() < 0:
                total += duals.least_sum(edges, costs)
                entering = entering or Least(lp.network, _ENTERING_PER_NODE)
                entering.offer(edges[costs < -_NOISE], costs[costs < -_NOISE])
            if edges is not reserve[-1]:
                yield Step(ticks=len(edges) / _EDGES_PER_TICK)
        yield Step(ticks=self._ticks(reserve[-1:]))
        self._last_priced = lp.ticks = lp.ticks + self._ticks(reserve)
        prices = prices._replace(total=total, entering=entering.distinct() if entering else prices.entering)
        if is_for_fixing:
            self._root_prices, self._fixed_for = prices, None
        return prices

    def _rounded(self, point: Point) -> tuple[_Duals, int]:
        """The duals in whole multiples of 2**-bits, with as many bits as no sum can overflow."""
        lp, size, is_ray = self._lp, self._lp.network.size, point.values is None
        raw = np.nan_to_num(point.duals, posinf=0, neginf=0) if is_ray else point.duals
        reach = 2 * np.abs(raw[:size]).max() + _LARGEST_COEFFICIENT * raw[size:].clip(0).sum()
        largest = 0 if is_ray else max(lp.objective.largest, self.unlisted.largest if self.unlisted else 0)
        bits = _WORD_BITS - math.frexp(1 + reach + largest)[1]
        return _Duals.rounded(lp, raw, bits), bits

    def list_survivors(self, point: Point, room: int) -> Work[None]:
        """List every edge that the room of this point's prices allows. The others are gone for good."""
        if point.values is None:  # only numerical trouble leaves the root infeasible before any fixing
            point = point._replace(values=point.duals, duals=np.zeros_like(point.duals))
        yield from self._list(*self._rounded(point), room)
        self.unlisted, self._listing_ticks = None, 0

    def _list(self, duals: _Duals, bits: int, most: int) -> Work[None]:
        """Add to the reserve the unlisted edges whose reduced cost is at most so much."""
        if self.unlisted is None:
            return
        lp, incumbent, nodes = self._lp, self._incumbent, numbers(self._lp.network.size)
        # The rough lower bound on a loop's reduced cost tells the most that its node can take from any edge.
        taken = -duals.reduce_pairs(nodes, nodes, np.zeros(len(nodes), np.int64), -_EXACT)
        listed, found, self._listing_ticks = arc_keys(lp.network.tails, lp.network.heads), [], 0
        for tails, heads, costs in self.unlisted.within(np.ldexp(taken + (most + 1.0), -bits - 1)):
            if len(tails):
                kept = np.flatnonzero(duals.reduce_pairs(tails, heads, _shifted(costs, bits), most) <= most)
                keys = arc_keys(tails[kept], heads[kept])
                kept = kept[listed.take(listed.searchsorted(keys), mode="clip") != keys]
                found.append((tails[kept], heads[kept], costs[kept]))
                lp.memory.hold("new edges", _FOUND_BYTES * sum(len(part[0]) for part in found))
            self._listing_ticks += (ticks := _SIEVE_TICKS + len(tails) / _SIEVED_PAIRS_PER_TICK)
            yield Step(ticks=ticks)
        if any(len(part[0]) for part in found):
            renumbered = lp.extend_reserve(*map(np.concatenate, zip(*found, strict=True)))
            incumbent.network, incumbent.costs = lp.network, lp.objective.costs
            incumbent.edges = renumbered[incumbent.edges]
            self._reserve = [numbers(chunk.start, chunk.stop) for chunk in chunks(len(renumbered))]
        lp.memory.hold("new edges", 0)

    def _can_keep_prices(self, count: int) -> bool:
        """If memory is tight the reserve's prices are not kept, and so it is priced again at every branch."""
        memory = self._lp.memory
        memory.hold("root prices", 0)
        if is_kept := not memory.is_tight(_PRICE_BYTES * count):
            memory.hold("root prices", _PRICE_BYTES * count)
        return is_kept

    def fix_at_root(self, limit: int) -> Work[None]:
        """Fix for good each edge that the root's prices leave no choice about, unless that is done."""
        lp, prices = self._lp, self._root_prices
        if prices is None or prices.bound > limit or limit == self._fixed_for:
            return
        self._fixed_for, room = limit, prices.room(limit)
        for edges, costs in self._root_costs:
            dear = edges[costs > room]
            columns = lp.column_of[dear]
            lp.column_of[dear[columns == IN_RESERVE]] = ELIMINATED
            columns = columns[columns >= 0]
            lp.root_bounds[1, columns] = lp.root_bounds[0, columns]
            columns = lp.column_of[edges[costs < -room]]
            columns = columns[columns >= 0]
            lp.root_bounds[0, columns] = lp.root_bounds[1, columns]
            yield pause_after(len(edges))

    def is_too_fine(self, prices: Prices, limit: int, least_gain: int) -> bool:
        """Whether the gap is too small beside the costs for the LP to resolve it."""
        gap = limit - prices.bound
        return self._lp.objective.largest >= max(least_gain << _RESOLVED_BITS, gap << _NARROW_GAP_BITS)

    def recentre(self, point: Point, prices: Prices) -> Work[bool]:
        """Give this branch smaller costs, and return whether that could be done.

        This is a round of iterative refinement (Gleixner, Steffy and Wolter, 2016). A tour costs the bound,
        plus the reduced costs that it pays, plus each cut's dual times its slack. Capping those costs and
        duals makes no tour dearer. With a cap above the gap, it also changes no tour within the limit.
        """
        lp, old = self._lp, self._lp.objective
        # Whole duals leave whole reduced costs. They are in units of 2**shift, lest a sum overflow.
        shift = max(-prices.bits, 0)
        duals, cap = _Duals.rounded(lp, point.duals, -shift), old.largest >> _CAP_BITS >> shift
        # Subtracting negative duals adds the price of the cuts' slacks to the edges.
        slacks = duals._replace(of_nodes=0 * duals.of_nodes, of_cuts=-duals.of_cuts.clip(0, cap) << shift)
        offset = old.offset + (duals.times_right_sides() << shift) + slacks.times_right_sides()
        lp.memory.hold("recentred costs", (len(self._recentred) + 1) * old.costs.nbytes)
        costs = np.zeros_like(old.costs)
        for edges in [lp.edges, *(yield from self.reserve())]:
            reduced = duals.reduce(edges, old.costs[edges] >> shift, _EXACT if edges is lp.edges else cap)
            capped = reduced.clip(-cap, cap)
            offset += (duals.least_sum(edges, reduced) - duals.least_sum(edges, capped)) << shift
            costs[edges] = slacks.reduce(edges, (capped << shift) + old.costs[edges] % (1 << shift))
            yield Step(ticks=_OVERHEAD_TICKS + 10 * len(edges) / _EDGES_PER_TICK)
        new = Objective.of(costs, offset)
        if is_smaller := new.largest < old.largest // 2:
            self._recentred[id(costs)] = costs
            lp.set_objective(new)
        return is_smaller


def _shifted(number: _Whole, bits: int) -> _Whole:
    """The number times 2**bits, rounded down."""
    return number << bits if bits >= 0 else number >> -bits
