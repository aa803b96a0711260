"""Cheap exact guesses at a witness, and making a witness small."""

from collections.abc import Iterator
from heapq import heappop, heappush

from .._support.numbers import combination, coprime, dot
from .geometry import Geometry, Sparse, Sweep


def axis_probes(geometry: Geometry) -> Iterator[Sparse]:
    """Yield each species alone, then all together, in both senses."""
    for sign in (1, -1):
        yield from ({k: sign} for k in range(geometry.threshold))
    for sign in (1, -1):
        yield geometry.scaled(dict.fromkeys(range(geometry.threshold), sign))


def pair_probes(geometry: Geometry) -> Iterator[Sparse]:
    """Yield directions that put a reversible pair, if it leads nowhere else, level and low."""
    limit = geometry.work + 4 * geometry.size
    for u, v in geometry.edges:
        if geometry.work > limit:
            return
        if u < v and geometry.forward[u] == [v] and geometry.forward[v] == [u]:
            a, b = geometry.points[u], geometry.points[v]
            yield coprime(combination((dot(a, b) - dot(b, b), a), (dot(a, b) - dot(a, a), b)))


def lifted_probes(geometry: Geometry) -> Iterator[Sparse]:
    """Yield non-negative directions grown from a pivot, for a few passes' worth of work.

    Start with one species of the pivot's source. While a reaction moves from a lower source, add
    weight to a species of that source which the pivot does not hold. Enzyme mechanisms have dense
    witnesses of this shape, and a simplex tableau would fill in on the way to them.
    """
    limit = geometry.work + 4 * geometry.size + 2000
    for reaction in geometry.acyclic_reactions:
        source, target = (geometry.points[u] for u in geometry.edges[reaction])
        for k, x in source.items():
            if geometry.work > limit:
                return
            if x > max(0, target.get(k, 0)) and (w := _lift(geometry, reaction, k)):
                yield w


def _lift(geometry: Geometry, pivot: int, first: int) -> Sparse | None:
    source, target = (geometry.points[u] for u in geometry.edges[pivot])
    threshold = source[first]
    w: Sparse = {}
    heights: Sparse = {}
    suspects: list[int] = []

    def push(k: int) -> None:
        w[k] = 1
        for u, x in geometry.columns[k].items():
            heights[u] = heights.get(u, 0) + x
            geometry.work += len(geometry.incident[u])
            for i in geometry.incident[u]:
                heappush(suspects, i)

    push(first)
    while suspects:
        u, v = geometry.edges[heappop(suspects)]
        if heights.get(u, 0) < min(threshold, heights.get(v, 0)):
            free = (k for k, x in geometry.points[u].items() if x > 0 and k not in w)
            choices = [k for k in free if k not in source and k not in target]
            if not choices:
                return None
            push(min(choices, key=lambda k: len(geometry.columns[k])))
    return w


def shrunk(geometry: Geometry, w: Sparse, name: str) -> Sparse:
    """Return a witness against the same property with fewer and smaller entries, if one is near."""
    limit = geometry.work + 4 * geometry.size + 20_000

    def works(candidate: Sparse) -> bool:
        geometry.work += len(candidate)
        if geometry.work >= limit:
            return False
        return name in Sweep(geometry, geometry.scaled(candidate)).refutations()

    def rounded(w: Sparse) -> Sparse:
        largest = max(map(abs, w.values()))
        for size in (1, 2, 3, 4, 5, 6, 8, 12, 24, 100, 1000):
            if size >= largest:
                break
            candidate = {k: (2 * x * size + largest) // (2 * largest) for k, x in w.items()}
            if works(candidate):
                return coprime(candidate)
        return w

    w = rounded(geometry.unscaled(w))
    for dropped in sorted(w):
        if geometry.work >= limit or len(w) == 1:
            break
        if works(candidate := {k: x for k, x in w.items() if k != dropped}):
            w = candidate
    return geometry.scaled(rounded(coprime(w)))
