"""The network as sparse integer points, and what a direction does to them."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from math import lcm

from .._graph import Graph
from .._network import Network
from .._numbers import coprime
from ..checker import ENDOTACTIC, LOWER, STRONG, Rational

Sparse = dict[int, int]


class Geometry(Graph):
    """The complexes after two changes that no verdict or multiplier depends on.

    Each species is shifted by its commonest coefficient, which makes the points sparse, and
    scaled to integers. Variables below ``threshold`` are the entries of w; that one is t.
    """

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        self.threshold = len(network.species)
        entries: dict[str, dict[int, Rational]] = {name: {} for name in network.species}
        for u, y in enumerate(self.complexes):
            for name, x in y.items():
                entries[name][u] = x
        self.points: list[Sparse] = [{} for _ in self.complexes]
        self.columns: list[Sparse] = []
        self.scales: list[int] = []
        for k, column in enumerate(entries.values()):
            if 2 * len(column) > len(self.points):
                dense = [column.get(u, 0) for u in range(len(self.points))]
                shift = Counter([0, *dense]).most_common(1)[0][0]
                column = {u: x - shift for u, x in enumerate(dense) if x != shift}
            scale = lcm(*(x.denominator for x in column.values()))
            self.scales.append(scale)
            self.columns.append({u: int(x * scale) for u, x in column.items()})
            for u, x in self.columns[k].items():
                self.points[u][k] = x
        self.incident: list[list[int]] = [[] for _ in self.points]
        for i, (u, v) in enumerate(self.edges):
            self.incident[u].append(i)
            self.incident[v].append(i)
        self.size = len(self.edges) + sum(map(len, self.points))
        self.work = 0  # a count of steps taken: budgets in it, unlike seconds, are repeatable

    def uses(self, unknown: int) -> int:
        """Count the complexes that move with an unknown: moving few keeps the search local."""
        return len(self.points if unknown == self.threshold else self.columns[unknown])

    def level_row(self, u: int, sign: int = 1) -> Sparse:
        """Return the coefficients of ``sign * (w.y - t)`` for complex u."""
        return {k: sign * x for k, x in self.points[u].items()} | {self.threshold: -sign}

    def rise_row(self, reaction: int) -> Sparse:
        """Return the coefficients of ``w.(target - source)``."""
        source, target = (self.points[u] for u in self.edges[reaction])
        rises = {k: target.get(k, 0) - source.get(k, 0) for k in source | target}
        return {k: x for k, x in rises.items() if x}

    def unscaled(self, w: Sparse) -> Sparse:
        """Return the direction in the user's units, as coprime integers."""
        return coprime({k: w[k] * self.scales[k] for k in sorted(w)})

    def scaled(self, w: Mapping[int, Rational]) -> Sparse:
        return coprime({k: Fraction(x, self.scales[k]) for k, x in w.items()})


class Sweep:
    """The heights w.y and the reactions that are not flat, in time that depends on w's support."""

    def __init__(self, geometry: Geometry, point: Sparse) -> None:
        self.geometry = geometry
        self.w = {k: x for k, x in point.items() if x and k != geometry.threshold}
        self.t = point.get(geometry.threshold, 0)
        heights: Sparse = {}
        for k, x in self.w.items():
            for u, coefficient in geometry.columns[k].items():
                heights[u] = heights.get(u, 0) + x * coefficient
        self.heights = heights
        self.rising: Sparse = {}  # reaction -> the height of its source
        self.falling: Sparse = {}
        edges, height, work = geometry.edges, heights.get, 1
        for touched in heights:
            work += len(geometry.incident[touched])
            for i in geometry.incident[touched]:
                u, v = edges[i]
                a, b = height(u, 0), height(v, 0)
                if a != b:
                    (self.rising if a < b else self.falling)[i] = a
        geometry.work += work

    def level(self, u: int) -> int:
        return self.heights.get(u, 0) - self.t

    def refutations(self) -> dict[str, int]:
        """Return the properties that w refutes, each with an unanswered reaction."""
        if not self.falling:
            return {}
        height, reaction = min((a, i) for i, a in self.falling.items())
        lowest_rise = min(self.rising.values(), default=None)
        if lowest_rise is None or lowest_rise >= height:
            weaker = (LOWER,) if min(self.w.values()) > 0 else ()
            return dict.fromkeys((*weaker, ENDOTACTIC, STRONG), reaction)
        sources = [a for u, a in self.heights.items() if self.geometry.forward[u]]
        if len(sources) < len(self.geometry.sources):
            sources.append(0)
        return {STRONG: reaction} if min(sources) < lowest_rise else {}


class Refuted(Exception):
    """Carries a witness out of a search for a proof."""

    def __init__(self, w: Sparse) -> None:
        self.w = w


def negated(w: Sparse) -> Sparse:
    return {k: -x for k, x in w.items()}
