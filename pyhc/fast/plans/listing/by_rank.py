"""Finishes a listing from the decomposition's tables, which number the circuits and have no dead ends."""

from __future__ import annotations

import numpy as np

from pyhc.adjacency import rotated
from pyhc.backends.instance import Instance
from pyhc.backends.protocol import Search, Step, Verdict, rows_per_batch
from pyhc.backends.steps import PAUSE
from pyhc.fast.methods import decomposition
from pyhc.fast.methods.decomposition.ranking import Ranking
from pyhc.fast.methods.search.walk import holds
from pyhc.fast.plans.listing.unlisted import Unlisted
from pyhc.fast.portfolio import WITHDRAWN

_MOST_BYTES = 1 << 27


class Ranker:
    def __init__(self, unlisted: Unlisted) -> None:
        self._unlisted = unlisted
        self._ranking: Ranking | None = None

    @property
    def is_ready(self) -> bool:
        return self._ranking is not None

    def build(self) -> Search:
        settings = self._unlisted.request.options
        modest = settings._replace(jobs=1, memory_limit=min(settings.memory_allowed(), _MOST_BYTES))
        outcome = yield from decomposition.rank(Instance(self._unlisted.graph), modest)
        if isinstance(outcome, Verdict):
            return outcome
        self._ranking = outcome
        return WITHDRAWN

    def list_rest(self) -> Search:
        """Those circuits that lie in the parts which the search has left."""
        ranking, unlisted = self._ranking, self._unlisted
        assert ranking is not None
        first, size, missing = 0, 1, ranking.total - unlisted.listed
        while missing > 0 and first < ranking.total:
            last = min(first + size, ranking.total)
            rows = yield from ranking.circuits(range(first, last))
            rows = rotated(rows, rows.argmin(axis=1))  # to start at vertex 0, as the search's do
            is_new = np.zeros(len(rows), bool)
            for part in unlisted.parts:
                is_new |= holds(part, rows, unlisted.graph.directed)
                yield PAUSE
            yield Step(rows[is_new], share_done=last / ranking.total)
            missing -= int(is_new.sum())
            first, size = last, min(2 * size, rows_per_batch(unlisted.graph.vertex_count))
        if missing:
            raise RuntimeError("pyhc's search and its tables disagree: please report this graph")
        return Verdict()
