"""A permutation group as a stabiliser chain (Sims, 1970), and its conjugacy classes."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from pyhc.adjacency import Indices
from pyhc.backends.steps import Work, beyond_reach, pause_after
from pyhc.log import debug
from pyhc.symmetry.automorphisms import Automorphisms, load_igraph
from pyhc.symmetry.solver import Stopped

_MOST_ENTRIES = 30_000_000  # in all the permutations of a chain, or of a whole group: 120 MB
_MOST_ELEMENTS_WALKED = 200_000


class Level(NamedTuple):
    """One base point, under the stabiliser of the base points before it."""

    orbit: Indices  # the base point comes first
    transversal: Indices  # for each point of the orbit, a permutation that takes the base point there


class Group(NamedTuple):
    """Each element is the product of one row from each level's transversal."""

    generators: Indices
    levels: list[Level]

    @property
    def order(self) -> int:
        return math.prod(len(level.orbit) for level in self.levels)

    @property
    def point_count(self) -> int:
        return int(self.generators.shape[1])

    @property
    def fixed_point_count(self) -> int:
        return self.point_count - len(_moved_points(self.generators))

    @property
    def can_be_walked(self) -> bool:
        return self.order <= min(_MOST_ELEMENTS_WALKED, _MOST_ENTRIES // self.point_count)

    def conjugacy_classes(self, most_fixed_points: int) -> Work[list[tuple[Indices, int]]]:
        """A member and the size of each class whose members fix so few points, but for the identity's."""
        points = np.arange(self.point_count, dtype=np.int32)
        elements = points[None]
        for level in reversed(self.levels):
            elements = level.transversal[:, elements].reshape(-1, self.point_count)
            yield pause_after(elements.size)
        elements = elements[1:][(elements[1:] == points).sum(axis=1) <= most_fixed_points]

        # An element is known by its images of the base. Conjugation permutes the elements, so sorting them
        # by those images before and after it pairs each with its conjugate.
        base = [level.orbit[0] for level in self.levels]
        in_order = np.lexsort(elements[:, base].T)
        conjugacy = load_igraph().Graph(len(elements))
        for generator in self.generators:
            conjugates = generator[elements[:, generator.argsort()[base]]]
            conjugacy.add_edges(np.column_stack([in_order, np.lexsort(conjugates.T)]).tolist())
            yield pause_after(conjugates.size)
        return [(elements[members[0]], len(members)) for members in conjugacy.connected_components()]


def stabiliser_chain(automorphisms: Automorphisms) -> Work[Group]:
    """The first base point is where cycles are read from: a path's hub, or a vertex of a smallest orbit."""
    n, stabiliser = automorphisms.vertex_count, automorphisms.generators(())
    group, entries = Group(stabiliser, []), 0
    base = [n if group.point_count > n else int(_orbit_sizes(stabiliser).argmin())]
    while True:
        entries += group.point_count * int(_orbit_sizes(stabiliser)[base[-1]])
        if entries > _MOST_ENTRIES:
            raise Stopped(beyond_reach("the group of automorphisms is too large to store"))
        group.levels.append(_level(base[-1], stabiliser))
        yield pause_after(stabiliser.size * len(group.levels[-1].orbit))
        if len(group.levels[-1].orbit) > 1:
            stabiliser = automorphisms.generators(base)
        if not len(moved := _moved_points(stabiliser)):
            debug(
                "symmetry: the group's order is %s", " x ".join(str(len(each.orbit)) for each in group.levels)
            )
            return group
        base.append(n + 1 if moved[-1] > n else int(moved[0]))  # a path's front comes before any vertex


def _moved_points(generators: Indices) -> Indices:
    return np.flatnonzero((generators != np.arange(generators.shape[1])).any(axis=0)).astype(np.int32)


def _orbit_sizes(generators: Indices) -> Indices:
    """For each point, the size of its orbit."""
    rows, points = np.nonzero(generators != np.arange(generators.shape[1]))
    moves = np.column_stack([points, generators[rows, points]]).tolist()
    orbit_of = load_igraph().Graph(generators.shape[1], moves).connected_components().membership
    sizes: Indices = np.bincount(orbit_of)[orbit_of].astype(np.int32)
    return sizes


def _level(point: int, generators: Indices) -> Level:
    orbit, permutation_to = [point], {point: np.arange(generators.shape[1], dtype=np.int32)}
    for reached in orbit:
        for row, image in enumerate(generators[:, reached].tolist()):
            if image not in permutation_to:
                permutation_to[image] = generators[row][permutation_to[reached]]
                orbit.append(image)
    return Level(np.array(orbit, np.int32), np.array(list(permutation_to.values())))
