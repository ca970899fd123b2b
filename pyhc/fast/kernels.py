"""Loads the compiled kernels, names their records and constants, and runs them in steps.

The Fortran is the one source of every layout. The build reads them with ``scripts/layouts.py``, and `load`
attaches them by module: ``kernels.arenas.max_lanes`` is a parameter, and ``kernels.tracing.progress_t`` a
`Layout`.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pyhc.adjacency import Indices
from pyhc.backends import load_extension
from pyhc.backends.protocol import Step
from pyhc.backends.steps import Work


class Layout:
    """A Fortran derived type, as a row of integer words.

    Each field is an attribute that holds its index in the row, or a slice if it takes several words.
    """

    def __init__(self, word_bytes: str, words: str, *fields: str) -> None:
        self._dtype, self._words = np.dtype(f"i{word_bytes}"), int(words)
        for name, first, end in (field.split(":") for field in fields):
            setattr(self, name, int(first) if int(end) == int(first) + 1 else slice(int(first), int(end)))

    def __len__(self) -> int:
        return self._words

    def __call__(self, *shape: int) -> NDArray[Any]:
        """One record of zeros, or an array of them."""
        return np.zeros((*shape, self._words), self._dtype)

    if TYPE_CHECKING:

        def __getattr__(self, field: str) -> Any: ...


@cache
def load(name: str) -> Any:
    """The extension that is built from ``fortran/fast/NAME``."""
    kernels = load_extension(f"pyhc.fast._{name}")
    for module, item, *facts in map(str.split, kernels.layouts.split(";")[:-1]):
        names = vars(kernels).setdefault(module, SimpleNamespace())
        setattr(names, item, Layout(*facts) if len(facts) > 1 else int(facts[0]))
    return kernels


# The modules of fortran/fast/shared are the same in every extension.
_shared = load("reduce")
NONE: int = _shared.linking.none  # in place of a vertex
UNFINISHED: int = _shared.outcomes.unfinished
FINISHED: int = _shared.outcomes.finished
IMPOSSIBLE: int = _shared.outcomes.impossible

STEP_WORK = 1 << 18  # arcs looked at in one step: a few milliseconds, or tens of them out of cache
ARCS_PER_TICK = 100


def run(kernel: Callable[..., int], *arguments: object, work: int = STEP_WORK) -> Work[int]:
    """Call a resumable kernel, with a budget of ``work`` each time, until it has an outcome."""
    while (outcome := kernel(*arguments, work)) == UNFINISHED:
        yield Step(ticks=work / ARCS_PER_TICK)
    return outcome


def zeros(*shape: int) -> Indices:
    return np.zeros(shape, np.int32)


def blanks(*shape: int) -> Indices:
    return np.full(shape, NONE, np.int32)
