"""A question as an instance, unless conventions settle it; and its reasons in the user's labels."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import repeat

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.instance import Ends, Instance
from pyhc.backends.protocol import Reason, Search, Step, Verdict
from pyhc.errors import GraphError
from pyhc.graph import Graph
from pyhc.questions.order import Demands, as_order

NumberPairs = Sequence[tuple[int, int]]


class Problem:
    def __init__(
        self,
        graph: Graph,
        ends: Ends | None,
        required: NumberPairs,
        demands: Demands | None = None,
        *,
        source: int | None = None,
        by_points: bool = False,
    ) -> None:
        """``by_points`` lets a graph of points stay as it is, without a list of its pairs.

        A circuit's order counts from ``source``. If the instance has an order, its circuits start there and
        run in a direction that keeps it.
        """
        self.graph = graph
        required = list(dict.fromkeys([*graph._required, *required]))
        points = graph._points if by_points else None
        plain = Instance(graph._adjacency) if points is None else Instance.of_points(points)
        self.instance = plain._replace(required=required, ends=ends)
        self.settled = self._settle()
        demands = demands or Demands()
        if graph._before or demands.before or demands.at:
            self._impose(demands._replace(before=[*demands.before, *graph._before]), source)

    def explain(self, reason: Reason) -> str:
        """The reason in the user's labels. One about the user's own graph is preferred, if there is one."""
        graph, required, ends = self.instance.graph, self.instance.required, self.instance.ends
        if self.settled is None and not self.instance.optional and (required or ends is not None):
            from pyhc.questions.reasons import too_many_required, why_no_path

            plainer = too_many_required(required, graph.directed)
            if plainer is None and ends is not None:
                plainer = why_no_path(graph, ends, reason.vertices)
            reason = plainer or reason
        return reason.text.format(*(f"vertex {self.graph._labels[vertex]!r}" for vertex in reason.vertices))

    def settled_search(self, *, without_end: bool = False) -> Search:
        """The answer that `settled` holds, once or over and over."""
        if isinstance(self.settled, Reason):
            return Verdict(reason=self.settled)
        yield from repeat(Step(self.settled)) if without_end else [Step(self.settled)]
        return Verdict()

    def _impose(self, demands: Demands, source: int | None) -> None:
        ends, n = self.instance.ends, len(self.graph._labels)
        if ends is None and source is None:
            has_own = " (this graph has one of its own, in its `before`)" * bool(self.graph._before)
            raise GraphError(
                f"a circuit has no start from which to count an order{has_own}: "
                "ask for a path, or for the cheapest circuit from a source"
            )
        if isinstance(self.settled, Reason):
            return
        imposed = as_order(demands, ends or Ends(source, None), n, closed=ends is None)
        if isinstance(imposed, Reason):
            self.settled = imposed
        elif self.settled is None:
            self.instance = self.instance._replace(ends=ends and imposed[0], order=imposed[1])

    def _settle(self) -> Indices | Reason | None:
        """The one answer or why there is none, if the conventions tell and no backend is needed."""
        n, ends, lone_vertex = len(self.graph._labels), self.instance.ends, np.zeros((1, 1), np.int32)
        if n == 0:
            return Reason("the graph has no vertices")
        if n == 1 and ends is None:
            return lone_vertex if self.graph._has_lone_loop else Reason("the only vertex has no loop")
        if n == 1:
            return Reason("a path cannot use a loop") if self.instance.required else lone_vertex
        if n == 2 and ends is None and not self.graph.directed:
            return Reason("an undirected circuit needs at least three vertices")
        if ends is not None and ends.source is not None and ends.source == ends.target:
            return Reason("a path cannot both start and end at {}", (ends.source,))
        return None
