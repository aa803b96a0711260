"""A direction well inside a pivot's cone, in floating point. It only guides the branching.

The simplex gives a vertex of the cone, and the complex that is lowest there cuts off a sliver. The
one that is lowest at the centre cuts off half, which keeps the tree shallow among dense complexes.
"""

from collections.abc import Iterable
from math import hypot
from operator import mul

from .._support.deadline import Deadline
from .._support.numbers import combination
from .geometry import Geometry, Sparse
from .levels import Fact, Kind

ROUNDS = 10


class Centre:
    """Nears the shortest w with a margin of 1 on each inequality, by ascent on the multipliers."""

    def __init__(self, geometry: Geometry, source: int, deadline: Deadline, lower: bool) -> None:
        self._geometry, self._source, self._deadline = geometry, source, deadline
        self._normals: dict[Fact, list[float]] = {}
        self._multipliers: dict[Fact, float] = {}
        self._lower = lower

    def _normal(self, fact: Fact) -> list[float]:
        if fact not in self._normals:
            geometry, (kind, index) = self._geometry, fact
            u, v = geometry.edges[index] if kind is Kind.FLAT else (self._source, index)
            sign = -1 if kind is Kind.BELOW else 1
            gap = combination((sign, geometry.points[v]), (-sign, geometry.points[u]))
            largest = max((abs(int(x)) for x in gap.values()), default=1)
            entries = [int(gap.get(k, 0)) / largest for k in range(geometry.threshold)]
            length = hypot(*entries) or 1.0
            self._normals[fact] = [x / length for x in entries]
        return self._normals[fact]

    def _clipped(self, w: list[float]) -> list[float]:
        return [max(x, 1.0) for x in w] if self._lower else w

    def direction(self, facts: Iterable[Fact]) -> Sparse:
        rows = [(fact, self._normal(fact)) for fact in facts if fact[0] is not Kind.AT]
        weights = self._multipliers = {fact: self._multipliers.get(fact, 0.0) for fact, _ in rows}
        columns = zip(*(normal for _, normal in rows), strict=True)
        free = [sum(map(mul, weights.values(), column)) for column in columns]
        w = self._clipped(free)
        for _ in range(ROUNDS):
            for fact, normal in rows:
                step = -sum(map(mul, normal, w))
                if fact[0] is not Kind.FLAT:
                    step = max(step + 1, -weights[fact])
                if step:
                    weights[fact] += step
                    free = [x + step * a for x, a in zip(free, normal, strict=True)]
                    w = self._clipped(free)
            self._deadline.poll()
        self._geometry.work += ROUNDS * len(rows) * len(w) // 4
        return {k: round(1000 * x) for k, x in enumerate(w)}
