"""The circuits not yet listed, which are always exactly those of some disjoint parts of the search's tree.

Every kind of help keeps to that, and so no circuit is lost or repeated.
"""

from __future__ import annotations

from contextlib import closing
from math import inf

from pyhc.adjacency import Adjacency
from pyhc.backends.protocol import Request, Step
from pyhc.backends.steps import Work, advance
from pyhc.fast.methods import search
from pyhc.fast.methods.search.completions import Completions
from pyhc.fast.methods.search.walk import Part, Walk, share_of_tree

SLICES_UNAIDED = 4  # in a row without a circuit

_SECONDS_PER_SLICE = 0.02
_SLICES_PER_ESTIMATE = 8  # of progress, which costs a tenth of a quick slice


class Unlisted:
    def __init__(self, graph: Adjacency, request: Request) -> None:
        self.graph = graph
        self.parts: list[Part] = []  # the last is searched next
        self.listed = self.slices = 0
        self.request = request
        self._completions = Completions(request.options.memory_limit)

    def enter(self, part: Part, patience: int, most_slices: float = inf) -> Work[None]:
        """Take in a new part, and `search` on if it gives a circuit within ``most_slices``.

        That circuit is sought alone and on this thread, so that it comes promptly.
        """
        walk = Walk(self.graph, part, completions=self._completions)
        before, slices = self.listed, 0
        while self.listed == before and slices < most_slices and not walk.exhausted:
            slices += walk.is_set_up
            yield self._noted(walk.advance(1))
        if self.listed > before and not search.is_shared_out(self.request):
            if not (yield from self._finishes(walk, patience)):
                return
        elif not walk.exhausted:
            self.parts.append(walk.remainder())
        if self.listed > before:
            yield from self.search(patience)

    def search(self, patience: int) -> Work[None]:
        """List the parts, until ``patience`` slices in a row have found nothing."""
        if self.parts and search.is_shared_out(self.request):
            return (yield from self._share_out(patience))
        while self.parts:
            walk = Walk(self.graph, self.parts.pop(), completions=self._completions)
            if not (yield from self._finishes(walk, patience)):
                return

    def _finishes(self, walk: Walk, patience: int) -> Work[bool]:
        """If not, what is left of the walk joins the parts."""
        room, fruitless = search.room_for(self.graph, self.request), 0
        share_elsewhere = sum(map(share_of_tree, self.parts))
        while not walk.exhausted:
            if fruitless > patience:
                self.parts.append(walk.remainder())
                return False
            before, step = self.listed, self._noted(walk.advance(room))
            if self.slices % _SLICES_PER_ESTIMATE == 0 or walk.exhausted:
                step = step._replace(share_done=max(0.0, walk.share_done() - share_elsewhere))
            yield step
            # A slice with no backtrack may only have been retracing the part's decisions.
            fruitless = 0 if self.listed > before else fruitless + (step.backtracks > 0)
        return True

    def _share_out(self, patience: int) -> Work[None]:
        from pyhc.fast.methods.search.parallel import walk_parts

        seconds = (patience + 1) * _SECONDS_PER_SLICE
        with closing(walk_parts(self.graph, self.parts, self.request, seconds)) as steps:
            while isinstance(outcome := advance(steps), Step):
                yield self._noted(outcome)
        self.parts = outcome

    def _noted(self, step: Step) -> Step:
        self.slices += 1
        self.listed += 0 if step.circuits is None else len(step.circuits)
        return step
