"""Picks the weights from among the edges' attributes, in GraphML, GML and DOT."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from pyhc.adjacency import Indices
from pyhc.formats.parsing.weights import WeightColumn, column_of
from pyhc.graph.weights import NoWeights

_EVIDENT = frozenset(["weight", "cost", "distance", "length", "value"])


class EdgeAttributes:
    """Keeps the text of those attributes that may be the weight, and only the names of the rest."""

    def __init__(self, wanted: str | int | None) -> None:
        self._wanted = None if wanted is None else str(wanted)
        self._candidates = _EVIDENT if self._wanted is None else {self._wanted.lower()}
        self._texts: dict[str, dict[int, str]] = defaultdict(dict)
        self._names: set[str] = set()

    def may_be_weight(self, name: str) -> bool:
        self._names.add(name)
        return name.lower() in self._candidates

    def add(self, edge: int, attributes: Mapping[str, str]) -> None:
        for name, text in attributes.items():
            self.keep(edge, name, text)

    def keep(self, edge: int, name: str, text: str) -> None:
        if name in self._texts or self.may_be_weight(name):
            self._texts[name][edge] = text

    def weights(self) -> dict[int, str]:
        """The text of the weight of each edge that has one."""
        wanted = "weight" if self._wanted is None else self._wanted
        in_any_case = [name for name in self._texts if name.lower() == wanted.lower()]
        for names in [wanted] * (wanted in self._texts), in_any_case, list(self._texts):
            if len(names) == 1:
                return self._texts[names[0]]
        raise NoWeights.named(wanted, self._names)

    def column(self, lines: Indices) -> WeightColumn:
        return column_of(map(self.weights().get, range(len(lines))), lines)
