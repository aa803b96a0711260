"""Siphons grown from one species, and the witnesses w >= 0 that they carry.

Enzyme mechanisms and rule-based networks have dense witnesses with a simple shape. A simplex
tableau would fill in on the way to them.
"""

from collections import ChainMap
from collections.abc import Container, Iterator
from heapq import heappop, heappush

from .._support.deadline import Deadline
from ..checker import reach, strong_components
from .geometry import Geometry, Sparse, Sweep
from .scopes import Scopes

PASSES = 8  # over the network: the work allowed for a round of attempts


def lifted_probes(geometry: Geometry, deadline: Deadline) -> Iterator[Sparse]:
    """Yield 0/1 directions with one species of a pivot's source, and none of its other species.

    Nor may what those others can make have weight. The pivots where that is little come first.
    """
    points, edges, scopes = geometry.points, geometry.edges, Scopes(geometry, deadline)
    pivots = sorted(geometry.acyclic_reactions, key=lambda i: len(points[edges[i][0]]))
    for allowance in (geometry.size // 10, 2 * geometry.size):
        limit = geometry.work + PASSES * geometry.size + 2000
        for source, target in ((points[edges[i][0]], points[edges[i][1]]) for i in pivots):
            deadline.poll()
            for k, x in source.items():
                if geometry.work > limit or k in scopes.supplied or x <= max(0, target.get(k, 0)):
                    continue
                made = scopes.made_from((j for j in source | target if j != k), k, allowance)
                if made is not None:
                    lift = _Lift(geometry, ChainMap(made, scopes.supplied), deadline)
                    if lift.grow(k, x, geometry.threshold):
                        yield lift.w


def siphon_probes(geometry: Geometry, most: int, deadline: Deadline) -> Iterator[Sparse]:
    """Yield directions with entries 1 and 2 on a siphon of at most that many species, least first.

    In a rule-based network, the species that hold one kind of molecule are a siphon.
    """
    supplied = Scopes(geometry, deadline).supplied
    limit, covered, siphons = geometry.work + PASSES * geometry.size, set(supplied), []
    for k in sorted(range(geometry.threshold), key=geometry.uses, reverse=True):
        if k not in covered and geometry.work <= limit:
            lift = _Lift(geometry, supplied, deadline)
            if lift.grow(k, 1, most):
                siphons.append(list(lift.w))
            covered.update(lift.w)
    for siphon in sorted(siphons, key=len):
        deadline.poll()
        yield from _tilted(geometry, sorted(siphon))


def _tilted(geometry: Geometry, siphon: list[int]) -> Iterator[Sparse]:
    """Weigh the siphon so that a conversion of one member into another falls from level 2 to 1.

    That needs a conversion with no way back. Its source gets weight 2, and so does each member
    that can turn into that source or into two members. Nothing then rises from below level 2.
    """
    heights = Sweep(geometry, dict.fromkeys(siphon, 1)).heights
    member = {u: n for n, k in enumerate(siphon) for u in geometry.columns[k] if heights[u] == 1}
    forward: list[list[int]] = [[] for _ in siphon]
    backward: list[list[int]] = [[] for _ in siphon]
    splitting = []
    for u, n in member.items():
        for v in geometry.forward[u]:
            if v in member:
                forward[n].append(member[v])
                backward[member[v]].append(n)
            elif heights.get(v, 0) > 1:
                splitting.append(n)
    component, doubled = strong_components(forward, backward), set[int]()
    reach(splitting, backward, doubled)
    for n, targets in enumerate(forward):
        if any(component[m] != component[n] and m not in doubled for m in targets):
            reach([n], backward, doubled)
            yield {k: 1 + (m in doubled) for m, k in enumerate(siphon)}
            return


class _Lift:
    def __init__(self, geometry: Geometry, spared: Container[int], deadline: Deadline) -> None:
        self.geometry, self.spared, self.deadline = geometry, spared, deadline
        self.w: Sparse = {}
        self.heights: Sparse = {}
        self.suspects: list[int] = []

    def grow(self, first: int, threshold: int, most: int) -> bool:
        """While a reaction rises from below the threshold, weigh its source's rarest species."""
        geometry, height = self.geometry, self.heights.get
        self._push(first)
        while self.suspects:
            self.deadline.poll()
            u, v = geometry.edges[heappop(self.suspects)]
            if height(u, 0) < min(threshold, height(v, 0)):
                free = (k for k, x in geometry.points[u].items() if x > 0 and k not in self.w)
                choices = [k for k in free if k not in self.spared]
                if not choices or len(self.w) >= most:
                    return False
                self._push(min(choices, key=geometry.uses))
        return True

    def _push(self, species: int) -> None:
        geometry, self.w[species] = self.geometry, 1
        for u, x in geometry.columns[species].items():
            self.heights[u] = self.heights.get(u, 0) + x
            geometry.work += len(geometry.incident[u])
            for i in geometry.incident[u]:
                heappush(self.suspects, i)
