"""Checks the steps of a DRAT refutation, by reverse unit propagation (Goldberg and Novikov, 2003).

A clause follows from the others if, once all its literals are made false, unit propagation falsifies one of
them. So whatever satisfies the formula satisfies each clause that is added, and nothing satisfies the empty
one. A deletion only saves time, and cannot make a false step pass. DRAT's other kind of step, the resolution
asymmetric tautology, is not taken: the solver is set to make none.
"""

from __future__ import annotations

from collections import defaultdict

Clause = list[int]  # of literals: v says that the variable v is true, and -v that it is false
Step = tuple[bool, Clause]  # whether the clause is deleted, and not added


class Clauses:
    """Clauses under unit propagation, which watches the first two literals of each (Moskewicz and others)."""

    def __init__(self) -> None:
        self._false: set[int] = set()  # between calls, only literals that the clauses rule out
        self._is_refuted = False
        self._watching: defaultdict[int, list[Clause]] = defaultdict(list)
        self._copies: defaultdict[tuple[int, ...], list[Clause]] = defaultdict(list)

    def add(self, clause: Clause) -> None:
        rest = [literal for literal in dict.fromkeys(clause) if literal not in self._false]
        if self._is_refuted or not rest:
            self._is_refuted = True
        elif len(rest) == 1:
            self._is_refuted = self._meets_conflict([-rest[0]])
        else:
            self._copies[tuple(sorted(clause))].append(rest)
            for literal in rest[:2]:
                self._watching[literal].append(rest)

    def delete(self, clause: Clause) -> None:
        if copies := self._copies.get(tuple(sorted(clause))):
            copies.pop().clear()  # propagation drops an emptied clause when it next meets it

    def imply(self, clause: Clause) -> bool:
        if self._is_refuted or any(-literal in self._false for literal in clause):
            return True
        trail = [literal for literal in clause if literal not in self._false]
        follows = self._meets_conflict(trail)
        self._false.difference_update(trail)
        return follows

    def _meets_conflict(self, trail: list[int]) -> bool:
        """Make these literals false, and then all that this rules out, which are added to the list."""
        false, watching = self._false, self._watching
        false.update(trail)
        for literal in trail:
            unvisited = iter(watching[literal])
            kept = watching[literal] = []
            for clause in filter(None, unvisited):
                other = clause[1] if clause[0] == literal else clause[0]
                if -other in false:
                    kept.append(clause)
                    continue
                for spare in clause:
                    if spare not in false and spare != other:
                        clause[clause.index(spare)] = literal
                        clause[0], clause[1] = other, spare
                        watching[spare].append(clause)
                        break
                else:
                    kept.append(clause)
                    if other in false:
                        kept.extend(unvisited)
                        return True
                    false.add(-other)
                    trail.append(-other)
        return False
