"""What the reactions can make out of some species.

A witness w >= 0 gives no weight to what can be made out of species without weight, or some reaction
would rise from the bottom. In other words, the species with weight are a siphon.
"""

import math
from collections import Counter
from collections.abc import Iterable

from .._support.deadline import Deadline
from .geometry import Geometry

Scope = dict[int, int]  # species, in the order of their making -> the reaction that makes each
GIVEN = -1  # in place of a reaction


class Scopes:
    def __init__(self, geometry: Geometry, deadline: Deadline) -> None:
        self._geometry, self._deadline = geometry, deadline
        self._lacking = [sum(x > 0 for x in y.values()) for y in geometry.points]
        self.supplied: Scope = {}  # what can be made out of nothing
        inflows = [p for u in geometry.sources if not self._lacking[u] for p in self._products(u)]
        self.supplied = self._grown(inflows, None, math.inf) or {}
        for k in self.supplied:
            for u, x in geometry.columns[k].items():
                self._lacking[u] -= x > 0

    def made_from(self, seeds: Iterable[int], goal: int, allowance: int) -> Scope | None:
        """Return what the seeds add to the supply, unless that holds the goal or takes too long."""
        return self._grown([(k, GIVEN) for k in seeds], goal, self._geometry.work + allowance)

    def _products(self, u: int) -> list[tuple[int, int]]:
        geometry = self._geometry
        exits = (i for i in geometry.incident[u] if geometry.edges[i][0] == u)
        targets = ((i, geometry.points[geometry.edges[i][1]]) for i in exits)
        return [(k, i) for i, y in targets for k, x in y.items() if x > 0]

    def _grown(self, found: list[tuple[int, int]], goal: int | None, limit: float) -> Scope | None:
        geometry = self._geometry
        geometry.work += len(found)
        made: Scope = {}
        present: Counter[int] = Counter()
        for k, reaction in found:
            self._deadline.poll()
            if k in made or k in self.supplied:
                continue
            if k == goal or geometry.work > limit:
                return None
            made[k] = reaction
            geometry.work += len(geometry.columns[k])
            for u, x in geometry.columns[k].items():
                present[u] += x > 0
                if x > 0 and present[u] == self._lacking[u]:
                    self._deadline.poll()
                    geometry.work += len(products := self._products(u))
                    found += (p for p in products if p[0] not in made)
        return made
