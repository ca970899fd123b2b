"""Finishes a listing from the decomposition's tables, which number the circuits and have no dead ends."""

from __future__ import annotations

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.protocol import Step, Verdict, rows_per_batch
from pyhc.fast.attempts import PAUSE, Work, advance
from pyhc.fast.listing.unlisted import Unlisted
from pyhc.fast.methods import decomposition
from pyhc.fast.methods.decomposition.ranking import Ranking
from pyhc.fast.methods.search.walk import holds
from pyhc.fast.settings import Settings

_MOST_BYTES = 1 << 27
_HEAD_START = 60  # steps; after these, the tables get one for each slice of search
_ENTRIES_PER_SLICE = 50_000  # of rows by rank, in the time that a slice of search takes


class Ranker:
    def __init__(self, unlisted: Unlisted, settings: Settings) -> None:
        self._unlisted = unlisted
        modest = settings._replace(jobs=1, memory_limit=min(settings.memory_allowed(), _MOST_BYTES))
        self._work = decomposition.rank(unlisted.graph, modest)
        self._outcome: Step | Ranking | Verdict = PAUSE
        self._steps = 0

    def close(self) -> None:
        self._work.close()

    def prepare(self) -> Work[bool]:
        """Work on the tables, if they would list faster than the search has. True once they are ready."""
        unlisted = self._unlisted
        if unlisted.listed * unlisted.graph.vertex_count > unlisted.slices * _ENTRIES_PER_SLICE:
            return False
        while isinstance(self._outcome, Step) and self._steps < _HEAD_START + unlisted.slices:
            self._steps += 1
            self._outcome = advance(self._work)
            yield PAUSE
        return isinstance(self._outcome, Ranking)

    def list_rest(self) -> Work[None]:
        ranking, unlisted = self._outcome, self._unlisted
        assert isinstance(ranking, Ranking)
        first, size, missing = 0, 1, ranking.total - unlisted.listed
        while missing > 0 and first < ranking.total:
            last = min(first + size, ranking.total)
            rows = _from_zero((yield from ranking.circuits(range(first, last))))
            is_new = np.zeros(len(rows), bool)
            for part in unlisted.parts:
                is_new |= holds(part, rows, unlisted.graph.directed)
                yield PAUSE
            yield Step(rows[is_new], share_done=last / ranking.total)
            missing -= int(is_new.sum())
            first, size = last, min(2 * size, rows_per_batch(unlisted.graph.vertex_count))
        if missing:
            raise RuntimeError("pyhc's search and its tables disagree: please report this graph")


def _from_zero(rows: Indices) -> Indices:
    """The same circuits, each starting at vertex 0 as the search's do."""
    n = rows.shape[1]
    return np.take_along_axis(rows, (rows.argmin(axis=1)[:, None] + np.arange(n)) % n, axis=1)
